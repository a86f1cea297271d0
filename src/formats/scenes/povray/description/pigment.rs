//! Colours, and the patterns that vary them through space.

use std::f64::consts::{PI, TAU};
use std::path::PathBuf;
use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::super::sources::{Lack, Spot};
use super::gamma::Gamma;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Color {
    pub rgb: DVec3,
    pub filter: f64,
    pub transmit: f64,
}

impl Color {
    pub fn opaque(rgb: DVec3) -> Self {
        Self { rgb, ..Self::default() }
    }

    pub fn is_opaque(self) -> bool {
        self.filter == 0.0 && self.transmit == 0.0
    }

    /// As one layer of a texture shows over another.
    pub fn over(self, below: Self) -> Self {
        let (own, passed) = (1.0 - self.filter - self.transmit, self.filter + self.transmit);
        let rgb = self.rgb * own + (self.rgb * self.filter + self.transmit) * below.rgb;
        Self { rgb, filter: below.filter * passed, transmit: below.transmit * passed }
    }

    /// The mean of colours, each with its weight.
    pub fn mean(colors: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let (mut sum, mut total) = (Self::default(), 0.0);
        for (weight, color) in colors {
            sum.rgb += color.rgb * weight;
            sum.filter += color.filter * weight;
            sum.transmit += color.transmit * weight;
            total += weight;
        }
        let total = if total == 0.0 { 1.0 } else { total };
        Self { rgb: sum.rgb / total, filter: sum.filter / total, transmit: sum.transmit / total }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Pigment {
    Plain(Color),
    Patterned(Rc<Pattern>),
}

impl Default for Pigment {
    fn default() -> Self {
        Self::Plain(Color::default())
    }
}

/// Pigments by the value of a pattern, or for `average` by weight.
#[derive(Debug)]
pub(crate) struct Map {
    pub entries: Vec<(f64, Pigment)>,
    pub mean: Color,
    pub is_opaque: bool,
    /// Levels of maps within this one, itself included.
    pub levels: usize,
    /// The most pigments that one look-up can visit.
    pub cost: usize,
    /// The first of any entry.
    pub lack: Option<Lack>,
}

/// What gives a pattern its value at a point.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Checker,
    Gradient(DVec3),
    Average,
    Image(Rc<ImageMap>),
    /// One that is not supported, by its keyword.
    Other(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wave {
    Ramp,
    Triangle,
    Sine,
    Scallop,
    Cubic,
    Power(f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub rule: Rule,
    pub map: Rc<Map>,
    /// From the pattern's space to that in which its object stands, or with `is_uv` to (u, v, 0).
    pub transform: DAffine3,
    pub frequency: f64,
    pub phase: f64,
    pub wave: Wave,
    pub is_uv: bool,
    /// Of the modifiers, such as turbulence.
    pub lack: Option<Lack>,
    pub at: Spot,
}

#[derive(Debug, Default)]
pub(crate) struct ImageMap {
    pub file: PathBuf,
    pub map_type: u8,
    pub once: bool,
    pub is_smooth: bool,
    pub gamma: Option<Gamma>,
    pub filter: f64,
    pub transmit: f64,
    pub lack: Option<Lack>,
}

impl Map {
    pub fn new(entries: Vec<(f64, Pigment)>) -> Self {
        let pigments = || entries.iter().map(|(_, pigment)| pigment);
        let inner = || pigments().filter_map(Pigment::pattern);
        Self {
            mean: Color::mean(pigments().map(|pigment| (1.0, pigment.mean()))),
            is_opaque: pigments().all(Pigment::is_opaque),
            levels: inner().map(|pattern| pattern.map.levels).max().unwrap_or(0) + 1,
            cost: inner()
                .map(|pattern| pattern.map.cost)
                .fold(entries.len(), usize::saturating_add),
            lack: inner().find_map(|pattern| pattern.first_lack()),
            entries,
        }
    }

    /// Colours spread evenly from 0 to 1.
    pub fn even(pigments: Vec<Pigment>) -> Self {
        let last = (pigments.len().max(2) - 1) as f64;
        Self::new((0..).map(|index| f64::from(index) / last).zip(pigments).collect())
    }

    /// The blend at a value of the pattern, of what `color` makes of the entries.
    pub fn blend(&self, value: f64, color: impl Fn(&Pigment) -> Color) -> Color {
        let next = self.entries.partition_point(|entry| entry.0 < value);
        let before = next.checked_sub(1).map(|index| &self.entries[index]);
        match (before, self.entries.get(next)) {
            (Some((low, a)), Some((high, b))) => {
                Color::mean([(high - value, color(a)), (value - low, color(b))])
            }
            (a, b) => a.or(b).map_or_else(Color::default, |(_, only)| color(only)),
        }
    }
}

impl Pattern {
    /// Why [`Pigment::color_at`] is not what POV-Ray would give.
    pub fn first_lack(&self) -> Option<Lack> {
        match self.rule {
            Rule::Other(feature) => Some(Lack { feature, at: self.at }),
            Rule::Image(_) => Some(Lack { feature: "image_map within a pattern", at: self.at }),
            _ => self.lack.or(self.map.lack),
        }
    }

    /// Whether both are copies of one, and lie alike.
    pub fn is_same(&self, other: &Self) -> bool {
        let settings =
            |each: &Self| (each.at, each.transform, each.frequency, each.phase, each.wave);
        let is_rule_same = match (&self.rule, &other.rule) {
            (Rule::Gradient(one), Rule::Gradient(another)) => one == another,
            _ => true,
        };
        is_rule_same && Rc::ptr_eq(&self.map, &other.map) && settings(self) == settings(other)
    }

    /// Where in the map a value from 0 to 1 leads.
    pub fn shaped(&self, value: f64) -> f64 {
        let value = match self.frequency {
            0.0 => value,
            frequency => (value * frequency + self.phase).rem_euclid(1.0),
        };
        match self.wave {
            Wave::Ramp => value,
            Wave::Triangle => 1.0 - (2.0 * value - 1.0).abs(),
            Wave::Sine => (1.0 + (value * TAU).sin()) / 2.0,
            Wave::Scallop => (value * PI).sin().abs(),
            Wave::Cubic => value * value * (3.0 - 2.0 * value),
            Wave::Power(exponent) => value.powf(exponent),
        }
    }

    pub fn color_at(&self, point: DVec3) -> Color {
        let point = self.transform.inverse().transform_point3(point);
        let inner = |pigment: &Pigment| pigment.color_at(point);
        match self.rule {
            Rule::Checker => {
                self.map.blend((point + 1e-9).floor().element_sum().rem_euclid(2.0), inner)
            }
            Rule::Gradient(axis) => {
                self.map.blend(self.shaped(point.dot(axis).rem_euclid(1.0)), inner)
            }
            Rule::Average => {
                Color::mean(self.map.entries.iter().map(|(w, each)| (*w, inner(each))))
            }
            Rule::Image(_) | Rule::Other(_) => self.map.mean,
        }
    }
}

impl Pigment {
    pub fn pattern(&self) -> Option<&Rc<Pattern>> {
        if let Self::Patterned(pattern) = self { Some(pattern) } else { None }
    }

    pub fn color_at(&self, point: DVec3) -> Color {
        match self {
            Self::Plain(color) => *color,
            Self::Patterned(pattern) => pattern.color_at(point),
        }
    }

    /// One colour that stands for all of it.
    pub fn mean(&self) -> Color {
        match self {
            Self::Plain(color) => *color,
            Self::Patterned(pattern) => pattern.map.mean,
        }
    }

    /// An image may have alpha.
    pub fn is_opaque(&self) -> bool {
        match self {
            Self::Plain(color) => color.is_opaque(),
            Self::Patterned(each) => each.map.is_opaque && !matches!(each.rule, Rule::Image(_)),
        }
    }

    pub fn transform(&mut self, by: &DAffine3) {
        if let Self::Patterned(pattern) = self {
            let pattern = Rc::make_mut(pattern);
            pattern.transform = *by * pattern.transform;
        }
    }
}
