//! Programs, compiled.

use super::program::Program;
use crate::Result;
use crate::gpu::device::{Device, Fault};

/// Bounds the memory of a renderer that lives long and sees many kinds of scene.
const KEPT_KERNELS: usize = 64;

/// The kernels that a device has compiled. The last to be used is last.
#[derive(Default)]
pub(in crate::gpu) struct Kernels(Vec<(Program, Kernel)>);

impl Kernels {
    pub fn get(&mut self, device: &Device, program: Program) -> Result<Kernel> {
        let kernel = match self.0.iter().position(|(kept, _)| *kept == program) {
            Some(index) => self.0.remove(index).1,
            None => device.guarded(|| Kernel::compile(device, &program))?,
        };
        if self.0.len() == KEPT_KERNELS {
            self.0.remove(0);
        }
        self.0.push((program, kernel.clone()));
        Ok(kernel)
    }
}

#[derive(Clone)]
pub(in crate::gpu) struct Kernel {
    pub pipeline: wgpu::ComputePipeline,
    pub layouts: Vec<wgpu::BindGroupLayout>,
    /// What one invocation keeps in the store's buffer.
    pub store_bytes: usize,
    pub workgroup_size: u32,
}

impl Kernel {
    fn compile(device: &Device, program: &Program) -> Result<Self> {
        let wgsl = program.wgsl()?;
        let module = create_module(device, wgsl.text);
        let layouts: Vec<_> =
            program.bindings().iter().map(|types| layout(device, types)).collect();
        let entry_point =
            if device.is_injected(Fault::FailedPipeline) { "missing" } else { "main" };
        let pipeline = device.handle.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("whitted"),
            layout: Some(&device.handle.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label: None,
                bind_group_layouts: &Vec::from_iter(layouts.iter().map(Some)),
                immediate_size: 0,
            })),
            module: &module,
            entry_point: Some(entry_point),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &[],
                zero_initialize_workgroup_memory: false,
            },
            cache: None,
        });
        Ok(Self {
            pipeline,
            layouts,
            store_bytes: wgsl.store_bytes,
            workgroup_size: program.workgroup(),
        })
    }
}

fn layout(device: &Device, types: &[wgpu::BindingType]) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::COMPUTE;
    let entry =
        |(&ty, binding)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = types.iter().zip(0..).map(entry).collect();
    device.handle.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &entries,
    })
}

/// Leaves out naga's guard against endless loops, which adds a 64-bit counter to every loop.
/// `docs/performance.md` has the gain. Bounds checks stay on.
#[expect(unsafe_code)]
fn create_module(device: &Device, text: String) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(text.into());
    let descriptor = wgpu::ShaderModuleDescriptor { label: Some("whitted"), source };
    let checks = wgpu::ShaderRuntimeChecks {
        force_loop_bounding: false,
        ..wgpu::ShaderRuntimeChecks::checked()
    };
    // SAFETY: every loop in the shader ends. Each runs a count that the host has bounded, takes from
    // the step budget, or follows a boolean's jumps, which only lead to earlier steps.
    unsafe { device.handle.create_shader_module_trusted(descriptor, checks) }
}
