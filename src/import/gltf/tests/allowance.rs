//! What is referred to many times must be held once, or paid for each time.

use super::geometry::draco_file;
use super::*;
use crate::import::gltf::buffers::Buffers;
use crate::import::gltf::draco::Unpacked;
use crate::import::gltf::schema::Root;

#[test]
fn buffers_that_name_one_file_share_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    std::fs::write(folder.path().join("a.bin"), vec![0; 3 << 20]).unwrap();
    let buffers = ["a.bin", "a.bin", "sub/../a.bin"].map(|uri| json!({"uri": uri}));
    let views = [0, 1, 2].map(|buffer| json!({"buffer": buffer, "byteLength": 4}));
    let root = serde_json::from_value(json!({"buffers": buffers, "bufferViews": views})).unwrap();
    let buffers =
        Buffers::load(&folder.path().join("a.gltf"), &root, None, &mut Context::default());
    assert_eq!(buffers.allowance(), 128 * (3 << 20));
    assert!(std::ptr::eq(buffers.view(0).unwrap(), buffers.view(2).unwrap()));
}

#[test]
fn draco_faces_are_paid_for() {
    let file = draco_file();
    let root: Root = serde_json::from_value(file.json).unwrap();
    let buffers = Buffers::load(Path::new("a"), &root, Some(&file.binary), &mut Context::default());
    let draco = root.meshes[0].primitives[0].extensions.draco.as_ref().unwrap();
    assert_eq!(Unpacked::decode(&buffers, draco).unwrap().indices().len(), 3);
    assert_eq!(buffers.allowance(), (256 << 20) - 12);
    buffers.spend(buffers.allowance(), 1).unwrap();
    let message = Unpacked::decode(&buffers, draco).err().unwrap().to_string();
    assert!(message.contains("view 1: its Draco triangles and vertices pass the"), "{message}");
}

#[test]
fn poses_of_a_large_skin_are_paid_for() {
    // 300 poses of 10,000 matrices of 96 bytes are 275 MiB.
    let nodes = (0..300).map(|weight| json!({"mesh": 0, "skin": 0, "weights": [weight]}));
    let mut file = File::triangle();
    file.set("nodes", nodes.collect::<Vec<_>>()).set("scenes", json!([]));
    file.set("skins/0/joints", vec![0; 10_000]).fails("10000 elements pass the limit");
}

#[test]
fn cameras_of_a_shared_node_are_paid_for() {
    let mut file = File::triangle();
    file.set("cameras/0/perspective/yfov", 1).set("nodes/0/children", vec![1; 257]);
    file.set("nodes/1", json!({"camera": 0, "name": "a".repeat(1 << 20)}));
    file.fails("node 1: its contents pass the limit");
}
