//! The device's memory that tracing writes. It only grows, and lasts from one frame to the next.

use wgpu::BufferUsages;

use crate::film::{Job, Schedule};
use crate::gpu::codes::FILM_WIDTH;
use crate::gpu::device::{Device, Fault};
use crate::gpu::layout::Batch;

pub(super) const TEXEL_BYTES: usize = 16;
/// Of one dispatch's samples: 80 MB, and within the size of texture that every device takes.
pub(super) const MOST_TEXELS: usize = 5 << 20;

/// The queue runs submissions one after the other, so those in flight share all of this.
pub(super) struct Workspace {
    /// Of the round, with the jobs that a selection lists.
    pub batch: GrowingBuffer,
    pub straggler_batch: GrowingBuffer,
    /// See `shaders/store/`.
    pub store: GrowingBuffer,
    pub samples: TexelList,
    /// The sums, uncertainties and counts of the area's pixels.
    pub estimates: [GrowingBuffer; 3],
    /// The `Moments` and the `Smoothing` of the area's pixels, in `shaders/pixels/`.
    pub denoising: [GrowingBuffer; 2],
    /// The band's pixels.
    pub film: TexelList,
    pub readback: GrowingBuffer,
}

impl Workspace {
    pub fn new(device: &Device) -> Self {
        let storage = || GrowingBuffer::new(device, BufferUsages::STORAGE | BufferUsages::COPY_DST);
        Self {
            batch: storage(),
            straggler_batch: storage(),
            store: storage(),
            samples: TexelList::new(device, wgpu::TextureFormat::Rgba32Uint, 1),
            estimates: [storage(), storage(), storage()],
            denoising: [storage(), storage()],
            film: TexelList::new(device, wgpu::TextureFormat::Rgba32Float, 1),
            readback: GrowingBuffer::new(device, BufferUsages::MAP_READ | BufferUsages::COPY_DST),
        }
    }

    pub fn prepare(&mut self, device: &Device, schedule: &Schedule) {
        let pixels = schedule.area.pixel_count();
        let [sums, uncertainties, counts] = &mut self.estimates;
        if schedule.most_samples() > 1 {
            sums.reserve(device, 16 * pixels);
        }
        if schedule.is_adaptive() {
            uncertainties.reserve(device, 16 * pixels);
            counts.reserve(device, 4 * pixels);
            self.batch.reserve(device, batch_bytes(pixels));
        }
        if schedule.denoises {
            self.denoising[0].reserve(device, 112 * pixels);
            self.denoising[1].reserve(device, 96 * pixels);
        }
        self.film.reserve(device, schedule.band.pixel_count());
        if device.is_injected(Fault::FailedAllocation) {
            self.store.reserve(device, usize::MAX >> 8);
        }
    }
}

pub(super) fn batch_bytes(jobs: usize) -> usize {
    size_of::<Batch>() + jobs * size_of::<Job>()
}

/// A buffer that loses its contents when it grows.
pub(super) struct GrowingBuffer(pub wgpu::Buffer);

impl GrowingBuffer {
    /// Holds the head of any binding, and one item of its array.
    const LEAST_BYTES: usize = 1 << 15;

    pub fn new(device: &Device, usage: BufferUsages) -> Self {
        Self(device.buffer(Self::LEAST_BYTES, usage))
    }

    pub fn reserve(&mut self, device: &Device, bytes: usize) {
        if bytes as u64 > self.0.size() {
            self.0 = device.buffer(bytes.next_multiple_of(16), self.0.usage());
        }
    }

    pub fn binding(&self) -> wgpu::BindingResource<'_> {
        self.0.as_entire_binding()
    }
}

/// A list of texels, [`FILM_WIDTH`] to a row, that loses its contents when it grows.
pub(super) struct TexelList {
    pub handle: wgpu::Texture,
    view: wgpu::TextureView,
}

impl TexelList {
    fn new(device: &Device, format: wgpu::TextureFormat, texels: usize) -> Self {
        use wgpu::TextureUsages as Uses;
        let handle = device.handle.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: Self::extent(texels),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: Uses::STORAGE_BINDING | Uses::TEXTURE_BINDING | Uses::COPY_SRC | Uses::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        Self { view: handle.create_view(&wgpu::TextureViewDescriptor::default()), handle }
    }

    pub fn reserve(&mut self, device: &Device, texels: usize) {
        if Self::extent(texels).height > self.handle.height() {
            *self = Self::new(device, self.handle.format(), texels);
        }
    }

    pub fn binding(&self) -> wgpu::BindingResource<'_> {
        wgpu::BindingResource::TextureView(&self.view)
    }

    /// Replaces the first texels.
    pub fn write(&self, device: &Device, mut texels: Vec<[u32; 4]>) {
        let extent = Self::extent(texels.len());
        texels.resize((extent.width * extent.height) as usize, [0; 4]);
        let bytes = bytemuck::cast_slice(&texels);
        device.queue.write_texture(self.handle.as_image_copy(), bytes, Self::LAYOUT, extent);
        device.usage().bytes.uploaded += bytes.len() as u64;
    }

    /// Of texels in a buffer.
    pub const LAYOUT: wgpu::TexelCopyBufferLayout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(FILM_WIDTH * TEXEL_BYTES as u32),
        rows_per_image: None,
    };

    /// The rows that hold the first `texels`.
    pub fn extent(texels: usize) -> wgpu::Extent3d {
        let height = (texels as u32).div_ceil(FILM_WIDTH).max(1);
        wgpu::Extent3d { width: FILM_WIDTH, height, depth_or_array_layers: 1 }
    }
}
