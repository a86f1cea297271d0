//! `whitted info`.

use std::path::PathBuf;

use super::CommandResult;
use super::console::{Console, print_as};
use crate::{Document, LoadOptions};

/// Tell what a scene or model file holds; needs no GPU
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  whitted info helmet.glb --json")]
pub(super) struct Args {
    /// A scene or a model
    input: PathBuf,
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
    let document = Document::open(&args.input, &options)?;
    Console::default().warn_of_each(document.warnings());
    Ok(print_as(args.json, &document.summary()?)?)
}
