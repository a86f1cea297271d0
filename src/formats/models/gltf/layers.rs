//! The extensions that add layers to a material.

use super::schema::{MaterialExtensions, TextureInfo, share};
use crate::formats::common::images::Purpose::{self, Color, Data};
use crate::limits::{DISPERSION, FILM_IOR, FILM_THICKNESS, MAGNITUDE};
use crate::scene::{
    Anisotropy, Coat, Iridescence, Layers, Reflectance, Sheen, Texture, Translucency,
};

/// `None` if they change nothing.
pub(super) fn convert(
    json: &MaterialExtensions,
    map: &mut impl FnMut(&Option<TextureInfo>, Purpose) -> Option<Texture>,
) -> Option<Layers> {
    let dispersion = json.dispersion.dispersion.clamp(0.0, DISPERSION);
    let mut layers = Layers { dispersion, ..Layers::default() };
    if let Some(it) = json.clearcoat.as_ref().filter(|it| it.clearcoat_factor > 0.0) {
        layers.coat = Coat {
            strength: share(it.clearcoat_factor),
            roughness: share(it.clearcoat_roughness_factor),
            map: map(&it.clearcoat_texture, Data),
            roughness_map: map(&it.clearcoat_roughness_texture, Data),
            normal_map: map(&it.clearcoat_normal_texture, Data),
        };
    }
    if let Some(it) = json.sheen.as_ref().filter(|it| it.sheen_color_factor != [0.0; 3]) {
        layers.sheen = Sheen {
            color: it.sheen_color_factor.map(share),
            roughness: share(it.sheen_roughness_factor),
            color_map: map(&it.sheen_color_texture, Color),
            roughness_map: map(&it.sheen_roughness_texture, Data),
        };
    }
    if let Some(it) = &json.specular {
        layers.reflectance = Reflectance {
            strength: it.specular_factor.map_or(1.0, share),
            color: it.specular_color_factor.unwrap_or([1.0; 3]).map(|c| c.clamp(0.0, MAGNITUDE)),
            map: map(&it.specular_texture, Data),
            color_map: map(&it.specular_color_texture, Color),
        };
    }
    if let Some(it) = json.iridescence.as_ref().filter(|it| it.iridescence_factor > 0.0) {
        let Iridescence { ior, thickness: [least, most], .. } = layers.iridescence;
        let least = it.iridescence_thickness_minimum.unwrap_or(least);
        let most = it.iridescence_thickness_maximum.unwrap_or(most);
        layers.iridescence = Iridescence {
            strength: share(it.iridescence_factor),
            ior: it.iridescence_ior.unwrap_or(ior).clamp(1.0, FILM_IOR),
            thickness: [least, most].map(|thickness| thickness.clamp(0.0, FILM_THICKNESS)),
            map: map(&it.iridescence_texture, Data),
            thickness_map: map(&it.iridescence_thickness_texture, Data),
        };
    }
    if let Some(it) = json.anisotropy.as_ref().filter(|it| it.anisotropy_strength > 0.0) {
        layers.anisotropy = Anisotropy {
            strength: share(it.anisotropy_strength),
            rotation: (it.anisotropy_rotation % std::f64::consts::TAU).to_degrees(),
            map: map(&it.anisotropy_texture, Data),
        };
    }
    let translucency = json.diffuse_transmission.as_ref();
    if let Some(it) = translucency.filter(|it| it.diffuse_transmission_factor > 0.0) {
        layers.translucency = Translucency {
            strength: share(it.diffuse_transmission_factor),
            color: it.diffuse_transmission_color_factor.unwrap_or([1.0; 3]).map(share),
            map: map(&it.diffuse_transmission_texture, Data),
            color_map: map(&it.diffuse_transmission_color_texture, Color),
        };
    }
    (layers != Layers::default()).then_some(layers)
}
