//! The readers of whitted, included by path so that the fuzzers need not build wgpu.

#![allow(dead_code, reason = "the tracers, which use the rest, are left out")]

#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/document/mod.rs"]
pub mod document;
#[path = "../../src/formats/mod.rs"]
mod formats;
#[path = "../../src/mesh/mod.rs"]
mod mesh;
#[path = "../../src/stage/mod.rs"]
pub mod stage;
#[path = "../../src/limits.rs"]
mod limits;
#[path = "../../src/scene/mod.rs"]
pub mod scene;
#[path = "../../src/srgb.rs"]
mod srgb;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub use error::{Error, ErrorKind, Place, Result};
use document::{Document, LoadOptions};

/// What follows this line in an OBJ input is its material library.
const LIBRARY_FOLLOWS: &[u8] = b"\n# input.mtl\n";

/// Holds the input, and the side files that the seeds name.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("whitted-fuzz-{}", std::process::id()));
    fs::create_dir(&folder).unwrap();
    let texel = |x, y| image::Rgba([x as u8 * 255, y as u8 * 255, 255, x as u8 * 255]);
    image::RgbaImage::from_fn(2, 2, texel).save(folder.join("image.png")).unwrap();
    write(&folder.join("part.obj"), b"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 4 2\n");
    folder
});

/// Takes a file as far as a render does before it traces. An error is fine; a panic is not.
pub fn open(extension: &str, mut bytes: &[u8]) {
    if extension == "obj" {
        let split = memchr::memmem::find(bytes, LIBRARY_FOLLOWS).unwrap_or(bytes.len());
        write(&FOLDER.join("input.mtl"), &bytes[split..]);
        bytes = &bytes[..split];
    }
    let input = FOLDER.join("input").with_extension(extension);
    write(&input, bytes);
    if let Err(error) = load(&input) {
        assert!(error.to_string().len() > error.message().len(), "no file is named: {error}");
    }
}

fn load(input: &Path) -> Result<()> {
    let document = Document::open(input, &LoadOptions { confine: true, ..Default::default() })?;
    assert!(document.files().iter().all(|file| file.canonicalize().unwrap().starts_with(&*FOLDER)));
    document.summary()?;
    let last_frame = document.frame_count().map(|last| document.frame(last));
    for scene in [document.scene()].into_iter().chain(last_frame) {
        scene?.validate().map_err(|error| error.in_file(input))?;
    }
    Ok(())
}

/// Some file systems wait for the disk when a file is overwritten, but not when it is new.
fn write(file: &Path, bytes: &[u8]) {
    let _ = fs::remove_file(file);
    fs::write(file, bytes).unwrap();
}
