//! Triangles, whose corners index each list apart.

use glam::{DVec3, Vec2, Vec3};

use super::texture::Texture;
use crate::scene::bounds::Bounds;

/// The indices of a face that has no normals, coordinates or textures.
pub(crate) const ABSENT: [u32; 3] = [u32::MAX; 3];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    pub positions: [u32; 3],
    pub normals: [u32; 3],
    pub uvs: [u32; 3],
    pub textures: [u32; 3],
}

impl Face {
    pub fn new(positions: [u32; 3]) -> Self {
        Self { positions, normals: ABSENT, uvs: ABSENT, textures: ABSENT }
    }
}

#[derive(Debug)]
pub(crate) struct Mesh {
    pub positions: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    /// In the mesh's own space.
    pub textures: Vec<Texture>,
    pub faces: Vec<Face>,
    /// It has an `inside_vector`.
    pub has_inside: bool,
    pub bounds: Bounds,
}

impl Default for Mesh {
    fn default() -> Self {
        Self {
            positions: Vec::new(),
            normals: Vec::new(),
            uvs: Vec::new(),
            textures: Vec::new(),
            faces: Vec::new(),
            has_inside: false,
            bounds: Bounds::EMPTY,
        }
    }
}
