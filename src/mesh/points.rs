//! Point clouds, with a size for their points.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::faces::{check_count, measure_from, origin_among};
use crate::scene::{Object, PointCloud, Shape, Vector};
use crate::{Error, Result};

/// Points whose neighbours are looked for.
const SAMPLES: usize = 47;
/// The neighbour whose distance is the spacing: on a square grid, the last of the nearest.
const NEIGHBOUR: usize = 4;
/// Radius for a spacing of 1: just enough to close the holes of a square grid.
const RADIUS: f64 = 0.71;
/// The largest radius for a diagonal of 1, so that a few points still look like points.
const LARGEST_RADIUS: f64 = 0.02;

/// Spheres that just close up into a surface. `colors` are linear, or empty. Points that are not
/// finite are left out: scanners write them where no light came back.
pub(crate) fn cloud(points: &[Vector], colors: &[[f32; 4]]) -> Result<Object> {
    let is_finite = |point: &Vector| DVec3::from(*point).is_finite();
    if !points.iter().all(is_finite) {
        let kept = colors.iter().zip(points).filter(|(_, point)| is_finite(point));
        let colors: Vec<_> = kept.map(|(color, _)| *color).collect();
        return cloud(&points.iter().copied().filter(is_finite).collect::<Vec<_>>(), &colors);
    }
    if points.is_empty() {
        return Err(Error::input("every point is NaN or infinite"));
    }
    check_count(points.len() as u64, "points")?;
    let origin = origin_among(points.iter().copied());
    let positions = measure_from(origin, points);
    let colors = colors.iter().map(|&[r, g, b, _]| [r, g, b]).collect();
    let radius = radius(&positions);
    Ok(Object::new(Shape::Points(Arc::new(PointCloud { origin, positions, colors, radius }))))
}

pub(crate) fn radius(positions: &[[f32; 3]]) -> f64 {
    let (min, max) = positions
        .iter()
        .fold((Vec3::MAX, Vec3::MIN), |(min, max), &p| (min.min(p.into()), max.max(p.into())));
    let diagonal = min.as_dvec3().distance(max.as_dvec3());
    if diagonal == 0.0 {
        return 1.0;
    }
    // Steps of the golden ratio fall in with no scanner's rows.
    let sample =
        |n: usize| ((n as f64 * 0.618_033_988_75).fract() * positions.len() as f64) as usize;
    let places = (0..100 * SAMPLES).map(|n| positions[sample(n)]);
    // Scanners put all that they missed in one place, which says nothing of the spacing.
    let first: Vec<_> = places.clone().take(SAMPLES).collect();
    let is_pile = |place: &[f32; 3]| {
        positions.len() > SAMPLES && first.iter().filter(|other| *other == place).count() > 4
    };
    let apart: Vec<_> = places.filter(|place| !is_pile(place)).take(SAMPLES).collect();
    let chosen = if apart.is_empty() { first } else { apart };
    let mut spacings: Vec<f64> = chosen.into_par_iter().map(|at| spacing(positions, at)).collect();
    spacings.sort_by(f64::total_cmp);
    (RADIUS * spacings[spacings.len() / 2]).min(LARGEST_RADIUS * diagonal)
}

/// The distance to the [`NEIGHBOUR`]th nearest position, counting repeated ones once.
fn spacing(positions: &[[f32; 3]], from: [f32; 3]) -> f64 {
    let widen = |p: [f32; 3]| DVec3::new(p[0].into(), p[1].into(), p[2].into());
    let mut nearest = [(f64::INFINITY, from); NEIGHBOUR];
    let mut reach = f32::INFINITY;
    for &position in positions {
        if (position[0] - from[0]).abs() > reach {
            continue;
        }
        let squared = widen(position).distance_squared(widen(from));
        let nearer = squared > 0.0 && squared < nearest[NEIGHBOUR - 1].0;
        if nearer && nearest.iter().all(|known| known.1 != position) {
            nearest[NEIGHBOUR - 1] = (squared, position);
            nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
            reach = nearest[NEIGHBOUR - 1].0.sqrt() as f32;
        }
    }
    nearest[NEIGHBOUR - 1].0.sqrt()
}
