//! Faces into triangle meshes, and points into clouds. Nothing here knows a file format.

pub(crate) mod faces;
pub(crate) mod normals;
pub(crate) mod points;
pub(crate) mod polygon;
pub(crate) mod weld;
