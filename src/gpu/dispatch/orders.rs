//! A round of a schedule, as the kernels read it.

use crate::Region;
use crate::film::{Round, Schedule};
use crate::gpu::codes::*;
use crate::gpu::layout::Orders;

impl Orders {
    /// For no jobs yet.
    pub(super) fn of(schedule: &Schedule, round: &Round) -> Self {
        let rectangle = |Region { x, y, width, height }| [x, y, width, height];
        Self {
            wanted: rectangle(round.wanted),
            area: rectangle(schedule.area),
            band: rectangle(schedule.band),
            samples: round.samples(),
            first_sample: round.have,
            flags: flags([
                (BATCH_LISTED, round.threshold.is_some()),
                (BATCH_KEEPS_SUMS, schedule.most_samples() > 1),
                (BATCH_ADAPTIVE, schedule.is_adaptive()),
                (BATCH_SRGB, schedule.srgb),
            ]),
            scatter: scatter(round.wanted.pixel_count() as u32 / SCATTERED_RUN),
            summed: round.have,
            total: round.total,
            share: (round.total as f32).recip(),
            threshold: round.threshold.unwrap_or(0.0),
            gain: schedule.gain,
            texels: if schedule.denoises { DENOISED_TEXELS } else { 1 },
            ..Self::default()
        }
    }

    pub(super) fn jobs(&self) -> usize {
        (self.end_job - self.first_job) as usize
    }

    pub(super) fn sample_count(&self) -> usize {
        self.jobs() * self.samples as usize
    }
}

/// A step that reaches each of `runs` once. Multiples of the golden ratio fall evenly, however few
/// are taken.
fn scatter(runs: u32) -> u32 {
    let shares_a_factor =
        |step: &u32| (2..=*step).any(|n| step.is_multiple_of(n) && runs.is_multiple_of(n));
    let golden = (f64::from(runs) * 0.618) as u32;
    (1..=golden).rev().find(|step| !shares_a_factor(step)).unwrap_or(1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn scattering_reaches_every_run() {
        for runs in (1..200).chain([900, 2048, 2310, 5184]) {
            let step = super::scatter(runs);
            let mut reached: Vec<u32> = (0..runs).map(|run| run * step % runs).collect();
            reached.sort_unstable();
            assert!(reached.into_iter().eq(0..runs), "{runs}");
        }
    }
}
