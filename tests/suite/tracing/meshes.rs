//! Triangles, what their vertices carry, point clouds and instances.

use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec3, Vec3, dvec3};
use whitted::scene::{Material, Mesh, Object, PointCloud, Shape, Transform};

use crate::support::*;

const FLAT_LIGHT: &str = "\nlight = []\nworld.ambient = 1.25";

#[test]
fn normals_and_colours_are_interpolated() {
    let corners = [[-2.0, 0.0, -2.0], [-2.0, 0.0, 6.0], [6.0, 0.0, -2.0]];
    let normals = [dvec3(0.0, 1.0, 0.0), dvec3(0.0, 0.8, 0.6), dvec3(-0.6, 0.8, 0.0)];
    let mut mesh = Mesh::new(&corners, vec![[0, 1, 2]]);
    mesh.normals = normals.map(|normal| (normal * 3.0).as_vec3().into()).to_vec();
    mesh.colors = Vec3::AXES.map(|color| color.extend(1.0).into()).to_vec();
    let toml = "camera = { position = [0, 4, 1] }
        world.ambient = 0
        light = [{ direction = [-2, -6, -3], intensity = 1.25 }]";
    let mut scene = scene([10, 10], toml);
    scene.objects.push(meshes::object(mesh));
    for picture in both(&scene) {
        picture.assert_each("triangle", EXACT, |x, y| {
            let along = (floor_point(&scene, x, y) + 2.0) / 8.0;
            let shares = dvec3(1.0 - along.x - along.z, along.z, along.x);
            let normal: DVec3 = (0..3).map(|i| normals[i] * shares[i]).sum();
            shares * normal.normalize().dot(dvec3(2.0, 6.0, 3.0) / 7.0)
        });
    }
}

#[test]
fn a_concave_polygon_keeps_its_notch() {
    let outline = [[0, 0], [0, 3], [1, 3], [1, 1], [2, 1], [2, 3], [3, 3], [3, 0]];
    let vertices = outline.map(|[x, z]| [x, 0, z]);
    let toml = from_above([1.5; 2], 3.0) + FLAT_LIGHT;
    for picture in both(&scene([9, 9], &format!("{toml}\n[[polygon]]\nvertices = {vertices:?}"))) {
        picture.assert_each("notch", EXACT, |x, y| grey(f64::from(x / 3 != 1 || y < 3)));
    }
}

#[test]
fn points_are_coloured_balls() {
    let points = [[-1.0, -1.0, 0.0], [0.2, -1.0, 0.3], [1.0, -2.0, -0.8]];
    let mut cloud = PointCloud::new(&points, 0.45);
    cloud.colors = Vec3::AXES.map(Into::into).to_vec();
    let toml = from_above([0.0; 2], 3.0)
        + "\nworld.ambient = 0\nlight = [{ direction = [0, -1, 0], intensity = 1.25 }]";
    let mut scene = scene([20, 20], &toml);
    scene.objects.push(Object::new(Shape::Points(Arc::new(cloud))));
    for picture in both(&scene) {
        picture.assert_each("cloud", EXACT, |x, y| {
            DVec3::from(points.map(|point| {
                let off = floor_point(&scene, x, y).distance(DVec3::from(point).with_y(0.0));
                (1.0 - (off / 0.45).powi(2)).max(0.0).sqrt()
            }))
        });
    }
}

#[test]
fn instances_look_like_copies() {
    // Large enough to be stored once rather than copied.
    let mut mesh = meshes::smooth_ball(18);
    mesh.colors = mesh.positions.iter().map(|p| [p[0].abs(), p[1].abs(), 0.5, 1.0]).collect();
    let shared = meshes::object(mesh.clone());
    let toml = "camera.position = [0, 5, 6]
        render.max_depth = 6
        plane = [{ point = [0, -1.2, 0], material.pattern = 'checker' }]";
    let (mut instances, mut copies) = (scene([80, 60], toml), scene([80, 60], toml));
    let random = &mut fastrand::Rng::with_seed(5);
    for i in 0..6 {
        let mut material = Material::default();
        let mut map = random::distortion(random);
        // A stretch changes the blend of a copy's unit normals by a hair, which glass magnifies.
        if i % 2 == 0 {
            map = DAffine3::from_rotation_y(i.into()) * DAffine3::from_scale(dvec3(-0.9, 0.9, 0.9));
            (material.diffuse, material.specular) = ([0.2; 3], [0.4; 3]);
            material.transmit = [0.8; 3];
        }
        map.translation = dvec3(f64::from(i % 3) * 2.4 - 2.4, 0.0, f64::from(i / 3) * 2.4 - 1.2);
        let matrix = Transform::from_matrix(DMat4::from(map).to_cols_array());
        instances.objects.push(shared.clone().transformed(matrix).with_material(material.clone()));

        let mut copy = mesh.clone();
        let single = map.as_affine3a();
        let normal_map = single.matrix3.inverse().transpose();
        copy.positions.iter_mut().for_each(|p| *p = single.transform_point3((*p).into()).into());
        copy.normals.iter_mut().for_each(|n| *n = (normal_map * Vec3::from(*n)).into());
        if map.matrix3.determinant() < 0.0 {
            copy.triangles.iter_mut().for_each(|triangle| triangle.reverse());
        }
        copies.objects.push(meshes::object(copy).with_material(material));
    }
    agreed(&instances);
    assert_same_picture("instances", &instances, &copies, 0.002);
}

#[test]
fn a_mesh_with_each_face_twice_shows_its_fronts() {
    let corners = [[-2.0, 0.0, -2.0], [-2.0, 0.1, 6.0], [6.0, 0.3, -2.0]];
    let (front, back, apart) = ([0, 1, 2], [3, 5, 4], [6, 7, 8]);
    let aside = corners.map(|[x, y, z]| [x + 20.0, y, z]);
    // Side by side in the list, the two share a leaf.
    let orders =
        [[front, back, apart], [back, front, apart], [front, apart, back], [back, apart, front]];
    for triangles in orders {
        let mut mesh =
            whitted::scene::Mesh::new(&[corners, corners, aside].concat(), triangles.to_vec());
        mesh.colors =
            [[0.0, 1.0, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0], [1.0; 4]].map(|c| [c; 3]).concat();
        let mut scene =
            scene([8, 8], &(from_above([0.0; 2], 1.0) + "\nlight = []\nworld.ambient = 1"));
        scene.objects.push(meshes::object(mesh));
        for picture in both(&scene) {
            picture.assert_each(&format!("{triangles:?}"), EXACT, |_, _| DVec3::Y * 0.8);
        }
    }
}

#[test]
fn of_coincident_surfaces_the_later_shows_and_any_shape_shows_on_a_plane() {
    let toml = "camera = { position = [0.3, 4, 3], fov = 10 }
        light = []
        world.ambient = 1
        [[box]]
        min = [-2, -1, -2]
        max = [2, 0, 2]
        material.diffuse = [1, 0, 0]
        [[triangle]]
        vertices = [[-2, 0, -2], [-2, 0, 6], [6, 0, -2]]
        material.diffuse = [0, 1, 0]
        [[plane]]
        material.diffuse = [0, 0, 1]";
    let mut scene = scene([16, 16], toml);
    let tilt = Transform::rotate([10.0, 20.0, 15.0]);
    scene.objects = scene.objects.into_iter().map(|object| object.transformed(tilt)).collect();
    for expected in [DVec3::Y, DVec3::X] {
        for picture in both(&scene) {
            picture.assert_each("layers", EXACT, |_, _| expected);
        }
        scene.objects.reverse();
    }
}
