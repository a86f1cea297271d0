//! The images and models that a scene file names. Each is read once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::read::At;
use super::source::{Checked, Origin, Source};
use crate::formats::common::context::Context;
use crate::formats::common::images::{Purpose, TextureImage};
use crate::formats::common::location::Location;
use crate::formats::models::{ModelFile, ModelFormat};
use crate::scene::{Bitmap, Panorama, Shape};

pub(super) struct SideFiles<'a> {
    pub source: &'a Source,
    context: &'a mut Context,
    models: HashMap<Location, Arc<ModelFile>>,
}

impl<'a> SideFiles<'a> {
    pub fn new(source: &'a Source, context: &'a mut Context) -> Self {
        Self { source, context, models: HashMap::new() }
    }

    /// A path in an override was typed in a shell, so the current folder is tried first.
    fn find(&mut self, name: &At<String>) -> crate::Result<PathBuf> {
        let typed = matches!(name.origin, Origin::Override(_)) && Path::new(&name.value).is_file();
        let named_in = if typed { Path::new("./overrides") } else { &self.source.path };
        self.context.files.find(named_in, &name.value)
    }

    fn require(&mut self, name: &At<String>) -> Checked<PathBuf> {
        self.find(name).map_err(|error| name.origin.mistake(error.message()))
    }

    pub fn warn(&mut self, origin: Origin, message: &str) {
        let line = self.source.place(origin).map(|place| format!("line {}: ", place.line));
        self.context.warn(&self.source.path, format!("{}{message}", line.unwrap_or_default()));
    }

    /// A missing texture is a warning, as it is in a model.
    pub fn bitmap(&mut self, name: &At<String>, purpose: Purpose) -> Checked<Option<Arc<Bitmap>>> {
        if let Some(image) = self.context.assets.images.get(&name.value) {
            return Ok(Some(image.clone()));
        }
        match self.find(name) {
            Ok(path) => Ok(Some(self.context.image::<TextureImage>(&path)?.bitmap(purpose))),
            Err(error) => {
                self.warn(name.origin, &format!("{}; the texture is left out", error.message()));
                Ok(None)
            }
        }
    }

    pub fn panorama(&mut self, name: &At<String>) -> Checked<Arc<Panorama>> {
        let path = self.require(name)?;
        Ok(self.context.image(&path)?)
    }

    /// The shape in memory that has this name.
    pub fn shape(&self, name: &At<String>) -> Option<Shape> {
        self.context.assets.shapes.get(&name.value).cloned()
    }

    pub fn model(&mut self, name: &At<String>) -> Checked<Arc<ModelFile>> {
        let Some(format) = ModelFormat::of(Path::new(&name.value)) else {
            return Err(name
                .origin
                .mistake("a mesh must be an OBJ, STL, PLY, glTF, GLB, 3MF or XYZ file"));
        };
        let path = self.require(name)?;
        let key = Location::of(&path);
        if let Some(model) = self.models.get(&key) {
            return Ok(model.clone());
        }
        let model = Arc::new(ModelFile::read(
            &path,
            self.context.read_input(&path)?,
            format,
            self.context,
        )?);
        self.models.insert(key, model.clone());
        Ok(model)
    }
}
