//! The native part of the Python package. `whitted/*.py` checks the arguments and words the
//! messages, and `whitted/_native.pyi` has the types of what is here.

mod document;
mod failure;
mod film;
mod job;
mod renderer;
mod shapes;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        document::{Document, Options},
        failure::Failure,
        film::Film,
        job::finish_jobs,
        renderer::Renderer,
        shapes::{Image, Shape},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command. The first word is the path of its script.
    #[pyfunction]
    fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| whitted::cli::run(words))
    }

    /// The linear light of a CSS name or `#rrggbb`.
    #[pyfunction]
    fn parse_color(text: &str) -> Option<[f64; 3]> {
        whitted::parse_color(text)
    }
}
