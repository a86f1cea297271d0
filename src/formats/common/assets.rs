//! Shapes and images that a scene file names, and that are in memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::scene::{Bitmap, Shape};

/// What a program holds in memory, by the names that a scene's text has in place of files'.
/// See [`Document::from_scene_text`](crate::Document::from_scene_text).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Assets {
    /// For the `file` of a `mesh`. The colours of a mesh or a bulk replace the `diffuse` of the
    /// `material` that it is given.
    pub shapes: BTreeMap<String, Shape>,
    /// For the maps of materials.
    pub images: BTreeMap<String, Arc<Bitmap>>,
    /// The scene's shapes are staged as a model is, unless they have keyframes or no bounds. Its
    /// other tables then change the stage, as overrides do.
    pub staged: bool,
}
