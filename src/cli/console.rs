//! What the user reads: results on standard output, all else on standard error.
//!
//! `println!` and `eprintln!` panic when the stream is closed, so nothing uses them.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::styling::{AnsiColor, Style};
use indicatif::ProgressBar;
use serde::Serialize;

use super::{Failure, input_error, io_error};
use crate::Result;

static IS_ASCII: AtomicBool = AtomicBool::new(false);

/// From now on, messages have `?` for what is not ASCII, since some clients can decode no more.
pub(super) fn keep_to_ascii() {
    IS_ASCII.store(true, Ordering::Relaxed);
}

/// Standard error, shared with a progress bar.
#[derive(Clone)]
pub(super) struct Console {
    /// Only warnings and errors are shown.
    pub quiet: bool,
    pub bar: ProgressBar,
}

impl Default for Console {
    fn default() -> Self {
        Self::new(false)
    }
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet, bar: ProgressBar::hidden() }
    }

    pub fn note(&self, message: impl Display) {
        if !self.quiet {
            self.line(format_args!("{message}"));
        }
    }

    pub fn warn(&self, message: impl Display) {
        self.labelled("warning", AnsiColor::Yellow, message);
    }

    pub fn warn_of_each(&self, warnings: &[String]) {
        warnings.iter().for_each(|warning| self.warn(warning));
    }

    pub fn failure(&self, failure: &Failure) {
        match failure {
            Failure::Usage(message) => self.labelled("error", AnsiColor::Red, message),
            Failure::Failed(error) => self.labelled("error", AnsiColor::Red, error),
            Failure::Reported => {}
        }
    }

    fn labelled(&self, label: &str, color: AnsiColor, message: impl Display) {
        // A bar is drawn only on a terminal that understands escape codes.
        let colored = cfg!(unix)
            && !indicatif::ProgressDrawTarget::stderr().is_hidden()
            && std::env::var_os("NO_COLOR").is_none();
        let style = if colored { color.on_default().bold() } else { Style::new() };
        self.line(format_args!("{style}{label}:{style:#} {message}"));
    }

    fn line(&self, text: std::fmt::Arguments) {
        let mut line = format!("{text}\n");
        if IS_ASCII.load(Ordering::Relaxed) {
            line = line.replace(|c: char| !c.is_ascii(), "?");
        }
        // One write, so that the lines of processes which share a log do not mix. With standard
        // error gone there is nobody left to tell of a failure.
        let _ = self.bar.suspend(|| io::stderr().write_all(line.as_bytes()));
    }
}

/// How standard output is named in messages.
pub(super) const STDOUT: &str = "standard output";

pub(super) fn write_stdout(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}

/// A reader that has seen enough, such as `head`, is no failure.
pub(super) fn print_bytes(bytes: &[u8]) -> Result<()> {
    match write_stdout(bytes) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(io_error("write it", Path::new(STDOUT), cause))
        }
        _ => Ok(()),
    }
}

/// Prints `text` with exactly one line ending after it.
pub(super) fn print(text: impl Display) -> Result<()> {
    print_bytes(format!("{}\n", text.to_string().trim_end()).as_bytes())
}

pub(super) fn json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string_pretty(value)
        .map_err(|cause| input_error(format!("cannot make JSON of the result: {cause}")))
}

/// Prints `value` as JSON or in words.
pub(super) fn print_as(as_json: bool, value: &(impl Serialize + Display)) -> Result<()> {
    if as_json { print(json(value)?) } else { print(value) }
}

/// As in "1 file" and "2 files".
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
