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
    let shot = Shot { extent_of: poses.to_vec(), ..Shot::default() };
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

/// Seen from above the lamp, 6 from top to bottom.
fn watched(lights: Vec<Light>, half: f64) -> Model {
    Model {
        cameras: vec![above_the_lamp(Projection::Orthographic(6.0), 0.0)],
        lights,
        ..floor(half)
    }
}

#[test]
fn a_small_pool_of_light_is_found_and_exposed_on_a_floor_of_any_size() {
    for half in [20.0, 200.0, 2e4] {
        assert_close(metered(&watched(vec![lamp(0.5, Some(1.5))], half), &[]), pool(0.5, 1.5));
        let spot = Some(Spot::new([0.0, -1.0, 0.0], 44.0, 45.0));
        let narrow = watched(vec![Light { spot, ..lamp(2.0, None) }], half);
        assert_close(metered(&narrow, &[]), expected(2.0, 1e9, std::f64::consts::PI * 4.0));
    }
    let mut street = vec![lamp(9.0, Some(1.0)); 100];
    street.push(lamp(0.5, Some(1.5)));
    assert_close(metered(&watched(street, 200.0), &[]), pool(0.5, 1.5));
}

#[test]
fn only_lights_that_reach_much_take_the_place_of_the_sun() {
    let kinds = |range| {
        let lights = staged(&watched(vec![lamp(0.1, Some(range))], 200.0)).lights.unwrap();
        lights.iter().map(|light| light.range).collect::<Vec<_>>()
    };
    assert_eq!(kinds(0.05), [None]);
    assert_eq!(kinds(0.3), [None, Some(0.3)]);
    assert_eq!(kinds(2.0), [Some(2.0)]);
}

#[test]
fn a_glimpse_finds_the_nearest_surface_along_each_ray() {
    let camera = Camera {
        projection: Projection::Perspective(90.0),
        ..Camera::new([0.0, 1.0, 0.0], [0.0, 1.0, -1.0])
    };
    let wall = sides([0.0, 0.0, -5.0], [1e3, 1e3, -4.0]);
    let seen =
        glimpse::glimpse(&[floor(1e3).objects, wall].concat(), &glimpse::Lens::of(&camera, 2.0));
    // The floor fills the lower half, and the wall the rest of the right half.
    assert!(seen.len().abs_diff(64 * 48) <= 16, "{}", seen.len());
    for at in seen.iter().map(|sample| sample.position) {
        assert!(
            at.y.abs() < 1e-9 && (at.x < 0.0 || at.z > -4.0) || (at.z + 4.0).abs() < 1e-9,
            "{at}"
        );
        for cell in [at.x / 2.0, at.y - 1.0].map(|across| 32.0 * across / at.z) {
            assert!((cell.rem_euclid(1.0) - 0.5).abs() < 1e-6, "{at}");
        }
    }
}

#[test]
fn what_the_files_camera_sees_is_not_burnt_out() {
    let cameras = vec![above_the_lamp(Projection::Orthographic(4.0), 0.0)];
    let model = Model { cameras, lights: vec![lamp(0.5, None)], ..floor(200.0) };
    assert_close(metered(&model, &[]), expected(0.5, 1e9, 16.0 * ASPECT));
}

#[test]
fn an_animation_has_one_exposure_that_suits_its_bright_frames() {
    let pose = |height| watched(vec![lamp(height, Some(3.0))], 20.0);
    let poses = [6.0, 2.99, 2.0, 1.0].map(pose);
    for pose in &poses {
        assert_close(metered(pose, &poses), pool(1.0, 3.0));
    }
    // A flash that none of the poses has.
    assert_close(metered(&pose(1.0), &[pose(6.0), pose(6.0)]), pool(1.0, 3.0));
}

#[test]
fn a_camera_that_sees_a_little_of_a_wide_model_is_used() {
    for projection in [Projection::Perspective(10.0), Projection::Orthographic(0.5)] {
        let looking =
            |height| Model { cameras: vec![above_the_lamp(projection, height)], ..floor(2e4) };
        let (down, up) = (looking(0.0), looking(20.0));
        assert_eq!(eye(&staged(&down)).y, 10.0);
        assert_eq!(staged(&up).camera, staged(&floor(2e4)).camera);
    }
}

#[test]
fn a_few_points_of_a_large_cloud_are_enough_to_expose_for() {
    let points: Vec<Vector> =
        (0..40_000).map(|i| [f64::from(i % 200), 0.0, f64::from(i / 200)]).collect();
    let cloud = Object::new(Shape::Points(Arc::new(PointCloud::new(&points, 0.1))));
    let cameras = vec![above_the_lamp(Projection::Orthographic(0.5), 0.0)];
    let model = Model { cameras, lights: vec![lamp(0.5, Some(1.0))], ..model(vec![cloud]) };
    // One point is a scrap, so the camera has to be asked for.
    assert_ne!(eye(&staged(&model)).y, 10.0);
    let (camera, lights) = (CameraChoice::File("0".into()), LightChoice::File);
    let scene = try_stage(&model, &Staging { camera, lights, ..Staging::default() }).unwrap();
    assert_close(scene.lights.unwrap()[0].intensity.recip(), 4.0 * (1.0 - 0.5f64.powi(4)));
}
