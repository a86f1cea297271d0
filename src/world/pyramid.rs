//! An image at ever coarser levels.

use std::sync::Arc;

use glam::Vec4;
use rayon::prelude::*;

use crate::scene::Bitmap;
use crate::srgb;

/// What the four bytes of a texel mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TexelCode {
    Linear,
    /// With linear alpha.
    Srgb,
    /// Three 9-bit mantissas and a 5-bit exponent, biased by 24.
    SharedExponent,
}

impl TexelCode {
    #[inline(always)]
    pub fn decode_four(self, [a, b, c, d]: [[u8; 4]; 4]) -> [Vec4; 4] {
        [self.decode(a), self.decode(b), self.decode(c), self.decode(d)]
    }

    #[inline(always)]
    pub fn decode(self, texel: [u8; 4]) -> Vec4 {
        match self {
            Self::Linear => {
                let [r, g, b, a] = texel;
                Vec4::new(r.into(), g.into(), b.into(), a.into()) / 255.0
            }
            Self::Srgb => {
                let table = &*srgb::LIGHTS;
                let light = |channel: usize| table[usize::from(texel[channel])];
                Vec4::new(light(0), light(1), light(2), f32::from(texel[3]) / 255.0)
            }
            Self::SharedExponent => {
                let word = u32::from_le_bytes(texel);
                let unit = f32::from_bits(((word >> 27) + 127 - 24) << 23);
                let light = |shift: u32| (word >> shift & 511) as f32 * unit;
                Vec4::new(light(0), light(9), light(18), 1.0)
            }
        }
    }

    pub(super) fn encode(self, color: Vec4) -> [u8; 4] {
        let bytes = (color * 255.0 + 0.5).to_array().map(|value| value as u8);
        match self {
            Self::Linear => bytes,
            Self::Srgb => {
                let levels = &*srgb::LEVELS;
                let [r, g, b, _] = color.to_array().map(|light| levels.nearest(light));
                [r, g, b, bytes[3]]
            }
            Self::SharedExponent => {
                // The factor keeps a mantissa from rounding up to 512.
                let largest = color.truncate().max_element() * (512.0 / 511.0);
                let exponent = ((largest.to_bits() >> 23 & 255) as i32 - 127 + 16).clamp(0, 31);
                let mantissas = color * 2f32.powi(24 - exponent) + 0.5;
                let [r, g, b, _] = mantissas.to_array().map(|value| (value as u32).min(511));
                (r | g << 9 | b << 18 | (exponent as u32) << 27).to_le_bytes()
            }
        }
    }
}

/// An image, then ever blurrier versions of it.
#[derive(Debug)]
pub(crate) struct Pyramid {
    pub levels: Vec<Arc<Bitmap>>,
    pub code: TexelCode,
}

impl Pyramid {
    /// Halves the image until one texel is left, averaging in linear light.
    pub(super) fn mipmapped(image: &Arc<Bitmap>, code: TexelCode) -> Self {
        let halve = |finer: &Arc<Bitmap>| {
            let size = finer.size.map(|side| (side / 2).max(1));
            let texel = |index: usize| code.decode(finer.texels[index]);
            (finer.size != [1, 1]).then(|| {
                Arc::new(Bitmap::new(size, shrink(finer.size, size, texel, |c| code.encode(c))))
            })
        };
        Self { levels: std::iter::successors(Some(image.clone()), halve).collect(), code }
    }
}

/// Resizes by averaging what each new texel covers, in part or whole.
pub(super) fn shrink<T: Send + Clone + Default>(
    from: [u32; 2],
    to: [u32; 2],
    texel: impl Fn(usize) -> Vec4 + Sync,
    store: impl Fn(Vec4) -> T + Sync,
) -> Vec<T> {
    let [columns, rows] = [0, 1].map(|axis| coverage(from[axis], to[axis]));
    let mut texels = vec![T::default(); columns.len() * rows.len()];
    texels.par_chunks_mut(columns.len()).zip(&rows).with_min_len(16).for_each(|(out, rows)| {
        for (out, columns) in out.iter_mut().zip(&columns) {
            let mut sum = Vec4::ZERO;
            for &(y, row_share) in rows {
                for &(x, share) in columns {
                    sum += texel(y * from[0] as usize + x) * (share * row_share);
                }
            }
            *out = store(sum);
        }
    });
    texels
}

/// For each of `to` cells, the cells among `from` that it covers, and the share of each.
fn coverage(from: u32, to: u32) -> Vec<Vec<(usize, f32)>> {
    let (from, to) = (from as usize, to as usize);
    let covered = |cell: usize| {
        let (start, end) = (cell * from, (cell + 1) * from);
        let share = |i: usize| (end.min((i + 1) * to) - start.max(i * to)) as f32 / from as f32;
        (start / to..end.div_ceil(to)).map(|i| (i, share(i))).collect()
    };
    (0..to).map(covered).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_coarsest_level_of_an_odd_sized_image_is_its_mean_in_linear_light() {
        let texels = (0..15).map(|i| if i % 5 == 4 { [255; 4] } else { [0; 4] }).collect();
        let pyramid = Pyramid::mipmapped(&Arc::new(Bitmap::new([5, 3], texels)), TexelCode::Srgb);
        // One fifth is 124 in sRGB and 51 in linear alpha.
        assert_eq!(pyramid.levels.last().unwrap().texels, [[124, 124, 124, 51]]);
    }

    #[test]
    fn codes_keep_what_they_store() {
        for byte in 0..=255 {
            assert_eq!(TexelCode::Srgb.encode(TexelCode::Srgb.decode([byte; 4])), [byte; 4]);
        }
        for value in [1e-4, 0.3, 0.9999, 1.0, 77.0, 60_000.0] {
            let code = TexelCode::SharedExponent;
            let kept = code.decode(code.encode(Vec4::splat(value))).x;
            assert!((kept / value - 1.0).abs() < 0.002, "{value} became {kept}");
        }
    }
}
