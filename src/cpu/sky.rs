//! What rays that hit nothing see.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::texture::trilinear;
use crate::scene::Wrap;
use crate::world::{Backdrop, Lighting};

/// The sky along a direction, as a surface of roughness `blur` reflects it.
pub(super) fn sky(lighting: &Lighting, direction: DVec3, blur: f64) -> DVec3 {
    match &lighting.sky {
        None => lighting.background,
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
                0.5 + direction.x.atan2(-direction.z) / TAU + turn,
                direction.xz().length().atan2(direction.y) / PI,
            );
            let level = blur * (levels.levels.len() - 1) as f64;
            trilinear(levels, level, uv, [Wrap::Repeat, Wrap::Clamp], false).truncate() * *intensity
        }
    }
}

/// Ia at a surface with this normal.
pub(super) fn ambient_light(lighting: &Lighting, normal: DVec3) -> DVec3 {
    if lighting.sky_light > 0.0 {
        lighting.ambient + sky(lighting, normal, 1.0) * lighting.sky_light
    } else {
        lighting.ambient
    }
}
