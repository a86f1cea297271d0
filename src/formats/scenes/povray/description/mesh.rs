//! Triangles, whose corners index each list apart.

use glam::{DVec2, DVec3, Vec2, Vec3};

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
    /// These three are set by [`Mesh::measure`].
    pub bounds: Bounds,
    pub uv_range: Option<[DVec2; 2]>,
    pub has_bare_faces: bool,
}

impl Mesh {
    /// Notes what each use of the mesh will ask.
    pub fn measure(&mut self) {
        self.bounds = Bounds::of_points(self.positions.iter().copied());
        let ranges = self.uvs.iter().map(|uv| [uv.as_dvec2(); 2]);
        self.uv_range = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        self.has_bare_faces = self.faces.iter().any(|face| face.textures == ABSENT);
    }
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
            uv_range: None,
            has_bare_faces: false,
        }
    }
}
