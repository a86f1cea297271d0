//! Bad and oversized input, as a user of the binary meets it.

#[path = "../../src/limits.rs"]
mod stated;

use std::fs;
use std::io::Cursor;
use std::process::Command;

use image::{DynamicImage, ImageFormat};
use serde_json::{Value, json};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
const FORMATS: [&str; 7] = ["toml", "nff", "obj", "stl", "ply", "gltf", "glb"];

/// A temporary folder to run the binary in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let file = self.0.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, contents).unwrap();
        self
    }

    /// On Linux the render has 2 GB of address space, and is killed if it never stops.
    #[track_caller]
    fn render(&self, arguments: &str, expected_status: i32, expected_words: &[&str]) {
        let whitted = env!("CARGO_BIN_EXE_whitted");
        let mut command = Command::new(if cfg!(target_os = "linux") { "sh" } else { whitted });
        if cfg!(target_os = "linux") {
            command.args(["-c", r#"ulimit -v 1953125 && ulimit -t 30 && exec "$0" "$@""#, whitted]);
        }
        command.args(["render", "--device", "cpu", "-o", "out.png"]).args(arguments.split(' '));
        // Each thread reserves address space, and a large machine has many.
        let ran = command.current_dir(&self.0).env("RAYON_NUM_THREADS", "2").output().unwrap();
        let said = String::from_utf8_lossy(&ran.stderr);
        assert_eq!(ran.status.code(), Some(expected_status), "{arguments}: {said}");
        assert!(expected_words.iter().all(|w| said.contains(w)), "no {expected_words:?} in {said}");
        assert!(!said.contains('\x1b'), "{said:?}");
        let picture = fs::remove_file(self.0.path().join("out.png"));
        assert_eq!(picture.is_ok(), expected_status == 0, "{arguments}");
    }
}

#[track_caller]
fn assert_refused(name: &str, contents: impl AsRef<[u8]>, words: &[&str]) {
    Folder::new().write(name, contents).render(name, 1, &[&[name], words].concat());
}

/// One triangle, with `changes` in place of the top-level keys that they have.
fn gltf(changes: Value) -> String {
    let uri = "data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA";
    let mut file = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"uri": uri}],
    });
    file.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    file.to_string()
}

fn textured_gltf(image: &str) -> String {
    let attributes = json!({"POSITION": 0, "TEXCOORD_0": 1});
    let accessor = |kind| json!({"bufferView": 0, "componentType": 5126, "type": kind, "count": 3});
    gltf(json!({
        "meshes": [{"primitives": [{"attributes": attributes, "material": 0}]}],
        "accessors": [accessor("VEC3"), accessor("VEC2")],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "textures": [{"source": 0}],
        "images": [{"uri": image}],
    }))
}

/// A triangle for each material, and a texture for each image. `views` follow the triangle's.
fn gltf_of_many(materials: Vec<Value>, images: Vec<Value>, views: Vec<Value>) -> String {
    let mut file: Value = serde_json::from_str(&textured_gltf("")).unwrap();
    let attributes = json!({"POSITION": 0, "TEXCOORD_0": 1});
    file["meshes"][0]["primitives"] =
        (0..materials.len()).map(|at| json!({"attributes": attributes, "material": at})).collect();
    file["textures"] = (0..images.len()).map(|at| json!({"source": at})).collect();
    (file["materials"], file["images"]) = (materials.into(), images.into());
    file["buffers"].as_array_mut().unwrap().push(json!({"uri": "image.png"}));
    file["bufferViews"].as_array_mut().unwrap().extend(views);
    file.to_string()
}

fn plain_materials(count: usize) -> Vec<Value> {
    (0..count).map(|at| json!({"occlusionTexture": {"index": at}})).collect()
}

/// It decodes to 16 MiB.
fn blank_png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let image = DynamicImage::new_luma8(2048, 2048);
    image.write_to(Cursor::new(&mut bytes), ImageFormat::Png).unwrap();
    bytes
}

fn ply(format: &str, vertices: u64, data: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\nelement vertex {vertices}\nproperty float x\nproperty float y\n\
         property float z\nelement face 1\nproperty list uint int vertex_indices\nend_header\n{data}"
    )
}

fn binary_stl(claimed: u32, first_coordinate: f32) -> Vec<u8> {
    let floats = [0., 0., 1., first_coordinate, 0., 0., 1., 0., 0., 0., 1., 0.];
    let record = floats.map(f32::to_le_bytes);
    [&[0; 80][..], &claimed.to_le_bytes(), record.as_flattened(), &[0; 2]].concat()
}

/// Groups of `width` instances of the group before, with the last placed by `top`.
fn groups(levels: usize, width: usize, top: &str) -> String {
    let mut text = "group.g0.shapes = [{ sphere = {} }]\n".to_owned();
    for level in 1..=levels {
        let member = format!("{{ instance.group = 'g{}' }},", level - 1);
        text += &format!("group.g{level}.shapes = [{}]\n", member.repeat(width));
    }
    text + &top.replace("LAST", &format!("g{levels}"))
}

/// An image of one texel, whose header claims a square with this side.
fn image_claiming(format: ImageFormat, side: u16) -> Vec<u8> {
    let image = match format {
        ImageFormat::OpenExr | ImageFormat::Hdr => DynamicImage::new_rgb32f(1, 1),
        _ => DynamicImage::new_rgb8(1, 1),
    };
    let mut bytes = Vec::new();
    image.write_to(Cursor::new(&mut bytes), format).unwrap();
    let after = |mark: &[u8]| memchr::memmem::find(&bytes, mark).unwrap() + mark.len();
    let (wide, last) = (u32::from(side), u32::from(side) - 1);
    let (at, size) = match format {
        ImageFormat::Gif => (6, side.to_le_bytes().repeat(2)),
        ImageFormat::Tga => (12, side.to_le_bytes().repeat(2)),
        ImageFormat::Bmp => (18, wide.to_le_bytes().repeat(2)),
        ImageFormat::Jpeg => (after(b"\xff\xc0") + 3, side.to_be_bytes().repeat(2)),
        ImageFormat::WebP => (after(b"VP8L") + 5, (last | last << 14).to_le_bytes().to_vec()),
        ImageFormat::OpenExr => {
            (after(b"displayWindow\0box2i\0") + 12, last.to_le_bytes().repeat(2))
        }
        _ => return format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {side} +X {side}\n").into(),
    };
    bytes[at..at + size.len()].copy_from_slice(&size);
    bytes
}

#[test]
fn the_docs_state_every_limit() {
    use stated::*;
    let rows = [
        ("Side of a picture", PICTURE_SIDE.to_string()),
        ("Pixels of a picture", PICTURE_PIXELS.to_string()),
        ("Samples", SAMPLES.to_string()),
        ("Ray depth", RAY_DEPTH.to_string()),
        ("Exposure", format!("{EXPOSURE} stops")),
        ("Frames", FRAMES.to_string()),
        ("Nesting", format!("{NESTING} levels")),
        ("Shapes", PLACED_OBJECTS.to_string()),
        ("Members", BOOLEAN_MEMBERS.to_string()),
        ("Faces", POLYHEDRON_FACES.to_string()),
        ("Triangles", MESH_ELEMENTS.to_string()),
        ("Transparent media", MEDIA.to_string()),
        ("Size of a coordinate", format!("{MAGNITUDE:e}")),
        ("Side of a texture", TEXTURE_SIDE.to_string()),
        ("One image", format!("{} MiB", IMAGE_BYTES >> 20)),
        ("A WebP", format!("{IMAGE_RATIO} times")),
        ("A WebP", format!("{} MiB", UNPACKED_BYTES >> 20)),
        ("Surplus", format!("{SURPLUS_RATIO} times")),
        ("Surplus", format!("{} MiB", SPARE_IMAGE_BYTES >> 20)),
        ("Maps baked", format!("{BAKED_RATIO} times")),
        ("Maps baked", format!("{} MiB", SPARE_IMAGE_BYTES >> 20)),
        ("A glTF", format!("{UNPACKED_RATIO} times")),
        ("A glTF", format!("{} MiB", UNPACKED_BYTES >> 20)),
    ];
    let page = include_str!("../../docs/guarantees.md").replace(',', "");
    for (name, figure) in &rows {
        let row = page.lines().find(|line| line.starts_with(&format!("| {name}"))).expect(name);
        assert!(row.contains(&format!(" {figure} ")), "{row} should say {figure}");
    }
    // Two limits have two rows.
    assert_eq!(include_str!("../../src/limits.rs").matches(" const ").count(), rows.len() - 2);
}

#[test]
fn settings_past_a_limit() {
    for (text, limit) in [
        ("image.size = [65536, 1]", "65535"),
        ("image.size = [65535, 65535]", "1073741824"),
        ("image.samples = 65537", "65536"),
        ("image.exposure = 65", "64"),
        ("render.max_depth = 65", "64"),
        ("render.bounces = 65", "64"),
        ("animation.frames = 1000001", "1000000"),
        ("sphere = [{ radius = 1e19 }]", "1e18"),
    ] {
        assert_refused("a.toml", text, &[limit]);
    }
    let view = "v from 0 0 5 at 0 0 0 up 0 1 0 angle 45 hither 1 resolution 100000 1";
    assert_refused("a.nff", view, &["65535"]);
    let folder = Folder::new();
    folder.write("a.obj", TRIANGLE);
    for (option, limit) in [
        ("--size 65536x1", "65535"),
        ("--size 65535x65535", "1073741824"),
        ("--samples 65537", "65536"),
        ("--max-depth 65", "64"),
        ("--turntable 1000001", "1000000"),
    ] {
        folder.render(&format!("a.obj {option}"), 2, &[limit]);
    }
}

#[test]
fn scenes_past_a_limit() {
    let placed = "instance = [{ group = 'LAST' }]";
    assert_refused("a.toml", groups(5000, 1, placed), &["nesting", "256"]);
    assert_refused("a.toml", groups(100, 2, placed), &["limit of 8388608"]);
    let joined = "union = [{ shapes = [{ instance.group = 'LAST' }] }]";
    assert_refused("a.toml", groups(13, 2, joined), &["members", "4096"]);
    let planes = format!("polyhedron = [{{ planes = [{}] }}]", "[1, 0, 0, -1],".repeat(1025));
    assert_refused("a.toml", planes, &["planes", "1024"]);
    assert_refused("a.toml", format!("sphere = {}", "[".repeat(100_000)), &[":1:"]);
    let glass = |ior| format!("f 1 1 1 0 0 1 1 {ior} s 0 0 0 1\n");
    assert_refused("a.nff", (2..65_538).map(glass).collect::<String>(), &["65535", "media"]);
    assert_refused("a.obj", TRIANGLE.replace("v 1", "v 1e19"), &[":2:3", "1e18"]);

    let tree = |levels: usize, width: usize| {
        let nodes = (1..levels).map(|child| json!({"children": vec![child; width]}));
        gltf(json!({"nodes": nodes.chain([json!({"mesh": 0})]).collect::<Vec<_>>()}))
    };
    assert_refused("a.gltf", tree(5000, 1), &["nested", "256"]);
    assert_refused("a.gltf", tree(100, 2), &["limit of 8388608"]);
    let nested = format!(r#"{{"extras": {}"#, "[".repeat(100_000));
    assert_refused("a.gltf", nested, &[":1:"]);
}

#[test]
fn model_headers_that_claim_more_than_the_file_holds() {
    for count in [200_000_000, u32::MAX] {
        let words = ["truncated", &count.to_string()];
        assert_refused("a.stl", binary_stl(count, 0.0), &words);
        assert_refused("a.ply", ply("ascii", count.into(), "0 0 0"), &words);
        assert_refused("a.ply", ply("binary_big_endian", count.into(), "0000"), &words);
        assert_refused("a.ply", ply("ascii", 1, &format!("0 0 0\n{count} 0 0 0")), &["truncated"]);
        assert_refused("a.nff", format!("p {count} 0 0 0"), &[":1:"]);
        let mut accessor = json!({"componentType": 5126, "type": "VEC3", "count": count});
        assert_refused("a.gltf", gltf(json!({"accessors": [&accessor]})), &["limit"]);
        accessor["bufferView"] = 0.into();
        assert_refused("a.gltf", gltf(json!({"accessors": [accessor]})), &["accessor 0"]);
        let length = count.to_le_bytes();
        let glb = [&b"glTF\x02\0\0\0"[..], &length, &length, b"JSON{}"].concat();
        assert_refused("a.glb", glb, &["truncated"]);
    }
}

#[test]
fn meshes_past_the_limit() {
    let most = stated::MESH_ELEMENTS;
    let past = |what| format!("{} {what} are past the limit of {most}", most + 1);
    // A list, a strip, a fan and points, from an accessor that needs no data.
    for (mode, corners_each, more, what) in [
        (4, 3, 0, "triangles"),
        (5, 1, 2, "triangles"),
        (6, 1, 2, "triangles"),
        (0, 1, 0, "points"),
    ] {
        let claiming = |elements: usize| {
            let count = elements * corners_each + more;
            gltf(json!({
                "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": mode}]}],
                "accessors": [{"componentType": 5126, "type": "VEC3", "count": count}],
            }))
        };
        assert_refused("a.gltf", claiming(most + 1), &["mesh 0: primitive 0", &past(what)]);
        assert_refused("a.gltf", claiming(most), &["may unpack to"]);
    }
    // Records without properties take no bytes, so that a short file holds them all.
    let header = format!("ply\nformat ascii 1.0\nelement vertex {}\nend_header\n", most + 1);
    assert_refused("a.ply", header, &[&past("vertices")]);
    let faces = format!("face {}", most + 1);
    let text =
        ply("ascii", 1, "0 0 0").replace("face 1\nproperty list uint int vertex_indices", &faces);
    assert_refused("a.ply", text, &[&past("faces")]);
}

#[test]
fn image_headers_that_claim_more_than_the_file_holds() {
    use ImageFormat::{Bmp, Gif, Hdr, Jpeg, OpenExr, Tga, WebP};
    let folder = Folder::new();
    folder.write("a.toml", "world.environment = 'image.tga'");
    for format in [Tga, Bmp, Jpeg, Hdr] {
        folder.write("image.tga", image_claiming(format, 16_000));
        folder.render("a.toml", 1, &["image.tga", "truncated", "16000x16000"]);
    }
    for format in [WebP, Gif, OpenExr] {
        folder.write("image.tga", image_claiming(format, 13_000));
        folder.render("a.toml", 1, &["image.tga", "file of its size", "256 MiB"]);
    }
    let mut gif = image_claiming(Gif, 1);
    let frame = memchr::memmem::find(&gif, b",\0\0\0\0").unwrap();
    gif[frame + 5..frame + 9].copy_from_slice(&23_000_u16.to_le_bytes().repeat(2));
    folder.write("image.tga", gif).render("a.toml", 1, &["image.tga", "256 MiB"]);
}

/// Padding makes the claim believable.
#[test]
#[cfg(target_os = "linux")]
fn an_image_that_memory_cannot_hold() {
    let folder = Folder::new();
    folder.write("a.toml", "world.environment = 'image.exr'");
    folder.write(
        "image.exr",
        [image_claiming(ImageFormat::OpenExr, 12_000), vec![0; 2 << 20]].concat(),
    );
    folder.render("a.toml", 1, &["image.exr", "not enough memory", "12000x12000"]);
}

/// Padding makes the claim believable.
#[test]
fn an_image_past_the_limit_of_bytes() {
    use ImageFormat::{Hdr, OpenExr, Tga};
    // The smallest square that is too large at three floats a texel.
    let side = (stated::IMAGE_BYTES / 12).isqrt() as u16 + 1;
    let cause = format!("too large: the limit is {} MiB once decoded", stated::IMAGE_BYTES >> 20);
    let folder = Folder::new();
    folder.write("a.toml", "world.environment = 'image.tga'");
    folder.write("a.gltf", textured_gltf("image.tga"));
    // Bytes become floats only in a panorama.
    for (format, input) in [(Hdr, "a.gltf"), (OpenExr, "a.gltf"), (Hdr, "a.toml"), (Tga, "a.toml")]
    {
        folder.write("image.tga", [image_claiming(format, side), vec![0; 2 << 20]].concat());
        folder.render(input, 1, &["image.tga", &cause]);
    }
}

#[test]
fn a_texture_past_the_limit_is_an_error_in_every_format() {
    let folder = Folder::new();
    folder.write("image.tga", image_claiming(ImageFormat::Tga, 16_385));
    folder.write("a.toml", "sphere = [{ material.diffuse_map = 'image.tga' }]");
    folder.write("a.obj", format!("mtllib a.mtl\nusemtl m\n{TRIANGLE}"));
    folder.write("a.mtl", "newmtl m\nmap_Kd image.tga").write("a.gltf", textured_gltf("image.tga"));
    for input in ["a.toml", "a.obj", "a.gltf"] {
        folder.render(input, 1, &["image.tga", "limit is 16384"]);
    }
}

#[test]
fn an_image_that_is_named_in_many_ways_is_held_once() {
    let (folder, png) = (Folder::new(), blank_png());
    folder.write("image.png", &png).write("d/empty", "");
    // 160 copies would take 2,560 MiB.
    let names = || (0..160).map(|at| format!("{}image.png", "d/../".repeat(at)));
    let spheres = names().map(|name| format!("[[sphere]]\nmaterial.diffuse_map = '{name}'\n"));
    let library = names().zip(0..).map(|(name, at)| format!("newmtl m{at}\nmap_Kd {name}\n"));
    let faces = (0..160).map(|at| format!("usemtl m{at}\n{TRIANGLE}"));
    folder.write("a.toml", spheres.collect::<String>()).write("a.mtl", library.collect::<String>());
    folder.write("a.obj", format!("mtllib a.mtl\n{}", faces.collect::<String>()));
    let images = names().map(|name| json!({"uri": name})).collect();
    folder.write("a.gltf", gltf_of_many(plain_materials(160), images, Vec::new()));
    let images = (1..=160).map(|view| json!({"bufferView": view})).collect();
    let views = vec![json!({"buffer": 1, "byteLength": png.len()}); 160];
    folder.write("b.gltf", gltf_of_many(plain_materials(160), images, views));
    for input in ["a.toml", "a.obj", "a.gltf", "b.gltf"] {
        folder.render(&format!("{input} --size 1x1"), 0, &[]);
    }
}

#[test]
fn images_that_are_past_a_limit_together() {
    let (folder, png) = (Folder::new(), blank_png());
    folder.write("image.png", [&png[..], &[0; 160]].concat());
    let images = (1..=160).map(|view| json!({"bufferView": view})).collect();
    let views = (0..160).map(|more| json!({"buffer": 1, "byteLength": png.len() + more})).collect();
    folder.write("a.gltf", gltf_of_many(plain_materials(160), images, views));
    folder.render("a.gltf", 1, &["a.gltf", "overlap", "2544 MiB", "4 times"]);

    let images = (0..20).map(|at| {
        folder.write(&format!("{at}.webp"), image_claiming(ImageFormat::WebP, 8000));
        json!({"uri": format!("{at}.webp")})
    });
    folder.write("a.gltf", gltf_of_many(plain_materials(20), images.collect(), Vec::new()));
    folder.render("a.gltf", 1, &["a.gltf", "nearly blank", "4 times"]);

    let tints = |count: u32| {
        let tinted = |at| {
            let old =
                json!({"diffuseTexture": {"index": 0}, "glossinessFactor": f64::from(at) / 1e3});
            json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": old}})
        };
        gltf_of_many(
            (0..count).map(tinted).collect(),
            vec![json!({"uri": "image.png"})],
            Vec::new(),
        )
    };
    folder.write("a.gltf", tints(257));
    folder.render("a.gltf", 1, &["a.gltf", "baked", "8224 MiB", "512 times"]);
    if cfg!(target_os = "linux") {
        folder.write("a.gltf", tints(256));
        folder.render("a.gltf", 1, &["a.gltf", "not enough memory", "baked maps"]);
    }
}

#[test]
fn numbers_that_are_not_finite() {
    for (word, number, cause) in [("nan", f32::NAN, "NaN"), ("inf", f32::INFINITY, "infinit")] {
        assert_refused("a.toml", format!("[[sphere]]\nradius = {word}"), &[":2:10", "finite"]);
        assert_refused("a.nff", format!("s 0 0 0 {word}"), &[":1:9", cause]);
        assert_refused("a.obj", TRIANGLE.replace("v 1", &format!("v {word}")), &[":2:3", cause]);
        assert_refused("a.ply", ply("ascii", 1, &format!("0 {word} 0\n3 0 0 0")), &[":10:", cause]);
        assert_refused("a.stl", binary_stl(1, number), &["triangle 1", cause]);
        let folder = Folder::new();
        folder.write("a.bin", number.to_le_bytes().repeat(9));
        folder.write("a.gltf", gltf(json!({"buffers": [{"uri": "a.bin"}]})));
        folder.render("a.gltf", 1, &["a.gltf", cause]);
    }
}

#[test]
fn cycles() {
    let text = groups(2, 1, "").replace("sphere = {}", "instance.group = 'g2'");
    assert_refused("a.toml", text, &["cycle", "g0 -> g2 -> g1 -> g0"]);
    let nodes = json!([{"children": [1]}, {"mesh": 0, "children": [0]}]);
    assert_refused("a.gltf", gltf(json!({"nodes": nodes})), &["cycle"]);
}

#[test]
fn indices_out_of_range() {
    for face in ["f 1 2 4", "f 1 2 -4", "f 0 1 2"] {
        assert_refused("a.obj", format!("{TRIANGLE}{face}"), &[":6:", "out of range"]);
    }
    assert_refused("a.ply", ply("ascii", 1, "0 0 0\n3 0 0 1"), &[":11:", "out of range"]);
    assert_refused("a.gltf", gltf(json!({"nodes": [{"mesh": 1}]})), &["mesh 1", "out of range"]);
}

#[test]
fn empty_files_and_git_lfs_pointers() {
    for name in FORMATS.map(|extension| format!("a.{extension}")) {
        assert_refused(&name, "", &["empty"]);
        let pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n";
        assert_refused(&name, pointer, &["Git LFS"]);
    }
}

#[test]
fn truncated_files() {
    assert_refused("a.toml", "[[sphere]]\ncenter = [0, 1", &[":2:"]);
    assert_refused("a.nff", "s 0 0", &[":1:", "truncated"]);
    assert_refused("a.obj", "v 0 0 0\nv 1 0", &[":2:", "truncated"]);
    assert_refused("a.stl", &binary_stl(1, 0.0)[..120], &["truncated"]);
    assert_refused("a.stl", "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0", &["truncated"]);
    assert_refused("a.ply", &ply("ascii", 1, "")[..50], &["truncated"]);
    assert_refused("a.gltf", &gltf(json!({}))[..100], &["truncated"]);
    assert_refused("a.glb", b"glTF\x02\0\0\0", &["truncated"]);
}

#[test]
fn a_files_words_cannot_command_the_terminal() {
    let folder = Folder::new();
    folder.write("a.obj", format!("mtllib \x1b[2J.mtl\n{TRIANGLE}"));
    folder.render("a.obj --size 1x1", 0, &["[2J.mtl"]);
    assert_refused("a.toml", r#"mesh = [{ file = "\u001b[2J.obj" }]"#, &["[2J"]);
    assert_refused("a.toml", r#"instance = [{ group = "\u001b[2J" }]"#, &["[2J"]);
    assert_refused("a.gltf", gltf(json!({"extensionsRequired": ["\x1b[2J"]})), &["[2J"]);
}

#[test]
fn confined_side_files_stay_in_the_inputs_folder() {
    let folder = Folder::new();
    folder.write("private/part.obj", TRIANGLE).write("private/part.mtl", "newmtl m\nKd 1 0 0");
    folder.write("private/image.bmp", image_claiming(ImageFormat::Bmp, 1));
    folder.write(
        "private/part.bin",
        [0., 0., 0., 1., 0., 0., 0., 1., 0.].map(f32::to_le_bytes).concat(),
    );
    folder.write("upload/inside.obj", TRIANGLE);
    folder.write("upload/a.toml", "mesh = [{ file = '../upload/inside.obj' }]");
    folder.render("upload/a.toml --size 1x1 --confine", 0, &[]);

    let private = folder.0.path().join("private");
    #[cfg(unix)]
    std::os::unix::fs::symlink(&private, folder.0.path().join("upload/link")).unwrap();
    let ways = ["../private", "%2e%2e/private", private.to_str().unwrap()];
    for way in ways.into_iter().chain(cfg!(unix).then_some("link")) {
        folder.write("upload/b.mtl", format!("newmtl m\nmap_Kd {way}/image.bmp"));
        // A model does without a material or a texture, and warns.
        for (name, contents, status) in [
            ("a.toml", format!("mesh = [{{ file = '{way}/part.obj' }}]"), 1),
            ("a.toml", format!("world.environment = '{way}/image.bmp'"), 1),
            ("a.gltf", gltf(json!({"buffers": [{"uri": format!("{way}/part.bin")}]})), 1),
            ("a.gltf", textured_gltf(&format!("{way}/image.bmp")), 0),
            ("a.obj", format!("mtllib {way}/part.mtl\nusemtl m\n{TRIANGLE}"), 0),
            ("a.obj", format!("mtllib b.mtl\nusemtl m\n{TRIANGLE}"), 0),
        ] {
            folder.write(&format!("upload/{name}"), contents);
            folder.render(&format!("upload/{name} --size 1x1"), 0, &[]);
            folder.render(&format!("upload/{name} --size 1x1 --confine"), status, &["confined"]);
        }
    }
}
