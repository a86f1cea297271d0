//! Files that appear whole or not at all.
//!
//! Bytes go to a draft in the same folder, which is renamed over the target at the end. On Linux
//! the draft has no name until then, so that even a killed process leaves nothing behind.
//!
//! The draft is `tempfile`'s. `atomic-write-file` does not tell its drafts' names, which an
//! interruption needs, and waits for the disk on every file.

use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// Drafts that have a name, and so must be removed if the process is interrupted.
static NAMED_DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While the guard lives, no draft gets a name or replaces its target.
fn named_drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMED_DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file being written, which appears whole or not at all. Dropping it without
/// [`commit`](Self::commit) changes nothing.
///
/// ```
/// # fn example(film: &whitted::Film) -> whitted::Result<()> {
/// use whitted::film::{Output, PictureFormat};
///
/// let output = Output::create("picture")?; // a bad path shows now, before a long render
/// let format = PictureFormat::Exr;
/// film.develop(format.usual_depth()).write(format, output)?;
/// # Ok(()) }
/// ```
pub struct Output {
    name: PathBuf,
    destination: Destination,
    /// The first failure, since encoders lose those that happen as they are dropped.
    failed: Option<io::Error>,
}

enum Destination {
    Draft(Draft),
    /// What cannot be replaced or rewound gets its bytes all at once, at the end.
    Stream(Cursor<Vec<u8>>, Box<Deliver>),
}

type Deliver = dyn FnOnce(&[u8]) -> io::Result<()> + Send;

trait WriteSeek: Write + Seek {}
impl<T: Write + Seek> WriteSeek for T {}

impl Output {
    /// Starts a file. A symbolic link is written through, and a replaced file keeps its
    /// permissions. A [stream](Self::is_stream) gets all its bytes on commit.
    ///
    /// # Errors
    /// If `path` cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if Self::is_stream(path) {
            let target = path.to_owned();
            let deliver =
                move |bytes: &[u8]| File::options().append(true).open(target)?.write_all(bytes);
            return Ok(Self::stream(path, deliver));
        }
        let draft = Draft::beside(links(path).last().unwrap_or_else(|| path.to_owned()));
        let destination =
            Destination::Draft(draft.map_err(|cause| Error::io("write it", path, cause))?);
        Ok(Self { name: path.to_owned(), destination, failed: None })
    }

    /// Collects the bytes and hands them to `deliver` on commit. Errors call it `name`.
    ///
    /// ```
    /// use std::io::{Write, stdout};
    ///
    /// let mut output = whitted::film::Output::stream("standard output", |all| stdout().write_all(all));
    /// output.write_all(b"all or nothing")?;
    /// output.commit()?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stream(
        name: impl Into<PathBuf>,
        deliver: impl FnOnce(&[u8]) -> io::Result<()> + Send + 'static,
    ) -> Self {
        let destination = Destination::Stream(Cursor::default(), Box::new(deliver));
        Self { name: name.into(), destination, failed: None }
    }

    /// Whether `path` is a device, a pipe or an open descriptor such as `/dev/stdout`.
    pub fn is_stream(path: impl AsRef<Path>) -> bool {
        let path = path.as_ref();
        let is_descriptor =
            |link: PathBuf| link.starts_with("/dev/fd") || link.starts_with("/proc/self/fd");
        fs::metadata(path).is_ok_and(|found| {
            !found.is_dir() && (!found.is_file() || links(path).any(is_descriptor))
        })
    }

    /// Whether the bytes go to a hidden file, which the sudden end of the process would leave
    /// behind unless [`abandon_all`](Self::abandon_all) is called.
    pub fn has_named_draft(&self) -> bool {
        matches!(&self.destination, Destination::Draft(draft) if draft.name.is_some())
    }

    /// Removes the drafts of all outputs, for a process that is about to exit, as on Ctrl-C.
    /// From then on, a thread that makes, commits or drops an output may wait for ever.
    ///
    /// ```no_run
    /// // In the thread that hears of Ctrl-C:
    /// whitted::film::Output::abandon_all();
    /// std::process::exit(130);
    /// ```
    pub fn abandon_all() {
        let drafts = named_drafts();
        drafts.iter().for_each(|draft| drop(fs::remove_file(draft)));
        std::mem::forget(drafts);
    }

    /// The bytes that `write` gives to an output.
    pub(super) fn collect(write: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<u8>> {
        let mut output = Self::stream("memory", |_| Ok(()));
        write(&mut output)?;
        match output.destination {
            Destination::Stream(bytes, _) => Ok(bytes.into_inner()),
            Destination::Draft(_) => unreachable!("the output was made as a stream"),
        }
    }

    pub(super) fn name(&self) -> &Path {
        &self.name
    }

    /// The error to report when an encoder gives up with `cause`.
    pub(super) fn failure(&self, cause: impl std::fmt::Display) -> Error {
        match &self.failed {
            Some(first) => Error::io("write it", &self.name, first),
            None => Error::io("write it", &self.name, cause),
        }
    }

    /// Puts the file in place.
    ///
    /// # Errors
    /// If that fails, or if any write has failed.
    pub fn commit(self) -> Result<()> {
        let committed = match (self.failed, self.destination) {
            (Some(cause), _) => Err(cause),
            (None, Destination::Draft(draft)) => draft.replace_target(),
            (None, Destination::Stream(bytes, deliver)) => deliver(bytes.get_ref()),
        };
        committed.map_err(|cause| Error::io("write it", &self.name, cause))
    }

    fn attempt<T>(
        &mut self,
        step: impl FnOnce(&mut dyn WriteSeek) -> io::Result<T>,
    ) -> io::Result<T> {
        let result = match &mut self.destination {
            Destination::Draft(draft) => step(&mut draft.file),
            Destination::Stream(bytes, _) => step(bytes),
        };
        result.map_err(|cause| self.failed.get_or_insert(cause).kind().into())
    }
}

impl std::fmt::Debug for Output {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Output").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|destination| destination.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|destination| destination.flush())
    }
}

impl Seek for Output {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.attempt(|destination| destination.seek(position))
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
fn folder_of(path: &Path) -> &Path {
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
