//! Which reader an input needs.

use std::ffi::OsStr;
use std::path::Path;

use super::foreign;
use crate::formats::common::names;
use crate::formats::common::text::quoted;
use crate::formats::models::ModelFormat;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    SceneFile,
    Nff,
    Tachyon,
    Povray,
    Model(ModelFormat),
}

impl Format {
    /// A format's first extension is also its name.
    pub fn extensions() -> impl Iterator<Item = (&'static str, Self)> {
        let models = ModelFormat::EXTENSIONS.map(|(known, format)| (known, Self::Model(format)));
        [
            ("toml", Self::SceneFile),
            ("nff", Self::Nff),
            ("dat", Self::Tachyon),
            ("pov", Self::Povray),
        ]
        .into_iter()
        .chain(models)
    }

    /// By the extension, in any letter case and before any `.gz`.
    pub fn of(path: &Path) -> Option<Self> {
        Self::named(names::extension(path)?)
    }

    /// By any of its extensions.
    pub fn named(extension: &OsStr) -> Option<Self> {
        let found = Self::extensions().find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|(_, format)| format)
    }

    pub fn name(self) -> &'static str {
        Self::extensions().find(|&(_, format)| format == self).map_or("", |(name, _)| name)
    }
}

/// The format that `asked` or else the name tells. `None` leaves it to the contents.
pub(super) fn told(path: &Path, is_file: bool, asked: Option<&str>) -> Result<Option<Format>> {
    if let Some(name) = asked {
        let format = Format::named(name.trim_start_matches('.').as_ref());
        return format.map(Some).ok_or_else(|| refusal(format!("{} is no format", quoted(name))));
    }
    let format = Format::of(path);
    if format.is_none()
        && is_file
        && path.metadata().map_err(|cause| Error::io("read it", path, cause))?.is_dir()
    {
        return Err(refusal("this is a folder, not a scene or a model".into()));
    }
    foreign::by_name(path).map_or(Ok(format), Err)
}

/// Why an input whose name and contents tell no format is not read.
pub(super) fn unknown(name: &Path, bytes: &[u8]) -> Error {
    foreign::by_contents(bytes).unwrap_or_else(|| {
        refusal(match names::extension(name) {
            Some(extension) => format!("cannot read .{} files", extension.display()),
            None => "the name has no extension, and the contents do not tell the format".into(),
        })
    })
}

fn refusal(cause: String) -> Error {
    let known: Vec<_> = Format::extensions().map(|(extension, _)| extension).collect();
    Error::input(cause)
        .with_help(format!("the formats are .{}; --input-format names one", known.join(" .")))
}
