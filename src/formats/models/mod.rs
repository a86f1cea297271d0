//! Bytes into a bare model, one folder a format.

mod file;
#[cfg(test)]
mod fixtures;
mod gltf;
mod model;
mod obj;
mod ply;
mod stl;
mod three_mf;
mod upright;
pub(crate) mod xyz;

pub(crate) use file::{ModelFile, ModelFormat};
pub(crate) use model::Model;
pub(crate) use stl::is_binary_stl;
