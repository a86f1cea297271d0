//! The `whitted` command. It is no part of the library's API, and uses only that: see `main.rs`.

mod check;
mod compare;
mod completions;
mod console;
mod devices;
mod failure;
mod files;
mod info;
mod input;
#[cfg_attr(clippy, allow(dead_code, reason = "`main.rs` has no use for it"))]
pub mod keywords;
mod link;
mod man;
mod merge;
mod new;
mod noise;
mod options;
mod povray;
mod program;
mod render;
mod schema;
mod shader;
mod stand_in;
mod submit;
mod tachyon;
mod trace;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::console::Console;
use self::failure::{CommandResult, Failure, input_error, io_error, usage};
use self::stand_in::StandIn;
use crate::{DeviceChoice, Document};

const EXAMPLES: &str = "\
Examples:
  whitted render part.stl                     a model, staged and lit, to part.png
  whitted new && whitted render scene.toml    a scene to start from
  whitted render models/ -o pictures/         every model in a folder
  whitted render --help                       all options, and more examples

Exit status: 0 done, 1 failed, 2 wrong usage.";

/// A GPU ray tracer that turns a scene or a 3D model into a picture
#[derive(Debug, Parser)]
#[command(name = "whitted", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Render(Box<render::Args>),
    New(new::Args),
    Info(info::Args),
    Devices(devices::Args),
    Check(check::Args),
    Compare(compare::Args),
    Trace(Box<trace::Args>),
    Shader(Box<shader::Args>),
    Merge(merge::Args),
    Submit(submit::Args),
    /// Stand in for POV-Ray: take its command line and its scenes
    Povray(stand_in::Args),
    /// Stand in for Tachyon: take its command line and its scenes
    Tachyon(stand_in::Args),
    Link(link::Args),
    /// Print the JSON Schema of the scene file, for editors
    Schema,
    Completions(completions::Args),
    /// Print the manual page
    #[command(after_help = "Example:\n  whitted man | man -l -")]
    Man,
}

impl Command {
    fn parse(words: &[OsString]) -> Result<Self, clap::Error> {
        let Some((stand_in, words)) = StandIn::called_by(words) else {
            return Cli::try_parse_from(words).map(|cli| cli.command);
        };
        let args = stand_in::Args { words: words.to_vec() };
        Ok(match stand_in {
            StandIn::Povray => Self::Povray(args),
            StandIn::Tachyon => Self::Tachyon(args),
        })
    }

    fn looks_for_adapters(&self) -> bool {
        let device = match self {
            Self::Render(args) => args.device.options().ok().map(|options| options.device),
            Self::Povray(_) | Self::Tachyon(_) => DeviceChoice::from_env().ok().flatten(),
            other => return matches!(other, Self::Devices(_) | Self::Check(_)),
        };
        device != Some(DeviceChoice::Cpu)
    }
}

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    ExitCode::from(start(&words, noise::silence_window_system))
}

/// Runs the command for an interpreter's script, whose path is the first of `words`, and gives the
/// exit status. Setting `WAYLAND_DISPLAY`, as `noise.rs` explains, is left to the script.
#[cfg_attr(clippy, allow(dead_code, reason = "`main.rs` has no use for it"))]
pub fn run(words: Vec<OsString>) -> u8 {
    if let Some(script) = words.first() {
        program::set_script(script.as_ref());
    }
    start(&words, || ())
}

fn start(words: &[OsString], silence_window_system: fn()) -> u8 {
    let command = match Command::parse(words) {
        Ok(command) => command,
        Err(error) => return lacking_render(words).map_or_else(|| show_usage(&error), fail),
    };
    if command.looks_for_adapters() {
        silence_window_system();
        noise::silence_lost_devices();
    }
    let result = match command {
        Command::Render(args) => render::run(&args),
        Command::New(args) => new::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Devices(args) => devices::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Trace(args) => trace::run(&args),
        Command::Shader(args) => shader::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Submit(args) => submit::run(&args),
        Command::Povray(args) => povray::run(&args.words),
        Command::Tachyon(args) => tachyon::run(&args.words),
        Command::Link(args) => link::run(&args),
        Command::Schema => schema::run(),
        Command::Completions(args) => completions::run(&args),
        Command::Man => man::run(),
    };
    result.map_or_else(fail, |()| 0)
}

/// Also the help and the version, which clap counts among its errors.
fn show_usage(error: &clap::Error) -> u8 {
    // With the stream closed there is nobody left to tell.
    let _ = error.print();
    if error.use_stderr() { 2 } else { 0 }
}

/// What to say if the arguments have no command, and are those of a render.
fn lacking_render(words: &[OsString]) -> Option<Failure> {
    let words = words.get(1..)?;
    if Cli::command().find_subcommand(words.first()?).is_some() {
        return None;
    }
    let with_render = ["whitted", "render"].map(OsString::from).into_iter().chain(words.to_vec());
    let words: Vec<OsString> = with_render.collect();
    let Command::Render(args) = Cli::try_parse_from(&words).ok()?.command else { return None };
    // A misspelt command is no file.
    if !args.inputs.first().is_some_and(|input| input.exists() || Document::reads(input)) {
        return None;
    }
    let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
    let line = shlex::try_join(words.iter().map(AsRef::as_ref)).ok()?;
    Some(Failure::Usage(format!("a command is missing\n  help: add `render`, as in: {line}")))
}

fn fail(failure: Failure) -> u8 {
    Console::default().failure(&failure);
    if matches!(failure, Failure::Usage(_)) { 2 } else { 1 }
}
