//! The shell script that submits the jobs. Every word from the user goes through [`quoted`].

use std::ffi::{OsStr, OsString};
use std::path::Path;

use super::division::{Division, Merge};
use crate::Result;
use crate::cli::render::args::Shard;
use crate::cli::{input_error, io_error, program};

/// Bytes, since a path need not be UTF-8.
type Text = Vec<u8>;

const TASK: &str = "\"$SLURM_ARRAY_TASK_ID\"";

/// Checks for `sbatch`, and defines what is done when a job is refused.
const PRELUDE: &str = include_str!("prelude.sh");

/// The status of a script that has said why it failed, as `fail` in [`PRELUDE`] does.
pub(super) const EXPLAINED: i32 = 3;

/// `command` is `render` and its arguments; `sbatch` are the user's options for both jobs.
pub(super) fn write(
    division: &Division,
    at_once: Option<u32>,
    command: &[OsString],
    sbatch: &[OsString],
) -> Result<Text> {
    let lost = |cause| io_error("find the current folder or this program", Path::new("."), cause);
    let here = std::env::current_dir().map_err(lost)?;
    let whitted = quoted([program::path().map_err(lost)?])?;
    let start = [b"#!/bin/sh\nset -eu\ncd ", &quoted([here])?[..], b"\n"].concat();
    let sbatch = quoted(sbatch)?;
    let submit = |job: &str, ours: &str, if_refused: &str| {
        let call = format!("{job}=$({job}_job | sbatch --parsable --job-name=whitted-{job} ");
        let rest = format!("{ours}) ||\n    {if_refused}\necho \"${{{job}%%;*}}\"\n");
        [call.as_bytes(), &sbatch, rest.as_bytes()].concat()
    };

    let mut script = Text::from(PRELUDE);
    let (mut after_render, mut if_merge_refused) = ("", "fail 'sbatch did not accept the job'");
    if let Some(last) = division.missing.last() {
        let body = [start.clone(), render_job(division, &whitted, command)?].concat();
        script.extend(function("render_job", &body));
        let limit = at_once.map(|most| format!("%{most}")).unwrap_or_default();
        let array = format!(" --array={}{limit}", ranges(&division.missing));
        script.extend(submit("render", &array, &format!("array_refused {last}")));
        after_render = " --dependency=\"afterok:${render%%;*}\" --kill-on-invalid-dep=yes";
        if_merge_refused = "merge_refused \"$render\"";
    }
    if let Some(merge) = &division.merge {
        let body = [start, merge_job(merge, division.tasks, &whitted)?].concat();
        script.extend(function("merge_job", &body));
        script.extend(submit("merge", after_render, if_merge_refused));
    }
    Ok(script)
}

fn render_job(division: &Division, whitted: &[u8], command: &[OsString]) -> Result<Text> {
    let mut job = Text::new();
    let mut ours = format!(" --skip-existing --shard {TASK}/{}", division.tasks).into_bytes();
    if let Some(merge) = &division.merge {
        job = [b"mkdir -p ", &path(&merge.folder)?[..], b"\n"].concat();
        // Of an option that is given twice, the last counts.
        ours.extend(
            merge.frame.map(|frame| format!(" --frames {frame}")).unwrap_or_default().bytes(),
        );
        let (before, after) = merge.part_name(division.tasks);
        let format = format!(" --format {} -o ", merge.format);
        ours.extend(
            [format.as_bytes(), &path(&before)?, TASK.as_bytes(), after.as_bytes()].concat(),
        );
    }
    Ok([&job[..], b"exec ", whitted, b" ", &quoted(command)?, &ours, b"\n"].concat())
}

fn merge_job(merge: &Merge, count: u32, whitted: &[u8]) -> Result<Text> {
    let mut job = [whitted, b" merge -o ", &path(&merge.output)?].concat();
    for number in 1..=count {
        job.extend([b" \\\n  ", &path(&merge.part(Shard { number, count }))?[..]].concat());
    }
    // The pattern also takes what an earlier submission with other --tasks has left.
    let (parts, folder) = (path(&merge.part_name(count).0)?, path(&merge.folder)?);
    job.extend([b"\nrm -f ", &parts[..], b"*-of-*\nrmdir ", &folder, b" || true\n"].concat());
    Ok(job)
}

/// A shell function that prints `body` exactly.
fn function(name: &str, body: &[u8]) -> Text {
    // A path may hold a line of its own, which must not end the text.
    let mut end = "END_OF_JOB".to_owned();
    while memchr::memmem::find(body, end.as_bytes()).is_some() {
        end.push('_');
    }
    let (open, close) = (format!("\n{name}() {{\ncat <<'{end}'\n"), format!("{end}\n}}\n"));
    [open.as_bytes(), body, close.as_bytes()].concat()
}

fn quoted(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<Text> {
    let words: Vec<_> = words.into_iter().collect();
    shlex::bytes::try_join(words.iter().map(|word| word.as_ref().as_encoded_bytes()))
        .map_err(|cause| input_error(format!("cannot put an argument into a script: {cause}")))
}

/// Quoted, and never to be taken for an option.
fn path(path: &Path) -> Result<Text> {
    quoted([Path::new(".").join(path)])
}

/// As in `1-3,7`.
fn ranges(numbers: &[u32]) -> String {
    let range = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
