//! A panorama blurred ahead of time, so that a rough surface can look it up without noise.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::pyramid::shrink;
use super::{Pyramid, TexelCode};
use crate::scene::{Bitmap, Panorama};

/// The height of the level for each roughness from 0.2 to 1.
const HEIGHTS: [u32; 5] = [64, 32, 16, 16, 16];

/// Level i is what a surface of roughness i / 5 reflects. The last is the cosine-weighted mean,
/// which is also the light that a diffuse surface receives. All but the first leave out what is
/// brighter than `ceiling`.
pub(super) fn blurred_levels(image: &Panorama, ceiling: f32) -> Pyramid {
    let code = TexelCode::SharedExponent;
    let texel = |index: usize| Vec3::from(image.texels[index]).extend(1.0);
    let sharp = (0..image.texels.len()).map(|index| code.encode(texel(index))).collect();
    let mut levels = vec![Arc::new(Bitmap::new(image.size, sharp))];
    let base_size = [2 * HEIGHTS[0], HEIGHTS[0]];
    let capped = |index: usize| {
        let brightness = texel(index).truncate().element_sum() / 3.0;
        texel(index) * if brightness > ceiling { ceiling / brightness } else { 1.0 }
    };
    let base = shrink(image.size, base_size, capped, |color| color);
    for (level, height) in HEIGHTS.into_iter().enumerate() {
        let size = [2 * height, height];
        let small = shrink(base_size, size, |index| base[index], |color| color);
        // The Phong lobe about as wide as GGX reflection of this roughness.
        let roughness = (level + 1) as f32 / HEIGHTS.len() as f32;
        let exponent = (0.5 / roughness.powi(4)).max(1.0);
        let texels = blur(&small, height as usize, exponent).map(|color| code.encode(color));
        levels.push(Arc::new(Bitmap::new(size, texels.collect())));
    }
    Pyramid { levels, code }
}

/// The mean around each texel's direction, weighted by the cosine to a power.
fn blur(texels: &[Vec4], height: usize, exponent: f32) -> impl Iterator<Item = Vec4> {
    let width = 2 * height;
    let latitude = move |row: usize| ((row as f32 + 0.5) / height as f32 * PI).sin_cos();
    let least_cosine = 1e-3f32.powf(exponent.recip());
    let turns: Vec<f32> =
        (0..width).map(|shift| (shift as f32 / width as f32 * TAU).cos()).collect();
    (0..height).flat_map(move |row| {
        // The weights are the same for all the texels of a row.
        // The outermost rows stand for the poles, which look the same from every longitude.
        let (sin, cos) = match row {
            0 => (0.0, 1.0),
            _ if row == height - 1 => (0.0, -1.0),
            _ => latitude(row),
        };
        let mut taps = Vec::new();
        for other in 0..height {
            let (other_sin, other_cos) = latitude(other);
            for (shift, turn) in turns.iter().enumerate() {
                let cosine = cos * other_cos + sin * other_sin * turn;
                if cosine > least_cosine {
                    taps.push((other * width, shift, cosine.powf(exponent) * other_sin));
                }
            }
        }
        let total: f32 = taps.iter().map(|tap| tap.2).sum();
        (0..width).map(move |column| {
            let weighted = |&(start, shift, weight): &(usize, usize, f32)| {
                texels[start + ((column + shift) & (width - 1))] * weight
            };
            taps.iter().map(weighted).sum::<Vec4>() / total
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_floor_gets_the_same_light_from_every_longitude() {
        // The western half of the sky is white, and all else is black.
        let texels = (0..32 * 16).map(|i| [f32::from(i % 32 < 16 && i / 32 < 8); 3]).collect();
        let pyramid = blurred_levels(&Panorama::new([32, 16], texels), f32::MAX);
        for level in &pyramid.levels[1..] {
            for &texel in &level.texels[..level.size[0] as usize] {
                assert!((pyramid.code.decode(texel).x - 0.5).abs() < 0.002);
            }
        }
    }
}
