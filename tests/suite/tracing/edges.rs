//! Lines along silhouettes and creases.

use whitted::{Region, RenderOptions};

use crate::support::*;

/// In pixels, in a small picture.
const LINE_WIDTH: f64 = 1.25;

/// All is white but the lines, and a pixel is one unit wide.
fn lined(shapes: &str) -> whitted::Scene {
    let toml = format!(
        "{}
         image.edges = true
         light = []
         world = {{ ambient = 1.25, background = 1 }}
         {shapes}",
        from_above([0.0; 2], 48.0)
    );
    scene([48, 48], &toml)
}

/// The share of a pixel that lines cover.
fn ink(picture: &Picture, x: u32, y: u32) -> f64 {
    1.0 - ((picture.color(x, y).x - 0.005) / 0.995).max(0.0).sqrt()
}

#[track_caller]
fn assert_length(name: &str, scene: &whitted::Scene, expected: f64) {
    for picture in agreed(scene) {
        let length = picture.places().map(|(x, y)| ink(&picture, x, y)).sum::<f64>() / LINE_WIDTH;
        assert!(
            (length - expected).abs() <= 0.08 * expected + 0.01,
            "{name}: {length}, not {expected}"
        );
    }
}

#[test]
fn a_ball_has_its_outline_and_nothing_more() {
    let scene = lined("sphere = [{ center = [0.3, -30, 0.1], radius = 20 }]");
    assert_length("a circle", &scene, std::f64::consts::TAU * 20.0);
    for picture in both(&scene) {
        let off = |x: u32, y: u32| f64::hypot(f64::from(x) - 23.8, f64::from(y) - 23.6) - 20.0;
        picture.assert_each("elsewhere", EXACT, |x, y| (off(x, y).abs() > 1.8).then(|| grey(1.0)));
    }
}

#[test]
fn creases_and_steps_have_lines_and_slopes_and_joints_have_none() {
    let plane = |slope: f64| format!("{{ point = [0.3, -500, 0], normal = [{slope}, 1, 0] }}");
    let valley = |slope: f64| format!("plane = [{}, {}]", plane(slope), plane(-slope));
    assert_length("a fold of 33 degrees", &lined(&valley(0.3)), 48.0);
    assert_length("a fold of 11 degrees", &lined(&valley(0.1)), 0.0);
    assert_length("a steep slope", &lined(&format!("plane = [{}]", plane(15.0))), 0.0);
    let blocks = |top: f64| {
        let block =
            |left, right, top| format!("{{ min = [{left}, -9, -99], max = [{right}, {top}, 99] }}");
        format!("box = [{}, {}]", block(-99.0, 0.3, -5.0), block(0.3, 99.0, top))
    };
    assert_length("a step", &lined(&blocks(-3.0)), 48.0);
    assert_length("a flush joint", &lined(&blocks(-5.0)), 0.0);
}

#[test]
fn a_floor_in_perspective_has_no_line_and_a_region_has_the_lines_of_the_whole() {
    let floor = "camera = { position = [0, 1, 4], look_at = [0, 0, 0], fov = 25 }
        image.edges = true
        light = []
        world.ambient = 1.25
        plane = [{}]";
    assert_length("a floor", &scene([48, 32], floor), 0.0);

    let mut scene = random::still_life(1, [45, 34]);
    scene.image.edges = true;
    let whole = both(&scene);
    for [x, y, width, height] in [[0, 0, 9, 7], [17, 13, 11, 9], [44, 3, 1, 31]] {
        let mut options = RenderOptions::default();
        options.region = Some(Region { x, y, width, height });
        for (part, whole) in both_with(&scene, &options).iter().zip(&whole) {
            part.assert_each("a region", 0.0, |right, down| whole.color(x + right, y + down));
        }
    }
}
