use std::fmt::Write;

use crate::fixtures::{assert_near, assert_refused, folder_with, image_file};
use crate::formats::scenes::fixtures::{load_text, mutations, open_files};
use crate::scene::{Projection, Shape};
use crate::{Document, LoadOptions, Result};

const CAMERA: &str = "Zoom 1 Aspectratio 1 Antialiasing 8 Raydepth 4 \
    Center 0 0 -5 Viewdir 0 0 1 Updir 0 1 0 End_Camera";
const FINISH: &str = "Ambient 0.1 Diffuse 0.9 Specular 0 Opacity 1";

/// `body` begins on line 2, and may use the texture `red`.
fn text(body: &str) -> String {
    let red = format!("TexDef red {FINISH} Color 1 0 0 TexFunc 0");
    format!("Begin_Scene Resolution 40 20 Camera {CAMERA} {red}\n{body}\nEnd_Scene\n")
}

fn open(body: &str) -> Result<Document> {
    Document::from_bytes("a.dat", text(body), &LoadOptions::default())
}

#[test]
fn a_mistake_is_located_and_is_not_called_unsupported() {
    let array = "VertexArray NumVerts 1 Coords 0 0 0 Normals 0 0 1";
    for (body, words) in [
        ("Sphere Centre 0 0 0", ["a.dat:2:8", "expected `Center`, not `Centre`"]),
        ("Sphere Center 0 0 0 Rad 1/2 red", ["a.dat:2:25", "`1/2` is not a number"]),
        ("Spere", ["a.dat:2:1", "`Spere` does not begin"]),
        ("Plane Center 0 0 0 Normal 0 0 0 red", ["a.dat:2:20", "points nowhere"]),
        ("Resolution 0 8", ["a.dat:2:14", "the width"]),
        ("Shader_Mode Full Fog", ["a.dat:2:18", "no setting"]),
        (&format!("{array} TriMesh 1 0 0 1"), ["a.dat:2:65", "no vertex 1"]),
        ("VertexArray NumVerts 4000000000 Coords", ["a.dat:3:1", "not a number"]),
        ("Scape Res 60000 60000", ["a.dat:2:17", "limit"]),
        ("ImageDef a Format RGB24 Resolution 1 1 1 Encoding Hex ff", ["a.dat:2:55", "a texel"]),
        (&format!("TexDef a {FINISH} Color 1 1 1 TexFunc 11"), ["a.dat:2:75", "or `10`"]),
    ] {
        assert!(!open(body).unwrap_err().to_string().contains("not supported"), "{body}");
        assert_refused(open(body), &words);
    }
    assert_refused(load_text("a.dat", "Begin_Scene\nSphere Center 0"), &["a.dat:2", "truncated"]);
    assert_refused(load_text("a.dat", "Begin_Scene End_Scene"), &["a.dat", "no `Camera`"]);
    assert_refused(load_text("a.dat", "x = 1"), &["a.dat:1:1", "`Begin_Scene`"]);
}

#[test]
fn what_is_lacking_is_named_with_its_line() {
    for body in ["ScalarVol Min", "TPolyFile", "Include a", "Camera Projection Equirectangular"] {
        assert_refused(open(body), &["a.dat:2:", "not supported"]);
    }
}

#[test]
fn what_is_skipped_or_guessed_is_one_warning_for_each_kind() {
    let document = open(&format!(
        "Tri V0 0 0 0 V1 1 0 0 V2 0 -nan 0 red\nSphere Center 0 0 inf Rad 1 red\n\
         Sphere Center 0 0 0 Rad 1 Red\nTexDef red {FINISH} Color 0 1 0 TexFunc 0\n\
         Sphere Center 0 0 0 Rad 0 red FCylinder Base 1 1 1 Apex 1 1 1 Rad 1 red\n\
         ### a comment\nSphere Center 0 0 0 # another\nRad 2 red"
    ))
    .unwrap();
    let [nan, missing, twice] = document.warnings() else { panic!("{:?}", document.warnings()) };
    assert!(nan.starts_with("a.dat: line 2: `Tri`") && nan.ends_with("(and 1 more)"), "{nan}");
    assert!(missing.contains("line 4: `Red`") && twice.contains("line 5: `red`"));
    let objects = document.scene().unwrap().objects;
    let colors: Vec<_> = objects.iter().map(|o| o.material.as_ref().unwrap().diffuse).collect();
    assert_eq!(colors, [[1.0; 3], [1.0, 0.0, 0.0]]);
    assert_eq!(objects[1].place.as_ref().unwrap().line, 8);
}

#[test]
fn atoms_and_faces_share_a_material_whatever_their_colours() {
    let mut body = String::new();
    for index in 0..6000 {
        let green = if index < 5000 { 0.0 } else { f64::from(index) / 6000.0 };
        let texture = format!("Texture {FINISH} Color 1 {green} 0 TexFunc 0");
        writeln!(body, "Sphere Center {index} 0 0 Rad 1 {texture}").unwrap();
        writeln!(body, "Tri V0 {index} 0 0 V1 0 1 0 V2 0 0 1 {texture}").unwrap();
    }
    let document = open(&body).unwrap();
    let summary = document.summary().unwrap();
    assert_eq!((summary.shapes["sphere"], summary.triangles, summary.materials), (6000, 6000, 2));
    let objects = document.scene().unwrap().objects;
    let Shape::Bulk(atoms) = &objects.last().unwrap().shape else { panic!("no bulk") };
    assert_near(atoms.colors.last().unwrap(), &[1.0, 5999.0 / 6000.0, 0.0]);
}

#[test]
fn each_version_has_its_own_lens() {
    let camera = |lens: &str| {
        let body = format!("Camera Projection Perspective_DoF {lens} {CAMERA}");
        open(&body).unwrap().scene().unwrap().camera.unwrap()
    };
    let recent = camera("FocalDist 3 Aperture 12");
    assert_eq!((recent.aperture, recent.focus_distance), (0.25, Some(3.0)));
    // A disc has the variance d^2 / 8, and a 0.2 by 0.1 rectangle (0.04 + 0.01) / 12.
    let early = camera("FocalLength 3 Aperture 0.1");
    assert_near(&[early.aperture.powi(2) * 1e3 / 8.0], &[50.0 / 12.0]);
    assert_eq!(early.focus_distance, Some(1.0));
    assert_eq!([recent.shift, early.shift], [[-0.0125, -0.025], [0.0125, 0.025]]);
}

#[test]
fn another_size_keeps_the_height_in_view() {
    let by_option = LoadOptions { size: Some([30, 10]), ..LoadOptions::default() };
    let overrides = vec![("image.size".into(), "[30, 10]".into())];
    for options in [by_option, LoadOptions { overrides, ..LoadOptions::default() }] {
        let scene = Document::from_bytes("a.dat", text(""), &options).unwrap().scene().unwrap();
        let camera = scene.camera.unwrap();
        assert_eq!(
            camera.screen,
            Some(
                [[3.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|side| {
                    side.map(|part| part * (camera.look_at[2] - camera.position[2]))
                })
            )
        );
        assert!(
            matches!(camera.projection, Projection::Perspective(a) if (a - 53.13).abs() < 0.01)
        );
    }
}

#[test]
fn the_contents_outrank_the_extension_that_all_kinds_of_file_have() {
    let format = |name: &str, contents: &str| {
        let document = Document::from_bytes(name, contents, &LoadOptions::default());
        document.unwrap().summary().unwrap().format
    };
    assert_eq!(format("vmdscene", &format!("#\n# VMD\n{}", text(""))), "dat");
    assert_eq!(format("points.dat", "0 0 0\n1 0 0\n0 1 0\n"), "xyz");
    let folder = folder_with(&[("a.dat", text("").as_bytes()), ("b.dat", b"0 0 0\n1 0 0\n")]);
    let examine = |name: &str| Document::examine(folder.path().join(name)).unwrap();
    assert!(examine("a.dat") && !examine("b.dat"));
}

#[test]
fn images_are_named_files_even_after_a_mistake() {
    let map = format!(
        "TexDef a {FINISH} Color 1 1 1 TexFunc 8 map.png Center 0 0 0 Rotate 0 0 0 Scale 1 1 1"
    );
    let png = image_file(image::ImageFormat::Png, &[[1; 4]]);
    for body in [map.clone(), format!("mistake {map}")] {
        let folder = folder_with(&[("a.dat", text(&body).as_bytes()), ("map.png", &png)]);
        let named = Document::files_named_by(folder.path().join("a.dat"), &LoadOptions::default());
        assert!(named.contains(&folder.path().join("map.png")), "{body}");
    }
    let document = open_files(&[("a.dat", text(&map).as_bytes())], &LoadOptions::default());
    assert!(document.unwrap().warnings()[0].contains("cannot find `map.png`"));
}

#[test]
fn damaged_scenes_are_refused_or_sound() {
    for sample in [
        include_str!("../../../../tests/tachyon/molecule.dat"),
        include_str!("../../../../tests/tachyon/plot.dat"),
        include_str!("../../../../tests/tachyon/fisheye.dat"),
    ] {
        load_text("a.dat", sample).unwrap();
        for bytes in mutations(sample, 200) {
            match Document::from_bytes("a.dat", bytes, &LoadOptions::default()) {
                Ok(document) => document.scene().unwrap().validate().unwrap(),
                Err(error) => assert_eq!(error.file(), Some("a.dat".as_ref())),
            }
        }
    }
}
