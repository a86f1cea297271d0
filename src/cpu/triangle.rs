//! A ray against a triangle.

use glam::{DVec2, DVec3, Vec3};

/// A ray, with two axes across it.
pub(super) struct FlatRay {
    pub origin: DVec3,
    pub direction: DVec3,
    across: [DVec3; 2],
}

impl FlatRay {
    pub fn new(origin: DVec3, direction: DVec3) -> Self {
        let first = direction.any_orthogonal_vector();
        Self { origin, direction, across: [first, direction.cross(first)] }
    }

    /// The distance to the triangle, and whether the ray meets its back.
    ///
    /// Watertight, after Woop, Benthin and Wald (2013): a corner is projected along the ray the
    /// same way in every triangle that has it, and an edge's test is exactly antisymmetric, so a
    /// ray cannot pass between neighbours.
    pub fn meet(&self, corners: &[Vec3; 3]) -> Option<(f64, bool)> {
        let [a, b, c] = corners.map(|corner| corner.as_dvec3() - self.origin);
        let flatten = |p: DVec3| DVec2::new(p.dot(self.across[0]), p.dot(self.across[1]));
        let (flat_a, flat_b, flat_c) = (flatten(a), flatten(b), flatten(c));
        let (u, v, w) = (flat_b.perp_dot(flat_c), flat_c.perp_dot(flat_a), flat_a.perp_dot(flat_b));
        if ((u < 0.0) | (v < 0.0) | (w < 0.0)) & ((u > 0.0) | (v > 0.0) | (w > 0.0)) {
            return None;
        }
        let normal = (b - a).cross(c - a);
        let approach = normal.dot(self.direction);
        (approach != 0.0).then(|| (normal.dot(a) / approach, approach > 0.0))
    }
}
