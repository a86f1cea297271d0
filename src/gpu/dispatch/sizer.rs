//! How many samples go into a dispatch.

const FIRST_SAMPLES: usize = 1 << 13;
/// Enough to fill the largest GPUs ten times over.
const MOST_SAMPLES: usize = 1 << 21;
const FEWEST_SAMPLES: usize = 1 << 10;

/// Sizes each dispatch from the time that the ones before it took. Each stage has a size of its
/// own, since the pixels that `auto` comes back to cost far more than the rest.
pub(super) struct Sizer {
    target_seconds: f64,
    most: usize,
    stages: Vec<KnownSize>,
}

#[derive(Clone, Copy)]
struct KnownSize {
    samples: usize,
    /// It was measured on an earlier band or frame, and this one may cost more.
    is_stale: bool,
}

impl Sizer {
    /// The store has room for `capacity` samples. Each earlier fault of the device makes the largest
    /// dispatch an eighth as large.
    pub fn new(target_seconds: f64, capacity: usize, faults: u32) -> Self {
        let most = (MOST_SAMPLES.min(capacity) >> (3 * faults.min(4))).max(FEWEST_SAMPLES);
        Self { target_seconds, most, stages: Vec::new() }
    }

    pub fn samples(&self, stage: usize) -> usize {
        let wary = |samples: usize, share: usize| (samples / share).max(FIRST_SAMPLES).min(samples);
        let samples = match (self.stages.get(stage), self.stages.last()) {
            (Some(known), _) => wary(known.samples, if known.is_stale { 4 } else { 1 }),
            (None, Some(last)) => wary(last.samples, if self.stages.len() == 1 { 16 } else { 2 }),
            (None, None) => FIRST_SAMPLES,
        };
        samples.min(self.most)
    }

    pub fn record(&mut self, stage: usize, samples: usize, seconds: f64) {
        while self.stages.len() <= stage {
            self.stages
                .push(KnownSize { samples: self.samples(self.stages.len()), is_stale: false });
        }
        let known = &mut self.stages[stage];
        let fitting = (samples as f64 * self.target_seconds / seconds.max(1e-5)) as usize;
        // A short dispatch that was quick says little, since part of its time is overhead.
        let is_telling =
            seconds > self.target_seconds || known.is_stale && 8 * samples > known.samples;
        if is_telling || fitting > known.samples {
            let samples = fitting.min(known.samples.max(4 * samples));
            *known =
                KnownSize { samples: samples.clamp(FEWEST_SAMPLES, self.most), is_stale: false };
        }
    }

    pub fn begin_band(&mut self) {
        self.stages.iter_mut().for_each(|stage| stage.is_stale = true);
    }

    /// After a dispatch that the driver may have killed for taking too long.
    pub fn back_off(&mut self) {
        let largest = self.stages.iter().map(|stage| stage.samples).max().unwrap_or(FIRST_SAMPLES);
        self.most = (largest.min(self.most) / 4).max(FEWEST_SAMPLES);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds of each dispatch, on a device that traces `rate` samples a second.
    fn run(sizer: &mut Sizer, stage: usize, rate: f64, dispatches: usize) -> Vec<f64> {
        let mut dispatch = |_| {
            let samples = sizer.samples(stage);
            let seconds = 0.001 + samples as f64 / rate;
            sizer.record(stage, samples, seconds);
            seconds
        };
        (0..dispatches).map(&mut dispatch).collect()
    }

    #[test]
    fn dispatches_settle_at_the_target_time_on_slow_and_fast_devices() {
        for rate in [1e5, 3e6, 3e7] {
            let seconds = run(&mut Sizer::new(0.05, usize::MAX, 0), 0, rate, 13);
            assert!(seconds.iter().all(|&seconds| seconds < 0.1));
            assert!((seconds[12] - 0.05).abs() < 0.001);
        }
    }

    #[test]
    fn a_later_frame_is_at_full_size_by_its_second_dispatch_in_every_stage() {
        let (mut sizer, rates) = (Sizer::new(0.05, usize::MAX, 0), [3e7, 2e6, 1e6]);
        for frame in 0..5 {
            sizer.begin_band();
            for (stage, rate) in rates.into_iter().enumerate() {
                let seconds = run(&mut sizer, stage, rate, if frame == 0 { 12 } else { 2 });
                assert!(seconds.iter().all(|&seconds| seconds < 0.06), "{seconds:?}");
                assert!(frame == 0 || seconds[0] > 0.011 && seconds[1] > 0.045, "{seconds:?}");
            }
        }
    }

    #[test]
    fn a_band_after_one_of_empty_sky_starts_well_under_the_stores_capacity() {
        let mut sizer = Sizer::new(0.05, 400_000, 0);
        run(&mut sizer, 0, 1e9, 12);
        assert_eq!(sizer.samples(0), 400_000);
        sizer.begin_band();
        assert_eq!(sizer.samples(0), 100_000);
    }

    #[test]
    fn a_frame_that_costs_a_hundred_times_more_does_not_reset_the_gpu() {
        let mut sizer = Sizer::new(0.05, usize::MAX, 0);
        run(&mut sizer, 0, 3e7, 12);
        sizer.begin_band();
        let seconds = run(&mut sizer, 0, 3e5, 2);
        assert!(seconds[0] < 2.0 && seconds[1] < 0.06, "{seconds:?}");
    }
}
