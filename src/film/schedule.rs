//! Which samples of which pixels a tracer is asked for.

use super::Region;
use crate::Result;

/// The rounds of samples that make some rows of a picture. A pixel's samples are summed round by
/// round and by their indices, however the work is cut up.
pub(crate) struct Schedule {
    /// The pixels that are asked for.
    pub band: Region,
    /// Those and a margin: all that any round samples.
    pub area: Region,
    pub rounds: Vec<Round>,
    /// What makes an error visible: the exposure as a factor, and whether the encoding is sRGB.
    pub gain: f32,
    pub srgb: bool,
    /// The denoiser runs after the first round, to learn what noise it leaves, and after the last.
    pub denoises: bool,
}

/// The taps of the denoiser's first pass are one pixel apart, and of each later one twice as far.
pub(crate) const DENOISE_PASSES: u32 = 4;
/// How far from a pixel the denoiser looks: the sum of those steps, and one more for slopes.
pub(crate) const DENOISE_REACH: u32 = 1 << DENOISE_PASSES;
/// A sample for the denoiser is its colour, and four texels of noisy light.
pub(crate) const DENOISED_TEXELS: usize = 5;

/// Takes the samples from `have` up to `total` of some pixels.
#[derive(Clone, Copy)]
pub(crate) struct Round {
    pub wanted: Region,
    pub have: u32,
    pub total: u32,
    /// Only the pixels take part that have `have` samples, and a standard error of more than this
    /// many levels of 255. `None` for all.
    pub threshold: Option<f32>,
}

/// Is told the share of a schedule that is done. An error stops the tracing.
pub(crate) type Advance<'a> = dyn FnMut(f64) -> Result<()> + 'a;

impl Schedule {
    pub fn is_adaptive(&self) -> bool {
        self.rounds.iter().any(|round| round.threshold.is_some())
    }

    /// The most samples that a pixel can get.
    pub fn most_samples(&self) -> u32 {
        self.rounds.last().map_or(0, |round| round.total)
    }

    /// The share of the whole, once `share` of a round is done.
    pub fn progress(&self, round: usize, share: f64) -> f64 {
        (round as f64 + share) / self.rounds.len() as f64
    }
}

impl Round {
    pub fn samples(&self) -> u32 {
        self.total - self.have
    }
}

impl Region {
    pub(crate) fn pixel_count(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// The place of a pixel of the picture among the region's, row by row.
    pub(crate) fn index_of(self, [x, y]: [u32; 2]) -> usize {
        (y - self.y) as usize * self.width as usize + (x - self.x) as usize
    }
}
