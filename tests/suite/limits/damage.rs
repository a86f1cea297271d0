//! Damaged files, each named for what it is.

use serde_json::json;

use super::inputs::*;
use super::{Folder, assert_refused};
use crate::support::gzip;

const FORMATS: [&str; 10] =
    ["toml", "nff", "obj", "stl", "ply", "gltf", "glb", "3mf", "xyz", "stl.gz"];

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
    assert_refused("a.3mf", b"PK\x03\x04", &["truncated"]);
    assert_refused("a.obj.gz", &gzip(TRIANGLE.as_bytes())[..20], &["truncated"]);
    assert_refused("a.glb", b"glTF\x02\0\0\0", &["truncated"]);
}

#[test]
fn gzip_that_unpacks_past_the_limit() {
    // 800 MiB, in about a thousandth of that.
    let blanks = gzip(&vec![b' '; 1 << 20]).repeat(800);
    assert_refused("a.obj.gz", blanks, &["unpacked bytes pass the limit"]);
}
