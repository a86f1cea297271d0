//! The kernels: their text, the variant that a world needs, and their pipelines.

mod kernel;
mod language;
mod layering;
mod options;
mod program;
mod source;
mod specialise;
#[cfg(test)]
mod tests;
mod variant;

pub(super) use kernel::{Kernel, Kernels};
pub use language::ShaderLanguage;
pub(crate) use program::Program;
pub(crate) use source::PixelStep;
pub(crate) use variant::Variant;
