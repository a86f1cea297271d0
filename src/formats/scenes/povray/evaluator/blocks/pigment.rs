//! Pigments, and the patterns that they share with textures and normals.

use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::super::super::description::{Color, Layer, Map, Pattern, Pigment, Rule, Texture, Wave};
use super::super::super::sources::Spot;
use super::super::super::tokenizer::Token;
use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::Value;
use crate::Result;

/// How many pigments or textures may follow a pattern's keyword.
fn list_length(word: &str) -> usize {
    match word {
        "checker" | "brick" => 2,
        "hexagon" => 3,
        "square" => 4,
        "triangular" | "cubic" => 6,
        _ => 0,
    }
}

fn is_other_pattern(word: &str) -> bool {
    list_length(word) > 0
        || matches!(
            word,
            "agate"
                | "aoi"
                | "boxed"
                | "bozo"
                | "bump_map"
                | "bumps"
                | "cells"
                | "crackle"
                | "cylindrical"
                | "density_file"
                | "dents"
                | "facets"
                | "function"
                | "granite"
                | "image_pattern"
                | "julia"
                | "leopard"
                | "magnet"
                | "mandel"
                | "marble"
                | "object"
                | "onion"
                | "pavement"
                | "pigment_pattern"
                | "planar"
                | "quilted"
                | "radial"
                | "ripples"
                | "slope"
                | "spherical"
                | "spiral1"
                | "spiral2"
                | "spotted"
                | "tiling"
                | "waves"
                | "wood"
                | "wrinkles"
        )
}

/// Those that matter only to what is not supported.
fn is_idle_modifier(word: &str) -> bool {
    matches!(
        word,
        "accuracy"
            | "agate_turb"
            | "brick_size"
            | "control0"
            | "control1"
            | "coords"
            | "df3"
            | "exponent"
            | "exterior"
            | "form"
            | "interior"
            | "interpolate"
            | "lambda"
            | "metric"
            | "mortar"
            | "no_bump_scale"
            | "noise_generator"
            | "number_of_sides"
            | "number_of_tiles"
            | "octaves"
            | "offset"
            | "omega"
            | "pattern"
            | "size"
            | "solid"
    )
}

/// A pattern with nothing said of it yet. It runs from black to white.
pub(super) fn fresh_pattern(at: Spot) -> Pattern {
    let grey = |level| Pigment::Plain(Color::opaque(DVec3::splat(level)));
    Pattern {
        rule: Rule::Other("pattern"),
        map: Rc::new(Map::even(vec![grey(0.0), grey(1.0)])),
        transform: DAffine3::IDENTITY,
        frequency: 1.0,
        phase: 0.0,
        wave: Wave::Ramp,
        is_uv: false,
        lack: None,
        at,
    }
}

impl Evaluator<'_> {
    /// After `pigment`, which changes `base` or else the default one.
    pub(in super::super) fn pigment(&mut self, base: Option<Pigment>) -> Result<Pigment> {
        let base = base.unwrap_or_else(|| self.default_texture.top().pigment.clone());
        self.block(|e| e.pigment_items(base))
    }

    /// Up to a closing brace or square bracket.
    fn pigment_items(&mut self, base: Pigment) -> Result<Pigment> {
        let mut is_uv = self.eat_word("uv_mapping")?;
        let mut pigment = take_declared!(self, Pigment)?.map_or(base, Rc::unwrap_or_clone);
        while !self.is_at_end_of_entry()? {
            if self.starts_numbers()? {
                pigment = Pigment::Plain(self.color()?);
                continue;
            }
            match self.word("a colour, a keyword or `}`")? {
                "uv_mapping" => is_uv = true,
                "pigment" => pigment = self.pigment(None)?,
                "quick_color" | "quick_colour" => _ = self.color()?,
                word => match self.transform_item(word)? {
                    Some(by) => pigment.transform(&by),
                    None => self.change_pigment(word, &mut pigment)?,
                },
            }
        }
        if let Pigment::Patterned(pattern) = &mut pigment {
            self.allowance.store::<Pattern>(1)?;
            if is_uv {
                Rc::make_mut(pattern).is_uv = true;
            }
        }
        Ok(pigment)
    }

    /// A modifier leaves a plain pigment as it is.
    fn change_pigment(&mut self, word: &'static str, pigment: &mut Pigment) -> Result<()> {
        let mut pattern = match pigment {
            Pigment::Patterned(pattern) => Pattern::clone(pattern),
            Pigment::Plain(_) => fresh_pattern(self.spot),
        };
        let is_map = matches!(word, "color_map" | "colour_map" | "pigment_map");
        if is_map {
            pattern.map = self.map(false)?.0;
        } else if !self.pattern_item(word, &mut pattern, &mut None)? {
            return Err(self.stray(word, "pigment"));
        }
        if is_map || !matches!(pattern.rule, Rule::Other("pattern")) || pigment.pattern().is_some()
        {
            *pigment = Pigment::Patterned(Rc::new(pattern));
        }
        Ok(())
    }

    pub(super) fn is_at_end_of_entry(&mut self) -> Result<bool> {
        Ok(self.is_at_end_of_block()? || self.peek()? == Token::Mark(']'))
    }

    /// What follows `word`, if that names or modifies a pattern. Of any textures that it lists,
    /// the map gets the pigments, and `first` the first.
    pub(super) fn pattern_item(
        &mut self,
        word: &'static str,
        pattern: &mut Pattern,
        first: &mut Option<Texture>,
    ) -> Result<bool> {
        let (at, lack) = (self.spot, self.lack(word));
        match word {
            "gradient" => {
                (pattern.rule, pattern.at) =
                    (Rule::Gradient(self.vector()?.normalize_or_zero()), at)
            }
            "average" => (pattern.rule, pattern.at) = (Rule::Average, at),
            "image_map" => {
                (pattern.rule, pattern.at) = (Rule::Image(self.block(Self::image_map)?), at)
            }
            _ if is_other_pattern(word) => {
                pattern.rule = if word == "checker" { Rule::Checker } else { Rule::Other(word) };
                pattern.at = at;
                match list_length(word) {
                    0 => self.skip_arguments()?,
                    length => pattern.map = self.list(length, first)?,
                }
            }
            "frequency" => pattern.frequency = self.number()?,
            "phase" => pattern.phase = self.number()?,
            "ramp_wave" => pattern.wave = Wave::Ramp,
            "triangle_wave" => pattern.wave = Wave::Triangle,
            "sine_wave" => pattern.wave = Wave::Sine,
            "scallop_wave" => pattern.wave = Wave::Scallop,
            "cubic_wave" => pattern.wave = Wave::Cubic,
            "poly_wave" => pattern.wave = Wave::Power(self.optional_number()?.unwrap_or(1.0)),
            "turbulence" => {
                pattern.lack = if self.vector()? == DVec3::ZERO { pattern.lack } else { lack }
            }
            "warp" => self.skip_block().map(|()| pattern.lack = lack)?,
            _ if is_idle_modifier(word) => self.skip_arguments()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The colours, pigments or textures after a keyword such as `checker`.
    fn list(&mut self, length: usize, first: &mut Option<Texture>) -> Result<Rc<Map>> {
        let usual = [DVec3::Z, DVec3::Y, DVec3::X].into_iter().cycle().take(length);
        let mut pigments: Vec<_> = usual.map(|rgb| Pigment::Plain(Color::opaque(rgb))).collect();
        for pigment in &mut pigments {
            if self.eat_word("pigment")? {
                *pigment = self.pigment(None)?;
            } else if self.eat_word("texture")? {
                let texture = self.texture_over(None)?;
                *pigment = self.pigment_of_entry(texture, first);
            } else if self.eat_word("normal")? {
                self.skip_block()?;
            } else if self.starts_numbers()? {
                *pigment = Pigment::Plain(self.color()?);
            } else if let Some(declared) = take_declared!(self, Pigment)? {
                *pigment = Rc::unwrap_or_clone(declared);
            }
            self.comma()?;
        }
        self.checked(Map::even(pigments))
    }

    /// A pattern of textures is drawn as one of their pigments, with all else from the first.
    fn pigment_of_entry(&mut self, texture: Texture, first: &mut Option<Texture>) -> Pigment {
        let Layer { pigment, finish, normal, lack } = texture.layers()[0].clone();
        let is_layered = texture.layers().len() > 1;
        let kept = first.get_or_insert_with(|| texture.layers()[0].clone().into()).top_mut();
        if is_layered || finish != kept.finish || normal.is_some() || lack.is_some() {
            kept.lack = kept.lack.or(self.lack("a pattern of whole textures"));
        }
        pigment
    }

    fn checked(&mut self, map: Map) -> Result<Rc<Map>> {
        self.check_levels(map.levels)?;
        self.allowance.store::<Map>(1).map(|()| Rc::new(map))
    }

    /// After `color_map`, `pigment_map` or `texture_map`; with the first texture of the last.
    pub(super) fn map(&mut self, of_textures: bool) -> Result<(Rc<Map>, Option<Texture>)> {
        self.block(|e| {
            let declared = e.take_value(|value| match value {
                Value::Map(map, first) => Some((map.clone(), first.clone())),
                _ => None,
            })?;
            if let Some(declared) = declared {
                return Ok(declared);
            }
            let (mut entries, mut first) = (Vec::new(), None);
            while entries.is_empty() || !e.is_at_end_of_block()? {
                e.expect('[')?;
                if of_textures {
                    let (position, texture) = (e.position()?, e.texture_items()?);
                    let pigment = e.pigment_of_entry(texture, &mut first);
                    e.allowance.push(&mut entries, (position, pigment))?;
                } else {
                    e.pigment_entry(&mut entries)?;
                }
                e.expect(']')?;
            }
            Ok((e.checked(Map::new(entries))?, first))
        })
    }

    /// Of an entry in a map. Under `average` it is a weight, which may be left out.
    fn position(&mut self) -> Result<f64> {
        let position = self.optional_number()?.unwrap_or(1.0);
        self.comma().map(|()| position)
    }

    /// Old scenes give two positions and two colours in one entry.
    fn pigment_entry(&mut self, entries: &mut Vec<(f64, Pigment)>) -> Result<()> {
        let position = self.position()?;
        let pigment = if self.starts_numbers()? {
            let value = self.numbers()?;
            self.comma()?;
            if value.count == 1 && self.starts_numbers()? {
                let low = Pigment::Plain(self.color()?);
                self.comma()?;
                let high = Pigment::Plain(self.color()?);
                self.allowance.push(entries, (position, low))?;
                return self.allowance.push(entries, (value.parts[0], high));
            }
            Pigment::Plain(value.color())
        } else {
            Pigment::default()
        };
        let pigment = self.pigment_items(pigment)?;
        self.allowance.push(entries, (position, pigment))
    }
}
