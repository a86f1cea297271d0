//! `whitted link`.

use std::env::consts::EXE_SUFFIX;
use std::io;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::stand_in::StandIn;
use super::{CommandResult, files, input_error, io_error, program};

/// Put `povray` and `tachyon` commands that run whitted into a folder
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  whitted link ~/.local/bin")]
pub(super) struct Args {
    /// The folder, which is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn run(args: &Args) -> CommandResult {
    let whitted =
        program::path().map_err(|cause| io_error("find this program", Path::new("."), cause))?;
    let commands = StandIn::ALL.map(|one| args.folder.join(format!("{}{EXE_SUFFIX}", one.name())));
    let is_taken = |path: &&PathBuf| path.symlink_metadata().is_ok() && !is_ours(path, &whitted);
    if let Some(taken) = commands.iter().find(is_taken) {
        let error = input_error("will not replace a file that `whitted link` did not make");
        return Err(error
            .in_file(taken)
            .with_help("move it away, or choose another folder")
            .into());
    }
    files::create_folder(&args.folder)?;
    for command in &commands {
        put(&whitted, command).map_err(|cause| io_error("write it", command, cause))?;
        Console::default().note(format_args!("{} runs {}", command.display(), whitted.display()));
    }
    Ok(())
}

/// An earlier command stays until the new one is whole.
fn put(whitted: &Path, command: &Path) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    let draft = builder.prefix(".whitted-").make_in(files::folder_of(command), |draft| {
        #[cfg(unix)]
        return std::os::unix::fs::symlink(whitted, draft);
        // Windows keeps symbolic links for administrators, and clients cannot start a batch file.
        #[cfg(not(unix))]
        return std::fs::copy(whitted, draft).map(drop);
    })?;
    let draft = draft.into_temp_path();
    std::fs::rename(&draft, command)
}

/// A link to this program, or to another `whitted`, which may be gone.
#[cfg(unix)]
fn is_ours(command: &Path, whitted: &Path) -> bool {
    command.read_link().is_ok_and(|target| target == whitted || target.ends_with("whitted"))
}

/// A copy of this program, of another version of it, or of a Python launcher for it.
#[cfg(not(unix))]
fn is_ours(command: &Path, whitted: &Path) -> bool {
    const MARKS: [&str; 2] = ["a file that `whitted link` did not make", "\nfrom whitted"];
    let Ok(bytes) = std::fs::read(command) else { return false };
    let has = |mark: &&str| memchr::memmem::find(&bytes, mark.as_bytes()).is_some();
    bytes.starts_with(b"MZ") && MARKS.iter().any(has)
        || std::fs::read(whitted).is_ok_and(|own| own == bytes)
}
