//! Files into scenes.

mod context;
mod gltf;
mod images;
mod model;
mod normals;
mod polygon;
mod side_files;
pub(crate) mod stage;
mod text;
mod weld;
