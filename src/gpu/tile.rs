//! The buffers of one dispatch: its jobs going in, and its samples coming back.

use std::sync::{Arc, OnceLock};

use wgpu::BufferUsages;

use super::codes::*;
use super::device::Device;
use super::kernel::Kernel;
use super::layout::Batch;
use crate::film::{Job, Tally};
use crate::{RayCounts, Result, Work};

const TEXEL_BYTES: usize = 16;
const COUNTER_BYTES: usize = (COUNTER_COPIES * COUNTER_STRIDE) as usize * 4;
/// The read-back buffer holds two timestamps, the counters and then the texels.
const COUNTERS_AT: usize = 512;
const TEXELS_AT: usize = COUNTERS_AT + COUNTER_BYTES;

/// Room for some samples on the device. It does not depend on the size of the picture.
pub(super) struct Tile {
    pub capacity: usize,
    batch: wgpu::Buffer,
    counters: wgpu::Buffer,
    film: wgpu::Texture,
    readback: wgpu::Buffer,
    clock: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    bindings: wgpu::BindGroup,
}

/// A dispatch on its way.
pub(super) struct Receipt {
    submission: Option<wgpu::SubmissionIndex>,
    batch: Batch,
    mapped: Arc<OnceLock<bool>>,
}

/// What a dispatch did.
#[derive(Default)]
pub(super) struct Report {
    /// The samples that ran out of steps, and those whose loops the driver ended.
    pub paused: Vec<usize>,
    pub cut_short: Vec<usize>,
    /// Of the samples that this dispatch finished.
    pub tally: Tally,
    /// By the GPU's own clock.
    pub seconds: Option<f64>,
}

impl Report {
    /// Whether the counters of a first try agree with its marks.
    pub fn accounts_for(&self, samples: usize) -> bool {
        self.tally.rays.eye as usize + self.paused.len() + self.cut_short.len() == samples
    }
}

impl Tile {
    /// With `saves`, each sample has room to save its place.
    pub fn new(device: &Device, kernel: &Kernel, samples: usize, saves: bool) -> Self {
        let capacity = samples.max(1);
        let rows = capacity.div_ceil(FILM_WIDTH as usize);
        let batch_bytes = size_of::<Batch>() + capacity * size_of::<Job>();
        let batch = device.buffer(batch_bytes, BufferUsages::STORAGE | BufferUsages::COPY_DST);
        let saved = device
            .buffer(kernel.saved_size * if saves { capacity } else { 1 }, BufferUsages::STORAGE);
        let counters = device.buffer(
            COUNTER_BYTES,
            BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST,
        );
        let film = device.handle.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: film_extent(capacity),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba32Uint,
            usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        let readback_bytes = TEXELS_AT + rows * FILM_WIDTH as usize * TEXEL_BYTES;
        let readback =
            device.buffer(readback_bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let clock = device.handle.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let queries =
                wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
            (
                device.handle.create_query_set(&queries),
                device.buffer(16, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            )
        });
        let view = film.create_view(&wgpu::TextureViewDescriptor::default());
        let buffers = [&batch, &saved, &counters].map(wgpu::Buffer::as_entire_binding);
        let resources = buffers.into_iter().chain([wgpu::BindingResource::TextureView(&view)]);
        let bindings = device.bind(&kernel.layouts[1], resources);
        Self { capacity, batch, counters, film, readback, clock, bindings }
    }

    /// Queues a dispatch and its read-back. A test leaves the dispatch out with `skip`.
    pub fn submit(
        &self,
        device: &Device,
        kernel: &Kernel,
        world: &wgpu::BindGroup,
        jobs: &[Job],
        batch: Batch,
        skip: bool,
    ) -> Receipt {
        device.queue.write_buffer(&self.batch, 0, bytemuck::bytes_of(&batch));
        if batch.resume == 0 && !jobs.is_empty() {
            device.queue.write_buffer(
                &self.batch,
                size_of::<Batch>() as u64,
                bytemuck::cast_slice(jobs),
            );
        }
        let mut encoder =
            device.handle.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        encoder.clear_buffer(&self.counters, 0, None);
        let timestamp_writes =
            self.clock.as_ref().map(|(query_set, _)| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(0),
                end_of_pass_write_index: Some(1),
            });
        let mut pass = encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        pass.set_pipeline(&kernel.pipeline);
        pass.set_bind_group(0, world, &[]);
        pass.set_bind_group(1, &self.bindings, &[]);
        if !skip {
            pass.dispatch_workgroups(
                batch.invocations.div_ceil(kernel.workgroup_size).max(1),
                1,
                1,
            );
        }
        drop(pass);

        if let Some((queries, resolved)) = &self.clock {
            encoder.resolve_query_set(queries, 0..2, resolved, 0);
            encoder.copy_buffer_to_buffer(resolved, 0, &self.readback, 0, 16);
        }
        encoder.copy_buffer_to_buffer(
            &self.counters,
            0,
            &self.readback,
            COUNTERS_AT as u64,
            COUNTER_BYTES as u64,
        );
        let layout = wgpu::TexelCopyBufferLayout {
            offset: TEXELS_AT as u64,
            bytes_per_row: Some(FILM_WIDTH * TEXEL_BYTES as u32),
            rows_per_image: None,
        };
        let target = wgpu::TexelCopyBufferInfo { buffer: &self.readback, layout };
        encoder.copy_texture_to_buffer(
            self.film.as_image_copy(),
            target,
            film_extent(batch.invocations as usize),
        );
        let submission = device.queue.submit([encoder.finish()]);
        let mapped = Arc::new(OnceLock::new());
        let outcome = mapped.clone();
        self.readback
            .map_async(wgpu::MapMode::Read, .., move |result| _ = outcome.set(result.is_ok()));
        Receipt { submission, batch, mapped }
    }

    /// Waits for a dispatch, and replaces `colors` with its samples.
    /// `None` if it left any texel unwritten, as when a driver kills it and reports success.
    pub fn collect(
        &self,
        device: &Device,
        receipt: Receipt,
        colors: &mut Vec<[f32; 4]>,
    ) -> Result<Option<Report>> {
        device.wait(receipt.submission)?;
        if receipt.mapped.get() != Some(&true) {
            return Err(device.failed("its results could not be read"));
        }
        let bytes = self.readback.get_mapped_range(..).map_err(|cause| device.failed(cause))?;
        let mut report =
            Report { tally: tally(&bytes[COUNTERS_AT..TEXELS_AT]), ..Report::default() };
        if self.clock.is_some() {
            let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(&bytes[..16]);
            // Some drivers give all timestamps as 0.
            let tick = f64::from(device.queue.get_timestamp_period()) / 1e9;
            report.seconds = (end > start).then(|| (end - start) as f64 * tick);
        }
        let mut whole = true;
        let texels =
            bytes[TEXELS_AT..].chunks_exact(TEXEL_BYTES).take(receipt.batch.invocations as usize);
        colors.clear();
        colors.extend(texels.enumerate().map(|(index, texel)| {
            let [r, g, b, mark]: [u32; 4] = bytemuck::pod_read_unaligned(texel);
            match (mark & 0xffff) ^ receipt.batch.serial << 2 {
                STATUS_FINISHED => {}
                STATUS_PAUSED => report.paused.push(index),
                STATUS_CUT_SHORT => report.cut_short.push(index),
                _ => whole = false,
            }
            [f32::from_bits(r), f32::from_bits(g), f32::from_bits(b), (mark >> 16) as f32 / 65535.0]
        }));
        drop(bytes);
        self.readback.unmap();
        Ok(whole.then_some(report))
    }
}

fn film_extent(samples: usize) -> wgpu::Extent3d {
    wgpu::Extent3d {
        width: FILM_WIDTH,
        height: (samples as u32).div_ceil(FILM_WIDTH).max(1),
        depth_or_array_layers: 1,
    }
}

fn tally(counters: &[u8]) -> Tally {
    let copies = counters.chunks_exact(4 * COUNTER_STRIDE as usize).map(|copy| {
        let words: [u32; 10] = bytemuck::pod_read_unaligned(&copy[..40]);
        let [
            eye,
            eye_hit,
            reflection,
            refraction,
            shadow,
            occlusion,
            bounce,
            box_tests,
            primitive_tests,
            cells,
        ] = words.map(u64::from);
        Tally {
            rays: RayCounts { eye, eye_hit, reflection, refraction, shadow, occlusion, bounce },
            work: Work { box_tests, primitive_tests, bytes_read: 16 * cells },
        }
    });
    copies.sum()
}
