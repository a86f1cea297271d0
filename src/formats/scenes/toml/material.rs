//! The `material` tables.

use std::sync::Arc;

use super::classic::ClassicTable;
use super::layers::{
    self, AnisotropyTable, CoatTable, IridescenceTable, Layer, ReflectanceTable, SheenTable,
    TranslucencyTable,
};
use super::pattern::PatternTable;
use super::read::{At, Read, Short, assign, schema, table};
use super::side_files::SideFiles;
use super::source::{Checked, Node, Value};
use super::texture::{self, TextureTable};
use super::values::{Color, Dispersion, NotNegative, Positive, Share, Word, words};
use crate::formats::common::images::Purpose;
use crate::scene::{
    Absorption, AlphaMode, Bumps, Fresnel, Layers, Maps, Material, Shading, Texture,
};

#[derive(Clone, Copy)]
pub(super) enum Alpha {
    Opaque,
    Blend,
    Mask,
}

words!(Alpha: "opaque" Opaque, "blend" Blend, "mask" Mask);
words!(Fresnel: "exact" Exact, "schlick" Schlick, "none" None);

table! {
    /// How a surface answers light.
    MaterialTable {
        /// kd; the base colour under physical and unlit shading.
        diffuse: Option<Color>,
        /// ka; follows `diffuse` unless given.
        ambient: Option<Color>,
        /// ks, the strength of highlights.
        specular: Option<Color>,
        /// p, the exponent of highlights.
        shininess: Option<NotNegative>,
        /// kr, reflection added to the local colour.
        reflect: Option<Color>,
        /// km, reflection mixed with the local colour.
        mirror: Option<Color>,
        /// kt, the light that passes through.
        transmit: Option<Color>,
        /// Index of refraction.
        ior: Option<Positive>,
        /// How much of the transmitted light is reflected instead.
        fresnel: Option<Word<Fresnel>>,
        /// Light given off.
        emission: Option<Color>,
        /// Overrides the scene's shading.
        shading: Option<Word<Shading>>,
        /// Blurs reflection and refraction, and widens physical highlights.
        roughness: Option<Share>,
        /// 1 for a metal. It chooses physical shading, unless `shading` is given.
        metallic: Option<Share>,
        /// Colours light by the distance it travels inside.
        absorption: Option<AbsorptionTable>,
        /// A sheet with no inside: light passes through unbent.
        thin: Option<bool>,
        /// The surface is not there for an eye or a lamp behind it. Solid glass keeps both sides.
        single_sided: Option<bool>,
        /// The share of rays that meet the surface at all.
        opacity: Option<Share>,
        /// What the alpha of `diffuse_map` does.
        alpha: Option<Word<Alpha>>,
        /// With `alpha = "mask"`, the surface is absent below this alpha.
        alpha_cutoff: Option<Share>,
        /// The surface shows the background, darkened by the shadows that fall on it.
        shadow_catcher: Option<bool>,
        /// Replaces the diffuse colour.
        pattern: Option<Short<PatternTable>>,
        /// The finish of the classic ray tracers, in place of `shading` and its keys.
        classic: Option<ClassicTable>,
        /// Smooth random dents.
        bumps: Option<BumpsTable>,
        /// An sRGB image that multiplies `diffuse`.
        diffuse_map: Option<Short<TextureTable>>,
        /// An sRGB image that multiplies `emission`.
        emission_map: Option<Short<TextureTable>>,
        /// An sRGB image that multiplies `specular`.
        specular_map: Option<Short<TextureTable>>,
        /// Green multiplies `roughness`, and blue `metallic`.
        metallic_roughness_map: Option<Short<TextureTable>>,
        /// Red darkens ambient light.
        occlusion_map: Option<Short<TextureTable>>,
        /// Red multiplies `transmit`.
        transmit_map: Option<Short<TextureTable>>,
        /// Red multiplies `opacity`.
        opacity_map: Option<Short<TextureTable>>,
        /// A tangent-space normal, green pointing up the image.
        normal_map: Option<Short<TextureTable>>,
        /// Varnish over all the rest.
        coat: Option<Layer<CoatTable>>,
        /// The soft rim of cloth.
        sheen: Option<Layer<SheenTable>>,
        /// How much the surface reflects where it is not metal.
        reflectance: Option<Layer<ReflectanceTable>>,
        /// The colours of a thin film.
        iridescence: Option<Layer<IridescenceTable>>,
        /// The stretched reflections of brushed metal.
        anisotropy: Option<Layer<AnisotropyTable>>,
        /// Light that is scattered through the surface.
        translucency: Option<Layer<TranslucencyTable>>,
        /// 20 over the Abbe number: splits refracted light into colours.
        dispersion: Option<Dispersion>,
    }
}

table! {
    /// White light turns to `color` after `distance` inside the material.
    AbsorptionTable {
        /// What is left of white light.
        color: Color,
        /// In world units.
        distance: Option<Positive>,
        /// Light tends to `color` instead, by this power of the length.
        power: Option<Positive>,
    }
}

table! {
    /// Smooth random dents in the shading normal.
    BumpsTable {
        /// About the steepest slope.
        strength: Option<NotNegative>,
        /// The width of a dent.
        size: Option<Positive>,
    }
}

/// The `material` of a shape.
pub(super) enum MaterialChoice {
    Named(At<String>),
    /// Checked, and read again when it is needed, since a [`MaterialTable`] has room for every key.
    Inline(Node),
}

impl Read for MaterialChoice {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        match node.value {
            Value::Text(_) => At::read(node, name).map(Self::Named),
            Value::Table(_) => MaterialTable::read(node, name).map(|_| Self::Inline(node.clone())),
            _ => Err(node.must_be(name, "a name in quotes, or a table")),
        }
    }
}

schema!([] MaterialChoice,
    |generator| { "anyOf": [{ "type": "string" }, generator.subschema_for::<MaterialTable>()] });

impl MaterialTable {
    pub fn material(&self, files: &mut SideFiles<'_>) -> Checked<Material> {
        self.changed(Material::default(), files)
    }

    /// `base`, with the keys of this table.
    pub fn changed(&self, base: Material, files: &mut SideFiles<'_>) -> Checked<Material> {
        let mut material = Self::showing(base, self.maps(files)?);
        assign(&mut material.diffuse, self.diffuse);
        assign(&mut material.specular, self.specular);
        assign(&mut material.shininess, self.shininess);
        assign(&mut material.reflect, self.reflect);
        assign(&mut material.mirror, self.mirror);
        assign(&mut material.transmit, self.transmit);
        assign(&mut material.ior, self.ior);
        assign(&mut material.fresnel, self.fresnel);
        assign(&mut material.emission, self.emission);
        assign(&mut material.roughness, self.roughness);
        assign(&mut material.metallic, self.metallic);
        assign(&mut material.thin, self.thin);
        assign(&mut material.single_sided, self.single_sided);
        assign(&mut material.opacity, self.opacity);
        assign(&mut material.shadow_catcher, self.shadow_catcher);
        material.ambient = self.ambient.map(Into::into);
        material.layers = self.layers(files)?.map(Into::into);
        let physical =
            self.metallic.is_some() || self.metallic_roughness_map.is_some() || self.has_layers();
        let implied = physical.then_some(Shading::Physical).or(material.shading);
        material.shading = self.shading.map(Into::into).or(implied);
        material.alpha_mode = match (self.alpha.map(Alpha::from), self.alpha_cutoff) {
            (Some(Alpha::Opaque), _) | (None, None) => AlphaMode::Opaque,
            (Some(Alpha::Blend), _) => AlphaMode::Blend,
            (_, cutoff) => AlphaMode::Mask(cutoff.map_or(0.5, f64::from)),
        };
        material.absorption = self.absorption.as_ref().map(|table| Absorption {
            power: table.power.map(f64::from),
            ..Absorption::new(table.color.0, table.distance.map_or(1.0, f64::from))
        });
        material.bumps = self.bumps.as_ref().map(|table| {
            Bumps::new(table.strength.map_or(0.3, f64::from), table.size.map_or(1.0, f64::from))
        });
        material.pattern =
            self.pattern.as_ref().map_or(Ok(None), |table| table.0.pattern(files))?;
        material.classic = self.classic.as_ref().map(|table| Arc::new(table.classic()));
        Ok(material)
    }

    /// The material, but with 1 for each value that one of the maps multiplies.
    fn showing(mut material: Material, maps: Maps) -> Material {
        let white = |map: &Option<Texture>| map.as_ref().map(|_| [1.0; 3]);
        assign(&mut material.diffuse, white(&maps.diffuse));
        assign(&mut material.emission, white(&maps.emission));
        assign(&mut material.specular, white(&maps.specular));
        assign(&mut material.transmit, white(&maps.transmit));
        if maps.metallic_roughness.is_some() {
            (material.metallic, material.roughness) = (1.0, 1.0);
        }
        Material { maps, ..material }
    }

    /// Whether it has a key that only physical shading follows.
    fn has_layers(&self) -> bool {
        self.coat.is_some()
            || self.sheen.is_some()
            || self.reflectance.is_some()
            || self.iridescence.is_some()
            || self.anisotropy.is_some()
            || self.translucency.is_some()
    }

    fn layers(&self, files: &mut SideFiles<'_>) -> Checked<Option<Layers>> {
        if !self.has_layers() && self.dispersion.is_none() {
            return Ok(None);
        }
        Ok(Some(Layers {
            coat: layers::build(&self.coat, files)?,
            sheen: layers::build(&self.sheen, files)?,
            reflectance: layers::build(&self.reflectance, files)?,
            iridescence: layers::build(&self.iridescence, files)?,
            anisotropy: layers::build(&self.anisotropy, files)?,
            translucency: layers::build(&self.translucency, files)?,
            dispersion: self.dispersion.map_or(0.0, f64::from),
        }))
    }

    fn maps(&self, files: &mut SideFiles<'_>) -> Checked<Maps> {
        let mut load = |key, purpose| texture::load(key, files, purpose);
        Ok(Maps {
            diffuse: load(&self.diffuse_map, Purpose::Color)?,
            emission: load(&self.emission_map, Purpose::Color)?,
            specular: load(&self.specular_map, Purpose::Color)?,
            metallic_roughness: load(&self.metallic_roughness_map, Purpose::Data)?,
            occlusion: load(&self.occlusion_map, Purpose::Data)?,
            transmit: load(&self.transmit_map, Purpose::Data)?,
            opacity: load(&self.opacity_map, Purpose::Data)?,
            normal: load(&self.normal_map, Purpose::Data)?,
        })
    }
}
