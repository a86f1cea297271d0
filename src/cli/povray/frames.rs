//! The frames of an animation, and the clock in each.

use super::super::input_error;
use crate::{Result, limits};

#[derive(Debug)]
pub(super) struct Animation {
    /// That of a still.
    pub clock: Option<f64>,
    pub first: i64,
    /// `None` is a still.
    pub last: Option<i64>,
    /// In the first frame and in the last.
    pub clocks: [f64; 2],
    /// The first and the last frame to render; below 1, as shares of all.
    pub subset: [Option<f64>; 2],
    pub step: usize,
    /// The last clock is that of the frame after the last.
    pub is_cyclic: bool,
}

impl Default for Animation {
    fn default() -> Self {
        Self {
            clock: None,
            first: 1,
            last: None,
            clocks: [0.0, 1.0],
            subset: [None; 2],
            step: 1,
            is_cyclic: false,
        }
    }
}

pub(super) struct Frame {
    /// What follows the stem of its file's name.
    pub suffix: String,
    /// What the scene may ask, by the scene's words for it.
    pub clock: Vec<(&'static str, f64)>,
}

impl Animation {
    pub fn frames(&self) -> Result<Box<dyn Iterator<Item = Frame> + '_>> {
        let Some(last) = self.last.filter(|&last| last >= self.first) else {
            let clock = self.clock.into_iter().flat_map(|at| [("clock", at), ("clock_on", 1.0)]);
            let still = Frame { suffix: String::new(), clock: clock.collect() };
            return Ok(Box::new([still].into_iter()));
        };
        let most = i64::from(limits::FRAMES);
        if self.first < 0 || last > most {
            return Err(input_error(format!("frames are numbered from 0 to at most {most}")));
        }
        let frame_at = |given: f64| match given {
            0.0..1.0 => self.first + ((last - self.first) as f64 * given) as i64,
            _ => (given as i64).clamp(self.first, last),
        };
        let (start, end) =
            (self.subset[0].map_or(self.first, frame_at), self.subset[1].map_or(last, frame_at));
        Ok(Box::new(
            (start..=end).step_by(self.step.max(1)).map(move |number| self.frame(number, last)),
        ))
    }

    fn frame(&self, number: i64, last: i64) -> Frame {
        let final_frame = last + i64::from(self.is_cyclic);
        let [initial_clock, final_clock] = self.clocks;
        let delta = (final_clock - initial_clock) / (final_frame - self.first).max(1) as f64;
        Frame {
            suffix: format!("{number:0digits$}", digits = last.to_string().len()),
            clock: vec![
                ("clock", initial_clock + delta * (number - self.first) as f64),
                ("clock_delta", delta),
                ("clock_on", 1.0),
                ("initial_clock", initial_clock),
                ("final_clock", final_clock),
                ("frame_number", number as f64),
                ("initial_frame", self.first as f64),
                ("final_frame", final_frame as f64),
            ],
        }
    }
}
