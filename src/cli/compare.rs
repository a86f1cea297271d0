//! `whitted compare`.

use std::path::PathBuf;

use super::console::print_as;
use super::options::values;
use super::{CommandResult, files, input_error, usage};
use crate::film::{Difference, PictureFormat};

/// Tell how two pictures differ
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  whitted compare old.png new.png --diff diff.png
  whitted compare cpu.png gpu.png --threshold 0.2       fail if over 0.2% of pixels differ
  whitted compare a.exr b.exr --tolerance 0 --threshold 0   fail on any difference")]
pub(super) struct Args {
    /// A PNG, JPEG, WebP or EXR picture
    a: PathBuf,
    /// Another of the same size
    b: PathBuf,
    /// Pixels count as different when a channel is more than this many levels of 255 apart
    #[arg(long, value_name = "LEVELS", default_value = "1")]
    #[arg(value_parser = values::between(0.0, 255.0))]
    tolerance: f64,
    /// Exit with status 1 if more than this percentage of pixels differ
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    threshold: Option<f64>,
    /// Write a picture of where they differ
    #[arg(long, value_name = "FILE")]
    diff: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn percent(text: &str) -> values::Parsed<f64> {
    values::between(0.0, 100.0)(text.trim_end_matches('%'))
}

pub(super) fn run(args: &Args) -> CommandResult {
    let mut diff = None;
    if let Some(path) = &args.diff {
        let format = files::picture_format(path)?;
        if files::is_stdout(path) || format == PictureFormat::Exr {
            return usage("--diff takes the name of a .png, .jpg or .webp file");
        }
        files::keep_inputs(path, [&args.a, &args.b])?;
        diff = Some((format, files::create(path)?));
    }
    let difference = Difference::of_files(&args.a, &args.b)?;
    if let Some((format, output)) = diff {
        difference.picture(args.tolerance).write(format, output)?;
    }
    let figures = difference.figures(args.tolerance);
    print_as(args.json, &figures)?;
    match args.threshold {
        Some(threshold) if figures.percent_beyond_tolerance > threshold => {
            Err(input_error(format!("more than {threshold}% of the pixels differ")).into())
        }
        _ => Ok(()),
    }
}
