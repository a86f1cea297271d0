//! The shapes of a scene, as a model to be staged.

use crate::Result;
use crate::formats::common::exposure::Exposure;
use crate::formats::models::{Model, ModelFile};
use crate::formats::scenes::toml::SceneFile;
use crate::scene::extent::bounds_of;
use crate::scene::{Object, Shape, Visibility};

/// `None` if they have keyframes, or nothing to frame.
pub(super) fn model_of(keys: &SceneFile) -> Result<Option<ModelFile>> {
    if keys.objects_change() {
        return Ok(None);
    }
    let mut objects = Vec::new();
    keys.objects(Exposure::FIRST, 1.0)?.into_iter().for_each(|object| open(object, &mut objects));
    let has_bounds = bounds_of(&objects).is_finite();
    Ok(has_bounds.then(|| ModelFile::still(Model { objects, ..Model::default() })))
}

/// The stage looks into no groups. One that gives its members more than a place and a material is
/// left whole.
fn open(object: Object, all: &mut Vec<Object>) {
    let is_plain =
        object.motion.is_empty() && object.clip.is_none() && object.visibility == Visibility::ALL;
    match &object.shape {
        Shape::Group(members) if is_plain => {
            for member in members.iter() {
                let mut member = member.clone().transformed(object.transform);
                member.material = member.material.or_else(|| object.material.clone());
                open(member, all);
            }
        }
        _ => all.push(object),
    }
}
