//! The samples that a first try left unfinished.
//!
//! They run again in the kernel that saves its place, for as many dispatches as it takes, and the
//! CPU finishes any that the driver cuts short even then. Only these samples pass through the host.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::dispatcher::{BoundKernel, Dispatch, Dispatcher, Jobs};
use super::flight::{Attempt, Halt};
use crate::cpu;
use crate::film::{Job, Tally};
use crate::gpu::codes::{BATCH_RESUME, STATUS_CUT_SHORT, STATUS_FINISHED, STATUS_PAUSED};
use crate::gpu::layout::Orders;
use crate::gpu::shader::{Kernel, Program, Variant};
use crate::gpu::tuning::SAFE_STEPS;
use crate::world::World;

/// Stragglers take all their steps, which few samples in a first try do, so fewer make a dispatch.
const MOST_AT_ONCE: usize = 1 << 16;

/// A sample as the tracing kernel writes it: red, green and blue, then 16 bits of alpha above the
/// serial number and the status.
type Texel = [u32; 4];

/// A world, and the kernels that trace it.
pub(super) struct Prepared<'a> {
    pub world: &'a World,
    pub count_work: bool,
    pub variant: Variant,
    pub first_try: BoundKernel,
    pub sum: Kernel,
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
        let mut finished = Vec::with_capacity(jobs.len());
        for jobs in jobs.chunks(at_once) {
            let mut texels = self.resume(dispatcher, &resumable, jobs, heartbeat)?;
            self.finish_on_cpu(prepared, jobs, &mut texels);
            finished.extend(jobs.iter().copied().zip(texels));
        }

        // A dispatch adds at most one to each pixel, so they are added in the order of their indices.
        let mut layers: Vec<Vec<(Job, Texel)>> = Vec::new();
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

    /// Returns each job's sample, with its status alone in the low 16 bits.
    fn resume(
        &mut self,
        dispatcher: &mut Dispatcher,
        kernel: &BoundKernel,
        jobs: &[Job],
        heartbeat: &mut dyn FnMut() -> crate::Result<()>,
    ) -> Attempt<Vec<Texel>> {
        let mut orders = Orders { samples: 1, steps: SAFE_STEPS, ..Orders::default() };
        let mut texels = vec![[0u32; 4]; jobs.len()];
        let mut spoilt = vec![false; jobs.len()];
        loop {
            let serial = dispatcher.next_serial();
            let flight =
                dispatcher.submit(orders, Jobs::Given(jobs), &[Dispatch::Trace(kernel)])?;
            self.tally += dispatcher.land(flight, &mut Vec::new())?.tally;
            dispatcher.read_texture(|workspace| &workspace.samples, &mut texels)?;
            for (texel, spoilt) in texels.iter_mut().zip(&mut spoilt) {
                let status = (texel[3] & 0xffff) ^ serial << 2;
                if ![STATUS_FINISHED, STATUS_PAUSED, STATUS_CUT_SHORT].contains(&status) {
                    return Err(Halt::Dropped);
                }
                *spoilt |= status == STATUS_CUT_SHORT;
                texel[3] = texel[3] & !0xffff | if *spoilt { STATUS_CUT_SHORT } else { status };
            }
            if texels.iter().all(|texel| texel[3] & 0xffff != STATUS_PAUSED) {
                return Ok(texels);
            }
            heartbeat()?;
            orders.flags = BATCH_RESUME;
        }
    }

    fn finish_on_cpu(&mut self, prepared: &Prepared, jobs: &[Job], texels: &mut [Texel]) {
        let is_spoilt = |texel: &Texel| texel[3] & 0xffff == STATUS_CUT_SHORT;
        let spoilt = jobs.iter().zip(&*texels).filter(|(_, texel)| is_spoilt(texel));
        self.pixels_on_cpu.extend(spoilt.map(|(job, _)| job.pixel));
        let Prepared { world, count_work, .. } = *prepared;
        let trace = |(texel, &job): (&mut Texel, &Job)| {
            let mut colors = [[0.0; 4]];
            let tally = cpu::trace_task(world, count_work, &[job], &mut colors);
            *texel = colors[0].map(f32::to_bits);
            texel[3] = ((colors[0][3].clamp(0.0, 1.0) * 65535.0).round() as u32) << 16;
            tally
        };
        self.tally +=
            texels.par_iter_mut().zip(jobs).filter(|(texel, _)| is_spoilt(texel)).map(trace).sum();
    }
}

/// No two of the samples are of one pixel.
fn add_to_pixels(
    dispatcher: &mut Dispatcher,
    sum: &Kernel,
    orders: Orders,
    samples: &[(Job, Texel)],
) -> Attempt<()> {
    let mark = dispatcher.next_serial() << 2 | STATUS_FINISHED;
    let marked = |&(job, [r, g, b, a]): &(Job, Texel)| (job, [r, g, b, a & !0xffff | mark]);
    let (jobs, texels): (Vec<Job>, Vec<Texel>) = samples.iter().map(marked).unzip();
    let Dispatcher { device, workspace, .. } = dispatcher;
    device.guarded(|| {
        // As large as the submission will want it, so that it is not replaced.
        workspace.samples.reserve(device, texels.len().next_power_of_two());
        workspace.samples.write(device, texels);
        Ok(())
    })?;
    let flight = dispatcher.submit(orders, Jobs::Given(&jobs), &[Dispatch::Sum(sum)])?;
    let summed = dispatcher.land(flight, &mut Vec::new())?.jobs;
    if summed == jobs.len() { Ok(()) } else { Err(Halt::Dropped) }
}
