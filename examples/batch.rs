//! Renders each scene or model that is named to a PNG in the current folder, on one device:
//! `cargo run --example batch -- assets/scenes/dice.toml assets/scenes/lenses.toml`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use whitted::{DeviceOptions, Renderer};

fn main() -> whitted::Result<ExitCode> {
    // A renderer keeps its device and its compiled shaders from one picture to the next.
    let mut renderer = Renderer::new(&DeviceOptions::default())?;
    let mut status = ExitCode::SUCCESS;
    for input in std::env::args_os().skip(1).map(PathBuf::from) {
        if let Err(error) = render(&mut renderer, &input) {
            eprintln!("error: {error}");
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

fn render(renderer: &mut Renderer, input: &Path) -> whitted::Result<()> {
    let rendering = renderer.render(&whitted::load(input)?)?;
    let output = Path::new(input.file_name().unwrap_or_default()).with_extension("png");
    rendering.film.save(&output)?;
    println!("{}: {} eye rays", output.display(), rendering.stats.rays.eye);
    Ok(())
}
