//! The files of one input: those that were read, and those that are only named.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::side_files;
use crate::{Error, Result};

#[derive(Debug, Default)]
pub(crate) struct Files {
    /// Side files must lie inside this folder.
    confine_to: Option<PathBuf>,
    /// In the order of their reading.
    opened: Vec<PathBuf>,
    /// What each file calls others. Looking for them can be slow, so it waits until it is wanted.
    references: BTreeMap<PathBuf, BTreeSet<String>>,
}

impl Files {
    /// With `confine`, side files must lie in the input's folder.
    pub fn for_input(input: &Path, confine: bool) -> Self {
        let confine_to = confine.then(|| input.parent().unwrap_or(Path::new("")).to_owned());
        Self { confine_to, ..Self::default() }
    }

    /// The bytes of a regular file that has some.
    pub fn read(&mut self, file: &Path) -> Result<Vec<u8>> {
        let unreadable = |cause| Error::io("read it", file, cause);
        // Asked before opening, since opening a pipe waits for a writer.
        let metadata = fs::metadata(file).map_err(unreadable)?;
        if !metadata.is_file() {
            let kind = if metadata.is_dir() { "a folder" } else { "not a regular file" };
            return Err(Error::io("read it", file, format_args!("it is {kind}")));
        }
        let bytes = fs::read(file).map_err(unreadable)?;
        self.record(file);
        check_contents(file, &bytes)?;
        Ok(bytes)
    }

    /// Notes a name that the input depends on, even if its file was read under another.
    pub fn record(&mut self, file: &Path) {
        if !self.opened.iter().any(|known| known == file) {
            self.opened.push(file.to_owned());
        }
    }

    /// Notes that `named_in` may mean a file by each of these, so that none is overwritten.
    /// A reader reports all that it sees, used or not, and also when it stops at a mistake.
    pub fn report(&mut self, named_in: &Path, references: impl IntoIterator<Item: Into<String>>) {
        let known = self.references.entry(named_in.to_owned()).or_default();
        known.extend(references.into_iter().map(Into::into));
    }

    /// The file that `named_in` means by `reference`. The error names no file or place.
    pub fn find(&self, named_in: &Path, reference: &str) -> Result<PathBuf> {
        side_files::find(named_in, reference, self.confine_to.as_deref())
    }

    /// The path itself, if it is a regular file that may be opened.
    pub fn find_exact(&self, file: &Path) -> Option<PathBuf> {
        side_files::is_allowed(file, self.confine_to.as_deref()).then(|| file.to_owned())
    }

    pub fn opened(&self) -> &[PathBuf] {
        &self.opened
    }

    /// Those that were opened, and those that were reported and exist.
    pub fn named(&self) -> BTreeSet<PathBuf> {
        let found = self.references.iter().flat_map(|(named_in, references)| {
            references.iter().filter_map(|reference| self.find(named_in, reference).ok())
        });
        found.chain(self.opened.iter().cloned()).collect()
    }
}

/// Refuses what is a file of no format.
pub(super) fn check_contents(file: &Path, bytes: &[u8]) -> Result<()> {
    if bytes.is_empty() {
        return Err(Error::input("the file is empty").in_file(file));
    }
    if bytes.starts_with(b"version https://git-lfs.") {
        return Err(Error::input("this is a Git LFS pointer, not the file that it stands for")
            .with_help("run `git lfs pull` in the repository")
            .in_file(file));
    }
    Ok(())
}
