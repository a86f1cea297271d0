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
mod man;
mod merge;
mod new;
mod noise;
mod options;
mod render;
mod schema;
mod shader;
mod submit;
mod trace;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::console::Console;
use self::failure::{CommandResult, Failure, input_error, io_error, usage};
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
    /// Print the JSON Schema of the scene file, for editors
    Schema,
    Completions(completions::Args),
    /// Print the manual page
    #[command(after_help = "Example:\n  whitted man | man -l -")]
    Man,
}

impl Command {
    fn looks_for_adapters(&self) -> bool {
        match self {
            Self::Render(args) => args.device.device != Some(DeviceChoice::Cpu),
            other => matches!(other, Self::Devices(_) | Self::Check(_)),
        }
    }
}

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(error) => return lacking_render().map_or_else(|| error.exit(), fail),
    };
    if command.looks_for_adapters() {
        noise::silence_window_system();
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
        Command::Schema => schema::run(),
        Command::Completions(args) => completions::run(&args),
        Command::Man => man::run(),
    };
    result.map_or_else(fail, |()| ExitCode::SUCCESS)
}

/// What to say if the arguments have no command, and are those of a render.
fn lacking_render() -> Option<Failure> {
    let words: Vec<OsString> = std::env::args_os().skip(1).collect();
    if Cli::command().find_subcommand(words.first()?).is_some() {
        return None;
    }
    let with_render = ["whitted", "render"].map(OsString::from).into_iter().chain(words);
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

fn fail(failure: Failure) -> ExitCode {
    Console::default().failure(&failure);
    ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
}
