//! Faces into triangle meshes, lines into tubes and points into clouds. Nothing here
//! knows a file format.

pub(crate) mod faces;
pub(crate) mod normals;
pub(crate) mod points;
pub(crate) mod polygon;
pub(crate) mod tangents;
pub(crate) mod tubes;
pub(crate) mod weld;
