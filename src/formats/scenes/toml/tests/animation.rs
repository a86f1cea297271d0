use std::sync::Arc;

use super::*;
use crate::scene::Shape;

fn moving(keys: &str, rest: &str) -> Document {
    document(&format!("{rest}\n[[sphere]]\ntransform = [{{ translate = {{ {keys} }} }}]"))
}

fn x_at(document: &Document, frame: u32) -> f64 {
    document.frame(frame).unwrap().objects[0].transform.apply([0.0; 3])[0]
}

#[test]
fn each_interpolation_follows_its_formula() {
    let keys = "3 = [0, 0, 0], 7 = [16, 0, 0], 11 = [64, 0, 0], 15 = [144, 0, 0]";
    // The keys lie on (frame - 3)^2, which an inner span of the spline reproduces.
    for (name, at_eight) in [("linear", 28.0), ("ease", 23.5), ("spline", 25.0), ("step", 16.0)] {
        let document =
            moving(&format!("{keys}, interpolation = '{name}'"), "animation.frames = 20");
        let found = [1, 7, 8, 20].map(|frame| x_at(&document, frame));
        assert_eq!(found, [0.0, 16.0, at_eight, 144.0], "{name}");
    }
}

#[test]
fn the_frames_end_at_the_last_keyframe() {
    let document = moving("1 = [0, 0, 0], 9 = [8, 0, 0]", "[material.50]");
    assert_eq!((document.frame_count(), document.frames_per_second()), (Some(9), 24.0));
    assert!(document.frame(9).unwrap().animated && !document.scene().unwrap().animated);
    for frame in [0, 10] {
        assert_says(&document.frame(frame).unwrap_err(), &["the frames are 1 to 9"]);
    }
    assert_eq!(super::document("[[sphere]]").frame_count(), None);
}

#[test]
fn blur_follows_the_keyframes_but_not_a_cut() {
    let keys = "1 = [0, 0, 0], 5 = [8, 0, 0]";
    let motion =
        |keys: &str, rest: &str| moving(keys, rest).frame(4).unwrap().objects.remove(0).motion;
    let [close] = motion(keys, "animation.shutter = 0.5")[..] else { panic!("not one key") };
    assert_near(close.apply([0.0; 3]), [7.0, 0.0, 0.0]);
    assert_eq!(motion(keys, ""), []);
    assert_eq!(motion(&format!("{keys}, interpolation = 'step'"), "animation.shutter = 1"), []);

    let text = "animation.shutter = 0.25\ncamera.position = { 1 = [0, 0, 1], 3 = [8, 0, 1] }";
    let camera = document(text).frame(2).unwrap().camera.unwrap();
    assert_eq!((camera.position[0], camera.motion.unwrap().position[0]), (4.0, 5.0));
}

#[test]
fn a_blurred_turn_stays_round() {
    let keys = |degrees: u32| {
        let text =
            format!("[[sphere]]\nmotion = [{{ rotate = [0, 0, {degrees}], about = [1, 0, 0] }}]");
        scene(&text).objects.remove(0).motion
    };
    let quarter = keys(90);
    assert_eq!((quarter.len(), keys(360).len()), (18, 64));
    assert_near(quarter[8].apply([2.0, 0.0, 0.0]), [1.0 + 0.5f64.sqrt(), 0.5f64.sqrt(), 0.0]);
}

#[test]
fn frames_share_their_meshes_and_members_of_booleans_are_not_blurred() {
    let document = document(
        "animation.shutter = 1
        group.g.shapes = [{ sphere.transform = [{ scale = { 1 = 1, 3 = 3 } }] }]
        triangle = [{ vertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]] }]
        union = [{ shapes = [{ instance.group = 'g' }] }]
        instance = [{ group = 'g' }]",
    );
    let [first, second] = [1, 2].map(|frame| document.frame(frame).unwrap());
    let (Shape::Mesh(a), Shape::Mesh(b)) = (&first.objects[0].shape, &second.objects[0].shape)
    else {
        panic!("not meshes");
    };
    assert!(Arc::ptr_eq(a, b));
    let Shape::Boolean(_, members) = &second.objects[1].shape else { panic!("not a boolean") };
    let blurs = [&members[0], &second.objects[2]].map(|instance| {
        let Shape::Group(balls) = &instance.shape else { panic!("not a group") };
        assert_eq!(balls[0].transform.apply([1.0; 3]), [2.0; 3]);
        balls[0].motion.len()
    });
    assert_eq!(blurs, [0, 1]);
}

#[test]
fn a_fitted_camera_holds_still_while_objects_move() {
    let document = moving("1 = [0, 0, 0], 9 = [80, 0, 0]", "");
    let [first, last] = [1, 9].map(|frame| document.frame(frame).unwrap().camera.unwrap());
    assert_eq!(first, last);
    assert!((20.0..60.0).contains(&first.look_at[0]), "{first:?}");
}

#[test]
fn a_turntable_carries_the_camera_around_its_target() {
    let options = LoadOptions { turntable: Some(4), shutter: Some(1.0), ..LoadOptions::default() };
    let document = open("[camera]\nposition = [1, 2, 5]\nlook_at = [1, 0, 0]", &options).unwrap();
    let camera = document.frame(2).unwrap().camera.unwrap();
    assert_eq!(document.frame_count(), Some(4));
    assert_near(camera.position, [-4.0, 2.0, 0.0]);
    assert_near(camera.motion.unwrap().position, [1.0, 2.0, -5.0]);
}

/// A triangle at rest at x = -7, which its animation moves from x = 0 to 8 in two seconds.
fn open_with_gltf(first: Option<&str>, options: &LoadOptions) -> Document {
    let gltf = br#"{
        "asset": { "version": "2.0" },
        "buffers": [{ "uri": "a.bin", "byteLength": 68 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 68 }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 2, "type": "SCALAR" },
            { "bufferView": 0, "byteOffset": 44, "componentType": 5126, "count": 2, "type": "VEC3" }
        ],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "nodes": [{ "mesh": 0, "translation": [-7, 0, 0] }],
        "animations": [{
            "samplers": [{ "input": 1, "output": 2 }],
            "channels": [{ "sampler": 0, "target": { "node": 0, "path": "translation" } }]
        }]
    }"#;
    let numbers = [0u8, 0, 0, 1, 0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 8, 0, 0];
    let buffer = numbers.map(|number| f32::from(number).to_le_bytes());
    let scene_file = first.map(|text| ("a.toml", text.as_bytes()));
    let model = [("a.gltf", &gltf[..]), ("a.bin", buffer.as_flattened())];
    open_files(&scene_file.into_iter().chain(model).collect::<Vec<_>>(), options).unwrap()
}

#[test]
fn a_gltf_animation_plays_alone_or_in_a_scene_file() {
    let left_edge = |scene: Scene| crate::scene::extent::bounds_of(&scene.objects).min.x;
    let mut options = LoadOptions { frames_per_second: Some(4.0), ..LoadOptions::default() };
    let looping = "animation.frames = 12\nmesh = [{ file = 'a.gltf', play = true }]";
    let document = open_with_gltf(Some(looping), &options);
    assert_eq!([1, 3, 11].map(|n| left_edge(document.frame(n).unwrap())), [0.0, 2.0, 2.0]);
    let resting = open_with_gltf(Some("mesh = [{ file = 'a.gltf' }]"), &options);
    assert_eq!((resting.frame_count(), left_edge(resting.scene().unwrap())), (None, -7.0));

    options.staging.ground = false;
    let document = open_with_gltf(None, &options);
    assert_eq!(document.frame_count(), Some(8));
    assert_eq!(document.summary().unwrap().bounds.unwrap().min[0], -7.0);
    let [first, last] = [1, 8].map(|n| document.frame(n).unwrap());
    assert_eq!(first.camera, last.camera);
    assert!((left_edge(last) - left_edge(first) - 7.0).abs() < 1e-6);
}
