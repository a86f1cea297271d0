//! The tables of a material's layers.

use schemars::JsonSchema;

use super::read::{Read, schema, table, under_key};
use super::side_files::SideFiles;
use super::source::{Checked, Node, Value};
use super::texture::{Both, MapKey, load};
use super::values::{Color, FilmIor, Nanometres, Real, Share};
use crate::formats::common::images::Purpose;
use crate::scene::{Anisotropy, Coat, Iridescence, Reflectance, Sheen, Translucency};

table! {
    /// A clear layer with an index of refraction of 1.5.
    CoatTable {
        /// From 0 to 1.
        strength: Option<Share>,
        /// Blurs its reflection.
        roughness: Option<Share>,
        /// Red multiplies `strength`.
        map: MapKey,
        /// Green multiplies `roughness`.
        roughness_map: MapKey,
        /// Tilts the coat, which the material's own normal map does not.
        normal_map: MapKey,
    }
}

table! {
    /// Fibres that catch the light at a glance.
    SheenTable {
        /// Multiplies `color`.
        strength: Option<Share>,
        /// Of the fibres.
        color: Option<Color>,
        /// From 0, for a narrow rim, to 1.
        roughness: Option<Share>,
        /// An sRGB image that multiplies `color`.
        color_map: MapKey,
        /// Alpha multiplies `roughness`.
        roughness_map: MapKey,
    }
}

table! {
    /// Changes the reflection that `ior` gives.
    ReflectanceTable {
        /// Multiplies it at every angle.
        strength: Option<Share>,
        /// Multiplies it head on.
        color: Option<Color>,
        /// Alpha multiplies `strength`.
        map: MapKey,
        /// An sRGB image that multiplies `color`.
        color_map: MapKey,
    }
}

table! {
    /// A film about as thick as a wavelength.
    IridescenceTable {
        /// From 0 to 1.
        strength: Option<Share>,
        /// Of the film.
        ior: Option<FilmIor>,
        /// In nanometres: one number, or one where `thickness_map` is 0 and one where it is 1.
        thickness: Option<Both<Nanometres>>,
        /// Red multiplies `strength`.
        map: MapKey,
        /// Green chooses the thickness.
        thickness_map: MapKey,
    }
}

table! {
    /// More roughness in one direction along the surface.
    AnisotropyTable {
        /// From 0 to 1.
        strength: Option<Share>,
        /// Degrees counter-clockwise from the direction of u, or from the map's.
        rotate: Option<Real>,
        /// Red and green are a direction, as in a normal map; blue multiplies `strength`.
        map: MapKey,
    }
}

table! {
    /// Diffuse light that leaves by the other side.
    TranslucencyTable {
        /// The share of the diffuse light that does.
        strength: Option<Share>,
        /// Takes the place of `diffuse` for that share.
        color: Option<Color>,
        /// Alpha multiplies `strength`.
        map: MapKey,
        /// An sRGB image that multiplies `color`.
        color_map: MapKey,
    }
}

/// A table that may be written as its strength alone.
pub(super) struct Layer<T>(Box<T>);

impl<T: Read> Read for Layer<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        let table = match node.value {
            Value::Number(_) => {
                Share::read(node, name).and_then(|_| T::read(&under_key(node, "strength"), name))
            }
            Value::Table(_) => T::read(node, name),
            _ => Err(node.must_be(name, "a number from 0 to 1, or a table")),
        };
        table.map(|table| Self(Box::new(table)))
    }
}

schema!([T: JsonSchema] Layer<T>,
    |generator| { "anyOf": [generator.subschema_for::<Share>(), generator.subschema_for::<T>()] });

/// A table that stands for one layer.
pub(super) trait Build {
    type Built: Default;

    fn build(&self, files: &mut SideFiles<'_>) -> Checked<Self::Built>;
}

/// A layer that is not given changes nothing.
pub(super) fn build<T: Build>(
    key: &Option<Layer<T>>,
    files: &mut SideFiles<'_>,
) -> Checked<T::Built> {
    key.as_ref().map_or_else(|| Ok(T::Built::default()), |layer| layer.0.build(files))
}

fn strength(key: Option<Share>) -> f64 {
    key.map_or(1.0, f64::from)
}

fn color(key: Option<Color>) -> [f64; 3] {
    key.map_or([1.0; 3], Into::into)
}

impl Build for CoatTable {
    type Built = Coat;

    fn build(&self, files: &mut SideFiles<'_>) -> Checked<Coat> {
        let roughness_map = load(&self.roughness_map, files, Purpose::Data)?;
        Ok(Coat {
            strength: strength(self.strength),
            roughness: self.roughness.map_or(roughness_map.is_some().into(), f64::from),
            map: load(&self.map, files, Purpose::Data)?,
            roughness_map,
            normal_map: load(&self.normal_map, files, Purpose::Data)?,
        })
    }
}

impl Build for SheenTable {
    type Built = Sheen;

    fn build(&self, files: &mut SideFiles<'_>) -> Checked<Sheen> {
        let roughness_map = load(&self.roughness_map, files, Purpose::Data)?;
        Ok(Sheen {
            color: color(self.color).map(|channel| channel * strength(self.strength)),
            roughness: self
                .roughness
                .map_or(if roughness_map.is_some() { 1.0 } else { 0.5 }, f64::from),
            color_map: load(&self.color_map, files, Purpose::Color)?,
            roughness_map,
        })
    }
}

impl Build for ReflectanceTable {
    type Built = Reflectance;

    fn build(&self, files: &mut SideFiles<'_>) -> Checked<Reflectance> {
        Ok(Reflectance {
            strength: strength(self.strength),
            color: color(self.color),
            map: load(&self.map, files, Purpose::Data)?,
            color_map: load(&self.color_map, files, Purpose::Color)?,
        })
    }
}

impl Build for IridescenceTable {
    type Built = Iridescence;

    fn build(&self, files: &mut SideFiles<'_>) -> Checked<Iridescence> {
        let Iridescence { ior, thickness, .. } = Iridescence::default();
        Ok(Iridescence {
            strength: strength(self.strength),
            ior: self.ior.map_or(ior, f64::from),
            thickness: self.thickness.map_or(thickness, |both| both.0.map(f64::from)),
            map: load(&self.map, files, Purpose::Data)?,
            thickness_map: load(&self.thickness_map, files, Purpose::Data)?,
        })
    }
}

impl Build for AnisotropyTable {
    type Built = Anisotropy;

    fn build(&self, files: &mut SideFiles<'_>) -> Checked<Anisotropy> {
        Ok(Anisotropy {
            strength: strength(self.strength),
            rotation: self.rotate.map_or(0.0, f64::from),
            map: load(&self.map, files, Purpose::Data)?,
        })
    }
}

impl Build for TranslucencyTable {
    type Built = Translucency;

    fn build(&self, files: &mut SideFiles<'_>) -> Checked<Translucency> {
        Ok(Translucency {
            strength: strength(self.strength),
            color: color(self.color),
            map: load(&self.map, files, Purpose::Data)?,
            color_map: load(&self.color_map, files, Purpose::Color)?,
        })
    }
}
