//! A ray against one or two triangles.

use std::hint::select_unpredictable;

use glam::{DVec2, DVec3, Vec3};

use crate::world::Triangle;

/// A ray, with the projection that takes it to a point.
pub(super) struct FlatRay {
    pub origin: DVec3,
    pub direction: DVec3,
    /// Where the projection takes the three axes, and the origin.
    axes: [DVec2; 3],
    start: DVec2,
}

impl FlatRay {
    #[inline(always)]
    pub fn new(origin: DVec3, direction: DVec3) -> Self {
        let DVec3 { x, y, z } = direction;
        let upright = x.abs() > y.abs();
        let first = select_unpredictable(upright, DVec3::new(-z, 0.0, x), DVec3::new(0.0, z, -y));
        let second = direction.cross(first);
        let axes = [0, 1, 2].map(|axis| DVec2::new(first[axis], second[axis]));
        Self { origin, direction, axes, start: DVec2::new(first.dot(origin), second.dot(origin)) }
    }

    /// Whether the ray's line passes through a triangle, and through the one paired with it.
    ///
    /// Watertight, after Woop, Benthin and Wald (2013): a corner is projected along the ray the
    /// same way in every triangle that has it, and an edge's test is exactly antisymmetric, so a
    /// ray cannot pass between neighbours.
    #[inline(always)]
    pub fn pierces(&self, first: &Triangle, second: Option<&Triangle>) -> [bool; 2] {
        let [a, b, c] = &first.corners;
        let (a, b, c) = (self.flatten(a), self.flatten(b), self.flatten(c));
        let one_sign = |u: f64, v: f64, w: f64| {
            (u >= 0.0) & (v >= 0.0) & (w >= 0.0) | (u <= 0.0) & (v <= 0.0) & (w <= 0.0)
        };
        let shared = b.perp_dot(c);
        let in_second = second.is_some_and(|second| {
            let d = self.flatten(&second.corners[0]);
            one_sign(-shared, b.perp_dot(d), d.perp_dot(c))
        });
        [one_sign(shared, c.perp_dot(a), a.perp_dot(b)), in_second]
    }

    /// The distance to a triangle's plane, and whether the ray meets its back.
    pub fn meet_plane(&self, triangle: &Triangle) -> Option<(f64, bool)> {
        let [a, b, c] = triangle.corners.map(Vec3::as_dvec3);
        let normal = (b - a).cross(c - a);
        let approach = normal.dot(self.direction);
        (approach != 0.0).then(|| (normal.dot(a - self.origin) / approach, approach > 0.0))
    }

    #[inline(always)]
    fn flatten(&self, corner: &Vec3) -> DVec2 {
        let ([x, y, z], corner) = (self.axes, corner.as_dvec3());
        (x * corner.x + y * corner.y) + (z * corner.z - self.start)
    }
}
