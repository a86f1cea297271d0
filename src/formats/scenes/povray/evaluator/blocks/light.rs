//! Light sources.

use std::rc::Rc;

use glam::DAffine3;

use super::super::super::description::{Area, Beam, Light, Object, Shape};
use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::Value;
use crate::Result;

impl Evaluator<'_> {
    /// Within the braces of a `light_source`.
    pub(super) fn light(&mut self) -> Result<Shape> {
        self.allowance.store::<(Light, Object)>(1)?;
        let (mut light, mut look) = match take_declared!(self, Object)?.as_deref() {
            Some(Object { shape: Shape::Light(light, look), transform, .. }) => {
                let mut parts = (Light::clone(light), look.as_deref().cloned());
                carry(&mut parts.0, &mut parts.1, transform);
                parts
            }
            Some(_) => return Err(self.error("this object is not a light")),
            None => {
                let (position, color) = (self.vector_and_comma()?, self.rgb()?);
                (Light { position, color, point_at: glam::DVec3::Z, ..Light::default() }, None)
            }
        };
        self.remaining_items(|e, word| {
            if word == "looks_like" {
                let mut object = e.block(Self::inner_object)?;
                object.transform(&DAffine3::from_translation(light.position));
                object.visibility.shadows = false;
                look = Some(object);
            } else if let Some(by) = e.transform_item(word)? {
                carry(&mut light, &mut look, &by);
            } else {
                e.light_item(word, &mut light)?;
            }
            Ok(())
        })?;
        Ok(Shape::Light(Rc::new(light), look.map(Rc::new)))
    }

    fn light_item(&mut self, word: &'static str, light: &mut Light) -> Result<()> {
        match word {
            "spotlight" => {
                (light.beam, light.radius, light.falloff, light.tightness) =
                    (Beam::Spot, 30.0, 45.0, 0.0);
            }
            "cylinder" => {
                (light.beam, light.radius, light.falloff) = (Beam::Cylinder, 0.75, 1.0);
                light.lack = self.lack("cylinder light");
            }
            "parallel" => light.is_parallel = true,
            "shadowless" => light.is_shadowless = true,
            "point_at" => light.point_at = self.vector()?,
            "radius" => light.radius = self.number()?,
            "falloff" => light.falloff = self.number()?,
            "tightness" => light.tightness = self.number()?,
            "area_light" => {
                let axes = [self.vector_and_comma()?, self.vector_and_comma()?];
                let lamps = [self.number_and_comma()?, self.number()?];
                light.area = Some(Area { axes, lamps: lamps.map(|count| (count as u32).max(1)) });
            }
            "jitter" => light.jitter = self.flag()?,
            "circular" => light.is_circular = self.flag()?,
            "orient" => light.is_oriented = self.flag()?,
            "area_illumination" => light.area_illumination = self.flag()?,
            "fade_distance" => light.fade_distance = self.number()?,
            "fade_power" => light.fade_power = self.number()?,
            "projected_through" => {
                light.lack = self.lack(word);
                self.skip_block()?;
            }
            "media_attenuation" => {
                let lack = self.lack(word);
                light.dimmed_by_fog = if self.flag()? { lack } else { None };
            }
            "adaptive" | "media_interaction" | "photons" => {
                self.skip_arguments()?;
            }
            _ => return Err(self.stray(word, "light_source")),
        }
        Ok(())
    }
}

fn carry(light: &mut Light, look: &mut Option<Object>, by: &DAffine3) {
    light.transform(by);
    look.iter_mut().for_each(|object| object.transform(by));
}
