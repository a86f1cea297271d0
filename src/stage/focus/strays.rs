//! Slivers and points that lie far from all the rest.
//!
//! A box starts around the bulk of the surface, and grows over whatever comes near it. So a mast
//! or a tail stays in, however thin, and only what lies beyond a wide gap is left.

use std::sync::Arc;

use glam::{DVec3, I64Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::scene::bounds::Bounds;
use crate::scene::extent::bounds_of;
use crate::scene::{Object, PointCloud, Shape};
use crate::stage::samples::sample;
use crate::stage::triangles::{Face, area_vector, faces, mesh_of, with_faces};

/// The share of the surface, at each end of each axis, that is not of the bulk.
const FRINGE: f64 = 0.05;
/// What lies within this share of the bulk's diagonal is never a stray.
const MARGIN: f64 = 0.15;
/// The widest gap that the box grows across, as a share of its diagonal.
const GAP: f64 = 0.5;
/// A triangle that is narrower than this share of its length cannot be seen at that length.
const NEEDLE: f64 = 1e-4;
/// Fewer than the sides of a square rod have.
const MOST_SLIVERS: usize = 7;
/// A point is alone unless its cell has this many. The bulk's diagonal is 16 cells.
const CROWD: usize = 4;

/// What is left out.
#[derive(Default)]
pub(super) struct Strays {
    pub triangles: usize,
    pub points: usize,
    /// Of the triangles.
    area: f64,
    /// Of the points. Scanners put all that they missed in one place.
    places: FxHashSet<[u64; 3]>,
}

/// The rest, and the strays, if there are any that matter.
pub(super) fn split(objects: &[Object]) -> Option<(Vec<Object>, Strays)> {
    let whole = bounds_of(objects);
    let trimmed = without_long_slivers(objects, whole);
    let body = trimmed.as_deref().unwrap_or(objects);
    let reach = grown(body, bulk(body)?, whole);
    if reach.encloses(whole) {
        return None;
    }
    let (mut strays, mut area) = (Strays::default(), 0.0);
    let rest = objects.iter().filter_map(|object| match &object.shape {
        Shape::Points(cloud) => with_points(object, cloud, reach, &mut strays),
        _ => with_faces(object, |face| {
            let own = area_vector(face.corners).length();
            let stays = reach.encloses(Bounds::of_points(face.corners));
            area += own;
            if !stays {
                strays.triangles += 1;
                strays.area += own;
            }
            stays
        }),
    });
    let rest: Vec<Object> = rest.collect();
    let triangles: usize = rest.iter().filter_map(mesh_of).map(|mesh| mesh.triangles.len()).sum();
    let points = rest.iter().flat_map(points).count();
    let of_area = if area > 0.0 { strays.area / area } else { 0.0 };
    let of_points = strays.places.len() as f64 / (points + triangles) as f64;
    // The less that is lost, the less must be gained.
    let gain = match of_area {
        ..1e-4 if of_points < 0.01 => 1.25,
        ..0.04 => 2.0,
        _ if trimmed.is_some() && strays.triangles <= 2 * MOST_SLIVERS => 3.0,
        _ => return None,
    };
    let are_few = of_points < 0.2 && strays.triangles <= triangles + points;
    (are_few && whole.dwarfs(bounds_of(&rest), gain)).then_some((rest, strays))
}

/// A vertex that has flown off makes a few slivers so long that they would count as bulk.
/// `None` if there are none, or enough to be a shape.
fn without_long_slivers(objects: &[Object], whole: Bounds) -> Option<Vec<Object>> {
    let long = 0.05 * whole.diagonal();
    let is_sliver = |face: &Face| {
        Bounds::of_points(face.corners).diagonal() > long && is_thin(face.corners, 0.02)
    };
    let slivers = objects.iter().flat_map(|object| faces(object, 1)).filter(is_sliver);
    let others = objects.iter().filter_map(|object| with_faces(object, |face| !is_sliver(face)));
    (1..=MOST_SLIVERS).contains(&slivers.take(MOST_SLIVERS + 1).count()).then(|| others.collect())
}

/// The box around all but the fringes of the surface.
fn bulk(objects: &[Object]) -> Option<Bounds> {
    let mut seen = FxHashSet::default();
    let places = sample(objects).into_iter().map(|sample| sample.position);
    let mut places: Vec<DVec3> = places.filter(|&place| seen.insert(bits(place))).collect();
    let (last, fringe) = (places.len().checked_sub(1)?, (places.len() as f64 * FRINGE) as usize);
    let mut bulk = Bounds::EMPTY;
    for axis in 0..3 {
        places.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        (bulk.min[axis], bulk.max[axis]) = (places[fringe][axis], places[last - fringe][axis]);
    }
    bulk.diagonal().is_normal().then_some(bulk)
}

fn grown(objects: &[Object], bulk: Bounds, whole: Bounds) -> Bounds {
    let near = bulk.grown(MARGIN * bulk.diagonal());
    if near.encloses(whole) {
        return near;
    }
    let triangles = objects.iter().flat_map(|object| faces(object, 1)).map(|face| face.corners);
    let mut outer: Vec<Bounds> = triangles
        .filter(|&corners| !near.encloses(Bounds::of_points(corners)) && !is_thin(corners, NEEDLE))
        .map(Bounds::of_points)
        .collect();
    let outer_points = objects.iter().flat_map(points).filter(|&point| !near.contains(point));
    outer.extend(crowds(outer_points, bulk));
    outer.sort_by_cached_key(|&own| gap(bulk, own).to_bits());
    outer.into_iter().fold(near, |reach, own| {
        if gap(reach, own) <= GAP * reach.diagonal() { reach.union(own) } else { reach }
    })
}

/// The boxes around points that have company.
fn crowds(points: impl Iterator<Item = DVec3>, bulk: Bounds) -> impl Iterator<Item = Bounds> {
    let per_unit = 16.0 / bulk.diagonal();
    let mut cells: FxHashMap<I64Vec3, (Bounds, Vec<DVec3>)> = FxHashMap::default();
    for point in points {
        let cell = ((point - bulk.min) * per_unit).floor().as_i64vec3();
        let (bounds, distinct) = cells.entry(cell).or_insert((Bounds::EMPTY, Vec::new()));
        *bounds = bounds.union(Bounds::of_points([point]));
        if distinct.len() < CROWD && !distinct.contains(&point) {
            distinct.push(point);
        }
    }
    cells.into_values().filter(|(_, distinct)| distinct.len() == CROWD).map(|(bounds, _)| bounds)
}

/// Whether a triangle is no wider than this share of its length.
fn is_thin(corners: [DVec3; 3], share: f64) -> bool {
    area_vector(corners).length() <= share * Bounds::of_points(corners).size().length_squared()
}

fn gap(a: Bounds, b: Bounds) -> f64 {
    (a.min - b.max).max(b.min - a.max).max(DVec3::ZERO).length()
}

fn bits(place: DVec3) -> [u64; 3] {
    place.to_array().map(f64::to_bits)
}

/// In the world. None unless the object is a cloud.
fn points(object: &Object) -> impl Iterator<Item = DVec3> {
    let cloud = match &object.shape {
        Shape::Points(cloud) => Some(cloud.points()),
        _ => None,
    };
    cloud.into_iter().flatten().map(|point| object.transform.0.transform_point3(point))
}

fn with_points(
    object: &Object,
    cloud: &PointCloud,
    reach: Bounds,
    strays: &mut Strays,
) -> Option<Object> {
    let mut kept = PointCloud { positions: Vec::new(), colors: Vec::new(), ..*cloud };
    for (index, point) in points(object).enumerate() {
        if reach.contains(point) {
            kept.positions.push(cloud.positions[index]);
            kept.colors.extend(cloud.colors.get(index));
        } else {
            strays.points += 1;
            strays.places.insert(bits(point));
        }
    }
    (!kept.positions.is_empty())
        .then(|| Object { shape: Shape::Points(Arc::new(kept)), ..object.clone() })
}
