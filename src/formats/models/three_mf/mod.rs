//! 3MF: a zip archive of XML parts, with its materials and production extensions.

mod build;
mod meshes;
mod package;
mod part;
mod properties;
#[cfg(test)]
mod tests;
mod xml;

use std::path::Path;

use self::package::Package;
use crate::Result;
use crate::formats::common::context::Context;
use crate::formats::models::Model;

/// Where slicers keep their own settings, and the words there for a volume that is not printed.
const SLICER_SETTINGS: (&str, [&str; 4]) = (
    "Metadata/Slic3r_PE_model.config",
    ["NegativeVolume", "ParameterModifier", "SupportBlocker", "SupportEnforcer"],
);

/// Reads the build, with a mesh for each texture of each object in it.
pub(super) fn read(file: &Path, bytes: &[u8], context: &mut Context) -> Result<Model> {
    parse(file, bytes, context).map_err(|error| error.in_file(file))
}

fn parse(file: &Path, bytes: &[u8], context: &mut Context) -> Result<Model> {
    let package = Package::open(file, bytes)?;
    let objects = build::objects(&package, context)?;
    let (name, words) = SLICER_SETTINGS;
    if let Ok(settings) = package.text(name, &context.budget)
        && words.iter().any(|word| settings.as_str().contains(word))
    {
        context.warn(file, "a slicer's modifiers and negative volumes are drawn as solid parts");
    }
    Ok(Model { objects, z_up: true, ..Model::default() })
}
