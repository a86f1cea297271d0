//! The shell script that submits the jobs. Every word from the user goes through [`quoted`].

use std::ffi::{OsStr, OsString};
use std::path::Path;

use super::work::{Merge, Work};
use crate::cli::render::args::Shard;
use crate::{Error, Result};

/// Bytes, since a path need not be UTF-8.
type Text = Vec<u8>;

const TASK: &str = "\"$SLURM_ARRAY_TASK_ID\"";

/// `command` is `render` and its arguments; `sbatch` are the user's options for both jobs.
pub(super) fn write(work: &Work, command: &[OsString], sbatch: &[OsString]) -> Result<Text> {
    let lost = |cause| Error::io("find the current folder or this program", Path::new("."), cause);
    let here = std::env::current_dir().map_err(lost)?;
    let whitted = quoted([std::env::current_exe().map_err(lost)?])?;
    let start = [b"#!/bin/sh\nset -eu\ncd ", &quoted([here])?[..], b"\n"].concat();
    let sbatch = quoted(sbatch)?;
    let submit = |job: &str, ours: &str| {
        let call = format!("{job}=$({job}_job | sbatch --parsable --job-name=whitted-{job} ");
        // On a federation of clusters the id is followed by `;` and the cluster's name.
        let id = format!(")\n{job}=${{{job}%%;*}}\necho \"${job}\"\n");
        [call.as_bytes(), &sbatch, ours.as_bytes(), id.as_bytes()].concat()
    };

    let mut script =
        b"#!/bin/sh\n# Submits a render to Slurm, and prints the job ids.\nset -eu\n".to_vec();
    let mut after_render = "";
    if !work.missing.is_empty() {
        let body = [start.clone(), render_job(work, &whitted, command)?].concat();
        script.extend(function("render_job", &body));
        script.extend(submit("render", &format!(" --array={}", ranges(&work.missing))));
        after_render = " --dependency=\"afterok:$render\" --kill-on-invalid-dep=yes";
    }
    if let Some(merge) = &work.merge {
        let body = [start, merge_job(merge, work.tasks, &whitted)?].concat();
        script.extend(function("merge_job", &body));
        script.extend(submit("merge", after_render));
    }
    Ok(script)
}

fn render_job(work: &Work, whitted: &[u8], command: &[OsString]) -> Result<Text> {
    let mut job = Text::new();
    let mut ours = format!(" --skip-existing --shard {TASK}/{}", work.tasks).into_bytes();
    if let Some(merge) = &work.merge {
        job = [b"mkdir -p ", &path(&merge.folder)?[..], b"\n"].concat();
        // Of an option that is given twice, the last counts.
        ours.extend(
            merge.frame.map(|frame| format!(" --frames {frame}")).unwrap_or_default().bytes(),
        );
        let (before, after) = merge.part_name(work.tasks);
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
        .map_err(|cause| Error::input(format!("cannot put an argument into a script: {cause}")))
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
