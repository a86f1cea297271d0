//! What a BVH is built over.

use glam::{Vec3A, Vec4};

use super::Aabb;

/// A box, and the caller's number for what it holds.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    /// The number rides in `w`, so that an item is two SIMD loads.
    min: Vec4,
    max: Vec4,
}

impl Item {
    /// Keeps the number's bits among the normal floats, which cost no extra time.
    const BIAS: u32 = 0x1000_0000;

    pub fn new(bounds: Aabb, id: u32) -> Self {
        Self {
            min: bounds.min.extend(f32::from_bits(id + Self::BIAS)),
            max: bounds.max.extend(0.0),
        }
    }

    pub(super) fn id(&self) -> u32 {
        self.min.w.to_bits() - Self::BIAS
    }

    pub(super) fn bounds(&self) -> Aabb {
        Aabb { min: Vec3A::from_vec4(self.min), max: Vec3A::from_vec4(self.max) }
    }

    pub(super) fn doubled_center(&self) -> Vec3A {
        Vec3A::from_vec4(self.min + self.max)
    }
}
