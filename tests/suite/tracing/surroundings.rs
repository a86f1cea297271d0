//! Fog, skies and procedural patterns.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec3, Vec3Swizzles, dvec3};
use whitted::Scene;
use whitted::scene::{Panorama, Sky};

use crate::support::*;

#[test]
fn fog_dims_every_ray_of_the_tree() {
    let toml = "camera.position = [0, 3, 4]
        light = []
        fog = { color = [0, 0, 1], distance = 8 }
        plane = [
            { material = { diffuse = 0, emission = [1, 0, 0], reflect = 1 } },
            { point = [0, 6, 0], material = { diffuse = 0, emission = [0, 1, 0] } },
        ]";
    let [first, both_legs] = [5.0_f64, 15.0].map(|length| (-length / 8.0).exp());
    assert_sees(toml, dvec3(first, both_legs, 1.0 - both_legs));
}

#[test]
fn height_fog_is_the_integral_of_its_density() {
    // Rays go down to the floor, level for ever, and up into clear air.
    let toml = "camera = { position = [0, 2, 0], look_at = [0, 2, -1], fov = 120 }
        light = []
        world.background = 1
        fog = { color = 0, distance = 3, height = 1.5, base = 0.5 }
        plane = [{ material = { diffuse = 0, emission = 1, reflect = 0 } }]";
    let scene = scene([1, 15], toml);
    for picture in both(&scene) {
        picture.assert_each("fog", EXACT, |x, y| {
            let rise = eye_ray(&scene, x, y).1.normalize().y;
            let step = if rise < 0.0 { -2.0 / rise } else { 200.0 } / 20_000.0;
            let height = |i: i32| 2.0 + rise * step * (f64::from(i) + 0.5);
            let depth: f64 = (0..20_000).map(|i| ((0.5 - height(i)) / 1.5).exp() / 3.0).sum();
            grey((-depth * step).exp())
        });
    }
}

const SKY: &str = "sky = { zenith = [0.1, 0.3, 0.9], horizon = 0.8, nadir = [0.3, 0.2, 0] }";

fn gradient_sky(y: f64) -> DVec3 {
    grey(0.8).lerp(if y > 0.0 { dvec3(0.1, 0.3, 0.9) } else { dvec3(0.3, 0.2, 0.0) }, y.abs())
}

#[test]
fn the_gradient_sky_is_linear_in_height() {
    let scene = scene([5, 9], &format!("camera = {{ fov = 150 }}\nworld = {{ {SKY} }}"));
    for picture in both(&scene) {
        picture
            .assert_each("sky", EXACT, |x, y| gradient_sky(eye_ray(&scene, x, y).1.normalize().y));
    }
}

#[test]
fn a_hidden_sky_shows_only_in_reflections() {
    let toml = format!(
        "camera.position = [0, 3, 4]
         light = []
         world = {{ {SKY}, show_sky = false, background = [0, 1, 0] }}
         [[plane]]
         material = {{ diffuse = 0, reflect = 0.5, transmit = 0.25, fresnel = 'none' }}"
    );
    assert_sees(&toml, gradient_sky(0.6) * 0.5 + DVec3::Y * 0.25);
}

/// A white floor that faces the camera, lit by the sky alone.
fn facing(normal: DVec3, sky: &str) -> Scene {
    let toml = format!(
        "camera.position = {normal}
         light = []
         world = {{ ambient = 0, sky_light = 1, {sky} }}
         plane = [{{ normal = {normal}, material.diffuse = 1 }}]"
    );
    scene([1, 1], &toml)
}

/// The mean of a sky about `normal`, weighted by the cosine.
fn irradiance(normal: DVec3, sky: impl Fn(DVec3) -> DVec3) -> DVec3 {
    const COUNT: u32 = 20_000;
    let light = |i: u32| {
        let y = 1.0 - 2.0 * (f64::from(i) + 0.5) / f64::from(COUNT);
        let (sin, cos) = (f64::from(i) * PI * (3.0 - 5_f64.sqrt())).sin_cos();
        let direction = dvec3(sin, 0.0, cos) * (1.0 - y * y).sqrt() + DVec3::Y * y;
        sky(direction) * direction.dot(normal).max(0.0)
    };
    (0..COUNT).map(light).sum::<DVec3>() * 4.0 / f64::from(COUNT)
}

const NORMALS: [DVec3; 4] = [DVec3::Y, DVec3::X, dvec3(0.0, -0.6, 0.8), dvec3(-0.48, 0.64, -0.6)];

#[test]
fn sky_light_is_the_cosine_weighted_mean_of_the_sky() {
    for normal in NORMALS {
        for picture in both(&facing(normal, SKY)) {
            let expected = irradiance(normal, |direction| gradient_sky(direction.y));
            picture.assert_mean(&format!("{normal}"), expected, 0.01);
        }
    }
}

/// A sky whose colour is its direction, moved into 0 to 1.
fn compass(intensity: f64, rotation: f64) -> Option<Sky> {
    let texel = |i: u32| {
        let (east, north) = (TAU * ((f64::from(i % 128) + 0.5) / 128.0 - 0.5)).sin_cos();
        let (out, up) = (PI * (f64::from(i / 128) + 0.5) / 64.0).sin_cos();
        (dvec3(east * out, up, -north * out) * 0.5 + 0.5).as_vec3().into()
    };
    let image = Panorama::new([128, 64], (0..128 * 64).map(texel).collect());
    Some(Sky::environment(Arc::new(image), intensity, rotation))
}

#[test]
fn an_environment_is_seen_and_reflected_turned_and_scaled() {
    for eye in ["[0, 1, 5]", "[1, 1, -5]", "[-5, 1, 0]"] {
        let toml = format!(
            "camera = {{ position = {eye}, fov = 110 }}
             light = []
             plane = [{{ material.mirror = 1 }}]"
        );
        let mut scene = scene([12, 12], &toml);
        scene.world.sky = compass(3.0, 90.0);
        for picture in agreed(&scene) {
            picture.assert_each(eye, 0.01, |x, y| {
                let seen = eye_ray(&scene, x, y).1.normalize();
                // A quarter turn about Y takes the image's -Z to -X.
                (dvec3(-seen.z, seen.y.abs(), seen.x) * 0.5 + 0.5) * 3.0
            });
        }
    }
}

#[test]
fn an_environment_lights_by_its_cosine_weighted_mean() {
    let sky = compass(1.0, 0.0);
    for normal in NORMALS {
        let mut scene = facing(normal, "background = 0");
        scene.world.sky = sky.clone();
        for picture in both(&scene) {
            picture.assert_mean(&format!("{normal}"), normal / 3.0 + 0.5, 0.01);
        }
    }
}

/// A floor that shows its pattern's share of the second colour, 6 units across.
fn patterned(pattern: &str, shape: &str) -> Scene {
    let toml = format!(
        "{}
         light = []
         world.ambient = 1
         plane = [{{ material.pattern = {{ colors = [0, 1], {pattern} }}, {shape} }}]",
        from_above([0.0; 2], 6.0)
    );
    scene([48, 48], &toml)
}

#[test]
fn checkers_stripes_and_gradients_follow_their_shape() {
    type Share = fn(DVec3) -> f64;
    let cases: [(&str, &str, Share); 4] = [
        // A floor between two layers shows the lower.
        ("kind = 'checker'", "point = [0, 0, 0]", |p| p.x.floor() + p.z.floor() - 1.0),
        ("kind = 'stripes', size = 0.5", "transform = [{ translate = [0.25, 0, 0] }]", |p| {
            (2.0 * p.x - 0.5).floor()
        }),
        ("kind = 'stripes'", "transform = [{ rotate = [0, 90, 0] }]", |p| (-p.z).floor()),
        (
            "kind = 'gradient', size = 2, transform = [{ rotate = [90, 0, 0] }]",
            "point = [0, 0, 0]",
            |p| (p.z / 2.0).clamp(0.0, 1.0),
        ),
    ];
    for (pattern, shape, share) in cases {
        let scene = patterned(pattern, shape);
        for picture in both(&scene) {
            let expected = |x, y| grey(share(floor_point(&scene, x, y)).rem_euclid(2.0));
            picture.assert_each(pattern, EXACT, expected);
        }
    }
}

#[test]
fn marble_and_wood_span_their_colours_and_move_with_their_shape() {
    for kind in ["kind = 'marble'", "kind = 'wood'"] {
        let still = agreed(&patterned(kind, "point = [0, 0, 0]"));
        let moved = both(&patterned(kind, "transform = [{ translate = [1, 0, 0] }]"));
        for (still, moved) in still.iter().zip(&moved) {
            let range = still.colors().fold(dvec3(1.0, 0.0, 0.0).xy(), |range, color| {
                glam::dvec2(range.x.min(color.x), range.y.max(color.x))
            });
            assert!((0.0..0.05).contains(&range.x) && (0.7..=1.0).contains(&range.y), "{range}");
            moved.assert_each(kind, 2e-3, |x, y| (x >= 8).then(|| still.color(x - 8, y)));
        }
    }
}

#[test]
fn bumps_tilt_the_normal_by_about_their_strength() {
    let toml = from_above([0.0; 2], 6.0)
        + "
        world.ambient = 0
        light = [{ direction = [0, -1, 0] }]
        [[plane]]
        material.pattern = { kind = 'checker', colors = [1, 1] }
        material.bumps = { strength = 0.3, size = 0.5 }";
    for picture in agreed(&scene([48, 48], &toml)) {
        let steepest = picture.colors().map(|cos| cos.x.min(1.0).acos().tan()).fold(0.0, f64::max);
        assert!((0.2..0.6).contains(&steepest), "{}: {steepest}", picture.tracer);
    }
}
