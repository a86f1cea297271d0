//! The library's errors as exceptions.

use std::path::Path;

use pyo3::exceptions::{PyException, PyMemoryError, PySystemExit};
use pyo3::prelude::*;
use whitted::{Error, ErrorKind};

pyo3::create_exception!(
    whitted._native,
    Failure,
    PyException,
    "Its arguments are the kind, the text and the file."
);

pub fn failure(error: Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Io => "io",
        ErrorKind::Device => "device",
        // A thread still waits for a cancelled job only as the interpreter exits.
        ErrorKind::Cancelled => return PySystemExit::new_err(()),
        _ => "input",
    };
    Failure::new_err((kind, error.to_string(), error.file().map(Path::to_owned)))
}

/// An empty list with room for `count`, or a `MemoryError` where allocating would abort.
pub fn room_for<T>(count: usize, what: &str) -> PyResult<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(count).map_err(|_| {
        let mebibytes = count.saturating_mul(size_of::<T>()).div_ceil(1 << 20);
        PyMemoryError::new_err(format!("there is not enough memory for {mebibytes} MiB of {what}"))
    })?;
    Ok(list)
}
