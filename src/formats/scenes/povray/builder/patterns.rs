//! Pigments as the colours and patterns that the tracers have.

use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3};
use rustc_hash::FxHashMap;

use super::super::description::{Color, Map, Pattern, Pigment, Rule, Wave};
use super::super::sources::Spot;
use super::Builder;
use crate::scene::{self, ColorStop, PatternKind, Transform};
use crate::{Result, limits};

/// A map that is repeated or reshaped is sampled at this many places.
const SAMPLED_STOPS: u32 = 1000;

/// What other layers make of a colour.
pub(super) type Shade<'a> = &'a dyn Fn(Color) -> Color;

/// A pattern, or else a colour. Under a pattern the colour is white, with any filter of an image.
pub(super) struct Paint {
    pub color: Color,
    pub pattern: Option<scene::Pattern>,
    pub has_alpha: bool,
}

/// The last ramp made of each map, which the next use most often shares.
#[derive(Default)]
pub(super) struct Ramps(FxHashMap<*const Map, Arc<[ColorStop]>>);

impl Builder<'_> {
    pub(super) fn paint(&mut self, pigment: &Pigment, shade: Shade, at: Spot) -> Result<Paint> {
        let plain = Paint { color: shade(pigment.mean()), pattern: None, has_alpha: false };
        let Some(pattern) = pigment.pattern() else { return Ok(plain) };
        if pattern.is_uv {
            self.lack("uv_mapping of what is not a mesh", pattern.at);
        }
        if let Rule::Image(image) = &pattern.rule {
            return self.projected_image(image, pattern);
        }
        self.warn_of(pattern.first_lack().into_iter().chain(pattern.lack));
        if pattern.map.levels > 1 {
            self.lack("a pattern within a pattern", pattern.at);
        }
        let (kind, turn) = match pattern.rule {
            Rule::Gradient(DVec3::ZERO) => return Ok(plain),
            Rule::Gradient(axis) => {
                (PatternKind::Sawtooth, DQuat::from_rotation_arc(DVec3::Y, axis))
            }
            Rule::Checker => (PatternKind::Checker, DQuat::IDENTITY),
            Rule::Other("marble" | "agate") => (PatternKind::Marble, DQuat::IDENTITY),
            Rule::Other("wood") => {
                (PatternKind::Wood, DQuat::from_rotation_arc(DVec3::Y, DVec3::Z))
            }
            Rule::Other(
                "bozo" | "bumps" | "cells" | "crackle" | "dents" | "granite" | "leopard"
                | "spotted" | "wrinkles",
            ) => (PatternKind::Noise, DQuat::IDENTITY),
            Rule::Average => {
                let entries =
                    pattern.map.entries.iter().map(|(weight, each)| (*weight, each.mean()));
                return Ok(Paint { color: shade(Color::mean(entries)), ..plain });
            }
            _ => return Ok(plain),
        };
        let pattern = scene::Pattern {
            ramp: Some(self.ramp(pattern, shade, at)?),
            transform: Transform(pattern.transform * DAffine3::from_quat(turn)),
            ..scene::Pattern::new(kind, [[0.0; 3]; 2], 1.0)
        };
        Ok(Paint { color: Color::opaque(DVec3::ONE), pattern: Some(pattern), has_alpha: false })
    }

    fn ramp(&mut self, pattern: &Pattern, shade: Shade, at: Spot) -> Result<Arc<[ColorStop]>> {
        let entries = &pattern.map.entries;
        let is_as_written = matches!(pattern.rule, Rule::Checker)
            || (pattern.frequency, pattern.phase, pattern.wave) == (1.0, 0.0, Wave::Ramp)
                && entries.len() <= limits::RAMP_STOPS
                && entries.is_sorted_by_key(|entry| entry.0);
        let colors: Vec<(f64, Color)> = if is_as_written {
            entries.iter().map(|(position, pigment)| (*position, pigment.mean())).collect()
        } else {
            let positions =
                (0..SAMPLED_STOPS).map(|i| (f64::from(i) + 0.5) / f64::from(SAMPLED_STOPS));
            positions.map(|at| (at, pattern.map.blend(pattern.shaped(at), Pigment::mean))).collect()
        };
        self.allowance.work(colors.len() / 4)?;
        let stop = |(position, color)| {
            let Color { rgb, filter, transmit } = shade(color);
            ColorStop { filter, transmit, ..ColorStop::new(position, self.not_negative(rgb, at)) }
        };
        let stops: Vec<ColorStop> = colors.into_iter().map(stop).collect();
        let last = self.ramps.0.entry(Rc::as_ptr(&pattern.map)).or_default();
        if **last != *stops {
            self.allowance.store::<ColorStop>(stops.len())?;
            *last = stops.into();
        }
        Ok(last.clone())
    }
}

/// A floor at y = 0 lies between two layers of a checker. POV-Ray shows the upper one, and the
/// tracers look just beneath a surface, so the checker is lowered by a little more than that.
/// `plane` is the normal of the surface, if that is a plane.
pub(super) fn settle_checker(checker: &mut scene::Pattern, plane: Option<DVec3>) {
    const LOWERED: f64 = 2e-4;
    let axes = checker.transform.0.matrix3;
    let is_across = match plane {
        Some(normal) => (axes.transpose() * normal).normalize().abs().cmpgt(DVec3::splat(0.999)),
        None => {
            // Along a cell that is stretched into a stripe, the shift would show.
            let lengths = DVec3::from([0, 1, 2].map(|axis| axes.col(axis).length()));
            lengths.cmplt(DVec3::splat(lengths.min_element() * 50.0))
        }
    };
    let shift = DVec3::select(is_across, DVec3::splat(-LOWERED), DVec3::ZERO);
    checker.transform = Transform::translate(shift.into()).then(checker.transform);
}
