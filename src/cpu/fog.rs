//! Fog along a ray.

use glam::DVec3;

use crate::scene::FogKind;
use crate::world::{FAR, Haze};

/// The light that the fog adds to a ray, and what it leaves of the ray's own.
/// A ray with no `length` hits nothing.
pub(super) fn along(
    haze: &Haze,
    origin: DVec3,
    direction: DVec3,
    length: Option<f64>,
    depth: u32,
) -> [DVec3; 2] {
    if length.is_none() && haze.keeps_background {
        return [DVec3::ZERO, DVec3::ONE];
    }
    let length = length.unwrap_or(FAR);
    let height = haze.thinning * (origin.dot(haze.up) - haze.base);
    let rise = haze.thinning * direction.dot(haze.up) * length;
    let mean = if haze.kind == FogKind::Ground { ground_mean } else { exponential_mean };
    let foggy = (length * haze.axis.filter(|_| depth == 1).map_or(1.0, |axis| axis.dot(direction))
        - haze.start)
        .max(0.0);
    // Measured from the ray's lower end, where the fog is thickest, so that nothing overflows.
    let x = haze.density * foggy * mean(height + rise.min(0.0), height + rise.max(0.0));
    let clarity = match haze.kind {
        FogKind::Exponential | FogKind::Ground => (-x).exp(),
        FogKind::Squared => (-x * x).exp(),
        FogKind::Linear => 1.0 - x,
    };
    let clarity = clarity.max(haze.least);
    [haze.color * (1.0 - clarity), haze.tint * clarity]
}

/// The mean of exp(-h) between two heights.
fn exponential_mean(low: f64, high: f64) -> f64 {
    let mean = if high == low { 1.0 } else { -(low - high).exp_m1() / (high - low) };
    if low == 0.0 { mean } else { mean * (-low).min(60.0).exp() }
}

/// The mean between two heights of 1 below 0, and 1 / (1 + h^2) above.
fn ground_mean(low: f64, high: f64) -> f64 {
    let (from, to) = (low.max(0.0), high.max(0.0));
    if high == low {
        return (1.0 + from * from).recip();
    }
    // The difference of two arctangents, without cancellation.
    (high.min(0.0) - low.min(0.0) + (to - from).atan2(1.0 + from * to)) / (high - low)
}
