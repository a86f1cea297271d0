//! Finishes and interiors.

use std::rc::Rc;

use glam::DVec3;

use super::super::super::description::{Finish, Interior};
use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::Value;
use crate::Result;

/// The strengths that were given as the share of light that they reflect in all.
#[derive(Default)]
struct Albedos {
    diffuse: bool,
    phong: bool,
    specular: bool,
}

impl Evaluator<'_> {
    /// After `finish`, which changes `base` unless it names another.
    pub(super) fn finish(&mut self, base: Rc<Finish>) -> Result<Rc<Finish>> {
        self.block(|e| {
            let base = take_declared!(e, Finish)?.unwrap_or(base);
            if e.is_at_end_of_block()? {
                return Ok(base);
            }
            let (mut finish, mut albedos) = (Finish::clone(&base), Albedos::default());
            e.remaining_items(|e, word| e.finish_item(word, &mut finish, &mut albedos))?;
            albedos.apply(&mut finish);
            // Programs write the same one for object after object.
            if finish != *e.last_finish {
                e.allowance.store::<Finish>(1)?;
                e.last_finish = Rc::new(finish);
            }
            Ok(e.last_finish.clone())
        })
    }

    fn finish_item(
        &mut self,
        word: &'static str,
        finish: &mut Finish,
        albedos: &mut Albedos,
    ) -> Result<()> {
        let lack = self.lack(word);
        let mut lacks_unless =
            |is_off: bool| finish.lack = finish.lack.or(lack.filter(|_| !is_off));
        match word {
            "ambient" => finish.ambient = self.rgb()?,
            "emission" => finish.emission = self.rgb()?,
            "diffuse" => {
                (albedos.diffuse, finish.diffuse) =
                    (self.eat_word("albedo")?, self.number_and_comma()?);
                if self.optional_number()?.is_some_and(|backside| backside != 0.0) {
                    finish.lack = self.lack("diffuse on the back side");
                }
            }
            "phong" => (albedos.phong, finish.phong) = (self.eat_word("albedo")?, self.number()?),
            "specular" => {
                (albedos.specular, finish.specular) = (self.eat_word("albedo")?, self.number()?);
            }
            "brilliance" => finish.brilliance = self.number()?,
            "phong_size" => finish.phong_size = self.number()?,
            "roughness" => finish.roughness = self.number()?,
            "metallic" => finish.metallic = self.optional_number()?.unwrap_or(1.0),
            "conserve_energy" => finish.conserve_energy = self.flag()?,
            "reflection" if self.starts_numbers()? => {
                finish.reflection = [self.rgb()?; 2];
                (finish.reflection_falloff, finish.fresnel) = (1.0, false);
            }
            "reflection" => self.block(|e| e.reflection(finish))?,
            "ior" => finish.ior = Some(self.number()?),
            "refraction" => _ = self.number()?,
            "crand" | "caustics" | "fade_distance" | "fade_power" => {
                lacks_unless(self.number()? == 0.0)
            }
            "reflection_exponent" => lacks_unless(self.number()? == 1.0),
            "irid" | "subsurface" => self.skip_block().map(|()| lacks_unless(false))?,
            _ => return Err(self.stray(word, "finish")),
        }
        Ok(())
    }

    fn reflection(&mut self, finish: &mut Finish) -> Result<()> {
        let first = self.rgb()?;
        self.comma()?;
        let second = if self.starts_numbers()? { Some(self.rgb()?) } else { None };
        self.remaining_items(|e, word| {
            match word {
                "fresnel" => finish.fresnel = e.flag()?,
                "falloff" => finish.reflection_falloff = e.number()?,
                "metallic" => finish.reflection_metallic = e.optional_number()?.unwrap_or(1.0),
                "exponent" => {
                    let lack = e.lack("reflection exponent");
                    finish.lack = if e.number()? == 1.0 { finish.lack } else { lack };
                }
                _ => return Err(e.stray(word, "reflection")),
            }
            Ok(())
        })?;
        finish.reflection = match second {
            Some(second) => [first, second],
            None if finish.fresnel => [DVec3::ZERO, first],
            None => [first; 2],
        };
        Ok(())
    }

    /// After `interior`, which changes `base` unless it names another.
    pub(super) fn interior(&mut self, base: Option<Rc<Interior>>) -> Result<Rc<Interior>> {
        self.allowance.store::<Interior>(1)?;
        self.block(|e| {
            let base = take_declared!(e, Interior)?.or(base);
            let mut interior = base.map(Rc::unwrap_or_clone).unwrap_or_default();
            e.remaining_items(|e, word| {
                let lack = e.lack(word);
                match word {
                    "ior" => interior.ior = Some(e.number()?),
                    "fade_distance" => interior.fade_distance = e.number()?,
                    "fade_power" => interior.fade_power = e.number()?,
                    "fade_color" | "fade_colour" => interior.fade_color = e.rgb()?,
                    "dispersion_samples" | "refraction" => _ = e.number()?,
                    "caustics" | "dispersion" => {
                        let is_off = e.number()? == f64::from(word == "dispersion");
                        interior.lack = if is_off { interior.lack } else { lack };
                    }
                    "media" => e.skip_block().map(|()| interior.lack = lack)?,
                    _ => return Err(e.stray(word, "interior")),
                }
                Ok(())
            })?;
            Ok(Rc::new(interior))
        })
    }
}

impl Albedos {
    fn apply(&self, finish: &mut Finish) {
        if self.diffuse {
            finish.diffuse *= (finish.brilliance + 1.0) / 2.0;
        }
        if self.phong {
            finish.phong *= (finish.phong_size + 1.0) / 2.0;
        }
        if self.specular && finish.roughness > 0.0 {
            let exponent = 1.0 / finish.roughness;
            finish.specular *= (exponent + 2.0) / (4.0 * (2.0 - (-exponent / 2.0).exp2()));
        }
    }
}
