//! Samples into pixels, where each round takes only the pixels that are in doubt.

use glam::Vec4;
use rayon::prelude::*;

use super::pool::Pool;
use super::sum::{finite, jobs_in};
use crate::Result;
use crate::film::{Advance, Schedule};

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
        (self.sum_of_squares / count - mean * mean).max(Vec4::ZERO) / (count - 1.0).max(1.0)
    }
}

pub(super) fn fill(
    pool: &mut Pool,
    schedule: &Schedule,
    pixels: &mut [[f32; 4]],
    advance: &mut Advance,
) -> Result<()> {
    let Schedule { band, area, .. } = *schedule;
    let mut estimates = vec![Estimate::default(); area.pixel_count()];
    for (number, round) in schedule.rounds.iter().enumerate() {
        let jobs = match round.threshold {
            None => jobs_in(round.wanted, round.have, |_| true),
            Some(threshold) => {
                let doubtful = doubtful(&estimates, schedule, round.have, threshold);
                jobs_in(round.wanted, round.have, |pixel| doubtful[area.index_of(pixel)])
            }
        };
        pool.trace(&jobs, round.samples(), &mut |start, colors| {
            let each = colors.chunks(round.samples() as usize);
            let done = (start + each.len()) as f64 / jobs.len().max(1) as f64;
            for (job, colors) in jobs[start..].iter().zip(each) {
                let estimate = &mut estimates[area.index_of(job.pixel())];
                for color in colors.iter().map(|&color| finite(color)) {
                    estimate.sum += color;
                    estimate.sum_of_squares += color * color;
                }
                estimate.count = round.total;
            }
            advance(schedule.progress(number, done))
        })?;
    }
    for (row, y) in pixels.chunks_mut(band.width as usize).zip(band.y..) {
        for (pixel, estimate) in row.iter_mut().zip(&estimates[area.index_of([band.x, y])..]) {
            *pixel = estimate.mean().into();
        }
    }
    Ok(())
}

/// For each pixel, whether it has `count` samples and an error that would show as more than
/// `threshold` levels. The error is a weighted mean over the pixel and its eight neighbours in
/// linear light, so that a pixel whose samples were all dark by chance is not left as a speck.
/// One sample tells no error, so half the range of those nine pixels stands for it.
fn doubtful(estimates: &[Estimate], schedule: &Schedule, count: u32, threshold: f32) -> Vec<bool> {
    let (width, gain) = (schedule.area.width as usize, Vec4::splat(schedule.gain).with_w(1.0));
    let shown = |light: Vec4| {
        let level = (light * gain).clamp(Vec4::ZERO, Vec4::ONE);
        // The square root is near enough to sRGB, and the offset stands for its linear toe.
        let encoded = (level + 0.002).sqrt().with_w(level.w);
        if schedule.srgb { encoded } else { level }
    };
    let shows = |low, high| (shown(high) - shown(low)).max_element() * 127.5 > threshold;
    let last_row = estimates.len() / width - 1;
    let row = |y: usize| &estimates[y.min(last_row) * width..][..width];
    let mut flags = vec![false; estimates.len()];
    flags.par_chunks_mut(width).enumerate().with_min_len(8).for_each(|(y, flags)| {
        let [above, level, below] = [y.saturating_sub(1), y, y + 1].map(row);
        if count == 1 {
            let range = |x: usize| {
                let [a, b, c] = [above, level, below].map(|row| row[x.min(width - 1)].mean());
                [a.min(b).min(c), a.max(b).max(c)]
            };
            let [mut left, mut middle] = [range(0); 2];
            for (x, flag) in flags.iter_mut().enumerate() {
                let right = range(x + 1);
                let low = left[0].min(middle[0]).min(right[0]);
                let high = left[1].max(middle[1]).max(right[1]);
                *flag = level[x].count == 1 && low != high && shows(low, high);
                (left, middle) = (middle, right);
            }
            return;
        }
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
            *flag = shows(mean - error, mean + error);
        }
    });
    flags
}
