//! Clips, complements, and objects that hide from some rays.

use glam::{DVec2, DVec3};

use crate::support::*;

/// Switches on what these tests need, where no ray goes, so that they share a kernel.
const SPARES: &str = "
    [[sphere]]
    center = [30, -30, 30]
    clip.box = { min = [30, -30, 30], max = [40, 0, 40] }
    visible = { camera = false, shadows = false }
    material.reflect = 1
    [[complement]]
    shapes = [{ complement.shapes = [{ sphere.center = [34, -30, 30] }] }]
    [[triangle]]
    vertices = [[30, -34, 30], [31, -34, 30], [30, -34, 31]]";

const WHITE: &str = "material = { diffuse = 0, emission = 1 }";

/// From above, white shows just where `is_kept` says.
#[track_caller]
fn assert_shows(tables: &str, is_kept: impl Fn(DVec2) -> bool) {
    let scene = scene([24, 24], &format!("{}\n{tables}\n{SPARES}", from_above([0.0, 0.0], 4.0)));
    for picture in agreed(&scene) {
        picture.assert_each(tables, EXACT, |x, y| {
            let point = floor_point(&scene, x, y);
            grey(f64::from(is_kept(DVec2::new(point.x, point.z))))
        });
    }
}

#[test]
fn a_clip_is_any_solid_and_moves_with_its_object() {
    let floor = |keys: &str| format!("[[plane]]\n{WHITE}\n{keys}");
    assert_shows(&floor("clip.sphere = {}\ntransform = [{ translate = [1, 0, 0] }]"), |p| {
        p.distance(DVec2::X) < 1.0
    });
    let ring = "clip.difference.shapes = [{ sphere.radius = 1.5 }, { sphere = {} }]";
    assert_shows(&floor(ring), |p| (1.0..1.5).contains(&p.length()));
    assert_shows(&floor("clip.complement.shapes = [{ sphere = {} }]"), |p| p.length() > 1.0);
    // The floor lies in the box's top.
    let flush = "clip.box = { min = [-1, -1, -1], max = [1, 0, 1] }";
    assert_shows(&floor(flush), |p| p.abs().max_element() < 1.0);
}

#[test]
fn the_clips_of_nested_objects_all_hold() {
    let tables = format!(
        "[[instance]]
         group = 'pair'
         clip.plane.normal = [1, 0, 0]
         {WHITE}
         [group.pair]
         shapes = [
             {{ polygon = {{ vertices = [[-3, 0, -3], [3, 0, -3], [3, 0, 0], [-3, 0, 0]], \
                            clip.sphere = {{}} }} }},
             {{ sphere = {{ center = [-1, 0, 1], radius = 0.5 }} }},
             {{ intersection.shapes = [{{ sphere = {{ center = [0, 0, 1], radius = 0.4 }} }}] }},
         ]"
    );
    assert_shows(&tables, |p| {
        let in_balls = p.distance(DVec2::new(-1.0, 1.0)) < 0.5 || p.distance(DVec2::Y) < 0.4;
        p.x < 0.0 && (p.y < 0.0 && p.length() < 1.0 || in_balls)
    });
}

#[test]
fn a_complement_cuts_as_a_difference_does() {
    let tables = format!(
        "[[intersection]]
         {WHITE}
         shapes = [
             {{ box = {{ min = [-1.5, -0.001, -1.5], max = [1.5, 0, 1.5] }} }},
             {{ complement.shapes = [{{ sphere = {{}} }}, {{ plane.normal = [0, 0, 1] }}] }},
         ]"
    );
    assert_shows(&tables, |p| p.abs().max_element() < 1.5 && p.length() > 1.0 && p.y > 0.0);
}

/// A half-mirror floor at zero, a sun over it, and a red ball with these keys.
fn with_ball(center: &str, keys: &str) -> String {
    format!(
        "camera.position = [0, 3, 4]
         world = {{ ambient = 0, background = [0, 0, 1] }}
         light = [{{ direction = [0, -1, 0] }}]
         plane = [{{ material = {{ diffuse = [0, 1, 0], reflect = 0.5 }} }}]
         [[sphere]]
         center = {center}
         radius = 0.5
         material = {{ diffuse = 0, emission = [1, 0, 0] }}
         {keys}
         {SPARES}"
    )
}

#[test]
fn an_object_hides_from_just_the_rays_that_it_names() {
    let unhidden = DVec3::new(0.0, 1.0, 0.5);
    let cases = [
        ("camera", "[0, 1.5, 2]", DVec3::X),
        ("reflections", "[0, 1.5, -2]", DVec3::new(0.5, 1.0, 0.0)),
        ("shadows", "[0, 2, 0]", DVec3::new(0.0, 0.0, 0.5)),
    ];
    for (own, center, met) in cases {
        for (kind, ..) in cases {
            let toml = with_ball(center, &format!("visible.{kind} = false"));
            assert_sees(&toml, if kind == own { unhidden } else { met });
        }
        // No ray meets what is clipped away, and the cut has no cap.
        let side = "clip.plane = { point = [-0.1, 0, 0], normal = [1, 0, 0] }";
        assert_sees(&with_ball(center, side), unhidden);
        assert_sees(&with_ball(center, &side.replace("-0.1", "0.1")), met);
    }
}
