//! `whitted trace`.

use std::path::PathBuf;

use super::console::{Console, print_as};
use super::options::{SceneArgs, values};
use super::{CommandResult, usage};

/// Show the ray tree of one pixel, as the CPU tracer follows it
#[derive(Debug, clap::Args)]
#[command(args_override_self = true)]
#[command(after_help = "Example:\n  whitted trace scene.toml --size 640x360 --pixel 320,180")]
pub(super) struct Args {
    /// A scene or a model
    input: PathBuf,
    /// Column and row, from 0,0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = values::pixel)]
    pixel: [u32; 2],
    /// The frame of an animation, from 1
    #[arg(long, value_name = "N")]
    frame: Option<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scene: SceneArgs,
}

pub(super) fn run(args: &Args) -> CommandResult {
    let document = args.scene.open(&args.input)?;
    Console::default().warn_of_each(document.warnings());
    let scene = args.scene.scene(&document, args.frame)?;
    Console::default().warn_of_each(&scene.warnings);
    let ([x, y], [width, height]) = (args.pixel, scene.image.size);
    if x >= width || y >= height {
        return usage(format!("pixel {x},{y} lies outside the {width}x{height} picture"));
    }
    Ok(print_as(args.json, &crate::RayTree::new(&scene, args.pixel)?)?)
}
