//! A floor that is made of many tiles or boards, none of them large.

use super::pieces::pieces;
use super::scenery::{Quarter, Split};
use crate::scene::Object;
use crate::scene::extent::bounds_of;
use crate::stage::samples::sample;
use crate::stage::triangles::{Face, area_vector, faces, mesh_of, with_faces};

/// How many times the subject's size the floor is, at least.
const RATIO: f64 = 5.0;
const LEAST_TILES: usize = 9;

pub(super) fn split(objects: &[Object]) -> Option<Split> {
    let whole = bounds_of(objects);
    let (size, slack) = (whole.diagonal(), 1e-5 * whole.diagonal());
    if whole.size().y * RATIO > size {
        return None;
    }
    // Tiles have at least as much area on top as below.
    let mut heights: Vec<f64> = sample(objects).iter().map(|sample| sample.position.y).collect();
    heights.sort_by(f64::total_cmp);
    let top = heights.get(heights.len() * 3 / 4)? + slack;
    if top - whole.min.y > 0.01 * size {
        return None;
    }
    let is_floor = |face: &Face| face.corners.iter().all(|corner| corner.y <= top);
    let others = objects.iter().filter_map(|object| with_faces(object, |face| !is_floor(face)));
    let subject: Vec<Object> = others.collect();
    let own = bounds_of(&subject);
    if !whole.dwarfs(own, RATIO) || own.size().y < 0.05 * own.diagonal() {
        return None;
    }
    let (mut tiles, mut paved) = (0, 0.0);
    for object in objects {
        let floor: Vec<Face> = faces(object, 1).filter(is_floor).collect();
        tiles += pieces(&floor).len();
        let tops =
            floor.iter().filter(|face| face.corners.iter().all(|at| at.y >= top - 2.0 * slack));
        paved += tops.map(|face| area_vector(face.corners).y.abs() / 2.0).sum::<f64>();
    }
    let meshes = objects.iter().filter(|object| mesh_of(object).is_some());
    (tiles >= LEAST_TILES && paved > 0.75 * whole.size().x * whole.size().z).then(|| {
        let scenery = meshes.filter_map(|object| with_faces(object, is_floor)).collect();
        Split { subject, scenery, quarter: Quarter::default(), roofed: false }
    })
}
