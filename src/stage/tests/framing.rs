//! What decides the framing, and what does not.

use super::*;
use crate::mesh::points::cloud;
use crate::scene::{AlphaMode, Bitmap, Texture};

/// The meshes as one, as in a file that has no objects.
fn joined(objects: &[Object]) -> Object {
    let mut corners: Vec<Vector> = Vec::new();
    triangles::each_triangle(objects, |own, _| corners.extend(own.map(Vector::from)));
    let triangles = (0..corners.len() as u32 / 3).map(|n| [3 * n, 3 * n + 1, 3 * n + 2]).collect();
    Object::new(Shape::Mesh(Arc::new(Mesh::new(&corners, triangles))))
}

/// It faces inward if `min` and `max` are swapped.
fn block(min: Vector, max: Vector) -> Object {
    joined(&sides(min, max))
}

fn statue() -> Object {
    block([-1.0, 0.0, -1.0], [1.0, 2.0, 1.0])
}

fn sheet(half: f64) -> Object {
    sides([-half, -1.0, -half], [half, 0.0, half]).remove(3)
}

/// A floor that turns up into a wall at -Z.
fn sweep() -> Object {
    let profile = [[0.0, 15.0], [0.0, -6.0], [1.0, -9.0], [4.0, -10.0], [15.0, -10.0]];
    let strips = profile.windows(2).flat_map(|pair| {
        let [a, b, c, d] = [(-20.0, 0), (20.0, 0), (20.0, 1), (-20.0, 1)]
            .map(|(x, end): (f64, usize)| [x, pair[end][0], pair[end][1]]);
        [[a, b, c], [a, c, d]].map(|corners| Object::new(Shape::triangle(corners)))
    });
    joined(&strips.collect::<Vec<_>>())
}

fn sliver(corners: [Vector; 3]) -> Object {
    Object::new(Shape::triangle(corners))
}

fn camera_of(objects: &[Object]) -> Camera {
    staged(&model(objects.to_vec())).camera.unwrap()
}

fn fit(objects: &[Object]) -> Scene {
    let everything = Staging { camera: CameraChoice::Fit, ..Staging::default() };
    try_stage(&model(objects.to_vec()), &everything).unwrap()
}

/// The model is framed as `subject` alone would be, and a warning has these words, if any.
#[track_caller]
fn assert_frames(objects: &[Object], subject: &[Object], words: Option<&str>) {
    let (scene, alone) = (staged(&model(objects.to_vec())), fit(subject));
    assert!(eye(&scene).abs_diff_eq(eye(&alone), 1e-4), "{} is not {}", eye(&scene), eye(&alone));
    match (&scene.warnings[..], words) {
        ([], None) => {}
        ([only], Some(words)) if only.contains(words) => {}
        (warnings, _) => panic!("{warnings:?}"),
    }
    assert_eq!(scene.objects.len(), objects.len() + 1, "all is rendered, with a ground");
}

/// Points on a ball around (0, 0, 8).
fn ball(count: u32) -> Vec<Vector> {
    let point = |n: u32| {
        let rise = (2.0 * (f64::from(n) + 0.5) / f64::from(count) - 1.0).asin().to_degrees();
        (angles::toward(137.508 * f64::from(n), rise) + 8.0 * DVec3::Z).into()
    };
    (0..count).map(point).collect()
}

#[test]
fn what_is_clear_decides_neither_the_framing_nor_the_ground() {
    let helper = block([-9.0; 3], [9.0; 3]);
    let clear_map = Some(Texture::new(Arc::new(Bitmap::new([1, 1], vec![[0; 4]]))));
    let mut cut_out = Material { alpha_mode: AlphaMode::Mask(0.5), ..Material::default() };
    cut_out.maps.diffuse = clear_map;
    for material in [
        Material { opacity: 0.0, ..Material::default() },
        Material { transmit: [1.0; 3], ior: 1.0, ..Material::default() },
        cut_out,
    ] {
        let objects = [statue(), helper.clone().with_material(material)];
        assert_frames(&objects, &[statue()], None);
        assert_eq!(plane(&staged(&model(objects.to_vec()))), plane(&fit(&[statue()])));
        let clay = Staging { material: Some(MaterialPreset::Clay), ..Staging::default() };
        assert!(reach(&try_stage(&model(objects.to_vec()), &clay).unwrap()) < 0.81);
    }
    let alone = [helper.with_material(Material { opacity: 0.0, ..Material::default() })];
    assert!((0.7..0.81).contains(&reach(&staged(&model(alone.to_vec())))));
}

#[test]
fn a_painted_shadow_is_left_out_in_silence_and_stays_above_the_ground() {
    let mut shadow = sheet(2.5).transformed(Transform::translate([0.0, -0.1, 0.0]));
    let Shape::Mesh(mesh) = &mut shadow.shape else { panic!() };
    Arc::make_mut(mesh).uvs = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let texels = (0..9).map(|n| [0, 0, 0, if n == 4 { 200 } else { 0 }]).collect();
    let mut material = Material { alpha_mode: AlphaMode::Blend, ..Material::default() };
    material.maps.diffuse = Some(Texture::new(Arc::new(Bitmap::new([3, 3], texels))));
    let objects = [statue(), shadow.with_material(material)];
    assert_frames(&objects, &[statue()], None);
    assert!(plane(&staged(&model(objects.to_vec()))).unwrap().0.y < -0.1);
}

#[test]
fn slivers_are_left_out_at_any_distance_with_a_warning() {
    let speck = |[x, y, z]: Vector| sliver([[x, y, z], [x + 0.01, y, z], [x, y + 0.01, z]]);
    let spike = sliver([[1.0, 2.0, 1.0], [1.0, 2.0, 1.001], [90.0, 9.0, 0.0]]);
    for (strays, words) in [
        (vec![speck([8.0, 0.0, 0.0])], "1 outlying triangle;"),
        (vec![speck([0.0, -50.0, 0.0]), speck([1e4, 0.0, 0.0])], "2 outlying triangles"),
        (vec![spike], "1 outlying triangle;"),
        (vec![sliver([[50.0, 0.0, 0.0], [90.0, 0.0, 0.0], [50.0, 0.3, 0.0]])], "1 outlying"),
    ] {
        let objects = [joined(&[vec![statue()], strays].concat())];
        assert_frames(&objects, &[statue()], Some(words));
        assert_eq!(plane(&staged(&model(objects.to_vec()))), plane(&fit(&[statue()])));
        assert!(reach(&fit(&objects)) < 0.81 && fit(&objects).warnings.is_empty());
    }
}

#[test]
fn outlying_points_and_a_pile_at_zero_are_left_out() {
    let mut random = fastrand::Rng::with_seed(3);
    let noise = (0..60).map(|_| [(); 3].map(|()| 400.0 * (random.f64() - 0.5))).collect();
    let alone = cloud(&ball(5000), &[]).unwrap();
    for (strays, words) in [(noise, "60 outlying points"), (vec![[0.0; 3]; 9000], "9000 outlying")]
    {
        let all = cloud(&[ball(5000), strays].concat(), &[]).unwrap();
        let [Shape::Points(a), Shape::Points(b)] = [&all.shape, &alone.shape] else { panic!() };
        assert!((a.radius / b.radius - 1.0).abs() < 0.1, "{} for {}", a.radius, b.radius);
        let same = PointCloud { radius: a.radius, ..PointCloud::clone(b) };
        assert_frames(&[all], &[Object::new(Shape::Points(Arc::new(same)))], Some(words));
    }
}

#[test]
fn a_subject_fills_the_picture_on_a_floor_or_before_a_backdrop() {
    let wall = sides([-20.0, 0.0, -6.0], [20.0, 20.0, -5.0]).remove(5);
    let tile = |n: u8| {
        let [x, z] = [n % 10, n / 10].map(|at| 4.0 * f64::from(at) - 19.0);
        block([x, -0.3, z], [x + 3.9, -0.01, z + 3.9])
    };
    let land = joined(&[statue(), sheet(50.0)]);
    let glow = Material { emission: [1.0; 3], ..Material::default() };
    let far_speck = sliver([[900.0, 0.0, 0.0], [900.1, 0.0, 0.0], [900.0, 0.1, 0.0]]);
    for objects in [
        vec![statue(), sheet(5.0)],
        vec![joined(&[statue(), sheet(1e3)])],
        vec![statue(), block([-20.0, -0.5, -20.0], [20.0, 0.0, 20.0])],
        vec![joined(&[statue(), block([-20.0, -0.2, -20.0], [20.0, 0.0, 20.0])])],
        vec![statue(), sheet(20.0), wall],
        vec![joined(&[statue(), sweep()])],
        vec![statue(), sheet(20.0), far_speck],
        (0..100).map(tile).chain([statue()]).collect(),
        vec![land, block([-60.0; 3], [60.0; 3]).with_material(glow)],
    ] {
        assert_frames(&objects, &[statue()], Some("floor or backdrop"));
        assert!(reach(&fit(&objects)) < 0.81);
    }
}

#[test]
fn a_backdrop_never_stands_before_the_subject() {
    for degrees in [0.0, 90.0, 180.0, 270.0] {
        let turn = Transform::rotate([0.0, degrees, 0.0]);
        let scene = staged(&model(vec![statue(), sweep().transformed(turn)]));
        assert!(toward_eye(&scene).dot(turn.0.matrix3.z_axis) > 0.4, "{degrees}");
        assert!(eye(&scene).length() < 12.0);
    }
}

#[test]
fn thin_far_or_small_parts_of_ordinary_models_stay_in_the_frame() {
    let plate = || block([-20.0, -1.0, -20.0], [20.0, 0.0, 20.0]);
    let moved = |x| statue().transformed(Transform::translate([x, 0.0, 0.0]));
    let mast = (0..2000).map(|n| [0.0, 1.0 + 0.003 * f64::from(n), 8.0]);
    for (name, objects) in [
        ("a mast", vec![statue(), block([0.0, 2.0, 0.0], [0.01, 14.0, 0.01])]),
        ("two parts far apart", vec![statue(), moved(60.0)]),
        ("a pin on a plate", vec![joined(&[statue(), plate()])]),
        ("a statue on a mat", vec![statue(), sheet(2.0)]),
        (
            "a label",
            vec![sheet(20.0), sheet(1.0).transformed(Transform::translate([0.0, 0.2, 0.0]))],
        ),
        ("a door", vec![statue(), block([-10.0, -20.0, -1.8], [10.0, 20.0, -1.0])]),
        (
            "a parasol",
            vec![statue(), sheet(20.0).transformed(Transform::translate([0.0, 2.0, 0.0]))],
        ),
        ("a nut in a box", vec![statue(), block([-30.0; 3], [30.0; 3])]),
        ("a scanned mast", vec![cloud(&[ball(60_000), mast.collect()].concat(), &[]).unwrap()]),
    ] {
        let scene = staged(&model(objects.clone()));
        assert!(scene.warnings.is_empty(), "{name}: {:?}", scene.warnings);
        assert_eq!(scene.camera, fit(&objects).camera, "{name}");
    }
}

#[test]
fn a_camera_that_shows_a_speck_or_a_scrap_loses() {
    let used = |scale: f64, position: Vector, look_at: Vector| {
        let objects = vec![statue().transformed(Transform::scale([scale; 3]))];
        let cameras = vec![(String::new(), Camera::new(position, look_at))];
        let scene = staged(&Model { cameras, ..model(objects.clone()) });
        let used = eye(&scene) == position.into();
        assert_eq!(scene.warnings.iter().any(|warning| warning.contains("--camera 0")), !used);
        assert!(used || scene.camera == Some(camera_of(&objects)));
        used
    };
    let (front, never_moved) = ([0.0, 1.0, 6.0], [7.3589, 4.9583, 6.9258]);
    assert!(used(1.0, front, [0.0, 1.0, 0.0]));
    assert!(!used(0.1, front, [0.0; 3]), "a speck");
    assert!(!used(1.0, front, [5.4, 1.0, 0.0]), "a scrap at the edge");
    assert!(used(5.0, [0.0, 5.0, 8.0], [0.0, 5.0, 0.0]), "a close-up");
    let scales = [0.2, 1.2, 5.0, 50.0];
    assert_eq!(scales.map(|scale| used(scale, never_moved, [0.0; 3])), [false, true, false, false]);
}

#[test]
fn a_pale_model_gets_a_dark_backdrop_unless_one_is_chosen() {
    let backdrop = |material: Option<Material>, staging: Staging| {
        let objects = vec![Object { material: material.map(Arc::new), ..statue() }];
        try_stage(&model(objects), &staging).unwrap().world.background[0]
    };
    let (default, white) =
        (Staging::default, |metallic| Some(Material::physical([1.0; 3], metallic, 0.2)));
    assert!(backdrop(white(0.0), default()) < 0.2);
    assert!(backdrop(None, Staging { color: Some([1.0; 3]), ..default() }) < 0.2);
    assert!(backdrop(None, default()) > 0.7 && backdrop(white(1.0), default()) > 0.7);
    assert!(
        backdrop(white(0.0), Staging { material: Some(MaterialPreset::Glass), ..default() }) > 0.7
    );
    assert_eq!(backdrop(white(0.0), Staging { background: Some([0.5; 3]), ..default() }), 0.5);
}

#[test]
fn a_dome_does_not_decide_the_framing() {
    let single_sided = Material { single_sided: true, ..Material::default() };
    let walls = sides([9.0; 3], [-9.0; 3]).into_iter();
    for around in [
        vec![block([9.0; 3], [-9.0; 3]).with_material(single_sided.clone())],
        walls.map(|wall| wall.with_material(single_sided.clone())).collect(),
        vec![
            block([-9.0; 3], [9.0; 3])
                .with_material(Material { opacity: 0.2, ..Material::default() }),
        ],
    ] {
        assert_frames(&[vec![statue()], around].concat(), &[statue()], Some("backdrop"));
    }
    let outline =
        [statue(), block([1.1, 2.1, 1.1], [-1.1, -0.1, -1.1]).with_material(single_sided)];
    assert_frames(&outline, &outline, None);
}

#[test]
fn a_preset_leaves_a_dome_single_sided() {
    let dome = Material { single_sided: true, ..Material::default() };
    let objects = vec![statue(), block([9.0; 3], [-9.0; 3]).with_material(dome)];
    let clay = Staging { material: Some(MaterialPreset::Clay), ..Staging::default() };
    let objects = try_stage(&model(objects), &clay).unwrap().objects;
    assert_eq!([0, 1].map(|at| objects[at].material.as_ref().unwrap().single_sided), [false, true]);
}
