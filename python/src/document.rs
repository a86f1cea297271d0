//! The options of a render, and an input that has been read by them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use pyo3::prelude::*;
use whitted::cli::keywords::Keywords;
use whitted::{Assets, DeviceChoice};

use crate::failure::failure;
use crate::job;
use crate::shapes::{Image, Shape};

#[pyclass(frozen, module = "whitted._native")]
pub struct Options(pub Keywords);

#[pymethods]
impl Options {
    #[new]
    fn new(words: Vec<OsString>) -> PyResult<Self> {
        Keywords::from_words(words).map(Self).map_err(failure)
    }

    /// Each option's name, and whether it takes a value.
    #[staticmethod]
    fn names() -> Vec<(String, bool)> {
        Keywords::names()
    }

    /// Equal for options that open the same device, and empty for the CPU.
    fn device_key(&self) -> PyResult<String> {
        let options = self.0.device().map_err(failure)?;
        Ok(if options.device == DeviceChoice::Cpu { String::new() } else { format!("{options:?}") })
    }
}

#[pyclass(frozen, module = "whitted._native")]
pub struct Document {
    pub read: Arc<whitted::Document>,
    /// That the reading took.
    pub seconds: f64,
}

impl Document {
    fn timed(
        py: Python<'_>,
        read: impl FnOnce() -> whitted::Result<whitted::Document> + Send + 'static,
    ) -> PyResult<Self> {
        let started = Instant::now();
        let read = job::run(py, || read().map_err(failure))?.into();
        Ok(Self { read, seconds: started.elapsed().as_secs_f64() })
    }
}

#[pymethods]
impl Document {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, options: &Options) -> PyResult<Self> {
        let options = options.0.load_options();
        Self::timed(py, move || whitted::Document::open(path, &options))
    }

    #[staticmethod]
    fn from_text(
        py: Python<'_>,
        name: String,
        text: String,
        shapes: BTreeMap<String, Py<Shape>>,
        images: BTreeMap<String, Py<Image>>,
        staged: bool,
        options: &Options,
    ) -> PyResult<Self> {
        let (options, mut assets) = (options.0.load_options(), Assets::default());
        assets.shapes.extend(shapes.into_iter().map(|(name, own)| (name, own.get().0.clone())));
        assets.images.extend(images.into_iter().map(|(name, own)| (name, own.get().0.clone())));
        assets.staged = staged;
        Self::timed(py, move || whitted::Document::from_scene_text(name, text, assets, &options))
    }

    fn warnings(&self) -> Vec<String> {
        self.read.warnings().to_vec()
    }

    /// Those that the options ask for; else `all`, or none for the still.
    fn frames(&self, options: &Options, all: bool) -> PyResult<Vec<u32>> {
        options.0.frames(&self.read, all).map_err(failure)
    }

    /// Refuses an output that is one of its files.
    fn keep_inputs(&self, output: PathBuf) -> PyResult<()> {
        Keywords::keep_inputs(&self.read, &output).map_err(failure)
    }
}
