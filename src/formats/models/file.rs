//! A model file of any format.

use std::path::Path;

use super::{Model, gltf, obj, ply, stl, three_mf, upright, xyz};
use crate::Result;
use crate::formats::common::context::Context;
use crate::formats::common::exposure::Exposure;
use crate::formats::common::names;
use crate::scene::validate::validate_objects;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModelFormat {
    Obj,
    Stl,
    Ply,
    Gltf,
    ThreeMf,
    Xyz,
}

impl ModelFormat {
    /// A format's first extension is also its name.
    pub const EXTENSIONS: [(&str, Self); 7] = [
        ("obj", Self::Obj),
        ("stl", Self::Stl),
        ("ply", Self::Ply),
        ("gltf", Self::Gltf),
        ("glb", Self::Gltf),
        ("3mf", Self::ThreeMf),
        ("xyz", Self::Xyz),
    ];

    /// By the extension, in any letter case and before any `.gz`.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = names::extension(path)?;
        let found =
            Self::EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|&(_, format)| format)
    }
}

/// A model, and its animation if it has one.
pub(crate) struct ModelFile {
    /// Checked, so that it is safe to measure.
    pub rest: Model,
    animated: Option<gltf::Asset>,
}

impl ModelFile {
    pub fn read(
        path: &Path,
        bytes: Vec<u8>,
        format: ModelFormat,
        context: &mut Context,
    ) -> Result<Self> {
        context.budget.count_model();
        let (mut rest, asset) = match format {
            ModelFormat::Obj => (obj::read(path, bytes, context)?, None),
            ModelFormat::Stl => (stl::read(path, bytes, context)?, None),
            ModelFormat::Ply => (ply::read(path, bytes, context)?, None),
            ModelFormat::ThreeMf => (three_mf::read(path, &{ bytes }, context)?, None),
            ModelFormat::Xyz => (xyz::read(path, bytes, context)?, None),
            ModelFormat::Gltf => {
                let asset = gltf::read(path, &{ bytes }, context)?;
                (asset.model(None, 0.0)?, Some(asset))
            }
        };
        validate_objects(&rest.objects).map_err(|error| error.in_file(path))?;
        if format != ModelFormat::Gltf {
            rest.z_up = rest.z_up || upright::lie_on_a_map(&rest.objects);
        }
        let plays = |asset: &gltf::Asset| asset.duration().is_some_and(|seconds| seconds > 0.0);
        Ok(Self { rest, animated: asset.filter(plays) })
    }

    /// A model that is in no file, and has been checked.
    pub fn still(rest: Model) -> Self {
        Self { rest, animated: None }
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
