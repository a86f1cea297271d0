//! The shader at work on one world.

use std::time::Duration;

use super::band::Band;
use super::dispatcher::{BoundKernel, Dispatch, Dispatcher, Jobs};
use super::flight::Halt;
use super::stragglers::Prepared;
use crate::Result;
use crate::film::{Advance, Schedule, Tally};
use crate::gpu::layout::Orders;
use crate::gpu::pack::Uploaded;
use crate::gpu::shader::{PixelStep, Program, Variant};
use crate::gpu::usage::{BytesMoved, thread_clock};
use crate::world::World;

/// Submissions that may go missing before the device is given up.
const MOST_DROPS: u32 = 3;

/// In a smaller view, in the world's units, the area of a triangle of one pixel underflows `f32`
/// when it is squared.
const LEAST_EXTENT: f64 = 1e-6;

/// What tracing a world came to.
#[derive(Default)]
pub(crate) struct Account {
    pub tally: Tally,
    pub pixels_finished_on_cpu: u64,
    /// Seconds by the GPU's own clock, if it timed every dispatch.
    pub gpu_busy: Option<f64>,
    /// Seconds of the tracing for which the host was not waiting.
    pub host_busy: Option<f64>,
    pub bytes_moved: Option<BytesMoved>,
    pub warnings: Vec<String>,
}

pub(crate) struct Session<'a> {
    dispatcher: &'a mut Dispatcher,
    prepared: Prepared<'a>,
    drops: u32,
    /// By the thread's clock.
    started: Duration,
    account: Account,
}

impl<'a> Session<'a> {
    pub(in crate::gpu) fn new(
        dispatcher: &'a mut Dispatcher,
        world: &'a World,
        uploaded: &Uploaded,
        count_work: bool,
    ) -> Result<Self> {
        let variant = Variant::of(world, &dispatcher.tuning, uploaded.paging, count_work);
        let kernel = dispatcher.kernel(Program::Trace(variant.clone()))?;
        let sum = dispatcher.pixel_kernel(if world.denoises {
            PixelStep::Merge
        } else {
            PixelStep::Sum
        })?;
        let mut optional =
            |is_used: bool, step| is_used.then(|| dispatcher.pixel_kernel(step)).transpose();
        let select = optional(world.view.adaptive, PixelStep::Select)?;
        let denoise = optional(world.denoises, PixelStep::Denoise)?;
        let (device, resources) = (&dispatcher.device, &uploaded.buffers);
        let resources = resources.iter().map(wgpu::Buffer::as_entire_binding);
        let bindings = device.guarded(|| Ok(device.bind(&kernel.layouts[0], resources)))?;
        let first_try = BoundKernel { kernel, world: bindings };

        // Some drivers compile at the first dispatch, which must not count as tracing.
        let nothing = Orders { samples: 1, ..Orders::default() };
        let mut dispatches = vec![Dispatch::Trace(&first_try)];
        dispatches.extend([&sum].into_iter().chain(&select).chain(&denoise).map(Dispatch::Pixels));
        let flight = dispatcher.submit(nothing, Jobs::OfRound, &dispatches)?;
        if let Err(Halt::Failed(error)) = dispatcher.land(flight, &mut Vec::new()) {
            return Err(error);
        }
        dispatcher.begin_frame(&variant, &first_try.kernel, world.sample_texels());
        dispatcher.busy_seconds = Some(0.0);
        dispatcher.device.usage().waited = Duration::ZERO;

        let mut account = Account::default();
        if world.view.extent < LEAST_EXTENT {
            let warning = "the view is too small a part of the scene for the GPU's precision, so \
                small shapes may be wrong; use --device cpu";
            account.warnings.push(warning.to_owned());
        }
        let prepared = Prepared { world, count_work, variant, first_try, sum, select, denoise };
        Ok(Self { dispatcher, prepared, drops: 0, started: thread_clock(), account })
    }

    pub fn world(&self) -> &'a World {
        self.prepared.world
    }

    /// Traces a schedule into the pixels of its band. If work goes missing the sums cannot be
    /// trusted, so the band is begun again.
    pub fn fill(
        &mut self,
        schedule: &Schedule,
        pixels: &mut [[f32; 4]],
        advance: &mut Advance,
    ) -> Result<()> {
        loop {
            match Band::new(self.dispatcher, &self.prepared, schedule, advance).fill(pixels) {
                Ok((tally, pixels_on_cpu)) => {
                    self.account.tally += tally;
                    self.account.pixels_finished_on_cpu += pixels_on_cpu as u64;
                    return Ok(());
                }
                Err(Halt::Dropped) => self.note_drop()?,
                Err(Halt::Failed(error)) => return Err(error),
            }
        }
    }

    pub fn finish(self) -> Account {
        let usage = self.dispatcher.device.usage();
        let busy = (thread_clock() - self.started).saturating_sub(usage.waited);
        Account {
            gpu_busy: self.dispatcher.busy_seconds,
            host_busy: Some(busy.as_secs_f64()),
            bytes_moved: Some(usage.bytes),
            ..self.account
        }
    }

    fn note_drop(&mut self) -> Result<()> {
        self.drops += 1;
        if self.drops > MOST_DROPS {
            return Err(self.dispatcher.device.failed("it keeps dropping work"));
        }
        if self.drops == 1 {
            let warning = "the GPU dropped some work; tracing it again in smaller tiles";
            self.account.warnings.push(warning.to_owned());
        }
        self.dispatcher.sizer.back_off();
        Ok(())
    }
}
