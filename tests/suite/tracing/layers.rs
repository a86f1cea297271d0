//! Coat, sheen, reflectance, iridescence, anisotropy, translucency and dispersion.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DQuat, DVec3, dvec3};

use crate::support::reflection::*;
use crate::support::*;

const VIEW: DVec3 = dvec3(0.0, 0.6, 0.8);
const LIGHT: DVec3 = dvec3(2.0 / 7.0, 6.0 / 7.0, -3.0 / 7.0);
const RED: DVec3 = dvec3(0.6, 0.1, 0.05);
const WHITE_SKY: &str = "light = []\nworld.background = 1\nworld.sky_light = 1";

/// A floor, whose u is x, and a ball of `ball`. Far off is a speck with every layer, so that
/// these scenes share a kernel.
fn floor_and(eye: DVec3, surroundings: &str, material: &str, ball: (DVec3, f64)) -> String {
    format!(
        "camera = {{ position = {eye}, fov = 0.5 }}
         world.ambient = 0
         {surroundings}
         [[plane]]
         material = {{ {material} }}
         [[sphere]]
         center = {}
         radius = {}
         material = {{ diffuse = 1, shading = 'unlit' }}
         [[sphere]]
         center = [31, 7, 13]
         radius = 0.001
         [sphere.material]
         coat = 1
         sheen = 1
         reflectance = 0.5
         iridescence = 1
         anisotropy = 1
         translucency = 1
         dispersion = 1
         absorption.color = 0.5",
        ball.0, ball.1
    )
}

fn floor(eye: DVec3, surroundings: &str, material: &str) -> String {
    floor_and(eye, surroundings, material, (dvec3(31.0, 8.0, 13.0), 0.001))
}

fn lamp(toward: DVec3) -> String {
    format!("light = [{{ direction = {} }}]", -toward)
}

fn at(cosine: f64) -> DVec3 {
    dvec3(0.0, cosine, (1.0 - cosine * cosine).sqrt())
}

#[track_caller]
fn assert_near(toml: &str, expected: DVec3, tolerance: f64) {
    both(&scene([1, 1], toml)).iter().for_each(|seen| seen.assert_mean(toml, expected, tolerance));
}

#[test]
fn a_coat_mirrors_objects_and_dims_all_beneath_it() {
    for view in [VIEW, at(0.15)] {
        let coat = 0.7 * (0.04 + 0.96 * (1.0 - view.y).powi(5));
        let paint = format!("diffuse = {RED}, emission = 0.1, reflectance = 0, coat = 0.7");
        let mirrored = (dvec3(0.0, view.y, -view.z) * 3.0, 0.1);
        let toml = floor_and(view, &lamp(LIGHT), &paint, mirrored);
        let pinpoint = coat * ggx([0.06; 2], view, LIGHT);
        for picture in assert_sees(&toml, coat + pinpoint + (1.0 - coat) * (RED * LIGHT.y + 0.1)) {
            assert_eq!(picture.stats.rays.reflection, 1);
        }
        let rough = "diffuse = 0, reflectance = 0, coat = { strength = 0.7, roughness = 0.5 }";
        assert_sees(&floor(view, &lamp(LIGHT), rough), grey(coat * ggx([0.5; 2], view, LIGHT)));
    }
}

/// As in the specification of `KHR_materials_sheen`, under a light of 1.
fn charlie(roughness: f64, view: DVec3, light: DVec3) -> f64 {
    let alpha = roughness * roughness;
    let ends = [
        [21.5473, 25.3245],
        [3.82987, 3.32435],
        [0.19823, 0.16801],
        [-1.9776, -1.27393],
        [-4.32054, -4.85967],
    ];
    let [a, b, c, d, e] = ends.map(|[from, to]| from + (to - from) * (1.0 - alpha).powi(2));
    let l = |x: f64| a / (1.0 + b * x.powf(c)) + d * x + e;
    let lambda = |x: f64| if x < 0.5 { l(x).exp() } else { (2.0 * l(0.5) - l(1.0 - x)).exp() };
    let sine = (view + light).angle_between(DVec3::Y).sin();
    let density = (2.0 + 1.0 / alpha) * sine.powf(1.0 / alpha) / TAU;
    PI * light.y * density / ((1.0 + lambda(view.y) + lambda(light.y)) * 4.0 * view.y * light.y)
}

#[test]
fn sheen_follows_its_formula_and_takes_its_light_from_the_base() {
    let (color, light) = (dvec3(0.2, 0.4, 0.8), dvec3(6.0, 2.0, 3.0) / 7.0);
    for (roughness, view) in [(0.3, at(0.2)), (0.6, VIEW), (1.0, at(0.9))] {
        let cloth = |base| {
            format!(
                "diffuse = {base}, reflectance = 0, sheen = {{ color = {color}, roughness = {roughness} }}"
            )
        };
        assert_sees(
            &floor(view, &lamp(light), &cloth(DVec3::ZERO)),
            color * charlie(roughness, view, light),
        );
        let albedo = over_hemisphere(|light| charlie(roughness, view, light));
        assert_near(
            &floor(view, WHITE_SKY, &cloth(RED)),
            color * albedo + RED * (1.0 - 0.8 * albedo),
            0.01,
        );
    }
}

#[test]
fn reflectance_scales_a_dielectrics_reflection_and_tints_it_head_on() {
    let layer = "reflectance = { strength = 0.5, color = [0, 2, 100] }";
    let head_on = dvec3(0.0, 0.08, 1.0);
    for view in [DVec3::Y, at(0.2)] {
        let reflected = 0.5 * (head_on + (1.0 - head_on) * (1.0 - view.y).powi(5));
        assert_sees(
            &floor(view, WHITE_SKY, &format!("diffuse = {RED}, {layer}")),
            reflected + RED * 0.5,
        );
    }
    let pane = format!("diffuse = {RED}, transmit = 1, thin = true, {layer}");
    assert_sees(&floor(DVec3::Y, WHITE_SKY, &pane), head_on * 0.5 + RED * 0.5);
    assert_sees(
        &floor(DVec3::Y, WHITE_SKY, &format!("diffuse = {RED}, metallic = 1, {layer}")),
        RED,
    );
    let highlight = 0.5 * schlick(head_on, VIEW, LIGHT) * ggx([0.5; 2], VIEW, LIGHT);
    assert_sees(
        &floor(VIEW, &lamp(LIGHT), &format!("diffuse = 0, roughness = 0.5, {layer}")),
        highlight,
    );
}

/// The colour of a spectrum, by the fit of Wyman, Sloan and Shirley (2013) to the CIE's observer.
fn color_of(spectrum: impl Fn(f64) -> f64) -> DVec3 {
    let response = |nanometres: f64| {
        let bell = |center: f64, below: f64, above: f64| {
            (-0.5
                * ((nanometres - center) / if nanometres < center { below } else { above }).powi(2))
            .exp()
        };
        dvec3(
            1.056 * bell(599.8, 37.9, 31.0) + 0.362 * bell(442.0, 16.0, 26.7)
                - 0.065 * bell(501.1, 20.4, 26.2),
            0.821 * bell(568.8, 46.9, 40.5) + 0.286 * bell(530.9, 16.3, 31.1),
            1.217 * bell(437.0, 11.8, 36.0) + 0.681 * bell(459.0, 26.0, 13.8),
        )
    };
    let to_rgb = DMat3::from_cols_array(&[
        3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.204, 1.057,
    ])
    .transpose();
    let all = || (380..780).map(f64::from);
    let [seen, white] =
        [all().map(|at| response(at) * spectrum(at)).sum(), all().map(response).sum::<DVec3>()];
    to_rgb * seen / (to_rgb * white)
}

#[test]
fn a_film_has_the_colours_of_airys_formula() {
    // A soap bubble, oil on glass, a dense film on glass, and a film on a metal like an index of 4.
    for (film, below, thickness, base) in [
        (1.33, 1.0, 300.0, "diffuse = 0, transmit = 1, thin = true, ior = 1"),
        (1.3, 1.5, 400.0, "diffuse = 0"),
        (1.8, 1.5, 250.0, "diffuse = 0"),
        (1.5, 4.0, 350.0, "diffuse = 0.36, metallic = 1"),
    ] {
        let [top, bottom] =
            [(1.0, film), (film, below)].map(|(from, to): (f64, f64)| (from - to) / (from + to));
        let airy = |wavelength: f64| {
            let beat = 2.0 * top * bottom * (2.0 * TAU * film * thickness / wavelength).cos();
            (top * top + bottom * bottom + beat) / (1.0 + (top * bottom).powi(2) + beat)
        };
        let expected = color_of(airy).max(DVec3::ZERO);
        let material = format!("{base}, iridescence = {{ ior = {film}, thickness = {thickness} }}");
        // glTF's formula has one Gaussian for each of the eye's responses.
        assert_near(
            &floor(DVec3::Y, WHITE_SKY, &material),
            expected,
            0.15 * expected.max_element(),
        );
    }
}

#[test]
fn anisotropy_stretches_highlights_along_its_heading() {
    let stretched = (0.09 + (1.0 - 0.09) * 0.36_f64).sqrt();
    for degrees in [0.0_f64, 30.0, 90.0] {
        let metal = format!(
            "diffuse = 1, metallic = 1, roughness = 0.3, anisotropy = {{ strength = 0.6, rotate = {degrees} }}"
        );
        let back = DQuat::from_rotation_y(-degrees.to_radians());
        assert_sees(
            &floor(VIEW, &lamp(LIGHT), &metal),
            grey(ggx([stretched, 0.3], back * VIEW, back * LIGHT)),
        );
    }
}

/// The share of a lobe that lies within a ball's outline.
fn share_within(lobe: impl Fn(DVec3) -> f64, (center, radius): (DVec3, f64)) -> f64 {
    let within = |toward: DVec3| toward.dot(center) > 0.0 && toward.cross(center).length() < radius;
    over_hemisphere(|toward| lobe(toward) * f64::from(within(toward))) / over_hemisphere(&lobe)
}

#[test]
fn brushed_metal_rough_coats_and_rough_sheets_scatter_their_rays() {
    let (center, radius) = (dvec3(0.5, 1.9, 0.0), 0.55);
    let under = dvec3(center.x, -center.y, 0.0);
    let brushed = (0.04 + 0.96 * 0.09_f64).sqrt();
    for (material, roughness, center_seen) in [
        ("metallic = 1, roughness = 0.2, anisotropy = 0.3", [brushed, 0.2], center),
        (
            "metallic = 1, roughness = 0.2, anisotropy = { strength = 0.3, rotate = 90 }",
            [0.2, brushed],
            center,
        ),
        (
            "metallic = 0, transmit = 1, thin = true, fresnel = 'none', roughness = 0.3",
            [0.3; 2],
            under,
        ),
    ] {
        let toml = floor_and(
            DVec3::Y * 0.1,
            "light = []",
            &format!("diffuse = 1, {material}"),
            (center_seen, radius),
        );
        let share = share_within(|light| ggx(roughness, DVec3::Y, light), (center, radius));
        for picture in agreed(&sampled(scene([8, 8], &toml), 64)) {
            picture.assert_mean(&toml, grey(share), 0.02);
        }
    }
    let toml = floor_and(
        DVec3::Y * 0.1,
        "light = []",
        "diffuse = 0, reflectance = 0, coat.roughness = 0.3",
        (center, radius),
    );
    let share = share_within(|light| ggx([0.3; 2], DVec3::Y, light), (center, radius));
    for picture in both(&sampled(scene([8, 8], &toml), 64)) {
        picture.assert_mean(&toml, grey(0.04 * share), 0.04 * 0.02);
    }
}

#[test]
fn a_translucent_surface_shares_its_diffuse_light_between_its_sides() {
    let color = dvec3(0.3, 0.9, 0.1);
    let leaf = format!(
        "diffuse = {RED}, reflectance = 0, thin = true, translucency = {{ strength = 0.25, color = {color} }}"
    );
    assert_sees(&floor(VIEW, &lamp(LIGHT), &leaf), 0.75 * RED * LIGHT.y);
    assert_sees(&floor(VIEW, &lamp(-LIGHT), &leaf), 0.25 * color * LIGHT.y);
    assert_sees(&floor(VIEW, WHITE_SKY, &leaf), 0.75 * RED + 0.25 * color);
    assert_sees(&floor_and(VIEW, &lamp(-LIGHT), &leaf, (-LIGHT * 2.0, 0.1)), DVec3::ZERO);
    // It casts a whole shadow, but light from behind comes through both walls of a solid.
    let wax = "{ reflectance = 0, translucency = 0.5, absorption = { color = [1, 0.5, 0.2], distance = 2 } }";
    let with_ball = |eye, center, light| {
        let ball = format!("\n[[sphere]]\ncenter = {center}\nradius = 0.5\nmaterial = {wax}");
        floor(eye, &lamp(light), "diffuse = 1, reflectance = 0") + &ball
    };
    assert_sees(&with_ball(VIEW, LIGHT * 3.0, LIGHT), DVec3::ZERO);
    let level = dvec3(0.0, 0.6, -0.8);
    let toml = with_ball(level * 5.0, level * 2.0, DVec3::Z);
    assert_sees(&toml, 0.5 * 0.8 * 0.5 * dvec3(1.0, 0.5, 0.2).powf(0.8 / 2.0));
}

#[test]
fn dispersion_bends_each_colour_by_its_own_index() {
    let incidence = VIEW.y.acos();
    // An Abbe number of 5 puts red and blue (1.6 - 1) / 5 apart.
    for (channel, ior) in DVec3::AXES.into_iter().zip([1.54, 1.6, 1.66]) {
        let refraction = (incidence.sin() / ior).asin();
        let target = (dvec3(0.0, -refraction.cos(), -refraction.sin()) * 2.0, 0.005);
        for glass in ["diffuse = 1, metallic = 0", "diffuse = 0"] {
            let material = format!("{glass}, transmit = 1, ior = 1.6, dispersion = 4");
            let toml = floor_and(VIEW, "light = []", &material, target);
            assert_sees(&toml, channel * (1.0 - fresnel(incidence, refraction)));
        }
    }
}

const WHITE_LAYERS: [&str; 7] = [
    "coat = { roughness = 0.4 }",
    "sheen = { roughness = 0.4 }",
    "reflectance = { strength = 0.6, color = 9 }",
    "anisotropy = 0.5, metallic = 1",
    "translucency = 0.5, thin = true",
    "dispersion = 3, transmit = 0.5, thin = false, metallic = 0",
    "coat.roughness = 0.5, sheen = 1, anisotropy = 0.3, reflectance = 0.5, metallic = 0.5",
];

#[test]
fn no_layer_adds_light_in_a_white_furnace_and_only_a_film_takes_any() {
    for bounces in [0, 2] {
        let furnace = format!("{WHITE_SKY}\nrender = {{ bounces = {bounces}, min_weight = 0 }}");
        // Bounced rays bring the sky's light themselves.
        let furnace = furnace.replace("sky_light = 1", &format!("sky_light = {}", 1 - bounces / 2));
        for (roughness, cosine) in [(0.0, 1.0), (0.3, 0.1), (1.0, 0.5)] {
            let with = |layer| {
                floor(
                    at(cosine),
                    &furnace,
                    &format!("diffuse = 1, roughness = {roughness}, {layer}"),
                )
            };
            for layer in
                WHITE_LAYERS.into_iter().filter(|layer| bounces == 0 || !layer.contains("transmit"))
            {
                assert_near(&with(layer), DVec3::ONE, 0.001);
            }
            for film in [
                "iridescence.ior = 2",
                "iridescence = 1, metallic = 1",
                "iridescence = 1, transmit = 1",
            ] {
                for seen in both(&scene([1, 1], &with(film))).map(|picture| picture.mean()) {
                    assert!(
                        seen.max_element() < 1.001 && seen.min_element() > 0.6,
                        "{film}: {seen}"
                    );
                }
            }
        }
    }
}

#[test]
fn no_layer_adds_light_under_lamps_from_all_around() {
    const LAMPS: u32 = 600;
    let lamps = (0..LAMPS).map(|i| {
        let y = 1.0 - (2.0 * f64::from(i) + 1.0) / f64::from(LAMPS);
        let (sin, cos) = (f64::from(i) * PI * (3.0 - 5_f64.sqrt())).sin_cos();
        let direction = dvec3(sin, 0.0, cos) * (1.0 - y * y).sqrt() + DVec3::Y * y;
        format!("{{ direction = {direction}, intensity = {} }},", 4.0 / f64::from(LAMPS))
    });
    let lamps = format!("render.bounces = 2\nlight = [{}]", lamps.collect::<String>());
    for layer in WHITE_LAYERS.into_iter().filter(|layer| !layer.contains("transmit")) {
        for view in [at(0.9), at(0.4)] {
            let toml = floor(view, &lamps, &format!("diffuse = 1, roughness = 0.6, {layer}"));
            for seen in both(&scene([1, 1], &toml)).map(|picture| picture.mean().x) {
                assert!((0.93..1.02).contains(&seen), "{layer} from {view}: {seen}");
            }
        }
    }
}
