//! Very long work, every kind of tree, and pictures of odd sizes.

use glam::{DVec3, dvec3};
use whitted::scene::{Material, Object, Operation, Shape, Transform};
use whitted::{Bvh, Pass, RenderOptions, Scene};

use crate::support::*;

/// Each node of four boxes and each primitive takes the shader at least one pass of a loop.
fn assert_over_a_million_steps(scene: &Scene, bvh: Bvh, expected: DVec3, tolerance: f64) {
    let mut options = RenderOptions::default();
    (options.bvh, options.count_work) = (bvh, true);
    for picture in both_with(scene, &options) {
        picture.assert_each("long work", tolerance, |_, _| expected);
        // The pixels are alike, so the mean holds for each.
        let work = picture.stats.work.unwrap();
        let steps = (work.primitive_tests + work.box_tests / 4) / picture.stats.rays.eye;
        assert!(steps > 1_000_000, "{}: only {steps} steps a pixel", picture.tracer);
    }
}

#[test]
fn a_ray_tree_of_over_a_million_steps_is_finished_by_the_shader() {
    // Every ray meets a sheet and splits in two, which together keep 0.9 of its weight.
    let sheet = |i| format!("{{ point = [0, {i}.5, 0], normal = [1, 9, 2], material = 'sheet' }},");
    let toml = format!(
        "camera = {{ position = [0, 0, 0], look_at = [1, 9, 2], fov = 5 }}
         light = []
         render = {{ max_depth = 15, min_weight = 0 }}
         plane = [{}]
         [material.sheet]
         diffuse = 0
         emission = 0.1
         reflect = 0.4
         transmit = 0.5
         thin = true",
        (-16..=16).map(sheet).collect::<String>()
    );
    let sum = 1.0 - 0.9_f64.powi(15);
    // Adding 32,767 small terms in f32 rounds each.
    assert_over_a_million_steps(&scene([2, 2], &toml), Bvh::Sah, grey(sum), 1e-3);
}

#[test]
fn one_walk_of_over_a_million_steps_is_finished_by_the_shader() {
    let toml = from_above([0.0; 2], 3.99) + "\nlight = [{ direction = [0, -4, 3] }]";
    // The four rays meet the mesh at its corners, among its first triangles and its last.
    // The shader tests a tile's two triangles in one step.
    let mut scene = scene([2, 2], &toml);
    scene.objects.push(meshes::object(meshes::tiles(1001)));
    scene.render.shadows = whitted::scene::Shadows::Off;
    assert_over_a_million_steps(&scene, Bvh::None, grey(0.8 * (0.1 + 0.8)), EXACT);
}

#[test]
fn every_kind_of_tree_gives_one_picture() {
    let mut scene = scene(
        [48, 36],
        "camera.position = [1, 4, 6]
         plane = [{ point = [0, -1, 0] }]",
    );
    let random = &mut fastrand::Rng::with_seed(4);
    let mut glass = Material::default();
    (glass.diffuse, glass.transmit) = ([0.1; 3], [0.8; 3]);
    let ball = meshes::object(meshes::smooth_ball(18));
    for i in 0..120 {
        let mut corner = || random::vector(random).to_array();
        let object = match i % 40 {
            0 => ball.clone(),
            1..12 => Object::new(Shape::sphere([0.0; 3], 0.3)).with_material(glass.clone()),
            _ => Object::new(Shape::triangle([corner(), corner(), corner()])),
        };
        let place = random::vector(random) * dvec3(3.0, 1.0, 3.0);
        scene.objects.push(object.transformed(Transform::translate(place.into())));
    }
    let expected = agreed(&scene);
    for bvh in [Bvh::Median, Bvh::Midpoint, Bvh::None] {
        let mut options = RenderOptions::default();
        options.bvh = bvh;
        for (found, expected) in both_with(&scene, &options).iter().zip(&expected) {
            assert_none(found.unlike(&format!("{bvh:?}"), expected, 0.0));
        }
    }
}

#[test]
fn pictures_of_odd_sizes_are_whole() {
    for size in [[1, 1], [63, 65], [20_000, 2], [2, 20_000]] {
        let toml = format!(
            "{}
             world.ambient = 0
             light = [{{ position = [0.3, 1, 0.2] }}]
             plane = [{{ material.diffuse = 1 }}]",
            from_above([0.0; 2], 4.0 * f64::from(size[1]) / f64::from(size[0].max(size[1])))
        );
        let scene = scene(size, &toml);
        for picture in both(&scene) {
            assert_eq!(picture.film.size(), size);
            picture.assert_each(&format!("{size:?}"), EXACT, |x, y| {
                grey((dvec3(0.3, 1.0, 0.2) - floor_point(&scene, x, y)).normalize().y)
            });
        }
    }
}

#[test]
fn an_empty_scene_shows_its_background() {
    assert_sees("[world]", DVec3::ZERO);
    assert_sees("light = []\nworld.background = [0.1, 0.2, 0.3]", dvec3(0.1, 0.2, 0.3));
}

#[test]
fn a_plate_with_200_holes_costs_under_5_times_one_with_10() {
    let tests_a_ray = |columns: u32, rows: u32| {
        let mut members = vec![Object::new(Shape::cuboid([-2.0, 0.0, -1.0], [2.0, 0.2, 1.0]))];
        for hole in 0..columns * rows {
            let x = (f64::from(hole % columns) + 0.5) / f64::from(columns) * 4.0 - 2.0;
            let z = (f64::from(hole / columns) + 0.5) / f64::from(rows) * 2.0 - 1.0;
            members.push(Object::new(Shape::cylinder([x, 0.0, z], [x, 0.2, z], 0.07)));
        }
        let mut scene = scene([64, 48], "camera.position = [1, 3, 3]");
        scene.objects.push(Object::new(Shape::boolean(Operation::Difference, members)));
        both_with(&scene, &pass(Pass::Cost)).map(|picture| {
            let rays = picture.stats.rays;
            let tests = picture.colors().map(|cost| cost.y).sum::<f64>();
            // The plate is in view, and each hit on it is counted.
            assert!(rays.eye_hit > rays.eye / 8 && tests >= rays.eye_hit as f64);
            tests / (rays.eye + rays.shadow) as f64
        })
    };
    for (few, many) in tests_a_ray(5, 2).into_iter().zip(tests_a_ray(20, 10)) {
        println!("primitive tests a ray: {few:.2} and {many:.2}");
        assert!(many < 5.0 * few, "{few} tests a ray became {many}");
    }
}
