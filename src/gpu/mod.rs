//! The shader's host: adapters, packing, pipelines, tiles and read-back.

mod adapter;
mod appearance;
mod codes;
mod device;
mod kernel;
mod layout;
mod node;
mod pace;
mod pages;
mod records;
mod session;
mod source;
mod specialise;
mod tables;
#[cfg(test)]
mod tests;
mod tile;
mod upload;
mod variant;

pub(crate) use adapter::Wanted;
pub use adapter::{Adapter, Backend, adapters};
pub(crate) use session::{Outcome, Session};
pub(crate) use upload::Uploaded;

use crate::Result;
use crate::world::World;
use device::Device;
use kernel::Kernel;
use tile::Tile;
use upload::Resident;
use variant::Variant;

/// Set to 1, it holds the device to WebGPU's default limits and no optional features.
const PORTABLE_VARIABLE: &str = "WHITTED_PORTABLE_LIMITS";

/// Bounds the memory of a renderer that lives long and sees many kinds of scene.
const KEPT_KERNELS: usize = 64;

/// What tests make go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    LostDevice,
    DroppedDispatch,
    FailedPipeline,
    FailedAllocation,
}

/// An open adapter, with what has been compiled for it and uploaded to it.
pub(crate) struct Gpu {
    adapter: Adapter,
    device: Device,
    /// The last to be used is last.
    kernels: Vec<(Variant, Kernel)>,
    resident: Resident,
    reopenings: u32,
    /// Each happens once, at its next chance.
    #[cfg(test)]
    pub faults: Vec<Fault>,
}

impl Gpu {
    /// `None` if hardware is wanted and there is none.
    pub fn open(wanted: Wanted, backend: Option<Backend>) -> Result<Option<Self>> {
        let Some((adapter, handle)) = adapter::choose(wanted, backend)? else { return Ok(None) };
        let portable = std::env::var_os(PORTABLE_VARIABLE).is_some_and(|value| value == "1");
        Ok(Some(Self {
            adapter,
            device: Device::open(&handle, portable)?,
            kernels: Vec::new(),
            resident: Resident::default(),
            reopenings: 0,
            #[cfg(test)]
            faults: Vec::new(),
        }))
    }

    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    /// False if it has only refused a scene, as too large.
    pub fn has_failed(&self) -> bool {
        self.device.check().is_err()
    }

    /// A new device on the same adapter, in place of one that has failed.
    pub fn reopened(self) -> Option<Self> {
        let (adapter, reopenings) = (self.adapter.clone(), self.reopenings + 1);
        #[cfg(test)]
        let faults = self.faults.clone();
        // Direct3D 12 makes no new device while the removed one is still held.
        drop(self);
        let fresh = Self::open(Wanted::Named(&adapter.name), Some(adapter.backend)).ok()??;
        Some(Self {
            reopenings,
            #[cfg(test)]
            faults,
            ..fresh
        })
    }

    pub fn upload(&mut self, world: &World) -> Result<Uploaded> {
        self.device.guarded(|| self.resident.upload(&self.device, world))
    }

    fn kernel(&mut self, variant: &Variant) -> Result<Kernel> {
        let kernel = match self.kernels.iter().position(|(kept, _)| kept == variant) {
            Some(index) => self.kernels.remove(index).1,
            None => {
                let entry = if self.injected(Fault::FailedPipeline) { "missing" } else { "main" };
                self.device.guarded(|| Kernel::compile(&self.device, variant, entry))?
            }
        };
        if self.kernels.len() == KEPT_KERNELS {
            self.kernels.remove(0);
        }
        self.kernels.push((variant.clone(), kernel.clone()));
        Ok(kernel)
    }

    fn tile(&mut self, kernel: &Kernel, samples: usize, saves: bool) -> Result<Tile> {
        let samples =
            if self.injected(Fault::FailedAllocation) { usize::MAX >> 8 } else { samples };
        self.device.guarded(|| Ok(Tile::new(&self.device, kernel, samples, saves)))
    }

    #[cfg(test)]
    fn injected(&mut self, fault: Fault) -> bool {
        let planned = self.faults.iter().position(|&planned| planned == fault);
        planned.map(|index| self.faults.remove(index)).is_some()
    }

    #[cfg(not(test))]
    fn injected(&mut self, _: Fault) -> bool {
        false
    }
}
