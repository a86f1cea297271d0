//! `whitted render`.
//!
//! The `plan` gives each input a name for its output; once an input is loaded, `targets` lists the
//! files that are made of it; the `run` traces their frames; and the `writer` stores them.

pub(super) mod args;
mod device;
mod fingerprint;
mod meter;
pub(super) mod plan;
mod run;
pub(super) mod targets;
mod totals;
mod watch;
mod writer;

pub(super) use args::Args;

use std::path::Path;

use self::meter::Meter;
use self::plan::{Plan, Request};
use self::run::Run;
use super::{CommandResult, Failure, files};
use crate::{Error, ErrorKind};

pub(super) fn run(args: &Args) -> CommandResult {
    let plan = Plan::new(args)?;
    if let Some(folder) = args.output.as_deref().filter(|_| plan.batch) {
        files::create_folder(folder)?;
    }
    let mut run = Run::start(args, &plan)?;
    if let Some(stats) = &args.stats {
        run.keep_batch_inputs(stats)?;
        files::create(stats)?;
    }
    match &plan.requests[..] {
        [request] if args.watch => watch::run(&mut run, request),
        [request] if !plan.batch => {
            render(&mut run, request, label(request))?;
            Ok(run.close()?)
        }
        requests => run_batch(&mut run, args, requests),
    }
}

fn run_batch<'a>(run: &mut Run<'a>, args: &Args, requests: &'a [Request]) -> CommandResult {
    let requests: Vec<&Request> = match args.shard {
        Some(shard) => shard.share(requests).collect(),
        None => requests.iter().collect(),
    };
    for (index, request) in requests.iter().enumerate() {
        if args.skip_existing && is_plainly_done(args, request) {
            run.totals.skipped += 1;
            continue;
        }
        let place = format!("[{}/{}]", index + 1, requests.len());
        let before = run.totals.written.len();
        match render(run, request, format!("{place} {}", label(request))) {
            Err(failure) if run.device.is_broken() => return Err(failure),
            Err(Failure::Failed(error)) if request.is_doubtful && is_in(&error, &request.input) => {
                run.console.warn(format_args!("skipped {error}"));
            }
            Err(failure) => {
                run.console.failure(&failure);
                run.totals.failed += 1;
            }
            Ok(()) => {
                if let [first, rest @ ..] = &run.totals.written[before..] {
                    let more = if rest.is_empty() { "" } else { ", ..." };
                    let (input, first) = (request.input.display(), first.display());
                    run.console.note(format_args!("{place} {input} -> {first}{more}"));
                }
            }
        }
    }
    let failed = run.totals.failed > 0;
    run.close()?;
    if failed { Err(Failure::Reported) } else { Ok(()) }
}

fn is_in(error: &Error, input: &Path) -> bool {
    error.kind() == ErrorKind::Input && error.file() == Some(input)
}

/// Whether a request of a batch is seen to be done without loading it, which makes resuming quick.
pub(super) fn is_plainly_done(args: &Args, request: &Request) -> bool {
    let one_whole_file =
        args.frames.is_none() && args.scene.turntable.is_none() && args.region.is_none();
    one_whole_file && targets::exists(&request.output)
}

fn render<'a>(run: &mut Run<'a>, request: &'a Request, label: String) -> CommandResult {
    let mut meter = Meter::start(&run.console, label);
    let loaded = run.load(request)?;
    run.render(&loaded, &mut meter, &mut || false)
}

fn label(request: &Request) -> String {
    request.input.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
