//! What a caller may choose about a render, and what it is told.

use std::ops::AddAssign;
use std::str::FromStr;

use serde::Serialize;

use crate::gpu::Account;
use crate::{Backend, Bvh, BytesMoved, Error, Film, Pass, RayCounts, Region, Work};

/// Which device a [`Renderer`](crate::Renderer) uses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// The tracer, and for the shader the adapter.
    pub device: DeviceChoice,
    /// `None` allows those in the `WGPU_BACKEND` environment variable, or else all.
    pub backend: Option<Backend>,
}

impl From<DeviceChoice> for DeviceOptions {
    fn from(device: DeviceChoice) -> Self {
        Self { device, backend: None }
    }
}

/// The tracer, and for the shader the adapter. `Auto` and `Gpu` keep to the GPUs that Slurm,
/// `CUDA_VISIBLE_DEVICES` and the like allot to this process.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceChoice {
    /// The best hardware GPU; the CPU if there is none, or if it fails.
    #[default]
    Auto,
    /// The shader on the best adapter, a software one included.
    Gpu,
    /// The CPU tracer.
    Cpu,
    /// The shader on the best adapter whose name contains this, in any letter case.
    Named(String),
    /// The shader on the adapter at this place in [`adapters`](crate::adapters), from 0, whether
    /// or not it is allotted to this job.
    Numbered(usize),
}

impl DeviceChoice {
    /// What the environment variable `WHITTED_DEVICE` names, unless it is unset or empty. It is
    /// the command's default; the library goes by it only if its caller passes it on.
    ///
    /// ```
    /// let device = whitted::DeviceChoice::from_env()?.unwrap_or_default();
    /// # Ok::<(), whitted::Error>(())
    /// ```
    ///
    /// # Errors
    /// If its value has a mistake.
    pub fn from_env() -> crate::Result<Option<Self>> {
        const VARIABLE: &str = "WHITTED_DEVICE";
        let value = std::env::var_os(VARIABLE).filter(|value| !value.is_empty());
        let choice = value.map(|value| value.to_string_lossy().trim().parse()).transpose();
        choice.map_err(|error: Error| error.within(VARIABLE))
    }
}

/// Reads `auto`, `gpu`, `gpu:N`, `cpu`, or else part of an adapter's name, as `--device` does.
impl FromStr for DeviceChoice {
    type Err = Error;

    fn from_str(text: &str) -> crate::Result<Self> {
        let word = text.to_lowercase();
        if let Some(number) = word.strip_prefix("gpu:") {
            let expected = "expected an adapter's number from `whitted devices`, as in gpu:0";
            return number.parse().map(Self::Numbered).map_err(|_| Error::input(expected));
        }
        Ok(match word.as_str() {
            "auto" => Self::Auto,
            "gpu" => Self::Gpu,
            "cpu" => Self::Cpu,
            _ => Self::Named(text.to_owned()),
        })
    }
}

/// Choices that are not part of the scene.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// How the BVH is split.
    pub bvh: Bvh,
    /// Only these pixels, identical to the same pixels of the whole picture.
    pub region: Option<Region>,
    /// What the pixels hold.
    pub pass: Pass,
    /// Fill in [`Stats::work`], at some cost in time.
    pub count_work: bool,
}

/// How far a render has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// The BVHs are being built.
    Building,
    /// The driver is compiling the shader for this kind of scene.
    Compiling,
    /// About this share of the tracing, from 0 to 1, is done.
    Tracing(f64),
}

impl Progress {
    /// As a part of a longer tracing, which reaches from one share of that to another.
    pub(super) fn between(self, start: f64, end: f64) -> Self {
        match self {
            Self::Tracing(share) => Self::Tracing(start * (1.0 - share) + end * share),
            other => other,
        }
    }
}

/// Is told of each step. An error stops the render.
pub(super) type OnProgress<'a> = &'a mut dyn FnMut(Progress) -> crate::Result<()>;

/// A finished render.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendering {
    /// The picture.
    pub film: Film,
    /// What it took.
    pub stats: Stats,
    /// Faults of the device that were recovered from, and why a GPU was passed over; one line each.
    pub warnings: Vec<String>,
}

/// What a render took.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// What traced the picture.
    pub device: DeviceInfo,
    /// Rays of each kind.
    pub rays: RayCounts,
    /// Pixels with samples that the shader could not finish, and the CPU traced instead.
    pub pixels_finished_on_cpu: u64,
    /// If [`RenderOptions::count_work`] asked for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub work: Option<Work>,
    /// To and from the GPU, if the shader ran.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bytes_moved: Option<BytesMoved>,
    /// Wall-clock time of each stage.
    pub seconds: Timings,
}

impl Stats {
    pub(super) fn new(device: DeviceInfo, count_work: bool) -> Self {
        Self {
            device,
            rays: RayCounts::default(),
            pixels_finished_on_cpu: 0,
            work: count_work.then(Work::default),
            bytes_moved: None,
            seconds: Timings::default(),
        }
    }

    pub(super) fn add(&mut self, account: &Account) {
        fn add<T: Default + AddAssign>(sum: &mut Option<T>, more: Option<T>) {
            if let Some(more) = more {
                *sum.get_or_insert_default() += more;
            }
        }
        self.rays += account.tally.rays;
        self.pixels_finished_on_cpu += account.pixels_finished_on_cpu;
        let work = self.work.map(|_| account.tally.work);
        add(&mut self.work, work);
        add(&mut self.bytes_moved, account.bytes_moved);
        add(&mut self.seconds.gpu_busy, account.gpu_busy);
        add(&mut self.seconds.host_busy, account.host_busy);
    }
}

/// A tracer and what it runs on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// Which tracer.
    pub kind: DeviceKind,
    /// The adapter's name, or the CPU's thread count.
    pub name: String,
    /// `None` on the CPU.
    pub backend: Option<Backend>,
}

/// Which tracer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DeviceKind {
    /// The shader, even on a software adapter.
    Gpu,
    /// The reference tracer.
    Cpu,
}

/// Seconds that each stage took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Timings {
    /// Reading the input. The renderer leaves it at 0, for its caller to fill.
    pub load: f64,
    /// Building BVHs, and packing and uploading them.
    pub build: f64,
    /// Compiling the shader.
    pub compile: f64,
    /// Tracing.
    pub trace: f64,
    /// Encoding and writing the picture. The renderer leaves it at 0, for its caller to fill.
    pub write: f64,
    /// The part of `trace` that the GPU was busy, by its own clock, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gpu_busy: Option<f64>,
    /// If the shader ran, the part of `trace` that the host spent feeding the GPU and reading it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub host_busy: Option<f64>,
}
