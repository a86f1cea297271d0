use image::ImageFormat;

use super::POINTS;
use crate::Result;
use crate::formats::models::fixtures::*;
use crate::scene::{AlphaMode, Layers, Material, Shading, Texture, Wrap};

const FACE: &str = "vt 0 0\nf 1/1 2/1 3/1\n";

fn with_library(library: &[u8]) -> Result<Loaded> {
    let png = |texels: &[[u8; 4]]| image_file(ImageFormat::Png, texels);
    load(&[
        ("model.obj", format!("mtllib lib.mtl\n{POINTS}usemtl a\n{FACE}").as_bytes()),
        ("lib.mtl", library),
        ("red 2.png", &png(&[[255, 0, 0, 255]])),
        ("leaf.png", &png(&[[0, 255, 0, 255], [0, 255, 0, 0]])),
        ("ramp.png", &png(&[0, 64, 128, 192].map(|level| [level, level, level, 255]))),
        ("normals.png", &png(&[[128, 128, 255, 255]])),
        ("broken.png", b"\x89PNG\r\n\x1a\n"),
        ("wide.png", &png(&vec![[0; 4]; 16_385])),
    ])
}

fn with_lines(lines: &str) -> Result<Loaded> {
    with_library(format!("newmtl a\n{lines}").as_bytes())
}

#[track_caller]
fn material(lines: &str) -> Material {
    let loaded = with_lines(lines).unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    loaded.material(0).clone()
}

fn texels(texture: Option<Texture>) -> Vec<[u8; 4]> {
    texture.unwrap().image.texels.clone()
}

#[test]
fn a_library_is_read_however_it_was_saved() {
    for bytes in resaved("# matériau\nnewmtl a\nKd 1 0.5 0 # orange\nKs .25\nNs 80.0\n") {
        let expected = Material {
            diffuse: [1.0, 0.5, 0.0],
            specular: [0.25; 3],
            shininess: 80.0,
            ..Material::default()
        };
        assert_eq!(with_library(&bytes).unwrap().material(0), &expected);
    }
}

#[test]
fn names_may_have_spaces_and_hashes() {
    let model = format!(
        "mtllib my red.mtl my blue.mtl\n{POINTS}usemtl Material #1\n{FACE}usemtl Material #2\n{FACE}\
         usemtl Plain # the last\n{FACE}"
    );
    let red = b"newmtl Material #1\nKd .1\nnewmtl Plain\nKd .3";
    let blue = b"newmtl\tMaterial #2\t\nKd .2";
    let loaded =
        load(&[("a.obj", model.as_bytes()), ("my red.mtl", red), ("My Blue.MTL", blue)]).unwrap();
    assert_eq!([0, 1, 2].map(|object| loaded.material(object).diffuse[0]), [0.1, 0.2, 0.3]);
}

#[test]
fn a_library_renamed_with_its_model_is_found() {
    let model = format!("mtllib old.mtl\n{POINTS}usemtl a\n{FACE}");
    let loaded = load(&[("new.obj", model.as_bytes()), ("new.mtl", b"newmtl a\nKd .1")]).unwrap();
    assert_eq!(loaded.material(0).diffuse, [0.1; 3]);
    loaded.assert_one_warning("`new.mtl` is used");
}

#[test]
fn exporters_junk_is_harmless() {
    let junk = material("Ka 1 1 1\nKs 1 1 1\nNs 0\nNi 0\nTf 1 1 1\nillum 4\nPs 0\nmap_Kd");
    assert_eq!(junk, Material { shininess: 1.0, ..Material::default() });
    assert_eq!(material("Ks 1\nillum 1").specular, [0.0; 3]);
    assert_eq!(material("Kd 255 51 0").diffuse, [1.0, 0.2, 0.0]);
    assert_near(&material("Kd xyz 0.9505 1 1.089").diffuse, &[1.0; 3]);
}

#[test]
fn d_outranks_tr_and_tr_1_alone_is_opaque() {
    for (lines, opacity) in [
        ("d .25\nTr .5", 0.25),
        ("Tr .5\nd .25", 0.25),
        ("Tr .25", 0.75),
        ("Tr 1", 1.0),
        ("d -halo .5", 0.5),
    ] {
        assert_eq!(material(lines).opacity, opacity, "{lines}");
    }
}

#[test]
fn illumination_models_make_mirrors_and_glass() {
    assert_eq!(material("illum 3\nKs .9").mirror, [0.9; 3]);
    let glass = material("illum 7\nNi 1.33\nTf 1 .5 .5");
    assert_eq!((glass.transmit, glass.ior, glass.thin), ([1.0, 0.5, 0.5], 1.33, false));
    assert_eq!((glass.diffuse, glass.opacity), ([0.0; 3], 1.0));
    let pane = material("illum 4\nKd 1\nd .25");
    assert_eq!((pane.transmit, pane.diffuse, pane.thin), ([0.75; 3], [0.25; 3], true));
}

#[test]
fn black_beside_a_texture_means_white() {
    let textured = material("Kd 0 0 0\nKe 0 0 0\nmap_Kd red 2.png\nmap_Ke red 2.png # glow");
    assert_eq!((textured.diffuse, textured.emission), ([1.0; 3], [1.0; 3]));
    assert_eq!(texels(textured.maps.diffuse), [[255, 0, 0, 255]]);
    assert_eq!(material("Kd 0 0 0\nKe 17 12 4").diffuse, [0.0; 3]);
    assert_eq!(material("Ke 17 12 4").emission, [17.0, 12.0, 4.0]);
}

#[test]
fn a_texture_replaces_vertex_colours() {
    let points = POINTS.replace('\n', " 1 0 0\n");
    let model = format!("mtllib a.mtl\n{points}usemtl a\n{FACE}usemtl b\n{FACE}");
    let (library, image) =
        (b"newmtl a\nmap_Kd a.png\nnewmtl b", image_file(ImageFormat::Png, &[[9; 4]]));
    let loaded =
        load(&[("a.obj", model.as_bytes()), ("a.mtl", library), ("a.png", &image)]).unwrap();
    assert!(loaded.mesh(0).colors.is_empty());
    assert_eq!(
        (loaded.mesh(1).colors[0], loaded.material(1).diffuse),
        ([1.0, 0.0, 0.0, 1.0], [1.0; 3])
    );
}

#[test]
fn texture_options_come_before_or_after_the_name() {
    for line in [
        "map_Kd -blendu off -s 2 4 1 -o .5 .25 -mm 0 1 -clamp on red 2.png",
        "map_Kd -s 2 4 red 2.png -o .5 .25 0 -clamp on",
    ] {
        let texture = material(line).maps.diffuse.unwrap();
        // The bottom of the surface, v = 1 here, lies a quarter of the way up the image.
        assert_eq!(texture.uv_transform, [[2.0, 0.0, 0.5], [0.0, 4.0, -3.25]]);
        assert_eq!(texture.wrap, [Wrap::Clamp; 2]);
    }
}

#[test]
fn opacity_comes_from_alpha_or_else_brightness() {
    let reds =
        |lines| texels(material(lines).maps.opacity).iter().map(|t| t[0]).collect::<Vec<_>>();
    assert_eq!(reds("map_d leaf.png"), [255, 0]);
    assert_eq!(reds("map_d ramp.png"), [0, 64, 128, 192]);
    assert_eq!(reds("map_d -imfchan g leaf.png"), [255, 255]);
    assert_eq!(material("map_Kd ramp.png\nmap_d ramp.png").maps.opacity, None);
    assert_eq!(material("map_Kd leaf.png").alpha_mode, AlphaMode::Mask(0.5));
}

#[test]
fn a_bump_map_holds_normals_or_heights() {
    let normals = material("map_Bump -bm .5 normals.png").maps.normal;
    assert_eq!(normals.as_ref().unwrap().strength, 0.5);
    assert_eq!(texels(normals), [[128, 128, 255, 255]]);
    // A rise of a quarter in each texel is a slope of 1, facing left.
    assert_eq!(texels(material("bump ramp.png").maps.normal)[1], [37, 128, 217, 255]);
}

#[test]
fn the_pbr_extension_gives_a_physical_material() {
    assert_eq!(material("Kd 1 .8 .3\nPr .2\nPm 1"), Material::physical([1.0, 0.8, 0.3], 1.0, 0.2));
    let mapped = material("Pm 0\nmap_Pr ramp.png\nmap_Pm -imfchan r red 2.png");
    assert_eq!(
        (mapped.shading, mapped.roughness, mapped.metallic),
        (Some(Shading::Physical), 1.0, 1.0)
    );
    assert_eq!(texels(mapped.maps.metallic_roughness)[1], [0, 64, 255, 255]);
}

#[test]
fn sheen_clear_coat_and_anisotropy_become_layers() {
    assert_eq!(material("Ps 0\nPc 0\nPcr 0.03\naniso 0\nanisor 0.5"), Material::default());
    let found = material("Ps 0.1\nPc 2\nPcr 0.3\naniso 0.4\nanisor 0.25");
    let Layers { sheen, coat, anisotropy, .. } = &*found.layers.unwrap();
    assert_eq!((found.shading, sheen.color), (Some(Shading::Physical), [0.1; 3]));
    assert_eq!(
        [coat.strength, coat.roughness, anisotropy.strength, anisotropy.rotation],
        [1.0, 0.3, 0.4, 90.0]
    );
    let mapped = material("map_Ps ramp.png\nmap_Pc ramp.png\nmap_Pcr ramp.png");
    assert_eq!((mapped.textures().count(), mapped.layers.unwrap().sheen.color), (3, [1.0; 3]));
}

#[test]
fn what_cannot_be_used_gets_one_warning() {
    for (lines, warning) in [
        ("Kd 0\nKe 1\nmap_Kd gone.png\nmap_Ke gone.png", "cannot find `gone.png`"),
        ("map_Kd broken.png", "damaged"),
        ("Pq 1\ndisp ramp.png\nKd spectral a.rfl", "`Kd spectral`, `Pq`, `disp`"),
    ] {
        let loaded = with_lines(lines).unwrap();
        loaded.assert_one_warning(warning);
        assert_eq!(loaded.material(0), &Material::default());
    }
}

#[test]
fn mistakes_and_limits_are_errors() {
    assert_refused(with_lines("Kd 1 nan 1"), &["lib.mtl:2:6", "NaN"]);
    assert_refused(with_lines("Kd 1 1"), &["lib.mtl:2:4", "1 or 3 numbers"]);
    assert_refused(with_lines("map_Kd wide.png"), &["wide.png", "16385x1", "limit"]);
}

#[test]
fn tinted_highlights_on_black_are_metal() {
    let brass = material("Kd 0 0 0\nKs 0.9 0.7 0.3\nNs 510\n");
    assert_eq!((brass.diffuse, brass.metallic, brass.roughness), ([0.9, 0.7, 0.3], 1.0, 0.25));
    assert_eq!(material("Kd 0 0 0\nKs 0.5 0.5 0.5\nNs 510\n").diffuse, [0.0; 3]);
}
