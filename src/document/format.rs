//! Which reader an input needs.

use std::path::Path;

use crate::Error;
use crate::formats::models::ModelFormat;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    SceneFile,
    Nff,
    Model(ModelFormat),
}

impl Format {
    /// A format's first extension is also its name.
    fn extensions() -> impl Iterator<Item = (&'static str, Self)> {
        let models = ModelFormat::EXTENSIONS.map(|(known, format)| (known, Self::Model(format)));
        [("toml", Self::SceneFile), ("nff", Self::Nff)].into_iter().chain(models)
    }

    /// By the extension, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        let found = Self::extensions().find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|(_, format)| format)
    }

    pub fn name(self) -> &'static str {
        Self::extensions().find(|&(_, format)| format == self).map_or("", |(name, _)| name)
    }
}

/// Why a path that has no format is not read.
pub(super) fn unknown_file(path: &Path) -> Error {
    match path.metadata() {
        Err(cause) => Error::io("read it", path, cause),
        Ok(found) if found.is_dir() => refusal("this is a folder, not a scene or a model".into()),
        Ok(_) => unknown_name(path),
    }
}

pub(super) fn unknown_name(name: &Path) -> Error {
    refusal(match name.extension() {
        Some(extension) => format!("cannot read .{} files", extension.display()),
        None => "the name has no extension to tell its format".into(),
    })
}

fn refusal(cause: String) -> Error {
    let known: Vec<_> = Format::extensions().map(|(extension, _)| extension).collect();
    Error::input(cause).with_help(format!("the formats are .{}", known.join(" .")))
}
