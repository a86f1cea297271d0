//! A bare model into a scene: camera, lights, surroundings and ground.

mod options;

pub use options::{Axis, CameraChoice, LightChoice, MaterialPreset, Staging};

use super::model::Model;
use crate::Result;
use crate::scene::{ImageSettings, Scene, Transform};

/// What differs between the frames of an animation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shot {
    /// Degrees of a turntable as the shutter opens and as it closes.
    pub turn: Option<[f64; 2]>,
    /// Other poses of the model to keep in view.
    pub extent_of: Vec<Model>,
}

/// Stands the model upright. The scene is framed and lit as any without a camera and lights.
pub(crate) fn stage(
    model: Model,
    _staging: &Staging,
    image: &ImageSettings,
    _shot: &Shot,
) -> Result<Scene> {
    let upright = Transform::rotate([if model.z_up { -90.0 } else { 0.0 }, 0.0, 0.0]);
    let objects = model.objects.into_iter().map(|object| object.transformed(upright)).collect();
    Ok(Scene { image: image.clone(), objects, ..Scene::default() })
}
