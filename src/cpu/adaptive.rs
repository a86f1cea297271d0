//! Samples into pixels, where each round takes only the pixels that are in doubt.

use glam::Vec4;
use rayon::prelude::*;

use super::pool::Pool;
use super::sum::{finite, jobs_in};
use crate::Result;
use crate::film::{Advance, Job, Round, Schedule};

/// What the samples so far say of each pixel of a schedule's area.
pub(super) trait Estimates: Sync {
    fn count(&self, index: usize) -> u32;
    fn mean(&self, index: usize) -> Vec4;
    /// The square of the mean's standard error.
    fn uncertainty(&self, index: usize) -> Vec4;
}

/// The samples of one pixel so far.
#[derive(Clone, Copy, Default)]
struct Sums {
    sum: Vec4,
    sum_of_squares: Vec4,
    count: u32,
}

impl Estimates for Vec<Sums> {
    fn count(&self, index: usize) -> u32 {
        self[index].count
    }

    fn mean(&self, index: usize) -> Vec4 {
        self[index].sum / self[index].count as f32
    }

    fn uncertainty(&self, index: usize) -> Vec4 {
        let (mean, count) = (self.mean(index), self[index].count as f32);
        (self[index].sum_of_squares / count - mean * mean).max(Vec4::ZERO) / (count - 1.0).max(1.0)
    }
}

pub(super) fn fill(
    pool: &mut Pool,
    schedule: &Schedule,
    pixels: &mut [[f32; 4]],
    advance: &mut Advance,
) -> Result<()> {
    let Schedule { band, area, .. } = *schedule;
    let mut estimates = vec![Sums::default(); area.pixel_count()];
    for (number, round) in schedule.rounds.iter().enumerate() {
        let jobs = jobs_of(round, schedule, &estimates);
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
        for (pixel, index) in row.iter_mut().zip(area.index_of([band.x, y])..) {
            *pixel = estimates.mean(index).into();
        }
    }
    Ok(())
}

/// The pixels that take part in a round.
pub(super) fn jobs_of(round: &Round, schedule: &Schedule, estimates: &impl Estimates) -> Vec<Job> {
    let Some(threshold) = round.threshold else {
        return jobs_in(round.wanted, round.have, |_| true);
    };
    let doubtful = doubtful(estimates, schedule, round.have, threshold);
    jobs_in(round.wanted, round.have, |pixel| doubtful[schedule.area.index_of(pixel)])
}

/// For each pixel, whether it has `count` samples and an error that would show as more than
/// `threshold` levels. The error is a weighted mean over the pixel and its eight neighbours in
/// linear light, so that a pixel whose samples were all dark by chance is not left as a speck.
/// One sample tells no error, so half the range of those nine pixels stands for it.
fn doubtful(
    estimates: &impl Estimates,
    schedule: &Schedule,
    count: u32,
    threshold: f32,
) -> Vec<bool> {
    let (width, gain) = (schedule.area.width as usize, Vec4::splat(schedule.gain).with_w(1.0));
    let shown = |light: Vec4| {
        let level = (light * gain).clamp(Vec4::ZERO, Vec4::ONE);
        // The square root is near enough to sRGB, and the offset stands for its linear toe.
        let encoded = (level + 0.002).sqrt().with_w(level.w);
        if schedule.srgb { encoded } else { level }
    };
    let shows = |low, high| (shown(high) - shown(low)).max_element() * 127.5 > threshold;
    let last_row = schedule.area.height as usize - 1;
    let mut flags = vec![false; schedule.area.pixel_count()];
    flags.par_chunks_mut(width).enumerate().with_min_len(8).for_each(|(y, flags)| {
        let rows = [y.saturating_sub(1), y, (y + 1).min(last_row)].map(|row| row * width);
        if count == 1 {
            let range = |x: usize| {
                let [a, b, c] = rows.map(|row| estimates.mean(row + x.min(width - 1)));
                [a.min(b).min(c), a.max(b).max(c)]
            };
            let [mut left, mut middle] = [range(0); 2];
            for (x, flag) in flags.iter_mut().enumerate() {
                let right = range(x + 1);
                let low = left[0].min(middle[0]).min(right[0]);
                let high = left[1].max(middle[1]).max(right[1]);
                *flag = estimates.count(rows[1] + x) == 1 && low != high && shows(low, high);
                (left, middle) = (middle, right);
            }
            return;
        }
        let column = |x: usize| {
            let at = |row: usize| estimates.uncertainty(rows[row] + x);
            at(0) + 4.0 * at(1) + at(2)
        };
        // Of the pixel before, while the pixels that have this count follow each other.
        let mut known = None;
        for (x, flag) in flags.iter_mut().enumerate() {
            if estimates.count(rows[1] + x) != count {
                known = None;
                continue;
            }
            let [left, middle] = known.unwrap_or_else(|| [column(x.saturating_sub(1)), column(x)]);
            let right = column((x + 1).min(width - 1));
            known = Some([middle, right]);
            let error = (left + 4.0 * middle + right).sqrt() / 6.0;
            if error != Vec4::ZERO {
                let mean = estimates.mean(rows[1] + x);
                *flag = shows(mean - error, mean + error);
            }
        }
    });
    flags
}
