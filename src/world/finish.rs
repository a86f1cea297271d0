//! Materials with their settings resolved, and the media inside them.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{Cache, Paint, Pyramid, TexelCode, View};
use crate::scene::{
    AlphaMode, Classic, Fresnel, Layers, Material, RenderSettings, Shading, Shadows, Texture,
};
use crate::{Error, Result, limits};

/// What a texture is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slot {
    Diffuse,
    Opacity,
    Transmit,
    MetallicRoughness,
    Emission,
    Specular,
    Occlusion,
    Normal,
    // The rest are those of layers.
    Coat,
    CoatRoughness,
    CoatNormal,
    SheenColor,
    SheenRoughness,
    Reflectance,
    ReflectanceColor,
    Iridescence,
    FilmThickness,
    Anisotropy,
    Translucency,
    TranslucencyColor,
}

/// In the order of [`Layers::maps`].
const LAYER_SLOTS: [(Slot, TexelCode); 12] = [
    (Slot::Coat, TexelCode::Linear),
    (Slot::CoatRoughness, TexelCode::Linear),
    (Slot::CoatNormal, TexelCode::Linear),
    (Slot::SheenColor, TexelCode::Srgb),
    (Slot::SheenRoughness, TexelCode::Linear),
    (Slot::Reflectance, TexelCode::Linear),
    (Slot::ReflectanceColor, TexelCode::Srgb),
    (Slot::Iridescence, TexelCode::Linear),
    (Slot::FilmThickness, TexelCode::Linear),
    (Slot::Anisotropy, TexelCode::Linear),
    (Slot::Translucency, TexelCode::Linear),
    (Slot::TranslucencyColor, TexelCode::Srgb),
];

/// A texture with its levels.
pub(crate) struct Map {
    pub slot: Slot,
    pub texture: Texture,
    pub levels: Arc<Pyramid>,
}

/// A material as the tracers use it.
pub(crate) struct Finish {
    pub material: Arc<Material>,
    pub shading: Shading,
    /// In the order of [`Slot`].
    pub maps: Vec<Map>,
    /// The pattern, if it has a ramp or an image.
    pub paint: Option<Box<Paint>>,
    /// What lies behind the surface; 0 if it is opaque or thin.
    pub medium: u16,
    /// It spawns refracted rays.
    pub transmits: bool,
    /// It is classic and thin, and what it transmits goes on as through a cut-out.
    pub is_sheer: bool,
    /// Rays may pass parts of the surface as if it were not there.
    pub has_cutouts: bool,
    /// Its back is a cut-out. Triangles have [`Sides`](super::Sides) instead, which costs less.
    pub cuts_out_back: bool,
    /// What it leaves of any shadow ray, if that is the same grey everywhere.
    pub even_share: Option<f64>,
    /// Any hit ends a shadow ray, with no need to look at the surface.
    pub blocks_light: bool,
}

impl Finish {
    /// The classic finish, if that is what shades the surface.
    #[inline(always)]
    pub fn classic(&self) -> Option<&Classic> {
        self.material.classic.as_deref().filter(|_| !self.material.shadow_catcher)
    }

    pub fn fresnel(&self) -> Fresnel {
        if self.classic().is_some() { Fresnel::None } else { self.material.fresnel }
    }

    /// The layers, if the shading follows them.
    #[inline(always)]
    pub fn layers(&self) -> Option<&Layers> {
        layers_of(&self.material, self.shading)
    }

    /// 0 unless the surface bends light.
    #[inline(always)]
    pub fn dispersion(&self) -> f64 {
        let is_followed = self.medium != 0 && self.material.classic.is_none();
        self.material.layers.as_ref().filter(|_| is_followed).map_or(0.0, |it| it.dispersion)
    }

    /// Whether it needs texture coordinates.
    #[inline(always)]
    pub fn is_mapped(&self) -> bool {
        !self.maps.is_empty() || self.layers().is_some_and(|it| it.anisotropy.strength > 0.0)
    }

    /// Whether a roughness scatters its rays.
    pub fn is_rough(&self) -> bool {
        let by_layer =
            |it: &Layers| it.coat.strength * it.coat.roughness + it.anisotropy.strength > 0.0;
        self.reflects() && self.material.roughness > 0.0 || self.layers().is_some_and(by_layer)
    }

    /// Whether the surface can spawn a reflected ray.
    pub fn reflects(&self) -> bool {
        if let Some(classic) = self.classic() {
            return self.transmits || classic.reflects();
        }
        let material = &self.material;
        self.transmits
            || self.shading == Shading::Physical
            || self.shading == Shading::Whitted && material.specular != [0.0; 3]
            || [material.reflect, material.mirror] != [[0.0; 3]; 2]
    }
}

/// What a ray can be inside.
#[derive(Clone, Copy)]
pub(crate) struct Medium {
    pub ior: f64,
    /// Beer's coefficient, for each unit of length.
    pub absorption: DVec3,
    /// Under a power law, the colour that light tends to, and the power of `absorption` times length.
    pub fade: Option<(DVec3, f64)>,
    /// What is left of a ray that never comes out. Unless the medium fills an endless solid,
    /// such a ray has slipped through a hole in a mesh, and is spared.
    pub escape: DVec3,
}

/// Numbers each material and each medium once.
pub(super) struct Palette {
    pub finishes: Vec<Finish>,
    pub media: Vec<Medium>,
    finish_numbers: FxHashMap<(*const Material, bool), u32>,
    medium_numbers: FxHashMap<[[u64; 4]; 2], u16>,
    default: Arc<Material>,
    settings: RenderSettings,
    scale: f64,
    /// How much beams widen for each unit of length in the scene.
    spread: f64,
}

impl Palette {
    pub fn new(settings: &RenderSettings, scale: f64, view: &View) -> Self {
        Self {
            finishes: Vec::new(),
            media: vec![Medium {
                ior: 1.0,
                absorption: DVec3::ZERO,
                fade: None,
                escape: DVec3::ONE,
            }],
            finish_numbers: FxHashMap::default(),
            medium_numbers: FxHashMap::default(),
            default: Arc::default(),
            settings: settings.clone(),
            scale,
            spread: view.cone.y * scale,
        }
    }

    /// A single-sided material has one finish for analytic shapes, and one for the rest.
    pub fn number(
        &mut self,
        material: Option<&Arc<Material>>,
        is_analytic: bool,
        cache: &mut Cache,
    ) -> Result<u32> {
        let material = material.unwrap_or(&self.default);
        let key = (Arc::as_ptr(material), is_analytic && material.single_sided);
        if let Some(&number) = self.finish_numbers.get(&key) {
            return Ok(number);
        }
        let material = material.clone();
        let number = self.finishes.len() as u32;
        self.finish_numbers.insert(key, number);
        let is_classic = material.classic.is_some();
        let shading = match material.shading {
            _ if is_classic => Shading::BlinnPhong,
            own => own.unwrap_or(self.settings.shading),
        };
        let is_clear =
            material.lets_light_through() && shading != Shading::Unlit && !material.shadow_catcher;
        let is_sheer = is_clear && is_classic && material.thin;
        let layers = layers_of(&material, shading);
        let is_translucent = layers.is_some_and(|layers| layers.translucency.strength > 0.0);
        let transmits = is_clear && !is_sheer || is_translucent;
        let painted = material.pattern.as_ref().filter(|p| p.ramp.is_some() || p.image.is_some());
        let medium = if transmits && !material.thin { self.medium_of(&material)? } else { 0 };
        let cuts_out_back = key.1 && medium == 0;
        let has_cutouts = cuts_out_back
            || is_sheer
            || material.opacity < 1.0
            || material.alpha_mode != AlphaMode::Opaque
            || material.maps.opacity.is_some()
            || material.shadow_catcher;
        let maps = maps_of(&material, layers, cache);
        let is_even = medium == 0
            && maps.is_empty()
            && painted.is_none()
            && !(cuts_out_back || material.shadow_catcher)
            && material.alpha_mode == AlphaMode::Opaque
            && self.settings.shadows != Shadows::Opaque;
        let grey = material.classic.as_ref().filter(|classic| is_even && classic.filter == 0.0);
        self.finishes.push(Finish {
            even_share: grey.map(|own| 1.0 - material.opacity * (1.0 - own.transmit.max(0.0))),
            maps,
            paint: painted.map(|pattern| Box::new(Paint::new(pattern, self.spread, cache))),
            blocks_light: !has_cutouts && (!transmits || self.settings.shadows == Shadows::Opaque),
            material,
            shading,
            medium,
            transmits,
            is_sheer,
            has_cutouts,
            cuts_out_back,
        });
        Ok(number)
    }

    fn medium_of(&mut self, material: &Material) -> Result<u16> {
        let absorption = material.absorption.map_or(DVec3::ZERO, |absorption| {
            let depth = DVec3::from(absorption.color).map(|left| -left.clamp(1e-12, 1.0).ln());
            absorption.power.map_or(depth, |_| DVec3::ONE) / (absorption.distance * self.scale)
        });
        let fade = material.absorption.and_then(|own| Some((DVec3::from(own.color), own.power?)));
        let key = [(absorption, material.ior), fade.unwrap_or_default()]
            .map(|(color, number)| color.extend(number).to_array().map(f64::to_bits));
        let next = self.media.len();
        if let Some(&number) = self.medium_numbers.get(&key) {
            return Ok(number);
        }
        if next > limits::MEDIA {
            let most = limits::MEDIA;
            return Err(Error::input(format!("more than {most} different transparent media")));
        }
        self.medium_numbers.insert(key, next as u16);
        self.media.push(Medium { ior: material.ior, absorption, fade, escape: DVec3::ONE });
        Ok(next as u16)
    }

    /// Notes that a finish's medium fills an endless solid.
    pub fn mark_endless(&mut self, finish: u32) {
        let medium = &mut self.media[usize::from(self.finishes[finish as usize].medium)];
        let unabsorbed = medium.absorption.map(|rate| if rate > 0.0 { 0.0 } else { 1.0 });
        medium.escape = medium.fade.map_or(unabsorbed, |(color, _)| color);
    }
}

#[inline(always)]
fn layers_of(material: &Material, shading: Shading) -> Option<&Layers> {
    material.layers.as_deref().filter(|_| shading == Shading::Physical && !material.shadow_catcher)
}

fn maps_of(material: &Material, layers: Option<&Layers>, cache: &mut Cache) -> Vec<Map> {
    let maps = &material.maps;
    let all = [
        (Slot::Diffuse, &maps.diffuse, TexelCode::Srgb),
        (Slot::Opacity, &maps.opacity, TexelCode::Linear),
        (Slot::Transmit, &maps.transmit, TexelCode::Linear),
        (Slot::MetallicRoughness, &maps.metallic_roughness, TexelCode::Linear),
        (Slot::Emission, &maps.emission, TexelCode::Srgb),
        (Slot::Specular, &maps.specular, TexelCode::Srgb),
        (Slot::Occlusion, &maps.occlusion, TexelCode::Linear),
        (Slot::Normal, &maps.normal, TexelCode::Linear),
    ];
    let prepare = |(slot, texture, code): (Slot, &Option<Texture>, TexelCode)| {
        let texture = texture.clone()?;
        Some(Map { slot, levels: cache.bitmap(&texture.image, code), texture })
    };
    let of_layers = layers.into_iter().flat_map(Layers::maps).zip(LAYER_SLOTS);
    let of_layers = of_layers.map(|(texture, (slot, code))| (slot, texture, code));
    all.into_iter().chain(of_layers).filter_map(prepare).collect()
}
