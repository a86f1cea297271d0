//! The readers: bytes into a model or a scene.

pub(crate) mod common;
pub(crate) mod models;
pub(crate) mod scenes;
