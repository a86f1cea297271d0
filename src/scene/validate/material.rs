//! Checks of a material.

use super::pattern::check_pattern;
use super::{Check, color, finite, image_size, not_negative, number, positive, require, within};
use crate::limits;
use crate::scene::{AlphaMode, Classic, Layers, Material, Texture};

pub(super) fn check_material(material: &Material) -> Check {
    color("diffuse", material.diffuse)?;
    color("ambient", material.ambient.unwrap_or_default())?;
    color("specular", material.specular)?;
    color("reflect", material.reflect)?;
    color("mirror", material.mirror)?;
    color("transmit", material.transmit)?;
    color("emission", material.emission)?;
    not_negative("shininess", material.shininess)?;
    positive("ior", material.ior)?;
    within("roughness", material.roughness, 0.0..=1.0)?;
    within("metallic", material.metallic, 0.0..=1.0)?;
    within("opacity", material.opacity, 0.0..=1.0)?;
    if let AlphaMode::Mask(cutoff) = material.alpha_mode {
        not_negative("the alpha cutoff", cutoff)?;
    }
    if let Some(absorption) = material.absorption {
        color("the absorption's color", absorption.color)?;
        // Exporters write the largest `f32` for "never", so there is no upper limit.
        finite("the absorption's distance", absorption.distance)?;
        positive("the absorption's distance", absorption.distance.min(1.0))?;
        absorption.power.map_or(Ok(()), |power| positive("the absorption's power", power))?;
    }
    material.pattern.as_ref().map_or(Ok(()), check_pattern)?;
    material.classic.as_deref().map_or(Ok(()), check_classic)?;
    if let Some(bumps) = material.bumps {
        number("the bumps' strength", bumps.strength)?;
        positive("the bumps' size", bumps.size)?;
    }
    material.layers.as_deref().map_or(Ok(()), check_layers)?;
    material.textures().try_for_each(check_texture)
}

fn check_layers(layers: &Layers) -> Check {
    let Layers { coat, sheen, reflectance, iridescence, anisotropy, translucency, .. } = layers;
    let share = |name, value| within(name, value, 0.0..=1.0);
    share("the coat's strength", coat.strength)?;
    share("the coat's roughness", coat.roughness)?;
    sheen.color.into_iter().try_for_each(|channel| share("the sheen's color", channel))?;
    share("the sheen's roughness", sheen.roughness)?;
    share("the reflectance's strength", reflectance.strength)?;
    color("the reflectance's color", reflectance.color)?;
    share("the iridescence's strength", iridescence.strength)?;
    within("the iridescence's ior", iridescence.ior, 1.0..=limits::FILM_IOR)?;
    for thickness in iridescence.thickness {
        within("the iridescence's thickness", thickness, 0.0..=limits::FILM_THICKNESS)?;
    }
    share("the anisotropy's strength", anisotropy.strength)?;
    number("the anisotropy's rotation", anisotropy.rotation)?;
    share("the translucency's strength", translucency.strength)?;
    color("the translucency's color", translucency.color)?;
    within("dispersion", layers.dispersion, 0.0..=limits::DISPERSION)
}

fn check_classic(classic: &Classic) -> Check {
    color("emission", classic.emission)?;
    color("ambient", classic.ambient)?;
    color("reflect", classic.reflect)?;
    color("reflect_grazing", classic.reflect_grazing.unwrap_or_default())?;
    let strengths = [
        ("diffuse", classic.diffuse),
        ("outline", classic.outline),
        ("blinn", classic.blinn),
        ("phong", classic.phong),
        ("metallic", classic.metallic),
        ("reflect_metallic", classic.reflect_metallic),
        ("filter", classic.filter),
        ("transmit", classic.transmit),
    ];
    let exponents = [
        ("brilliance", classic.brilliance),
        ("outline_exponent", classic.outline_exponent),
        ("blinn_exponent", classic.blinn_exponent),
        ("phong_exponent", classic.phong_exponent),
        ("reflect_falloff", classic.reflect_falloff),
    ];
    strengths.into_iter().try_for_each(|(name, value)| number(name, value))?;
    exponents.into_iter().try_for_each(|(name, value)| not_negative(name, value))
}

fn check_texture(texture: &Texture) -> Check {
    image_size("a texture", texture.image.size, texture.image.texels.len())?;
    number("a texture's strength", texture.strength)?;
    require(texture.uv_set < 2, || {
        format!("a texture's uv_set is {}, not 0 or 1", texture.uv_set)
    })?;
    let mut entries = texture.uv_transform.into_iter().flatten();
    entries.try_for_each(|entry| number("a texture's uv_transform", entry))
}

impl crate::scene::Maps {
    /// The maps that are set.
    pub(crate) fn textures(&self) -> impl Iterator<Item = &Texture> {
        let Self {
            diffuse,
            emission,
            specular,
            metallic_roughness,
            occlusion,
            transmit,
            opacity,
            normal,
        } = self;
        [diffuse, emission, specular, metallic_roughness, occlusion, transmit, opacity, normal]
            .into_iter()
            .flatten()
    }
}
