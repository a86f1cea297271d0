//! Each kernel that can be compiled: its text and its bindings.

use super::source::{FIRST_PAGE, KernelText, PixelStep, Store};
use super::specialise::specialise;
use super::variant::Variant;
use crate::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Program {
    Trace(Variant),
    /// With the size of its workgroups.
    Pixels(PixelStep, u32),
}

/// A program with all that it does not use cut out.
pub(crate) struct Wgsl {
    pub text: String,
    /// What one invocation keeps in the store's buffer.
    pub store_bytes: usize,
}

impl Program {
    pub fn wgsl(&self) -> Result<Wgsl> {
        let (source, overrides) = match self {
            Self::Trace(variant) => (KernelText::trace(variant.sizes), &variant.overrides[..]),
            &Self::Pixels(step, workgroup) => (KernelText::of_pixels(step, workgroup), &[][..]),
        };
        let module = source.parse()?;
        let store_bytes = match self {
            Self::Trace(variant) if variant.sizes.store == Store::Hardware => {
                variant.sizes.parked_bytes()
            }
            Self::Trace(variant) if variant.is_resumable() => saved_size(&module),
            _ => 0,
        };
        Ok(Wgsl { text: specialise(&module, overrides)?, store_bytes })
    }

    pub(super) fn workgroup(&self) -> u32 {
        match self {
            Self::Trace(variant) => variant.sizes.workgroup,
            Self::Pixels(_, workgroup) => *workgroup,
        }
    }

    /// The types of each group's bindings, in order.
    pub(super) fn bindings(&self) -> Vec<Vec<wgpu::BindingType>> {
        let [read, write] = [true, false].map(|read_only| wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Storage { read_only },
            has_dynamic_offset: false,
            min_binding_size: None,
        });
        let view_dimension = wgpu::TextureViewDimension::D2;
        let written = |format| wgpu::BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format,
            view_dimension,
        };
        let samples = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension,
            multisampled: false,
        };
        match self {
            Self::Trace(variant) => {
                let paging = variant.sizes.paging;
                vec![
                    vec![read; FIRST_PAGE + paging.heap + paging.texels],
                    vec![read, write, write, written(wgpu::TextureFormat::Rgba32Uint)],
                ]
            }
            Self::Pixels(step, _) => {
                let textures = [samples, written(wgpu::TextureFormat::Rgba32Float)];
                let all = [&[write; 5][..], &textures, &[write; 2]].concat();
                vec![all[..step.binding_count()].to_vec()]
            }
        }
    }
}

impl PixelStep {
    /// All take their bindings from one list: the batch, the report, three of estimates, the
    /// samples, the film, the moments and the denoiser's memory.
    pub(in crate::gpu) fn binding_count(self) -> usize {
        match self {
            Self::Select => 5,
            Self::Sum => 7,
            Self::Merge => 8,
            Self::Denoise => 9,
        }
    }
}

fn saved_size(module: &naga::Module) -> usize {
    let saved = module.types.iter().find(|(_, found)| found.name.as_deref() == Some("Saved"));
    saved.map_or(0, |(_, found)| found.inner.size(module.to_ctx()) as usize)
}
