//! How far a point is from a surface, and how sure that is.

use glam::{DAffine3, DVec3};

use crate::world::Solid;

/// The bound on a point's error, as a share of the coordinates that it was computed from.
/// It is far above `f64`'s rounding, to cover what recentring a distant scene has lost.
pub(super) const PRECISION: f64 = 1.0 / (1 << 26) as f64;

/// A surface as seen from a point very near it.
pub(super) struct Level {
    /// Outward, of unit length.
    pub normal: DVec3,
    /// Of the point above the surface.
    pub height: f64,
    /// The bound on the error of `height`.
    pub error: f64,
}

impl Level {
    /// `magnitudes` bound the coordinates, axis by axis, that the height came from.
    pub fn new(normal: DVec3, height: f64, magnitudes: DVec3) -> Self {
        Self { normal, height, error: PRECISION * normal.abs().dot(magnitudes) }
    }

    #[inline(always)]
    pub fn of_solid(solid: &Solid, point: DVec3, face: u32) -> Self {
        let Some((gradient, offset)) = solid.plane() else {
            return Self::of_form(solid, point, face);
        };
        let scale = gradient.length_recip();
        let error = PRECISION * (gradient.abs().dot(point.abs()) + offset.abs()) * scale;
        let scale = if solid.inside_out { -scale } else { scale };
        Self { normal: gradient * scale, height: (gradient.dot(point) + offset) * scale, error }
    }

    fn of_form(solid: &Solid, point: DVec3, face: u32) -> Self {
        let local = solid.to_form.transform_point3(point);
        let (gradient, value) = solid.form.field(local, face);
        let scale =
            gradient.length().max(1e-150).recip() * if solid.inside_out { -1.0 } else { 1.0 };
        let normal = (gradient * scale).normalize_or(DVec3::Y);
        let magnitudes = DVec3::splat(solid.form.rounding_scale(local));
        Self::new(normal, value * scale, magnitudes).pulled_back(&solid.to_form, point)
    }

    /// The same surface in the space that `to_local` starts from, where the point is `point`.
    pub fn pulled_back(&self, to_local: &DAffine3, point: DVec3) -> Self {
        let gradient = to_local.matrix3.transpose_mul_vec3(self.normal);
        let magnitudes = to_local.matrix3.abs() * point.abs() + to_local.translation.abs();
        let error = self.error + PRECISION * self.normal.abs().dot(magnitudes);
        let scale = gradient.length_recip();
        Self { normal: gradient * scale, height: self.height * scale, error: error * scale }
    }

    /// One Newton step onto the surface. It rids a hit of the error of the ray's whole length.
    pub fn projected(&self, point: DVec3) -> DVec3 {
        point - self.normal * self.height
    }
}
