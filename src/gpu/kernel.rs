//! One variant of the shader, compiled.

use super::device::Device;
use super::source;
use super::specialise::specialise;
use super::variant::Variant;
use crate::Result;

#[derive(Clone)]
pub(super) struct Kernel {
    pub pipeline: wgpu::ComputePipeline,
    /// Of the world's buffers, and of a dispatch's own.
    pub layouts: [wgpu::BindGroupLayout; 2],
    /// Bytes of one invocation's saved place.
    pub saved_size: usize,
    pub workgroup_size: u32,
}

impl Kernel {
    pub fn compile(device: &Device, variant: &Variant, entry_point: &str) -> Result<Self> {
        let module = source::parse(&source::text(variant.sizes))?;
        let saved_size = source::saved_size(&module);
        let module = create_module(device, specialise(&module, &variant.overrides)?);

        let buffer = |ty| wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let [read, write] =
            [true, false].map(|read_only| buffer(wgpu::BufferBindingType::Storage { read_only }));
        let film = wgpu::BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format: wgpu::TextureFormat::Rgba32Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
        };
        let world =
            vec![
                read;
                source::FIRST_PAGE + variant.sizes.paging.heap + variant.sizes.paging.texels
            ];
        let layouts = [layout(device, &world), layout(device, &[read, write, write, film])];

        let pipeline = device.handle.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("whitted"),
            layout: Some(&device.handle.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label: None,
                bind_group_layouts: &layouts.each_ref().map(Some),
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
        Ok(Self { pipeline, layouts, saved_size, workgroup_size: variant.sizes.workgroup })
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
