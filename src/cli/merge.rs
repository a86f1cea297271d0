//! `whitted merge`.

use std::path::PathBuf;

use super::console::{Console, count};
use super::{CommandResult, files};
use crate::Result;
use crate::film::{PartFile, merge};

/// Put rendered regions together into one picture
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  whitted render scene.toml --shard 1/2 -o top.png
  whitted render scene.toml --shard 2/2 -o bottom.png
  whitted merge top.png bottom.png -o scene.png")]
pub(super) struct Args {
    /// PNG or EXR files made with --region or --shard, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    /// The whole picture; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Show only warnings and errors
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(args: &Args) -> CommandResult {
    let console = Console::new(args.quiet);
    let format = files::picture_format(&args.output)?;
    files::keep_inputs(&args.output, &args.parts)?;
    let output = files::create(&args.output)?;
    let parts: Vec<PartFile> = args.parts.iter().map(PartFile::open).collect::<Result<_>>()?;
    let whole = merge(&parts)?;
    if parts.windows(2).any(|pair| pair[0].tracer() != pair[1].tracer()) {
        console.warn("some parts come from the CPU and some from a GPU, which round differently");
    }
    whole.write(format, output)?;
    let [width, height] = whole.size();
    let (parts, name) = (count(parts.len(), "part"), files::shown(&args.output));
    console.note(format_args!("Merged {parts} into {name} ({width}x{height})"));
    Ok(())
}
