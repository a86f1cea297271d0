//! Which extensions are read, and what becomes of a file that has others.

use std::collections::BTreeSet;
use std::path::Path;

use super::schema::Root;
use crate::formats::common::context::Context;
use crate::{Error, Result};

const READ: [&str; 24] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
];

/// Extensions that leave the default picture as it is.
const HARMLESS: [&str; 3] = ["KHR_xmp", "KHR_xmp_json_ld", "MSFT_lod"];

/// How the names of extensions that leave the shapes as they are go on after the vendor's prefix.
const COSMETIC: [&str; 11] = [
    "animation_pointer",
    "audio",
    "blend",
    "environment",
    "image",
    "interactivity",
    "light",
    "material",
    "physics",
    "technique",
    "texture",
];

/// Refuses a file whose shapes need an extension that we lack, and warns of all others.
pub(super) fn check(path: &Path, root: &Root, context: &mut Context) -> Result<()> {
    let vital = root.extensions_required.iter().filter(|name| !is_cosmetic(name));
    if let Some(names) = unknown(vital) {
        return Err(Error::input(format!("requires an extension that is not supported: {names}"))
            .with_help("export the model again without it"));
    }
    if let Some(names) = unknown(root.extensions_used.iter().chain(&root.extensions_required)) {
        context.warn(path, format!("ignored unsupported extensions: {names}"));
    }
    Ok(())
}

fn is_cosmetic(name: &str) -> bool {
    name.split_once('_').is_some_and(|(_, own)| COSMETIC.iter().any(|start| own.starts_with(start)))
}

fn unknown<'a>(extensions: impl Iterator<Item = &'a String>) -> Option<String> {
    let mut seen = BTreeSet::from_iter(READ.into_iter().chain(HARMLESS));
    let names: Vec<_> = extensions.map(String::as_str).filter(|name| seen.insert(name)).collect();
    (!names.is_empty()).then(|| names.join(", "))
}
