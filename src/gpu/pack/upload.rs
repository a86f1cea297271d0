//! Puts a world on the device, keeping what is there from the one before.

use std::sync::Arc;

use super::appearance::{self, Images};
use super::heap::{Cell, Heap};
use super::node::Grid;
use super::pages::{Pages, Paging};
use super::records::BvhWriter;
use super::tables;
use crate::gpu::codes::NODE_ADDRESS;
use crate::gpu::device::Device;
use crate::gpu::layout;
use crate::world::{Geometry, Pyramid, World};
use crate::{Error, Result};

/// Storage buffers that are not pages: the frame, materials, the batch, the store and the report.
const OTHER_BINDINGS: usize = 5;

/// A world's buffers, in the order of their bindings.
pub(crate) struct Uploaded {
    pub(in crate::gpu) buffers: Vec<wgpu::Buffer>,
    pub(in crate::gpu) paging: Paging,
}

/// The large things that are on the device.
#[derive(Default)]
pub(in crate::gpu) struct Resident {
    heap: Option<ResidentHeap>,
    texels: Option<(Vec<Arc<Pyramid>>, Pages)>,
}

/// The meshes' own BVHs come first in the heap, and do not depend on the rest.
struct ResidentHeap {
    bvhs: Vec<Arc<Geometry>>,
    roots: Vec<u32>,
    /// The address after those BVHs.
    end: usize,
    pages: Pages,
}

fn same<T>(these: &[Arc<T>], those: &[Arc<T>]) -> bool {
    these.iter().map(Arc::as_ptr).eq(those.iter().map(Arc::as_ptr))
}

impl Resident {
    pub fn upload(&mut self, device: &Device, world: &World) -> Result<Uploaded> {
        let mesh_bvhs = &world.bvhs[..world.mesh_bvhs];
        let kept =
            self.heap.take().filter(|kept| same(&kept.bvhs, mesh_bvhs) && !mesh_bvhs.is_empty());
        let repacked = kept.and_then(|kept| {
            let packed =
                Packed::new(world, Heap { start: kept.end, cells: Vec::new() }, kept.roots);
            (packed.heap_bytes() <= kept.pages.capacity).then_some((packed, Some(kept.pages)))
        });
        let (packed, kept_pages) = repacked.unwrap_or_else(|| (Packed::whole(world), None));
        packed.check_fit(device)?;

        let heap_pages = kept_pages.unwrap_or_else(|| {
            // The next frame's top BVH may be a little larger.
            let spare = if mesh_bvhs.is_empty() {
                0
            } else {
                packed.heap_bytes() - packed.fixed_end * size_of::<Cell>()
            };
            let pages_end = Pages::count(device, packed.heap_bytes()) * Pages::page_bytes(device);
            Pages::new(device, (packed.heap_bytes() + spare).min(pages_end))
        });
        let cells: &[u8] = bytemuck::cast_slice(&packed.heap.cells);
        heap_pages.write(device, packed.heap.start * size_of::<Cell>(), [cells])?;
        let texel_pages = self.upload_texels(device, packed.images)?;

        let mut lamps: Vec<_> = world.lighting.lamps.iter().map(appearance::lamp).collect();
        // A binding's array may not be empty.
        lamps.push(layout::Lamp::default());
        let frame = [bytemuck::bytes_of(&packed.frame), bytemuck::cast_slice(&lamps)].concat();
        let paging = Paging {
            page_bytes: Pages::page_bytes(device),
            heap: heap_pages.buffers.len(),
            texels: texel_pages.len(),
        };
        let mut buffers = vec![device.buffer_of(&frame), device.buffer_of(&packed.materials)];
        buffers.extend(heap_pages.buffers.iter().cloned().chain(texel_pages));
        let (bvhs, roots) = (mesh_bvhs.to_vec(), packed.mesh_roots);
        self.heap = Some(ResidentHeap { bvhs, roots, end: packed.fixed_end, pages: heap_pages });
        Ok(Uploaded { buffers, paging })
    }

    fn upload_texels(&mut self, device: &Device, images: Images) -> Result<Vec<wgpu::Buffer>> {
        let pages = match self.texels.take().filter(|kept| same(&kept.0, &images.pyramids)) {
            Some((_, pages)) => pages,
            None => {
                let pages = Pages::new(device, 4 * images.texel_count);
                let levels = images.pyramids.iter().flat_map(|pyramid| &pyramid.levels);
                pages.write(device, 0, levels.map(|level| level.texels.as_flattened()))?;
                pages
            }
        };
        Ok(self.texels.insert((images.pyramids, pages)).1.buffers.clone())
    }
}

/// How a world would be cut into bindings of `page_bytes`.
pub(in crate::gpu) fn paging(world: &World, page_bytes: usize) -> Paging {
    let packed = Packed::whole(world);
    let [heap, texels] = [packed.heap_bytes(), 4 * packed.images.texel_count]
        .map(|bytes| bytes.div_ceil(page_bytes).max(1));
    Paging { page_bytes, heap, texels }
}

/// A world in the shader's formats.
struct Packed {
    heap: Heap,
    mesh_roots: Vec<u32>,
    /// The address after the meshes' own BVHs.
    fixed_end: usize,
    images: Images,
    materials: Vec<layout::Material>,
    frame: layout::Frame,
}

impl Packed {
    fn whole(world: &World) -> Self {
        // Address 0 means "none".
        let mut heap = Heap { start: 0, cells: vec![[0; 4]] };
        let write = |bvh: &Arc<Geometry>| {
            BvhWriter { world, geometry: bvh, solids: &[], instances: &[] }.write(&mut heap)
        };
        let roots = world.bvhs[..world.mesh_bvhs].iter().map(write).collect();
        Self::new(world, heap, roots)
    }

    /// `heap` ends with the meshes' own BVHs, whose roots are given.
    fn new(world: &World, mut heap: Heap, mesh_roots: Vec<u32>) -> Self {
        let fixed_end = heap.end() as usize;
        let (solids, programs) = &tables::write_solids(world, &mut heap);
        let mut roots = mesh_roots.clone();
        for geometry in &world.bvhs[world.mesh_bvhs..] {
            roots.push(BvhWriter { world, geometry, solids, instances: &[] }.write(&mut heap));
        }
        let instances = &tables::write_instances(world, &roots, &mut heap);
        let mut images = Images::default();
        let material =
            |finish| appearance::material(finish, world.settings.shadows, &mut images, &mut heap);
        let materials = world.finishes.iter().map(material).collect();
        let mut frame = appearance::frame(world, &mut images, &mut heap);
        let rules = &mut frame.rules;
        rules.parts = tables::write_parts(world, programs, &mut heap);
        rules.media = tables::write_media(world, &mut heap);
        rules.grid = Grid::over(world.top.bvh.bounds).to_array();
        (rules.first_siblings, rules.first_queue) =
            BvhWriter { world, geometry: &world.top, solids, instances }.write_top(&mut heap);
        Self { heap, mesh_roots, fixed_end, images, materials, frame }
    }

    fn heap_bytes(&self) -> usize {
        (self.heap.start + self.heap.cells.len()) * size_of::<Cell>()
    }

    fn check_fit(&self, device: &Device) -> Result<()> {
        let (heap, texels) = (self.heap_bytes(), 4 * self.images.texel_count);
        let pages = device.limits.max_storage_buffers_per_shader_stage as usize - OTHER_BINDINGS;
        let addressable =
            heap / size_of::<Cell>() <= NODE_ADDRESS as usize && texels / 4 <= u32::MAX as usize;
        if addressable && Pages::count(device, heap) + Pages::count(device, texels) <= pages {
            return Ok(());
        }
        let [heap, texels, page] =
            [heap, texels, Pages::page_bytes(device)].map(|bytes| bytes.div_ceil(1 << 20));
        Err(Error::device(format!(
            "the scene is too large for the GPU: it has {heap} MiB of geometry (at most 4096) and \
             {texels} MiB of textures, and the device binds {pages} buffers of {page} MiB"
        )))
    }
}
