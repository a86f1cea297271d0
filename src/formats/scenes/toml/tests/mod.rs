mod animation;
mod colors;
mod documentation;
mod keys;
mod mistakes;
mod overrides;

use crate::formats::scenes::fixtures::{load_text, open_files};
use crate::scene::{Scene, Vector};
use crate::{Document, LoadOptions};

/// Sets every key at least once; a test holds it to that.
const EVERY_KEY: &str = include_str!("every_key.toml");

const TRIANGLE: &[u8] = b"mtllib part.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

/// Opens a scene file beside a model, `part.obj`, and an image, `image.png`.
fn open(text: impl AsRef<[u8]>, options: &LoadOptions) -> crate::Result<Document> {
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(2, 1).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let files = [
        ("a.toml", text.as_ref()),
        ("part.obj", TRIANGLE),
        ("part.mtl", b"newmtl red\nKd 1 0 0\n"),
        ("image.png", png.get_ref()),
    ];
    open_files(&files, options)
}

#[track_caller]
fn document(text: &str) -> Document {
    open(text, &LoadOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn scene(text: &str) -> Scene {
    document(text).scene().unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_near(found: Vector, expected: Vector) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(near, "{found:?} is not {expected:?}");
}

#[track_caller]
fn assert_says(error: &crate::Error, expected: &[&str]) {
    let message = error.to_string();
    assert!(expected.iter().all(|part| message.contains(part)), "{message}\nlacks {expected:?}");
}
