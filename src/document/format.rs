//! Which reader an input needs.

use std::path::Path;

use crate::formats::models::ModelFormat;
use crate::{Error, Result};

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

    pub fn require(path: &Path) -> Result<Self> {
        Self::of(path).ok_or_else(|| {
            if let Err(cause) = path.metadata() {
                return Error::io("read it", path, cause);
            }
            let cause = match path.extension() {
                _ if path.is_dir() => "this is a folder, not a scene or a model".into(),
                Some(extension) => format!("cannot read .{} files", extension.display()),
                None => "the name has no extension to tell its format".into(),
            };
            let known =
                Self::extensions().map(|(extension, _)| extension).collect::<Vec<_>>().join(" .");
            Error::input(cause).in_file(path).with_help(format!("the formats are .{known}"))
        })
    }

    pub fn name(self) -> &'static str {
        Self::extensions().find(|&(_, format)| format == self).map_or("", |(name, _)| name)
    }
}
