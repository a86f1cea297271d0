//! Low-discrepancy numbers that depend only on pixel, sample index, seed and purpose.
//!
//! Each purpose gets the first two dimensions of Sobol's sequence, shuffled and Owen-scrambled by
//! hashes (Burley, "Practical Hash-based Owen Scrambling", 2020). Any first 2^k samples are
//! evenly stratified, so more can be added at will.

use std::f64::consts::FRAC_PI_2;

use glam::DVec2;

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
    /// Where neighbouring pixels' numbers are to complement each other: this pixel's shift.
    shift: Option<[u32; 2]>,
    seed: u32,
}

/// The generator of a lattice that is good at every power of two up to 512 points.
const LATTICE: u32 = 165;
/// The lattice's shift from one column and from one row to the next, in units of 2^-32. A search
/// chose them to leave the least error after a blur over 2 to 20 pixels.
const SHIFTS: [[u32; 2]; 2] = [[0x66bf_0cf7, 0xcfb3_c05f], [0x8f01_c525, 0xe6e0_6147]];

impl Sampler {
    /// With `interleaved`, the numbers for an eye ray's hit are evenly spread over any patch of
    /// pixels too, so that smoothing leaves less of their noise.
    pub fn new([x, y]: [u32; 2], index: u32, seed: u32, interleaved: bool) -> Self {
        let seed = hash(seed);
        let shift = |axis: usize| {
            x.wrapping_mul(SHIFTS[0][axis]).wrapping_add(y.wrapping_mul(SHIFTS[1][axis]))
        };
        let shift = interleaved.then(|| [shift(0), shift(1)]);
        Self { pixel_seed: hash((x | y << 16) ^ seed), index, shift, seed }
    }

    /// A number from 0 to 1, which decides whether a faint ray is traced.
    pub fn chance(self, path: u32, purpose: u32) -> f64 {
        let seed = hash(self.pixel_seed.wrapping_add(purpose.wrapping_add(path << 16)));
        unit(scramble(self.index, seed).reverse_bits())
    }

    /// A point of the unit square. `path` tells the rays of one ray tree apart.
    #[inline]
    pub fn pair(self, path: u32, purpose: u32) -> DVec2 {
        match self.shift {
            Some([across, down]) if path == 0 && purpose >= purpose::FACET => {
                let seed = hash(self.seed ^ purpose);
                let along = scramble(self.index.reverse_bits(), seed);
                let second = along.wrapping_mul(LATTICE).wrapping_add(seed);
                DVec2::new(unit(along.wrapping_add(across)), unit(second.wrapping_add(down)))
            }
            _ => self.sobol(path, purpose),
        }
    }

    fn sobol(self, path: u32, purpose: u32) -> DVec2 {
        let seed = hash(self.pixel_seed ^ hash(purpose.wrapping_add(path << 16)));
        let index = scramble(self.index.reverse_bits(), seed).reverse_bits();
        // The second dimension's matrix is Pascal's triangle modulo 2, applied by halves.
        let mut second = index;
        for (shift, mask) in
            [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f), (8, 0x00ff_00ff), (16, 0xffff)]
        {
            second ^= second >> shift & mask;
        }
        let scrambled = |bits: u32, salt: u32| scramble(bits, hash(seed ^ salt)).reverse_bits();
        DVec2::new(unit(scrambled(index, 1)), unit(scrambled(second, 2)))
    }

    /// A point of the unit disc.
    pub fn disc(self, path: u32, purpose: u32) -> DVec2 {
        let pair = self.pair(path, purpose);
        on_circle(pair.y) * pair.x.sqrt()
    }
}

/// 16 bits stay exact in `f32` when added to a pixel's place.
fn unit(bits: u32) -> f64 {
    (f64::from(bits >> 16) + 0.5) / 65536.0
}

/// A point of the unit circle, to 1e-6: by Taylor's series at a quarter of the angle, doubled twice.
#[inline(always)]
pub(super) fn on_circle(share: f64) -> DVec2 {
    let angle = FRAC_PI_2 * (share - 0.5);
    let square = angle * angle;
    // The cosine, and the sine over the angle.
    let series = [[40320.0, 362_880.0], [-720.0, -5040.0], [24.0, 120.0], [-2.0, -6.0], [1.0; 2]]
        .iter()
        .fold(DVec2::ZERO, |sum, &divisors| sum * square + DVec2::from(divisors).recip());
    let quarter = series * DVec2::new(1.0, angle);
    let half = quarter.rotate(quarter);
    half.rotate(half)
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
    fn the_quick_circle_is_right_all_round() {
        for share in (0..=1000).map(|step| f64::from(step) / 1000.0) {
            let exact = DVec2::from_angle(4.0 * FRAC_PI_2 * (share - 0.5));
            assert!(on_circle(share).distance(exact) < 1e-6);
        }
    }

    #[test]
    fn the_first_64_samples_fill_every_grid_of_64_cells() {
        for (pixel, purpose) in [([0, 0], 0), ([17, 4000], 3), ([65535, 1], 900)] {
            for columns in [1, 2, 4, 8, 16, 32, 64] {
                let mut filled = 0u64;
                for index in 0..64 {
                    let point = Sampler::new(pixel, index, 7, false).pair(5, purpose);
                    let cell =
                        (point * DVec2::new(columns as f64, 64.0 / columns as f64)).as_uvec2();
                    filled |= 1 << (cell.y * columns + cell.x);
                }
                assert_eq!(filled, u64::MAX);
            }
        }
    }
}
