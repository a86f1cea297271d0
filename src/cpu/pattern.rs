//! Procedural patterns and the noise behind them.

use std::f64::consts::PI;

use glam::{DVec3, UVec3, Vec3Swizzles};

use super::sampler::hash;
use crate::scene::PatternKind;

/// The share of the pattern's second colour at a point of its own space.
pub(super) fn mix(kind: PatternKind, p: DVec3) -> f64 {
    match kind {
        PatternKind::Checker => p.floor().element_sum().rem_euclid(2.0),
        PatternKind::Stripes => p.x.floor().rem_euclid(2.0),
        PatternKind::Gradient => p.y.clamp(0.0, 1.0),
        PatternKind::Sawtooth => p.y - p.y.floor(),
        PatternKind::Noise => (0.5 + noise(p).1).clamp(0.0, 1.0),
        PatternKind::Marble => {
            let wave = (PI * (p.x + 2.5 * fractal(p))).sin().abs();
            (1.0 - wave).powi(2)
        }
        PatternKind::Wood => {
            // Stretched along the trunk. Each ring darkens slowly and ends abruptly.
            let age = p.xz().length() + 1.2 * fractal(p * DVec3::new(0.25, 0.03125, 0.25));
            let season = age - age.floor();
            season * season * (1.0 - smoothstep(0.85, 1.0, season))
        }
    }
}

pub(super) fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

fn fractal(p: DVec3) -> f64 {
    [1.0, 2.0, 4.0, 8.0, 16.0].into_iter().map(|pitch| noise(p * pitch).1 / pitch).sum()
}

/// Gradient noise with a quintic fade (Perlin, 2002), as its gradient and its value.
/// It repeats every 256 cells.
pub(super) fn noise(p: DVec3) -> (DVec3, f64) {
    // Off the lattice, where the noise is 0 and would draw a grid on axis-aligned faces.
    let p = p + DVec3::new(0.375, 0.3125, 0.4375);
    let cell = p.floor();
    let t = p - cell;
    let fade = t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    let fade_slope = 30.0 * t * t * (t - 1.0) * (t - 1.0);
    let (mut gradient, mut value) = (DVec3::ZERO, 0.0);
    for corner in 0..8 {
        let corner = UVec3::new(corner, corner >> 1, corner >> 2) & 1;
        let lattice = cell.as_ivec3().as_uvec3().wrapping_add(corner) & 255;
        let bits = hash(lattice.x | lattice.y << 8 | lattice.z << 16 | 1 << 24);
        let tilt = (UVec3::new(bits, bits >> 10, bits >> 20) & 1023).as_dvec3() / 511.5 - 1.0;
        let sign = corner.as_dvec3() * 2.0 - 1.0;
        let weights = 1.0 - corner.as_dvec3() + sign * fade;
        let (height, weight) = (tilt.dot(t - corner.as_dvec3()), weights.element_product());
        value += height * weight;
        gradient += tilt * weight + sign * fade_slope * weights.yzx() * weights.zxy() * height;
    }
    (gradient, value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_of_the_noise_is_its_slope_and_it_repeats() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let p = DVec3::new(random.f64(), random.f64(), random.f64()) * 40.0 - 20.0;
            let slope = DVec3::AXES.map(|a| (noise(p + a * 1e-6).1 - noise(p - a * 1e-6).1) / 2e-6);
            assert!(noise(p).0.abs_diff_eq(slope.into(), 1e-6));
            assert!((noise(p + 256.0).1 - noise(p).1).abs() < 1e-9);
        }
    }
}
