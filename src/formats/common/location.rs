//! Where some bytes of an input lie, so that they are decoded and counted once.

use std::ops::Range;
use std::path::{Path, PathBuf};

/// A stretch of bytes, however their file's name is spelled.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Location {
    pub store: Store,
    pub bytes: Range<usize>,
}

/// A file, or an item within it. No two stores share any bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Store {
    file: PathBuf,
    item: Option<(&'static str, usize)>,
}

impl Location {
    /// All of a file.
    pub fn of(file: &Path) -> Self {
        let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
        Self { store: Store { file, item: None }, bytes: 0..usize::MAX }
    }

    /// All of an item that a file holds within itself, such as its "buffer" 0.
    pub fn within(file: &Path, kind: &'static str, index: usize) -> Self {
        let mut location = Self::of(file);
        location.store.item = Some((kind, index));
        location
    }

    pub fn slice(self, offset: usize, length: usize) -> Self {
        Self { bytes: offset..offset.saturating_add(length), ..self }
    }
}
