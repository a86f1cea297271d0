//! glTF's materials as ours. `docs/gltf.md` has the mapping.

use super::glossiness::{Converter, lie_apart};
use super::layers;
use super::schema::{self, Root, TextureInfo, share};
use super::textures::Images;
use crate::formats::common::images::Purpose;
use crate::scene::{Absorption, AlphaMode, Material, Shading, Texture};

/// Stands for the infinite index of refraction that glTF writes as 0.
const TOTAL_REFLECTION_IOR: f64 = 1000.0;

pub(super) fn convert(
    root: &Root,
    index: usize,
    json: &schema::Material,
    images: &Images,
    converter: &mut Converter,
    warn: &mut dyn FnMut(&str),
) -> Material {
    let uv_sets = json.uv_sets();
    let mut map = |info: &Option<TextureInfo>, purpose| {
        let info = info.as_ref()?;
        let Some(kept) = uv_sets.iter().position(|&set| set == Some(info.uv_set())) else {
            warn("skipped textures that need a third set of texture coordinates");
            return None;
        };
        let texture = images.texture(root, info, purpose);
        let texture = texture.inspect_err(|error| warn(&format!("skipped a texture: {error}")));
        Some(Texture { uv_set: kept as u8, ..texture.ok()?? })
    };
    let (pbr, extensions) = (&json.pbr_metallic_roughness, &json.extensions);
    let old = extensions.specular_glossiness.as_ref();
    let (factor, color_map) = match old {
        Some(old) => (old.diffuse_factor, &old.diffuse_texture),
        None => (pbr.base_color_factor, &pbr.base_color_texture),
    };
    let [red, green, blue, alpha] = factor.unwrap_or([1.0; 4]).map(|value| value.max(0.0));
    let mut material = Material::physical([red, green, blue], 0.0, 1.0);
    material.maps.diffuse = map(color_map, Purpose::Color);
    material.single_sided = !json.double_sided;
    material.alpha_mode = match json.alpha_mode.as_deref() {
        Some("BLEND") => AlphaMode::Blend,
        Some("MASK") => AlphaMode::Mask(json.alpha_cutoff.unwrap_or(0.5).clamp(0.0, 2.0)),
        _ => AlphaMode::Opaque,
    };
    if material.alpha_mode != AlphaMode::Opaque {
        material.opacity = share(alpha);
    }
    if extensions.unlit.is_some() {
        material.shading = Some(Shading::Unlit);
        return material;
    }

    if let Some(old) = old {
        converter.convert(
            index,
            &mut material,
            old,
            map(&old.specular_glossiness_texture, Purpose::Color),
        );
    } else {
        material.metallic = share(pbr.metallic_factor.unwrap_or(1.0));
        material.roughness = share(pbr.roughness_factor.unwrap_or(1.0));
        material.maps.metallic_roughness = map(&pbr.metallic_roughness_texture, Purpose::Data);
    }
    material.maps.normal = map(&json.normal_texture, Purpose::Data);
    material.maps.occlusion = map(&json.occlusion_texture, Purpose::Data);
    material.maps.emission = map(&json.emissive_texture, Purpose::Color);
    // Without the map that confines it, the glow would bleach the whole surface.
    if material.maps.emission.is_some() || json.emissive_texture.is_none() {
        let strength = extensions.emission.emissive_strength.unwrap_or(1.0);
        material.emission = json.emissive_factor.map(|value| (value * strength).max(0.0));
    }
    material.ior = match extensions.refraction.ior {
        Some(0.0) => TOTAL_REFLECTION_IOR,
        ior => ior.unwrap_or(material.ior).max(1.0),
    };
    material.layers = layers::convert(extensions, &mut map).map(Into::into);
    let is_translucent = material.layers.as_ref().is_some_and(|it| it.translucency.strength > 0.0);
    if extensions.transmission.transmission_factor > 0.0 || is_translucent {
        material.transmit = [share(extensions.transmission.transmission_factor); 3];
        material.maps.transmit = map(&extensions.transmission.transmission_texture, Purpose::Data);
        let volume = &extensions.volume;
        material.thin = volume.thickness_factor <= 0.0;
        let distance = volume.attenuation_distance.filter(|&d| d > 0.0 && !material.thin);
        material.absorption = (volume.attenuation_color.zip(distance))
            .map(|(color, distance)| Absorption::new(color.map(share), distance));
    }
    if old.is_some() && lie_apart(&material.maps.diffuse, &material.maps.metallic_roughness) {
        warn("approximated diffuse and specular-glossiness textures whose transforms differ");
    }
    material
}
