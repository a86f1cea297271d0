//! Keyframes of nodes and of morph weights.

use std::collections::BTreeMap;

use glam::DVec3;

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::hierarchy::{Local, unit_quaternion};
use super::schema::{self, item};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Interpolation {
    Step,
    Linear,
    Cubic,
}

struct Track {
    /// In seconds, never falling, and at least one.
    times: Vec<f64>,
    /// For each time a value, which under `Cubic` lies between its two tangents.
    values: Vec<f64>,
    /// Numbers in one value.
    width: usize,
    interpolation: Interpolation,
}

/// The tracks that play, by node and property.
#[derive(Default)]
pub(super) struct Animation(BTreeMap<(usize, Property), Track>);

impl Animation {
    /// The first animation plays, and with it each later one that moves only other nodes: some
    /// exporters write one animation for each object, and others one for each action of a figure.
    pub fn read(buffers: &Buffers, warn: &mut dyn FnMut(&str)) -> Self {
        let mut playing = Self::default();
        for (index, json) in buffers.root.animations.iter().enumerate() {
            let mut nodes = json.channels.iter().filter_map(|channel| channel.target.node);
            if nodes.any(|node| playing.moves(node)) {
                continue;
            }
            match read_tracks(buffers, json) {
                Ok(tracks) => playing.0.extend(tracks),
                Err(error) => warn(&format!("skipped animation {index}: {error}")),
            }
        }
        playing
    }

    fn moves(&self, node: usize) -> bool {
        self.0.range((node, Property::Translation)..=(node, Property::Weights)).next().is_some()
    }

    /// The time of the last keyframe, if that is after 0.
    pub fn duration(&self) -> Option<f64> {
        let ends = self.0.values().filter_map(|track| track.times.last().copied());
        ends.reduce(f64::max).filter(|&end| end > 0.0)
    }

    /// Puts nodes where they are at this time.
    pub fn pose(&self, locals: &mut [Local], seconds: f64) {
        for (&(node, property), track) in &self.0 {
            let local = &mut locals[node];
            let sample = || track.sample(seconds, property);
            match property {
                Property::Translation => local.translation = DVec3::from_slice(&sample()),
                Property::Rotation => local.rotation = quaternion(&sample()),
                Property::Scale => local.scale = DVec3::from_slice(&sample()),
                Property::Weights => continue,
            }
            local.matrix = None;
        }
    }

    pub fn weights(&self, node: usize, seconds: f64) -> Option<Vec<f64>> {
        Some(self.0.get(&(node, Property::Weights))?.sample(seconds, Property::Weights))
    }
}

fn quaternion(xyzw: &[f64]) -> glam::DQuat {
    unit_quaternion([xyzw[0], xyzw[1], xyzw[2], xyzw[3]])
}

fn read_tracks(
    buffers: &Buffers,
    json: &schema::Animation,
) -> Result<Vec<((usize, Property), Track)>> {
    let mut tracks = Vec::new();
    for channel in &json.channels {
        let (property, components) = match channel.target.path.as_str() {
            "translation" => (Property::Translation, 3),
            "rotation" => (Property::Rotation, 4),
            "scale" => (Property::Scale, 3),
            "weights" => (Property::Weights, 1),
            // Other targets belong to extensions, which have had their warning.
            _ => continue,
        };
        let Some(node) = channel.target.node else { continue };
        item(&buffers.root.nodes, node, "node")?;
        let sampler = item(&json.samplers, channel.sampler, "sampler")?;
        tracks.push(((node, property), Track::read(buffers, sampler, components)?));
    }
    Ok(tracks)
}

impl Track {
    /// `components` is 1 for weights, of which a keyframe holds any number.
    fn read(buffers: &Buffers, json: &schema::AnimationSampler, components: usize) -> Result<Self> {
        let (interpolation, values_per_key) = match json.interpolation.as_deref() {
            Some("STEP") => (Interpolation::Step, 1),
            Some("LINEAR") | None => (Interpolation::Linear, 1),
            Some("CUBICSPLINE") => (Interpolation::Cubic, 3),
            Some(other) => return Err(Error::input(format!("unknown interpolation {other:?}"))),
        };
        let read = |index, n| Accessor::open(buffers, index, n..=n)?.finite_values(buffers);
        let (times, values) = (read(json.input, 1)?, read(json.output, components)?);
        if !times.is_sorted() {
            return Err(Error::input("its times run backwards"));
        }
        let slots = times.len() * values_per_key;
        let width = if components == 1 { values.len() / slots.max(1) } else { components };
        if values.is_empty() || values.len() != slots * width {
            let (times, values) = (times.len(), values.len() / components);
            return Err(Error::input(format!("it has {values} values for {times} times")));
        }
        Ok(Self { times, values, width, interpolation })
    }

    fn slot(&self, index: usize) -> &[f64] {
        &self.values[index * self.width..][..self.width]
    }

    fn value(&self, key: usize) -> &[f64] {
        self.slot(if self.interpolation == Interpolation::Cubic { 3 * key + 1 } else { key })
    }

    fn sample(&self, seconds: f64, property: Property) -> Vec<f64> {
        // Times are stored as f32: a frame meant to fall on a keyframe must not land just before.
        let next = self.times.partition_point(|&time| time <= f64::from(seconds as f32));
        let key = next.saturating_sub(1);
        if next == 0 || next == self.times.len() || self.interpolation == Interpolation::Step {
            return self.value(key).to_vec();
        }
        let span = self.times[next] - self.times[key];
        let t = ((seconds - self.times[key]) / span).clamp(0.0, 1.0);
        let (from, to) = (self.value(key), self.value(next));
        let mix = |i: usize, t: f64| from[i] + (to[i] - from[i]) * t;
        if self.interpolation == Interpolation::Cubic {
            let (leaving, arriving) = (self.slot(3 * key + 2), self.slot(3 * next));
            let swing =
                |i: usize| span * t * (1.0 - t) * (leaving[i] * (1.0 - t) - arriving[i] * t);
            (0..self.width).map(|i| mix(i, t * t * (3.0 - 2.0 * t)) + swing(i)).collect()
        } else if property == Property::Rotation {
            quaternion(from).slerp(quaternion(to), t).to_array().to_vec()
        } else {
            (0..self.width).map(|i| mix(i, t)).collect()
        }
    }
}
