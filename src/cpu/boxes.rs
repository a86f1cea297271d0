//! A ray against a node's four boxes at once.

use glam::{DVec3, Vec3A, Vec4};

use crate::bvh::{Aabb, Node};

/// A ray in `f32`, thickened by its rounding errors.
pub(super) struct ThickRay {
    /// For each axis, the row of a node's sides that the ray enters by, and that it leaves by.
    rows: [[usize; 2]; 3],
    origins: [[Vec4; 2]; 3],
    inverse: [Vec4; 3],
}

impl ThickRay {
    #[inline]
    pub fn new(origin: DVec3, direction: DVec3) -> Self {
        let (origin, direction) = (origin.as_vec3a(), direction.as_vec3a());
        // A clamped reciprocal keeps 0 times infinity out of the tests of axis-parallel rays.
        let inverse = direction.abs().max(Vec3A::splat(1e-18)).copysign(direction).recip();
        let slack = Vec3A::splat(origin.abs().max_element() * Aabb::SLACK).copysign(direction);
        let backward = inverse.is_negative_bitmask() as usize;
        let (ahead, behind) = (origin + slack, origin - slack);
        Self {
            rows: [0, 1, 2].map(|axis| {
                let flip = 3 * (backward >> axis & 1);
                [axis + flip, axis + 3 - flip]
            }),
            origins: [0, 1, 2].map(|axis| [Vec4::splat(ahead[axis]), Vec4::splat(behind[axis])]),
            inverse: inverse.to_array().map(Vec4::splat),
        }
    }

    /// Where the ray enters and leaves each box, from 0 up to `limit`. It misses those that it
    /// would leave before it enters.
    #[inline(always)]
    pub fn cross(&self, node: &Node, limit: f32) -> (Vec4, Vec4) {
        let cross = |axis: usize, end: usize| {
            let sides = Vec4::from(node.sides[self.rows[axis][end].min(5)]);
            (sides - self.origins[axis][end]) * self.inverse[axis]
        };
        let enter = cross(0, 0).max(cross(1, 0)).max(cross(2, 0).max(Vec4::ZERO));
        let leave = cross(0, 1).min(cross(1, 1)).min(cross(2, 1).min(Vec4::splat(limit)));
        (enter, leave)
    }
}
