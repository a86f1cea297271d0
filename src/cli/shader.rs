//! `whitted shader`.

use std::io::IsTerminal;
use std::path::PathBuf;

use super::console::Console;
use super::options::SceneArgs;
use super::options::values::{Words, one_of};
use super::{CommandResult, files, usage};
use crate::{Pass, Shader, ShaderKernel, ShaderLanguage};

const LANGUAGES: Words<ShaderLanguage> = &[
    ("wgsl", ShaderLanguage::Wgsl),
    ("spirv", ShaderLanguage::Spirv),
    ("hlsl", ShaderLanguage::Hlsl),
    ("msl", ShaderLanguage::Msl),
];

const KERNELS: Words<ShaderKernel> = &[
    ("trace", ShaderKernel::Trace),
    ("resumable", ShaderKernel::Resumable),
    ("sum", ShaderKernel::Sum),
    ("select", ShaderKernel::Select),
    ("merge", ShaderKernel::Merge),
    ("denoise", ShaderKernel::Denoise),
];

/// Write an input's kernel as a hardware GPU gets it; needs no GPU
#[derive(Debug, clap::Args)]
#[command(args_override_self = true)]
#[command(after_help = "Example:\n  whitted shader scene.toml --language hlsl -o kernel.hlsl")]
pub(super) struct Args {
    /// A scene or a model
    input: PathBuf,
    /// HLSL is for shader model 5.1
    #[arg(long, value_parser = one_of(LANGUAGES), default_value = "wgsl")]
    language: ShaderLanguage,
    /// The file; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// trace: the samples. resumable: the few long ones. sum, select: samples into pixels
    #[arg(long, value_parser = one_of(KERNELS), default_value = "trace")]
    kernel: ShaderKernel,
    /// As in render
    #[arg(long, value_parser = one_of(super::render::args::PASSES), default_value = "color")]
    pass: Pass,
    /// The frame of an animation, from 1
    #[arg(long, value_name = "N")]
    frame: Option<u32>,
    #[command(flatten)]
    scene: SceneArgs,
}

pub(super) fn run(args: &Args) -> CommandResult {
    let is_terminal = files::is_stdout(&args.output) && std::io::stdout().is_terminal();
    if is_terminal && args.language == ShaderLanguage::Spirv {
        return usage("will not write SPIR-V to a terminal; give -o FILE");
    }
    let document = args.scene.open(&args.input)?;
    Console::default().warn_of_each(document.warnings());
    let scene = args.scene.scene(&document, args.frame)?;
    let code = Shader::new(&scene, args.pass, args.kernel)?.translate(args.language)?;
    files::keep_inputs(&args.output, document.named_files())?;
    Ok(files::write(&args.output, code)?)
}
