//! What is referred to many times must be held once, or paid for each time.

use super::geometry::draco_file;
use super::*;
use crate::formats::models::gltf::buffers::Buffers;
use crate::formats::models::gltf::draco::Unpacked;
use crate::formats::models::gltf::schema::Root;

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
    assert_eq!(buffers.budget.left(), (256 << 20) + 512 * (3 << 20));
    assert!(std::ptr::eq(buffers.view(0).unwrap(), buffers.view(2).unwrap()));
}

#[test]
fn draco_faces_are_paid_for() {
    let file = draco_file();
    let root: Root = serde_json::from_value(file.json).unwrap();
    let buffers = Buffers::load(Path::new("a"), &root, Some(&file.binary), &mut Context::default());
    let draco = root.meshes[0].primitives[0].extensions.draco.as_ref().unwrap();
    assert_eq!(Unpacked::decode(&buffers, draco).unwrap().indices().len(), 3);
    assert_eq!(buffers.budget.left(), (256 << 20) - 12);
    buffers.budget.spend(buffers.budget.left() as usize, 1).unwrap();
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

#[test]
fn views_of_the_same_bytes_share_their_image() {
    let maps = json!({"normalTexture": {"index": 0}, "occlusionTexture": {"index": 1}});
    let mut file = File::with_material(maps);
    file.texture([1; 4]).texture([2; 4]);
    let [first, second] = [0, 1].map(|at| file.json["images"][at]["bufferView"].to_string());
    let view = file.json.pointer(&format!("/bufferViews/{first}")).unwrap().clone();
    let model = file.set(&format!("bufferViews/{second}"), view).model();
    let maps = &model.objects[0].material.as_ref().unwrap().maps;
    let [normal, occlusion] = [&maps.normal, &maps.occlusion].map(|map| map.as_ref().unwrap());
    assert!(Arc::ptr_eq(&normal.image, &occlusion.image));
}

#[test]
fn the_models_of_one_input_share_the_images_in_a_side_file() {
    let mut file = File::with_material(json!({"normalTexture": {"index": 0}}));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.bin"), &file.texture([1; 4]).binary).unwrap();
    let json = file.set("buffers/0/uri", "a.bin").json.to_string();
    let mut context = Context::default();
    let [first, second] = ["a.gltf", "b.gltf"].map(|name| {
        let path = folder.path().join(name);
        let asset =
            crate::formats::models::gltf::read(&path, json.as_bytes(), &mut context).unwrap();
        let material = asset.model(None, 0.0).unwrap().objects[0].material.clone().unwrap();
        material.maps.normal.clone().unwrap().image
    });
    assert!(Arc::ptr_eq(&first, &second));
}

#[test]
fn materials_share_baked_maps_only_if_their_factors_are_the_same() {
    let tinted = |red: f64| {
        let old = json!({"diffuseTexture": {"index": 0}, "specularFactor": [red, 0.1, 0.1]});
        json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": old}})
    };
    let primitive = |at| json!({"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": at});
    let mut file = File::with_material(json!({}));
    file.texture([99; 4]).set("materials", [0.2, 0.9, 0.2].map(tinted).to_vec());
    let model = file.set("meshes/0/primitives", [0, 1, 2].map(primitive).to_vec()).model();
    let [first, other, same] = [0, 1, 2]
        .map(|at| model.objects[at].material.as_ref().unwrap().maps.diffuse.clone().unwrap().image);
    assert!(Arc::ptr_eq(&first, &same));
    assert_ne!(first.texels, other.texels);
}
