//! The sky's light: counted once with bounces, and blocked by objects under `sky_shadows`.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec3, dvec3};
use whitted::scene::{Panorama, Samples, Sky};
use whitted::{Document, LoadOptions, Scene};

use crate::support::*;

const SIZE: [u32; 2] = [256, 128];

fn panorama(texel: impl Fn(u32, u32) -> [f32; 3]) -> Arc<Panorama> {
    let texels = (0..SIZE[0] * SIZE[1]).map(|i| texel(i % SIZE[0], i / SIZE[0]));
    Arc::new(Panorama::new(SIZE, texels.collect()))
}

/// A blue sky, and a sun 45 degrees up in the panorama's middle, which lies along -Z.
fn sunny(x: u32, y: u32) -> [f32; 3] {
    let is_sun = (127..129).contains(&x) && (31..33).contains(&y);
    if is_sun { [1500.0, 1200.0, 900.0] } else { [0.1, 0.2, 0.3] }
}

/// What a white floor gets of [`sunny`], turned so that the sun lies along -X, from the
/// directions that are `open`.
fn sunny_light(open: impl Fn(DVec3) -> bool) -> DVec3 {
    let texels = (0..SIZE[1] / 2).flat_map(|y| (0..SIZE[0]).map(move |x| (x, y)));
    let light = texels.map(|(x, y)| {
        let (sin, cos) = ((f64::from(y) + 0.5) / f64::from(SIZE[1]) * PI).sin_cos();
        let (east, north) = ((f64::from(x) + 0.5) / f64::from(SIZE[0]) * TAU - PI).sin_cos();
        let share = cos * sin * TAU / f64::from(SIZE[0] * SIZE[1]);
        let is_open = open(dvec3(-sin * north, cos, -sin * east));
        DVec3::from(sunny(x, y).map(f64::from)) * if is_open { share } else { 0.0 }
    });
    light.sum()
}

/// The floor at `x`, beside an endless wall along x = 0 that is 2 high.
fn beside_a_wall(x: f64, floor: &str) -> Scene {
    let toml = format!(
        "{}
         light = []
         world = {{ ambient = 0, background = 0.5, sky_light = 1, sky_shadows = true }}
         box = [
             {{ min = [-999, -1, -999], max = [999, 0, 999], material = {floor} }},
             {{ min = [-0.001, 0, -999], max = [0, 2, 999] }},
         ]",
        from_above([x, 0.0], 0.01)
    );
    let mut scene = scene([8, 8], &toml);
    scene.world.sky = Some(Sky::environment(panorama(sunny), 1.0, 90.0));
    scene.world.show_sky = false;
    scene
}

fn past_the_wall(x: f64) -> DVec3 {
    sunny_light(|toward| toward.x * x > 0.0 || toward.y * x.abs() > 2.0 * toward.x.abs())
}

#[test]
fn a_sun_in_a_panorama_casts_its_shadow() {
    for x in [-1.0, 1.0, 3.0] {
        let expected = past_the_wall(x);
        assert_eq!(expected.x > 0.5, x != 1.0);
        for picture in agreed(&sampled(beside_a_wall(x, "{ diffuse = 1 }"), 64)) {
            picture.assert_mean("the floor", expected, 0.004);
        }
    }
}

#[test]
fn a_catcher_shows_that_shadow_and_open_ground_has_no_noise() {
    let mut scene = beside_a_wall(1.0, "{ shadow_catcher = true }");
    scene.image.samples = Samples::Auto;
    for picture in both(&scene) {
        picture.assert_mean("shade", past_the_wall(1.0) / sunny_light(|_| true) * 0.5, 0.006);
    }
    scene.objects.pop();
    for picture in both(&scene) {
        picture.assert_each("open ground", EXACT, |_, _| grey(0.5));
    }
}

#[test]
fn highlights_and_rays_share_a_bright_window_and_count_it_once() {
    // Seen from above, a floor of any roughness takes an eighth of its light from this sector.
    let window = panorama(|x, _| [if x < SIZE[0] / 8 { 41.0 } else { 1.0 }; 3]);
    for (metallic, roughness) in [(1, 0.2), (1, 0.4), (1, 0.6), (1, 1.0), (0, 0.5)] {
        let toml = format!(
            "{}
             light = []
             world = {{ ambient = 0, sky_light = 1, sky_shadows = true }}
             render.shading = 'physical'
             [[box]]
             min = [-9, -1, -9]
             max = [9, 0, 9]
             material = {{ diffuse = 1, metallic = {metallic}, roughness = {roughness} }}",
            from_above([0.0; 2], 1.0)
        );
        let mut scene = sampled(scene([8, 8], &toml), 256);
        scene.world.sky = Some(Sky::environment(window.clone(), 0.1, 0.0));
        for picture in both(&scene) {
            picture.assert_mean(&toml, grey(0.6), 0.018);
        }
    }
}

#[test]
fn bounces_count_the_sky_once() {
    // A grey floor alone sees only the sky, and white balls in a white world cannot be seen.
    let floor = "sphere = [{ center = [0, -1000, 0], radius = 1000, material.diffuse = 0.5 }]";
    let balls = "sphere = [
        { center = [0, -1, 0], material.diffuse = 1 },
        { center = [0.4, 0.3, 0], radius = 0.3, material.diffuse = 1 },
    ]";
    for (shapes, sky_light, expected) in [
        (floor, 0.0, 0.5),
        (floor, 0.5, 0.5),
        (floor, 1.0, 0.5),
        (floor, 2.0, 1.0),
        (balls, 1.0, 1.0),
    ] {
        let toml = format!(
            "{}
             light = []
             render = {{ bounces = 2, occlusion = 0 }}
             world = {{ ambient = 0, background = 1, sky_light = {sky_light} }}
             {shapes}",
            from_above([0.0; 2], 1.0)
        );
        for picture in both(&sampled(scene([8, 8], &toml), 4)) {
            picture.assert_each(&toml, EXACT, |_, _| grey(expected));
        }
    }
}

#[test]
#[ignore = "needs WHITTED_TEST_DATA"]
fn a_white_furnace_of_metal_and_plastic_reads_one() {
    let document = Document::open(test_data().join("light/furnace.toml"), &LoadOptions::default());
    for picture in both(&document.unwrap().scene().unwrap()) {
        picture.assert_each("furnace", 0.03, |_, _| grey(1.0));
    }
}
