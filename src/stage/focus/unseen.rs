//! What is there and does not show: clear helper shapes, and sheets with a painted shadow.

use crate::scene::extent::bounds_of;
use crate::scene::{AlphaMode, Material, Object};
use crate::stage::samples::{paint, sample_with, spread_weights};
use crate::stage::triangles::{Face, with_faces};

/// How much larger the rest must become.
const GAIN: f64 = 1.2;
/// A surface that covers no more than this does not show.
const FAINT: f64 = 0.05;
/// Places at which a triangle is looked at.
const LOOKS: usize = 24;

pub(in crate::stage) struct Seen {
    pub objects: Vec<Object>,
    /// The sheets with a painted shadow, which are not among the objects.
    pub shadows: Vec<Object>,
}

/// `None` if leaving out what does not show would change little, or leave nothing.
pub(in crate::stage) fn without_unseen(objects: &[Object]) -> Option<Seen> {
    let (doubtful, mut kept): (Vec<_>, Vec<_>) = objects
        .iter()
        .cloned()
        .partition(|object| object.material.as_deref().is_some_and(may_hide));
    if doubtful.is_empty() {
        return None;
    }
    let solid = bounds_of(&kept);
    let whole = solid.union(bounds_of(&doubtful));
    if whole.diagonal() < GAIN * solid.diagonal() && solid.is_finite() {
        return None;
    }
    let (flat, others): (Vec<_>, Vec<_>) = doubtful.into_iter().partition(is_level_haze);
    kept.extend(others.iter().filter_map(|object| with_faces(object, shows)));
    let standing = bounds_of(&kept);
    let (shadows, above): (Vec<_>, Vec<_>) = flat.into_iter().partition(|sheet| {
        let level = bounds_of(std::slice::from_ref(sheet)).max.y;
        level < standing.min.y + 0.1 * standing.size().y
    });
    kept.extend(above.iter().filter_map(|object| with_faces(object, shows)));
    let shadows = shadows.iter().filter_map(|sheet| with_faces(sheet, shows)).collect();
    whole.dwarfs(bounds_of(&kept), GAIN).then_some(Seen { objects: kept, shadows })
}

fn may_hide(material: &Material) -> bool {
    material.opacity <= FAINT
        || material.alpha_mode != AlphaMode::Opaque
        || material.maps.opacity.is_some()
        || is_like_air(material)
}

fn is_like_air(material: &Material) -> bool {
    material.ior == 1.0
        && material.transmit.iter().all(|&share| share >= 1.0 - FAINT)
        && material.diffuse.iter().all(|&share| share == material.diffuse[0])
        && material.emission == [0.0; 3]
        && material.metallic == 0.0
        && material.absorption.is_none()
}

fn shows(face: &Face) -> bool {
    !face.object.material.as_deref().is_some_and(is_like_air)
        && (0..LOOKS).any(|look| paint(face, spread_weights(look)).w > FAINT)
}

/// Whether the object lies flat, and fades away over much of its area.
fn is_level_haze(object: &Object) -> bool {
    let object = std::slice::from_ref(object);
    let own = bounds_of(object);
    own.size().y < 0.01 * own.diagonal() && {
        let clear = sample_with(object, |_, _, paint| paint.w <= FAINT);
        4 * clear.iter().filter(|&&clear| clear).count() > clear.len()
    }
}
