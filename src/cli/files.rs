//! Opening the files that commands write, and keeping them away from those that they read.

use std::collections::BTreeSet;
use std::fs;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Once;

use super::console::{STDOUT, write_stdout};
use super::{CommandResult, input_error, io_error, usage};
use crate::film::{Output, PictureFormat, is_rendered_png};
use crate::{Document, Result};

pub(super) fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How a message names an output.
pub(super) fn shown(path: &Path) -> std::path::Display<'_> {
    if is_stdout(path) { Path::new(STDOUT).display() } else { path.display() }
}

/// The format of the picture that `path` names. Standard output takes PNG.
pub(super) fn picture_format(path: &Path) -> CommandResult<PictureFormat> {
    if !is_stdout(path) {
        return PictureFormat::of(path).or_else(usage);
    }
    if std::io::stdout().is_terminal() {
        return usage("will not write a picture to a terminal; redirect or pipe standard output");
    }
    Ok(PictureFormat::Png)
}

pub(super) fn create(path: &Path) -> Result<Output> {
    if is_stdout(path) {
        return Ok(Output::stream(STDOUT, write_stdout));
    }
    let output = Output::create(path)?;
    if output.has_named_draft() {
        remove_drafts_on_interruption();
    }
    Ok(output)
}

pub(super) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let mut output = create(path)?;
    // The commit reports a failed write, with its cause.
    let _ = output.write_all(contents.as_ref());
    output.commit()
}

/// Only where drafts have names: dying of the signal itself tells a shell more than a status does.
fn remove_drafts_on_interruption() {
    const INTERRUPTED: i32 = 130;
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // This refuses to replace what `nohup` has set. At worst a hidden draft is then left.
        let _ = ctrlc::try_set_handler(|| {
            Output::abandon_all();
            std::process::exit(INTERRUPTED);
        });
    });
}

pub(super) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| io_error("make the folder", folder, cause))
}

/// The folder that holds `path`; `.` for a bare name.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."))
}

/// One spelling for each file, whether it exists yet or not.
pub(super) fn identity(path: &Path) -> PathBuf {
    let to_be = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(to_be).unwrap_or_else(|| path.to_owned())
}

/// What a document has read, and what those files name besides. A picture of ours is left out of
/// the latter: it is an earlier render that happens to have the name of a missing file.
pub(super) fn to_keep(document: &Document) -> BTreeSet<PathBuf> {
    let named = document.named_files().into_iter().filter(|file| !is_rendered_png(file));
    named.chain(document.files().iter().cloned()).collect()
}

/// Refuses an `output` that is one of `inputs` under any name.
pub(super) fn keep_inputs(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    if is_stdout(output) || !output.is_file() {
        return Ok(());
    }
    let target = identity(output);
    if inputs.into_iter().any(|input| identity(input.as_ref()) == target) {
        return Err(input_error("will not overwrite an input, or a file that one names")
            .in_file(output)
            .with_help("choose another name or folder for the output"));
    }
    Ok(())
}
