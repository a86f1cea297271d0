//! WGSL in the drivers' languages, with the options that wgpu translates it with.

use naga::back::{hlsl, msl, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ResourceBinding};

use crate::{Error, Result};

/// A language that a [`Shader`](crate::Shader) can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShaderLanguage {
    /// What wgpu is given.
    Wgsl,
    /// For Vulkan.
    Spirv,
    /// For Direct3D 12, in shader model 5.1.
    Hlsl,
    /// For Metal, whose entry point is `main_`, since `main` is reserved there.
    Msl,
}

const BOUNDS_CHECKS: BoundsCheckPolicies = BoundsCheckPolicies {
    index: BoundsCheckPolicy::Restrict,
    buffer: BoundsCheckPolicy::Restrict,
    image_load: BoundsCheckPolicy::Restrict,
    binding_array: BoundsCheckPolicy::Unchecked,
};

impl ShaderLanguage {
    pub(crate) fn translate(self, wgsl: &str) -> Result<Vec<u8>> {
        let module = naga::front::wgsl::parse_str(wgsl).map_err(untranslatable)?;
        // No optional capability is allowed.
        let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
        let info = validator.validate(&module).map_err(untranslatable)?;
        match self {
            Self::Wgsl => Ok(wgsl.into()),
            Self::Spirv => to_spirv(&module, &info),
            Self::Hlsl => to_hlsl(&module, &info).map(String::into_bytes),
            Self::Msl => to_msl(&module, &info).map(String::into_bytes),
        }
    }
}

fn untranslatable(cause: impl std::fmt::Debug) -> Error {
    Error::device(format!("the shader cannot be translated: {cause:?}"))
}

/// Each binding in use, with its type.
fn bindings(module: &Module) -> impl Iterator<Item = (ResourceBinding, &naga::GlobalVariable)> {
    module.global_variables.iter().filter_map(|(_, global)| Some((global.binding?, global)))
}

fn to_spirv(module: &Module, info: &ModuleInfo) -> Result<Vec<u8>> {
    let options = spv::Options {
        flags: spv::WriterFlags::empty(),
        bounds_check_policies: BOUNDS_CHECKS,
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::None,
        force_loop_bounding: false,
        ..Default::default()
    };
    let words = spv::write_vec(module, info, &options, None).map_err(untranslatable)?;
    Ok(words.into_iter().flat_map(u32::to_le_bytes).collect())
}

fn to_hlsl(module: &Module, info: &ModuleInfo) -> Result<String> {
    // Each group is a register space.
    let options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_1,
        zero_initialize_workgroup_memory: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let (mut text, pipeline) = (String::new(), Default::default());
    let written = hlsl::Writer::new(&mut text, &options, &pipeline).write(module, info, None);
    for name in written.map_err(untranslatable)?.entry_point_names {
        name.map_err(untranslatable)?;
    }
    Ok(text)
}

fn to_msl(module: &Module, info: &ModuleInfo) -> Result<String> {
    // Buffers and textures are each numbered from 0, and a last buffer holds the arrays' lengths.
    let (mut entry, mut buffers, mut textures) = (msl::EntryPointResources::default(), 0.., 0..);
    for (binding, global) in bindings(module) {
        let mut target = msl::BindTarget { mutable: true, ..Default::default() };
        match global.space {
            naga::AddressSpace::Handle => target.texture = textures.next(),
            _ => target.buffer = buffers.next(),
        }
        entry.resources.insert(binding, target);
    }
    entry.sizes_buffer = buffers.next();
    let options = msl::Options {
        lang_version: (2, 0),
        per_entry_point_map: [("main".to_owned(), entry)].into(),
        fake_missing_bindings: false,
        bounds_check_policies: BOUNDS_CHECKS,
        zero_initialize_workgroup_memory: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let (text, written) =
        msl::write_string(module, info, &options, &Default::default()).map_err(untranslatable)?;
    for name in written.entry_point_names {
        name.map_err(untranslatable)?;
    }
    Ok(text)
}
