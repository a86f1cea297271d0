//! What a model file holds, before it is staged.

use crate::scene::{Camera, Light, Object};

/// The contents of a model file, in the file's own axes and units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// Meshes and point clouds, one material each. An object with no material gets the stage's.
    pub objects: Vec<Object>,
    /// The file's cameras, each with its name, which may be empty.
    pub cameras: Vec<(String, Camera)>,
    pub lights: Vec<Light>,
    /// The format's convention is Z up, not Y up.
    pub z_up: bool,
}
