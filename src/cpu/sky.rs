//! What rays that hit nothing see.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::paint::pigment;
use super::texture::trilinear;
use crate::scene::Wrap;
use crate::world::{Backdrop, Lighting};

/// The sky along a direction, as a surface of roughness `blur` reflects it.
pub(super) fn sky(lighting: &Lighting, direction: DVec3, blur: f64) -> DVec3 {
    match &lighting.sky {
        None | Some(Backdrop::Pattern { at_origin: true, .. }) => lighting.background,
        Some(Backdrop::Pattern { paint, to_pattern, .. }) => {
            pigment(paint, to_pattern.transform_point3(direction), 0.0).color.truncate()
        }
        &Some(Backdrop::Gradient { zenith, horizon, nadir }) => {
            // The gradient is linear in y and |y|. Their cosine-weighted means about a direction
            // are 2y/3, and to second order (27 + 15 y^2)/64.
            let y = direction.y;
            let odd = y + (2.0 * y / 3.0 - y) * blur * blur;
            let even = y.abs() + ((27.0 + 15.0 * y * y) / 64.0 - y.abs()) * blur * blur;
            horizon
                + (zenith - horizon) * (even + odd) / 2.0
                + (nadir - horizon) * (even - odd) / 2.0
        }
        Some(Backdrop::Environment { levels, intensity, turn }) => {
            let uv = DVec2::new(
                0.5 + angle_of(direction.x, -direction.z) / TAU + turn,
                angle_of(direction.xz().length(), direction.y) / PI,
            );
            let level = blur * (levels.levels.len() - 1) as f64;
            trilinear(levels, level, uv, [Wrap::Repeat, Wrap::Clamp]).truncate() * *intensity
        }
    }
}

/// The colour of a sky that depends on where a ray starts, if it is such a one.
pub(super) fn backdrop_at(lighting: &Lighting, origin: DVec3) -> Option<DVec3> {
    let Backdrop::Pattern { paint, to_pattern, at_origin: true } = lighting.sky.as_ref()? else {
        return None;
    };
    Some(pigment(paint, to_pattern.transform_point3(origin), 0.0).color.truncate())
}

/// `atan2` to 1e-7 radians, a five-thousandth of the finest panorama's texel, at a third of the cost.
fn angle_of(sine: f64, cosine: f64) -> f64 {
    const ODD_TERMS: [f64; 8] = [
        0.999_999_332_9,
        -0.333_298_560_5,
        0.199_465_359_9,
        -0.139_085_335_1,
        0.096_420_044_1,
        -0.055_909_886_1,
        0.021_861_228_8,
        -0.004_054_058,
    ];
    let (across, along) = (sine.abs(), cosine.abs());
    let ratio = across.min(along) / across.max(along).max(1e-300);
    let eighth = ratio * ODD_TERMS.iter().rev().fold(0.0, |sum, term| sum * (ratio * ratio) + term);
    let quarter = if across > along { PI / 2.0 - eighth } else { eighth };
    (if cosine < 0.0 { PI - quarter } else { quarter }).copysign(sine)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_angle_is_right_all_round() {
        for step in -999..1000 {
            let angle = f64::from(step) * super::PI / 1000.0;
            assert!((super::angle_of(angle.sin(), angle.cos()) - angle).abs() < 1e-7);
        }
    }
}
