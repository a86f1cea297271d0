//! Low-discrepancy numbers that depend only on pixel, sample index, seed and purpose.
//!
//! Each purpose gets the first two dimensions of Sobol's sequence, shuffled and Owen-scrambled by
//! hashes (Burley, "Practical Hash-based Owen Scrambling", 2020). Any first 2^k samples are
//! evenly stratified, so more can be added at will.

use std::f32::consts::TAU;

use glam::{DVec2, Vec2};

/// What a pair of numbers is for. Light i takes `LIGHTS + i`.
pub(super) mod purpose {
    pub const PIXEL: u32 = 0;
    pub const LENS: u32 = 1;
    pub const TIME: u32 = 2;
    pub const FACET: u32 = 3;
    pub const BOUNCE: u32 = 4;
    pub const OCCLUSION: u32 = 5;
    pub const LIGHTS: u32 = 6;
}

#[derive(Clone, Copy)]
pub(super) struct Sampler {
    pixel_seed: u32,
    index: u32,
}

impl Sampler {
    pub fn new([x, y]: [u32; 2], index: u32, seed: u32) -> Self {
        Self { pixel_seed: hash((x | y << 16) ^ hash(seed)), index }
    }

    /// A point of the unit square. `path` tells the rays of one ray tree apart.
    pub fn pair(self, path: u32, purpose: u32) -> DVec2 {
        let seed = hash(self.pixel_seed ^ hash(purpose.wrapping_add(path << 16)));
        let index = scramble(self.index.reverse_bits(), seed).reverse_bits();
        // The second dimension's matrix is Pascal's triangle modulo 2, applied by halves.
        let mut second = index;
        for (shift, mask) in
            [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f), (8, 0x00ff_00ff), (16, 0xffff)]
        {
            second ^= second >> shift & mask;
        }
        // 16 bits stay exact in f32 when added to a pixel's place.
        let unit = |bits: u32, salt: u32| {
            (f64::from(scramble(bits, hash(seed ^ salt)).reverse_bits() >> 16) + 0.5) / 65536.0
        };
        DVec2::new(unit(index, 1), unit(second, 2))
    }

    /// A point of the unit disc.
    pub fn disc(self, path: u32, purpose: u32) -> DVec2 {
        let pair = self.pair(path, purpose);
        on_circle(pair.y) * pair.x.sqrt()
    }
}

/// A point of the unit circle. It only picks a sample, so the quicker `f32` will do.
pub(super) fn on_circle(share: f64) -> DVec2 {
    Vec2::from_angle(TAU * (share as f32 - 0.5)).as_dvec2()
}

/// Wellons' "lowbias32" mixing constants.
pub(super) fn hash(mut x: u32) -> u32 {
    x = (x ^ x >> 16).wrapping_mul(0x7feb_352d);
    x = (x ^ x >> 15).wrapping_mul(0x846c_a68b);
    x ^ x >> 16
}

/// A permutation in which each bit depends only on the bits below it.
fn scramble(mut x: u32, seed: u32) -> u32 {
    x ^= x.wrapping_mul(0x3d20_adea);
    x = x.wrapping_add(seed).wrapping_mul(seed >> 16 | 1);
    x ^= x.wrapping_mul(0x0552_6c56);
    x ^ x.wrapping_mul(0x53a2_2864)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_64_samples_fill_every_grid_of_64_cells() {
        for (pixel, purpose) in [([0, 0], 0), ([17, 4000], 3), ([65535, 1], 900)] {
            for columns in [1, 2, 4, 8, 16, 32, 64] {
                let mut filled = 0u64;
                for index in 0..64 {
                    let point = Sampler::new(pixel, index, 7).pair(5, purpose);
                    let cell =
                        (point * DVec2::new(columns as f64, 64.0 / columns as f64)).as_uvec2();
                    filled |= 1 << (cell.y * columns + cell.x);
                }
                assert_eq!(filled, u64::MAX);
            }
        }
    }
}
