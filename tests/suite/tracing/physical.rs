//! Metallic-roughness materials.

use glam::{DVec3, dvec3};

use crate::support::reflection::*;
use crate::support::*;

const GOLD: DVec3 = dvec3(1.0, 0.77, 0.34);

#[test]
fn a_white_ball_vanishes_in_a_white_furnace() {
    for roughness in [0.0, 0.15, 0.3, 0.6, 1.0] {
        for (metallic, transmit) in [(0.0, 0.0), (0.5, 0.0), (1.0, 0.0), (0.0, 1.0), (0.3, 0.5)] {
            let material = format!(
                "diffuse = 1, metallic = {metallic}, roughness = {roughness}, transmit = {transmit}"
            );
            let toml = format!(
                "camera = {{ position = [0, 0, 4], fov = 30 }}
                 light = []
                 render = {{ max_depth = 60, min_weight = 1e-5 }}
                 world = {{ background = 1, ambient = 0, sky_light = 1 }}
                 sphere = [{{ material = {{ {material} }} }}]"
            );
            for picture in both(&sampled(scene([8, 8], &toml), 4)) {
                picture.assert_mean(&material, DVec3::ONE, 0.01);
            }
        }
    }
}

fn floor(eye: DVec3, surroundings: &str, material: &str) -> String {
    format!(
        "camera.position = {eye}
         render.gloss = false
         world.ambient = 0
         {surroundings}
         plane = [{{ material = {{ {material} }} }}]"
    )
}

#[test]
fn gold_reflects_its_colour_and_whitens_at_a_glance() {
    let white = "light = []\nworld.background = 1";
    for roughness in [0.0, 0.3, 1.0] {
        let gold = format!("diffuse = {GOLD}, metallic = 1, roughness = {roughness}");
        assert_sees(&floor(DVec3::Y, white, &gold), GOLD);
    }
    let glancing = floor(dvec3(0.0, 7.0, 24.0), white, &format!("diffuse = {GOLD}, metallic = 1"));
    assert_sees(&glancing, GOLD + (1.0 - GOLD) * (1.0 - 0.28_f64).powi(5));
    assert_sees(&floor(DVec3::Y, white, "diffuse = 0, metallic = 0"), grey(0.04));
}

#[test]
fn highlights_follow_ggx() {
    let (view, light) = (dvec3(0.0, 0.6, 0.8), dvec3(2.0, 6.0, -3.0) / 7.0);
    let half = (view + light).normalize();
    let lamp = format!("light = [{{ direction = {} }}]", -light);
    for roughness in [0.3, 0.6, 1.0] {
        let fresnel = GOLD + (1.0 - GOLD) * (1.0 - view.dot(half)).powi(5);
        let gold = format!("diffuse = {GOLD}, metallic = 1, roughness = {roughness}");
        assert_sees(&floor(view, &lamp, &gold), fresnel * ggx([roughness; 2], view, light));
    }
}

#[test]
fn rubber_is_nearly_all_diffuse() {
    let lamp = "light = [{ direction = [0, -1, 0] }]";
    // 4% is reflected at the surface, and at full roughness a quarter of that comes straight back.
    let toml = floor(DVec3::Y, lamp, "diffuse = [0.5, 0.1, 0], metallic = 0, roughness = 1");
    assert_sees(&toml, dvec3(0.5, 0.1, 0.0) * 0.96 + 0.01);
}

#[test]
fn with_bounces_rough_metal_keeps_the_light_that_meets_several_facets() {
    let light = dvec3(2.0, 6.0, -3.0) / 7.0;
    let lamp = format!("render.bounces = 1\nlight = [{{ direction = {} }}]", -light);
    let white = "render.bounces = 1\nlight = []\nworld.background = 1";
    for roughness in [0.3, 0.6, 1.0] {
        let single = |view| over_hemisphere(|light| ggx([roughness; 2], view, light));
        let at = |cosine: f64| dvec3(0.0, cosine, (1.0 - cosine * cosine).sqrt());
        let mean =
            (0..8).map(|i| single(at(((f64::from(i) + 0.5) / 8.0).sqrt()))).sum::<f64>() / 8.0;
        for (view, color) in [(at(0.9), DVec3::ONE), (at(0.9), GOLD), (at(0.3), GOLD)] {
            // The series over further reflections, each of which tints the light again.
            let each = color + (1.0 - color) / 21.0;
            let further: DVec3 =
                (1..60).map(|k| each.powf(k.into()) * mean * (1.0 - mean).powi(k - 1)).sum();
            let gain = 1.0 + further * (1.0 / single(view) - 1.0);
            let toward =
                |light| schlick(color, view, light) * ggx([roughness; 2], view, light) * gain;
            let metal = format!("diffuse = {color}, metallic = 1, roughness = {roughness}");
            for (surroundings, expected) in
                [(&*lamp, toward(light)), (white, over_hemisphere(toward))]
            {
                let toml = floor(view, surroundings, &metal);
                for picture in both(&scene([1, 1], &toml)) {
                    picture.assert_mean(&toml, expected, 0.015 * expected.max_element());
                }
            }
        }
    }
}

#[test]
fn with_bounces_reflected_rays_are_spread_as_the_highlight_is() {
    let view = dvec3(0.0, 0.6, 0.8);
    for roughness in [0.5, 1.0] {
        // A glowing wall fills the half of the sky where x + z is below 0.
        let toml = format!(
            "camera = {{ position = {view}, fov = 0.001 }}
             light = []
             render.bounces = 1
             [[plane]]
             material = {{ diffuse = 1, metallic = 1, roughness = {roughness} }}
             [[plane]]
             point = [-9, 0, -9]
             normal = [1, 0, 1]
             material = {{ diffuse = 1, shading = 'unlit' }}"
        );
        let lobe = |light| ggx([roughness; 2], view, light);
        let walled = over_hemisphere(|light| lobe(light) * f64::from(light.x + light.z < 0.0));
        for picture in agreed(&sampled(scene([8, 8], &toml), 128)) {
            picture.assert_mean(&toml, grey(walled / over_hemisphere(lobe)), 0.015);
        }
    }
}
