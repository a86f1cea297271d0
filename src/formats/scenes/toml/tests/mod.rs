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

#[test]
fn a_long_file_has_its_overrides_warnings_keyframes_files_and_places() {
    let last = "[[sphere]]\nmaterial = { diffuse = [255, 0, 0], diffuse_map = 'image.png' }
        transform = [{ scale = { 1 = 1, 7 = 2 } }]\n";
    let text = "[[sphere]]\nradius = 1\n".repeat(8000) + last;
    let overrides = vec![("sphere.5000.radius".into(), "2".into())];
    let document = open(&text, &LoadOptions { overrides, ..LoadOptions::default() }).unwrap();
    assert!(document.warnings()[0].contains("line 16002: `diffuse`"));
    assert_eq!((document.frame_count(), document.files().len()), (Some(7), 2));
    let objects = document.scene().unwrap().objects;
    assert!(matches!(objects[5000].shape, crate::scene::Shape::Sphere { radius: 2.0, .. }));
    for (wrong, says) in [("raduis = 1", ":16004:1: unknown key"), ("radius = 0,5", ":16004:11:")] {
        assert_says(&open(text.clone() + wrong, &LoadOptions::default()).unwrap_err(), &[says]);
    }
}
