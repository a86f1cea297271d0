//! `--watch`: rendering again when a file changes.
//!
//! Files are polled by path. That works on every file system, and does not mind an editor that
//! saves by renaming a new file over the old one.

use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use super::meter::Meter;
use super::plan::Request;
use super::run::Run;
use super::totals::Totals;
use crate::ErrorKind;
use crate::cli::console::count;
use crate::cli::{CommandResult, Failure};

const POLL: Duration = Duration::from_millis(100);

/// Time of the last change, and length. `None` while the file is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let file = path.metadata().ok()?;
    Some((file.modified().ok()?, file.len()))
}

struct Watched(Vec<(PathBuf, Stamp)>);

impl Watched {
    fn changed(&self) -> bool {
        self.0.iter().any(|(path, seen)| stamp(path) != *seen)
    }

    fn look_again(&mut self) {
        self.0.iter_mut().for_each(|(path, seen)| *seen = stamp(path));
    }

    /// Known files keep their stamps, so that a save during loading is not missed.
    fn follow(&mut self, files: &[PathBuf]) {
        let entry = |path: &PathBuf| match self.0.iter().find(|(known, _)| known == path) {
            Some(known) => known.clone(),
            None => (path.clone(), stamp(path)),
        };
        self.0 = files.iter().map(entry).collect();
    }

    /// Waits for a change and for the writing to end, or else for `deadline`. Tells which came.
    fn wait(&mut self, deadline: Option<Instant>) -> bool {
        while !self.changed() {
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return false;
            }
            sleep(POLL);
        }
        while self.changed() {
            self.look_again();
            sleep(POLL);
        }
        true
    }
}

/// Whether editing the input can cure it.
fn is_in_input(failure: &Failure) -> bool {
    matches!(failure, Failure::Failed(error) if error.kind() == ErrorKind::Input)
}

/// Ends only if the arguments, the output or the device are unusable from the start.
pub(super) fn run<'a>(run: &mut Run<'a>, request: &'a Request) -> CommandResult {
    let mut watched = Watched(vec![(request.input.clone(), stamp(&request.input))]);
    let mut announced = false;
    let mut shown_mistake = None;
    loop {
        let started = Instant::now();
        run.totals = Totals::start();
        let mut retry = None;
        match run.load(request) {
            Ok(loaded) => {
                watched.follow(loaded.document.files());
                let mut looked = Instant::now();
                let mut outdated = || {
                    let due = looked.elapsed() >= POLL;
                    looked = if due { Instant::now() } else { looked };
                    due && watched.changed()
                };
                let mut meter = Meter::start(&run.console, super::label(request));
                let result = run.render(&loaded, &mut meter, &mut outdated);
                drop(meter);
                match result.and_then(|()| Ok(run.close()?)) {
                    Err(Failure::Failed(error)) if error.kind() == ErrorKind::Cancelled => {}
                    Err(failure) if run.device.is_broken() => return Err(failure),
                    Err(failure) if !announced && !is_in_input(&failure) => return Err(failure),
                    Err(failure) => run.console.failure(&failure),
                    Ok(()) => {}
                }
                shown_mistake = None;
            }
            Err(error) if !announced && !request.input.exists() => return Err(error.into()),
            Err(error) => {
                // The cure may lie in a file that is not known yet, so loading is tried again
                // now and then, for a small share of the time.
                retry = Some(Instant::now() + (started.elapsed() * 10).max(POLL * 10));
                let mistake = Some(error.to_string());
                if mistake != shown_mistake {
                    run.console.failure(&error.into());
                }
                shown_mistake = mistake;
            }
        }
        if !std::mem::replace(&mut announced, true) {
            let files = count(watched.0.len(), "file");
            run.console.note(format_args!("Watching {files}; Ctrl-C stops"));
        }
        if watched.wait(retry) {
            shown_mistake = None;
        }
    }
}
