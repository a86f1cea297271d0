//! The faults that floating point brings to ray tracers, one test each.
//!
//! Dark glass, liquids and mirrored meshes are in `media`, and fringes on alpha in `outputs`.

use std::sync::Arc;

use glam::{DVec3, dvec3};
use whitted::scene::{Falloff, LightSource, Material, Mesh, Transform};
use whitted::{Bvh, RenderOptions, Scene};

use crate::support::*;

const PLACES: [(f64, DVec3); 6] = [
    (1e-5, DVec3::ZERO),
    (1e-4, DVec3::ZERO),
    (1e4, DVec3::ZERO),
    (1e5, DVec3::ZERO),
    (1.0, dvec3(1e6, 0.0, 0.0)),
    (1.0, dvec3(3e6, -3e6, 3e6)),
];

fn assert_same_anywhere(scene_at: impl Fn(f64, DVec3) -> Scene) {
    let expected = agreed(&scene_at(1.0, DVec3::ZERO));
    assert_none(PLACES.into_iter().flat_map(|(scale, shift)| {
        let name = format!("scaled by {scale} and moved by {shift}");
        let pairs = both(&scene_at(scale, shift)).into_iter().zip(&expected);
        pairs.filter_map(move |(found, expected)| found.unlike(&name, expected, 0.003))
    }));
}

#[test]
fn a_scene_may_be_transformed_to_any_scale_and_place() {
    assert_same_anywhere(|scale, shift| {
        let map = Transform::scale([scale; 3]).then(Transform::translate(shift.into()));
        let mut scene = random::still_life(0, [96, 72]);
        for object in &mut scene.objects {
            *object = object.clone().transformed(map);
            let material = Arc::make_mut(object.material.as_mut().unwrap());
            material.absorption.iter_mut().for_each(|absorption| absorption.distance *= scale);
        }
        let camera = scene.camera.as_mut().unwrap();
        (camera.position, camera.look_at) = (map.apply(camera.position), map.apply(camera.look_at));
        for light in scene.lights.iter_mut().flatten() {
            if let LightSource::Ball { position, .. } = &mut light.source {
                *position = map.apply(*position);
            }
            light.range = light.range.map(|range| range * scale);
            if light.falloff == Falloff::InverseSquare {
                light.intensity *= scale * scale;
            }
        }
        let fog = scene.fog.as_mut().unwrap();
        (fog.distance, fog.base) = (fog.distance * scale, shift.y);
        fog.height = fog.height.map(|height| height * scale);
        scene
    });
}

#[test]
fn a_scene_may_be_written_at_any_scale_and_place() {
    assert_same_anywhere(|scale, shift| {
        let at =
            |x: f64, y: f64, z: f64| format!("{:?}", (dvec3(x, y, z) * scale + shift).to_array());
        let face = |normal: DVec3, distance: f64| {
            let center = dvec3(0.0, 0.5, 2.0) * scale + shift;
            normal.extend(-normal.dot(center) - distance * scale).to_array()
        };
        let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
        let toml = [
            format!(
                "camera = {{ position = {}, look_at = {} }}",
                at(1.0, 4.0, 7.0),
                at(0.0, 0.5, 0.0)
            ),
            format!("light = [{{ position = {} }}]", at(4.0, 6.0, 3.0)),
            format!("plane = [{{ point = {}, material.reflect = 0.2 }}]", at(0.0, 0.0, 0.0)),
            format!("[[sphere]]\ncenter = {}\nradius = {scale:?}", at(-2.0, 1.0, 0.0)),
            "material = { diffuse = 0, transmit = 1 }".into(),
            format!("[[triangle]]\nvertices = [{},", at(-3.0, 0.0, -2.0)),
            format!("{}, {}]", at(3.0, 0.0, -3.0), at(0.0, 3.0, -2.0)),
            format!("[[torus]]\ncenter = {}", at(2.5, 0.3, 1.0)),
            format!("major_radius = {:?}\nminor_radius = {:?}", 0.8 * scale, 0.3 * scale),
            format!("[[polyhedron]]\nplanes = {:?}", corners.map(|n| face(n.into(), 0.5))),
            format!("[[difference]]\n[[difference.shapes]]\nbox.min = {}", at(-0.7, 0.0, -0.7)),
            format!("box.max = {}", at(0.7, 0.9, 0.7)),
            format!("[[difference.shapes]]\ncylinder.base = {}", at(0.0, 0.0, 0.0)),
            format!("cylinder.top = {}\ncylinder.radius = {:?}", at(0.0, 0.9, 0.0), 0.5 * scale),
        ];
        scene([96, 72], &toml.join("\n"))
    });
}

#[test]
fn no_surface_shadows_itself_even_far_off_or_in_grazing_light() {
    let floors = [
        "plane = [{}]",
        "box = [{ min = [-1e4, -1, -1e4], max = [1e4, 0, 1e4] }]",
        "triangle = [{ vertices = [[-3e4, 0, 1e4], [3e4, 0, 1e4], [0, 0, -3e4]] }]",
    ];
    for floor in floors {
        let toml = format!(
            "camera = {{ position = [0, 1, 0], look_at = [0, 0.9, -1], fov = 11.4 }}
             world.ambient = 0
             light = [{{ direction = [1, -0.01, 0], intensity = 100 }}]
             {floor}"
        );
        for picture in both(&scene([32, 32], &toml)) {
            picture.assert_each(floor, 1e-3, |_, _| grey(0.8));
        }
    }
}

#[test]
fn a_light_that_lies_on_a_surface_is_not_blocked_by_it() {
    let ceiling = "{ min = [-9, 2.3, -9], max = [9, 3, 9] }";
    let cases = [
        ("position = [0.2, 2.3, 0.1]", ceiling, "[]"),
        ("position = [0.2, 2.3, 0.1], edges = [[1, 0, 0], [0, 0, 1]]", ceiling, "[]"),
        (
            "position = [0.2, 2.3, 0.1], radius = 0.4",
            "",
            "[{ center = [0.2, 2.3, 0.1], radius = 0.4 }]",
        ),
    ];
    for (light, ceiling, bulbs) in cases {
        let lit = |shadows: bool| {
            let toml = format!(
                "{}
                 light = [{{ {light}, shadows = {shadows} }}]
                 box = [{{ min = [-9, -1, -9], max = [9, 0, 9] }}, {ceiling}]
                 sphere = {bulbs}",
                from_above([0.0; 2], 8.0)
            );
            scene([32, 32], &toml)
        };
        assert_same_picture(light, &lit(true), &lit(false), 0.002);
    }
}

/// From inside a black mesh in a white world.
fn shut_in(size: [u32; 2], camera: &str, mesh: Mesh, reflect: f64) -> Scene {
    let toml = format!(
        "{camera}
         light = []
         world = {{ ambient = 0, background = 1 }}
         render.max_depth = 16"
    );
    let mut scene = scene(size, &toml);
    let mut material = Material::default();
    material.reflect = [reflect; 3];
    scene.objects.push(meshes::object(mesh).with_material(material));
    scene
}

fn lumpy_ball() -> Mesh {
    meshes::globe(40, |d| 1.0 + 0.2 * (7.0 * d.x).sin() * (5.0 * d.y + 3.0 * d.z).cos())
}

#[test]
fn none_of_a_million_rays_escapes_a_closed_mesh() {
    let camera = "camera = { position = [0.1, -0.2, 0.3], look_at = [0, 1, 0], fov = 140 }";
    for picture in both(&shut_in([1000, 1000], camera, lumpy_ball(), 0.0)) {
        assert_eq!(picture.stats.rays.eye_hit, 1_000_000, "{}", picture.tracer);
    }
}

#[test]
fn none_of_a_million_reflected_rays_escapes_a_closed_mesh() {
    let camera = "camera = { position = [0.1, -0.2, 0.3], fov = 140 }";
    for picture in both(&shut_in([260, 260], camera, lumpy_ball(), 1.0)) {
        picture.assert_each("mirrors", 0.0, |_, _| DVec3::ZERO);
        assert_eq!(picture.stats.rays.reflection, 260 * 260 * 15);
    }
}

/// Each pixel's centre is over a vertex or an edge of [`meshes::tiles`] of 8.
fn along_the_seams() -> String {
    from_above([0.0; 2], 15.0 / 8.0)
}

#[test]
fn rays_through_edges_and_vertices_hit_whatever_the_tree() {
    for bvh in [Bvh::Sah, Bvh::Median, Bvh::Midpoint, Bvh::None] {
        let mut options = RenderOptions::default();
        options.bvh = bvh;
        let scene = shut_in([15, 15], &along_the_seams(), meshes::tiles(8), 0.0);
        for picture in both_with(&scene, &options) {
            picture.assert_each(&format!("{bvh:?}"), 0.0, |_, _| DVec3::ZERO);
        }
    }
}

#[test]
fn a_ray_through_an_edge_tints_its_shadow_once() {
    let toml = along_the_seams()
        + "\nworld.ambient = 0\nlight = [{ direction = [0, -1, 0] }]\nplane = [{}]";
    let mut scene = scene([15, 15], &toml);
    let mut pane = Material::default();
    pane.transmit = [0.5; 3];
    let roof = meshes::object(meshes::tiles(8)).transformed(Transform::translate([0.0, 2.0, 0.0]));
    scene.objects.push(roof.with_material(pane));
    for picture in both(&scene) {
        picture.assert_each("seams", EXACT, |_, _| grey(0.4));
    }
}

#[test]
fn trees_of_identical_or_ever_farther_triangles_fit_the_stack() {
    let identical = Mesh::new(
        &[[0.0, -1.0, -1.0], [0.0, 2.0, -1.0], [0.0, -1.0, 2.0]],
        vec![[0, 1, 2]; 10_000],
    );
    let corners =
        |k: i32| [[-1.0, -1.0], [2.0, -1.0], [-1.0, 2.0]].map(|[y, z]| [2_f64.powi(k), y, z]);
    let vertices: Vec<_> = (0..56).flat_map(corners).collect();
    let doubling = Mesh::new(&vertices, (0..56).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect());
    let cases = [("identical", identical, None), ("doubling", doubling, Some("precision"))];
    for (name, mesh, warning) in cases {
        let camera = "camera = { position = [-1, 0, 0], fov = 20 }";
        let scene = shut_in([4, 4], camera, mesh, 0.0);
        for bvh in [Bvh::Sah, Bvh::Median, Bvh::Midpoint] {
            let mut options = RenderOptions::default();
            options.bvh = bvh;
            for picture in both_warned(&scene, &options, warning) {
                picture.assert_each(&format!("{name} {bvh:?}"), 0.0, |_, _| DVec3::ZERO);
            }
        }
    }
}

#[test]
fn the_shader_warns_of_a_view_that_is_too_small_for_it() {
    for (far, warning) in [(1e12, None), (1e17, Some("precision"))] {
        let toml = format!(
            "camera = {{ position = [0, 0, 4], look_at = [0, 0, 0] }}
             sphere = [{{}}, {{ center = [{far:e}, 0, 0] }}]"
        );
        for picture in both_warned(&scene([1, 1], &toml), &RenderOptions::default(), warning) {
            assert_eq!(picture.stats.rays.eye_hit, 1, "{}", picture.tracer);
        }
    }
}

#[test]
fn a_small_far_sphere_is_round_and_evenly_lit() {
    let eye = dvec3(2.0, 3.0, 6.0) / 7.0 * 1e4;
    let toml = format!(
        "camera = {{ position = {eye}, fov = {} }}
         world.ambient = 0
         light = [{{ direction = {} }}]
         sphere = [{{ radius = 0.1, material.diffuse = 1 }}]",
        2.0 * 1.2e-5_f64.atan().to_degrees(),
        -eye
    );
    for picture in both(&scene([24, 24], &toml)) {
        // In f32 a ray's direction is good to a tenth of one of these pixels.
        picture.assert_each("far ball", 0.04, |x, y| {
            let radius = f64::hypot(f64::from(x) - 11.5, f64::from(y) - 11.5) / 10.0;
            (!(0.9..1.03).contains(&radius)).then(|| grey((1.0 - radius * radius).max(0.0).sqrt()))
        });
    }
}

fn coarse_ball(toml: &str, material: Material) -> Scene {
    let camera = "camera = { position = [0, 0, 4], projection = 'orthographic', height = 2 }";
    let mut scene = scene([48, 48], &format!("{camera}\n{toml}"));
    let ball = meshes::object(meshes::smooth_ball(8)).with_material(material);
    scene.objects.push(ball.transformed(Transform::rotate([20.0, 10.0, 30.0])));
    scene
}

#[test]
fn a_coarse_smooth_ball_has_no_facets_in_its_shadows_edge() {
    let lit = |shadows: bool| {
        let light = format!("light = [{{ direction = [-1, -0.2, -0.1], shadows = {shadows} }}]");
        both(&coarse_ball(&light, Material::default()))
    };
    for (shadowed, bare) in lit(true).iter().zip(lit(false)) {
        shadowed.assert_each("terminator", 0.02, |x, y| bare.color(x, y));
    }
}

#[test]
fn a_coarse_smooth_mirror_has_no_black_rim() {
    let mut mirror = Material::default();
    mirror.mirror = [1.0; 3];
    for picture in both(&coarse_ball("world.background = 1", mirror)) {
        picture.assert_each("rim", EXACT, |_, _| DVec3::ONE);
    }
}

#[test]
fn a_cutter_exactly_as_long_as_its_plate_leaves_a_clean_hole_that_light_passes() {
    let toml = from_above([0.0; 2], 2.0)
        + "
        world.ambient = 0
        light = [{ direction = [0, -1, 0] }]
        box = [{ min = [-2, -2, -2], max = [2, -1, 2], material.diffuse = [0, 1, 0] }]
        [[difference]]
        material.diffuse = [1, 0, 0]
        shapes = [
            { box = { min = [-1.1, 0.1, -1.1], max = [1.1, 0.7, 1.1] } },
            { cylinder = { base = [0, 0.1, 0], top = [0, 0.7, 0], radius = 0.8 } },
        ]";
    let scene = scene([32, 32], &toml);
    for picture in both(&scene) {
        picture.assert_each("hole", EXACT, |x, y| {
            if floor_point(&scene, x, y).length() < 0.8 { DVec3::Y } else { DVec3::X }
        });
    }
}

#[test]
fn a_view_along_up_is_not_blank() {
    for y in [3, -3] {
        let toml = format!(
            "camera = {{ position = [0, {y}, 0], up = [0, 1, 0], fov = 90 }}
             light = []
             world.ambient = 1
             sphere = [{{ material.diffuse = 1 }}]"
        );
        for picture in both(&scene([64, 64], &toml)) {
            // The ball's outline has a radius of 1 / sqrt(8) in a picture 2 wide.
            picture.assert_mean("ball", grey(std::f64::consts::PI / 32.0), 0.003);
        }
    }
}
