//! The stated limits on settings, scenes and meshes.

use serde_json::json;

use super::inputs::*;
use super::{Folder, assert_refused, stated};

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
        ("Stops", RAMP_STOPS.to_string()),
        ("Points along", LIGHT_GRID.to_string()),
        ("Triangles", MESH_ELEMENTS.to_string()),
        ("Transparent media", MEDIA.to_string()),
        ("Size of a coordinate", format!("{MAGNITUDE:e}")),
        ("An iridescent film", FILM_IOR.to_string()),
        ("An iridescent film", FILM_THICKNESS.to_string()),
        ("Dispersion", DISPERSION.to_string()),
        ("Steps that", PROGRAM_STEPS.to_string()),
        ("All that it makes", format!("{} MiB", PROGRAM_BYTES >> 20)),
        ("All that it makes", format!("{PROGRAM_BYTES_A_BYTE} times")),
        ("Its macro calls", format!("{PROGRAM_CALLS} levels;")),
        ("Side of a texture", TEXTURE_SIDE.to_string()),
        ("One image", format!("{} MiB", IMAGE_BYTES >> 20)),
        ("A WebP", format!("{IMAGE_RATIO} times")),
        ("A WebP", format!("{} MiB", SMALL_IMAGE_BYTES >> 20)),
        ("An input", format!("{UNPACKED_RATIO} times")),
        ("An input", format!("{} MiB", SPARE_MODEL_BYTES >> 20)),
        ("An input", format!("{} MiB", SPARE_IMAGE_BYTES >> 20)),
    ];
    let page = include_str!("../../../docs/guarantees.md").replace(',', "");
    for (name, figure) in &rows {
        let row = page.lines().find(|line| line.starts_with(&format!("| {name}"))).expect(name);
        assert!(row.contains(&format!(" {figure} ")), "{row} should say {figure}");
    }
    assert_eq!(include_str!("../../../src/limits.rs").matches(" const ").count(), rows.len());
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
