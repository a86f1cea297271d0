//! `whitted submit`: a render command as a Slurm job array.

mod division;
mod script;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use clap::Parser;

use self::division::Division;
use super::console::{Console, count, print_bytes};
use super::render::plan::is_stream;
use super::{Cli, CommandResult, Failure, io_error, render, usage};
use crate::{Error, ErrorKind};

/// Run a render command on a Slurm cluster, as a job array
#[derive(Debug, clap::Args)]
#[command(
    override_usage = "whitted submit [OPTIONS] render <INPUT>... [RENDER OPTIONS] [-- <SBATCH OPTIONS>...]"
)]
#[command(after_help = "\
The tasks share the files, else the frames, else the rows of the picture, which a last job merges.
Submitting the same command again does only what is missing.

Examples:
  whitted submit --tasks 16 render poster.toml --size 16000x9000 -- --partition=gpu --gpus=1
  whitted submit --tasks 40 --at-once 10 render film.toml --frames 1-240 -o 'frames/####.png'
  whitted submit --print render models/ -o pictures/ > job.sh")]
pub(super) struct Args {
    /// The most tasks to split the work into
    #[arg(long, value_name = "N", default_value = "8")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    tasks: u32,
    /// The most tasks that may run at the same time [default: no limit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    at_once: Option<u32>,
    /// Print the shell script that submits the jobs, instead of running it
    #[arg(long)]
    print: bool,
    /// `render` and its arguments; whatever follows -- goes to sbatch
    #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true)]
    command: Vec<OsString>,
}

pub(super) fn run(args: &Args) -> CommandResult {
    let mut halves = args.command.splitn(2, |word| word == "--");
    let (command, sbatch) = (halves.next().unwrap_or_default(), halves.next().unwrap_or_default());
    let render = parse_render(command)?;
    check_options(&render, sbatch)?;

    let console = Console::default();
    let division = Division::find(&render, args.tasks, &console)?;
    if division.is_done() {
        console.note("Nothing to submit: every picture exists already");
        return Ok(());
    }
    let script = script::write(&division, args.at_once, command, sbatch)?;
    if args.print {
        return Ok(print_bytes(&script)?);
    }
    run_script(&script)?;
    let merge = if division.merge.is_some() { ", and a job that merges the parts" } else { "" };
    let tasks = count(division.tasks as usize, "task");
    console.note(format_args!("Submitted {} of {tasks}{merge}", division.missing.len()));
    Ok(())
}

fn parse_render(command: &[OsString]) -> CommandResult<Box<render::Args>> {
    if command.first().is_none_or(|word| word != "render") {
        return usage(
            "expected a render command, as in: whitted submit --tasks 8 render scene.toml",
        );
    }
    let words = std::iter::once("whitted".into()).chain(command.iter().cloned());
    match Cli::parse_from(words).command {
        super::Command::Render(args) => Ok(args),
        _ => usage("only a render command can be submitted"),
    }
}

fn check_options(render: &render::Args, sbatch: &[OsString]) -> CommandResult {
    let in_sbatch = |prefixes: &[&str]| {
        sbatch.iter().any(|word| prefixes.iter().any(|p| word.to_string_lossy().starts_with(p)))
    };
    let refused = [
        (render.watch, "--watch"),
        (render.inputs.iter().any(|path| super::input::is_stdin(path)), "standard input"),
        (render.shard.is_some(), "--shard"),
        (render.region.is_some(), "--region"),
        (render.stats.is_some(), "--stats"),
        (render.output.as_deref().is_some_and(is_stream), "output to a pipe or a device"),
        (in_sbatch(&["--array", "-a"]), "sbatch's --array (--tasks and --at-once set it)"),
        (in_sbatch(&["--wrap"]), "sbatch's --wrap"),
    ];
    match refused.iter().find(|(given, _)| *given) {
        Some((_, what)) => usage(format!("{what} cannot be used with submit")),
        None => Ok(()),
    }
}

/// Submitting runs the very script that `--print` shows. It prints the ids of the jobs.
fn run_script(script: &[u8]) -> CommandResult {
    let unusable = |cause| io_error("run it", Path::new("sh"), cause);
    let mut shell = Command::new("sh").stdin(Stdio::piped()).spawn().map_err(unusable)?;
    let sent = shell.stdin.take().map_or(Ok(()), |mut stdin| stdin.write_all(script));
    match shell.wait().map_err(unusable)?.code() {
        Some(0) => Ok(sent.map_err(unusable)?),
        Some(script::EXPLAINED) => Err(Failure::Reported),
        _ => {
            let error = Error::new(ErrorKind::Io, "the script that submits the jobs was cut short");
            Err(error.with_help("squeue shows whether a job is queued").into())
        }
    }
}
