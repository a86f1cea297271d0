use std::collections::BTreeSet;

use super::*;
use crate::fixtures::{assert_refused, folder_with, gzip, image_file};

type Inputs<'a> = &'a [(&'a str, &'a [u8])];

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";

fn folder_with_images(files: Inputs) -> tempfile::TempDir {
    let images = ["a.png", "b c.png", "d.png", "up/e.png"].map(|name| (name, &b"1"[..]));
    folder_with(&[files, &images].concat())
}

fn images_among(files: &[PathBuf]) -> Vec<String> {
    let names = files.iter().map(|file| file.file_name().unwrap().to_string_lossy().into_owned());
    names.filter(|name| name.ends_with(".png")).collect::<BTreeSet<_>>().into_iter().collect()
}

fn leads_to(files: Inputs, confine: bool) -> Vec<String> {
    let folder = folder_with_images(files);
    let options = LoadOptions { confine, ..LoadOptions::default() };
    images_among(&Document::files_named_by(folder.path().join(files[0].0), &options))
}

#[test]
fn names_are_reported_in_every_format_in_spite_of_mistakes() {
    let json = br#"{"images":[{"uri" : "\u0061.png", "name":"d.png"}, {"uri":"b%20c.png"}, {"ur"#;
    let length = (json.len() as u32).to_le_bytes();
    let glb = [b"glTF\x02\0\0\0\0\0\0\0", &length[..], b"JSON", json, b"\0\xff\0a"].concat();
    let toml = b"x = [{ y = 'a.png' }]\nz = = 1\nw = \"b c.png\" # \"d.png\"\nv = 's.toml'";
    let ply = b"ply\ncomment TextureFile a.png\r\nformat x\ncomment texturefile b c.png\n";
    let library = b"newmtl m\nKd x\nmap_Ka -s 2 2 a.png # old\nrefl -type sphere b c.png\n\
                    # map_Kd d.png\nnewmtl d.png";
    let sound = format!("mtllib bad.mtl m.mat\n{TRIANGLE}");
    for files in [
        &[("s.toml", &toml[..])][..],
        &[("m.gltf", json)],
        &[("m.glb", &glb)],
        &[("m.ply", ply)],
        &[("m.ply", &[&ply[..], b"end_header\n\0\x01"].concat())],
        &[("m.obj", b"f x\nmtllib none.mtl my l.mtl"), ("my l.mtl", library)],
        &[("m.obj", b"mtllib m.mat"), ("m.mat", library)],
        &[("m.obj", sound.as_bytes()), ("bad.mtl", b"newmtl n\nNs x"), ("m.mat", library)],
        &[("s.toml", b"file = 'm.obj'"), ("m.obj", b"usemtl a"), ("m.mtl", library)],
    ] {
        assert_eq!(leads_to(files, false), ["a.png", "b c.png"], "{}", files[0].0);
        // Damage may hide a name, and must not bring in another or end the reading badly.
        let mut random = fastrand::Rng::with_seed(1);
        let (&(name, bytes), intact) = files.split_last().unwrap();
        for _ in 0..50 {
            let mut damaged = bytes[..random.usize(1..=bytes.len())].to_vec();
            let at = random.usize(..damaged.len());
            damaged[at] = random.u8(..);
            let found = leads_to(&[intact, &[(name, &damaged)]].concat(), false);
            assert!(!found.contains(&"e.png".to_owned()), "{damaged:?}");
        }
    }
}

#[test]
fn what_the_picture_does_not_need_is_named_and_not_read() {
    let gltf = br#"{"asset": {"version": "2.0"}, "images": [{"uri": "a.png"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"uri": "data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"}]}"#;
    let ply = b"ply\nformat ascii 1.0\ncomment TextureFile a.png\nelement vertex 1\n\
                property float x\nproperty float y\nproperty float z\nend_header\n0 0 0";
    let mesh = format!("mtllib l.mtl\n{TRIANGLE}");
    for (name, bytes, opened) in [
        ("m.gltf", &gltf[..], 1),
        ("m.ply", ply, 1),
        ("mesh.obj", mesh.as_bytes(), 2),
        ("points.obj", b"mtllib l.mtl\nv 0 0 0", 1),
    ] {
        let folder =
            folder_with_images(&[(name, bytes), ("l.mtl", b"newmtl m\nmap_Kd a.png\nnewmtl n")]);
        let document = Document::open(folder.path().join(name), &LoadOptions::default()).unwrap();
        assert_eq!(document.files().len(), opened, "{name}");
        let named = document.named_files();
        assert_eq!(images_among(&named), ["a.png"], "{name}");
        assert_eq!(named.contains(&folder.path().join("l.mtl")), name.ends_with("obj"), "{name}");
    }
}

#[test]
fn names_are_confined_like_the_loading() {
    let scene = [("up/s.toml", &b"x = ['../a.png', 'e.png']"[..])];
    assert_eq!(leads_to(&scene, false), ["a.png", "e.png"]);
    assert_eq!(leads_to(&scene, true), ["e.png"]);
}

#[test]
fn bytes_load_as_their_file_does() {
    let obj = format!("mtllib m.mtl\nusemtl m\n{TRIANGLE}");
    let png = image_file(image::ImageFormat::Png, &[[9; 4]]);
    let folder = folder_with(&[("m.mtl", b"newmtl m\nmap_Kd a.png"), ("a.png", &png)]);
    let (name, options) = (folder.path().join("m.obj"), LoadOptions::default());
    let in_memory = Document::from_bytes(&name, obj.as_str(), &options).unwrap();
    std::fs::write(&name, obj).unwrap();
    let on_disk = Document::open(&name, &options).unwrap();
    assert_eq!(format!("{:?}", in_memory.scene()), format!("{:?}", on_disk.scene()));
    assert_eq!(in_memory.summary().unwrap().textures, 1);
    assert_eq!(in_memory.files(), &on_disk.files()[1..]);
}

#[test]
fn bytes_are_refused_under_their_name() {
    let read = |name, text: &str| Document::from_bytes(name, text, &LoadOptions::default());
    assert_refused(read("a.stl", ""), &["a.stl: the file is empty"]);
    assert_refused(read("a.obj", "v 0 0 x"), &["a.obj:1:7"]);
    assert_refused(read("a.fbx", "1"), &["a.fbx: cannot read FBX", "assimp export model.fbx"]);
    assert_refused(read("a.doc", "1"), &["a.doc: cannot read .doc files", ".obj"]);
    assert_refused(read("upload", "ISO-10303-21;"), &["STEP", "mayo-conv"]);
    assert_refused(read("upload", "1"), &["upload: the name has no extension"]);
}

#[test]
fn an_error_tells_the_side_file_at_fault() {
    let folder = folder_with(&[("m.mtl", b"newmtl m\nKd x")]);
    let obj = format!("mtllib m.mtl\n{TRIANGLE}");
    let read = Document::from_bytes(folder.path().join("m.obj"), obj, &LoadOptions::default());
    assert_eq!(read.unwrap_err().file(), Some(&*folder.path().join("m.mtl")));
}

#[test]
fn contents_tell_the_format_when_the_name_does_not() {
    let facet =
        "facet normal 0 0 1 outer loop vertex 0 0 0 vertex 1 0 0 vertex 0 1 0 endloop endfacet";
    let ply = "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\nend_header\n0 0 0";
    let nff = "v\nfrom 0 0 5\nat 0 0 0\nup 0 1 0\nangle 40\nhither 1\nresolution 8 8\ns 0 0 0 1";
    let seed = |name: &str| {
        std::fs::read(format!("{}/fuzz/seeds/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let utf16 = TRIANGLE.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (format, bytes) in [
        ("obj", format!("# [a]\n{TRIANGLE}").into_bytes()),
        ("obj", utf16),
        ("stl", format!("solid v\n{facet}\nendsolid").into()),
        ("stl", seed("stl/binary.stl")),
        ("ply", ply.into()),
        ("ply", seed("ply/big-endian.ply")),
        ("gltf", seed("gltf/materials.gltf")),
        ("gltf", seed("gltf/animated.glb")),
        ("3mf", seed("3mf/colors.3mf")),
        ("xyz", "x,y,z\n0,0,0\n1,2,3".into()),
        ("nff", nff.into()),
        ("toml", "[[sphere]]\ncenter = [\n1, 2, 3,\n]".into()),
    ] {
        let zipped = format!("a.{format}.GZ");
        for (name, bytes) in
            [("upload", bytes.clone()), ("a.tmp", gzip(&bytes)), (&zipped, gzip(&bytes))]
        {
            let document = Document::from_bytes(name, bytes, &LoadOptions::default()).unwrap();
            assert_eq!(document.summary().unwrap().format, format, "{name}");
        }
    }
}

#[test]
fn the_format_that_is_asked_for_outranks_the_name() {
    let read = |format: &str| {
        let options = LoadOptions { input_format: Some(format.into()), ..LoadOptions::default() };
        Document::from_bytes("a.stl", TRIANGLE, &options)
    };
    assert_eq!(read("OBJ").unwrap().summary().unwrap().format, "obj");
    assert_refused(read("doc"), &["`doc` is no format"]);
}

#[test]
fn a_zipped_model_finds_its_library_and_may_be_filtered_by_the_nearest_texel() {
    let png = image_file(image::ImageFormat::Png, &[[9; 4]]);
    let folder = folder_with(&[
        ("m.obj.gz", &gzip(format!("usemtl m\n{TRIANGLE}").as_bytes())),
        ("m.mtl", b"newmtl m\nmap_Kd a.png"),
        ("a.png", &png),
    ]);
    for nearest in [false, true] {
        let options = LoadOptions { nearest, ..LoadOptions::default() };
        let document = Document::open(folder.path().join("m.obj.gz"), &options).unwrap();
        let Content::Model(model) = &document.content else { panic!("it is no model") };
        let material = model.rest.objects[0].material.as_ref().unwrap();
        assert_eq!(material.maps.diffuse.as_ref().unwrap().nearest, nearest);
    }
}

#[test]
fn lines_are_counted_apart_from_triangles() {
    let obj = format!("{TRIANGLE}v 0 0 9\nl 1 4 2");
    let summary =
        Document::from_bytes("a.obj", obj, &LoadOptions::default()).unwrap().summary().unwrap();
    assert_eq!(
        (summary.triangles, summary.lines, summary.bounds.unwrap().max),
        (1, 2, [1.0, 1.0, 0.0])
    );
    assert!(summary.extent.unwrap().max[2] > 9.0);
}

#[test]
fn shapes_in_memory_are_placed_by_name_and_may_be_staged() {
    use crate::scene::Bulk;

    let scene = |text: &str, staged| {
        let beads = Bulk::spheres(vec![[0.0; 3], [9.0, 0.0, 0.0]], vec![1.0]);
        let beads = Shape::Bulk(Bulk { colors: vec![[0.5; 3]; 2], ..beads }.into());
        let assets = Assets { shapes: [("b".into(), beads)].into(), staged, ..Assets::default() };
        let document = Document::from_scene_text("text", text, assets, &LoadOptions::default());
        document.unwrap().scene().unwrap()
    };
    let text = "group.g.shapes = [{ mesh = { file = 'b', material = 'plastic' } }]
        instance = [{ group = 'g', transform = [{ translate = [0, 5, 0] }] }]";
    assert!(scene(text, false).camera.is_none());

    let staged = scene(text, true);
    let [beads, Object { shape: Shape::Plane { point, .. }, .. }] = &staged.objects[..] else {
        panic!("{:?}", staged.objects)
    };
    assert_eq!(beads.material.as_ref().unwrap().diffuse, [1.0; 3]);
    assert!((point[1] - 4.0).abs() < 0.01, "the ground is at {point:?}");
    assert_eq!(scene(&format!("{text}\nplane = [{{}}]"), true).objects.len(), 2);
    let moving = "sphere = [{ transform = [{ scale = { 1 = 1, 9 = 2 } }] }]";
    assert!(scene(moving, true).lights.is_none());
}
