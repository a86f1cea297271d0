//! Single-precision boxes.

use glam::Vec3A;

use crate::scene::bounds::Bounds;

/// A box along the axes, in the precision that BVHs are walked in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aabb {
    pub min: Vec3A,
    pub max: Vec3A,
}

impl Aabb {
    pub const EMPTY: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };
    pub const EVERYTHING: Self = Self { min: Vec3A::NEG_INFINITY, max: Vec3A::INFINITY };

    /// A walk's rounding errors, as a share of the coordinates involved: 16 roundings of `f32`.
    /// Boxes are grown by this share of theirs, and rays are thickened by this share of theirs.
    pub const SLACK: f32 = 1.0 / (1 << 20) as f32;

    /// Holds `bounds` with room for rounding errors. Endless if any side is.
    pub fn enclosing(bounds: Bounds) -> Self {
        let padded = Self { min: bounds.min.as_vec3a(), max: bounds.max.as_vec3a() }.padded();
        if padded.is_finite() { padded } else { Self::EVERYTHING }
    }

    pub fn padded(self) -> Self {
        let slack = self.min.abs().max(self.max.abs()).max_element() * Self::SLACK;
        Self { min: self.min - slack, max: self.max + slack }
    }

    pub fn is_finite(&self) -> bool {
        self.min.is_finite() && self.max.is_finite()
    }

    pub fn size(&self) -> Vec3A {
        self.max - self.min
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(super) fn half_area(&self) -> f32 {
        use glam::Vec3Swizzles;
        self.size().dot(self.size().yzx())
    }
}
