//! `whitted new`.

use std::path::PathBuf;

use super::console::Console;
use super::{CommandResult, files, input_error, usage};

const STARTER: &str = include_str!("starter.toml");

/// Write a commented scene to start from
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  whitted new scene.toml && whitted render scene.toml --watch")]
pub(super) struct Args {
    /// The file to make, which must not exist; - is standard output
    #[arg(default_value = "scene.toml")]
    file: PathBuf,
}

pub(super) fn run(args: &Args) -> CommandResult {
    if files::is_stdout(&args.file) {
        return Ok(super::console::print(STARTER)?);
    }
    let path = match args.file.extension() {
        None if args.file.is_dir() => args.file.join("scene.toml"),
        None => args.file.with_extension("toml"),
        Some(extension) if extension.eq_ignore_ascii_case("toml") => args.file.clone(),
        Some(_) => return usage("the name of a scene file ends with .toml"),
    };
    if path.symlink_metadata().is_ok() {
        let error = input_error("it exists already, and is left as it is").in_file(&path);
        return Err(error.with_help("give another name: whitted new NAME.toml").into());
    }
    files::write(&path, STARTER)?;
    let name = path.to_string_lossy();
    let quoted = shlex::try_quote(&name).unwrap_or_default();
    Console::default().note(format_args!("Wrote {name}. To see it: whitted render {quoted}"));
    Ok(())
}
