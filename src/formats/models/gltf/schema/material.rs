//! The JSON of materials.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::layers::{
    Anisotropy, Clearcoat, DiffuseTransmission, Dispersion, Iridescence, Sheen, Specular,
};
use super::texture::TextureInfo;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Material {
    pub pbr_metallic_roughness: MetallicRoughness,
    pub normal_texture: Option<TextureInfo>,
    pub occlusion_texture: Option<TextureInfo>,
    pub emissive_texture: Option<TextureInfo>,
    pub emissive_factor: [f64; 3],
    pub alpha_mode: Option<String>,
    pub alpha_cutoff: Option<f64>,
    pub double_sided: bool,
    pub extensions: MaterialExtensions,
}

impl Material {
    /// The textures that show, the one that matters most first.
    pub fn textures(&self) -> impl Iterator<Item = &TextureInfo> {
        let pbr = &self.pbr_metallic_roughness;
        let (color, finish) = match &self.extensions.specular_glossiness {
            Some(old) => (&old.diffuse_texture, &old.specular_glossiness_texture),
            None => (&pbr.base_color_texture, &pbr.metallic_roughness_texture),
        };
        let all = [
            color,
            &self.emissive_texture,
            finish,
            &self.normal_texture,
            &self.extensions.transmission.transmission_texture,
            &self.occlusion_texture,
        ];
        let shown = if self.extensions.unlit.is_some() { 1 } else { usize::MAX };
        all.into_iter().chain(self.extensions.layer_textures()).take(shown).flatten()
    }

    /// The two sets of texture coordinates that meshes with this material keep.
    pub fn uv_sets(&self) -> [Option<usize>; 2] {
        let mut sets = self.textures().map(TextureInfo::uv_set);
        let first = sets.next();
        [first, sets.find(|&set| Some(set) != first)]
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct MetallicRoughness {
    pub base_color_factor: Option<[f64; 4]>,
    pub base_color_texture: Option<TextureInfo>,
    pub metallic_factor: Option<f64>,
    pub roughness_factor: Option<f64>,
    pub metallic_roughness_texture: Option<TextureInfo>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct MaterialExtensions {
    #[serde(rename = "KHR_materials_unlit")]
    pub unlit: Option<IgnoredAny>,
    #[serde(rename = "KHR_materials_emissive_strength")]
    pub emission: EmissiveStrength,
    #[serde(rename = "KHR_materials_ior")]
    pub refraction: Ior,
    #[serde(rename = "KHR_materials_transmission")]
    pub transmission: Transmission,
    #[serde(rename = "KHR_materials_volume")]
    pub volume: Volume,
    #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
    pub specular_glossiness: Option<SpecularGlossiness>,
    #[serde(rename = "KHR_materials_clearcoat")]
    pub clearcoat: Option<Box<Clearcoat>>,
    #[serde(rename = "KHR_materials_sheen")]
    pub sheen: Option<Box<Sheen>>,
    #[serde(rename = "KHR_materials_specular")]
    pub specular: Option<Box<Specular>>,
    #[serde(rename = "KHR_materials_iridescence")]
    pub iridescence: Option<Box<Iridescence>>,
    #[serde(rename = "KHR_materials_anisotropy")]
    pub anisotropy: Option<Box<Anisotropy>>,
    #[serde(rename = "KHR_materials_diffuse_transmission")]
    pub diffuse_transmission: Option<Box<DiffuseTransmission>>,
    #[serde(rename = "KHR_materials_dispersion")]
    pub dispersion: Dispersion,
}

impl MaterialExtensions {
    fn layer_textures(&self) -> Vec<&Option<TextureInfo>> {
        let mut all = Vec::new();
        if let Some(it) = &self.clearcoat {
            all.extend([&it.clearcoat_texture, &it.clearcoat_roughness_texture]);
            all.push(&it.clearcoat_normal_texture);
        }
        if let Some(it) = &self.sheen {
            all.extend([&it.sheen_color_texture, &it.sheen_roughness_texture]);
        }
        if let Some(it) = &self.specular {
            all.extend([&it.specular_texture, &it.specular_color_texture]);
        }
        if let Some(it) = &self.iridescence {
            all.extend([&it.iridescence_texture, &it.iridescence_thickness_texture]);
        }
        if let Some(it) = &self.diffuse_transmission {
            all.extend([&it.diffuse_transmission_texture, &it.diffuse_transmission_color_texture]);
        }
        all.extend(self.anisotropy.iter().map(|it| &it.anisotropy_texture));
        all
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct EmissiveStrength {
    pub emissive_strength: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Ior {
    pub ior: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Transmission {
    pub transmission_factor: f64,
    pub transmission_texture: Option<TextureInfo>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Volume {
    pub thickness_factor: f64,
    pub attenuation_distance: Option<f64>,
    pub attenuation_color: Option<[f64; 3]>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct SpecularGlossiness {
    pub diffuse_factor: Option<[f64; 4]>,
    pub diffuse_texture: Option<TextureInfo>,
    pub specular_factor: Option<[f64; 3]>,
    pub glossiness_factor: Option<f64>,
    pub specular_glossiness_texture: Option<TextureInfo>,
}
