//! `whitted render`.
//!
//! The `plan` gives each input a name for its output; once an input is loaded, `targets` lists the
//! files that are made of it; and the `session` traces and writes them.

pub(super) mod args;
mod fingerprint;
mod meter;
pub(super) mod plan;
mod session;
mod tally;
pub(super) mod targets;
mod tracer;
mod watch;

pub(super) use args::Args;

use self::meter::Meter;
use self::plan::{Job, Plan};
use self::session::Session;
use super::{Failure, Outcome, files};

pub(super) fn run(args: &Args) -> Outcome {
    let plan = Plan::new(args)?;
    if let Some(folder) = args.output.as_deref().filter(|_| plan.batch) {
        files::create_folder(folder)?;
    }
    let mut session = Session::start(args, &plan);
    if let Some(stats) = &args.stats {
        session.keep_batch_inputs(stats)?;
        files::create(stats)?;
    }
    match &plan.jobs[..] {
        [job] if args.watch => watch::run(&mut session, job),
        [job] if !plan.batch => {
            render(&mut session, job, label(job))?;
            Ok(session.close()?)
        }
        jobs => run_batch(&mut session, args, jobs),
    }
}

fn run_batch<'a>(session: &mut Session<'a>, args: &Args, jobs: &'a [Job]) -> Outcome {
    let jobs: Vec<&Job> = match args.shard {
        Some(shard) => shard.share(jobs).collect(),
        None => jobs.iter().collect(),
    };
    for (index, job) in jobs.iter().enumerate() {
        if args.skip_existing && is_plainly_done(args, job) {
            session.tally.skipped += 1;
            continue;
        }
        let place = format!("[{}/{}]", index + 1, jobs.len());
        let before = session.tally.written.len();
        match render(session, job, format!("{place} {}", label(job))) {
            Err(failure) if session.tracer.is_broken() => return Err(failure),
            Err(failure) => {
                session.console.failure(&failure);
                session.tally.failed += 1;
            }
            Ok(()) => {
                if let [first, rest @ ..] = &session.tally.written[before..] {
                    let more = if rest.is_empty() { "" } else { ", ..." };
                    let (input, first) = (job.input.display(), first.display());
                    session.console.note(format_args!("{place} {input} -> {first}{more}"));
                }
            }
        }
    }
    let failed = session.tally.failed > 0;
    session.close()?;
    if failed { Err(Failure::Reported) } else { Ok(()) }
}

/// Whether a job of a batch is seen to be done without loading it, which makes resuming quick.
pub(super) fn is_plainly_done(args: &Args, job: &Job) -> bool {
    let one_whole_file =
        args.frames.is_none() && args.scene.turntable.is_none() && args.region.is_none();
    one_whole_file && targets::exists(&job.output)
}

fn render<'a>(session: &mut Session<'a>, job: &'a Job, label: String) -> Outcome {
    let mut meter = Meter::start(&session.console, label);
    let loaded = session.load(job)?;
    session.render(&loaded, &mut meter, &mut || false)
}

fn label(job: &Job) -> String {
    job.input.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
