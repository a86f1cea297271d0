//! Traces one world's jobs on the device, and accepts only samples that are marked finished.
//!
//! Every sample first runs in a kernel that cannot save its place, and so is lean. The few that
//! run out of steps are gathered and run again in one that can, for as many dispatches as it
//! takes. The CPU finishes any sample that the driver cuts short even then.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::kernel::Kernel;
use super::layout::Batch;
use super::pace::Pace;
use super::tile::{Receipt, Report, Tile};
use super::variant::Variant;
use super::{Fault, Gpu, Uploaded};
use crate::film::{Job, Sink, Tally};
use crate::world::World;
use crate::{Result, cpu};

/// Loop iterations of a sample's first try on hardware.
const FIRST_STEPS: u32 = 12_000;
/// Those of each later dispatch, and of a first try on a software driver. Mesa's limit of 65,535
/// is shared by eight lanes, and this is safe even if they never loop together. So which kernel
/// finishes a sample, and with that its last bit, does not depend on its neighbours.
const SAFE_STEPS: u32 = 4_000;
/// The most memory for saved places.
const SAVED_BYTES: usize = 64 << 20;
/// Dispatches that may go missing before the device is given up.
const MOST_DROPS: u32 = 3;

/// In a smaller view, in the world's units, the area of a triangle of one pixel underflows `f32`
/// when it is squared.
const LEAST_EXTENT: f64 = 1e-6;

/// What tracing a world came to.
#[derive(Default)]
pub(crate) struct Outcome {
    pub tally: Tally,
    pub pixels_finished_on_cpu: u64,
    /// Seconds by the GPU's own clock, if it timed every dispatch.
    pub gpu_busy: Option<f64>,
    pub warnings: Vec<String>,
}

pub(crate) struct Session<'a> {
    gpu: &'a mut Gpu,
    world: &'a World,
    count_work: bool,
    variant: Variant,
    kernel: Kernel,
    bindings: wgpu::BindGroup,
    idle_tiles: Vec<Tile>,
    pace: Pace,
    serial: u32,
    drops: u32,
    pixels_on_cpu: FxHashSet<u32>,
    outcome: Outcome,
}

/// Jobs that are on the device.
struct Flight {
    jobs: Range<usize>,
    tile: Tile,
    receipt: Receipt,
    submitted: Instant,
}

impl<'a> Session<'a> {
    /// Compiles the shader for the world, unless an earlier world needed the same one.
    pub fn new(
        gpu: &'a mut Gpu,
        world: &'a World,
        uploaded: Uploaded,
        count_work: bool,
    ) -> Result<Self> {
        let variant = Variant::of(world, &gpu.adapter, uploaded.paging, count_work);
        let kernel = gpu.kernel(&variant)?;
        let resources = uploaded.buffers.iter().map(wgpu::Buffer::as_entire_binding);
        let bindings = gpu.device.guarded(|| Ok(gpu.device.bind(&kernel.layouts[0], resources)))?;
        let mut session = Self {
            pace: Pace::new(gpu.reopenings),
            gpu,
            world,
            count_work,
            variant,
            kernel,
            bindings,
            idle_tiles: Vec::new(),
            serial: 0,
            drops: 0,
            pixels_on_cpu: FxHashSet::default(),
            outcome: Outcome::default(),
        };
        if world.view.extent < LEAST_EXTENT {
            let warning = "the view is too small a part of the scene for the GPU's precision, so \
                small shapes may be wrong; use --device cpu";
            session.outcome.warnings.push(warning.to_owned());
        }
        // Some drivers compile at the first dispatch, which must not count as tracing.
        let flight = session.launch(&[], 0..0, 1)?;
        session.collect(&flight.tile, flight.receipt, &mut Vec::new())?;
        session.outcome.gpu_busy = Some(0.0);
        Ok(session)
    }

    pub fn world(&self) -> &'a World {
        self.world
    }

    pub fn finish(self) -> Outcome {
        Outcome { pixels_finished_on_cpu: self.pixels_on_cpu.len() as u64, ..self.outcome }
    }

    /// Traces `samples` samples of each job, and hands them to `sink` in any order.
    /// The next dispatch is always queued before the last is read.
    pub fn trace(&mut self, jobs: &[Job], samples: u32, sink: &mut Sink) -> Result<()> {
        self.pace.restart();
        let mut waiting: Vec<Range<usize>> =
            Vec::from_iter((!jobs.is_empty()).then_some(0..jobs.len()));
        let mut flights = VecDeque::new();
        let mut colors = Vec::new();
        let mut stragglers = Stragglers::default();
        let mut last_landing = Instant::now();
        loop {
            while flights.len() < 2
                && let Some(range) = waiting.pop()
            {
                let end =
                    range.end.min(range.start + (self.pace.samples() / samples as usize).max(1));
                waiting.extend((end < range.end).then_some(end..range.end));
                flights.push_back(self.launch(jobs, range.start..end, samples)?);
            }
            let Some(flight) = flights.pop_front() else { break };
            let report = self.collect(&flight.tile, flight.receipt, &mut colors)?;
            let elapsed = flight.submitted.max(last_landing).elapsed().as_secs_f64();
            last_landing = Instant::now();
            self.idle_tiles.push(flight.tile);
            let Some(mut report) = report.filter(|report| report.accounts_for(colors.len())) else {
                self.note_drop()?;
                waiting.push(flight.jobs);
                continue;
            };
            self.pace.record(colors.len(), elapsed);
            self.outcome.tally += report.tally;
            report.paused.append(&mut report.cut_short);
            stragglers.set_aside(
                flight.jobs.start,
                samples as usize,
                &colors,
                report.paused,
                sink,
            )?;
            if stragglers.colors.len() >= self.pace.samples() {
                self.finish_stragglers(std::mem::take(&mut stragglers), jobs, samples, sink)?;
                last_landing = Instant::now();
            }
        }
        self.finish_stragglers(stragglers, jobs, samples, sink)
    }

    fn launch(&mut self, jobs: &[Job], range: Range<usize>, samples: u32) -> Result<Flight> {
        let count = range.len() * samples as usize;
        let tile = match self.idle_tiles.pop().filter(|tile| tile.capacity >= count) {
            Some(tile) => tile,
            None => self.gpu.tile(&self.kernel, count.next_power_of_two(), false)?,
        };
        let steps = if self.gpu.adapter.software { SAFE_STEPS } else { FIRST_STEPS };
        let batch = Batch { samples, steps, ..Batch::default() };
        let receipt = self.submit(&self.kernel.clone(), &tile, &jobs[range.clone()], batch)?;
        Ok(Flight { jobs: range, tile, receipt, submitted: Instant::now() })
    }

    fn submit(
        &mut self,
        kernel: &Kernel,
        tile: &Tile,
        jobs: &[Job],
        batch: Batch,
    ) -> Result<Receipt> {
        self.serial = self.serial % 0x3fff + 1;
        let batch = Batch {
            invocations: jobs.len() as u32 * batch.samples,
            serial: self.serial,
            two: 2,
            ..batch
        };
        let skip = !jobs.is_empty() && self.gpu.injected(Fault::DroppedDispatch);
        if !jobs.is_empty() && self.gpu.injected(Fault::LostDevice) {
            self.gpu.device.handle.destroy();
        }
        let device = &self.gpu.device;
        device.guarded(|| Ok(tile.submit(device, kernel, &self.bindings, jobs, batch, skip)))
    }

    fn collect(
        &mut self,
        tile: &Tile,
        receipt: Receipt,
        colors: &mut Vec<[f32; 4]>,
    ) -> Result<Option<Report>> {
        let device = &self.gpu.device;
        let report = device.guarded(|| tile.collect(device, receipt, colors))?;
        let seconds = report.as_ref().and_then(|report| report.seconds);
        self.outcome.gpu_busy = self.outcome.gpu_busy.zip(seconds).map(|(sum, more)| sum + more);
        Ok(report)
    }

    fn note_drop(&mut self) -> Result<()> {
        self.drops += 1;
        if self.drops > MOST_DROPS {
            return Err(self.gpu.device.failed("it keeps dropping work"));
        }
        if self.drops == 1 {
            self.outcome
                .warnings
                .push("the GPU dropped some work; tracing it again in smaller tiles".to_owned());
        }
        self.pace.back_off();
        Ok(())
    }

    fn finish_stragglers(
        &mut self,
        mut stragglers: Stragglers,
        jobs: &[Job],
        samples: u32,
        sink: &mut Sink,
    ) -> Result<()> {
        if stragglers.unfinished.is_empty() {
            return Ok(());
        }
        let kernel = self.gpu.kernel(&self.variant.resumable())?;
        let capacity = (SAVED_BYTES / kernel.saved_size).min(stragglers.unfinished.len());
        let tile = self.gpu.tile(&kernel, capacity, true)?;
        let samples = samples as usize;
        let single = |&at: &usize| {
            let job = jobs[stragglers.jobs[at / samples]];
            Job { first_sample: job.first_sample + (at % samples) as u32, ..job }
        };
        let singles: Vec<Job> = stragglers.unfinished.iter().map(single).collect();
        let mut done = 0;
        while done < singles.len() {
            // These samples take all their steps, which few in a first try do.
            let count = capacity.min(self.pace.samples()).min(singles.len() - done);
            let Some(colors) =
                self.resume_until_finished(&kernel, &tile, &singles[done..][..count], sink)?
            else {
                self.note_drop()?;
                continue;
            };
            for (&at, color) in stragglers.unfinished[done..].iter().zip(colors) {
                stragglers.colors[at] = color;
            }
            done += count;
        }
        stragglers
            .jobs
            .iter()
            .zip(stragglers.colors.chunks(samples))
            .try_for_each(|(&job, colors)| sink(job, colors))
    }

    /// One sample of each job. `None` if a dispatch went missing.
    fn resume_until_finished(
        &mut self,
        kernel: &Kernel,
        tile: &Tile,
        jobs: &[Job],
        sink: &mut Sink,
    ) -> Result<Option<Vec<[f32; 4]>>> {
        let (mut colors, mut tally) = (Vec::new(), Tally::default());
        let mut spoilt = vec![false; jobs.len()];
        let mut batch = Batch { samples: 1, steps: SAFE_STEPS, ..Batch::default() };
        loop {
            let receipt = self.submit(kernel, tile, jobs, batch)?;
            let Some(report) = self.collect(tile, receipt, &mut colors)? else { return Ok(None) };
            tally += report.tally;
            report.cut_short.iter().for_each(|&index| spoilt[index] = true);
            if report.paused.iter().all(|&index| spoilt[index]) {
                break;
            }
            // Gives the caller its chance to cancel.
            sink(0, &[])?;
            batch.resume = 1;
        }
        let (world, count_work) = (self.world, self.count_work);
        let on_cpu = colors.par_chunks_mut(1).zip(jobs).zip(&spoilt).filter(|(_, spoilt)| **spoilt);
        self.outcome.tally += on_cpu
            .map(|((color, &job), _)| cpu::trace_task(world, count_work, &[job], color))
            .sum();
        self.outcome.tally += tally;
        self.pixels_on_cpu.extend(
            jobs.iter().zip(spoilt).filter(|(_, spoilt)| *spoilt).map(|(job, _)| job.pixel),
        );
        Ok(Some(colors))
    }
}

/// Jobs that wait for some of their samples.
#[derive(Default)]
struct Stragglers {
    /// Their places in the list.
    jobs: Vec<usize>,
    /// All their samples, and the places among them of the unfinished ones.
    colors: Vec<[f32; 4]>,
    unfinished: Vec<usize>,
}

impl Stragglers {
    /// Keeps the jobs with unfinished samples, and hands the runs between them to `sink`.
    fn set_aside(
        &mut self,
        first_job: usize,
        samples: usize,
        colors: &[[f32; 4]],
        mut unfinished: Vec<usize>,
        sink: &mut Sink,
    ) -> Result<()> {
        unfinished.sort_unstable();
        let mut next = 0;
        for indices in unfinished.chunk_by(|a, b| a / samples == b / samples) {
            let job = indices[0] / samples;
            if job > next {
                sink(first_job + next, &colors[next * samples..job * samples])?;
            }
            self.jobs.push(first_job + job);
            self.unfinished.extend(indices.iter().map(|index| self.colors.len() + index % samples));
            self.colors.extend(&colors[job * samples..][..samples]);
            next = job + 1;
        }
        sink(first_job + next, &colors[next * samples..])
    }
}
