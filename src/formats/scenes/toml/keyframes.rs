//! Values that change from frame to frame.

use std::marker::PhantomData;

use glam::DVec3;
use schemars::JsonSchema;

use super::read::{Read, schema};
use super::source::{Checked, Node, Value};
use super::values::{
    Angle, Color, Direction, Factors, Fov, NotNegative, Point, Positive, Word, words,
};
use crate::formats::common::exposure::Exposure;
use crate::limits;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Interpolation {
    Linear,
    Ease,
    Spline,
    Step,
}

words!(Interpolation: "linear" Linear, "ease" Ease, "spline" Spline, "step" Step);

/// A value that can be mixed. A single number is held in all three parts.
pub(super) trait Mix: Read {
    /// A spline may swing beyond its keys, since no value is out of range.
    const UNBOUNDED: bool;

    fn parts(self) -> DVec3;
}

macro_rules! mix {
    ($($type:ty: $parts:path, $unbounded:literal;)+) => {$(
        impl Mix for $type {
            const UNBOUNDED: bool = $unbounded;

            fn parts(self) -> DVec3 {
                $parts(self.0)
            }
        }
    )+};
}

mix! {
    Point: DVec3::from, true;
    Direction: DVec3::from, true;
    Factors: DVec3::from, false;
    Color: DVec3::from, false;
    Positive: DVec3::splat, false;
    NotNegative: DVec3::splat, false;
    Angle: DVec3::splat, false;
    Fov: DVec3::splat, false;
}

/// A value, or a table from frame numbers to values.
#[derive(Clone)]
pub(super) struct Keyed<T> {
    /// Frames and values, in order; never empty.
    keys: Vec<(f64, DVec3)>,
    interpolation: Interpolation,
    kind: PhantomData<T>,
}

const INTERPOLATION: &str = "interpolation";

impl<T: Mix> Read for Keyed<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        let mut keys: Vec<(f64, DVec3)> = Vec::new();
        let mut interpolation = Interpolation::Linear;
        if !matches!(node.value, Value::Table(_)) {
            keys.push((1.0, T::read(node, name)?.parts()));
        }
        for entry in node.entries() {
            if entry.key == INTERPOLATION {
                interpolation = Word::read(&entry.node, INTERPOLATION)?.0;
            } else if let Some(frame) = frame_number(&entry.key) {
                keys.push((frame.into(), T::read(&entry.node, name)?.parts()));
            } else {
                let (key, last) = (&entry.key, limits::FRAMES);
                let cause = format!("`{key}` in `{name}` is not a frame number from 1 to {last}");
                return Err(entry.origin.mistake(cause).help(format!(
                    "a table here holds keyframes: {{ 1 = ..., 24 = ..., {INTERPOLATION} = ... }}"
                )));
            }
        }
        if keys.is_empty() {
            return Err(node.origin.mistake(format!("`{name}` has no keyframes")));
        }
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Self { keys, interpolation, kind: PhantomData })
    }
}

schema!([T: JsonSchema] Keyed<T>, |generator| { "anyOf": [
    generator.subschema_for::<T>(),
    {
        "type": "object",
        "description": "Keyframes: a value for each of some frame numbers.",
        "properties": { "interpolation": generator.subschema_for::<Word<Interpolation>>() },
        "patternProperties": { "^[1-9][0-9]*$": generator.subschema_for::<T>() },
        "additionalProperties": false,
        "minProperties": 1,
    },
] });

/// Only the plain spelling counts, so that no frame can be keyed twice.
fn frame_number(key: &str) -> Option<u32> {
    key.parse().ok().filter(|&frame| frame <= limits::FRAMES && !key.starts_with(['0', '+']))
}

/// The highest frame number among the keys of a file that was read without a mistake.
pub(super) fn last_keyframe(root: &Node) -> Option<u32> {
    fn within(node: &Node) -> Option<u32> {
        match &node.value {
            Value::List(_) => node.each_item().filter_map(|item| within(&item)).max(),
            _ => {
                let entries = node.entries().iter();
                entries.filter_map(|entry| frame_number(&entry.key).or(within(&entry.node))).max()
            }
        }
    }
    // The names of materials and groups may be numbers too.
    let frames = root.entries().iter().filter_map(|entry| match entry.key.as_str() {
        "material" => None,
        "group" => entry.node.entries().iter().filter_map(|group| within(&group.node)).max(),
        _ => within(&entry.node),
    });
    frames.max()
}

impl<T: Mix> Keyed<T> {
    pub fn changes(&self) -> bool {
        self.keys.len() > 1
    }

    /// The value as the shutter opens.
    pub fn at(&self, exposure: Exposure) -> DVec3 {
        self.during(exposure, 0.0)
    }

    /// The value once `progress`, from 0 to 1, of the exposure has passed.
    pub fn during(&self, exposure: Exposure, progress: f64) -> DVec3 {
        // A step is a cut, which must not smear into the frame before it.
        let blurs = self.interpolation != Interpolation::Step;
        let time =
            f64::from(exposure.frame) + if blurs { exposure.shutter * progress } else { 0.0 };
        let next = self.keys.partition_point(|&(frame, _)| frame <= time);
        if next == 0 || next == self.keys.len() {
            return self.keys[next.saturating_sub(1)].1;
        }
        let ((start, from), (end, to)) = (self.keys[next - 1], self.keys[next]);
        let t = (time - start) / (end - start);
        let eased = from + (to - from) * (t * t * (3.0 - 2.0 * t));
        match self.interpolation {
            Interpolation::Step => from,
            Interpolation::Linear => from + (to - from) * t,
            Interpolation::Ease => eased,
            Interpolation::Spline => {
                let bend = self.slope(next - 1) * (1.0 - t) - self.slope(next) * t;
                let value = eased + bend * (t * (1.0 - t) * (end - start));
                if T::UNBOUNDED { value } else { value.clamp(from.min(to), from.max(to)) }
            }
        }
    }

    /// Change a frame at a key, from its neighbours, as in a Catmull-Rom spline.
    fn slope(&self, key: usize) -> DVec3 {
        let before = self.keys[key.saturating_sub(1)];
        let after = self.keys[(key + 1).min(self.keys.len() - 1)];
        (after.1 - before.1) / (after.0 - before.0)
    }
}
