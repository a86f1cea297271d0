//! A sky that casts shadows: its peaks are a lamp, and rays see only the rest.
//!
//! A polished surface shows a broad peak with less noise by its ray than by its highlight. So the
//! smoother the surface, the more of the peaks is left to the ray.

use glam::{DVec2, DVec3};

use crate::world::{Daylight, Emitter, Lamp, SKY_GRID};

/// Smoother surfaces count as this rough, so that a sun is a highlight and does not sparkle.
const LEAST_ROUGHNESS: f64 = 0.15;

/// How many times its headroom a ray sees of the peaks, off a surface whose roughness has this
/// fourth power.
fn headrooms(spread: f64) -> f64 {
    (spread.max(LEAST_ROUGHNESS.powi(4)).recip() - 1.0).max(0.0)
}

/// The share of a light that such a ray does not see, and a highlight must show.
#[inline(always)]
pub(super) fn unseen(faintness: f64, spread: f64) -> f64 {
    if faintness == 0.0 { 1.0 } else { (1.0 - faintness * headrooms(spread)).max(0.0) }
}

/// What a ray off a surface of this roughness sees of the sky's light.
pub(super) fn capped(daylight: &Daylight, light: DVec3, roughness: f64) -> DVec3 {
    let ceiling = daylight.level + daylight.headroom * headrooms(roughness.powi(4));
    let brightness = light.element_sum() / 3.0;
    if brightness > ceiling { light * (ceiling / brightness) } else { light }
}

/// The sample that a point of the unit square picks, as a sun with no size.
pub(super) fn sample(daylight: &Daylight, lamp: &Lamp, pair: DVec2) -> Lamp {
    let cell = (pair * f64::from(SKY_GRID)).as_uvec2();
    let sample = daylight.samples[(cell.x * SKY_GRID + cell.y) as usize];
    let emitter = Emitter::Sun { toward: sample.toward, radius: 0.0 };
    Lamp { emitter, color: sample.color, faintness: sample.faintness, ..*lamp }
}
