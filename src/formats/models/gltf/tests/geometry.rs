use super::*;

#[test]
fn glb_data_uri_and_text_encodings_agree() {
    let file = File::triangle();
    let text = file.text();
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let trailing = [file.glb(), vec![7; 21]].concat();
    for bytes in [file.glb(), trailing, text.into(), marked.into(), utf16] {
        let model = parse(&bytes).unwrap().0.model(None, 0.0).unwrap();
        assert_corners(&model, &TRIANGLE);
        assert!(model.objects[0].material.is_none() && mesh(&model.objects[0]).normals.is_empty());
    }
}

#[test]
fn data_uris_may_be_percent_encoded_wrapped_or_unpadded() {
    for uri in ["data:,%FB%FFa%00", "DATA:a/b;BASE64,+/9hAA", "data:;base64,%2B/9h\nAA%3D%3D"] {
        assert_eq!(
            crate::formats::models::gltf::buffers::embedded(uri).unwrap(),
            [0xfb, 0xff, b'a', 0]
        );
    }
}

#[test]
fn a_side_file_is_found_by_its_percent_encoded_name() {
    let folder = tempfile::tempdir().unwrap();
    let mut file = File::triangle();
    file.set("buffers/0/uri", "my%20b%C3%BCffer.bin");
    let path = folder.path().join("model.gltf");
    std::fs::write(&path, file.json.to_string()).unwrap();
    let mut context = Context::default();
    let missing =
        crate::formats::models::gltf::read(&path, &context.read(&path).unwrap(), &mut context)
            .err()
            .unwrap()
            .to_string();
    assert!(missing.contains("model.gltf") && missing.contains("my%20b"), "{missing}");
    std::fs::write(folder.path().join("my büffer.bin"), &file.binary).unwrap();
    let asset =
        crate::formats::models::gltf::read(&path, &context.read(&path).unwrap(), &mut context)
            .unwrap();
    assert_corners(&asset.model(None, 0.0).unwrap(), &TRIANGLE);
    assert_eq!(context.files.opened().len(), 2);
}

#[test]
fn whole_floats_nulls_and_minus_one_are_tolerated() {
    let mut file = File::triangle();
    file.set("accessors/0/count", 3.0).set("nodes/0/children", Value::Null);
    file.set_primitive("material", -1).set("nodes/0/translation", json!([-1, 0, 0]));
    assert_corners(&file.model(), &moved([-1.0, 0.0, 0.0]));
}

#[test]
fn interleaved_and_quantised_attributes() {
    let mut file = File::triangle();
    let rows: [i16; 18] = [0, 0, 0, 0, 0, 32767, 300, 0, 0, 0, 0, -32768, 0, -400, 0, 0, 32767, 0];
    let view = file.view(bytemuck::cast_slice(&rows));
    file.set(&format!("bufferViews/{view}/byteStride"), 12);
    let accessor = json!({"bufferView": view, "componentType": 5122, "type": "VEC3", "count": 3});
    file.set("accessors/0", accessor.clone()).set("accessors/1", accessor);
    file.set("accessors/1/byteOffset", 6).set("accessors/1/normalized", true);
    let model = file.set_primitive("attributes/NORMAL", 1).model();
    assert_corners(&model, &[[0.0; 3], [300.0, 0.0, 0.0], [0.0, -400.0, 0.0]]);
    assert_eq!(
        mesh(&model.objects[0]).normals,
        [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0]]
    );
}

#[test]
fn sparse_values_replace_data_or_zeros() {
    let mut file = File::triangle();
    let indices = file.view(&[2]);
    let values = file.view(bytemuck::cast_slice(&[7f32, 8.0, 9.0]));
    let sparse = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5121},
        "values": {"bufferView": values}});
    file.set("accessors/0/sparse", sparse);
    assert_corners(&file.model(), &[[0.0; 3], [1.0, 0.0, 0.0], [7.0, 8.0, 9.0]]);
    file.set("accessors/0/bufferView", Value::Null);
    assert_corners(&file.model(), &[[0.0; 3], [0.0; 3], [7.0, 8.0, 9.0]]);
    file.set("accessors/0/count", 2).fails("sparse index 2 is out of range");
    let negative = json!({"bufferView": file.view(&[0xff]), "componentType": 5120});
    file.set("accessors/0/sparse/indices", negative).fails("sparse index 4294967295 is out of");
}

#[test]
fn strips_and_fans_keep_their_winding() {
    let mut file = File::triangle();
    file.attribute("POSITION", "VEC3", &[0.0; 15]);
    let mut triangles =
        |mode: u32| mesh(&file.set_primitive("mode", mode).model().objects[0]).triangles.clone();
    assert_eq!(triangles(5), [[0, 1, 2], [1, 3, 2], [2, 3, 4]]);
    assert_eq!(triangles(6), [[1, 2, 0], [2, 3, 0], [3, 4, 0]]);
    file.set_primitive("mode", 4).warns("fewer than three corners");
}

#[test]
fn a_primitive_keeps_only_its_share_of_common_vertices() {
    let mut file = File::triangle();
    let positions: Vec<f32> = (0..300).map(|value| value as f32).collect();
    let model = file.attribute("POSITION", "VEC3", &positions).indices(&[90, 2, 40]).model();
    assert_corners(&model, &[[270.0, 271.0, 272.0], [6.0, 7.0, 8.0], [120.0, 121.0, 122.0]]);
    assert_eq!(mesh(&model.objects[0]).positions.len(), 3);
}

#[test]
fn points_become_a_coloured_cloud() {
    let mut file = File::triangle();
    let colors = file.accessor::<u8>("VEC3", 5121, &[255, 0, 0, 0, 51, 0, 0, 0, 255]);
    file.set_primitive("attributes/COLOR_0", colors);
    assert_eq!(mesh(&file.model().objects[0]).colors[1], [0.0, 0.2, 0.0, 1.0]);
    file.set_primitive("mode", 0);
    let model = file.model();
    let [Object { shape: Shape::Points(cloud), .. }] = &model.objects[..] else { panic!() };
    assert_eq!((cloud.positions[2], cloud.colors[1]), ([0.0, 1.0, 0.0], [0.0, 0.2, 0.0]));
    assert!(cloud.radius > 0.0 && cloud.radius <= 0.5);
}

#[test]
fn points_that_are_nan_are_skipped() {
    let mut file = File::triangle();
    file.attribute("POSITION", "VEC3", &[f32::NAN, 0.0, 0.0, 1.0, 2.0, 3.0]);
    let model = file.set_primitive("mode", 0).warns("skipped points");
    let [Object { shape: Shape::Points(cloud), .. }] = &model.objects[..] else { panic!() };
    assert_eq!(cloud.points().collect::<Vec<_>>(), [DVec3::new(1.0, 2.0, 3.0)]);
}

#[test]
fn lines_are_tubes_of_one_thickness_whatever_their_node_s_scale() {
    for (mode, count) in [(1, 1), (2, 3), (3, 2)] {
        let mut file = File::triangle();
        file.set("meshes/0/primitives/1", file.json["meshes"][0]["primitives"][0].clone());
        let model =
            file.set_primitive("mode", mode).set("nodes/0/scale", json!([600, 800, 1])).model();
        assert_eq!((model.lines, model.tubes, model.objects.len()), (count, 1, 2));
        let bounds = crate::scene::extent::bounds_of(&model.objects[1..]);
        assert!((bounds.max.x - 601.6).abs() < 1e-3 && (bounds.max.z - 1.6).abs() < 1e-3);
    }
}

#[test]
fn a_normal_that_is_nan_makes_its_triangles_flat() {
    let mut file = File::triangle();
    let model = file.attribute("NORMAL", "VEC3", &[f32::NAN; 9]).warns("NORMAL");
    assert_eq!(mesh(&model.objects[0]).normals, [[0.0; 3]; 3]);
}

/// Its indices are 2, 0, 1, and its fallback buffer is absent.
pub(super) fn meshopt_file(extension: &str) -> File {
    let mut file = File::triangle();
    let offset = file.binary.len();
    file.binary.extend([0xd1, 8, 6, 4, 0, 0, 0, 0]);
    let packed = json!({"buffer": 0, "byteOffset": offset, "byteLength": 8, "byteStride": 2,
        "count": 3, "mode": "INDICES"});
    file.set("buffers/1", json!({"uri": "absent.bin"})).set("extensionsRequired/0", extension);
    file.set(
        "bufferViews/1",
        json!({"buffer": 1, "byteLength": 6, "extensions": {extension: packed}}),
    );
    file.set(
        "accessors/1",
        json!({"bufferView": 1, "componentType": 5123, "type": "SCALAR", "count": 3}),
    );
    file.set_primitive("indices", 1);
    file
}

#[test]
fn meshopt_under_either_name() {
    for extension in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        assert_corners(&meshopt_file(extension).model(), &[TRIANGLE[2], TRIANGLE[0], TRIANGLE[1]]);
    }
}

/// The triangle, with colours as bytes: each corner's red is its x.
pub(super) fn draco_file() -> File {
    use draco_core::{DataType, GeometryAttributeType as Kind, PointAttribute};
    let mut file = File::triangle();
    let mut packed = draco_core::Mesh::new();
    for (kind, data_type, bytes) in [
        (Kind::Position, DataType::Float32, &file.binary[..]),
        (Kind::Color, DataType::Uint8, &[0, 51, 0, 255, 51, 0, 0, 51, 0]),
    ] {
        let mut attribute = PointAttribute::new();
        attribute.init(kind, 3, data_type, false, 3);
        attribute.buffer_mut().write(0, bytes);
        packed.add_attribute(attribute);
    }
    packed.add_face([0, 1, 2].map(draco_core::PointIndex));
    let (mut encoder, mut stream) =
        (draco_core::MeshEncoder::new(), draco_core::EncoderBuffer::new());
    encoder.set_mesh(packed);
    encoder.encode(&draco_core::EncoderOptions::new(), &mut stream).unwrap();
    let draco = json!({"bufferView": file.view(stream.data()), "attributes": {"POSITION": 0, "COLOR_0": 1}});
    file.set("accessors/0/bufferView", Value::Null);
    file.set(
        "accessors/1",
        json!({"componentType": 5121, "normalized": true, "type": "VEC3", "count": 3}),
    );
    file.set_primitive("attributes/COLOR_0", 1);
    file.set_primitive("extensions/KHR_draco_mesh_compression", draco);
    file
}

#[test]
fn draco_with_normalised_bytes() {
    let model = draco_file().model();
    let mesh = mesh(&model.objects[0]);
    let [a, b, c] = mesh.triangles[0].map(|index| mesh.vertex(index));
    assert_eq!((a + b + c, (b - a).cross(c - a)), (DVec3::new(1.0, 1.0, 0.0), DVec3::Z));
    for vertex in 0..3 {
        assert_eq!(mesh.colors[vertex], [mesh.positions[vertex][0], 0.2, 0.0, 1.0]);
    }
}
