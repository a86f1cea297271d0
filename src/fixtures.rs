//! What the unit tests of several folders share.

use std::io::{Cursor, Write};

use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::Result;
use crate::scene::Mesh;

pub(crate) fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

/// An attribute at the corners of one triangle.
pub(crate) fn at_corners<T: Copy>(mesh: &Mesh, values: &[T], triangle: usize) -> [T; 3] {
    mesh.triangles[triangle].map(|vertex| values[vertex as usize])
}

#[track_caller]
pub(crate) fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} not in: {message}");
}

#[track_caller]
pub(crate) fn assert_near<T: Copy + Into<f64>>(found: &[T], expected: &[f64]) {
    let found: Vec<f64> = found.iter().map(|&value| value.into()).collect();
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3);
    assert!(near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// An image of one row.
pub(crate) fn image_file(format: ImageFormat, texels: &[[u8; 4]]) -> Vec<u8> {
    let image = RgbaImage::from_raw(texels.len() as u32, 1, texels.concat()).unwrap();
    encoded(&image.into(), format)
}

pub(crate) fn encoded(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
