//! `whitted info`.

use std::path::PathBuf;

use super::CommandResult;
use super::console::{Console, print_as};
use super::input;
use crate::LoadOptions;

/// Tell what a scene or model file holds; needs no GPU
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  whitted info helmet.glb --json")]
pub(super) struct Args {
    /// A scene or a model, or - for standard input
    input: PathBuf,
    /// The input's format, if its name and contents do not tell
    #[arg(long, value_name = "NAME", value_parser = input::formats(), ignore_case = true)]
    input_format: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Open side files only inside the input's folder
    #[arg(long)]
    confine: bool,
}

pub(super) fn run(args: &Args) -> CommandResult {
    let mut options = LoadOptions::default();
    options.confine = args.confine;
    options.input_format.clone_from(&args.input_format);
    let document = input::open(&args.input, &options)?;
    Console::default().warn_of_each(document.warnings());
    Ok(print_as(args.json, &document.summary()?)?)
}
