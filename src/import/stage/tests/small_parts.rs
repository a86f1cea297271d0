//! A file's cameras and lights that take in only a little of a wide model.

use super::*;
use crate::scene::Spot;

fn floor(half: f64) -> Model {
    model(sides([-half, -1.0, -half], [half, 0.0, half])[3..4].to_vec())
}

fn lamp(height: f64, range: Option<f64>) -> Light {
    Light { falloff: Falloff::InverseSquare, range, ..Light::point([7.0, height, 3.0]) }
}

fn above_the_lamp(projection: Projection, looks_at_height: f64) -> (String, Camera) {
    let camera = Camera::new([7.0, 10.0, 3.0], [7.0, looks_at_height, 3.0]);
    (String::new(), Camera { projection, up: [0.0, 0.0, -1.0], ..camera })
}

/// The level that the exposure brings to 1.
fn metered(model: &Model, poses: &[Model]) -> f64 {
    let staging = Staging { lights: LightChoice::File, ..Staging::default() };
    let shot = Shot { turn: None, extent_of: poses.to_vec() };
    let scene = stage(model.clone(), &staging, &ImageSettings::default(), &shot).unwrap();
    scene.lights.unwrap()[0].intensity.recip()
}

/// On the floor, at the rim of the brightest tenth of a lit area around the lamp's foot.
fn expected(height: f64, range: f64, area: f64) -> f64 {
    let distance = (height * height + 0.1 * area / std::f64::consts::PI).sqrt();
    height / distance.powi(3) * (1.0 - (distance / range).powi(4))
}

fn pool(height: f64, range: f64) -> f64 {
    expected(height, range, std::f64::consts::PI * (range * range - height * height))
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 0.15, "{found} is not {expected}");
}

#[test]
fn a_small_pool_of_light_is_found_and_exposed_on_a_floor_of_any_size() {
    for half in [20.0, 200.0, 2e4] {
        let short = Model { lights: vec![lamp(0.5, Some(1.5))], ..floor(half) };
        assert_close(metered(&short, &[]), pool(0.5, 1.5));
        let spot = Some(Spot::new([0.0, -1.0, 0.0], 44.0, 45.0));
        let narrow = Model { lights: vec![Light { spot, ..lamp(2.0, None) }], ..floor(half) };
        assert_close(metered(&narrow, &[]), expected(2.0, 1e9, std::f64::consts::PI * 4.0));
    }
    let too_high = Model { lights: vec![lamp(2.0, Some(1.5))], ..floor(20.0) };
    assert_eq!(staged(&too_high).lights, staged(&floor(20.0)).lights);
}

#[test]
fn what_the_files_camera_sees_is_not_burnt_out() {
    let cameras = vec![above_the_lamp(Projection::Orthographic(4.0), 0.0)];
    let model = Model { cameras, lights: vec![lamp(0.5, None)], ..floor(200.0) };
    assert_close(metered(&model, &[]), expected(0.5, 1e9, 16.0 * ASPECT));
}

#[test]
fn an_animation_has_one_exposure_that_suits_its_bright_frames() {
    let poses = [6.0, 2.99, 2.0, 1.0]
        .map(|height| Model { lights: vec![lamp(height, Some(3.0))], ..floor(20.0) });
    for pose in &poses {
        assert_close(metered(pose, &poses), pool(1.0, 3.0));
    }
}

#[test]
fn a_camera_that_sees_any_of_the_model_in_any_frame_is_used() {
    for projection in [Projection::Perspective(10.0), Projection::Orthographic(0.5)] {
        let looking =
            |height| Model { cameras: vec![above_the_lamp(projection, height)], ..floor(2e4) };
        let (down, up) = (looking(0.0), looking(20.0));
        assert_eq!(eye(&staged(&down)).y, 10.0);
        assert_eq!(staged(&up).camera, staged(&floor(2e4)).camera);
        assert_eq!(eye(&shot(&up, Shot { turn: None, extent_of: vec![up.clone(), down] })).y, 10.0);
    }
}

#[test]
fn a_few_points_of_a_large_cloud_are_enough() {
    let points: Vec<Vector> =
        (0..40_000).map(|i| [f64::from(i % 200), 0.0, f64::from(i / 200)]).collect();
    let cloud = Object::new(Shape::Points(Arc::new(PointCloud::new(&points, 0.1))));
    let cameras = vec![above_the_lamp(Projection::Orthographic(0.5), 0.0)];
    let model = Model { cameras, lights: vec![lamp(0.5, Some(1.0))], ..model(vec![cloud]) };
    assert_eq!(eye(&staged(&model)).y, 10.0);
    assert_close(metered(&model, &[]), 4.0 * (1.0 - 0.5f64.powi(4)));
}
