//! The file that runs this command.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Set where the process is an interpreter's, and a script of its runs the command.
static SCRIPT: OnceLock<PathBuf> = OnceLock::new();

pub(super) fn set_script(script: &Path) {
    SCRIPT.get_or_init(|| script.to_owned());
}

/// An absolute path under which the program is `whitted`, whatever link it was started by.
pub(super) fn path() -> io::Result<PathBuf> {
    match SCRIPT.get() {
        // Python's launchers drop their extension from the first argument.
        Some(script) if cfg!(windows) => std::path::absolute(script.with_extension("exe")),
        Some(script) => script.canonicalize(),
        None if cfg!(windows) => std::env::current_exe(),
        None => std::env::current_exe()?.canonicalize(),
    }
}
