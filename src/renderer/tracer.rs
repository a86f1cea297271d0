//! Either tracer, ready for one world.

use std::time::Instant;

use super::options::{OnProgress, Progress, Timings};
use crate::film::{Advance, Schedule, Tally};
use crate::gpu::{Account, Gpu, Session};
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
        report: OnProgress,
    ) -> Result<Self> {
        let Some(gpu) = gpu else {
            return Ok(Self::Cpu { world, count_work, tally: Tally::default() });
        };
        let started = Instant::now();
        let uploaded = gpu.upload(world)?;
        seconds.build += started.elapsed().as_secs_f64();
        report(Progress::Compiling)?;
        let started = Instant::now();
        let session = gpu.session(world, &uploaded, count_work)?;
        seconds.compile += started.elapsed().as_secs_f64();
        Ok(Self::Gpu(Box::new(session)))
    }

    pub fn world(&self) -> &'a World {
        match self {
            Self::Cpu { world, .. } => world,
            Self::Gpu(session) => session.world(),
        }
    }

    /// Traces a schedule into the pixels of its band.
    pub fn fill(
        &mut self,
        schedule: &Schedule,
        pixels: &mut [[f32; 4]],
        advance: &mut Advance,
    ) -> Result<()> {
        match self {
            Self::Cpu { world, count_work, tally } => {
                *tally += cpu::fill(world, *count_work, schedule, pixels, advance)?;
                Ok(())
            }
            Self::Gpu(session) => session.fill(schedule, pixels, advance),
        }
    }

    pub fn finish(self) -> Account {
        match self {
            Self::Cpu { tally, .. } => Account { tally, ..Account::default() },
            Self::Gpu(session) => session.finish(),
        }
    }
}
