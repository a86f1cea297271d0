//! The choices on which hardware GPUs and software drivers want different things.

use super::adapter::{Adapter, Backend};

/// Set to `hardware`, it gives a software adapter the kernel and the dispatches of a real GPU.
const TUNING_VARIABLE: &str = "WHITTED_TUNING";

/// Invocations of a workgroup on hardware, which holds its place until its slowest ray is done.
pub(crate) const WORKGROUP: u32 = 64;

/// Loop iterations of a sample in a dispatch of the resumable kernel, and in a first try on a
/// software driver. Mesa's limit of 65,535 is shared by eight lanes, and this is safe even if they
/// never loop together. So which kernel finishes a sample, and with that its last bit, does not
/// depend on its neighbours.
pub(super) const SAFE_STEPS: u32 = 4_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Chooses the hardware store, timestamps, and tracing ahead of a selection's count.
    pub hardware: bool,
    pub workgroup: u32,
    /// Loop iterations of a sample's first try.
    pub first_steps: u32,
    pub dispatch_seconds: f64,
    /// The most memory for what the samples of one dispatch keep in a buffer.
    pub store_bytes: usize,
    /// The most levels of the walk's stack in workgroup memory.
    pub shared_walk_stack: u32,
    /// See `features.wgsl`.
    pub one_walk_a_round: bool,
}

impl Tuning {
    pub const HARDWARE: Self = Self {
        hardware: true,
        workgroup: WORKGROUP,
        first_steps: 12_000,
        // Windows and amdgpu reset a GPU that spends about 2 s on one submission, and a desktop
        // stutters long before that.
        dispatch_seconds: 0.05,
        store_bytes: 128 << 20,
        // 8 KB, which leaves room for four workgroups on each SIMD of an AMD GPU. Only a level of
        // the BVH with siblings still to visit takes one.
        shared_walk_stack: 16,
        one_walk_a_round: false,
    };

    pub fn of(adapter: &Adapter) -> Self {
        if adapter.kind == "discrete" {
            return Self { store_bytes: 512 << 20, ..Self::HARDWARE };
        }
        let as_hardware = std::env::var_os(TUNING_VARIABLE).is_some_and(|v| v == "hardware");
        let one_walk_a_round = adapter.software && adapter.backend == Backend::Gl;
        if !adapter.software || as_hardware {
            return Self { one_walk_a_round, ..Self::HARDWARE };
        }
        let is_lavapipe =
            adapter.name.starts_with("llvmpipe") && adapter.backend == Backend::Vulkan;
        Self {
            hardware: false,
            // lavapipe pays for each workgroup that it starts.
            workgroup: if is_lavapipe { 256 } else { WORKGROUP },
            first_steps: SAFE_STEPS,
            // Nothing resets Mesa, and each dispatch takes the host's time from the same cores.
            dispatch_seconds: if is_lavapipe { 0.2 } else { 0.05 },
            one_walk_a_round,
            ..Self::HARDWARE
        }
    }
}
