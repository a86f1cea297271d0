//! What is costly to prepare, kept from one scene to the next.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::geometry::MeshBvh;
use super::{Peaks, Pyramid, TexelCode, panorama};
use crate::bvh::Bvh;
use crate::scene::{Bitmap, Mesh, Panorama};

/// The BVHs and texture levels of the last scene, found again by the identity of their source.
#[derive(Default)]
pub(crate) struct Cache {
    bvhs: Shelf<Mesh, Bvh, MeshBvh>,
    bitmaps: Shelf<Bitmap, TexelCode, Arc<Pyramid>>,
    panoramas: Shelf<Panorama, (), Arc<Pyramid>>,
    peaks: Shelf<Panorama, (), Arc<Peaks>>,
}

impl Cache {
    pub(super) fn mesh_bvh(&mut self, mesh: &Arc<Mesh>, method: Bvh) -> MeshBvh {
        self.bvhs.get(mesh, method, || MeshBvh::new(mesh, method))
    }

    pub(super) fn bitmap(&mut self, image: &Arc<Bitmap>, code: TexelCode) -> Arc<Pyramid> {
        self.bitmaps.get(image, code, || Arc::new(Pyramid::mipmapped(image, code)))
    }

    pub(super) fn panorama(&mut self, image: &Arc<Panorama>) -> Arc<Pyramid> {
        self.panoramas.get(image, (), || Arc::new(panorama::blurred_levels(image, f32::MAX)))
    }

    pub(super) fn peaks(&mut self, image: &Arc<Panorama>) -> Arc<Peaks> {
        self.peaks.get(image, (), || Arc::new(Peaks::of(image)))
    }

    /// Drops what nothing has asked for since the last call.
    pub(super) fn forget_unused(&mut self) {
        self.bvhs.forget_unused();
        self.bitmaps.forget_unused();
        self.panoramas.forget_unused();
        self.peaks.forget_unused();
    }
}

struct Shelf<Source, Variant, Made>(FxHashMap<(usize, Variant), Entry<Source, Made>>);

struct Entry<Source, Made> {
    /// Held so that the address in the key is not reused, and the source cannot be changed.
    _source: Arc<Source>,
    made: Made,
    used: bool,
}

impl<Source, Variant, Made> Default for Shelf<Source, Variant, Made> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<Source, Variant: Hash + Eq, Made: Clone> Shelf<Source, Variant, Made> {
    fn get(&mut self, source: &Arc<Source>, variant: Variant, make: impl FnOnce() -> Made) -> Made {
        let fresh = || Entry { _source: source.clone(), made: make(), used: true };
        let entry = self.0.entry((Arc::as_ptr(source).addr(), variant)).or_insert_with(fresh);
        entry.used = true;
        entry.made.clone()
    }

    fn forget_unused(&mut self) {
        self.0.retain(|_, entry| std::mem::take(&mut entry.used));
    }
}
