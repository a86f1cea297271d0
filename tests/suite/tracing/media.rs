//! Glass, and media inside and against each other.

use glam::{DVec3, dvec3};
use whitted::Scene;
use whitted::scene::{Absorption, Material, Object, Operation, Shape, Transform};

use crate::support::*;

const AIR: f64 = 1.0;
const ICE: f64 = 1.2;
const WATER: f64 = 1.33;
const GLASS: f64 = 1.5;

/// Clear, but for blue, of which each unit of length leaves 1 / ior.
fn medium(ior: f64) -> Material {
    let mut material = Material::default();
    (material.diffuse, material.transmit, material.ior) = ([0.0; 3], [1.0; 3], ior);
    material.absorption = Some(Absorption::new([1.0, 1.0, 1.0 / ior], 1.0));
    material
}

/// A wide box between two distances from the camera.
fn slab(near: f64, far: f64, ior: f64) -> Object {
    let half = 20.0 + far - near;
    Object::new(Shape::cuboid([-half, -half, -far], [half, half, -near])).with_material(medium(ior))
}

fn mesh_slab(near: f64, far: f64, ior: f64) -> Object {
    let half = 20.0 + far - near;
    let mesh = meshes::block([-half, -half, -far], [half, half, -near]);
    meshes::object(mesh).with_material(medium(ior))
}

fn boolean(operation: Operation, members: Vec<Object>) -> Object {
    Object::new(Shape::boolean(operation, members))
}

/// Rays rise through layers, each a thickness and an index, to a wall whose red tells the height.
/// The depth limit lets only the direct path arrive.
#[track_caller]
fn assert_layers(objects: Vec<Object>, layers: &[(f64, f64)]) {
    let wall: f64 = layers.iter().map(|layer| layer.0).sum();
    let toml = format!(
        "camera = {{ position = [0, 0, 0], look_at = [0, 1, -2], fov = 20 }}
         light = []
         render.max_depth = {}
         [[box]]
         min = [-30, -30, -30]
         max = [30, 30, {}]
         material.shading = 'unlit'
         material.pattern = {{ kind = 'gradient', colors = [[0, 1, 1], [1, 1, 1]], size = 8 }}",
        layers.len(),
        -wall
    );
    let mut scene = scene([1, 9], &toml);
    scene.objects.extend(objects);
    for picture in both(&scene) {
        picture.assert_each(&format!("{layers:?}"), EXACT, |x, y| {
            let sine = eye_ray(&scene, x, y).1.normalize().y * layers[0].1;
            let angle = |ior: f64| (sine / ior).asin();
            let height: f64 = layers.iter().map(|&(thick, ior)| thick * angle(ior).tan()).sum();
            let blue = layers.iter().map(|&(thick, ior)| ior.powf(-thick / angle(ior).cos()));
            let bends = layers.windows(2).filter(|pair| pair[0].1 != pair[1].1);
            let passed = bends.map(|pair| 1.0 - fresnel(angle(pair[0].1), angle(pair[1].1)));
            dvec3(height / 8.0, 1.0, blue.product()) * passed.product::<f64>()
        });
    }
}

#[test]
fn nested_media_bend_reflect_and_absorb_at_each_boundary() {
    let layers = [AIR, GLASS, WATER, ICE, WATER, GLASS, AIR].map(|ior| (1.0, ior));
    for slab in [slab, mesh_slab] {
        let nest = vec![slab(2.0, 5.0, WATER), slab(1.0, 6.0, GLASS), slab(3.0, 4.0, ICE)];
        assert_layers(nest, &layers);
    }
}

#[test]
fn a_ray_that_waits_its_turn_remembers_its_media() {
    // A ray reflected inside the water waits for the refracted one. It then leaves through the
    // glass, towards a lit wall behind the camera. The unseen slabs use up the low numbers.
    for unseen in [0, 13, 14, 300] {
        let mut scene = scene(
            [1, 1],
            "camera = { position = [0, 0, 0], look_at = [0, 0, -1] }
             light = []
             render = { max_depth = 6, min_weight = 0 }
             box = [{ min = [-9, -9, 1], max = [9, 9, 2], material = { diffuse = 0, emission = 1 } }]",
        );
        let far = |i: i32| slab(1.0, 2.0, 2.0 + f64::from(i) / 1000.0);
        scene
            .objects
            .extend((0..unseen).map(|i| far(i).transformed(Transform::translate([99.0; 3]))));
        scene.objects.extend([slab(1.0, 4.0, GLASS), slab(2.0, 3.0, WATER)]);

        let reflected = |one: f64, other: f64| ((one - other) / (one + other)).powi(2);
        let (outer, inner) = (reflected(AIR, GLASS), reflected(GLASS, WATER));
        // What a way there and back through each layer leaves.
        let [glass, water] = [GLASS, WATER].map(|ior| dvec3(1.0, 1.0, ior.powi(-2)));
        let twice = outer * inner * inner * glass;
        let within = inner + twice + (1.0 - inner).powi(2) * inner * water;
        let expected = outer + (1.0 - outer).powi(2) * glass * within;
        for picture in both(&scene) {
            picture.assert_mean(&format!("{unseen} other media"), expected, 1e-6);
        }
    }
}

#[test]
fn touching_media_have_no_air_between_them() {
    let layers = [(0.7, AIR), (0.6, GLASS), (0.8, WATER), (0.9, ICE), (1.0, AIR)];
    for (outer, inner) in [(slab as fn(_, _, _) -> _, slab as fn(_, _, _) -> _), (slab, mesh_slab)]
    {
        let mut stack = vec![outer(0.7, 1.3, GLASS), inner(1.3, 2.1, WATER), outer(2.1, 3.0, ICE)];
        assert_layers(stack.clone(), &layers);
        stack.reverse();
        assert_layers(stack, &layers);
    }
    // Glass that lies against the wall.
    assert_layers(vec![slab(1.0, 2.3, GLASS)], &[(1.0, AIR), (1.3, GLASS)]);
}

#[test]
fn water_may_fill_its_glass_exactly_or_overlap_it() {
    let cup = boolean(Operation::Difference, vec![slab(1.0, 4.0, GLASS), slab(1.7, 3.1, GLASS)]);
    let exact = [(1.0, AIR), (0.7, GLASS), (1.4, WATER), (0.9, GLASS), (1.0, AIR)];
    assert_layers(vec![cup.clone(), slab(1.7, 3.1, WATER)], &exact);
    // In an overlap the medium that was entered last holds.
    let overlapping = [
        (1.0, AIR),
        (0.6, GLASS),
        (0.1, WATER),
        (1.4, WATER),
        (0.1, GLASS),
        (0.8, GLASS),
        (1.0, AIR),
    ];
    assert_layers(vec![cup, slab(1.6, 3.2, WATER)], &overlapping);
}

#[test]
fn a_union_has_no_inner_faces() {
    let members = vec![slab(1.0, 2.0, GLASS), slab(1.5, 2.6, GLASS), slab(2.6, 3.0, GLASS)];
    let layers = [(1.0, AIR), (2.0, GLASS), (1.0, AIR)];
    assert_layers(vec![boolean(Operation::Union, members)], &layers);
}

#[test]
fn the_camera_may_be_inside_media() {
    let layers = [(1.0, WATER), (1.0, GLASS), (1.0, AIR)];
    for slab in [slab, mesh_slab] {
        assert_layers(vec![slab(-1.0, 1.0, WATER), slab(-2.0, 2.0, GLASS)], &layers);
    }
    let tank = boolean(Operation::Difference, vec![slab(-2.0, 2.0, GLASS), slab(-1.0, 1.0, GLASS)]);
    assert_layers(vec![tank.clone(), slab(-1.0, 1.0, WATER)], &layers);
    assert_layers(vec![tank], &[(1.0, AIR), (1.0, GLASS), (1.0, AIR)]);
    assert_layers(vec![slab(-1.0, 9.0, WATER)], &[(3.0, WATER)]);
}

#[test]
fn a_mirrored_glass_mesh_is_not_inside_out() {
    let mirrored = mesh_slab(1.0, 2.0, GLASS).transformed(Transform::scale([-1.0, 1.0, 1.0]));
    assert_layers(vec![mirrored], &[(1.0, AIR), (1.0, GLASS), (1.0, AIR)]);
}

#[test]
fn a_thin_sheet_reflects_but_does_not_bend() {
    let toml = "camera.position = [0, 3, 4]
        light = []
        world.sky = { zenith = [1, 0, 0], horizon = 0, nadir = [0, 1, 0] }
        plane = [{ material = { diffuse = 0, transmit = 1, thin = true } }]";
    let f = fresnel(0.8_f64.asin(), (0.8_f64 / 1.5).asin());
    assert_sees(toml, dvec3(f, 1.0 - f, 0.0) * 0.6);
}

#[test]
fn light_is_absorbed_on_its_way_through_glass() {
    let toml = from_above([0.0; 2], 1.0)
        + "
        world.ambient = 0
        light = [{ direction = [3, -4, 0] }]
        [[box]]
        min = [-9, -1, -9]
        max = [9, 0, 9]
        material.diffuse = 1
        [[box]]
        min = [-9, 2, -9]
        max = [9, 2.8, 9]
        material = { transmit = 0.9, absorption = { color = [1, 0.5, 0.1], distance = 0.5 } }";
    assert_sees(&toml, dvec3(1.0, 0.25, 0.01) * 0.81 * 0.8);
}

const CLEAR: &str = "material.glass = { diffuse = 0, transmit = 1 }";

#[test]
fn a_clear_cube_in_a_white_world_stays_white() {
    let toml = format!(
        "camera.position = [2, 2.5, 4]
         light = []
         world.background = 1
         render = {{ max_depth = 64, min_weight = 1e-5 }}
         box = [{{ min = [-1, -1, -1], max = [1, 1, 1], material = 'glass' }}]
         {CLEAR}"
    );
    let mut scene = scene([48, 48], &toml);
    for picture in both(&scene) {
        assert!(picture.stats.rays.reflection > picture.stats.rays.refraction);
        picture.assert_each("deep", 1e-3, |_, _| DVec3::ONE);
    }
    scene.render = Default::default();
    for picture in both(&scene) {
        picture.assert_mean("with the default limits", DVec3::ONE, 0.004);
    }
}

#[test]
fn glass_inside_the_same_glass_is_invisible() {
    let with = |inner: &str| {
        let toml = format!(
            "camera.position = [1, 2, 4]
             render = {{ max_depth = 36, min_weight = 0.01 }}
             plane = [{{ point = [0, -1.2, 0], material.pattern = 'checker' }}]
             sphere = [{{ material = 'glass' }}, {inner}]
             {CLEAR}"
        );
        scene([48, 48], &toml)
    };
    let inner =
        "{ center = [0.2, 0.1, 0], radius = 0.6, material = { diffuse = 0, transmit = 1 } }";
    assert_same_picture("inner ball", &with(inner), &with(""), 0.0);
}

/// A narrow parallel beam along -Z all lands on a speck at `focus`, and not if that is moved.
fn assert_focuses(lens: &str, focus: f64) {
    let beam = |z: f64| -> Scene {
        let toml = format!(
            "camera = {{ position = [0, 0, 3], projection = 'orthographic', height = 0.1 }}
             light = []
             material.glass = {{ diffuse = 0, transmit = 1, fresnel = 'none' }}
             {lens}
             [[sphere]]
             center = [0, 0, {z}]
             radius = 3e-4
             material = {{ diffuse = 0, emission = 1 }}"
        );
        scene([16, 16], &toml)
    };
    for (share, expected, tolerance) in [(1.0, 1.0, EXACT), (0.97, 0.0, 0.1), (1.03, 0.0, 0.1)] {
        for picture in both(&beam(focus * share)) {
            picture.assert_mean(&format!("at {share} of the focus"), grey(expected), tolerance);
        }
    }
}

#[test]
fn a_ball_lens_focuses_where_the_formula_says() {
    assert_focuses("[[sphere]]\nmaterial = 'glass'", -GLASS / (2.0 * (GLASS - 1.0)));
}

#[test]
fn a_lens_cut_from_two_spheres_focuses_where_the_lensmakers_equation_says() {
    let (radius, thickness) = (2.0, 0.4);
    let thickening = (GLASS - 1.0) * thickness / (GLASS * radius);
    let focal_length = radius / ((GLASS - 1.0) * (2.0 - thickening));
    let lens = "[[intersection]]
        material = 'glass'
        shapes = [
            { sphere = { center = [0, 0, 1.8], radius = 2 } },
            { sphere = { center = [0, 0, -1.8], radius = 2 } },
        ]";
    assert_focuses(lens, -thickness / 2.0 - focal_length * (1.0 - thickening));
}
