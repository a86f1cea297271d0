//! Textures, normals and materials.

use std::rc::Rc;

use glam::DAffine3;

use super::super::super::description::{Layer, Normal, Pattern, Pigment, Rule, Texture};
use super::super::super::tokenizer::Token;
use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::{Material, Value};
use super::pigment::fresh_pattern;
use crate::Result;

impl Evaluator<'_> {
    /// After `texture`, which is laid over `below`.
    pub(in super::super) fn texture_over(&mut self, below: Option<&Texture>) -> Result<Texture> {
        let mut texture = self.block(Self::texture_items)?;
        if let Some(below) = below {
            texture = below.under(texture);
        }
        self.check_levels(texture.layers().len())?;
        self.count_texture(&texture).map(|()| texture)
    }

    /// For one that has been changed, and so copied.
    pub(super) fn count_texture(&mut self, texture: &Texture) -> Result<()> {
        let layers = texture.layers().len();
        self.allowance.store::<Layer>(layers)?;
        self.allowance.store::<Pattern>(if texture.varies() { layers } else { 0 })
    }

    /// Up to a closing brace or square bracket.
    pub(super) fn texture_items(&mut self) -> Result<Texture> {
        let mut is_uv = self.eat_word("uv_mapping")?;
        let declared = take_declared!(self, Texture)?;
        let mut texture = declared.unwrap_or_else(|| self.default_texture.clone());
        let mut pattern = None;
        while !self.is_at_end_of_entry()? {
            if self.take_part_of_layer(&mut texture)? {
                continue;
            }
            let word = self.word("a keyword or `}`")?;
            if word == "uv_mapping" {
                is_uv = true;
            } else if let Some(by) = self.transform_item(word)? {
                self.allowance.work(texture.layers().len())?;
                transform_layers(&mut texture, &by);
                pattern
                    .iter_mut()
                    .for_each(|each: &mut Pattern| each.transform = by * each.transform);
            } else if !self.layer_item(word, &mut texture)? {
                let pattern = pattern.get_or_insert_with(|| fresh_pattern(self.spot));
                self.texture_pattern_item(word, pattern, &mut texture)?;
            }
        }
        if let Some(pattern) = pattern {
            match pattern.rule {
                // These modify the pattern of a declared texture.
                Rule::Other("pattern") => {
                    texture.top_mut().lack = pattern.lack.or(texture.top().lack)
                }
                _ => texture.top_mut().pigment = Pigment::Patterned(Rc::new(pattern)),
            }
        }
        if is_uv {
            texture.map_by_uv();
        }
        Ok(texture)
    }

    /// A declared pigment, finish or normal may stand without its keyword.
    fn take_part_of_layer(&mut self, texture: &mut Texture) -> Result<bool> {
        match self.peek_value()? {
            Some(Value::Pigment(pigment)) => texture.top_mut().pigment = Pigment::clone(pigment),
            Some(Value::Finish(finish)) => texture.top_mut().finish = finish.clone(),
            Some(Value::Normal(normal)) => texture.top_mut().normal = Some(*normal),
            _ => return Ok(false),
        }
        self.advance();
        Ok(true)
    }

    fn texture_pattern_item(
        &mut self,
        word: &'static str,
        pattern: &mut Pattern,
        texture: &mut Texture,
    ) -> Result<()> {
        let (mut first, lack) = (None, self.lack(word));
        match word {
            "texture_map" => (pattern.map, first) = self.map(true)?,
            "texture" => *texture = self.texture_over(None)?,
            "material_map" | "tiles" => {
                *texture = self.block(Self::first_texture)?;
                texture.top_mut().lack = lack;
            }
            _ if self.pattern_item(word, pattern, &mut first)? => {}
            _ => return Err(self.stray(word, "texture")),
        }
        if let Some(first) = first {
            *texture = first;
        }
        Ok(())
    }

    /// Passes over all else in the block.
    fn first_texture(&mut self) -> Result<Texture> {
        let mut first = None;
        while !matches!(self.peek()?, Token::Mark('}') | Token::End) {
            if self.eat_word("texture")? {
                first = first.or(Some(self.texture_over(None)?));
            } else if self.peek()? == Token::Mark('{') {
                self.skip_block()?;
            } else {
                self.advance();
            }
        }
        first.map_or_else(|| self.expected("a texture"), Ok)
    }

    /// What follows `word`, if that is a pigment, a finish or a normal, changes the top layer.
    pub(in super::super) fn layer_item(
        &mut self,
        word: &str,
        texture: &mut Texture,
    ) -> Result<bool> {
        let top = texture.top();
        match word {
            "pigment" => texture.top_mut().pigment = self.pigment(Some(top.pigment.clone()))?,
            "finish" => texture.top_mut().finish = self.finish(top.finish.clone())?,
            "normal" => texture.top_mut().normal = Some(self.normal(top.normal)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// After `normal`. Only its amount and its scale are kept.
    pub(super) fn normal(&mut self, base: Option<Normal>) -> Result<Normal> {
        let base = base.unwrap_or(Normal { amount: 0.5, size: 1.0, at: self.spot });
        self.block(|e| {
            e.eat_word("uv_mapping")?;
            let mut normal = take_declared!(e, Normal)?.unwrap_or(base);
            while !e.is_at_end_of_block()? {
                if e.starts_numbers()? {
                    normal.amount = e.sum()?.parts[0];
                    continue;
                }
                match e.word("a keyword or `}`")? {
                    "bumps" | "dents" | "wrinkles" | "ripples" | "waves" | "granite" | "bozo"
                    | "agate" | "crackle" | "bump_size" | "uv_mapping" => {}
                    "gradient" => _ = e.vector()?,
                    "normal_map" | "slope_map" | "normal" => e.skip_block()?,
                    word => match e.transform_item(word)? {
                        Some(by) => normal.transform(&by),
                        None if e.pattern_item(word, &mut fresh_pattern(e.spot), &mut None)? => {}
                        None => return Err(e.stray(word, "normal")),
                    },
                }
            }
            Ok(normal)
        })
    }

    /// After `material`.
    pub(super) fn material(&mut self) -> Result<Material> {
        self.block(|e| {
            let mut material =
                take_declared!(e, Material)?.map(Rc::unwrap_or_clone).unwrap_or_default();
            e.remaining_items(|e, word| {
                match word {
                    "texture" => {
                        material.texture = Some(e.texture_over(material.texture.as_ref())?)
                    }
                    "interior" => material.interior = Some(e.interior(material.interior.take())?),
                    "interior_texture" => {
                        e.skip_block().map(|()| material.has_interior_texture = true)?
                    }
                    _ => {
                        let by =
                            e.transform_item(word)?.ok_or_else(|| e.stray(word, "material"))?;
                        if let Some(texture) = &mut material.texture {
                            e.count_texture(texture)?;
                            transform_layers(texture, &by);
                        }
                    }
                }
                Ok(())
            })?;
            Ok(material)
        })
    }
}

fn transform_layers(texture: &mut Texture, by: &DAffine3) {
    texture.edit(|layer| {
        layer.pigment.transform(by);
        layer.normal.iter_mut().for_each(|normal| normal.transform(by));
    });
}
