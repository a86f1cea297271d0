//! Which adapters there are, and which is best.

use std::fmt;

use serde::Serialize;

use crate::{Error, Result};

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
    /// It emulates a GPU on the CPU.
    pub software: bool,
    /// [`DeviceChoice::Auto`](crate::DeviceChoice::Auto) picks it.
    pub auto: bool,
}

/// The adapters that can run the shader, best first.
/// `None` allows the back ends in the `WGPU_BACKEND` environment variable, or else all.
pub fn adapters(backend: Option<Backend>) -> Vec<Adapter> {
    let mut found: Vec<Adapter> = rounds(backend).flat_map(probe).map(|found| found.0).collect();
    found.sort_by_key(|adapter| adapter.software);
    if let Some(best) = found.first_mut() {
        best.auto = !best.software;
    }
    found
}

/// Which adapters will do.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    Hardware,
    Any,
    Named(&'a str),
}

/// The best adapter that will do. Finding none is an error unless only hardware was wanted.
pub(super) fn choose(
    wanted: Wanted,
    backend: Option<Backend>,
) -> Result<Option<(Adapter, wgpu::Adapter)>> {
    let mut others = Vec::new();
    for backends in rounds(backend) {
        // Starting OpenGL is slow and noisy, and where no render node exists it finds no hardware.
        if backends == wgpu::Backends::GL
            && !others.is_empty()
            && !matches!(wanted, Wanted::Named(_))
            && !may_have_gl_hardware()
        {
            break;
        }
        for (adapter, handle) in probe(backends) {
            let chosen = match wanted {
                Wanted::Named(part) => adapter.name.to_lowercase().contains(&part.to_lowercase()),
                Wanted::Hardware | Wanted::Any => !adapter.software,
            };
            if chosen {
                return Ok(Some((adapter, handle)));
            }
            others.push((adapter, handle));
        }
    }
    let on = backend.map_or_else(String::new, |backend| format!(" on {backend}"));
    match wanted {
        Wanted::Hardware => Ok(None),
        _ if others.is_empty() => Err(Error::device(format!("no graphics adapter was found{on}"))
            .with_help("install a driver (Debian's mesa-vulkan-drivers has a software one), or use --device cpu")),
        Wanted::Any => Ok(others.into_iter().next()),
        Wanted::Named(part) => {
            let names: Vec<String> = others.into_iter().map(|(a, _)| format!("{} on {}", a.name, a.backend)).collect();
            Err(Error::device(format!("no adapter{on} has \"{part}\" in its name"))
                .with_help(format!("the choices are auto, gpu, cpu, and: {}", names.join("; "))))
        }
    }
}

fn may_have_gl_hardware() -> bool {
    let nodes = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];
    !cfg!(target_os = "linux") || nodes.iter().any(|node| std::path::Path::new(node).exists())
}

/// The allowed back ends in the order that they are tried: OpenGL comes last.
fn rounds(backend: Option<Backend>) -> impl Iterator<Item = wgpu::Backends> {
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
fn probe(backends: wgpu::Backends) -> Vec<(Adapter, wgpu::Adapter)> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        // The same in debug and release builds; `WGPU_VALIDATION=1` turns the layers on.
        flags: wgpu::InstanceFlags::empty().with_env(),
        ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
    });
    let mut found: Vec<_> = pollster::block_on(instance.enumerate_adapters(backends))
        .into_iter()
        .filter(can_run_shader)
        .filter_map(|handle| {
            describe(&handle.get_info()).map(|(rank, adapter)| (rank, adapter, handle))
        })
        .collect();
    found.sort_by_key(|(rank, adapter, _)| (*rank, adapter.backend));
    found.into_iter().map(|(_, adapter, handle)| (adapter, handle)).collect()
}

fn can_run_shader(adapter: &wgpu::Adapter) -> bool {
    adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
        && adapter.limits().max_storage_buffers_per_shader_stage
            >= wgpu::Limits::defaults().max_storage_buffers_per_shader_stage
}

fn describe(info: &wgpu::AdapterInfo) -> Option<(u8, Adapter)> {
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
        software: info.device_type == wgpu::DeviceType::Cpu,
        auto: false,
    };
    Some((rank, adapter))
}
