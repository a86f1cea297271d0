//! What the tests of all readers but glTF's share.

use std::path::Path;

use glam::{DVec3, Vec3};

use super::{Model, obj, ply, stl, three_mf, xyz};
use crate::Result;
pub(crate) use crate::fixtures::*;
use crate::formats::common::context::Context;
use crate::scene::{Material, Mesh, PointCloud, Shape, Vector};

/// A model and what its reader had to say.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub model: Model,
    pub warnings: Vec<String>,
}

/// Writes the files to a fresh folder, and reads the first.
pub(crate) fn load(files: &[(&str, &[u8])]) -> Result<Loaded> {
    let folder = folder_with(files);
    read(&folder.path().join(files[0].0))
}

fn read(file: &Path) -> Result<Loaded> {
    let mut context = Context::default();
    let bytes = context.read(file)?;
    let model = match file.extension().unwrap().to_str().unwrap() {
        "obj" => obj::read(file, bytes, &mut context),
        "stl" => stl::read(file, bytes, &mut context),
        "3mf" => three_mf::read(file, &bytes, &mut context),
        "xyz" => xyz::read(file, bytes, &mut context),
        _ => ply::read(file, bytes, &mut context),
    }?;
    Ok(Loaded { model, warnings: context.warnings })
}

impl Loaded {
    pub fn mesh(&self, object: usize) -> &Mesh {
        match &self.model.objects[object].shape {
            Shape::Mesh(mesh) => mesh,
            other => panic!("{other:?} is no mesh"),
        }
    }

    pub fn cloud(&self) -> &PointCloud {
        match &self.model.objects[0].shape {
            Shape::Points(cloud) => cloud,
            other => panic!("{other:?} is no point cloud"),
        }
    }

    pub fn material(&self, object: usize) -> &Material {
        self.model.objects[object].material.as_ref().unwrap()
    }

    /// The corners of the first mesh's triangles.
    pub fn triangles(&self) -> Vec<[Vector; 3]> {
        let mesh = self.mesh(0);
        mesh.triangles.iter().map(|corners| corners.map(|v| mesh.vertex(v).into())).collect()
    }

    #[track_caller]
    pub fn assert_one_warning(&self, words: &str) {
        assert!(matches!(&self.warnings[..], [one] if one.contains(words)), "{:?}", self.warnings);
    }
}

/// The same text as other editors and systems save it.
pub(crate) fn resaved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|latin| latin as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n\n ").into(),
        text.replace(' ', "\t ").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace('.', ",").into(),
        text.to_uppercase().into(),
        text.trim_end().into(),
        format!("{text}\x1a\0\0").into(),
    ]
}

/// Damages file `target` in many ways. The first file must be refused, or give a sound model.
pub(crate) fn survive_mutations(files: &[(&str, &[u8])], target: usize) {
    const SPLICES: [&[u8]; 12] = [
        b"-1",
        b"0",
        b"4294967295",
        b"99999999999999999999",
        b"nan",
        b"1e308",
        b"\n",
        b"\\\n",
        b"/",
        b"#",
        b"\xff\xff\xff\x7f",
        b"\xc2\xa0\xe9",
    ];
    let folder = folder_with(files);
    let mut random = fastrand::Rng::with_seed(7);
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..1500 {
        let mut bytes = files[target].1.to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..=bytes.len());
            let end = bytes.len().min(at + random.usize(..5));
            match random.u8(..8) {
                0 => bytes.truncate(at),
                1 => drop(bytes.drain(at..end)),
                2..5 => bytes[at..end].fill_with(|| random.u8(..)),
                _ => drop(bytes.splice(at..end, SPLICES[random.usize(..SPLICES.len())].to_vec())),
            }
        }
        std::fs::write(folder.path().join(files[target].0), &bytes).unwrap();
        match read(&folder.path().join(files[0].0)) {
            Ok(loaded) => {
                loaded.model.objects.iter().for_each(|object| assert_sound(&object.shape));
                accepted += 1;
            }
            Err(error) => {
                let message = error.to_string();
                assert!(files.iter().any(|file| message.contains(file.0)), "no file in: {message}");
                refused += 1;
            }
        }
    }
    assert!(accepted > 0 && refused > 0, "{accepted} accepted, {refused} refused");
}

fn assert_sound(shape: &Shape) {
    match shape {
        Shape::Mesh(mesh) => {
            let count = mesh.positions.len();
            assert!(mesh.triangles.as_flattened().iter().all(|&vertex| (vertex as usize) < count));
            for length in [mesh.normals.len(), mesh.uvs.len(), mesh.colors.len()] {
                assert!(length == 0 || length == count);
            }
            assert!(mesh.positions.iter().chain(&mesh.normals).all(|&v| Vec3::from(v).is_finite()));
            let mut others = mesh.uvs.as_flattened().iter().chain(mesh.colors.as_flattened());
            assert!(others.all(|value| value.is_finite()));
        }
        Shape::Points(cloud) => {
            assert!(cloud.radius > 0.0 && cloud.radius.is_finite());
            assert!(cloud.points().all(DVec3::is_finite));
        }
        other => panic!("{other:?} comes from no model file"),
    }
}
