//! Directions as an azimuth and an elevation.

use glam::{DVec3, Vec3Swizzles};

/// The unit vector from the model towards an eye at these degrees.
pub(super) fn toward(azimuth: f64, elevation: f64) -> DVec3 {
    let (sin, cos) = azimuth.to_radians().sin_cos();
    let (rise, run) = elevation.to_radians().sin_cos();
    DVec3::new(sin * run, rise, cos * run)
}

/// The inverse of [`toward`].
pub(super) fn angles(direction: DVec3) -> [f64; 2] {
    let run = direction.xz().length();
    let azimuth = if run > 1e-6 * direction.y.abs() { direction.x.atan2(direction.z) } else { 0.0 };
    [azimuth, direction.y.atan2(run)].map(f64::to_degrees)
}
