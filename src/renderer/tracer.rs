//! Either tracer, ready for one world.

use std::time::Instant;

use super::{Progress, Timings};
use crate::film::{Job, Sink, Tally};
use crate::gpu::{Gpu, Outcome, Session};
use crate::world::World;
use crate::{Result, cpu};

pub(super) enum Tracer<'a> {
    Cpu { world: &'a World, count_work: bool, tally: Tally },
    Gpu(Box<Session<'a>>),
}

impl<'a> Tracer<'a> {
    pub fn new(
        gpu: Option<&'a mut Gpu>,
        world: &'a World,
        count_work: bool,
        seconds: &mut Timings,
        report: &mut dyn FnMut(Progress) -> Result<()>,
    ) -> Result<Self> {
        let Some(gpu) = gpu else {
            return Ok(Self::Cpu { world, count_work, tally: Tally::default() });
        };
        let started = Instant::now();
        let uploaded = gpu.upload(world)?;
        seconds.build += started.elapsed().as_secs_f64();
        report(Progress::Compiling)?;
        let started = Instant::now();
        let session = Session::new(gpu, world, uploaded, count_work)?;
        seconds.compile += started.elapsed().as_secs_f64();
        Ok(Self::Gpu(Box::new(session)))
    }

    pub fn world(&self) -> &'a World {
        match self {
            Self::Cpu { world, .. } => world,
            Self::Gpu(session) => session.world(),
        }
    }

    /// Traces `samples` samples of each job, and hands them to `sink`.
    pub fn trace(&mut self, jobs: &[Job], samples: u32, sink: &mut Sink) -> Result<()> {
        match self {
            Self::Cpu { world, count_work, tally } => {
                *tally += cpu::trace_jobs(world, *count_work, jobs, samples, sink)?;
                Ok(())
            }
            Self::Gpu(session) => session.trace(jobs, samples, sink),
        }
    }

    pub fn finish(self) -> Outcome {
        match self {
            Self::Cpu { tally, .. } => Outcome { tally, ..Outcome::default() },
            Self::Gpu(session) => session.finish(),
        }
    }
}
