//! Fog along a ray.

use glam::DVec3;

use crate::world::Haze;

/// The share of its colour that a ray keeps over `length`: exp of minus the integrated density.
pub(super) fn clarity(haze: &Haze, origin: DVec3, direction: DVec3, length: f64) -> f64 {
    let rise = haze.thinning * direction.y * length;
    // Measured from the ray's lower end, where the fog is thickest, so that nothing overflows.
    let lowest = haze.thinning * (origin.y - haze.base) + rise.min(0.0);
    let mean = if rise == 0.0 { 1.0 } else { -(-rise.abs()).exp_m1() / rise.abs() };
    (-haze.density * length * mean * (-lowest).min(60.0).exp()).exp()
}
