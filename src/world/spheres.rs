//! Spheres in bulk, on their way into a BVH.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::bvh::Aabb;
use crate::scene::Bulk;
use crate::scene::bounds::Bounds;

/// Spheres under a transform that keeps them round.
pub(super) struct PlacedSpheres {
    pub bulk: Arc<Bulk>,
    pub to_local: DAffine3,
    /// By which `to_local` multiplies lengths.
    pub scale: f64,
    pub part: u32,
}

impl PlacedSpheres {
    /// The centre and the radius.
    pub fn sphere(&self, index: usize) -> (DVec3, f64) {
        let center = self.to_local.transform_point3(self.bulk.points[index].into());
        (center, self.bulk.radius(index) * self.scale)
    }

    pub fn boxes(&self) -> impl Iterator<Item = Aabb> {
        let spheres = (0..self.bulk.points.len()).map(|index| self.sphere(index));
        spheres
            .map(|(center, radius)| Aabb::enclosing(Bounds::around(center, DVec3::splat(radius))))
    }
}
