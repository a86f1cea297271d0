//! `samples = "auto"`: a few samples everywhere, then more wherever the result is in doubt.
//!
//! A pixel's doubt takes in its neighbours', so a thin line that its own samples missed is still
//! found. Each round therefore reaches one pixel farther, and a margin as wide as the number of
//! rounds is traced around a region to make its pixels those of the whole picture.

use glam::Vec4;
use rayon::prelude::*;

use super::sampling::{finite, index_in, jobs_in};
use super::tracer::Tracer;
use crate::scene::{Encoding, ImageSettings, Quality};
use crate::{Region, Result};

const FIRST_SAMPLES: u32 = 4;

/// Each round: the samples that a pixel will have after it, and the standard error, in levels of
/// 255, above which it takes part. A round that is repeated takes in the pixels that it has brought
/// into doubt, and so follows a thin line across those whose first samples all missed it.
///
/// Stratified samples resolve an edge far better than its standard error says, and the eye forgives
/// an edge what it would see as grain on a smooth surface. So scenes with noise get lower limits.
fn rounds(quality: Quality, noisy: bool) -> &'static [(u32, f32)] {
    match (quality, noisy) {
        (Quality::Draft, _) => &[(16, 6.0)],
        (Quality::Normal, false) => &[(16, 2.5), (16, 4.0), (16, 4.0), (16, 4.0), (32, 9.0)],
        (Quality::Normal, true) => {
            &[(16, 1.0), (16, 4.0), (16, 4.0), (16, 4.0), (32, 2.0), (64, 3.0), (128, 7.0)]
        }
        (Quality::Best, false) => {
            &[(16, 0.5), (16, 4.0), (16, 4.0), (16, 4.0), (64, 2.0), (128, 4.0)]
        }
        (Quality::Best, true) => &[
            (16, 0.2),
            (16, 4.0),
            (16, 4.0),
            (16, 4.0),
            (64, 0.4),
            (128, 0.6),
            (256, 0.9),
            (512, 1.2),
        ],
    }
}

/// The samples of one pixel so far.
#[derive(Clone, Copy, Default)]
struct Estimate {
    sum: Vec4,
    sum_of_squares: Vec4,
    count: u32,
}

impl Estimate {
    fn mean(&self) -> Vec4 {
        self.sum / self.count as f32
    }

    /// The square of the mean's standard error.
    fn uncertainty(&self) -> Vec4 {
        let (mean, count) = (self.mean(), self.count as f32);
        (self.sum_of_squares / count - mean * mean).max(Vec4::ZERO) / (count - 1.0)
    }
}

pub(super) fn sample(
    tracer: &mut Tracer,
    image: &ImageSettings,
    band: Region,
    pixels: &mut [[f32; 4]],
    advance: &mut dyn FnMut(f64) -> Result<()>,
) -> Result<()> {
    let rounds = rounds(image.quality, tracer.world().is_noisy());
    let area = with_margin(band, rounds.len() as u32, image.size);
    let mut estimates = vec![Estimate::default(); area.width as usize * area.height as usize];
    let (mut have, mut most) = (0, 0);
    for (round, &(total, threshold)) in [(FIRST_SAMPLES, 0.0)].iter().chain(rounds).enumerate() {
        if total > most {
            (have, most) = (most, total);
        }
        let needed = with_margin(band, (rounds.len() - round) as u32, image.size);
        let jobs = if round == 0 {
            jobs_in(needed, 0, |_| true)
        } else {
            let doubtful = doubtful(&estimates, area.width as usize, image, have, threshold);
            jobs_in(needed, have, |pixel| doubtful[index_in(area, pixel)])
        };
        let (samples, mut done) = (total - have, 0);
        tracer.trace(&jobs, samples, &mut |start, colors| {
            for (job, colors) in jobs[start..].iter().zip(colors.chunks(samples as usize)) {
                let estimate = &mut estimates[index_in(area, job.pixel())];
                for color in colors.iter().map(|&color| finite(color)) {
                    estimate.sum += color;
                    estimate.sum_of_squares += color * color;
                }
                estimate.count = total;
                done += 1;
            }
            advance(
                (round as f64 + f64::from(done) / jobs.len() as f64) / (rounds.len() + 1) as f64,
            )
        })?;
    }
    for (row, y) in pixels.chunks_mut(band.width as usize).zip(band.y..) {
        for (pixel, estimate) in row.iter_mut().zip(&estimates[index_in(area, [band.x, y])..]) {
            *pixel = estimate.mean().into();
        }
    }
    Ok(())
}

/// For each pixel, whether it has `count` samples and an error that would show as more than
/// `threshold` levels. The error is a weighted mean over the pixel and its eight neighbours in
/// linear light, so that a pixel whose samples were all dark by chance is not left as a speck.
fn doubtful(
    estimates: &[Estimate],
    width: usize,
    image: &ImageSettings,
    count: u32,
    threshold: f32,
) -> Vec<bool> {
    let gain = Vec4::splat(image.exposure.exp2() as f32).with_w(1.0);
    let shown = |light: Vec4| {
        let level = (light * gain).clamp(Vec4::ZERO, Vec4::ONE);
        // The square root is near enough to sRGB, and the offset stands for its linear toe.
        let encoded = (level + 0.002).sqrt().with_w(level.w);
        if image.encoding == Encoding::Srgb { encoded } else { level }
    };
    let last_row = estimates.len() / width - 1;
    let row = |y: usize| &estimates[y.min(last_row) * width..][..width];
    let mut flags = vec![false; estimates.len()];
    flags.par_chunks_mut(width).enumerate().with_min_len(8).for_each(|(y, flags)| {
        let [above, level, below] = [y.saturating_sub(1), y, y + 1].map(row);
        let column = |x: usize| {
            above[x].uncertainty() + 4.0 * level[x].uncertainty() + below[x].uncertainty()
        };
        let columns: Vec<Vec4> = (0..width).map(column).collect();
        for (x, (flag, own)) in
            flags.iter_mut().zip(level).enumerate().filter(|(_, (_, own))| own.count == count)
        {
            let around =
                columns[x.saturating_sub(1)] + 4.0 * columns[x] + columns[(x + 1).min(width - 1)];
            let (mean, error) = (own.mean(), around.sqrt() / 6.0);
            *flag = (shown(mean + error) - shown(mean - error)).max_element() * 127.5 > threshold;
        }
    });
    flags
}

fn with_margin(region: Region, margin: u32, [width, height]: [u32; 2]) -> Region {
    let (x, y) = (region.x.saturating_sub(margin), region.y.saturating_sub(margin));
    let right = (region.x + region.width + margin).min(width);
    let bottom = (region.y + region.height + margin).min(height);
    Region { x, y, width: right - x, height: bottom - y }
}
