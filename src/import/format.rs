//! The formats that are read, and a model file of any of them.

use std::path::Path;

use super::context::Context;
use super::model::Model;
use super::scene_file::Exposure;
use super::{gltf, obj, ply, stl};
use crate::scene::validate::validate_objects;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    SceneFile,
    Nff,
    Model(ModelFormat),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModelFormat {
    Obj,
    Stl,
    Ply,
    Gltf,
}

/// A format's first extension is also its name.
const EXTENSIONS: [(&str, Format); 7] = [
    ("toml", Format::SceneFile),
    ("nff", Format::Nff),
    ("obj", Format::Model(ModelFormat::Obj)),
    ("stl", Format::Model(ModelFormat::Stl)),
    ("ply", Format::Model(ModelFormat::Ply)),
    ("gltf", Format::Model(ModelFormat::Gltf)),
    ("glb", Format::Model(ModelFormat::Gltf)),
];

impl Format {
    /// By the extension, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        let found = EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|&(_, format)| format)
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
            let known = EXTENSIONS.map(|(extension, _)| extension).join(" .");
            Error::input(cause).in_file(path).with_help(format!("the formats are .{known}"))
        })
    }

    pub fn name(self) -> &'static str {
        EXTENSIONS.iter().find(|&&(_, format)| format == self).map_or("", |(name, _)| name)
    }
}

/// A model, and its animation if it has one.
pub(crate) struct ModelFile {
    /// Checked, so that it is safe to measure.
    pub rest: Model,
    animated: Option<gltf::Asset>,
}

impl ModelFile {
    pub fn read(path: &Path, format: ModelFormat, context: &mut Context) -> Result<Self> {
        let (rest, asset) = match format {
            ModelFormat::Obj => (obj::read(path, context)?, None),
            ModelFormat::Stl => (stl::read(path, context)?, None),
            ModelFormat::Ply => (ply::read(path, context)?, None),
            ModelFormat::Gltf => {
                let asset = gltf::read(path, context)?;
                (asset.model(None, 0.0)?, Some(asset))
            }
        };
        validate_objects(&rest.objects).map_err(|error| error.in_file(path))?;
        let plays = |asset: &gltf::Asset| asset.duration().is_some_and(|seconds| seconds > 0.0);
        Ok(Self { rest, animated: asset.filter(plays) })
    }

    /// Of the animation, in seconds.
    pub fn duration(&self) -> Option<f64> {
        self.animated.as_ref()?.duration()
    }

    /// The model at one frame of its animation, which repeats.
    pub fn at(&self, exposure: Exposure, frames_per_second: f64) -> Result<Model> {
        let Some((asset, duration)) = self.animated.as_ref().zip(self.duration()) else {
            return Ok(self.rest.clone());
        };
        let seconds = f64::from(exposure.frame - 1) / frames_per_second % duration;
        let model = asset.model(Some(seconds), exposure.shutter / frames_per_second)?;
        validate_objects(&model.objects)?;
        Ok(model)
    }
}
