//! The built-in functions that ask about an object.

use std::rc::Rc;

use glam::DVec3;

use super::super::description::{Object, Pigment, Ray, Rule};
use super::super::sources::Lack;
use super::Evaluator;
use super::stream::take_declared;
use super::value::{Numbers, Value};
use crate::Result;
use crate::formats::common::images::{Purpose, TextureImage};

/// What the extents of an endless object are given as.
const ENDLESS: f64 = 1e10;
/// A ray does not meet the surface that it starts on.
const NEAREST: f64 = 1e-6;

impl Evaluator<'_> {
    /// With any comma after it.
    fn named_object(&mut self) -> Result<Rc<Object>> {
        let Some(object) = take_declared!(self, Object)? else { return self.expected("an object") };
        if let Some(lack) = object.facts().missing {
            return Err(self.sources.refusal(lack));
        }
        self.comma().map(|()| object)
    }

    /// The arguments of `min_extent` or `max_extent`, and both answers.
    pub(super) fn extents(&mut self) -> Result<[DVec3; 2]> {
        if let Some(pigment) = take_declared!(self, Pigment)? {
            return self.image_size(&pigment).map(|size| [DVec3::ZERO, size]);
        }
        let (bounds, limit) = (self.named_object()?.bounds(), DVec3::splat(ENDLESS));
        Ok([bounds.min, bounds.max].map(|corner| corner.max(-limit).min(limit)))
    }

    fn image_size(&mut self, pigment: &Pigment) -> Result<DVec3> {
        let Some(Rule::Image(image)) = pigment.pattern().map(|pattern| &pattern.rule) else {
            return Err(self.error("of all pigments, only an image_map has an extent"));
        };
        self.allowance.work(500)?;
        let decoded = self.context.image::<TextureImage>(&image.file);
        let [width, height] =
            decoded.map_err(|error| self.error(error.on_one_line()))?.bitmap(Purpose::Data).size;
        Ok(DVec3::new(width.into(), height.into(), 0.0))
    }

    /// The arguments of `inside`, and its answer.
    pub(super) fn inside(&mut self) -> Result<Numbers> {
        let (object, point) = (self.named_object()?, self.vector()?);
        let facts = object.facts();
        if facts.has_mesh_inside {
            return Err(self.sources.refusal(Lack { feature: "inside_vector", at: self.spot }));
        }
        self.allowance.work((facts.shapes as usize).saturating_mul(4))?;
        Ok(object.contains(point).into())
    }

    /// The arguments of `trace`, and the point that is hit. The normal goes into the last, and both
    /// are zero after a miss.
    pub(super) fn trace(&mut self) -> Result<Numbers> {
        let (object, origin) = (self.named_object()?, self.vector_and_comma()?);
        let ray = Ray { origin, direction: self.vector()?.normalize_or_zero() };
        if object.facts().has_mesh_inside && object.facts().levels > 0 {
            return Err(self.sources.refusal(Lack { feature: "inside_vector", at: self.spot }));
        }
        let ahead = ray
            .crossings(&object, self.allowance)?
            .into_iter()
            .filter(|each| each.distance > NEAREST);
        let first = ahead.min_by(|a, b| a.distance.total_cmp(&b.distance));
        let [point, normal] = first
            .map_or([DVec3::ZERO; 2], |hit| [ray.at(hit.distance), hit.normal.normalize_or_zero()]);
        if self.eat(',')? {
            let (name, indices) = (self.written_name()?, self.indices()?);
            self.set_element(
                &self.variable(name)?.clone(),
                &indices,
                Value::Numbers(normal.into()),
            )?;
        }
        Ok(point.into())
    }
}
