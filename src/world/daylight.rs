//! A sky that casts shadows, as it stands in one scene.

use glam::{DMat3, DVec3};

use super::peaks::{Peaks, SkySample};

/// The sky's [`Peaks`], turned and scaled.
pub(crate) struct Daylight {
    pub level: f64,
    pub headroom: f64,
    pub samples: Vec<SkySample>,
}

impl Daylight {
    /// Of a sky with no peaks.
    pub(super) const EVEN: Self = Self { level: 1e30, headroom: 0.0, samples: Vec::new() };

    /// `strength` scales the light that the sky sheds, and `intensity` its look as well.
    pub(super) fn new(peaks: &Peaks, intensity: f64, degrees: f64, strength: f64) -> Self {
        let turn = DMat3::from_rotation_y(degrees.to_radians());
        let placed = |sample: &SkySample| SkySample {
            toward: turn * sample.toward,
            color: sample.color * (intensity * strength),
            ..*sample
        };
        Self {
            level: peaks.level * intensity,
            headroom: peaks.headroom * intensity,
            samples: peaks.samples.iter().map(placed).collect(),
        }
    }

    /// The mean of the samples' directions, which is shorter the more they differ, and of their light.
    pub fn mean_sample(&self) -> Option<(DVec3, DVec3)> {
        let samples = self.samples.iter().map(|sample| (sample.toward, sample.color));
        let (toward, color) = samples.reduce(|sum, sample| (sum.0 + sample.0, sum.1 + sample.1))?;
        Some((toward / self.samples.len() as f64, color / self.samples.len() as f64))
    }
}
