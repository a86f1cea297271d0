//! A rendered picture's pixels and files.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};
use whitted::Pass;
use whitted::film::{BitDepth, Output, PictureFormat};
use whitted::scene::ImageSettings;

use crate::failure::{failure, room_for};
use crate::job;

/// Python has checked that it is 8, 16 or 32.
pub fn depth(bits: u8) -> BitDepth {
    match bits {
        8 => BitDepth::Eight,
        16 => BitDepth::Sixteen,
        _ => BitDepth::Float,
    }
}

#[pyclass(frozen, module = "whitted._native")]
pub struct Film {
    pub film: Arc<whitted::Film>,
    /// With the film's own size.
    pub settings: ImageSettings,
    pub pass: Pass,
    /// As JSON.
    #[pyo3(get)]
    pub stats: String,
    #[pyo3(get)]
    pub warnings: Vec<String>,
}

#[pymethods]
impl Film {
    /// From what [`Self::__getnewargs__`] gives, for pickling.
    #[new]
    fn new(settings: &str, stats: String, floats: Cow<'_, [u8]>) -> PyResult<Self> {
        let (settings, pass): (ImageSettings, Pass) =
            serde_json::from_str(settings).map_err(|cause| {
                PyValueError::new_err(format!("not a picture of this version: {cause}"))
            })?;
        let words = floats.as_chunks::<4>().0.as_chunks::<4>().0;
        let mut pixels = room_for(words.len(), "pixels")?;
        pixels.extend(words.iter().map(|pixel| pixel.map(f32::from_ne_bytes)));
        let film = whitted::Film::new(settings.clone(), pass, pixels).map_err(failure)?.into();
        Ok(Self { film, settings, pass, stats, warnings: Vec::new() })
    }

    fn __getnewargs__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(String, &str, Bound<'py, PyByteArray>)> {
        Ok((
            serde_json::json!([self.settings, self.pass]).to_string(),
            &self.stats,
            self.floats(py)?,
        ))
    }

    /// By which the exposure multiplies the light.
    #[getter]
    fn gain(&self) -> f32 {
        if self.pass == Pass::Color { self.settings.exposure.exp2() as f32 } else { 1.0 }
    }

    /// Height, width and channels.
    fn shape(&self) -> (u32, u32, u32) {
        let [width, height] = self.film.size();
        (height, width, 3 + u32::from(self.film.has_alpha()))
    }

    fn rgba8<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        let film = self.film.clone();
        let pixels = job::run(py, move || Ok(film.to_rgba8()))?;
        PyByteArray::new_with(py, pixels.len(), |bytes| {
            bytes.copy_from_slice(&pixels);
            Ok(())
        })
    }

    /// Four a pixel, as the tracer gave them.
    fn floats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        let values = self.film.pixels().as_flattened();
        PyByteArray::new_with(py, size_of_val(values), |bytes| {
            for (word, value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
                *word = value.to_ne_bytes();
            }
            Ok(())
        })
    }

    fn png<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let film = self.film.clone();
        let bytes = job::run(py, move || film.encode(PictureFormat::Png).map_err(failure))?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, bits: Option<u8>) -> PyResult<()> {
        let film = self.film.clone();
        let format = PictureFormat::of(&path).map_err(failure)?;
        let depth = bits.map_or(format.usual_depth(), depth);
        job::run(py, move || film.develop(depth).save(path).map_err(failure))
    }

    /// Fails before a render, if its picture could not be saved there.
    #[staticmethod]
    fn check_output(path: PathBuf, bits: Option<u8>) -> PyResult<()> {
        let format = PictureFormat::of(&path).map_err(failure)?;
        format.check(bits.map_or(format.usual_depth(), depth), false).map_err(failure)?;
        if Output::is_stream(&path) {
            Ok(())
        } else {
            Output::create(path).map(drop).map_err(failure)
        }
    }
}
