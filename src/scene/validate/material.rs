//! Checks of a material.

use super::{
    Check, check_transform, color, finite, image_size, not_negative, number, positive, require,
    within,
};
use crate::scene::{AlphaMode, Material, Texture};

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
    }
    if let Some(pattern) = &material.pattern {
        pattern.colors.into_iter().try_for_each(|each| color("the pattern's colors", each))?;
        check_transform(&pattern.transform)?;
        require(!pattern.transform.is_singular(), || "the pattern's transform is singular".into())?;
    }
    if let Some(bumps) = material.bumps {
        number("the bumps' strength", bumps.strength)?;
        positive("the bumps' size", bumps.size)?;
    }
    material.maps.textures().try_for_each(check_texture)
}

fn check_texture(texture: &Texture) -> Check {
    image_size("a texture", texture.image.size, texture.image.texels.len())?;
    number("a texture's strength", texture.strength)?;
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
