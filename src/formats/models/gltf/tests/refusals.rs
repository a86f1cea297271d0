use super::geometry::{draco_file, meshopt_file};
use super::*;

#[test]
fn each_fault_is_named() {
    for (path, value, words) in [
        ("asset/version", json!("1.0"), "this is glTF 1.0"),
        ("extensionsRequired", json!(["ACME_mesh_packing"]), "not supported: ACME_mesh_packing"),
        ("nodes/0/children", json!([0]), "node 0 is in a cycle"),
        ("nodes/0/children", json!([7]), "of node 0: node 7 is out of range: the file has 1"),
        ("scenes/0/nodes", json!([7]), "scene 0: node 7 is out of range"),
        ("nodes/0/camera", json!(2), "node 0: camera 2 is out of range"),
        ("nodes/0/extensions/KHR_lights_punctual/light", json!(2), "node 0: light 2 is out of"),
        ("nodes/0/mesh", json!(1), "mesh 1 is out of range"),
        ("nodes/0", json!({}), "no triangles, lines or points"),
        ("meshes/0/primitives/0/material", json!(3), "material 3 is out of range"),
        ("meshes/0/primitives/0/mode", json!(9), "unknown mode 9"),
        (
            "accessors/0/count",
            json!(1u64 << 62),
            "POSITION: accessor 0: claims 4611686018427387904",
        ),
        ("accessors/0/type", json!("VEC2"), "where 3 components belong"),
        ("bufferViews/0/byteLength", json!(u64::MAX), "buffer 0 is truncated"),
        ("bufferViews/0/byteStride", json!(4), "12 bytes lie 4 apart"),
        ("buffers/0/uri", json!("data:;base64,!!!!"), "not base64"),
    ] {
        File::triangle().set(path, value).fails(words);
    }
    File::triangle().indices(&[0, 1, 3]).fails("index 3 is out of range: there are 3 vertices");
    File::triangle().attribute("POSITION", "VEC3", &[f32::NAN; 9]).fails("vertex 0 is NaN");
    File::triangle().attribute("NORMAL", "VEC3", &[1.0; 6]).fails("2 values for 3 vertices");
    for (name, kind) in [("TRANSLATION", "VEC3"), ("ROTATION", "VEC4"), ("SCALE", "VEC3")] {
        let mut file = File::triangle();
        let attributes = json!({name: file.floats(kind, &[f32::NAN; 4])});
        file.set("nodes/0/extensions/EXT_mesh_gpu_instancing/attributes", attributes);
        file.fails("node 0: instance 0 is NaN");
    }
    assert_refused(br#"{"name": "a package"}"#, "not glTF");
    assert_refused(br#"{"nodes": {"a": {}}, "asset": {"version": "1.0.1"}}"#, "this is glTF 1.0.1");
}

#[test]
fn mistakes_in_json_have_a_line_and_a_column() {
    assert_refused(b"{\n\"scene\": \"a\"}", "test.glb:2:12: not valid glTF: invalid type: string");
    assert_refused(b"{\n\"scene\": NaN}", "test.glb:2:10: NaN and infinity");
    assert_refused(b"{\n\"nodes\": [", "truncated");
}

#[test]
fn a_mistake_after_a_whole_float_names_its_item() {
    let mut file = File::triangle();
    file.set("accessors/0/count", 3.0);
    file.clone().set("accessors/1", json!({})).fails("accessors[1]: missing field");
    file.set("scene", json!([0])).fails("glTF: scene: invalid type");
}

#[test]
fn a_later_version_is_read_unless_it_needs_a_later_reader() {
    let mut file = File::triangle();
    assert_corners(&file.set("asset/version", "2.10").model(), &TRIANGLE);
    assert_corners(&file.set("asset/minVersion", "2.0").model(), &TRIANGLE);
    file.set("asset/minVersion", "2.1").fails("minVersion is 2.1");
}

#[test]
fn a_glb_cut_anywhere_is_refused() {
    let whole = File::triangle().glb();
    (4..whole.len()).for_each(|length| assert_refused(&whole[..length], "truncated"));
    assert!((0..whole.len()).all(|length| parse(&whole[..length]).is_err()));
}

#[test]
fn optional_extensions_share_one_warning() {
    let used = json!(["KHR_materials_fur", "KHR_texture_transform", "ACME_sparkle"]);
    File::triangle()
        .set("extensionsUsed", used)
        .warns("extensions: KHR_materials_fur, ACME_sparkle");
}

#[test]
fn a_required_extension_that_only_changes_the_look_is_a_warning() {
    for name in ["KHR_materials_fur", "EXT_texture_avif", "EXT_lights_image_based"] {
        File::triangle().set("extensionsRequired", json!([name])).warns(name);
    }
}

#[test]
fn deep_and_doubling_hierarchies_meet_their_limits() {
    let chain = |length: usize, copies: usize| {
        let links = (1..length).map(|next| json!({"children": vec![next; copies]}));
        File::triangle().set("nodes", links.chain([json!({"mesh": 0})]).collect::<Vec<_>>()).clone()
    };
    assert_eq!(chain(256, 1).model().objects.len(), 1);
    chain(257, 1).fails("nested past the limit of 256");
    assert_eq!(chain(4, 2).model().objects.len(), 8);
    chain(200, 2).fails("expand past the limit");
}

#[test]
fn counts_with_no_data_behind_them_are_refused_before_any_allocation() {
    let vast = json!({"componentType": 5126, "type": "VEC3", "count": 600_000_000});
    File::triangle().set("accessors/0", vast.clone()).fails("pass the limit");
    let instances = "nodes/0/extensions/EXT_mesh_gpu_instancing/attributes/SCALE";
    File::triangle().set("accessors/1", vast).set(instances, 1).fails("expand past the limit");
    let count = "bufferViews/1/extensions/EXT_meshopt_compression/count";
    meshopt_file("EXT_meshopt_compression").set(count, 1u64 << 40).fails("pass the limit");
}

fn mutate(value: &mut Value, random: &mut fastrand::Rng) {
    let inner = match value {
        _ if random.u8(..12) == 0 => None,
        Value::Object(members) => random.choice(members.values_mut()),
        Value::Array(items) => random.choice(items.iter_mut()),
        _ => None,
    };
    if let Some(inner) = inner {
        return mutate(inner, random);
    }
    let odd = json!([
        0,
        1,
        2,
        3,
        5,
        -1,
        -7.5,
        1e300,
        1e-320,
        5120,
        u32::MAX,
        u64::MAX,
        null,
        [],
        {},
        "VEC4"
    ]);
    *value = random.choice(odd.as_array().unwrap()).unwrap().clone();
}

#[test]
fn mutated_files_give_a_sound_model_or_an_error() {
    let mut rich = File::with_material(json!({"normalTexture": {"index": 0}}));
    rich.texture([1; 4]).skinned().morphed().indices(&[0, 1, 2]);
    rich.animate(2, "rotation", "CUBICSPLINE", &[0.5; 24]).animate(
        0,
        "weights",
        "LINEAR",
        &[0.0, 1.0],
    );
    let seeds = [rich.clone(), rich, draco_file(), meshopt_file("KHR_meshopt_compression")];
    let mut random = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for seed in seeds.iter().cycle().take(6000) {
        let mut file = seed.clone();
        if random.bool() {
            mutate(&mut file.json, &mut random);
        } else {
            file.binary[random.usize(..seed.binary.len())] = random.u8(..);
        }
        let posed = parse(&file.glb()).and_then(|(asset, _)| asset.model(Some(2.0), 0.1));
        for object in posed.iter().flat_map(|model| &model.objects) {
            let Shape::Mesh(mesh) = &object.shape else { continue };
            assert!(mesh.triangles.iter().flatten().all(|&index| mesh.vertex(index).is_finite()));
            assert!(object.transform.0.is_finite());
            accepted += 1;
        }
    }
    assert!(accepted > 1000, "{accepted}");
}
