//! Textures, named or inline. VMD repeats one on every atom, so each is stored only once.

use rustc_hash::FxHashMap;

use super::finish::{Finish, Key};
use super::patterns::Patterns;
use super::tokens::Tokens;
use crate::Result;
use crate::formats::common::context::Context;
use crate::scene::Color;

pub(super) const WHITE: Color = [1.0; 3];

/// What a shape keeps of its texture.
#[derive(Clone, Copy, Debug)]
pub(super) struct Paint {
    /// Its place in [`Textures::finishes`].
    pub finish: usize,
    pub color: Color,
}

pub(super) struct Textures<'a> {
    pub finishes: Vec<Finish>,
    pub patterns: Patterns<'a>,
    numbers: FxHashMap<Key, usize>,
    named: FxHashMap<&'a str, Paint>,
}

impl<'a> Textures<'a> {
    pub fn new(context: &'a mut Context) -> Self {
        Self {
            finishes: Vec::new(),
            patterns: Patterns::new(context),
            numbers: FxHashMap::default(),
            named: FxHashMap::default(),
        }
    }

    pub fn paint(&mut self, finish: Finish, color: Color) -> Paint {
        let finish = *self.numbers.entry(finish.key()).or_insert_with(|| {
            self.finishes.push(finish);
            self.finishes.len() - 1
        });
        Paint { finish, color }
    }

    /// For vertices that have colours of their own, which replace a colour and a pattern alike.
    pub fn colorless(&mut self, paint: Paint) -> Paint {
        let mut finish = self.finishes[paint.finish];
        finish.pattern = None;
        self.paint(finish, WHITE)
    }

    /// `TexDef`.
    pub fn define(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        let name = tokens.word("the texture's name")?;
        let paint = self.body(tokens.key("Ambient")?)?;
        self.name(name, paint, tokens);
        Ok(())
    }

    /// `TexAlias`.
    pub fn alias(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        let name = tokens.word("the new name")?;
        let paint = self.read(tokens)?;
        self.name(name, paint, tokens);
        Ok(())
    }

    fn name(&mut self, name: &'a str, paint: Paint, tokens: &mut Tokens<'a>) {
        let first = self.named.entry(name).or_insert(paint);
        if (first.finish, first.color) != (paint.finish, paint.color) {
            tokens.remark(name, "the texture has been defined before, and that definition holds");
        }
    }

    /// The texture that ends a shape.
    pub fn read(&mut self, tokens: &mut Tokens<'a>) -> Result<Paint> {
        let name = tokens.word("a texture")?;
        if name.eq_ignore_ascii_case("Texture") {
            return self.body(tokens.key("Ambient")?);
        }
        Ok(self.named.get(name).copied().unwrap_or_else(|| {
            tokens.remark(name, "no texture has this name, so the shape is white");
            self.paint(Finish::fallback(), WHITE)
        }))
    }

    /// From the value of `Ambient` on.
    pub fn body(&mut self, tokens: &mut Tokens<'a>) -> Result<Paint> {
        let mut finish = Finish::read(tokens)?;
        // `VCST` ends the texture of a triangle with vertex colours.
        if tokens.accept("VCST") {
            return Ok(self.paint(finish, WHITE));
        }
        let color = tokens.key("Color")?.color()?;
        finish.pattern = self.patterns.read(tokens.key("TexFunc")?, color)?;
        Ok(self.paint(finish, if finish.pattern.is_some() { WHITE } else { color }))
    }
}
