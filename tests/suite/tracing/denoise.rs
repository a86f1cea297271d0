//! The denoiser under `samples = "auto"`: it takes away noise, and nothing else.

use whitted::scene::Samples;
use whitted::{Region, RenderOptions, Scene};

use crate::support::*;

fn auto(size: [u32; 2], toml: &str) -> Scene {
    let mut scene = scene(size, toml);
    scene.image.samples = Samples::Auto;
    scene
}

/// A floor, under a roof at y = 2 that covers x > 0.
fn under_an_eave(floor: &str, rest: &str) -> Scene {
    let toml = format!(
        "{}
         {rest}
         box = [
             {{ min = [-999, -1, -999], max = [999, 0, 999], material = {floor} }},
             {{ min = [0, 2, -999], max = [999, 2.0001, 999] }},
         ]",
        from_above([0.0; 2], 0.64)
    );
    auto([96, 64], &toml)
}

const SOFT_SUN: &str = "world.ambient = 0\nlight = [{ direction = [0, -1, 0], angle = 20 }]";

/// The share of that sun which the floor sees.
fn sunlit(x: f64) -> f64 {
    let offset = (x / x.hypot(2.0) / 10_f64.to_radians().sin()).clamp(-1.0, 1.0);
    disc_beyond(offset)
}

fn root_mean_square(picture: &Picture, error: impl Fn(u32, u32) -> f64) -> f64 {
    let squares = picture.places().map(|(x, y)| error(x, y).powi(2));
    (squares.sum::<f64>() / picture.places().count() as f64).sqrt()
}

#[test]
fn a_penumbra_is_smooth_from_few_samples_and_its_pattern_stays_sharp() {
    // Each square is two pixels wide.
    let floor = "{ pattern = { kind = 'checker', colors = [0.8, 0.2], size = 0.02 } }";
    let mut scene = under_an_eave(floor, SOFT_SUN);
    let denoised = agreed(&scene);
    scene.image.denoise = false;
    for (smooth, plain) in denoised.iter().zip(both(&scene)) {
        let [smooth_error, plain_error] = [smooth, &plain].map(|picture| {
            root_mean_square(picture, |x, y| {
                let is_light = ((x / 2 + y / 2) % 2 == 0) == (plain.color(0, 0).x > 0.5);
                let albedo = if is_light { 0.8 } else { 0.2 };
                picture.color(x, y).x - albedo * sunlit(floor_point(&scene, x, y).x)
            })
        });
        assert!(smooth_error < plain_error, "{}: {smooth_error}, {plain_error}", plain.tracer);
        assert!(4 * smooth.stats.rays.eye < plain.stats.rays.eye, "{}", plain.tracer);
    }
}

#[test]
fn a_hard_shadow_stays_hard_in_the_noise_of_occlusion() {
    let rest = "world.ambient = 0.5
        render.occlusion = 1e6
        light = [{ direction = [0, -1, 0], intensity = 0.5 }]";
    let scene = under_an_eave("{ diffuse = 1 }", rest);
    for picture in agreed(&scene) {
        picture.assert_each("the edge", 0.02, |x, y| {
            let x = floor_point(&scene, x, y).x;
            grey(0.25 * (1.0 - x / x.hypot(2.0)) + if x < 0.0 { 0.5 } else { 0.0 })
        });
    }
}

#[test]
fn a_caught_shadow_is_smooth_in_alpha_and_has_no_colour() {
    let rest = format!("{SOFT_SUN}\nimage.transparent = true");
    let scene = under_an_eave("{ shadow_catcher = true }", &rest);
    for picture in both(&scene) {
        let shaded = |x, y| 1.0 - sunlit(floor_point(&scene, x, y).x);
        let error = root_mean_square(&picture, |x, y| picture.alpha(x, y) - shaded(x, y));
        assert!(error < 2.0 / 255.0, "{}: {error}", picture.tracer);
        picture.assert_each("colour", 0.0, |_, _| grey(0.0));
        // Where the whole sun is seen, there is no shadow at all.
        assert!((0..64).all(|y| picture.alpha(0, y) < 1e-4), "{}", picture.tracer);
    }
}

/// Glass, rough metal and a bounce: every kind of ray that is left to chance.
fn still_life() -> Scene {
    let toml = "camera = { position = [0, 2, 6], look_at = [0, 0.8, 0], fov = 14 }
        world = { sky = { zenith = [0.2, 0.4, 0.8], horizon = 0.8 }, sky_light = 1, ambient = 0 }
        render = { bounces = 1, occlusion = 1, shading = 'physical' }
        light = [{ position = [2, 5, 3], edges = [[2, 0, 0], [0, 0, 2]], intensity = 0.5 }]
        sphere = [
            { center = [0, -1000, 0], radius = 1000, material = { diffuse = 0.6, roughness = 1 } },
            { center = [-1.2, 1, 0], material = { diffuse = 1, transmit = 1 } },
            { center = [1.2, 1, 0], material = { metallic = 1, roughness = 0.4 } },
        ]";
    auto([140, 32], toml)
}

#[test]
fn rays_that_are_left_to_chance_lose_no_light() {
    let scene = still_life();
    let pictures = both(&scene);
    assert_none(pictures[1].unlike("still life", &pictures[0], 0.02));
    for (denoised, plain) in pictures.iter().zip(both(&sampled(scene, 32))) {
        denoised.assert_mean("the mean", plain.mean(), 0.003);
    }
}

#[test]
fn a_denoised_region_is_exactly_those_pixels_of_the_whole() {
    let (scene, mut options) = (still_life(), RenderOptions::default());
    options.region = Some(Region { x: 52, y: 9, width: 30, height: 20 });
    for (whole, part) in both(&scene).iter().zip(both_with(&scene, &options)) {
        let same = |(x, y)| part.film.pixel(x, y) == whole.film.pixel(x + 52, y + 9);
        assert!(part.places().all(same), "{}", part.tracer);
    }
}

#[test]
fn a_wire_a_fifth_of_a_pixel_wide_has_no_gaps() {
    let toml = format!(
        "{}
         {SOFT_SUN}
         world.background = 1
         box = [{{ min = [0.002, 0, -9], max = [0.004, 0.001, 9], material.diffuse = 0 }}]",
        from_above([0.0; 2], 0.64)
    );
    for picture in both(&auto([8, 64], &toml)) {
        picture.assert_each("the wire", 0.1, |x, _| grey(if x == 4 { 0.8 } else { 1.0 }));
    }
}
