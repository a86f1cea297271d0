//! Cameras of any shape, skies that are patterns, and the kinds of fog.

use glam::{DVec2, DVec3, dvec3};

use crate::support::*;

const SIZE: [u32; 2] = [12, 8];

/// From the picture's centre, to the right and up, in shares of its sides.
fn place(x: u32, y: u32) -> DVec2 {
    DVec2::new((f64::from(x) + 0.5) / 12.0 - 0.5, 0.5 - (f64::from(y) + 0.5) / 8.0)
}

/// A sky, or with the key `backdrop` a backdrop, whose grey is (1 + x / `reach`) / 2.
fn slope_along(key: &str, axis: usize, reach: f64) -> String {
    let turn = ["[0, 0, -90]", "[0, 0, 0]", "[90, 0, 0]"][axis];
    format!(
        "world.{key} = {{ kind = 'gradient', colors = [0, 1], size = {}, transform = \
         [{{ translate = [0, -{reach}, 0] }}, {{ rotate = {turn} }}] }}",
        2.0 * reach
    )
}

/// For a camera at zero that looks at (0, 0, -2), `expected` gives the direction at each place.
#[track_caller]
fn assert_directions(keys: &str, expected: impl Fn(DVec2) -> DVec3) {
    for axis in 0..3 {
        let camera = format!("camera = {{ position = [0, 0, 0], look_at = [0, 0, -2], {keys} }}");
        for picture in
            both(&scene(SIZE, &format!("{camera}\n{}", slope_along("pattern", axis, 1.0))))
        {
            picture.assert_each(keys, EXACT, |x, y| {
                grey(0.5 + expected(place(x, y)).normalize()[axis] / 2.0)
            });
        }
    }
}

const SCREEN: &str = "screen = [[-3, 0.5, 0], [0.25, 1, 0.5]], shift = [0.1, -0.2]";

fn on_screen(at: DVec2) -> DVec3 {
    dvec3(-3.0, 0.5, 0.0) * (at.x + 0.1) + dvec3(0.25, 1.0, 0.5) * (at.y - 0.2)
}

#[test]
fn a_screen_may_be_stretched_sheared_mirrored_and_shifted() {
    assert_directions(SCREEN, |at| dvec3(0.0, 0.0, -2.0) + on_screen(at));
    let camera =
        format!("camera = {{ position = [1, 2, 3], projection = 'orthographic', {SCREEN} }}");
    for axis in 0..3 {
        for picture in
            both(&scene(SIZE, &format!("{camera}\n{}", slope_along("backdrop", axis, 5.0))))
        {
            picture.assert_each("backdrop", EXACT, |x, y| {
                grey(0.5 + (dvec3(1.0, 2.0, 3.0) + on_screen(place(x, y)))[axis] / 10.0)
            });
        }
    }
}

#[test]
fn wide_lenses_are_even_in_their_angles() {
    let angles = |at: DVec2| at * DVec2::new(1.5, 1.0) * 170f64.to_radians();
    assert_directions("projection = 'panoramic', angle = 170", |at| {
        let DVec2 { x: longitude, y: latitude } = angles(at);
        dvec3(longitude.sin(), latitude.tan(), -longitude.cos())
    });
    assert_directions("projection = 'fisheye', angle = 170", |at| {
        let (way, angle) = angles(at).normalize_and_length();
        (way * angle.sin()).extend(-angle.cos())
    });
}

const FOG: DVec3 = dvec3(0.2, 0.5, 0.9);

/// A white floor under a white sky. The eye ray falls by 3 over its length of 5.
fn foggy(keys: &str) -> String {
    format!(
        "camera.position = [0, 3, 4]
         world.background = 1
         fog = {{ color = {FOG}, distance = 8, {keys} }}
         plane = [{{ material = {{ diffuse = 1, shading = 'unlit' }} }}]"
    )
}

fn keeping(share: f64) -> DVec3 {
    FOG.lerp(DVec3::ONE, share)
}

#[test]
fn fog_falls_by_its_kind_from_its_start() {
    assert_sees(&foggy("kind = 'squared', start = 1"), keeping((-0.25f64).exp()));
    assert_sees(&foggy("kind = 'linear', start = 3"), keeping(0.75));
    assert_sees(&foggy("kind = 'linear', start = 6"), keeping(1.0));
    assert_sees(&foggy("kind = 'linear', start = -6"), keeping(0.0));
    assert_sees(&foggy("kind = 'linear', transmit = 0.5"), keeping(0.5));
    let tinted = FOG * 0.625 + 0.375 * (0.6 + 0.4 * FOG);
    assert_sees(&foggy("kind = 'linear', filter = 0.4"), tinted);
}

#[test]
fn ground_fog_thins_above_its_base_along_any_axis() {
    let sees = |keys: &str, mean_density: f64| {
        let toml = foggy(&format!("kind = 'ground', height = 2, {keys}"));
        assert_sees(&toml, keeping((-0.625 * mean_density).exp()));
    };
    sees("base = 1", (1.0 + 2.0 * 1f64.atan()) / 3.0);
    sees("base = 4", 1.0);
    sees("base = -1, up = [0, 0, 2]", (2.5f64.atan() - 0.5f64.atan()) / 2.0);
    sees("base = -4, up = [1, 0, 0]", 0.2);
}

#[test]
fn fog_may_go_by_depth_and_keep_the_background() {
    let toml = foggy("kind = 'linear', by_depth = true, keeps_background = true");
    // A ball around the camera is clipped away, and must leave no trace.
    let gone = "sphere = [{ center = [0, 3, 4], radius = 2, clip.complement.shapes = [{ sphere.radius = 9 }] }]";
    let scene = scene(
        SIZE,
        &format!("camera.fov = 100\n{toml}\n{gone}").replace("by_depth", "start = 1, by_depth"),
    );
    for picture in agreed(&scene) {
        picture.assert_each("depth", EXACT, |x, y| {
            let (eye, step) = eye_ray(&scene, x, y);
            keeping(if step.y < 0.0 { (1.0 - (-eye.y / step.y - 1.0) / 8.0).max(0.0) } else { 1.0 })
        });
    }
}

#[test]
fn only_eye_rays_go_by_depth() {
    let mirror = foggy("kind = 'linear', by_depth = true").replace(
        "{ material = { diffuse = 1, s",
        "{ material.mirror = 1 }, { point = [0, 3.6, 0], material = { diffuse = 1, s",
    );
    assert_sees(&mirror, keeping(0.375 * 0.25));
}
