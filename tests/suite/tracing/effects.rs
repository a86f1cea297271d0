//! Distributed rays, against closed forms. Both tracers draw the same samples, so their noise
//! must agree too.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, dvec3};
use whitted::Scene;

use crate::support::*;

/// Every pixel shows the floor at zero, under a roof at y = 2 that covers x > `edge`.
fn under_an_eave(light: &str, edge: f64) -> Scene {
    let toml = format!(
        "{}
         world.ambient = 0
         light = [{{ {light} }}]
         box = [
             {{ min = [-9, -1, -9], max = [9, 0, 9], material.diffuse = 1 }},
             {{ min = [{edge}, 2, -9], max = [9, 2.0001, 9] }},
         ]",
        from_above([0.0; 2], 1e-4)
    );
    scene([8, 8], &toml)
}

const BALL: &str = "position = [0, 10, 0], radius = 1";

#[test]
fn a_half_hidden_light_gives_half_the_light() {
    let panel = "position = [0, 10, 0], edges = [[0.2, 0, 0], [0, 0, 0.1]]";
    for light in [BALL, panel, "direction = [0, -1, 0], angle = 10"] {
        for picture in agreed(&sampled(under_an_eave(light, 0.0), 256)) {
            picture.assert_mean(light, grey(0.5), 0.002);
        }
    }
}

/// The eave hides the ball beyond half its radius.
fn penumbra() -> (Scene, f64) {
    (under_an_eave(BALL, 0.1), 1.0 - disc_beyond(0.5))
}

#[test]
fn a_penumbra_is_the_visible_share_of_the_light() {
    let panel = under_an_eave("position = [0, 10, 0], edges = [[0.2, 0, 0], [0, 0, 0.1]]", 0.01);
    let sun = under_an_eave("direction = [0, -1, 0], angle = 4", 2_f64.to_radians().tan());
    for (scene, share) in [penumbra(), (panel, 0.75), (sun, 1.0 - disc_beyond(0.5))] {
        for picture in both(&sampled(scene, 256)) {
            picture.assert_mean("penumbra", grey(share), 0.003);
        }
    }
}

#[test]
fn penumbra_error_falls_faster_than_the_square_root() {
    let (mut scene, share) = penumbra();
    scene.image.size = [16, 16];
    let errors = |samples| {
        both(&sampled(scene.clone(), samples)).map(|picture| {
            (picture.colors().map(|color| (color.x - share).powi(2)).sum::<f64>() / 256.0).sqrt()
        })
    };
    for (few, many) in errors(16).into_iter().zip(errors(256)) {
        let order = (few / many).log(16.0);
        println!("the error falls as n^-{order:.2}");
        assert!(order > 0.65, "the error falls as n^-{order}");
    }
}

#[test]
fn the_blur_circle_has_the_thin_lens_diameter() {
    // A pixel is 0.05 wide on the plane of `look_at`, which is 4 away.
    let fov = 2.0 * 0.2_f64.atan().to_degrees();
    for (distance, lens, focus) in
        [(2.0, "", 4.0), (3.0, "", 4.0), (12.0, "", 4.0), (4.0, ", focus_distance = 2.5", 2.5)]
    {
        let toml = format!(
            "camera = {{ position = [0, 0, 4], fov = {fov}, aperture = 1{lens} }}
             light = []
             [[sphere]]
             center = [0, 0, {}]
             radius = {}
             material = {{ diffuse = 0, emission = 1 }}",
            4.0 - distance,
            distance * 0.025
        );
        let diameter = 80.0 * (1.0 / distance - 1.0_f64 / focus).abs();
        for picture in agreed(&sampled(scene([32, 32], &toml), 256)) {
            // Mean square radii add: the blur's, the ball's of 2 pixels, and the pixel's own.
            let radius = |x, y| (DVec2::new(f64::from(x), f64::from(y)) - 15.5).length_squared();
            let light: f64 = picture.colors().map(|color| color.x).sum();
            let spread: f64 =
                picture.places().map(|(x, y)| picture.color(x, y).x * radius(x, y)).sum();
            let expected = diameter * diameter / 8.0 + 2.0 + 1.0 / 6.0;
            let error = (spread / light / expected).sqrt() - 1.0;
            assert!(error.abs() < 0.02, "{}: {error} off at {distance}", picture.tracer);
            assert!((light / (4.0 * PI) - 1.0).abs() < 0.05, "the light is {light}");
        }
    }
}

#[test]
fn a_moving_edge_gives_a_linear_ramp() {
    let edge = "[[box]]
        min = [-9, -1, -9]
        max = [0, 0, 9]
        material = { diffuse = 0, emission = 1 }";
    let camera = from_above([0.5, 0.0], 0.125);
    let panning =
        camera.replace('}', ", motion = { position = [-0.5, 1, 0], look_at = [-0.5, 0, 0] } }");
    let moving = format!("{camera}\n{edge}\nmotion = [{{ translate = [1, 0, 0] }}]");
    for toml in [moving, format!("{panning}\n{edge}")] {
        for picture in agreed(&sampled(scene([12, 1], &toml), 2048)) {
            let ramp = |x, _| grey((1.0 - (f64::from(x) - 1.5) / 8.0).clamp(0.0, 1.0));
            picture.assert_each(&toml, 0.01, ramp);
        }
    }
}

#[test]
fn a_turning_blade_covers_its_share_of_the_turn() {
    // A quadrant sweeps a half turn, and passes wholly over the point in view.
    let toml = from_above([-1.0, -0.2], 1e-3)
        + "
        [[box]]
        min = [0, -1, -3]
        max = [3, 0, 0]
        material = { diffuse = 0, emission = 1 }
        motion = [{ rotate = [0, 180, 0] }]";
    for picture in agreed(&sampled(scene([2, 2], &toml), 1024)) {
        picture.assert_mean("blade", grey(0.5), 0.003);
    }
}

#[test]
fn occlusion_beside_an_endless_wall_is_one_half() {
    for (reach, expected) in [(1e4, 0.5), (0.2, 1.0 - disc_beyond(0.5)), (0.09, 1.0)] {
        let toml = format!(
            "{}
             light = []
             world.ambient = 1
             render.occlusion = {reach}
             plane = [{{ material.diffuse = 1 }}, {{ point = [0.1, 0, 0], normal = [-1, 0, 0] }}]",
            from_above([0.0; 2], 1e-4)
        );
        for picture in agreed(&sampled(scene([8, 8], &toml), 256)) {
            picture.assert_mean(&format!("within {reach}"), grey(expected), 0.002);
        }
    }
}

#[test]
fn a_closed_box_gives_the_partial_sums_of_its_albedo() {
    for bounces in 1..=6 {
        let toml = format!(
            "camera = {{ position = [0.3, 0.2, 0.5], fov = 120 }}
             light = []
             world.ambient = 0
             render = {{ bounces = {bounces}, min_weight = 0 }}
             [[box]]
             min = [-1, -1, -1]
             max = [1, 1, 1]
             material = {{ diffuse = [0.2, 0.5, 0.9], emission = 1 }}"
        );
        let sum = dvec3(0.2, 0.5, 0.9).map(|a| (0..=bounces).map(|k| a.powi(k)).sum());
        for picture in both(&sampled(scene([16, 16], &toml), 16)) {
            picture.assert_each(&format!("{bounces} bounces"), EXACT, |_, _| sum);
        }
    }
}

#[test]
fn a_bounce_can_wait_at_every_reflection() {
    let toml = "camera = { position = [0.3, 0.2, 0.5], fov = 120 }
         light = []
         world.ambient = 0
         render = { bounces = 1, min_weight = 0 }
         [[box]]
         min = [-1, -1, -1]
         max = [1, 1, 1]
         material = { diffuse = 0.2, reflect = 0.8, emission = 0.1 }";
    // A path of k steps is all reflections, or has its one bounce at any of them.
    let paths = |k: i32| 0.8_f64.powi(k) + f64::from(k) * 0.2 * 0.8_f64.powi(k - 1);
    for picture in both(&scene([4, 4], toml)) {
        picture
            .assert_each("mirrored box", EXACT, |_, _| grey(0.1 * (0..12).map(paths).sum::<f64>()));
    }
}

/// A floor seen from straight above, and a glowing ball at height `y` that fills a cone about it.
fn scattered_into_cone(material: &str, y: f64, half_angle: f64, render: &str) -> Scene {
    let toml = format!(
        "{}
         light = []
         world.ambient = 0
         render = {{ {render} }}
         plane = [{{ material = {{ {material} }} }}]
         [[sphere]]
         center = [0, {y}, 0]
         radius = {}
         material = {{ diffuse = 0, emission = 1 }}",
        from_above([0.0; 2], 1e-4),
        y.abs() * half_angle.sin()
    );
    sampled(scene([8, 8], &toml), 256)
}

#[test]
fn bounced_light_follows_the_form_factor() {
    for picture in agreed(&scattered_into_cone("diffuse = 0.8", 10.0, PI / 6.0, "bounces = 1")) {
        picture.assert_mean("ball overhead", grey(0.8 * 0.25), 0.002);
    }
}

#[test]
fn gloss_and_frost_spread_rays_as_ggx_does() {
    // Seen head on, half of GGX's facets have a slope below alpha, the square of the roughness.
    let tilt = 0.09_f64.atan();
    let mirror = "diffuse = 0, reflect = 1, roughness = 0.3";
    let frosted = "diffuse = 0, transmit = 1, fresnel = 'none', roughness = 0.3";
    let cases = [
        (mirror, 10.0, 2.0 * tilt, "gloss = true", 0.5),
        (frosted, -10.0, tilt - (tilt.sin() / 1.5).asin(), "gloss = true", 0.5),
        (mirror, 10.0, 0.01, "gloss = false", 1.0),
    ];
    for (material, y, half_angle, render, share) in cases {
        for picture in agreed(&scattered_into_cone(material, y, half_angle, render)) {
            picture.assert_mean(material, DVec3::ONE * share, 0.003);
        }
    }
}

#[test]
fn all_effects_together_agree_and_depend_only_on_the_seed() {
    let toml = "camera = { position = [0, 2, 5], aperture = 0.1, motion.position = [0.05, 2, 5] }
        render = { occlusion = 1, bounces = 1, max_depth = 5 }
        world = { sky = { zenith = [0.2, 0.4, 0.8], horizon = 0.8 }, sky_light = 0.2 }
        light = [
            { position = [3, 5, 2], radius = 1, intensity = 0.4 },
            { position = [-3, 4, 2], edges = [[1, 0, 0], [0, 0, 1]], intensity = 0.3 },
            { direction = [0, -1, 1], angle = 8, intensity = 0.2 },
        ]
        plane = [{ point = [0, -0.7, 0] }]
        [[sphere]]
        center = [-1.5, 0, 0]
        radius = 0.7
        material = { diffuse = [1, 0.8, 0.3], metallic = 1, roughness = 0.3 }
        [[sphere]]
        radius = 0.7
        material = { diffuse = 0, transmit = 1, roughness = 0.2 }
        [[sphere]]
        center = [1.5, 0, 0]
        radius = 0.7
        material.diffuse = [0.8, 0.1, 0.1]
        motion = [{ translate = [0.2, 0.4, 0] }]";
    let mut scene = sampled(scene([64, 40], toml), 4);
    let (first, again) = (agreed(&scene), both(&scene));
    scene.image.seed = 1;
    for ((first, again), reseeded) in first.iter().zip(again).zip(agreed(&scene)) {
        first.assert_each("again", 0.0, |x, y| again.color(x, y));
        assert!(reseeded.share_apart(&first.film.to_rgba8(), 1) > 0.2);
        reseeded.assert_mean("another seed", first.mean(), 0.01);
    }
}
