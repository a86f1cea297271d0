//! A device's queue of kernels, and what it keeps from one frame to the next.

use std::mem::offset_of;

use super::flight::{Attempt, Flight, FlightBuffers, Halt, Landing, Mapping, STRAGGLERS_AT};
use super::sizer::Sizer;
use super::workspace::{MOST_TEXELS, TEXEL_BYTES, TexelList, Workspace, batch_bytes};
use crate::Result;
use crate::film::Job;
use crate::gpu::codes::{BATCH_LISTED, ROW_OF_WORKGROUPS};
use crate::gpu::device::{Device, Fault};
use crate::gpu::layout::{Batch, Orders, Report};
use crate::gpu::shader::{Kernel, Kernels, PixelStep, Program, Variant};
use crate::gpu::tuning::Tuning;

pub(in crate::gpu) struct Dispatcher {
    pub tuning: Tuning,
    /// Of the devices that this one replaces.
    pub earlier_faults: u32,
    pub(super) workspace: Workspace,
    pub(super) sizer: Sizer,
    /// The kernel whose times the sizer knows.
    sized_for: Option<Variant>,
    /// Seconds by the GPU's own clock, while it has timed every dispatch.
    pub(super) busy_seconds: Option<f64>,
    kernels: Kernels,
    idle_buffers: Vec<FlightBuffers>,
    serial: u32,
    pub device: Device,
}

/// A tracing kernel, bound to a world.
#[derive(Clone)]
pub(super) struct BoundKernel {
    pub kernel: Kernel,
    pub world: wgpu::BindGroup,
}

/// A kernel that works on pixels.
pub(super) struct PixelKernel {
    step: PixelStep,
    kernel: Kernel,
}

/// One dispatch of a submission.
#[derive(Clone, Copy)]
pub(super) enum Dispatch<'a> {
    Trace(&'a BoundKernel),
    Pixels(&'a PixelKernel),
}

/// Whose jobs a submission works on.
#[derive(Clone, Copy)]
pub(super) enum Jobs<'a> {
    OfRound,
    Given(&'a [Job]),
}

impl Dispatcher {
    pub fn new(device: Device, tuning: Tuning) -> Self {
        Self {
            tuning,
            earlier_faults: 0,
            workspace: Workspace::new(&device),
            sizer: Sizer::new(tuning.dispatch_seconds, 0, 0),
            sized_for: None,
            busy_seconds: None,
            kernels: Kernels::default(),
            idle_buffers: Vec::new(),
            serial: 0,
            device,
        }
    }

    pub(super) fn kernel(&mut self, program: Program) -> Result<Kernel> {
        self.kernels.get(&self.device, program)
    }

    pub(super) fn pixel_kernel(&mut self, step: PixelStep) -> Result<PixelKernel> {
        Ok(PixelKernel { step, kernel: self.kernel(Program::Pixels(step, self.tuning.workgroup))? })
    }

    /// The sizes of dispatches carry over if the frame before had the same kernel. Each sample
    /// takes so many `texels`.
    pub(super) fn begin_frame(&mut self, variant: &Variant, kernel: &Kernel, texels: usize) {
        if self.sized_for.replace(variant.clone()).as_ref() != Some(variant) {
            let capacity = self.capacity(kernel).min(MOST_TEXELS / texels);
            self.sizer = Sizer::new(self.tuning.dispatch_seconds, capacity, self.earlier_faults);
        }
    }

    /// The most samples that the store has room for.
    pub(super) fn capacity(&self, kernel: &Kernel) -> usize {
        let bytes = self.tuning.store_bytes.min(self.device.binding_bytes());
        let workgroup = kernel.workgroup_size as usize;
        (bytes / kernel.store_bytes.max(1) / workgroup).max(1) * workgroup
    }

    /// The serial number of the next submission.
    pub(super) fn next_serial(&self) -> u32 {
        self.serial % 0x3fff + 1
    }

    /// Lets selections go on, once the sums lack no sample.
    pub(super) fn mark_complete(&self) -> Result<()> {
        let (batch, offset) = (&self.workspace.batch.0, offset_of!(Batch, incomplete));
        self.device.guarded(|| {
            self.device.write(batch, offset, &[0; 4]);
            Ok(())
        })
    }

    pub(super) fn submit(
        &mut self,
        orders: Orders,
        jobs: Jobs,
        dispatches: &[Dispatch],
    ) -> Result<Flight> {
        self.serial = self.next_serial();
        let mut orders = Orders { serial: self.serial, two: 2, ..orders };
        if let Jobs::Given(jobs) = jobs {
            (orders.first_job, orders.end_job) = (0, jobs.len() as u32);
            orders.flags |= BATCH_LISTED;
        }
        // Sizes are rounded up, so that the memory grows only a few times.
        let room = orders.sample_count().next_power_of_two();
        let store_bytes = dispatches.iter().find_map(|one| match one {
            Dispatch::Trace(BoundKernel { kernel, .. }) => {
                let lanes = room.max(kernel.workgroup_size as usize).min(self.capacity(kernel));
                Some(lanes * kernel.store_bytes)
            }
            _ => None,
        });
        let Self { device, workspace, idle_buffers, .. } = self;
        if orders.jobs() > 0 && device.is_injected(Fault::LostDevice) {
            device.handle.destroy();
        }
        device.guarded(|| {
            workspace.samples.reserve(device, room * orders.texels as usize);
            workspace.store.reserve(device, store_bytes.unwrap_or(0));
            let batch = write_batch(device, workspace, orders, jobs);
            let mut buffers = idle_buffers.pop().unwrap_or_else(|| FlightBuffers::new(device));
            let mut encoder = buffers.begin(device, orders.serial, room);
            let mut pass = buffers.timed_pass(&mut encoder);
            let is_dropped = orders.jobs() > 0 && device.is_injected(Fault::DroppedDispatch);
            for &one in &dispatches[usize::from(is_dropped)..] {
                let shared = [batch.as_entire_binding(), buffers.report.binding()];
                dispatch(device, workspace, &mut pass, one, &orders, shared);
            }
            drop(pass);
            if let Some(Dispatch::Pixels(PixelKernel { step: PixelStep::Select, .. })) =
                dispatches.last()
            {
                let [from, to] = [offset_of!(Report, listed), offset_of!(Batch, listed)];
                encoder.copy_buffer_to_buffer(&buffers.report.0, from as u64, &batch, to as u64, 4);
            }
            Ok(buffers.submit(device, encoder, orders.serial, true))
        })
    }

    /// Waits for a submission, and adds the samples that it left unfinished to `stragglers`.
    pub(super) fn land(&mut self, flight: Flight, stragglers: &mut Vec<Job>) -> Attempt<Landing> {
        let (buffers, landing) = self.device.guarded(|| flight.land(&self.device))?;
        let landing = landing.ok_or(Halt::Dropped)?;
        self.busy_seconds = self.busy_seconds.zip(landing.seconds).map(|(sum, more)| sum + more);
        if landing.straggler_count > 0 {
            let bytes = landing.straggler_count * size_of::<Job>();
            let copy = |encoder: &mut wgpu::CommandEncoder, target: &wgpu::Buffer| {
                let from = STRAGGLERS_AT as u64;
                encoder.copy_buffer_to_buffer(&buffers.report.0, from, target, 0, bytes as u64);
            };
            self.read(bytes, copy, |list| {
                stragglers.extend(bytemuck::pod_collect_to_vec::<_, Job>(list))
            })?;
        }
        self.idle_buffers.push(buffers);
        Ok(landing)
    }

    /// Fills `texels` from the start of a texture.
    pub(super) fn read_texture<T: bytemuck::Pod>(
        &mut self,
        texture: fn(&Workspace) -> &TexelList,
        texels: &mut [[T; 4]],
    ) -> Attempt<()> {
        let (source, extent) =
            (texture(&self.workspace).handle.clone(), TexelList::extent(texels.len()));
        let copy = |encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer| {
            let target = wgpu::TexelCopyBufferInfo { buffer, layout: TexelList::LAYOUT };
            encoder.copy_texture_to_buffer(source.as_image_copy(), target, extent);
        };
        let wanted: &mut [u8] = bytemuck::cast_slice_mut(texels);
        let bytes = (extent.width * extent.height) as usize * TEXEL_BYTES;
        self.read(bytes, copy, |rows| wanted.copy_from_slice(&rows[..wanted.len()]))
    }

    /// Has `copy` put some bytes into the read-back buffer, waits, and shows them to `reader`.
    fn read(
        &mut self,
        bytes: usize,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
        reader: impl FnOnce(&[u8]),
    ) -> Attempt<()> {
        self.serial = self.next_serial();
        let Self { device, workspace, idle_buffers, serial, .. } = self;
        let landing = device.guarded(|| {
            workspace.readback.reserve(device, bytes);
            let mut buffers = idle_buffers.pop().unwrap_or_else(|| FlightBuffers::new(device));
            let mut encoder = buffers.begin(device, *serial, 0);
            copy(&mut encoder, &workspace.readback.0);
            let flight = buffers.submit(device, encoder, *serial, false);
            let mapping = Mapping::request(&workspace.readback.0, bytes);
            let (buffers, landing) = flight.land(device)?;
            idle_buffers.push(buffers);
            mapping.read(device, reader)?;
            Ok(landing)
        })?;
        landing.map(drop).ok_or(Halt::Dropped)
    }
}

/// Returns the buffer that holds it.
fn write_batch(device: &Device, space: &mut Workspace, orders: Orders, jobs: Jobs) -> wgpu::Buffer {
    let Jobs::Given(jobs) = jobs else {
        device.write(&space.batch.0, 0, bytemuck::bytes_of(&orders));
        return space.batch.0.clone();
    };
    let (buffer, head) =
        (&mut space.straggler_batch, Batch { orders, listed: orders.end_job, ..Batch::default() });
    buffer.reserve(device, batch_bytes(jobs.len().next_power_of_two()));
    device.write(&buffer.0, 0, &[bytemuck::bytes_of(&head), bytemuck::cast_slice(jobs)].concat());
    buffer.0.clone()
}

fn dispatch(
    device: &Device,
    workspace: &Workspace,
    pass: &mut wgpu::ComputePass,
    one: Dispatch,
    orders: &Orders,
    [batch, report]: [wgpu::BindingResource; 2],
) {
    let (kernel, invocations, resources): (_, _, Vec<_>) = match one {
        Dispatch::Trace(BoundKernel { kernel, world }) => {
            pass.set_bind_group(0, world, &[]);
            let (store, samples) = (workspace.store.binding(), workspace.samples.binding());
            (kernel, orders.sample_count() as u32, vec![batch, store, report, samples])
        }
        Dispatch::Pixels(PixelKernel { step, kernel }) => {
            let Workspace { estimates, samples, film, denoising, .. } = workspace;
            let all = ([batch, report].into_iter())
                .chain(estimates.iter().map(|buffer| buffer.binding()))
                .chain([samples.binding(), film.binding()])
                .chain(denoising.iter().map(|buffer| buffer.binding()));
            let invocations = match step {
                PixelStep::Sum | PixelStep::Merge => orders.jobs() as u32,
                PixelStep::Select => orders.wanted[2] * orders.wanted[3],
                PixelStep::Denoise => orders.area[2] * orders.area[3],
            };
            (kernel, invocations, all.take(step.binding_count()).collect())
        }
    };
    let last = kernel.layouts.len() - 1;
    pass.set_pipeline(&kernel.pipeline);
    pass.set_bind_group(last as u32, &device.bind(&kernel.layouts[last], resources), &[]);
    // The pixels may have more workgroups than one dimension holds.
    let workgroups = invocations.div_ceil(kernel.workgroup_size).max(1);
    pass.dispatch_workgroups(
        workgroups.min(ROW_OF_WORKGROUPS),
        workgroups.div_ceil(ROW_OF_WORKGROUPS),
        1,
    );
}
