//! The shader's host: adapters, packing, kernels and dispatches.

mod adapter;
mod codes;
mod device;
mod dispatch;
mod layout;
mod pack;
mod shader;
#[cfg(test)]
mod tests;
mod tuning;
mod usage;

pub(crate) use adapter::Wanted;
pub use adapter::{Adapter, Backend, adapters, why_no_gpu};
#[cfg(test)]
pub(crate) use device::Fault;
pub(crate) use dispatch::{Account, Session};
pub(crate) use pack::Uploaded;
pub use shader::ShaderLanguage;
pub(crate) use shader::{PixelStep, Program, Variant};
pub(crate) use tuning::WORKGROUP;
pub use usage::BytesMoved;

use crate::Result;
use crate::world::World;
use device::Device;
use dispatch::Dispatcher;
use pack::Resident;
use tuning::Tuning;

/// Set to 1, it holds the device to WebGPU's default limits and no optional features.
const PORTABLE_VARIABLE: &str = "WHITTED_PORTABLE_LIMITS";

/// An open adapter, with what has been compiled for it and uploaded to it.
pub(crate) struct Gpu {
    adapter: Adapter,
    /// What found the adapter, and will find it again.
    choice: (Wanted, Option<Backend>),
    dispatcher: Dispatcher,
    resident: Resident,
}

impl Gpu {
    /// `None` if hardware is wanted and there is none. A GPU that is passed over gets a warning.
    pub fn open(
        wanted: Wanted,
        backend: Option<Backend>,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let Some(found) = adapter::choose(&wanted, backend, warnings)? else { return Ok(None) };
        let portable = std::env::var_os(PORTABLE_VARIABLE).is_some_and(|value| value == "1");
        let tuning = Tuning::of(&found.adapter);
        // A software adapter runs on the host's clock, and lavapipe's timestamps show half the time.
        let device = Device::open(&found.handle, portable, tuning.hardware)?;
        Ok(Some(Self {
            adapter: found.adapter,
            choice: (wanted, backend),
            dispatcher: Dispatcher::new(device, tuning),
            resident: Resident::default(),
        }))
    }

    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    /// False if it has only refused a scene, as too large.
    pub fn has_failed(&self) -> bool {
        self.dispatcher.device.check().is_err()
    }

    /// A new device on the same adapter, in place of one that has failed.
    pub fn reopened(self) -> Option<Self> {
        let (adapter, (wanted, backend)) = (self.adapter.clone(), self.choice.clone());
        let earlier_faults = self.dispatcher.earlier_faults + 1;
        #[cfg(test)]
        let faults = std::mem::take(&mut *self.dispatcher.device.planned_faults.lock().unwrap());
        // Direct3D 12 makes no new device while the removed one is still held.
        drop(self);
        let mut fresh = Self::open(wanted, backend, &mut Vec::new()).ok()??;
        fresh.dispatcher.earlier_faults = earlier_faults;
        #[cfg(test)]
        fresh.inject(faults);
        // If the adapter has gone, the same choice finds another, which may be someone else's.
        (fresh.adapter == adapter).then_some(fresh)
    }

    pub fn upload(&mut self, world: &World) -> Result<Uploaded> {
        let device = &self.dispatcher.device;
        *device.usage() = Default::default();
        device.guarded(|| self.resident.upload(device, world))
    }

    /// Compiles the shader for an uploaded world, unless an earlier world needed the same one.
    pub fn session<'a>(
        &'a mut self,
        world: &'a World,
        uploaded: &Uploaded,
        count_work: bool,
    ) -> Result<Session<'a>> {
        Session::new(&mut self.dispatcher, world, uploaded, count_work)
    }

    #[cfg(test)]
    pub fn tuning(&mut self) -> &mut Tuning {
        &mut self.dispatcher.tuning
    }

    #[cfg(test)]
    pub fn inject(&mut self, faults: Vec<Fault>) {
        *self.dispatcher.device.planned_faults.lock().unwrap() = faults;
    }
}

/// The variant of the tracing kernel that a hardware GPU gets for a world.
pub(crate) fn hardware_variant(world: &World) -> Variant {
    Variant::of(world, &Tuning::HARDWARE, pack::paging(world, 1 << 30), false)
}
