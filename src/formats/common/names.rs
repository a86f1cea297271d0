//! The parts of a file's name, which may end in `.gz` after its own extension.

use std::ffi::OsStr;
use std::path::Path;

pub(crate) fn is_zipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The name without its folder and without `.gz`.
fn unzipped(path: &Path) -> &Path {
    Path::new(if is_zipped(path) { path.file_stem() } else { path.file_name() }.unwrap_or_default())
}

pub(crate) fn extension(path: &Path) -> Option<&OsStr> {
    unzipped(path).extension()
}

pub(crate) fn stem(path: &Path) -> &OsStr {
    unzipped(path).file_stem().unwrap_or_default()
}
