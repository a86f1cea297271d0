//! What the readers of one input share: warnings, side files and decoded images.

use std::path::{Path, PathBuf};

/// State that lives as long as the loading of one input.
#[derive(Debug, Default)]
pub(crate) struct Context {
    /// Side files must lie inside this folder.
    pub confine_to: Option<PathBuf>,
    /// One line each, without repeats.
    pub warnings: Vec<String>,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
}

impl Context {
    /// Records that something in `file` was skipped or guessed.
    pub fn warn(&mut self, file: &Path, message: impl std::fmt::Display) {
        let warning = format!("{}: {message}", file.display());
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
