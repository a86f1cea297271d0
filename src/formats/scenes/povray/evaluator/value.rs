//! What a name can stand for.

use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::super::description::{
    Camera, Color, Finish, Fog, Interior, Map, Normal, Object, Pigment, Sky, Texture,
};
use super::super::sources::Spot;
use super::super::tokenizer::Name;
use super::formula::Function;
use super::math::Parts;
use super::spline::Spline;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Numbers(Numbers),
    Text(Rc<str>),
    Array(Rc<Array>),
    Macro(Rc<Macro>),
    Function(Rc<Function>),
    Spline(Rc<Spline>),
    /// An open file, by its number.
    File(usize),
    Transform(Rc<DAffine3>),
    Object(Rc<Object>),
    Material(Rc<Material>),
    Texture(Texture),
    Pigment(Rc<Pigment>),
    Finish(Rc<Finish>),
    Normal(Normal),
    Interior(Rc<Interior>),
    /// Of colours or pigments, or else of textures, with the first of those.
    Map(Rc<Map>, Option<Texture>),
    Camera(Rc<Camera>),
    Fog(Rc<Fog>),
    Sky(Rc<Sky>),
    /// A block that is not supported, by its keyword.
    Skipped(&'static str),
}

impl Value {
    /// As in "expected a colour, found ...".
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Numbers(numbers) if numbers.count == 1 => "a number",
            Self::Numbers(numbers) if numbers.count == 5 => "a colour",
            Self::Numbers(_) => "a vector",
            Self::Text(_) => "a string",
            Self::Array(_) => "an array",
            Self::Macro(_) => "a macro",
            Self::Function(_) => "a function",
            Self::Spline(_) => "a spline",
            Self::File(_) => "a file",
            Self::Transform(_) => "a transform",
            Self::Object(_) => "an object",
            Self::Material(_) => "a material",
            Self::Texture(_) => "a texture",
            Self::Pigment(_) => "a pigment",
            Self::Finish(_) => "a finish",
            Self::Normal(_) => "a normal",
            Self::Interior(_) => "an interior",
            Self::Map(..) => "a map",
            Self::Camera(_) => "a camera",
            Self::Fog(_) => "a fog",
            Self::Sky(_) => "a sky_sphere",
            Self::Skipped(keyword) => keyword,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Array {
    pub sizes: Vec<usize>,
    /// The last index runs fastest. `None` is yet to be given a value.
    pub elements: Vec<Option<Value>>,
    /// Levels of arrays within this one, itself included.
    pub levels: usize,
}

#[derive(Debug)]
pub(super) struct Macro {
    pub parameters: Vec<Name>,
    pub body: Spot,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Material {
    pub texture: Option<Texture>,
    pub interior: Option<Rc<Interior>>,
    pub has_interior_texture: bool,
}

/// A number, a vector or a colour. The parts past `count` are 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Numbers {
    pub parts: Parts,
    pub count: u8,
}

impl Numbers {
    /// With at least `count` parts: a number is repeated, and a vector gains zeros.
    pub fn widened(self, count: u8) -> Self {
        let mut parts = self.parts;
        if self.count == 1 {
            parts[..count.into()].fill(self.parts[0]);
        }
        Self { parts, count: count.max(self.count) }
    }

    /// Part by part.
    #[inline]
    pub fn combine(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        let (mut result, other) = (self.widened(other.count), other.widened(self.count));
        for index in 0..result.count.into() {
            result.parts[index] = operation(result.parts[index], other.parts[index]);
        }
        result
    }

    pub fn vector(self) -> DVec3 {
        DVec3::from_slice(&self.widened(3).parts)
    }

    pub fn color(self) -> Color {
        let [.., filter, transmit] = self.widened(5).parts;
        Color { rgb: self.vector(), filter, transmit }
    }
}

impl From<f64> for Numbers {
    fn from(number: f64) -> Self {
        Self { parts: [number, 0.0, 0.0, 0.0, 0.0], count: 1 }
    }
}

impl From<bool> for Numbers {
    fn from(is_true: bool) -> Self {
        f64::from(is_true).into()
    }
}

impl From<DVec3> for Numbers {
    fn from(DVec3 { x, y, z }: DVec3) -> Self {
        Self { parts: [x, y, z, 0.0, 0.0], count: 3 }
    }
}

impl From<Color> for Numbers {
    fn from(Color { rgb, filter, transmit }: Color) -> Self {
        Self { parts: [rgb.x, rgb.y, rgb.z, filter, transmit], count: 5 }
    }
}
