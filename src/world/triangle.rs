//! Triangles as the leaves of a BVH hold them.

use glam::{Vec3, Vec3A};

use super::Source;
use crate::bvh::Aabb;

/// One triangle of a mesh, in its BVH's space.
#[derive(Clone, Copy)]
pub(crate) struct Triangle {
    /// Counter-clockwise, starting with the corner opposite the longest edge. The two edges from
    /// that corner give the most accurate normal.
    pub corners: [Vec3; 3],
    /// In a mesh's own BVH, the instance names the part instead.
    pub part: u32,
    /// Its place in its mesh.
    index: u32,
    /// Which of its mesh's corners is first here, plus 3 if they run backwards.
    order: u8,
    /// The next primitive is the other half of a quad, and shares this one's leaf.
    pub paired: bool,
}

impl Triangle {
    /// A `mirrored` triangle's corners are reversed, which turns its outside out again.
    pub(super) fn new([a, b, c]: [Vec3; 3], mirrored: bool, part: u32, index: u32) -> Self {
        let (b, c) = if mirrored { (c, b) } else { (b, c) };
        let opposite =
            Vec3::new(b.distance_squared(c), c.distance_squared(a), a.distance_squared(b));
        let widest = opposite.max_position();
        let corners = [[a, b, c], [b, c, a], [c, a, b]][widest];
        Self { corners, part, index, order: widest as u8 + 3 * u8::from(mirrored), paired: false }
    }

    /// The mesh's vertices that the corners are.
    pub fn vertices(&self, source: &Source) -> Option<[usize; 3]> {
        const ORDERS: [[usize; 3]; 6] =
            [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [2, 1, 0], [1, 0, 2]];
        let Source::Mesh { mesh, .. } = source else { return None };
        let vertices = mesh.triangles[self.index as usize];
        Some(ORDERS[usize::from(self.order)].map(|corner| vertices[corner] as usize))
    }

    pub(super) fn has_area(&self) -> bool {
        let [a, b, c] = self.corners.map(Vec3::as_dvec3);
        (b - a).cross(c - a).length_squared() > 0.0
    }

    pub(super) fn bounds(&self) -> Aabb {
        let [a, b, c] = self.corners.map(Vec3A::from);
        Aabb { min: a.min(b).min(c), max: a.max(b).max(c) }
    }

    /// Two triangles that share their longest edge have nearly the same box, so one serves both.
    pub(super) fn pairs_with(&self, other: &Self) -> bool {
        self.corners[1] == other.corners[2] && self.corners[2] == other.corners[1]
    }
}
