//! Which adapters there are.

use std::fmt;

use serde::Serialize;

use super::machine::{Card, Vendor};

/// A graphics API.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Backend {
    /// Vulkan.
    Vulkan,
    /// Apple's Metal.
    Metal,
    /// Direct3D 12.
    Dx12,
    /// OpenGL or OpenGL ES.
    Gl,
}

impl Backend {
    const ALL: [Self; 4] = [Self::Vulkan, Self::Metal, Self::Dx12, Self::Gl];

    fn to_wgpu(self) -> wgpu::Backend {
        match self {
            Self::Vulkan => wgpu::Backend::Vulkan,
            Self::Metal => wgpu::Backend::Metal,
            Self::Dx12 => wgpu::Backend::Dx12,
            Self::Gl => wgpu::Backend::Gl,
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_wgpu().to_str())
    }
}

/// Something that can run the shader.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Adapter {
    /// As the driver gives it.
    pub name: String,
    /// The API that reaches it.
    pub backend: Backend,
    /// `discrete`, `integrated`, `virtual`, `software` or `other`.
    pub kind: String,
    /// The driver's name and version.
    pub driver: String,
    /// Its place on the PCI bus, as in `0000:3b:00.0`, where Vulkan tells it.
    pub pci_address: Option<String>,
    /// It emulates a GPU on the CPU.
    pub software: bool,
    /// [`DeviceChoice::Auto`](crate::DeviceChoice::Auto) picks it.
    pub auto: bool,
}

/// An adapter, with the means to open it.
pub(in crate::gpu) struct Found {
    pub adapter: Adapter,
    pub handle: wgpu::Adapter,
    pub(super) card: Card,
}

pub(super) fn may_have_gl_hardware() -> bool {
    let nodes = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];
    !cfg!(target_os = "linux") || nodes.iter().any(|node| std::path::Path::new(node).exists())
}

/// The allowed back ends in the order that they are tried: OpenGL comes last.
pub(super) fn rounds(backend: Option<Backend>) -> impl Iterator<Item = wgpu::Backends> {
    let allowed = match backend {
        Some(backend) => backend.to_wgpu().into(),
        None => wgpu::Backends::from_env()
            .filter(|set| !set.is_empty())
            .unwrap_or(wgpu::Backends::all()),
    };
    [allowed - wgpu::Backends::GL, allowed & wgpu::Backends::GL]
        .into_iter()
        .filter(|set| !set.is_empty())
}

/// The usable adapters of some back ends, best first.
pub(super) fn probe(backends: wgpu::Backends) -> Vec<Found> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        // The same in debug and release builds; `WGPU_VALIDATION=1` turns the layers on.
        flags: wgpu::InstanceFlags::empty().with_env(),
        ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
    });
    let mut found: Vec<_> = pollster::block_on(instance.enumerate_adapters(backends))
        .into_iter()
        .filter(can_run_shader)
        .filter_map(describe)
        .collect();
    found.sort_by_key(|(rank, found)| (*rank, found.adapter.backend));
    found.into_iter().map(|(_, found)| found).collect()
}

fn can_run_shader(adapter: &wgpu::Adapter) -> bool {
    adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
        && adapter.limits().max_storage_buffers_per_shader_stage
            >= wgpu::Limits::defaults().max_storage_buffers_per_shader_stage
}

/// With its rank, which is lower for better kinds.
fn describe(handle: wgpu::Adapter) -> Option<(u8, Found)> {
    let info = handle.get_info();
    let (rank, kind) = match info.device_type {
        wgpu::DeviceType::DiscreteGpu => (0, "discrete"),
        wgpu::DeviceType::IntegratedGpu => (1, "integrated"),
        wgpu::DeviceType::VirtualGpu => (2, "virtual"),
        wgpu::DeviceType::Other => (3, "other"),
        wgpu::DeviceType::Cpu => (4, "software"),
    };
    let adapter = Adapter {
        name: info.name.clone(),
        backend: Backend::ALL.into_iter().find(|backend| backend.to_wgpu() == info.backend)?,
        kind: kind.to_owned(),
        driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
        // wgpu finds Direct3D's address by the model, so all GPUs of one model get the same.
        pci_address: Some(info.device_pci_bus_id.to_lowercase())
            .filter(|address| !address.is_empty() && info.backend == wgpu::Backend::Vulkan),
        software: info.device_type == wgpu::DeviceType::Cpu,
        auto: false,
    };
    let card = Card {
        vendor: Vendor::from_pci_id(info.vendor),
        model: info.device,
        address: adapter.pci_address.clone(),
        backend: info.backend,
        is_integrated: info.device_type == wgpu::DeviceType::IntegratedGpu,
    };
    Some((rank, Found { adapter, handle, card }))
}
