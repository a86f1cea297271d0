//! The parts of a file's name, which may end in `.gz` after its own extension.

use std::ffi::OsStr;
use std::path::Path;

/// The name without its folder and without `.gz`.
fn unzipped(path: &Path) -> &Path {
    let is_zipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    Path::new(if is_zipped { path.file_stem() } else { path.file_name() }.unwrap_or_default())
}

pub(crate) fn stem(path: &Path) -> &OsStr {
    unzipped(path).file_stem().unwrap_or_default()
}
