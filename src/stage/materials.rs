//! Materials for models that have none, and in place of their own.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::options::Staging;
use super::samples::sample_with;
use crate::scene::{Bulk, Material, Mesh, Object, PointCloud, Shape};

/// Gives each object the preset or, without one, a material if it has none.
pub(super) fn dress(objects: &mut [Object], staging: &Staging) {
    let painted = |material: Material| {
        Arc::new(Material { diffuse: staging.color.unwrap_or(material.diffuse), ..material })
    };
    if let Some(preset) = staging.material {
        // A dome or an outline shell would hide the model if it got a second side.
        let by_sides = [false, true]
            .map(|single_sided| painted(Material { single_sided, ..preset.material() }));
        let mut stripped = FxHashMap::default();
        for object in objects {
            let single_sided = object.material.as_ref().is_some_and(|own| own.single_sided);
            object.material = Some(by_sides[usize::from(single_sided)].clone());
            object.tint = None;
            if let Some(address) = colored(&object.shape) {
                // The original is kept too, so that its address is not used again meanwhile.
                let both = || (object.shape.clone(), without_colors(&object.shape));
                object.shape = stripped.entry(address).or_insert_with(both).1.clone();
            }
        }
        return;
    }
    // A mid-tone stands out from the backdrop, and has room for both highlights and shade.
    let plain = painted(Material::physical([0.22, 0.3, 0.42], 0.0, 0.45));
    let white = Arc::new(Material::physical([0.9; 3], 0.0, 0.7));
    for object in objects.iter_mut().filter(|object| object.material.is_none()) {
        object.material = Some(if object.shape.has_colors() { &white } else { &plain }.clone());
    }
}

/// Dims what glows far above white, once lights stand for it. Its edge would be jagged, since a
/// sliver of it fills a pixel, and rays that happen on it would count its light again, as fireflies.
pub(super) fn dim_panels(objects: &mut [Object]) {
    const BRIGHTEST: f64 = 1.6;
    for material in objects.iter_mut().filter_map(|object| object.material.as_mut()) {
        if material.maps.emission.is_none() && material.emission.iter().any(|&v| v > BRIGHTEST) {
            let dimmed = material.emission.map(|value| value / (1.0 + value / BRIGHTEST));
            Arc::make_mut(material).emission = dimmed;
        }
    }
}

/// Whether much of the surface, once dressed, is about as light as the usual backdrop.
pub(super) fn is_pale(objects: &[Object], staging: &Staging) -> bool {
    const PALE: f64 = 0.55;
    let is_light = |material: &Material, paint: DVec3| {
        // Polished metal shows the studio's dark walls. A map may make any part matt.
        let is_mirror = material.metallic > 0.5
            && material.roughness < 0.4
            && material.maps.metallic_roughness.is_none();
        let is_clear = material.transmit.iter().any(|&share| share > 0.5);
        !is_mirror && !is_clear && (DVec3::from(material.diffuse) * paint).min_element() > PALE
    };
    let mut objects = objects.to_vec();
    dress(&mut objects, staging);
    let may_be = |object: &Object, paint| object.material.iter().any(|own| is_light(own, paint));
    if !objects.iter().any(|object| may_be(object, DVec3::ONE)) {
        return false;
    }
    let samples = sample_with(&objects, |_, object, paint| {
        (paint.w > 0.5).then(|| may_be(object, paint.truncate()))
    });
    let shown = samples.iter().flatten();
    5 * shown.clone().filter(|&&pale| pale).count() > 2 * shown.count()
}

/// The address of what has colours of its own, or members that may have.
fn colored(shape: &Shape) -> Option<usize> {
    match shape {
        Shape::Mesh(mesh) if !mesh.colors.is_empty() => Some(Arc::as_ptr(mesh).addr()),
        Shape::Bulk(bulk) if !bulk.colors.is_empty() => Some(Arc::as_ptr(bulk).addr()),
        Shape::Points(cloud) if !cloud.colors.is_empty() => Some(Arc::as_ptr(cloud).addr()),
        Shape::Boolean(_, members) | Shape::Group(members) => Some(members.as_ptr().addr()),
        _ => None,
    }
}

fn without_colors(shape: &Shape) -> Shape {
    let bare = |members: &[Object]| -> Vec<Object> {
        let bare = |own: &Object| Object {
            shape: without_colors(&own.shape),
            material: None,
            tint: None,
            ..own.clone()
        };
        members.iter().map(bare).collect()
    };
    match shape {
        Shape::Mesh(mesh) => {
            Shape::Mesh(Arc::new(Mesh { colors: Vec::new(), ..Mesh::clone(mesh) }))
        }
        Shape::Points(cloud) => {
            Shape::Points(Arc::new(PointCloud { colors: Vec::new(), ..PointCloud::clone(cloud) }))
        }
        Shape::Bulk(bulk) => {
            Shape::Bulk(Arc::new(Bulk { colors: Vec::new(), ..Bulk::clone(bulk) }))
        }
        Shape::Boolean(operation, members) => Shape::boolean(*operation, bare(members)),
        Shape::Group(members) => Shape::group(bare(members)),
        other => other.clone(),
    }
}
