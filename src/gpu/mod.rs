//! The shader's host.

mod adapter;

pub(crate) use adapter::Wanted;
pub use adapter::{Adapter, Backend, adapters};

use crate::film::{Job, Sink, Tally};
use crate::world::World;
use crate::{Error, Result};

pub(crate) struct Gpu(Adapter);
pub(crate) struct Session<'a>(&'a World);
#[derive(Default)]
pub(crate) struct Outcome {
    pub tally: Tally,
    pub pixels_finished_on_cpu: u64,
    pub gpu_busy: Option<f64>,
    pub warnings: Vec<String>,
}

impl Gpu {
    pub fn open(wanted: Wanted, backend: Option<Backend>) -> Result<Option<Self>> {
        Ok(adapter::choose(wanted, backend)?.map(|found| Self(found.0)))
    }
    pub fn adapter(&self) -> &Adapter {
        &self.0
    }
    pub fn reopen(&mut self) -> Result<()> {
        Err(Error::device("this build has no shader"))
    }
    pub fn upload(&mut self, _: &World) -> Result<u8> {
        self.reopen().map(|()| 0)
    }
}

impl<'a> Session<'a> {
    pub fn new(gpu: &mut Gpu, world: &'a World, _: u8, _: bool) -> Result<Self> {
        gpu.reopen().map(|()| Self(world))
    }
    pub fn world(&self) -> &'a World {
        self.0
    }
    pub fn trace(&mut self, _: &[Job], _: u32, _: &mut Sink) -> Result<()> {
        Err(Error::device("this build has no shader"))
    }
    pub fn finish(self) -> Outcome {
        Outcome::default()
    }
}
