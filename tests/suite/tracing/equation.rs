//! Each term of the shading equation, in closed form.

use glam::{DVec3, dvec3};

use crate::support::*;

/// Looks at zero, where v = (0, 0.6, 0.8).
const CAMERA: &str = "camera = { position = [0, 3, 4] }";
const VIEW: DVec3 = dvec3(0.0, 0.6, 0.8);
/// Seven units from zero.
const LAMP: &str = "position = [2, 6, -3], color = [1, 0.5, 0.25], intensity = 0.8";
const TO_LAMP: DVec3 = dvec3(2.0 / 7.0, 6.0 / 7.0, -3.0 / 7.0);
const LIGHT: DVec3 = dvec3(0.8, 0.4, 0.2);
const BACKGROUND: DVec3 = dvec3(0.1, 0.3, 0.6);

/// A floor under the lamp, with no ambient light.
fn lit_floor(material: &str) -> String {
    format!(
        "{CAMERA}
         world = {{ ambient = 0, background = {BACKGROUND} }}
         light = [{{ {LAMP} }}]
         plane = [{{ material = {{ {material} }} }}]"
    )
}

fn white_floor_under(lights: &str) -> String {
    format!(
        "{CAMERA}
         world.ambient = 0
         light = [{lights}]
         plane = [{{ material.diffuse = 1 }}]"
    )
}

#[test]
fn emission_and_ambient_light_need_no_lamp() {
    let dark = format!("{CAMERA}\nlight = []\nworld.ambient = [0.5, 0.25, 1]\n[[plane]]\n");
    assert_sees(&format!("{dark}material.diffuse = 0.6"), dvec3(0.3, 0.15, 0.6));
    assert_sees(
        &format!("{dark}material = {{ ambient = 0.2, emission = [0.1, 0.2, 0.3] }}"),
        dvec3(0.2, 0.25, 0.5),
    );
}

#[test]
fn diffuse_light_follows_lamberts_law_on_either_side() {
    let toml = lit_floor("diffuse = [0.9, 0.7, 0.5]");
    let expected = dvec3(0.9, 0.7, 0.5) * LIGHT * TO_LAMP.y;
    assert_sees(&toml, expected);
    assert_sees(&toml.replace("plane = [{", "plane = [{ normal = [0, -1, 0],"), expected);
    assert_sees(&white_floor_under("{ direction = [-3, -4, 0] }"), grey(0.8));
}

#[test]
fn falloff_is_by_the_inverse_square() {
    let lamp = format!("{{ {LAMP}, falloff = 'inverse-square' }}");
    assert_sees(&white_floor_under(&lamp), LIGHT * TO_LAMP.y / 49.0);
}

#[test]
fn a_light_fades_to_nothing_at_its_range() {
    let under = |more: &str| white_floor_under(&format!("{{ {LAMP}, {more} }}"));
    let halfway = LIGHT * TO_LAMP.y * 15.0 / 16.0;
    assert_sees(&under("range = 14"), halfway);
    assert_sees(&under("range = 14, falloff = 'inverse-square'"), halfway / 49.0);
    for range in ["6.99", "1e-300"] {
        for picture in assert_sees(&under(&format!("range = {range}")), DVec3::ZERO) {
            assert_eq!(picture.stats.rays.shadow, 0);
        }
    }
    let with_and_without = format!("{{ {LAMP}, range = 1 }}, {{ {LAMP} }}");
    assert_sees(&white_floor_under(&with_and_without), LIGHT * TO_LAMP.y);
}

#[test]
fn lights_add_up_and_those_behind_the_surface_cast_no_ray() {
    let pair = "{ direction = [0, -3, 4], intensity = 0.001 }, { position = [0, -1, 0] },";
    for picture in assert_sees(&white_floor_under(&pair.repeat(500)), grey(0.3)) {
        assert_eq!(picture.stats.rays.shadow, 500);
    }
}

#[test]
fn highlights_follow_blinn_or_phong() {
    let shiny = "diffuse = 0, specular = 0.7, shininess = 9";
    let blinn = LIGHT * 0.7 * (VIEW + TO_LAMP).normalize().y.powi(9);
    let phong = LIGHT * 0.7 * (TO_LAMP * dvec3(-1.0, 1.0, -1.0)).dot(VIEW).powi(9);
    assert_sees(&lit_floor(shiny), blinn);
    assert_sees(&format!("render.shading = 'phong'\n{}", lit_floor(shiny)), phong);
    assert_sees(&lit_floor(&format!("{shiny}, shading = 'phong'")), phong);
    assert_sees(&lit_floor("diffuse = 0, specular = 0.7, shininess = 0"), LIGHT * 0.7);
}

#[test]
fn whitteds_model_reflects_instead_of_highlighting() {
    let toml = lit_floor("diffuse = 0.5, specular = 0.3, reflect = 0.1, shading = 'whitted'");
    assert_sees(&toml, LIGHT * 0.5 * TO_LAMP.y + BACKGROUND * 0.4);
}

#[test]
fn reflect_adds_and_mirror_mixes() {
    let local = LIGHT * 0.5 * TO_LAMP.y + 0.1;
    let material = "diffuse = 0.5, emission = 0.1";
    assert_sees(&lit_floor(&format!("{material}, reflect = 0.4")), local + BACKGROUND * 0.4);
    assert_sees(
        &lit_floor(&format!("{material}, mirror = 0.25, reflect = 0.1")),
        local * 0.75 + BACKGROUND * 0.35,
    );
}

#[test]
fn shadows_are_tinted_opaque_or_off() {
    // The third ceiling is beyond the lamp.
    let under = |shadows: &str, transmit: &str| {
        format!(
            "{CAMERA}
             world.ambient = 0
             render.shadows = '{shadows}'
             light = [{{ {LAMP} }}]
             material.pane.transmit = {transmit}
             plane = [
                 {{ material.diffuse = 1 }},
                 {{ point = [0, 4, 0], normal = [0, -1, 0], material = 'pane' }},
                 {{ point = [0, 5, 0], normal = [0, -1, 0], material = 'pane' }},
                 {{ point = [0, 6.01, 0], normal = [0, -1, 0] }},
             ]"
        )
    };
    let (lit, tint) = (LIGHT * TO_LAMP.y, "[0.5, 0.9, 1]");
    for picture in assert_sees(&under("tinted", tint), lit * dvec3(0.25, 0.81, 1.0)) {
        assert_eq!(picture.stats.rays.shadow, 1);
    }
    assert_sees(&under("tinted", "0"), DVec3::ZERO);
    assert_sees(&under("opaque", tint), DVec3::ZERO);
    assert_sees(&under("off", "0"), lit);
}

#[test]
fn a_spot_is_full_inside_dark_outside_and_a_squared_ramp_between() {
    let toml = format!(
        "{}
         world.ambient = 0
         plane = [{{ material.diffuse = 1 }}]
         [[light]]
         position = [0, 2, 0]
         spot = {{ look_at = [0.5, 0, 0], inner_angle = 15, outer_angle = 35 }}",
        from_above([0.0; 2], 5.0)
    );
    let scene = scene([24, 24], &toml);
    let [inner, outer] = [15.0_f64, 35.0].map(|angle| angle.to_radians().cos());
    for picture in agreed(&scene) {
        picture.assert_each("spot", EXACT, |x, y| {
            let along = (floor_point(&scene, x, y) - DVec3::Y * 2.0).normalize();
            let cosine = along.dot(dvec3(0.5, -2.0, 0.0).normalize());
            grey(((cosine - outer) / (inner - outer)).clamp(0.0, 1.0).powi(2) * -along.y)
        });
    }
}

/// The sky's red is how steeply a ray rises, and its green how steeply one falls.
fn glass_floor(degrees: f64, from_inside: bool, fresnel: &str) -> String {
    let (z, y) = degrees.to_radians().sin_cos();
    let up = if from_inside { -1 } else { 1 };
    format!(
        "camera.position = [0, {y}, {z}]
         light = []
         render.min_weight = 0
         world.sky = {{ zenith = [1, 0, 0], horizon = 0, nadir = [0, 1, 0] }}
         [[plane]]
         normal = [0, {up}, 0]
         material = {{ diffuse = 0, transmit = 0.8, reflect = 0.1, fresnel = '{fresnel}' }}"
    )
}

#[test]
fn refraction_follows_snell_and_fresnel() {
    for (degrees, inside) in
        [(5.0, false), (56.3, false), (85.0, false), (20.0, true), (41.0, true)]
    {
        let incidence = f64::to_radians(degrees);
        let refraction = (incidence.sin() * if inside { 1.5 } else { 1.0 / 1.5 }).asin();
        let schlick = 0.04 + 0.96 * (1.0 - incidence.max(refraction).cos()).powi(5);
        let exact = fresnel(incidence, refraction);
        for (model, f) in [("none", 0.0), ("schlick", schlick), ("exact", exact)] {
            let reflected = (0.1 + 0.8 * f) * incidence.cos();
            let refracted = 0.8 * (1.0 - f) * refraction.cos();
            assert_sees(&glass_floor(degrees, inside, model), dvec3(reflected, refracted, 0.0));
        }
    }
}

#[test]
fn past_the_critical_angle_all_is_reflected() {
    for model in ["none", "schlick", "exact"] {
        let expected = DVec3::X * 0.9 * 42_f64.to_radians().cos();
        for picture in assert_sees(&glass_floor(42.0, true, model), expected) {
            assert_eq!((picture.stats.rays.reflection, picture.stats.rays.refraction), (1, 0));
        }
    }
}

#[test]
fn with_no_cut_off_a_ray_of_no_weight_is_traced() {
    let toml = glass_floor(30.0, false, "none").replace("reflect = 0.1", "reflect = 0");
    for picture in both(&scene([1, 1], &toml)) {
        assert_eq!((picture.stats.rays.reflection, picture.stats.rays.refraction), (1, 1));
    }
}

#[test]
fn facing_mirrors_sum_a_series_up_to_the_depth_limit_or_the_cut_off() {
    // The tenth ray's weight is 0.95^9 = 0.630, and the next one's 0.599.
    for (depth, least, rays) in [(1, 0.0, 1), (2, 0.0, 2), (64, 0.0, 64), (64, 0.6, 10)] {
        let toml = format!(
            "{CAMERA}
             light = []
             render = {{ max_depth = {depth}, min_weight = {least} }}
             material.wall = {{ diffuse = 0, emission = 0.04, reflect = [0.5, 0.95, 0] }}
             plane = [{{ material = 'wall' }}, {{ point = [0, 4, 0], material = 'wall' }}]"
        );
        let sum = dvec3(0.5, 0.95, 0.0).map(|r| 0.04 * (1.0 - r.powi(rays)) / (1.0 - r));
        for picture in assert_sees(&toml, sum) {
            assert_eq!(picture.stats.rays.reflection, rays as u64 - 1);
        }
    }
}

#[test]
fn light_is_clamped_and_then_encoded() {
    for (encoding, expected) in [("srgb", [7, 124, 255, 255]), ("linear", [1, 51, 255, 255])] {
        let toml = lit_floor("diffuse = 0, emission = [0.002, 0.2, 7]");
        for picture in both(&scene([1, 1], &format!("image.encoding = '{encoding}'\n{toml}"))) {
            assert_eq!(picture.film.to_rgba8(), expected);
        }
    }
}

#[test]
fn each_pixel_of_either_camera_looks_where_it_should() {
    for lens in ["fov = 35", "projection = 'orthographic', height = 3"] {
        let camera = format!("camera = {{ position = [1, 3, 4], up = [0.3, 1, 0], {lens} }}");
        let toml = white_floor_under("{ position = [1, 1, 0.5] }").replace(CAMERA, &camera);
        let scene = scene([15, 10], &toml);
        for picture in both(&scene) {
            picture.assert_each(lens, EXACT, |x, y| {
                grey((dvec3(1.0, 1.0, 0.5) - floor_point(&scene, x, y)).normalize().y)
            });
        }
    }
}

#[test]
fn samples_give_the_share_of_a_pixel_that_is_covered() {
    let toml = format!(
        "{}
         box = [{{ min = [-9, -1, -9], max = [-0.2, 0, 9], material = 'glow' }}]
         material.glow = {{ diffuse = 0, emission = 1 }}",
        from_above([0.0; 2], 1.0)
    );
    for picture in agreed(&sampled(scene([3, 1], &toml), 200)) {
        picture.assert_each("edge", 0.01, |x, _| grey([1.0, 0.3, 0.0][x as usize]));
    }
}
