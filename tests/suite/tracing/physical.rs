//! Metallic-roughness materials.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};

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
    for roughness in [0.3_f64, 0.6, 1.0] {
        // The textbook forms, in tangents.
        let alpha = roughness * roughness;
        let tan_squared = |v: DVec3| 1.0 / (v.y * v.y) - 1.0;
        let density = 1.0
            / (PI
                * (alpha * half.y * half.y * (1.0 + tan_squared(half) / (alpha * alpha))).powi(2));
        let lambda = |v| ((1.0 + alpha * alpha * tan_squared(v)).sqrt() - 1.0) / 2.0;
        let masking = 1.0 / (1.0 + lambda(view) + lambda(light));
        let fresnel = GOLD + (1.0 - GOLD) * (1.0 - view.dot(half)).powi(5);
        let gold = format!("diffuse = {GOLD}, metallic = 1, roughness = {roughness}");
        assert_sees(&floor(view, &lamp, &gold), fresnel * PI * density * masking / (4.0 * view.y));
    }
}

#[test]
fn rubber_is_nearly_all_diffuse() {
    let lamp = "light = [{ direction = [0, -1, 0] }]";
    // 4% is reflected at the surface, and at full roughness a quarter of that comes straight back.
    let toml = floor(DVec3::Y, lamp, "diffuse = [0.5, 0.1, 0], metallic = 0, roughness = 1");
    assert_sees(&toml, dvec3(0.5, 0.1, 0.0) * 0.96 + 0.01);
}
