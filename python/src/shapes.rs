//! Shapes and images from arrays, which are copied.

use std::sync::Arc;

use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;
use whitted::scene::{self, Bitmap, Bulk, Material, Mesh, Object, Transform};

use crate::document::Document;
use crate::failure::{failure, room_for};
use crate::job;

/// The array's numbers, N to a row.
fn rows<T: Element + Default, const N: usize>(
    py: Python<'_>,
    array: &PyBuffer<T>,
) -> PyResult<Vec<[T; N]>> {
    let mut rows = room_for(array.item_count() / N, "arrays")?;
    rows.resize(array.item_count() / N, [T::default(); N]);
    if !rows.is_empty() {
        array.copy_to_slice(py, rows.as_flattened_mut())?;
    }
    Ok(rows)
}

fn rows_if_any<T: Element + Default, const N: usize>(
    py: Python<'_>,
    array: Option<PyBuffer<T>>,
) -> PyResult<Vec<[T; N]>> {
    array.map_or(Ok(Vec::new()), |array| rows(py, &array))
}

#[pyclass(frozen, module = "whitted._native")]
pub struct Shape(pub scene::Shape);

#[pymethods]
impl Shape {
    #[staticmethod]
    fn mesh(
        py: Python<'_>,
        vertices: PyBuffer<f64>,
        triangles: PyBuffer<u32>,
        normals: Option<PyBuffer<f32>>,
        uvs: Option<PyBuffer<f32>>,
        colors: Option<PyBuffer<f32>>,
        smooth: bool,
    ) -> PyResult<Self> {
        let mut mesh = Mesh::new(&rows(py, &vertices)?, rows(py, &triangles)?);
        mesh.normals = rows_if_any(py, normals)?;
        mesh.uvs = rows_if_any(py, uvs)?;
        mesh.colors = rows_if_any(py, colors)?;
        if smooth {
            mesh = job::run(py, || mesh.smooth().map(|()| mesh).map_err(failure))?;
        }
        Ok(Self(scene::Shape::Mesh(mesh.into())))
    }

    /// Cylinders, or without `tops` spheres.
    #[staticmethod]
    fn bulk(
        py: Python<'_>,
        points: PyBuffer<f64>,
        tops: Option<PyBuffer<f64>>,
        radii: PyBuffer<f64>,
        colors: Option<PyBuffer<f32>>,
        open: bool,
    ) -> PyResult<Self> {
        let radii = rows::<_, 1>(py, &radii)?.into_flattened();
        let mut bulk = Bulk::cylinders(rows(py, &points)?, rows_if_any(py, tops)?, radii);
        (bulk.colors, bulk.open) = (rows_if_any(py, colors)?, open);
        Ok(Self(scene::Shape::Bulk(bulk.into())))
    }

    /// The document's objects under each column-major matrix.
    #[staticmethod]
    fn instances(
        py: Python<'_>,
        part: &Document,
        matrices: PyBuffer<f64>,
        colors: Option<PyBuffer<f32>>,
        roughness: f64,
    ) -> PyResult<Self> {
        let (matrices, colors) = (rows(py, &matrices)?, rows_if_any::<_, 3>(py, colors)?);
        let part = part.read.clone();
        job::run(py, move || {
            let part = scene::Shape::group(part.scene().map_err(failure)?.objects);
            let mut objects = room_for(matrices.len(), "instances")?;
            objects.extend(matrices.into_iter().enumerate().map(|(index, matrix)| {
                let mut object = Object::new(part.clone());
                object.transform = Transform::from_matrix(matrix);
                let paint =
                    |color: &[f32; 3]| Material::physical(color.map(f64::from), 0.0, roughness);
                object.material = colors.get(index).map(paint).map(Arc::new);
                object
            }));
            Ok(Self(scene::Shape::group(objects)))
        })
    }
}

#[pyclass(frozen, module = "whitted._native")]
pub struct Image(pub Arc<Bitmap>);

#[pymethods]
impl Image {
    #[new]
    fn new(py: Python<'_>, width: u32, height: u32, rgba: PyBuffer<u8>) -> PyResult<Self> {
        Ok(Self(Bitmap::new([width, height], rows(py, &rgba)?).into()))
    }
}
