//! Files into scenes.

mod context;
mod document;
mod format;
mod gltf;
mod images;
mod model;
mod nff;
mod normals;
mod polygon;
pub(crate) mod scene_file;
#[cfg(test)]
mod scene_testing;
mod side_files;
pub(crate) mod stage;
mod summary;
mod text;
mod timeline;
mod weld;

pub use document::{Document, LoadOptions, load};
pub use summary::{BoundingBox, Summary};
