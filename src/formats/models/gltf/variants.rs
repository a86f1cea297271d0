//! `KHR_materials_variants`: named sets of materials.

use std::mem::take;

use super::schema::Root;
use crate::formats::common::context::Context;

/// Reports the file's variants, and gives its primitives the materials of the one that is asked for.
pub(super) fn choose(root: &mut Root, context: &mut Context) {
    let names = root.extensions.variants.variants.iter().map(|variant| variant.name.clone());
    let chosen = context.variants.offer(names.collect());
    for primitive in root.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        // Taken, so that primitives which differ in nothing else share their geometry.
        let mappings = take(&mut primitive.extensions.variants.mappings);
        let mapping =
            chosen.and_then(|chosen| mappings.iter().find(|it| it.variants.contains(&chosen)));
        primitive.material = mapping.and_then(|mapping| mapping.material).or(primitive.material);
    }
}
