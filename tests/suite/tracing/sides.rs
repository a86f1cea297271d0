//! Single-sided surfaces, and faces that are written once for each side.

use std::sync::Arc;

use glam::{DVec3, dvec3};
use whitted::Scene;
use whitted::scene::{Material, Mesh, Object, Shading, Shape, Transform};

use crate::support::*;

fn painted(color: [f64; 3], single_sided: bool) -> Material {
    let mut material = Material::default();
    (material.diffuse, material.single_sided) = (color, single_sided);
    material.shading = Some(Shading::Unlit);
    material
}

fn reversed(mut mesh: Mesh) -> Mesh {
    mesh.triangles.iter_mut().for_each(|triangle| triangle.reverse());
    mesh.normals.clear();
    mesh
}

/// A square at this height, with its front up or down.
fn roof(height: f64, faces_up: bool) -> Mesh {
    let corners = [[-9.0, -9.0], [-9.0, 9.0], [9.0, 9.0], [9.0, -9.0]].map(|[x, z]| [x, height, z]);
    let mesh = Mesh::new(&corners, vec![[0, 1, 2], [0, 2, 3]]);
    if faces_up { mesh } else { reversed(mesh) }
}

/// Looks down from y = 1 on a white floor, which has 0.25 of ambient light and 0.5 from above.
fn floor() -> Scene {
    let rest = "
        world.ambient = 0.25
        light = [{ direction = [0, -1, 0], intensity = 0.5 }]
        plane = [{ material.diffuse = 1 }]";
    scene([4, 4], &(from_above([0.1, 0.2], 0.5) + rest))
}

#[track_caller]
fn assert_shows(name: &str, scene: &Scene, expected: DVec3) {
    for picture in both(scene) {
        picture.assert_each(name, EXACT, |_, _| expected);
    }
}

#[test]
fn a_single_sided_surface_is_not_there_for_an_eye_or_a_lamp_behind_it() {
    let red = painted([1.0, 0.0, 0.0], true);
    // Below the camera and above it, facing up and down.
    let cases = [
        (0.5, true, DVec3::X),
        (0.5, false, grey(0.75)),
        (2.0, true, grey(0.25)),
        (2.0, false, grey(0.75)),
    ];
    for (height, faces_up, expected) in cases {
        let plane = Shape::plane([0.0, height, 0.0], [0.0, if faces_up { 1.0 } else { -1.0 }, 0.0]);
        for object in [meshes::object(roof(height, faces_up)), Object::new(plane)] {
            let mut scene = floor();
            scene.objects.push(object.with_material(red.clone()));
            assert_shows(&format!("{height}, {faces_up}"), &scene, expected);
        }
    }
}

#[test]
fn an_outline_shell_neither_hides_nor_shades_what_it_surrounds_but_a_body_does() {
    let with = |mesh: Mesh, copies: usize| {
        let mut scene = sampled(floor(), 4);
        scene.render.occlusion = 1e3;
        let object = meshes::object(mesh).with_material(painted([0.0; 3], true));
        // A mirrored copy far away makes instances of both.
        let copy = object.clone().transformed(Transform::scale([-1.0, 1.0, 1.0]));
        scene.objects.push(object);
        let far = copy.transformed(Transform::translate([0.0, -50.0, 0.0]));
        scene.objects.extend(std::iter::repeat_n(far, copies - 1));
        scene
    };
    for copies in [1, 2] {
        let shell = reversed(meshes::globe(30, |_| 0.7));
        assert_shows("a shell", &with(shell, copies), grey(0.75));
    }
    // The camera is under it, and it covers the sky to within a degree of the horizon.
    let slab = meshes::block([-300.0, 2.0, -300.0], [300.0, 2e3, 300.0]);
    for picture in both(&with(slab, 1)) {
        picture.assert_mean("a body", DVec3::ZERO, 0.01);
    }
}

#[test]
fn single_sided_glass_is_still_left_from_inside() {
    let with = |single_sided: bool| {
        let mut glass = Material::default();
        (glass.diffuse, glass.transmit, glass.single_sided) = ([0.0; 3], [1.0; 3], single_sided);
        let toml = "camera.position = [0, 1, 4]
            plane = [{ point = [0, -1, 0], material.pattern = 'checker' }]";
        let mut scene = scene([24, 24], toml);
        scene.objects.push(meshes::object(meshes::smooth_ball(12)).with_material(glass));
        scene
    };
    assert_same_picture("glass", &with(true), &with(false), 0.0);
}

#[test]
fn a_face_written_for_each_side_shows_its_front_in_any_order() {
    let side = |faces_up: bool, color: [f64; 3]| {
        let mesh = Arc::new(roof(0.5, faces_up));
        Object::new(Shape::Mesh(mesh)).with_material(painted(color, false))
    };
    let faces =
        [side(true, [1.0, 0.5, 0.0]), side(false, [0.0, 0.0, 1.0]), side(false, [0.0, 1.0, 0.0])];
    for order in [[0, 1, 2], [1, 0, 2], [1, 2, 0]] {
        let mut scene = floor();
        scene.objects.extend(order.map(|index| faces[index].clone()));
        assert_shows(&format!("{order:?}"), &scene, dvec3(1.0, 0.5, 0.0));
    }
}
