//! Files into scenes.

mod context;
mod document;
mod faces;
mod format;
mod gltf;
mod image_budget;
mod images;
#[cfg(test)]
mod mesh_fixtures;
mod model;
mod nff;
mod normals;
mod obj;
mod ply;
mod points;
mod polygon;
#[cfg(feature = "cli")]
pub(crate) mod references;
pub(crate) mod scene_file;
#[cfg(test)]
mod scene_testing;
mod side_files;
pub(crate) mod stage;
mod stl;
mod summary;
mod text;
mod timeline;
mod weld;
mod words;

pub use document::{Document, LoadOptions, load};
pub use summary::{BoundingBox, Summary};
