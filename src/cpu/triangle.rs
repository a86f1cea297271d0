//! A ray against one or two triangles.

use glam::{DVec2, DVec3, Vec3};

use crate::world::Triangle;

/// A ray, with the shear that takes it to a point.
pub(super) struct FlatRay {
    pub origin: DVec3,
    pub direction: DVec3,
    /// The two axes across the ray, then the one that it runs most along.
    axes: [usize; 3],
    /// The origin on those axes.
    start: [f64; 3],
    shear: DVec2,
}

impl FlatRay {
    #[inline(always)]
    pub fn new(origin: DVec3, direction: DVec3) -> Self {
        let (size, direction_on, origin_on) =
            (direction.abs(), direction.to_array(), origin.to_array());
        let along = if size.z > size.x.max(size.y) { 2 } else { usize::from(size.y > size.x) };
        let axes = [[1, 2, 0], [2, 0, 1], [0, 1, 2]][along];
        let [x, y, z] = axes.map(|axis| direction_on[axis]);
        Self {
            origin,
            direction,
            axes,
            start: axes.map(|axis| origin_on[axis]),
            shear: DVec2::new(x, y) / z,
        }
    }

    /// Whether the ray's line passes through a triangle, and through the one paired with it.
    ///
    /// Watertight, after Woop, Benthin and Wald (2013): a corner is projected along the ray the
    /// same way in every triangle that has it, and an edge's test is exactly antisymmetric, so a
    /// ray cannot pass between neighbours.
    #[inline(always)]
    pub fn pierces(&self, first: &Triangle, second: Option<&Triangle>) -> [bool; 2] {
        let [a, b, c] = first.corners.each_ref().map(|corner| self.flatten(corner));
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
        let on: &[f32; 3] = corner.as_ref();
        let offset = |i: usize| f64::from(on[self.axes[i].min(2)]) - self.start[i];
        DVec2::new(offset(0), offset(1)) - self.shear * offset(2)
    }
}
