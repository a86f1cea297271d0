//! The samples that a first try left unfinished.
//!
//! They run again in the kernel that saves its place, for as many dispatches as it takes, and the
//! CPU finishes any that the driver cuts short even then. Only these samples pass through the host.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::dispatcher::{BoundKernel, Dispatch, Dispatcher, Jobs, PixelKernel};
use super::flight::{Attempt, Halt};
use crate::cpu;
use crate::film::{Job, Tally};
use crate::gpu::codes::{BATCH_RESUME, STATUS_CUT_SHORT, STATUS_FINISHED, STATUS_PAUSED};
use crate::gpu::layout::Orders;
use crate::gpu::shader::{Program, Variant};
use crate::gpu::tuning::SAFE_STEPS;
use crate::world::World;

/// Stragglers take all their steps, which few samples in a first try do, so fewer make a dispatch.
const MOST_AT_ONCE: usize = 1 << 16;

/// Of a sample as the tracing kernel writes it. Its first is red, green and blue, then 16 bits of
/// alpha above the serial number and the status.
type Texel = [u32; 4];

/// A world, and the kernels that trace it.
pub(super) struct Prepared<'a> {
    pub world: &'a World,
    pub count_work: bool,
    pub variant: Variant,
    pub first_try: BoundKernel,
    pub sum: PixelKernel,
    pub select: Option<PixelKernel>,
    pub denoise: Option<PixelKernel>,
}

#[derive(Default)]
pub(super) struct Stragglers {
    /// Each is one sample.
    pub waiting: Vec<Job>,
    /// Of those that have been finished.
    pub tally: Tally,
    pub pixels_on_cpu: FxHashSet<u32>,
}

impl Stragglers {
    /// Traces those that wait, and adds them to the pixels of the round that `orders` are for.
    /// Nothing may be in flight. `heartbeat` gives the caller its chances to cancel.
    pub fn finish(
        &mut self,
        dispatcher: &mut Dispatcher,
        prepared: &Prepared,
        orders: Orders,
        heartbeat: &mut dyn FnMut() -> crate::Result<()>,
    ) -> Attempt<()> {
        let mut jobs = std::mem::take(&mut self.waiting);
        jobs.sort_unstable_by_key(|job| (job.pixel, job.first_sample));
        let kernel = dispatcher.kernel(Program::Trace(prepared.variant.resumable()))?;
        let at_once =
            dispatcher.capacity(&kernel).min(dispatcher.sizer.samples(0)).min(MOST_AT_ONCE);
        let resumable = BoundKernel { kernel, world: prepared.first_try.world.clone() };
        let each = orders.texels as usize;
        let mut texels = vec![[0; 4]; jobs.len() * each];
        for (jobs, texels) in jobs.chunks(at_once).zip(texels.chunks_mut(at_once * each)) {
            self.resume(dispatcher, &resumable, jobs, texels, heartbeat)?;
            self.finish_on_cpu(prepared, jobs, texels);
        }
        let finished: Vec<_> = jobs.iter().copied().zip(texels.chunks(each)).collect();

        // A dispatch adds at most one to each pixel, so they are added in the order of their indices.
        let mut layers: Vec<Vec<(Job, &[Texel])>> = Vec::new();
        for of_pixel in finished.chunk_by(|a, b| a.0.pixel == b.0.pixel) {
            layers.resize_with(layers.len().max(of_pixel.len()), Vec::new);
            layers.iter_mut().zip(of_pixel).for_each(|(layer, &sample)| layer.push(sample));
        }
        let orders = Orders { samples: 1, summed: orders.total, ..orders };
        for samples in layers.iter().flat_map(|layer| layer.chunks(MOST_AT_ONCE)) {
            add_to_pixels(dispatcher, &prepared.sum, orders, samples)?;
        }
        Ok(dispatcher.mark_complete()?)
    }

    /// Fills in each job's sample, with its status alone in the low 16 bits.
    fn resume(
        &mut self,
        dispatcher: &mut Dispatcher,
        kernel: &BoundKernel,
        jobs: &[Job],
        texels: &mut [Texel],
        heartbeat: &mut dyn FnMut() -> crate::Result<()>,
    ) -> Attempt<()> {
        let each = texels.len() / jobs.len();
        let mut orders =
            Orders { samples: 1, steps: SAFE_STEPS, texels: each as u32, ..Orders::default() };
        let mut spoilt = vec![false; jobs.len()];
        loop {
            let serial = dispatcher.next_serial();
            let flight =
                dispatcher.submit(orders, Jobs::Given(jobs), &[Dispatch::Trace(kernel)])?;
            self.tally += dispatcher.land(flight, &mut Vec::new())?.tally;
            dispatcher.read_texture(|workspace| &workspace.samples, texels)?;
            for (texel, spoilt) in texels.iter_mut().step_by(each).zip(&mut spoilt) {
                let status = (texel[3] & 0xffff) ^ serial << 2;
                if ![STATUS_FINISHED, STATUS_PAUSED, STATUS_CUT_SHORT].contains(&status) {
                    return Err(Halt::Dropped);
                }
                *spoilt |= status == STATUS_CUT_SHORT;
                texel[3] = texel[3] & !0xffff | if *spoilt { STATUS_CUT_SHORT } else { status };
            }
            if texels.iter().step_by(each).all(|texel| texel[3] & 0xffff != STATUS_PAUSED) {
                return Ok(());
            }
            heartbeat()?;
            orders.flags = BATCH_RESUME;
        }
    }

    fn finish_on_cpu(&mut self, prepared: &Prepared, jobs: &[Job], texels: &mut [Texel]) {
        let Prepared { world, count_work, .. } = *prepared;
        let each = world.sample_texels();
        let is_spoilt = |sample: &[Texel]| sample[0][3] & 0xffff == STATUS_CUT_SHORT;
        let spoilt = jobs.iter().zip(texels.chunks(each)).filter(|(_, sample)| is_spoilt(sample));
        self.pixels_on_cpu.extend(spoilt.map(|(job, _)| job.pixel));
        let trace = |(sample, &job): (&mut [Texel], &Job)| {
            let tally =
                cpu::trace_task(world, count_work, &[job], bytemuck::cast_slice_mut(sample));
            let alpha = f32::from_bits(sample[0][3]);
            sample[0][3] = ((alpha.clamp(0.0, 1.0) * 65535.0).round() as u32) << 16;
            tally
        };
        let samples = texels.par_chunks_mut(each).zip(jobs);
        self.tally += samples.filter(|(sample, _)| is_spoilt(sample)).map(trace).sum();
    }
}

/// No two of the samples are of one pixel.
fn add_to_pixels(
    dispatcher: &mut Dispatcher,
    sum: &PixelKernel,
    orders: Orders,
    samples: &[(Job, &[Texel])],
) -> Attempt<()> {
    let mark = dispatcher.next_serial() << 2 | STATUS_FINISHED;
    let jobs: Vec<Job> = samples.iter().map(|sample| sample.0).collect();
    let mut texels: Vec<Texel> = samples.iter().flat_map(|sample| sample.1).copied().collect();
    let each = orders.texels as usize;
    texels.iter_mut().step_by(each).for_each(|texel| texel[3] = texel[3] & !0xffff | mark);
    let Dispatcher { device, workspace, .. } = dispatcher;
    device.guarded(|| {
        // As large as the submission will want it, so that it is not replaced.
        workspace.samples.reserve(device, jobs.len().next_power_of_two() * each);
        workspace.samples.write(device, texels);
        Ok(())
    })?;
    let flight = dispatcher.submit(orders, Jobs::Given(&jobs), &[Dispatch::Pixels(sum)])?;
    let summed = dispatcher.land(flight, &mut Vec::new())?.jobs;
    if summed == jobs.len() { Ok(()) } else { Err(Halt::Dropped) }
}
