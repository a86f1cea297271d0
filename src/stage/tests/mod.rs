use std::sync::Arc;

mod framing;
mod small_parts;

use super::*;
use crate::scene::framing::view_axes;
use crate::scene::preset::MaterialPreset;
use crate::scene::{Falloff, Material, Mesh, Object, PointCloud, Projection, Shape, Sky};

const ASPECT: f64 = 1280.0 / 720.0;

/// The sides of a box that face outward, in the order -X, +X, -Y, +Y, -Z, +Z.
fn sides(min: Vector, max: Vector) -> Vec<Object> {
    let side = |index: usize| {
        let axis = index / 2;
        let mut corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[u, v]| {
            let mut corner = [0.0; 3];
            for (step, end) in [index % 2, u, v].into_iter().enumerate() {
                corner[(axis + step) % 3] = [min, max][end][(axis + step) % 3];
            }
            corner
        });
        if index.is_multiple_of(2) {
            corners.reverse();
        }
        Object::new(Shape::Mesh(Arc::new(Mesh::new(&corners, vec![[0, 1, 2], [0, 2, 3]]))))
    };
    (0..6).map(side).collect()
}

fn model(objects: Vec<Object>) -> Model {
    Model { objects, ..Model::default() }
}

fn cube() -> Model {
    model(sides([-1.0; 3], [1.0; 3]))
}

/// Walls from -4 to 4 that face inward, around a block on the floor.
fn room() -> Model {
    model([sides([4.0; 3], [-4.0; 3]), sides([-1.0, -4.0, -1.0], [1.0, -2.0, 1.0])].concat())
}

fn try_stage(model: &Model, staging: &Staging) -> Result<Scene> {
    stage(model.clone(), staging, &ImageSettings::default(), &Shot::default())
}

fn staged(model: &Model) -> Scene {
    try_stage(model, &Staging::default()).unwrap()
}

fn shot(model: &Model, shot: Shot) -> Scene {
    stage(model.clone(), &Staging::default(), &ImageSettings::default(), &shot).unwrap()
}

fn eye(scene: &Scene) -> DVec3 {
    scene.camera.as_ref().unwrap().position.into()
}

fn toward_eye(scene: &Scene) -> DVec3 {
    (eye(scene) - DVec3::from(scene.camera.as_ref().unwrap().look_at)).normalize()
}

/// How far out the farthest vertex is in the picture, whose edge is at 1.
fn reach(scene: &Scene) -> f64 {
    let camera = scene.camera.as_ref().unwrap();
    let axes = view_axes(-toward_eye(scene), camera.up.into());
    let mut most = 0f64;
    triangles::each_triangle(&scene.objects, |corners, _| {
        for corner in corners {
            let [x, y, depth] = axes.map(|axis| axis.dot(corner - eye(scene)));
            assert!(depth > 0.0);
            let half = match camera.projection {
                Projection::Perspective(fov) => depth * (fov / 2.0).to_radians().tan(),
                Projection::Orthographic(height) => height / 2.0,
                other => panic!("{other:?}"),
            };
            most = most.max(x.abs() / ASPECT / half).max(y.abs() / half);
        }
    });
    most
}

fn plane(scene: &Scene) -> Option<(DVec3, DVec3)> {
    match scene.objects.last()?.shape {
        Shape::Plane { point, normal } => Some((point.into(), normal.into())),
        _ => None,
    }
}

#[test]
fn any_box_anywhere_fills_the_picture_from_any_side() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let scale = 10f64.powi(random.i32(-6..=6));
        let min = [(); 3].map(|()| scale * 1e4 * (random.f64() - 0.5));
        let max = min.map(|low| low + scale * random.f64().powi(4));
        let staging = Staging {
            azimuth: random.bool().then(|| 360.0 * random.f64()),
            elevation: random.choice([None, Some(90.0), Some(-90.0), Some(10.0)]).unwrap(),
            orthographic: random.bool(),
            ..Staging::default()
        };
        let scene = try_stage(&model(sides(min, max)), &staging).unwrap();
        let end_on = staging.azimuth.is_some() || staging.elevation.is_some();
        let least = if end_on { 0.0 } else { 0.7 };
        assert!((least..0.81).contains(&reach(&scene)), "{} {staging:?}", reach(&scene));
    }
}

#[test]
fn angles_zoom_and_the_ground() {
    let from = |azimuth: f64, elevation: f64| {
        let (azimuth, elevation) = (Some(azimuth), Some(elevation));
        try_stage(&cube(), &Staging { azimuth, elevation, zoom: 2.0, ..Staging::default() })
            .unwrap()
    };
    assert!(toward_eye(&from(0.0, 0.0)).abs_diff_eq(DVec3::Z, 1e-9));
    assert!(toward_eye(&from(90.0, 0.0)).abs_diff_eq(DVec3::X, 1e-9));
    assert!((reach(&from(0.0, 0.0)) - 1.6).abs() < 1e-6);
    let (point, normal) = plane(&from(0.0, 90.0)).unwrap();
    assert!(normal == DVec3::Y && point.y < -1.0 && point.y > -1.001);
    assert_eq!(plane(&from(0.0, -90.0)), None);
    let bare = try_stage(&cube(), &Staging { ground: false, ..Staging::default() }).unwrap();
    assert_eq!(plane(&bare), None);
}

#[test]
fn each_axis_can_be_stood_up_with_its_cameras_and_lights() {
    let [x, y, z] = DVec3::AXES;
    use Axis::*;
    for (axis, up) in [(X, x), (Y, y), (Z, z), (NegativeX, -x), (NegativeY, -y), (NegativeZ, -z)] {
        assert_eq!((upright(axis).matrix3 * up, upright(axis).matrix3.determinant()), (y, 1.0));
    }
    let cameras = vec![(String::new(), Camera::new([0.0, -9.0, 1.0], [0.0; 3]))];
    let lights = vec![Light::directional([0.0, 0.0, -1.0])];
    let scene = staged(&Model { z_up: true, cameras, lights, ..cube() });
    assert_eq!(eye(&scene), DVec3::new(0.0, 1.0, 9.0));
    assert!(matches!(
        scene.lights.unwrap()[0].source,
        LightSource::Sun { direction: [0.0, -1.0, 0.0], .. }
    ));
}

#[test]
fn a_sheet_is_seen_from_its_front_and_clear_of_the_backdrop() {
    for (index, sheet) in sides([-1.0; 3], [1.0; 3]).into_iter().enumerate() {
        for tilt in [Transform::IDENTITY, Transform::rotate([20.0, 30.0, 0.0])] {
            let front = tilt.0.matrix3.col(index / 2) * [-1.0, 1.0][index % 2];
            let scene = staged(&model(vec![sheet.clone().transformed(tilt)]));
            assert!(toward_eye(&scene).abs_diff_eq(front, 1e-6), "{index} {tilt:?}");
            let (point, normal) = plane(&scene).unwrap();
            assert!(normal.abs_diff_eq(front, 1e-6) && (0.9..0.99).contains(&point.dot(front)));
        }
    }
}

#[test]
fn a_single_point_is_seen_from_outside_its_sphere() {
    let cloud = Shape::Points(Arc::new(PointCloud::new(&[[5.0; 3]], 2.0)));
    let scene = staged(&model(vec![Object::new(cloud)]));
    assert!(eye(&scene).distance(DVec3::splat(5.0)) > 2.0 / 14f64.to_radians().sin());
}

#[test]
fn a_turntable_keeps_the_model_in_view_from_one_distance() {
    let plank = model(sides([10.0, 0.0, 0.0], [18.0, 1.0, 2.0]));
    let turned = |by: f64| shot(&plank, Shot { turn: Some([by, by + 15.0]), ..Shot::default() });
    let frames: Vec<_> = (0..24).map(|frame| turned(15.0 * f64::from(frame))).collect();
    let center = DVec3::new(14.0, 0.5, 1.0);
    for pair in frames.windows(2) {
        assert!(reach(&pair[0]) < 0.81 && pair[0].animated);
        assert!((eye(&pair[0]).distance(center) - eye(&pair[1]).distance(center)).abs() < 1e-9);
        let closing = pair[0].camera.as_ref().unwrap().motion.unwrap().position;
        assert!(eye(&pair[1]).abs_diff_eq(closing.into(), 1e-9));
    }
    assert!(frames.iter().any(|frame| reach(frame) > 0.7));
    let rotation = |frame: &Scene| match frame.world.sky {
        Some(Sky::Environment { rotation, .. }) => rotation,
        _ => panic!("no studio"),
    };
    assert_eq!(rotation(&frames[2]) - rotation(&frames[0]), -30.0);
}

#[test]
fn an_animation_is_framed_once_for_all_its_poses() {
    let poses = [0.0, 5.0, 10.0].map(|x| model(sides([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0])));
    let frames = poses
        .each_ref()
        .map(|pose| shot(pose, Shot { extent_of: poses.to_vec(), ..Shot::default() }));
    assert!(frames.iter().all(|frame| frame.camera == frames[0].camera && reach(frame) < 0.81));
}

#[test]
fn the_files_cameras_are_honoured_chosen_or_ignored() {
    let camera = |name: &str, z: f64, target: f64| {
        (name.to_owned(), Camera::new([0.0, 0.0, z], [0.0, 0.0, target]))
    };
    let cameras = vec![camera("away", 5.0, 9.0), camera("near", 6.0, 0.0), camera("", 7.0, 0.0)];
    let model = Model { cameras, ..cube() };
    let with = |camera| try_stage(&model, &Staging { camera, ..Staging::default() });
    assert_eq!(eye(&staged(&model)).z, 6.0);
    assert_eq!(eye(&with(CameraChoice::File("away".into())).unwrap()).z, 5.0);
    assert_eq!(eye(&with(CameraChoice::File("2".into())).unwrap()).z, 7.0);
    assert_eq!(with(CameraChoice::Fit).unwrap().camera, staged(&cube()).camera);
    let error = with(CameraChoice::File("3".into())).unwrap_err();
    assert!(error.message().ends_with("the file has 0 (`away`), 1 (`near`), 2"), "{error}");
}

#[test]
fn the_files_lights_are_exposed_alike_in_any_units() {
    let floor = model(sides([-1.0; 3], [1.0, 0.0, 1.0])[3..4].to_vec());
    for intensity in [1e-4, 1.0, 68_300.0] {
        let bulb =
            Light { intensity, falloff: Falloff::InverseSquare, ..Light::point([0.0, 100.0, 0.0]) };
        let model = Model { lights: vec![bulb], ..floor.clone() };
        let lights = |lights| {
            try_stage(&model, &Staging { lights, ..Staging::default() }).unwrap().lights.unwrap()
        };
        // A white floor 100 away then shows 1.
        assert!((lights(LightChoice::File)[0].intensity / 1e4 - 1.0).abs() < 1e-3);
        assert_eq!(lights(LightChoice::Auto)[0].falloff, Falloff::InverseSquare);
        assert_eq!(Some(lights(LightChoice::Studio)), staged(&floor).lights);
    }
    assert!(
        try_stage(&floor, &Staging { lights: LightChoice::File, ..Staging::default() }).is_err()
    );
}

#[test]
fn a_closed_room_is_seen_and_lit_from_within() {
    let scene = staged(&room());
    assert!(eye(&scene).abs().max_element() < 4.0 && plane(&scene).is_none());
    let LightSource::Ball { position, .. } = scene.lights.unwrap()[0].source else { panic!() };
    assert!(DVec3::from(position).abs().max_element() < 4.0);
    let outside = Staging { camera: CameraChoice::Fit, ..Staging::default() };
    assert!(reach(&try_stage(&room(), &outside).unwrap()) < 0.81);
}

#[test]
fn solids_hollow_parts_and_full_boxes_are_not_rooms() {
    let hollow = [sides([-4.5; 3], [4.5; 3]), sides([4.0; 3], [-4.0; 3])].concat();
    let packed = [sides([-4.0; 3], [4.0; 3]), cube().objects].concat();
    for objects in [sides([4.0; 3], [-4.0; 3]), hollow, packed] {
        assert!(reach(&staged(&model(objects))) < 0.81);
    }
}

#[test]
fn an_open_box_is_seen_through_its_opening_by_its_own_lamp() {
    let mut model = room();
    model.objects.remove(0);
    let glow = Material { emission: [17.0, 12.0, 4.0], ..Material::default() };
    model.objects.push(sides([-1.0, 3.9, -1.0], [1.0; 3]).remove(2).with_material(glow));
    let scene = staged(&model);
    assert!(toward_eye(&scene).abs_diff_eq(DVec3::X, 1e-9));
    let lamp = &scene.lights.unwrap()[0];
    let LightSource::Rectangle { position, .. } = lamp.source else { panic!() };
    assert!((3.8..3.9).contains(&position[1]));
    assert_eq!(lamp.spot.unwrap().direction, [0.0, -1.0, 0.0]);
}

#[test]
fn a_preset_replaces_materials_and_vertex_colours() {
    let colored = Mesh {
        colors: vec![[1.0, 0.0, 0.0, 1.0]; 3],
        ..Mesh::new(&DVec3::AXES.map(Into::into), vec![[0, 1, 2]])
    };
    let model = model(vec![Object::new(Shape::Mesh(Arc::new(colored))); 2]);
    assert_eq!(staged(&model).objects[0].material.as_ref().unwrap().diffuse, [0.9; 3]);
    let gold = Staging { material: Some(MaterialPreset::Gold), ..Staging::default() };
    let objects = try_stage(&model, &gold).unwrap().objects;
    let (Shape::Mesh(a), Shape::Mesh(b)) = (&objects[0].shape, &objects[1].shape) else { panic!() };
    assert!(a.colors.is_empty() && Arc::ptr_eq(a, b));
    assert_eq!(objects[0].material.as_ref().unwrap().metallic, 1.0);
}

#[test]
fn a_colour_is_given_to_what_has_none_and_to_a_preset() {
    let mut model = cube();
    model.objects[0] = model.objects[0].clone().with_material(Material::default());
    let Shape::Mesh(mesh) = &mut model.objects[1].shape else { panic!() };
    Arc::make_mut(mesh).colors = vec![[0.0, 1.0, 0.0, 1.0]; 4];
    let red = [1.0, 0.0, 0.0];
    let colors = |material| {
        let staging = Staging { color: Some(red), material, ..Staging::default() };
        let objects = try_stage(&model, &staging).unwrap().objects;
        [0, 1, 2].map(|index| objects[index].material.as_ref().unwrap().diffuse)
    };
    assert_eq!(colors(None), [[0.8; 3], [0.9; 3], red]);
    assert_eq!(colors(Some(MaterialPreset::Glass)), [red; 3]);
}

#[test]
fn a_draft_traces_nothing_that_is_noisy() {
    for (quality, soft) in [(Quality::Draft, false), (Quality::Normal, true)] {
        let image = ImageSettings { quality, ..ImageSettings::default() };
        let scene = stage(cube(), &Staging::default(), &image, &Shot::default()).unwrap();
        let LightSource::Sun { angle, .. } = scene.lights.unwrap()[0].source else { panic!() };
        assert_eq!([angle > 0.0, scene.render.occlusion > 0.0, scene.render.gloss], [soft; 3]);
    }
}

#[test]
fn senseless_options_and_empty_models_are_refused() {
    let default = Staging::default;
    for (staging, word) in [
        (Staging { zoom: 0.0, ..default() }, "zoom"),
        (Staging { azimuth: Some(f64::NAN), ..default() }, "azimuth"),
        (Staging { elevation: Some(91.0), ..default() }, "elevation"),
        (Staging { background: Some([-1.0; 3]), ..default() }, "background"),
        (Staging { color: Some([2.0; 3]), ..default() }, "colour"),
        (
            Staging { orthographic: true, camera: CameraChoice::File("0".into()), ..default() },
            "projection",
        ),
    ] {
        assert!(try_stage(&cube(), &staging).unwrap_err().message().contains(word));
    }
    assert!(try_stage(&Model::default(), &default()).is_err());
    assert!(try_stage(&model(sides([1.0; 3], [1.0; 3])), &default()).is_err());
}

#[test]
fn a_white_background_escapes_the_tone_curve() {
    assert_eq!(staged(&cube()).image.tone_curve, ToneCurve::Soft);
    let white = Staging { background: Some([1.0; 3]), ..Staging::default() };
    let scene = try_stage(&cube(), &white).unwrap();
    assert_eq!((scene.world.background, scene.image.tone_curve), ([1.0; 3], ToneCurve::None));
}

#[test]
fn a_camera_within_any_model_has_a_light_that_nothing_blocks() {
    let cameras = vec![(String::new(), Camera::new([0.0; 3], [0.0, 0.0, -1.0]))];
    assert!(
        staged(&Model { cameras, ..cube() }).lights.unwrap().iter().any(|light| !light.shadows)
    );
}

#[test]
fn single_sided_faces_that_are_all_seen_from_behind_get_a_warning() {
    let warnings = |single_sided: bool, faces: [usize; 2]| {
        let (material, sides) = (Material { single_sided, ..Material::default() }, cube().objects);
        let corner = faces.map(|face| sides[face].clone().with_material(material.clone()));
        staged(&model(corner.into())).warnings
    };
    assert!(matches!(&warnings(true, [0, 4])[..], [only] if only.contains("single-sided")));
    assert!(warnings(false, [0, 4]).is_empty() && warnings(true, [1, 5]).is_empty());
}
