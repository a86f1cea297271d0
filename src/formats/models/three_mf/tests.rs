use std::io::Write;
use std::path::Path;

use glam::DVec3;
use image::ImageFormat;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::Result;
use crate::formats::common::context::Context;
use crate::formats::models::fixtures::*;
use crate::scene::Wrap;
use crate::scene::extent::bounds_of;

const ROOT: &str = "3D/3dmodel.model";
const FACE: &str = r#"<triangle v1="0" v2="1" v3="2"/>"#;
const ITEM: &str = r#"<item objectid="1"/>"#;

fn zip(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for (name, contents) in parts {
        let file = archive.new_file(*name).compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let mut writer =
            config.wrap(flate2::write::DeflateEncoder::new(&mut entry, Default::default()));
        writer.write_all(contents).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn model(resources: &str, items: &str) -> String {
    format!(
        "<model xmlns:p=\"a/production/2015\" requiredextensions=\"p\">\n<resources>\n{resources}\n</resources><build>{items}</build></model>"
    )
}

/// Object 1, over three vertices.
fn object(attributes: &str, triangles: &str) -> String {
    let vertices = r#"<vertex x="0" y="0" z="0"/><vertex x="1.5" y="0" z="0"/><vertex z="0" y="2" x="0"></vertex>"#;
    format!(
        r#"<object id="1" {attributes}><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"#
    )
}

fn assembly(id: u32, members: &[u32]) -> String {
    let components: String =
        members.iter().map(|id| format!(r#"<component objectid="{id}"/>"#)).collect();
    format!(r#"<object id="{id}"><components>{components}</components></object>"#)
}

fn painted(properties: &str) -> String {
    FACE.replace("/>", &format!(" {properties}/>"))
}

fn package(parts: &[(&str, &[u8])]) -> Result<Loaded> {
    load(&[("part.3mf", &zip(parts))])
}

fn only(model: impl AsRef<[u8]>) -> Result<Loaded> {
    package(&[(ROOT, model.as_ref())])
}

#[test]
fn a_mesh_is_read_in_any_encoding_past_what_is_unknown() {
    let foreign = r#"<s:stack id="1"><object id="1"/></s:stack><!-- <object> -->"#;
    let text = model(&(object("", FACE) + foreign), ITEM);
    for bytes in resaved(&text).into_iter().take(9) {
        let loaded = only(bytes).unwrap();
        assert_eq!(loaded.triangles(), [[[0.0; 3], [1.5, 0.0, 0.0], [0.0, 2.0, 0.0]]]);
        assert!(
            loaded.model.z_up && loaded.warnings.is_empty() && loaded.mesh(0).colors.is_empty()
        );
    }
}

#[test]
fn components_are_placed_across_parts() {
    let relationships = br#"<Relationships><Relationship Type="a/thumbnail" Target="/t.png"/>
        <Relationship Type="a/3dmodel" Target="/main.model"/></Relationships>"#;
    let turned = r#"<object id="1"><components>
        <component p:path="/Objects/A%20&amp;.model" objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 0 0"/>
        </components></object>"#;
    let items = r#"<item objectid="1" transform="2 0 0 0 2 0 0 0 2 0 0 5"/><item objectid="1" p:path="/objects/a &amp;.model"/>"#;
    let loaded = package(&[
        ("_rels/.rels", relationships),
        ("main.model", model(turned, items).as_bytes()),
        ("Objects/A &.model", model(&object("", FACE), "").as_bytes()),
    ])
    .unwrap();
    let bounds = bounds_of(&loaded.model.objects[..1]);
    assert_eq!([bounds.min, bounds.max], [DVec3::new(16.0, 0.0, 5.0), DVec3::new(20.0, 3.0, 5.0)]);
    assert!(std::ptr::eq(loaded.mesh(0), loaded.mesh(1)));
}

const COLORS: &str = r##"<basematerials id="2"><base displaycolor="#FF0000"/><base displaycolor="#0000FF"/></basematerials>
    <m:colorgroup id="3"><m:color color="#00800000"/><m:color color="#FFFFFF80"/></m:colorgroup>
    <m:compositematerials id="4" matid="2" matindices="1 0"><m:composite values=".1 .3"/></m:compositematerials>
    <m:multiproperties id="5" pids="2 3"><m:multi pindices="0 1"/></m:multiproperties>
    <m:texture2d id="6" path="/a.png" tilestylev="mirror" filter="nearest"/>
    <m:texture2dgroup id="7" texid="6"><m:tex2coord u="0" v="0"/><m:tex2coord u="1" v=".25"/></m:texture2dgroup>
    <m:multiproperties id="8" pids="2 7"><m:multi pindices="1 1"/></m:multiproperties>"##;

#[test]
fn a_triangle_takes_its_own_colours_or_its_object_s() {
    let own = [
        "p1=\"0\"",
        "pid=\"3\" p1=\"0\" p2=\"1\" p3=\"0\"",
        "pid=\"4\" p1=\"0\"",
        "pid=\"5\" p1=\"0\"",
    ];
    let triangles = FACE.to_owned() + &own.map(painted).concat();
    let loaded =
        only(model(&(COLORS.to_owned() + &object("pid=\"2\" pindex=\"1\"", &triangles)), ITEM))
            .unwrap();
    let mesh = loaded.mesh(0);
    let firsts = [
        [0.0, 0.0, 1.0],
        [1.0, 0.0, 0.0],
        [0.0, 0.2159, 0.0],
        [0.75, 0.0, 0.25],
        [1.0, 0.502, 0.502],
    ];
    for (triangle, expected) in firsts.iter().enumerate() {
        assert_near(&at_corners(mesh, &mesh.colors, triangle)[0][..3], expected);
    }
    assert_eq!(at_corners(mesh, &mesh.colors, 2)[1], [1.0; 4]);
}

fn textured() -> String {
    let triangles =
        ["pid=\"7\" p1=\"0\" p2=\"1\" p3=\"0\"", "pid=\"8\" p1=\"0\""].map(painted).concat() + FACE;
    model(&(COLORS.to_owned() + &object("", &triangles)), ITEM)
}

#[test]
fn a_texture_shows_alone_or_over_a_colour() {
    let texels = [[0, 255, 0, 255], [9, 9, 9, 0]];
    let png = image_file(ImageFormat::Png, &texels);
    let loaded = package(&[(ROOT, textured().as_bytes()), ("a.png", &png)]).unwrap();
    assert!(loaded.model.objects[0].material.is_none() && loaded.mesh(0).colors.is_empty());
    let [alone, over] = [1, 2].map(|object| loaded.material(object).maps.diffuse.clone().unwrap());
    assert_eq!((alone.wrap, alone.nearest), ([Wrap::Repeat, Wrap::Mirror], true));
    assert_eq!(alone.image.texels, texels);
    assert_eq!(over.image.texels, [texels[0], [0, 0, 255, 255]]);
    assert_eq!(at_corners(loaded.mesh(1), &loaded.mesh(1).uvs, 0)[..2], [[0.0, 1.0], [1.0, 0.75]]);
    only(textured()).unwrap().assert_one_warning("no part `/a.png`");
}

#[test]
fn colours_beside_a_texture_have_its_finish() {
    let text = textured().replace(FACE, &painted("pid=\"2\" p1=\"0\""));
    let png = image_file(ImageFormat::Png, &[[9; 4]]);
    let loaded = package(&[(ROOT, text.as_bytes()), ("a.png", &png)]).unwrap();
    let mut untextured = loaded.material(1).clone();
    untextured.maps.diffuse = None;
    assert_eq!(*loaded.material(0), untextured);
}

#[test]
fn what_is_not_drawn_is_named() {
    let plain = model(&object("", FACE), ITEM);
    assert_refused(
        only(plain.replace("production", "beamlattice")),
        &["part.3mf", "not supported: beam lattices"],
    );
    assert_refused(only(plain.replace("production", "slice")), &["not supported: a/slice/2015"]);
    let beams = plain.replace("</mesh>", "<b:beamlattice/></mesh>");
    only(&beams).unwrap().assert_one_warning("beam lattices");
    assert_refused(only(beams.replace(FACE, "")), &["no triangles", "beam lattices"]);
    only(plain.replace(FACE, &painted("paint_color=\"4\""))).unwrap().assert_one_warning("painted");
    only(plain.replace(FACE, &painted("pid=\"9\" p1=\"0\"")))
        .unwrap()
        .assert_one_warning("left plain");
    let helper = object("type=\"other\"", FACE).replace("id=\"1\"", "id=\"2\"");
    let resources = object("", FACE) + &helper + &assembly(3, &[1, 2]);
    let loaded = only(model(&resources, &ITEM.replace('1', "3"))).unwrap();
    assert_eq!(loaded.model.objects.len(), 1);
    loaded.assert_one_warning("modifiers");
}

#[test]
fn mistakes_are_named_with_their_part_and_line() {
    for (from, to, words) in [
        ("v3=\"2\"", "v3=\"3\"", ["3D/3dmodel.model:9:", "vertex index 3 is out of range"]),
        ("x=\"1.5\"", "x=\"NaN\"", ["3D/3dmodel.model:9:", "NaN"]),
        ("x=\"1.5\"", "", ["3D/3dmodel.model:9:", "`vertex` has no `x`"]),
        ("#FF0000", "red", ["3D/3dmodel.model:3:", "`red` is no colour"]),
        ("</mesh>", "", ["3D/3dmodel.model:9:", "bad XML"]),
        ("</model>", "", ["3D/3dmodel.model:10:", "truncated"]),
        ("p2=\"1\"", "p2=\"2\"", ["object 1", "triangle 1: property index 2"]),
        ("objectid=\"1\"", "objectid=\"9\"", ["no object 9", "3dmodel.model"]),
        ("<item ", "<item transform=\"1 2\" ", [":10:", "12 numbers"]),
        ("<item ", "<item p:path=\"/b\" ", ["no part", "`/b`"]),
        (ITEM, "", ["build", "no items"]),
    ] {
        assert_refused(only(textured().replace(from, to)), &[&["part.3mf: "], &words[..]].concat());
    }
    assert_refused(package(&[("a.txt", b"1")]), &["not 3MF"]);
    assert_refused(load(&[("part.3mf", b"solid")]), &["no zip archive"]);
    assert_refused(load(&[("part.3mf", &zip(&[(ROOT, b"<model/>")])[..60])]), &["truncated"]);
}

#[test]
fn cycles_and_expansion_are_refused() {
    assert_refused(only(model(&(assembly(1, &[2]) + &assembly(2, &[1])), ITEM)), &["cycle"]);
    let tower = |levels: u32, width: usize| {
        let floors: String = (2..=levels).map(|id| assembly(id, &vec![id - 1; width])).collect();
        only(model(&(object("", FACE) + &floors), &ITEM.replace('1', &levels.to_string())))
    };
    assert_eq!(tower(4, 3).unwrap().model.objects.len(), 27);
    assert_refused(tower(40, 2), &["expand past the limit"]);
    assert_refused(tower(300, 1), &["256 levels"]);
}

#[test]
fn parts_are_held_to_the_budget() {
    let mut context = Context::default();
    context.budget.spend(1, context.budget.left() as usize - 5000).unwrap();
    let padded = model(&object("", FACE), ITEM) + &" ".repeat(5000);
    let read = super::read(Path::new("part.3mf"), &zip(&[(ROOT, padded.as_bytes())]), &mut context);
    assert_refused(read, &["part.3mf", "3dmodel.model", "pass the limit"]);
}

#[test]
fn damaged_files_never_panic() {
    let png = image_file(ImageFormat::Png, &[[9; 4]]);
    let text = textured()
        .replace("</resources>", &(assembly(9, &[1, 1]) + "</resources>"))
        .replace(ITEM, &ITEM.replace('1', "9"));
    survive_mutations(&[("part.3mf", &zip(&[(ROOT, text.as_bytes()), ("a.png", &png)]))], 0);
    // The checksum stops most damage to the archive, so the XML is also damaged before packing.
    let mut random = fastrand::Rng::with_seed(5);
    let accepted = (0..1000).filter(|_| {
        let mut bytes = text.clone().into_bytes();
        for _ in 0..random.usize(1..3) {
            bytes[random.usize(..text.len())] =
                *random.choice(b"0123456789-.e<>/\"& #\xc3").unwrap();
        }
        let packed = zip(&[(ROOT, &bytes), ("a.png", &png)]);
        super::read(Path::new("part.3mf"), &packed, &mut Context::default()).is_ok()
    });
    assert!((1..1000).contains(&accepted.count()));
}
