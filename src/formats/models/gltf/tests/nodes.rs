use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::*;
use crate::scene::{Falloff, LightSource, Projection};

const QUARTER_ABOUT_Y: [f64; 4] = [0.0, FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2];

#[test]
fn a_child_is_scaled_turned_and_moved_before_its_parent() {
    let mut file = File::triangle();
    file.set(
        "nodes",
        json!([
            {"children": [1], "matrix": [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 10, 1]},
            {"mesh": 0, "scale": [3, -1, 1], "rotation": QUARTER_ABOUT_Y, "translation": [1, 0, 0]},
        ]),
    );
    assert_corners(&file.model(), &[[2.0, 0.0, 10.0], [2.0, 0.0, 4.0], [2.0, -2.0, 10.0]]);
}

#[test]
fn the_default_scene_or_else_whatever_there_is() {
    let mut file = File::triangle();
    file.set("nodes/1", json!({"mesh": 0, "translation": [5, 0, 0]}));
    assert_corners(&file.model(), &TRIANGLE);
    file.set("scenes/1/nodes/0", 1).set("scene", 1);
    assert_corners(&file.warns("only scene 1"), &moved([5.0, 0.0, 0.0]));
    assert_eq!(file.set("scenes", json!([])).model().objects.len(), 2);
    file.set("nodes/1/extensions/KHR_node_visibility/visible", false);
    assert_corners(&file.model(), &TRIANGLE);
    assert_corners(&file.set("nodes", json!([])).model(), &TRIANGLE);
}

#[test]
fn a_flattened_node_stays_and_a_vanished_one_goes() {
    let mut file = File::triangle();
    file.set("nodes/0/scale", json!([1, 1, 0])).set("scenes/0/nodes/1", 1);
    let model = file.set("nodes/1", json!({"mesh": 0, "scale": [0, 0, 0]})).model();
    assert_corners(&model, &TRIANGLE);
    assert!(model.objects[0].transform.0.inverse().is_finite());
}

#[test]
fn instances_share_one_mesh_and_one_material() {
    let mut file = File::triangle();
    let attributes = json!({
        "TRANSLATION": file.floats("VEC3", &[0.0, 0.0, 0.0, 0.0, 0.0, 4.0]),
        "SCALE": file.floats("VEC3", &[1.0, 1.0, 1.0, 2.0, 2.0, 2.0]),
    });
    file.set("nodes/0/extensions/EXT_mesh_gpu_instancing/attributes", attributes);
    file.set("nodes/0/scale", json!([1, 1, 10])).set("materials/0", json!({}));
    let model = file.set_primitive("material", 0).model();
    let second = [[0.0, 0.0, 40.0], [2.0, 0.0, 40.0], [0.0, 2.0, 40.0]];
    assert_corners(&model, &[TRIANGLE, second].concat());
    let [a, b] = &model.objects[..] else { panic!() };
    assert!(Arc::ptr_eq(mesh(a), mesh(b)));
    assert!(Arc::ptr_eq(a.material.as_ref().unwrap(), b.material.as_ref().unwrap()));
}

#[test]
fn cameras_face_along_minus_z_and_ignore_scale() {
    let mut file = File::triangle();
    file.set(
        "cameras",
        json!([
            {"name": "lens", "perspective": {"yfov": PI / 4.0, "znear": 0.5}},
            {"name": "plan", "orthographic": {"xmag": 9, "ymag": 2, "znear": 0}},
        ]),
    );
    file.set("nodes/0/children", json!([2, 1])).set("nodes/2/camera", 1);
    file.set(
        "nodes/1",
        json!({"name": "side", "camera": 0, "rotation": QUARTER_ABOUT_Y,
        "translation": [5, 1, 0], "scale": [3, 3, 3]}),
    );
    let model = file.model();
    let [(first, side), (second, plan)] = &model.cameras[..] else { panic!() };
    assert_eq!((first.as_str(), second.as_str()), ("side", "plan"));
    assert_eq!((side.projection, side.near), (Projection::Perspective(45.0), 0.5));
    assert_near(side.position, [5.0, 1.0, 0.0]);
    assert_near(side.look_at, [4.0, 1.0, 0.0]);
    assert_eq!(plan.projection, Projection::Orthographic(4.0));
}

#[test]
fn a_hidden_node_keeps_its_camera_and_loses_its_light() {
    let mut file = File::triangle();
    file.set("cameras/0/perspective/yfov", 1).set("nodes/0/children/0", 1);
    file.set("extensions/KHR_lights_punctual/lights/0/type", "point");
    let both = json!({"camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}});
    file.set("nodes/1/children/0", 2).set("nodes/2", both.clone());
    // A skin brings in the nodes outside the scene, whose cameras do not count.
    file.set("nodes/3", both).set("skins/0/joints/0", 3);
    for (visible, lights) in [(true, 1), (false, 0)] {
        let model = file.set("nodes/1/extensions/KHR_node_visibility/visible", visible).model();
        assert_eq!((model.cameras.len(), model.lights.len()), (1, lights));
    }
}

#[test]
fn a_lights_range_ignores_its_nodes_scale() {
    for (kind, written, range) in [
        ("point", 4.0, Some(4.0)),
        ("spot", 4.0, Some(4.0)),
        ("directional", 4.0, None),
        ("point", 3.4e38, None),
    ] {
        let mut file = File::triangle();
        file.set(
            "extensions/KHR_lights_punctual/lights/0",
            json!({"type": kind, "range": written}),
        );
        file.set("nodes/0/extensions/KHR_lights_punctual/light", 0);
        file.set("nodes/0/scale", json!([2, 2, 2]));
        assert_eq!(file.model().lights[0].range, range, "{kind} {written}");
    }
}

#[test]
fn a_lights_impossible_values_are_mended_with_a_warning() {
    for (light, words) in [
        (json!({"type": "point", "range": 0}), "light 0: its range is not above 0"),
        (json!({"type": "point", "intensity": -2}), "intensity of -2 is taken to be 0"),
        (json!({"type": "point", "color": [1, -1, 1]}), "colour of -1"),
        (json!({"type": "spot", "spot": {"outerConeAngle": 45}}), "outerConeAngle of 45"),
        (
            json!({"type": "spot", "spot": {"innerConeAngle": 1, "outerConeAngle": 0.5}}),
            "innerConeAngle of 1 is taken to be 0.5",
        ),
    ] {
        let mut file = File::triangle();
        file.set("extensions/KHR_lights_punctual/lights/0", light);
        let model = file.set("nodes/0/extensions/KHR_lights_punctual/light", 0).warns(words);
        assert_eq!(model.lights[0].range, None);
    }
}

#[test]
fn lights_in_candelas_and_lux() {
    let mut file = File::triangle();
    file.set(
        "extensions/KHR_lights_punctual/lights",
        json!([
            {"type": "spot", "intensity": 2.0 * PI, "color": [1, 0.5, 0], "spot": {}},
            {"type": "directional"},
        ]),
    );
    file.set("nodes/0/children/0", 1).set("nodes/1/extensions/KHR_lights_punctual/light", 1);
    file.set("nodes/0/extensions/KHR_lights_punctual/light", 0);
    file.set("nodes/0/translation", json!([1, 2, 3]))
        .set("nodes/1/rotation", json!(QUARTER_ABOUT_Y));
    let model = file.model();
    let [spot, sun] = &model.lights[..] else { panic!() };
    assert_eq!(spot.source, LightSource::Ball { position: [1.0, 2.0, 3.0], radius: 0.0 });
    assert_eq!(
        (spot.intensity, spot.color, spot.falloff),
        (2.0, [1.0, 0.5, 0.0], Falloff::InverseSquare)
    );
    let cone = spot.spot.unwrap();
    assert_eq!((cone.direction, cone.inner_angle, cone.outer_angle), ([0.0, 0.0, -1.0], 0.0, 45.0));
    let LightSource::Sun { direction, .. } = sun.source else { panic!() };
    assert_near(direction, [-1.0, 0.0, 0.0]);
    assert_eq!(sun.intensity, 1.0 / PI);
}
