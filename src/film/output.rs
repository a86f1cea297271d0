//! Files that appear whole or not at all.
//!
//! Bytes go to a draft in the same folder, which is renamed over the target at the end. On Linux
//! the draft has no name until then, so that even a killed process leaves nothing behind.

use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// Drafts that have a name, and so must be removed if the process is interrupted.
static NAMED_DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While the guard lives, no draft gets a name or replaces its target.
pub(crate) fn named_drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMED_DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file being written. Dropping it without [`commit`](Self::commit) changes nothing.
pub(crate) struct Output {
    name: PathBuf,
    sink: Sink,
    /// The first failure, since encoders lose those that happen as they are dropped.
    failed: Option<io::Error>,
}

enum Sink {
    Draft(Draft),
    /// What cannot be replaced or rewound gets its bytes all at once, at the end.
    Stream(Cursor<Vec<u8>>, Box<Deliver>),
}

type Deliver = dyn FnOnce(&[u8]) -> io::Result<()> + Send;

trait WriteSeek: Write + Seek {}
impl<T: Write + Seek> WriteSeek for T {}

impl Output {
    /// Fails at once if `path` cannot be written. A symbolic link is written through.
    pub fn create(path: &Path) -> Result<Self> {
        if Self::is_stream(path) {
            let target = path.to_owned();
            let deliver =
                move |bytes: &[u8]| File::options().append(true).open(target)?.write_all(bytes);
            return Ok(Self::stream(path, deliver));
        }
        let draft = Draft::beside(links(path).last().unwrap_or_else(|| path.to_owned()));
        let sink = Sink::Draft(draft.map_err(|cause| Error::io("write it", path, cause))?);
        Ok(Self { name: path.to_owned(), sink, failed: None })
    }

    /// Collects the bytes and hands them to `deliver` on commit.
    pub fn stream(
        name: &Path,
        deliver: impl FnOnce(&[u8]) -> io::Result<()> + Send + 'static,
    ) -> Self {
        let sink = Sink::Stream(Cursor::default(), Box::new(deliver));
        Self { name: name.to_owned(), sink, failed: None }
    }

    /// Whether `path` is a device, a pipe or an open descriptor such as `/dev/stdout`.
    pub fn is_stream(path: &Path) -> bool {
        let is_descriptor =
            |link: PathBuf| link.starts_with("/dev/fd") || link.starts_with("/proc/self/fd");
        fs::metadata(path).is_ok_and(|found| {
            !found.is_dir() && (!found.is_file() || links(path).any(is_descriptor))
        })
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The error to report when an encoder gives up with `cause`.
    pub fn failure(&self, cause: impl std::fmt::Display) -> Error {
        match &self.failed {
            Some(first) => Error::io("write it", &self.name, first),
            None => Error::io("write it", &self.name, cause),
        }
    }

    /// Puts the file in place.
    pub fn commit(self) -> Result<()> {
        let committed = match (self.failed, self.sink) {
            (Some(cause), _) => Err(cause),
            (None, Sink::Draft(draft)) => draft.replace_target(),
            (None, Sink::Stream(bytes, deliver)) => deliver(bytes.get_ref()),
        };
        committed.map_err(|cause| Error::io("write it", &self.name, cause))
    }

    fn attempt<T>(
        &mut self,
        step: impl FnOnce(&mut dyn WriteSeek) -> io::Result<T>,
    ) -> io::Result<T> {
        let result = match &mut self.sink {
            Sink::Draft(draft) => step(&mut draft.file),
            Sink::Stream(bytes, _) => step(bytes),
        };
        result.map_err(|cause| self.failed.get_or_insert(cause).kind().into())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|sink| sink.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|sink| sink.flush())
    }
}

impl Seek for Output {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.attempt(|sink| sink.seek(position))
    }
}

/// `path`, then each path that it leads to by symbolic links. The last need not exist.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    /// More than any system follows; a loop is then reported by the system.
    const MOST: usize = 64;
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST)
}

/// The folder that holds `path`; `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

struct Draft {
    file: BufWriter<File>,
    name: Option<DraftName>,
    target: PathBuf,
}

/// Removes the file and its entry in [`NAMED_DRAFTS`] when dropped.
struct DraftName(TempPath);

impl DraftName {
    fn make<T>(
        target: &Path,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, DraftName)> {
        let mut drafts = named_drafts();
        let mut builder = tempfile::Builder::new();
        let made = builder.prefix(".whitted-").suffix(".tmp").make_in(folder_of(target), create)?;
        let (made, path) = made.into_parts();
        drafts.push(path.to_path_buf());
        Ok((made, Self(path)))
    }
}

impl Drop for DraftName {
    fn drop(&mut self) {
        let mut drafts = named_drafts();
        drafts.retain(|draft| *draft != *self.0);
        // The file goes while the list is locked, so an interruption cannot miss it.
        let _ = fs::remove_file(&self.0);
    }
}

impl Draft {
    fn beside(target: PathBuf) -> io::Result<Self> {
        let folder = folder_of(&target);
        let earlier = match fs::metadata(&target) {
            Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
            Ok(found) => Some(found.permissions()),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
            Err(_) if folder.is_dir() => None,
            Err(_) => {
                return Err(io::Error::other(format!("there is no folder {}", folder.display())));
            }
        };
        if earlier.is_some() {
            // A rename would replace a file that the user has protected.
            File::options().write(true).open(&target)?;
        }
        let (file, name) = match nameless::create(folder) {
            Some(file) => (file, None),
            None => DraftName::make(&target, |path| File::create_new(path))
                .map(|(file, name)| (file, Some(name)))?,
        };
        if let Some(permissions) = earlier {
            // Some file systems have no permissions, which is no reason to fail.
            let _ = file.set_permissions(permissions);
        }
        Ok(Self { file: BufWriter::with_capacity(1 << 16, file), name, target })
    }

    fn replace_target(self) -> io::Result<()> {
        let file = self.file.into_inner().map_err(io::IntoInnerError::into_error)?;
        let name = match self.name {
            // Network file systems, which come this way, report a full disk only now.
            Some(name) => file.sync_data().map(|()| name)?,
            None => DraftName::make(&self.target, |path| nameless::link(&file, path))?.1,
        };
        drop(file);
        let _uninterrupted = named_drafts();
        fs::rename(&name.0, &self.target)
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` where the file system or a missing `/proc` does not allow it.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        descriptor(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> std::io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::path::Path;

    pub fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _name: &Path) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}
