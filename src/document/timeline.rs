//! The frames of an input: how many, how fast, and how far a turntable has turned.

use glam::{DAffine3, DVec3};

use super::LoadOptions;
use crate::formats::common::exposure::Exposure;
use crate::formats::scenes::toml::Timing;
use crate::scene::{Camera, CameraPose, Transform};
use crate::{Error, Result, limits};

#[derive(Clone, Copy, Debug)]
pub(super) struct Timeline {
    /// `None` for a still.
    pub frames: Option<u32>,
    pub frames_per_second: f64,
    shutter: f64,
    pub turntable: bool,
    /// A model's animation goes on past the limit on frames.
    pub is_cut: bool,
}

impl Timeline {
    /// Options outrank the file. `seconds` is the length of a model's own animation.
    pub fn new(options: &LoadOptions, timing: Timing, seconds: Option<f64>) -> Result<Self> {
        let frames_per_second =
            options.frames_per_second.or(timing.frames_per_second).unwrap_or(24.0);
        let shutter = options.shutter.or(timing.shutter).unwrap_or(0.0);
        if !(frames_per_second > 0.0 && frames_per_second.is_finite()) {
            let cause = format!("frames a second must be above 0, not {frames_per_second}");
            return Err(Error::input(cause));
        }
        if !(0.0..=1.0).contains(&shutter) {
            let cause = format!("the shutter is a share of a frame, from 0 to 1, not {shutter}");
            return Err(Error::input(cause));
        }
        if options.turntable.is_some_and(|frames| !(1..=limits::FRAMES).contains(&frames)) {
            let cause = format!("a turntable must have from 1 to {} frames", limits::FRAMES);
            return Err(Error::input(cause));
        }
        // The slack keeps an `f32` duration that is a hair too long from adding a frame.
        let played = (seconds.or(timing.seconds_played))
            .map(|seconds| (seconds * frames_per_second - 1e-3).ceil() as u32);
        let wanted = options.turntable.or(timing.frames).or(timing.last_keyframe.max(played));
        Ok(Self {
            frames: wanted.map(|frames| frames.clamp(1, limits::FRAMES)),
            frames_per_second,
            shutter,
            turntable: options.turntable.is_some(),
            is_cut: wanted > Some(limits::FRAMES),
        })
    }

    pub fn exposure(&self, frame: u32) -> Exposure {
        Exposure { frame, shutter: self.shutter }
    }

    /// Frames from the first to the last, few enough to build them all for framing.
    pub fn samples(&self) -> impl Iterator<Item = Exposure> {
        const MOST: u32 = 25;
        let frames = self.frames.unwrap_or(1);
        let intervals = frames.min(MOST) - 1;
        (0..=intervals)
            .map(move |i| Exposure { frame: 1 + i * (frames - 1) / intervals.max(1), shutter: 0.0 })
    }

    /// Degrees of the turntable as the shutter opens and closes. The frame after the last would
    /// be the first again.
    pub fn turn(&self, exposure: Exposure) -> Option<[f64; 2]> {
        let step = 360.0 / f64::from(self.frames.filter(|_| self.turntable)?);
        Some([0.0, exposure.shutter].map(|later| (f64::from(exposure.frame - 1) + later) * step))
    }
}

/// A turn about a line, counter-clockwise when seen from the end that `axis` points to.
pub(super) fn turn_about(point: DVec3, axis: DVec3, degrees: f64) -> Transform {
    let turn = DAffine3::from_axis_angle(axis.normalize(), degrees.to_radians());
    Transform(DAffine3::from_translation(point) * turn * DAffine3::from_translation(-point))
}

/// Carries the camera around `look_at`, so that the scene seems to turn by these degrees.
pub(super) fn orbit(camera: &mut Camera, [open, close]: [f64; 2]) {
    let turned = |pose: CameraPose, degrees: f64| CameraPose {
        position: turn_about(pose.look_at.into(), pose.up.into(), -degrees).apply(pose.position),
        ..pose
    };
    let start = CameraPose::new(camera.position, camera.look_at, camera.up);
    if camera.motion.is_some() || open != close {
        camera.motion = Some(turned(camera.motion.unwrap_or(start), close));
    }
    camera.position = turned(start, open).position;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_animation_past_the_limit_is_known_to_be_cut() {
        let of = |seconds| {
            let line = Timeline::new(&LoadOptions::default(), Timing::default(), Some(seconds));
            line.map(|line| (line.frames, line.is_cut)).unwrap()
        };
        assert_eq!(of(1e-6), (Some(1), false));
        assert_eq!(of(2.0), (Some(48), false));
        assert_eq!(of(1e9), (Some(limits::FRAMES), true));
    }
}
