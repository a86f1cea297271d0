//! The blocks in braces that describe a scene, and the statements that they make.

mod atmosphere;
mod camera;
mod finish;
mod image_map;
mod light;
mod mesh;
mod object;
mod pigment;
mod shapes;
mod texture;
mod transform;

use std::rc::Rc;

use super::super::description::{Gamma, Object};
use super::super::sources::Lack;
use super::super::tokenizer::Token;
use super::Evaluator;
use super::value::Value;
use crate::limits::PLACED_OBJECTS;
use crate::{Error, Result};

impl Evaluator<'_> {
    /// The whole scene.
    pub(super) fn statements(&mut self) -> Result<()> {
        let mut shapes: u64 = 0;
        while self.peek()? != Token::End {
            if let Some(object) = self.object()? {
                shapes = shapes.saturating_add(object.facts().shapes);
                if shapes > PLACED_OBJECTS {
                    let cause =
                        format!("this passes the limit of {PLACED_OBJECTS} shapes in a scene");
                    return Err(self.sources.error(object.at, cause));
                }
                self.place(object)?;
            } else if !self.eat(';')? {
                self.statement()?;
            }
        }
        Ok(())
    }

    fn place(&mut self, mut object: Object) -> Result<()> {
        if let Some(lack) = object.facts().missing {
            let error = self.sources.refusal(lack);
            let help = format!("the scene places it at {}", self.sources.place(object.at));
            return Err(if lack.at == object.at { error } else { error.with_help(help) });
        }
        object.texture.get_or_insert_with(|| self.default_texture.clone());
        self.allowance.push(&mut self.description.objects, object)
    }

    fn statement(&mut self) -> Result<()> {
        let (word, at) = (self.word("an object or another statement")?, self.spot);
        match word {
            "camera" => self.description.camera = self.camera()?,
            "background" => self.description.background = Some((self.block(Self::color)?, at)),
            "sky_sphere" => self.description.sky = Some(self.sky()?),
            "fog" => {
                let fog = self.fog()?;
                self.allowance.push(&mut self.description.fogs, fog)?;
            }
            "global_settings" => self.items(Self::setting)?,
            "max_trace_level" | "max_intersections" => self.setting(word)?,
            "default" => self.defaults()?,
            "rainbow" | "media" => self.skip_lacking(word)?,
            _ => return Err(self.unexpected(Token::Word(word), "an object or another statement")),
        }
        Ok(())
    }

    fn setting(&mut self, word: &'static str) -> Result<()> {
        match word {
            "adc_bailout" => self.description.adc_bailout = self.number()?,
            "ambient_light" => self.description.ambient_light = self.rgb()?,
            "assumed_gamma" => self.description.gamma = Some(self.gamma()?),
            "max_trace_level" => self.description.max_trace_level = self.number()?,
            "radiosity" => self.radiosity()?,
            "photons" => self.skip_lacking(word)?,
            "subsurface" => self.skip_block()?,
            "hf_gray_16" => _ = self.flag()?,
            "charset" => self.peek().map(|_| self.advance())?,
            "irid_wavelength" | "max_intersections" | "mm_per_unit" | "noise_generator"
            | "number_of_waves" => _ = self.numbers()?,
            _ => return Err(self.stray(word, "global_settings")),
        }
        Ok(())
    }

    fn gamma(&mut self) -> Result<Gamma> {
        if self.eat_word("srgb")? {
            return Ok(Gamma::Srgb);
        }
        match self.number()? {
            power @ 0.01..=100.0 => Ok(Gamma::Power(power)),
            power => Err(self.error(format!("a gamma must be from 0.01 to 100, not {power}"))),
        }
    }

    fn radiosity(&mut self) -> Result<()> {
        self.note_lack("radiosity")?;
        let mut bounces = 2.0;
        self.items(|e, word| match word {
            "recursion_limit" => e.number().map(|limit| bounces = limit),
            _ => e.skip_arguments(),
        })?;
        self.description.bounces = Some(bounces);
        Ok(())
    }

    fn note_lack(&mut self, feature: &'static str) -> Result<()> {
        self.allowance.push(&mut self.description.lacks, Lack { feature, at: self.spot })
    }

    fn skip_lacking(&mut self, feature: &'static str) -> Result<()> {
        self.note_lack(feature).and_then(|()| self.skip_block())
    }

    /// What is declared as the block that `word` begins.
    pub(super) fn block_value(&mut self, word: &'static str) -> Result<Value> {
        self.allowance.store::<Object>(1)?;
        Ok(match word {
            "texture" => Value::Texture(self.texture_over(None)?),
            "pigment" => Value::Pigment(Rc::new(self.pigment(None)?)),
            "finish" => Value::Finish(self.finish(self.default_texture.top().finish.clone())?),
            "normal" => Value::Normal(self.normal(None)?),
            "interior" => Value::Interior(self.interior(None)?),
            "material" => Value::Material(Rc::new(self.material()?)),
            "color_map" | "colour_map" | "pigment_map" | "texture_map" => {
                let (map, texture) = self.map(word == "texture_map")?;
                Value::Map(map, texture)
            }
            "transform" => Value::Transform(Rc::new(self.transform()?)),
            "camera" => Value::Camera(Rc::new(self.camera()?)),
            "fog" => Value::Fog(Rc::new(self.fog()?)),
            "sky_sphere" => Value::Sky(Rc::new(self.sky()?)),
            "media" | "density" | "density_map" | "normal_map" | "slope_map" | "rainbow" => {
                self.skip_block().map(|()| Value::Skipped(word))?
            }
            _ if Self::is_shape(word) => Value::Object(Rc::new(self.object_block(word)?)),
            _ => return Err(self.unexpected(Token::Word(word), "a value")),
        })
    }

    /// What `inner` reads, in braces.
    pub(super) fn block<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nested(|e| {
            e.expect('{')?;
            let result = inner(e)?;
            e.expect('}').map(|()| result)
        })
    }

    /// A block of nothing but keywords, each with its arguments.
    fn items(&mut self, item: impl FnMut(&mut Self, &'static str) -> Result<()>) -> Result<()> {
        self.block(|e| e.remaining_items(item))
    }

    /// Up to the closing brace.
    fn remaining_items(
        &mut self,
        mut item: impl FnMut(&mut Self, &'static str) -> Result<()>,
    ) -> Result<()> {
        while !self.is_at_end_of_block()? {
            let word = self.word("a keyword or `}`")?;
            item(self, word)?;
        }
        Ok(())
    }

    /// Passes over commas and semicolons between items.
    fn is_at_end_of_block(&mut self) -> Result<bool> {
        while self.eat(',')? || self.eat(';')? {}
        Ok(self.peek()? == Token::Mark('}'))
    }

    /// Passes over a block, but carries out the directives in it.
    pub(super) fn skip_block(&mut self) -> Result<()> {
        self.block(Self::skip_rest_of_block)
    }

    fn skip_rest_of_block(&mut self) -> Result<()> {
        let mut inner = 0_u32;
        loop {
            match self.peek()? {
                Token::Mark('}') if inner == 0 => return Ok(()),
                Token::Mark('}') => inner -= 1,
                Token::Mark('{') => inner += 1,
                Token::End => return self.expected("`}`"),
                _ => {}
            }
            self.advance();
        }
    }

    /// Passes over what follows a keyword that is not supported.
    fn skip_arguments(&mut self) -> Result<()> {
        loop {
            if self.peek()? == Token::Mark('{') {
                return self.skip_block();
            } else if self.starts_string()? {
                self.file_name()?;
            } else if self.starts_numbers()? && !Self::is_color_word(self.peek_word()?) {
                self.sum()?;
            } else if !self.eat(',')? {
                return Ok(());
            }
        }
    }

    /// A lack at the token that was just taken.
    fn lack(&self, feature: &'static str) -> Option<Lack> {
        Some(Lack { feature, at: self.spot })
    }

    /// The mistake that the keyword which was just taken does not belong here.
    pub(super) fn stray(&self, word: &str, block: &str) -> Error {
        self.error(format!("`{word}` has no meaning within `{block}`"))
            .with_help("check that the braces before it are closed")
    }
}
