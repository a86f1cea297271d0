//! The shader as text, for bug reports and for the vendors' compilers.

use crate::gpu::{self, PixelStep, Program, ShaderLanguage};
use crate::world::{Cache, World};
use crate::{Bvh, Pass, Result, Scene};

/// One of the compute kernels that make a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShaderKernel {
    /// Traces samples. It holds only what the scene uses.
    #[default]
    Trace,
    /// The same, for the few samples that need more than one dispatch.
    Resumable,
    /// Adds samples to pixels.
    Sum,
    /// Lists the pixels that need more samples.
    Select,
    /// Adds samples to pixels that are to be denoised.
    Merge,
    /// Smooths noisy light.
    Denoise,
}

/// A kernel as a hardware GPU gets it, with the entry point `main`. It needs no GPU, and its text
/// may change in any release.
///
/// ```
/// use whitted::{Pass, Scene, Shader, ShaderKernel, ShaderLanguage};
///
/// let shader = Shader::new(&Scene::default(), Pass::Color, ShaderKernel::Trace)?;
/// let hlsl = shader.translate(ShaderLanguage::Hlsl)?;
/// assert!(String::from_utf8_lossy(&hlsl).contains("void main("));
/// # Ok::<(), whitted::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shader {
    wgsl: String,
}

impl Shader {
    /// The kernel that renders this pass of the scene.
    ///
    /// # Errors
    /// If the scene is not valid.
    pub fn new(scene: &Scene, pass: Pass, kernel: ShaderKernel) -> Result<Self> {
        scene.validate()?;
        let variant = || {
            let world = World::new(scene, Bvh::default(), pass, &mut Cache::default())?;
            Ok::<_, crate::Error>(gpu::hardware_variant(&world))
        };
        let program = match kernel {
            ShaderKernel::Trace => Program::Trace(variant()?),
            ShaderKernel::Resumable => Program::Trace(variant()?.resumable()),
            ShaderKernel::Sum => Program::Pixels(PixelStep::Sum, gpu::WORKGROUP),
            ShaderKernel::Select => Program::Pixels(PixelStep::Select, gpu::WORKGROUP),
            ShaderKernel::Merge => Program::Pixels(PixelStep::Merge, gpu::WORKGROUP),
            ShaderKernel::Denoise => Program::Pixels(PixelStep::Denoise, gpu::WORKGROUP),
        };
        Ok(Self { wgsl: program.wgsl()?.text })
    }

    /// UTF-8 text, or for SPIR-V little-endian words.
    ///
    /// # Errors
    /// If the language cannot express it, which is a bug.
    pub fn translate(&self, language: ShaderLanguage) -> Result<Vec<u8>> {
        language.translate(&self.wgsl)
    }
}
