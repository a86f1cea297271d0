//! The separate pieces that a model's meshes are made of.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::scene::Object;
use crate::scene::bounds::Bounds;
use crate::stage::triangles::{Face, mesh_of};

/// Triangles of one object that hang together by their corners.
pub(super) struct Piece<'a> {
    pub object: &'a Object,
    /// Among the mesh's triangles, in order.
    pub indices: Vec<usize>,
    pub triangles: Vec<[DVec3; 3]>,
    pub bounds: Bounds,
}

impl Piece<'_> {
    /// Whether it is all of its object.
    pub fn is_whole(&self) -> bool {
        mesh_of(self.object).is_some_and(|mesh| mesh.triangles.len() == self.triangles.len())
    }
}

/// `faces` are of one object. Corners are joined by their places, since creases split vertices.
pub(super) fn pieces<'a>(faces: &[Face<'a>]) -> Vec<Piece<'a>> {
    let mut parents: Vec<usize> = (0..faces.len()).collect();
    let mut first_at = FxHashMap::default();
    for (number, face) in faces.iter().enumerate() {
        for vertex in face.vertices {
            // Adding zero turns -0 into 0.
            let place = face.mesh.positions[vertex as usize].map(|at| (at + 0.0).to_bits());
            let other = *first_at.entry(place).or_insert(number);
            let [a, b] = [number, other].map(|start| root(&mut parents, start));
            parents[a.max(b)] = a.min(b);
        }
    }
    let (mut pieces, mut piece_at) = (Vec::new(), vec![0; faces.len()]);
    for (number, &Face { object, index, corners, .. }) in faces.iter().enumerate() {
        let root = root(&mut parents, number);
        if root == number {
            piece_at[root] = pieces.len();
            let (indices, triangles) = Default::default();
            pieces.push(Piece { object, indices, triangles, bounds: Bounds::EMPTY });
        }
        let piece = &mut pieces[piece_at[root]];
        piece.indices.push(index);
        piece.triangles.push(corners);
        piece.bounds = piece.bounds.union(Bounds::of_points(corners));
    }
    pieces
}

/// The first face of a piece. It shortens the way for the next search.
fn root(parents: &mut [usize], mut face: usize) -> usize {
    while parents[face] != face {
        parents[face] = parents[parents[face]];
        face = parents[face];
    }
    face
}
