//! How many samples go into a dispatch.

/// Windows and amdgpu reset a GPU that spends about 2 s on one submission, and a desktop stutters
/// long before that.
const TARGET_SECONDS: f64 = 0.05;
const FIRST_SAMPLES: usize = 1 << 13;
/// Enough to fill the largest GPUs ten times over; 80 MB of buffers.
const MOST_SAMPLES: usize = 1 << 21;
const FEWEST_SAMPLES: usize = 1 << 10;

/// Sizes each dispatch from the time that the ones before it took.
pub(super) struct Pace {
    samples: usize,
    most: usize,
}

impl Pace {
    /// Each earlier fault of the device makes the largest dispatch an eighth as large.
    pub fn new(faults: u32) -> Self {
        let most = (MOST_SAMPLES >> (3 * faults.min(4))).max(FEWEST_SAMPLES);
        Self { samples: FIRST_SAMPLES.min(most), most }
    }

    pub fn samples(&self) -> usize {
        self.samples
    }

    pub fn record(&mut self, samples: usize, seconds: f64) {
        let fitting = (samples as f64 * TARGET_SECONDS / seconds.max(1e-5)) as usize;
        // A short dispatch that was quick says little, since part of its time is overhead.
        if seconds > TARGET_SECONDS || fitting > self.samples {
            self.samples =
                fitting.min(self.samples.max(4 * samples)).clamp(FEWEST_SAMPLES, self.most);
        }
    }

    /// Before other jobs, which may cost far more than the last.
    pub fn restart(&mut self) {
        self.samples = (self.samples / 16).max(FIRST_SAMPLES).min(self.samples);
    }

    /// After a dispatch that the driver may have killed for taking too long.
    pub fn back_off(&mut self) {
        self.most = (self.samples / 4).max(FEWEST_SAMPLES);
        self.samples = self.most;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dispatches_settle_at_the_target_time_on_slow_and_fast_devices() {
        for rate in [1e5, 3e6, 3e7] {
            let mut pace = Pace::new(0);
            for _ in 0..12 {
                let seconds = 0.001 + pace.samples() as f64 / rate;
                assert!(seconds < 0.1);
                pace.record(pace.samples(), seconds);
            }
            assert!((pace.samples() as f64 / rate - 0.049).abs() < 0.001);
        }
    }
}
