//! Which device traces.

use super::values::{Words, one_of};
use crate::{Backend, DeviceChoice, DeviceOptions, Result};

const BACKENDS: Words<Backend> = &[
    ("vulkan", Backend::Vulkan),
    ("metal", Backend::Metal),
    ("dx12", Backend::Dx12),
    ("gl", Backend::Gl),
];

#[derive(Clone, Debug, clap::Args)]
pub(in crate::cli) struct BackendArg {
    /// The graphics API; WGPU_BACKEND works too
    #[arg(long, value_parser = one_of(BACKENDS))]
    pub backend: Option<Backend>,
}

#[derive(Clone, Debug, clap::Args)]
pub(in crate::cli) struct DeviceArgs {
    /// auto: the best hardware GPU, else the CPU. gpu: the best adapter, even a software one.
    /// gpu:N: adapter N of `whitted devices`. NAME: part of an adapter's name [default:
    /// WHITTED_DEVICE, else auto]
    #[arg(long, value_name = "auto|gpu|gpu:N|cpu|NAME")]
    pub device: Option<DeviceChoice>,
    #[command(flatten)]
    pub api: BackendArg,
}

impl DeviceArgs {
    pub fn options(&self) -> Result<DeviceOptions> {
        let mut options = DeviceOptions::from(match &self.device {
            Some(given) => given.clone(),
            None => DeviceChoice::from_env()?.unwrap_or_default(),
        });
        options.backend = self.api.backend;
        Ok(options)
    }
}
