//! Which device traces.

use super::values::{Words, one_of};
use crate::{Backend, DeviceChoice, DeviceOptions};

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
    /// gpu:N: adapter N of `whitted devices`. NAME: part of an adapter's name
    #[arg(long, value_name = "auto|gpu|gpu:N|cpu|NAME", value_parser = device)]
    pub device: Option<DeviceChoice>,
    #[command(flatten)]
    pub api: BackendArg,
}

impl DeviceArgs {
    pub fn options(&self, unless_given: DeviceChoice) -> DeviceOptions {
        let mut options = DeviceOptions::from(self.device.clone().unwrap_or(unless_given));
        options.backend = self.api.backend;
        options
    }
}

fn device(text: &str) -> Result<DeviceChoice, &'static str> {
    let word = text.to_lowercase();
    if let Some(number) = word.strip_prefix("gpu:") {
        let expected = "expected an adapter's number from `whitted devices`, as in gpu:0";
        return number.parse().map(DeviceChoice::Numbered).map_err(|_| expected);
    }
    Ok(match word.as_str() {
        "auto" => DeviceChoice::Auto,
        "gpu" => DeviceChoice::Gpu,
        "cpu" => DeviceChoice::Cpu,
        _ => DeviceChoice::Named(text.to_owned()),
    })
}
