//! The classic finish, the options of lamps, and the rules of depth, in closed form.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use glam::{DVec3, dvec3};
use whitted::scene::Shape;

use crate::support::*;

const VIEW: DVec3 = dvec3(0.0, 0.6, 0.8);
/// Seven units from zero.
const LAMP: &str = "position = [2, 6, -3], color = [0.8, 0.4, 0.2]";
const TO_LAMP: DVec3 = dvec3(2.0 / 7.0, 6.0 / 7.0, -3.0 / 7.0);
const LIGHT: DVec3 = dvec3(0.8, 0.4, 0.2);
const AMBIENT: DVec3 = dvec3(0.3, 0.2, 0.1);
const BACKGROUND: DVec3 = dvec3(0.1, 0.3, 0.6);
const COLOR: DVec3 = dvec3(0.9, 0.5, 0.25);

/// Switches on every term where no ray goes, so that these tests share their kernels.
const SPARES: &str = "
    [[light]]
    position = [0, 9, 0]
    color = 0
    edges = [[1, 0, 0], [0, 0, 1]]
    spot.direction = [0, 1, 0]
    highlights = false
    [[sphere]]
    center = [20, -20, 20]
    material.absorption = { color = 0.5, power = 2 }
    material.classic = { reflect = 1, outline = 1, metallic = 1, highlights = 'full', transmit = 1 }
    [[sphere]]
    center = [24, -20, 20]
    material = { opacity = 0.5, classic = { additive = true, signed_normals = true } }
    [[triangle]]
    vertices = [[20, -24, 20], [21, -24, 20], [20, -24, 21]]
    normals = [[0, 1, 0], [0, 1, 0], [0, 1, 0]]";

/// Looks at zero along `VIEW`.
fn lit(lamp: &str, tables: &str) -> String {
    format!(
        "camera.position = [0, 3, 4]
         world = {{ ambient = {AMBIENT}, background = {BACKGROUND} }}
         {tables}
         [[light]]
         {}
         {SPARES}",
        lamp.replace("], c", "]\nc").replace("; ", "\n")
    )
}

fn sheet(height: f64, material: &str, classic: &str) -> String {
    format!(
        "[[plane]]
         point = [0, {height}, 0]
         material = {{ diffuse = {COLOR}, thin = true, {material} classic = {{ {classic} }} }}\n"
    )
}

fn floor(classic: &str) -> String {
    lit(LAMP, &sheet(0.0, "", classic))
}

/// With the default finish.
fn local() -> DVec3 {
    COLOR * (AMBIENT + LIGHT * TO_LAMP.y)
}

fn blinn_cosine() -> f64 {
    (VIEW + TO_LAMP).normalize().y
}

fn metal(cosine: f64) -> DVec3 {
    let glancing = 0.014567 / (cosine.acos() / FRAC_PI_2 - 1.12).powi(2) - 0.011613;
    1.0 + (1.0 - glancing) * (COLOR - 1.0)
}

#[test]
fn the_local_terms_are_multiples_of_the_colour() {
    assert_sees(&floor(""), local());
    let keys = "emission = 0.1, ambient = [1, 0.5, 0], diffuse = 0.7, brilliance = 3";
    let lit = AMBIENT * dvec3(1.0, 0.5, 0.0) + 0.7 * LIGHT * TO_LAMP.y.powi(3);
    assert_sees(&floor(keys), COLOR * (0.1 + lit));
    let outline = 1.0 - 0.8 * (1.0f64 - 0.36).powf(2.5);
    let outlined = format!("{keys}, outline = 0.8, outline_exponent = 2.5");
    assert_sees(&floor(&outlined), COLOR * (0.1 + outline * lit));
}

#[test]
fn both_highlights_add_up_and_may_be_metallic() {
    let keys = "blinn = 0.5, blinn_exponent = 9, phong = 0.25, phong_exponent = 4";
    let (x, phong) = (blinn_cosine(), 0.25 * (-TO_LAMP).reflect(DVec3::Y).dot(VIEW).powi(4));
    let shine = LIGHT * (0.5 * x.powi(9) + phong);
    assert_sees(&floor(keys), local() + shine);
    assert_sees(&floor(&format!("{keys}, metallic = 1")), local() + shine * metal(TO_LAMP.y));
    let fraction = LIGHT * (0.5 * x / (9.0 - 9.0 * x + x) + phong);
    assert_sees(&floor(&format!("{keys}, fast_blinn = true")), local() + fraction);
    let matte = format!("{LAMP}; highlights = false");
    assert_sees(&lit(&matte, &sheet(0.0, "", keys)), local());
    let phong = format!("[[plane]]\nmaterial = {{ diffuse = {COLOR}, specular = 1 }}");
    assert_sees(&lit(&matte, &phong), local());
}

#[test]
fn full_highlights_are_dimmed_by_nothing_short_of_darkness() {
    let under = |opacity: f64, kind: &str, diffuse: f64| {
        let keys = format!("ambient = 0, diffuse = {diffuse}, blinn = 1, highlights = '{kind}'");
        let tables = sheet(0.0, "", &keys) + &sheet(4.0, &format!("opacity = {opacity},"), "");
        lit(&format!("{LAMP}; attenuation.constant = 2"), &tables)
    };
    let (shine, diffuse) = (blinn_cosine().powi(50), COLOR * LIGHT * TO_LAMP.y / 8.0);
    assert_sees(&under(0.75, "shaded", 1.0), diffuse + LIGHT * shine / 8.0);
    assert_sees(&under(0.75, "full", 1.0), diffuse + LIGHT * shine);
    assert_sees(&under(0.75, "surface", 0.0), COLOR * shine);
    assert_sees(&under(1.0, "full", 1.0), DVec3::ZERO);
}

#[test]
fn reflection_varies_with_the_angle() {
    let sees = |keys: &str, reflected: DVec3| {
        assert_sees(&floor(&format!("reflect = 0.2, {keys}")), local() + BACKGROUND * reflected);
    };
    sees("reflect_metallic = 1", 0.2 * metal(0.6));
    sees("reflect_grazing = 0.9, reflect_falloff = 2", grey(0.2 + 0.7 * 0.16));
    let share = fresnel(0.8f64.asin(), (0.8f64 / 1.5).asin());
    sees("reflect_grazing = 0.9, reflect_fresnel = true", grey(0.2 + 0.7 * share));
}

#[test]
fn filter_and_transmit_dim_neither_highlights_nor_reflection() {
    let keys = "filter = 0.3, transmit = 0.2, blinn = 1, reflect = 0.25";
    let gloss = LIGHT * blinn_cosine().powi(50) + 0.25 * BACKGROUND;
    let behind = (0.3 * COLOR + 0.2) * BACKGROUND;
    for thin in ["thin = true", "thin = false"] {
        let floor = |more: &str| floor(&format!("{keys}{more}")).replace("thin = true", thin);
        assert_sees(&floor(""), 0.5 * local() + gloss + behind);
        assert_sees(&floor(", conserve_energy = true"), 0.5 * local() + gloss + 0.75 * behind);
        assert_sees(&floor(", dims_by_peak = true"), 0.53 * local() + gloss + behind);
    }
    let shaded = lit(LAMP, &(sheet(0.0, "", "") + &sheet(4.0, "", keys)));
    assert_sees(&shaded, COLOR * (AMBIENT + LIGHT * TO_LAMP.y * (0.3 * COLOR + 0.2)));
    assert_sees(&format!("render.shadows = 'opaque'\n{shaded}"), COLOR * AMBIENT);
}

#[test]
fn opacity_may_add_and_may_rise_at_the_edge() {
    let floor = |keys: &str| lit(LAMP, &sheet(0.0, "opacity = 0.3,", keys));
    assert_sees(&floor(""), 0.3 * local() + 0.7 * BACKGROUND);
    assert_sees(&floor("additive = true"), local() + 0.7 * BACKGROUND);
    let edged = (1.0 + (PI * 0.7 * 0.6).cos()).powi(2) / 4.0;
    assert_sees(&floor("edge_opacity = true"), BACKGROUND.lerp(local(), edged));
}

#[test]
fn light_inside_a_solid_may_fade_by_a_power() {
    let ball = "[[sphere]]
        material.classic.transmit = 1
        material.absorption = { color = [0, 0.5, 1], distance = 0.5, power = 1.5 }";
    assert_sees(&lit(LAMP, ball), BACKGROUND * dvec3(1.0 / 9.0, 5.0 / 9.0, 1.0));
}

#[test]
fn total_reflection_is_whole_and_equal_indices_add_no_depth() {
    let glass = |shape: &str, keys: &str| {
        format!("[[{shape}\nmaterial = {{ diffuse = 0, classic = {{ {keys} }} }}\n")
    };
    // The camera is inside the glass, and looks at its floor beyond the critical angle.
    let inside = glass("plane]]\nnormal = [0, -1, 0]", "transmit = 0.5");
    assert_sees(&lit(LAMP, &inside), BACKGROUND);
    let shell =
        |n: u32| glass(&format!("sphere]]\nradius = {}", 0.2 * f64::from(n)), "transmit = 0.99");
    let onion: String = (1..=8).map(shell).collect();
    assert_sees(&lit(LAMP, &onion), BACKGROUND * 0.99f64.powi(16));
}

#[test]
fn signed_normals_are_not_turned_to_the_eye() {
    let triangle = |signed: bool, normal: f64| {
        let toml = format!(
            "[[triangle]]
             vertices = [[-1, 0, 1], [1, 0, 1], [0, 0, -1]]
             normals = [[0, {normal}, 0], [0, {normal}, 0], [0, {normal}, 0]]
             material = {{ diffuse = {COLOR}, classic.signed_normals = {signed} }}"
        );
        lit(LAMP, &toml)
    };
    assert_sees(&triangle(false, -1.0), local());
    assert_sees(&triangle(true, 1.0), local());
    assert_sees(&triangle(true, -1.0), COLOR * AMBIENT);
    let from_behind =
        triangle(true, -1.0).replace("[-1, 0, 1], [1, 0, 1]", "[1, 0, 1], [-1, 0, 1]");
    assert_sees(&from_behind, local());
}

#[test]
fn lamps_weaken_by_their_laws() {
    let sees = |keys: &str, share: f64| {
        let toml = lit(&format!("{LAMP}; {keys}"), &sheet(0.0, "", "ambient = 0"));
        assert_sees(&toml, COLOR * LIGHT * TO_LAMP.y * share);
    };
    sees("attenuation = { constant = 0.5, linear = 0.1, quadratic = 0.02 }", 1.0 / 2.18);
    sees("attenuation = { quadratic = 0.01, power = 3 }", 1.0 / 4.43);

    let spot = |keys: &str| {
        format!("spot = {{ direction = [0, -1, 0], inner_angle = 20, outer_angle = 50, {keys} }}")
    };
    let [inner, outer] = [20f64, 50.0].map(|angle| angle.to_radians().cos());
    let t = (TO_LAMP.y - outer) / (inner - outer);
    sees(&spot("edge = 'smooth'"), 3.0 * t * t - 2.0 * t.powi(3));
    sees(&spot("edge = 'linear'"), (50.0 - TO_LAMP.y.acos().to_degrees()) / 30.0);
    sees(&spot("exponent = 3"), t * t * TO_LAMP.y.powi(3));
}

#[test]
fn a_grid_of_lamps_shades_from_its_centre_and_is_hidden_point_by_point() {
    let lamp = format!("{LAMP}; edges = [[8, 0, 0], [0, 0, 1]]; centered = true; grid = [4, 1]");
    // On the way to the one at x = 5, and too small to hide a quarter of the whole rectangle.
    let tables =
        sheet(0.0, "", "ambient = 0") + "[[sphere]]\ncenter = [2.5, 3, -1.5]\nradius = 0.1";
    for picture in both(&sampled(narrow(&lit(&lamp, &tables)), 16)) {
        picture.assert_mean("grid", COLOR * LIGHT * TO_LAMP.y * 0.75, EXACT);
    }
}

/// All the samples of its one pixel see nearly the same point.
fn narrow(toml: &str) -> whitted::Scene {
    scene([1, 1], &format!("camera.fov = 0.001\n{toml}"))
}

#[test]
fn nothing_behind_the_start_of_a_suns_shadows_casts_one() {
    let tables = sheet(0.0, "", "ambient = 0") + &sheet(4.0, "", "");
    let sun = |start: f64| format!("direction = [0, -1, 0]; shadow_start = [7, {start}, 0]");
    assert_sees(&lit(&sun(3.9), &tables), COLOR);
    assert_sees(&lit(&sun(4.1), &tables), DVec3::ZERO);
}

#[test]
fn walls_use_no_depth_unless_told_to_and_may_be_limited() {
    let wall = |height| sheet(height, "opacity = 0.5,", "emission = 1, ambient = 0, diffuse = 0");
    let deep: String = (0..14).map(|number| wall(-f64::from(number))).collect();
    let deep = format!("render.min_weight = 0\n{}", lit(LAMP, &deep.replace("y = 0.5", "y = 0.1")));
    assert_sees(&deep, COLOR.lerp(BACKGROUND, 0.9f64.powi(14)));
    let walls = lit(LAMP, &[0.0, -1.0, -2.0].map(wall).concat());
    let ruled = |depth: u32, most: u32| {
        format!(
            "render = {{ max_depth = {depth}, max_walls = {most}, walls_add_depth = true, \
             background_at_max_depth = true }}\n{walls}"
        )
    };
    assert_sees(&ruled(2, 9), BACKGROUND.lerp(COLOR, 0.75));
    assert_sees(&ruled(2, 1), BACKGROUND.lerp(COLOR, 0.5));
    let mirror = ruled(1, 9).replacen("opacity = 0.5,", "", 1);
    let mirror = mirror.replacen("emission = 1", "reflect = 0.5", 1) + "\n" + &sheet(4.0, "", "");
    assert_sees(&mirror, 0.5 * BACKGROUND);
}

#[test]
fn the_alpha_of_vertices_transmits_and_glass_may_be_transparent() {
    let toml = format!(
        "camera.position = [0, 3, 4]
         world.ambient = {AMBIENT}
         light = [{{ {LAMP} }}]
         [[triangle]]
         vertices = [[-1, 0, 1], [1, 0, 1], [0, 0, -1]]
         material = {{ diffuse = {COLOR}, alpha = 'blend', classic = {{ blinn = 1, filter = 0.5 }} }}"
    );
    let mut scene = scene([1, 1], &toml);
    let Shape::Mesh(mesh) = &mut scene.objects[0].shape else { panic!("not a mesh") };
    Arc::make_mut(mesh).colors = vec![[1.0, 1.0, 1.0, 0.4]; 3];
    (scene.image.transparent, scene.image.transparent_glass) = (true, true);
    for picture in both(&scene) {
        picture.assert_mean("alpha", 0.2 * local() + LIGHT * blinn_cosine().powi(50), EXACT);
        assert!(
            (picture.alpha(0, 0) - 0.4 + 0.2 * COLOR.dot(dvec3(0.299, 0.587, 0.114))).abs() < EXACT,
            "{}",
            picture.tracer
        );
    }
}
