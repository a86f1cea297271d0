//! Bytes into a bare model, one folder a format.

mod file;
#[cfg(test)]
mod fixtures;
mod gltf;
mod model;
mod obj;
mod ply;
mod stl;
mod upright;

pub(crate) use file::{ModelFile, ModelFormat};
pub(crate) use model::Model;
