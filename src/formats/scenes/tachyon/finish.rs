//! All of a texture but its colour, and the material that the two make.

use std::sync::Arc;

use super::shader::{Highlight, Mode, NormalFixup, Shader};
use super::tokens::Tokens;
use crate::Result;
use crate::scene::{Classic, Color, Highlights, Material, Pattern, Shading};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Finish {
    ambient: f64,
    diffuse: f64,
    /// A mirror, which the colour does not tint.
    specular: f64,
    opacity: f64,
    outline: f64,
    outline_width: f64,
    phong: f64,
    phong_size: f64,
    is_metal: bool,
    opacity_by_angle: bool,
    /// The ball of a light.
    is_lamp: bool,
    /// Its place in the scene's list of patterns.
    pub pattern: Option<usize>,
}

/// Equal for equal finishes.
pub(super) type Key = ([u64; 8], [bool; 3], Option<usize>);

impl Finish {
    /// For a shape whose texture is missing.
    pub fn fallback() -> Self {
        Self { ambient: 0.1, diffuse: 0.9, opacity: 1.0, ..Self::default() }
    }

    pub fn lamp() -> Self {
        Self { is_lamp: true, ..Self::fallback() }
    }

    /// From the value of `Ambient` up to the colour.
    pub fn read(tokens: &mut Tokens) -> Result<Self> {
        let mut finish = Self {
            ambient: tokens.amount()?,
            diffuse: tokens.key("Diffuse")?.amount()?,
            specular: tokens.key("Specular")?.amount()?,
            opacity: tokens.key("Opacity")?.amount()?.min(1.0),
            ..Self::default()
        };
        loop {
            if tokens.accept("Phong") {
                finish.is_metal = tokens.one_of(&[("Plastic", false), ("Metal", true)])?;
                finish.phong = tokens.amount()?;
                finish.phong_size = tokens.key("Phong_Size")?.amount()?;
                return Ok(finish);
            } else if tokens.accept("Outline") {
                finish.outline = tokens.amount()?;
                finish.outline_width = tokens.key("Outline_Width")?.amount()?.min(1.0);
            } else if tokens.accept("TransMode") {
                finish.opacity_by_angle = tokens.one_of(&[("R3D", true)])?;
            } else {
                return Ok(finish);
            }
        }
    }

    pub fn key(&self) -> Key {
        let Self { ambient, diffuse, specular, opacity, outline, outline_width, .. } = *self;
        let numbers = [
            ambient,
            diffuse,
            specular,
            opacity,
            outline,
            outline_width,
            self.phong,
            self.phong_size,
        ];
        let flags = [self.is_metal, self.opacity_by_angle, self.is_lamp];
        (numbers.map(f64::to_bits), flags, self.pattern)
    }

    pub fn casts_shadows(&self, shader: &Shader) -> bool {
        !self.is_lamp && (self.opacity == 1.0 || !shader.clear_shadows)
    }

    pub fn material(&self, color: Color, patterns: &[Pattern], shader: &Shader) -> Material {
        let unlit = Material { shading: Some(Shading::Unlit), ..Material::default() };
        let pattern = self.pattern.map(|index| patterns[index].clone());
        match shader.mode {
            Mode::Lowest => Material { diffuse: [1.0; 3], ..unlit },
            _ if self.is_lamp || !shader.is_lit() => Material { diffuse: color, pattern, ..unlit },
            // Sage's backdrop, for which no shadow rays need be traced.
            _ if self.is_flat() => {
                Material { diffuse: color.map(|channel| channel * self.ambient), ..unlit }
            }
            _ => Material {
                diffuse: color,
                pattern,
                opacity: self.opacity,
                thin: true,
                classic: Some(Arc::new(self.terms(shader))),
                ..Material::default()
            },
        }
    }

    fn is_flat(&self) -> bool {
        let answers_light = [self.diffuse, self.specular, self.phong] != [0.0; 3];
        !answers_light && self.opacity == 1.0 && self.pattern.is_none()
    }

    fn terms(&self, shader: &Shader) -> Classic {
        let direct = shader.direct.unwrap_or(1.0);
        let is_clear = self.opacity < 1.0;
        let mut terms = Classic {
            // Tachyon's ambient light needs no light, and its sky goes by the diffuse share.
            emission: [self.ambient; 3],
            ambient: [self.diffuse; 3],
            diffuse: self.diffuse * direct,
            outline: self.outline,
            outline_exponent: 32.0 * (1.0 - self.outline_width),
            highlights: if self.is_metal { Highlights::Surface } else { Highlights::Full },
            reflect: [self.specular; 3],
            additive: is_clear && !shader.transparency.dims,
            edge_opacity: is_clear && (self.opacity_by_angle || shader.transparency.by_angle),
            signed_normals: shader.normal_fixup != NormalFixup::Guess,
            ..Classic::default()
        };
        let highlight = (self.phong * direct, self.phong_size);
        match shader.highlight {
            Highlight::Blinn | Highlight::FastBlinn => {
                (terms.blinn, terms.blinn_exponent) = highlight;
                terms.fast_blinn = shader.highlight == Highlight::FastBlinn;
            }
            Highlight::Phong => (terms.phong, terms.phong_exponent) = highlight,
            Highlight::None => {}
        }
        terms
    }
}
