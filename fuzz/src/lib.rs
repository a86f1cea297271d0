//! What the fuzz targets share. They use only the public API.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use whitted::{Document, LoadOptions, Result};

/// What follows this line in an OBJ input is its material library.
const LIBRARY_FOLLOWS: &[u8] = b"\n# input.mtl\n";

/// Holds the side files that the seeds name.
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
    let packed = (extension == "3mf" && bytes.starts_with(b"<")).then(|| package(bytes));
    let bytes = packed.as_deref().unwrap_or(bytes);
    let mut options = LoadOptions::default();
    options.confine = true;
    if extension == "pov" {
        // Or each endless loop would take seconds.
        options.switches.push(("Step_Limit".into(), "100000".into()));
    }
    let name = FOLDER.join("input").with_extension(extension);
    if let Err(error) = Document::from_bytes(name, bytes, &options).and_then(build) {
        assert!(error.file().is_some(), "no file is named: {error}");
    }
}

/// A 3MF archive around a model part, since its checksums would stop nearly every mutation.
fn package(model: &[u8]) -> Vec<u8> {
    let image = fs::read(FOLDER.join("image.png")).unwrap();
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, contents) in
        [("3D/3dmodel.model", model), ("other.model", model), ("image.png", &image)]
    {
        let (mut entry, config) = archive.new_file(name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(contents).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn build(document: Document) -> Result<()> {
    let is_inside = |file: &PathBuf| file.canonicalize().unwrap().starts_with(&*FOLDER);
    assert!(document.named_files().iter().all(is_inside));
    document.summary()?;
    let last_frame = document.frame_count().map(|last| document.frame(last));
    for scene in [document.scene()].into_iter().chain(last_frame) {
        // A scene does not know its file, so only a panic here is a finding.
        _ = scene?.validate();
    }
    Ok(())
}

/// Some file systems wait for the disk when a file is overwritten, but not when it is new.
fn write(file: &Path, bytes: &[u8]) {
    let _ = fs::remove_file(file);
    fs::write(file, bytes).unwrap();
}
