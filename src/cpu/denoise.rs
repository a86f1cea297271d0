//! Smooths the ratios of found to expected light, by an edge-avoiding a-trous filter that is
//! guided by variance (Dammertz et al., 2010; Schied et al., 2017).
//!
//! A neighbour counts if it lies on the same surface, and its ratio differs by no more than noise
//! would explain. So where there is no noise, nothing changes.

use glam::{Vec2, Vec3A, Vec4};
use rayon::prelude::*;

use super::moments::Moments;
use crate::film::DENOISE_PASSES;

/// The squared distance between two normals at which they are of different surfaces.
const SHARPEST_TURN: f32 = 0.2;
/// How far off the pixel's plane a neighbour may lie, for each pixel between them: in the guide's
/// depth, and as a share of the slope, which is rough because samples are not at pixels' centres.
const DEPTH_LEEWAY: [f32; 2] = [0.5, 0.3];
/// For each pass, the squared difference of two ratios, in variances, that is no longer noise.
const MOST_VARIANCES: [f32; DENOISE_PASSES as usize] = [24.0, 18.0, 12.0, 8.0];
/// For each pass, the most squared change that it makes, in variances. Wide passes blur the most.
const MOST_CHANGE: [f32; DENOISE_PASSES as usize] = [99.0, 1.0, 0.5, 0.3];
/// A wide pass's squared change is taken for blur where it passes this share of the variance...
const BLUR_NOISE: f32 = 0.1;
/// ...and counts this many times toward the pixel's error, which brings it more samples.
const BLUR_WEIGHT: f32 = 4.0;

/// A term's ratio in red, green and blue, and the variance of that.
type Ratios = [Vec4; 2];

/// The eight taps around a pixel, each with its weight in a tent whose middle is 1.
const TAPS: [([isize; 2], f32); 8] = [
    ([-1, -1], 0.25),
    ([0, -1], 0.5),
    ([1, -1], 0.25),
    ([-1, 0], 0.5),
    ([1, 0], 0.5),
    ([-1, 1], 0.25),
    ([0, 1], 0.5),
    ([1, 1], 0.25),
];

/// What tells one surface from another.
#[derive(Clone, Copy, Default)]
struct Guide {
    normal: Vec2,
    depth: f32,
    strengths: [f32; 2],
}

/// The denoiser's memory, which serves both its runs.
#[derive(Default)]
pub(super) struct Denoiser {
    guides: Vec<Guide>,
    ratios: Vec<Ratios>,
    spare: Vec<Ratios>,
    /// For each term, the square of what has been smoothed away that was not noise.
    blurs: Vec<[f32; 2]>,
}

impl Denoiser {
    /// Smooths the pixels of an area, which is `width` wide.
    pub fn run(&mut self, pixels: &[Moments], width: usize) {
        let Self { guides, ratios, spare, blurs } = self;
        pixels.par_iter().map(begin).unzip_into_vecs(guides, ratios);
        spare.resize(pixels.len(), Ratios::default());
        *blurs = vec![[0.0; 2]; pixels.len()];
        for number in 0..DENOISE_PASSES as usize {
            let pass = Pass { guides, ratios, width, height: pixels.len() / width, number };
            let rows = spare.par_chunks_mut(width).zip(blurs.par_chunks_mut(width));
            rows.enumerate().for_each(|(y, (ratios, blurs))| {
                for (x, (ratios, blurs)) in ratios.iter_mut().zip(blurs).enumerate() {
                    *ratios = pass.smoothed(x, y, blurs);
                }
            });
            std::mem::swap(ratios, spare);
        }
    }

    /// The new [`Moments::noise`] of the pixel with this index.
    pub fn noise(&self, index: usize, pixel: &Moments) -> f32 {
        let [lamps, indirect] = self.ratios[index];
        let errors = Vec2::new(lamps.w, indirect.w) + Vec2::from(self.blurs[index]);
        let strengths = Vec2::from(self.guides[index].strengths);
        let shares = strengths / strengths.element_sum().max(1e-30);
        (shares * shares).dot(errors) * pixel.count
    }

    /// The pixel with this index, as it is with the smoothed ratios.
    pub fn color(&self, index: usize, pixel: &Moments) -> Vec4 {
        let terms = (0..2).filter(|&term| self.guides[index].strengths[term] > 0.0);
        let change = terms.map(|term| {
            let smoothed = Vec3A::from_vec4(self.ratios[index][term]);
            pixel.expected(term).abs() * (smoothed - pixel.ratio(term))
        });
        let color = (pixel.color + pixel.as_color(change.sum())).max(pixel.color.min(Vec4::ZERO));
        color.with_w(color.w.min(1.0))
    }
}

fn begin(pixel: &Moments) -> (Guide, Ratios) {
    let ratio = |term: usize| {
        if pixel.strength(term) == 0.0 {
            return Vec4::ZERO;
        }
        let variance = pixel.residuals[term] / (pixel.count * (pixel.count - 1.0));
        pixel.ratio(term).extend((variance / pixel.strength(term).powi(2)).min(1e6))
    };
    let (normal, depth) = (Vec2::new(pixel.cells[0].w, pixel.cells[1].w), pixel.cells[2].w);
    (
        Guide { normal, depth, strengths: [pixel.strength(0), pixel.strength(1)] },
        [ratio(0), ratio(1)],
    )
}

struct Pass<'a> {
    guides: &'a [Guide],
    ratios: &'a [Ratios],
    width: usize,
    height: usize,
    /// From 0. Its taps are two to this power of pixels apart.
    number: usize,
}

impl Pass<'_> {
    #[inline(always)]
    fn smoothed(&self, x: usize, y: usize, blurs: &mut [f32; 2]) -> Ratios {
        let center = y * self.width + x;
        let (own, mut ratios) = (&self.guides[center], self.ratios[center]);
        if own.strengths == [0.0; 2] {
            return ratios;
        }
        let (mut taps, mut noisiest) = ([center; 8], ratios);
        for (tap, ([right, down], _)) in taps.iter_mut().zip(TAPS) {
            *tap = self.index(x, y, [right << self.number, down << self.number]);
            noisiest = [noisiest[0] + self.ratios[*tap][0], noisiest[1] + self.ratios[*tap][1]];
        }
        if noisiest[0].w + noisiest[1].w == 0.0 {
            return ratios;
        }
        let (slope, step) = (self.slope(x, y), (1 << self.number) as f32);
        let strictness =
            (1.0 + step * (DEPTH_LEEWAY[0] + DEPTH_LEEWAY[1] * slope.abs().element_sum())).recip();
        let mut likenesses = [0.0; 8];
        for ((likeness, tap), ([right, down], tent)) in likenesses.iter_mut().zip(taps).zip(TAPS) {
            let other = &self.guides[tap];
            let rise = slope.dot(Vec2::new(right as f32, down as f32)) * step;
            let off_plane = (other.depth - own.depth - rise) * strictness;
            let turn = own.normal.distance_squared(other.normal) * SHARPEST_TURN.recip();
            let unlike = if tap == center { 1.0 } else { turn + off_plane * off_plane };
            *likeness = tent * positive(1.0 - unlike);
        }
        for term in (0..2).filter(|&term| own.strengths[term] > 0.0 && noisiest[term].w > 0.0) {
            let dimness = own.strengths[term].recip();
            let mut neighbours = [(0.0, Vec4::ZERO); 8];
            for ((neighbour, tap), likeness) in neighbours.iter_mut().zip(taps).zip(likenesses) {
                // The ratio of a dim neighbour says little of a bright pixel.
                let trust = 1.0 - positive(1.0 - self.guides[tap].strengths[term] * dimness);
                *neighbour = (likeness * trust, self.ratios[tap][term]);
            }
            ratios[term] = self.blend(ratios[term], &neighbours, &mut blurs[term]);
        }
        ratios
    }

    /// That of the pixel itself, if the offset leads out of the area.
    #[inline(always)]
    fn index(&self, x: usize, y: usize, [right, down]: [isize; 2]) -> usize {
        let (column, row) = (x.wrapping_add_signed(right), y.wrapping_add_signed(down));
        let inside = column < self.width && row < self.height;
        if inside { row * self.width + column } else { y * self.width + x }
    }

    /// The change in depth from one pixel to the next, on the side where there is no step.
    #[inline(always)]
    fn slope(&self, x: usize, y: usize) -> Vec2 {
        let depth = |offset| self.guides[self.index(x, y, offset)].depth;
        let before = depth([0, 0]) - Vec2::new(depth([-1, 0]), depth([0, -1]));
        let after = Vec2::new(depth([1, 0]), depth([0, 1])) - depth([0, 0]);
        Vec2::select(before.abs().cmplt(after.abs()), before, after)
    }

    /// The weighted mean of a ratio and those of its neighbours, and the variance of that mean.
    #[inline(always)]
    fn blend(&self, own: Vec4, neighbours: &[(f32, Vec4); 8], blur: &mut f32) -> Vec4 {
        // A few samples often agree by chance, so their variance is pooled.
        let (mut pooled, mut pool) = (own.w, 1.0);
        for &(weight, ratio) in neighbours {
            (pooled, pool) = (pooled + ratio.w * weight, pool + weight);
        }
        let noise = pooled / pool;
        let strictness = (3.0 * MOST_VARIANCES[self.number] * noise).max(1e-20).recip();
        let (mut change, mut variance, mut total) = (Vec3A::ZERO, own.w, 1.0);
        for &(likeness, ratio) in neighbours {
            let difference = Vec3A::from_vec4(ratio - own);
            let weight = likeness * positive(1.0 - difference.length_squared() * strictness);
            change += difference * weight;
            variance += ratio.w * weight * weight;
            total += weight;
        }
        change /= total;
        let size = change.length_squared() / 3.0;
        if self.number > 0 {
            *blur += BLUR_WEIGHT * positive(size - BLUR_NOISE * noise);
        }
        let most = MOST_CHANGE[self.number] * noise;
        if size > most {
            change *= (most / size).sqrt();
        }
        (Vec3A::from_vec4(own) + change).extend(variance / (total * total))
    }
}

/// One instruction, where `max` would also see to NaN.
#[inline(always)]
fn positive(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}
