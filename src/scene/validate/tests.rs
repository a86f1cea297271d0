use std::sync::Arc;

use crate::limits;
use crate::scene::*;

fn ball() -> Object {
    Object::new(Shape::sphere([0.0; 3], 1.0))
}

fn triangle() -> Mesh {
    Mesh::new(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]])
}

fn mesh(change: fn(&mut Mesh)) -> Object {
    let mut mesh = triangle();
    change(&mut mesh);
    Object::new(Shape::Mesh(Arc::new(mesh)))
}

fn group(objects: Vec<Object>) -> Object {
    Object::new(Shape::group(objects))
}

fn union(objects: Vec<Object>) -> Object {
    Object::new(Shape::boolean(Operation::Union, objects))
}

fn verdict(object: Object) -> String {
    let scene = Scene { objects: vec![object], ..Scene::default() };
    scene.validate().map_or_else(|error| error.to_string(), |()| "valid".into())
}

#[track_caller]
fn assert_verdict(object: Object, expected: &str) {
    let verdict = verdict(object);
    assert!(verdict.contains(expected), "{verdict:?} lacks {expected:?}");
}

#[test]
fn a_clip_is_a_still_solid_of_bounded_size() {
    let clipped = |object: Object, clip: Object| Object { clip: Some(Arc::new(clip)), ..object };
    let moving = |object: Object| Object { motion: vec![Transform::scale([2.0; 3])], ..object };
    assert_verdict(clipped(group(vec![moving(ball())]), ball()), "valid");
    assert_verdict(moving(group(vec![clipped(ball(), ball())])), "a clip cannot move");
    for clip in [mesh(|_| {}), moving(ball()), clipped(ball(), ball())] {
        assert_verdict(clipped(ball(), clip), "its clip must be a still solid");
    }
    let many = || union(vec![ball(); limits::BOOLEAN_MEMBERS / 2 + 1]);
    assert_verdict(clipped(group(vec![clipped(ball(), many())]), many()), "4098 solids clip it");
}

#[test]
fn a_ramp_is_in_order_and_a_volume_is_whole() {
    let painted = |change: fn(&mut Pattern)| {
        let mut pattern = Pattern::new(PatternKind::Sawtooth, [[0.0; 3]; 2], 1.0);
        change(&mut pattern);
        ball().with_material(Material { pattern: Some(pattern), ..Material::default() })
    };
    assert_verdict(painted(|p| p.ramp = Some([].into())), "number of stops");
    let backwards = |p: &mut Pattern| {
        p.ramp = Some([1.0, 0.0].map(|position| ColorStop::new(position, [0.0; 3])).into());
    };
    assert_verdict(painted(backwards), "not in the order");
    let uneven = |p: &mut Pattern| {
        let bitmap = Arc::new(Bitmap::new([1, 3], vec![[0; 4]; 3]));
        let image = ProjectedImage::new(bitmap, ImageProjection::Volume);
        p.image = Some(Arc::new(ProjectedImage { layers: 2, ..image }));
    };
    assert_verdict(painted(uneven), "cannot hold 2 layers");
}

#[test]
fn each_bad_setting_is_named() {
    type Change = fn(&mut Scene);
    let cases: [(Change, &str); 9] = [
        (|s| s.image.size = [0, 1], "image: the width must be from 1"),
        (|s| s.image.size = [60_000, 60_000], "past the limit"),
        (|s| s.image.samples = Samples::Count(0), "samples"),
        (|s| s.render.max_depth = 65, "max_depth must be from 1 to 64, not 65"),
        (|s| s.world.ambient[1] = f64::NAN, "ambient must be a finite number, not NaN"),
        (|s| s.fog = Some(Fog::new([0.5; 3], 0.0)), "fog: distance must be above 0"),
        (|s| s.camera = Some(Camera::new([1.0; 3], [1.0; 3])), "the same point"),
        (|s| s.lights = Some(vec![Light::directional([0.0; 3])]), "light 0: direction is zero"),
        (
            |s| s.world.sky = Some(Sky::environment(Panorama::new([2, 1], vec![]).into(), 1., 0.)),
            "is 2x1, but has 0 texels",
        ),
    ];
    Scene::default().validate().unwrap();
    for (change, expected) in cases {
        let mut scene = Scene::default();
        change(&mut scene);
        let message = scene.validate().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn broken_meshes_and_materials_are_refused() {
    assert_verdict(mesh(|_| ()), "valid");
    assert_verdict(mesh(|m| m.triangles[0][2] = 3), "uses vertex 3");
    assert_verdict(mesh(|m| m.uvs = vec![[0.0; 2]]), "1 uvs for 3 positions");
    assert_verdict(mesh(|m| m.positions[1][1] = -f32::NAN), "NaN");
    assert_verdict(mesh(|m| m.normals = vec![[f32::NEG_INFINITY; 3]; 3]), "NaN or infinite");
    let mut material = Material::default();
    material.maps.normal = Some(Texture::new(Bitmap::new([0, 0], vec![]).into()));
    assert_verdict(ball().with_material(material), "sphere: material: a texture is 0x0");
}

#[test]
fn only_meshes_may_be_flattened_and_scale_alone_is_no_fault() {
    let flat = Transform::rotate([10.0, 20.0, 30.0]).then(Transform::scale([1.0, 0.0, 1.0]));
    assert_verdict(group(vec![mesh(|_| ())]).transformed(flat), "valid");
    assert_verdict(group(vec![mesh(|_| ()), ball()]).transformed(flat), "singular");
    for factors in [[1e-9; 3], [1e9; 3], [1e-7, 1.0, -1e7]] {
        assert_verdict(ball().transformed(Transform::scale(factors)), "valid");
    }
    for factor in [1e-10, 1e10] {
        let scale = Transform::scale([factor; 3]);
        assert_verdict(group(vec![ball().transformed(scale)]).transformed(scale), "limit of 1e18");
    }
}

#[test]
fn booleans_hold_still_solids_only() {
    let moving = Object { motion: vec![Transform::translate([1.0; 3])], ..ball() };
    let tube = Object::new(Shape::tube([0.0; 3], [1.0; 3], 1.0, 1.0));
    assert_verdict(union(vec![ball(), group(vec![ball()])]), "valid");
    assert_verdict(union(vec![group(vec![mesh(|_| ())])]), "triangle: it is not a solid");
    assert_verdict(union(vec![tube]), "cylinder: it is open");
    assert_verdict(union(vec![moving]), "cannot have motion");
    assert_verdict(union(vec![]), "no members");
    assert_verdict(union(vec![ball(); limits::BOOLEAN_MEMBERS]), "valid");
    assert_verdict(union(vec![ball(); limits::BOOLEAN_MEMBERS + 1]), "4097 members");
}

#[test]
fn doubling_groups_are_refused_without_being_expanded() {
    for seed in [ball(), group(vec![])] {
        let bomb = (0..60).fold(seed, |inner, _| group(vec![inner.clone(), inner]));
        assert_verdict(bomb, "limit of 8388608 shapes");
    }
}

#[test]
fn nesting_counts_through_groups_that_were_checked_before() {
    let nest = |inner, levels| (0..levels).fold(inner, |inner, _| group(vec![inner]));
    assert_verdict(nest(ball(), limits::NESTING), "valid");
    assert_verdict(nest(ball(), limits::NESTING + 1), "256 levels");
    let shared = nest(ball(), 200);
    assert_verdict(group(vec![shared.clone(), nest(shared, 100)]), "256 levels");
}

#[test]
fn a_mistake_in_bulk_is_named_with_its_index() {
    let rods = |change: fn(&mut Bulk)| {
        let mut bulk = Bulk::cylinders(vec![[0.0; 3]; 3], vec![[1.0; 3]; 3], vec![0.5]);
        change(&mut bulk);
        Object::new(Shape::Bulk(bulk.into()))
    };
    assert_verdict(rods(|_| {}), "valid");
    assert_verdict(rods(|b| *b = Bulk::default()), "valid");
    assert_verdict(rods(|b| b.tops[2] = [0.0; 3]), "number 2, counted from 0: base and top");
    assert_verdict(rods(|b| b.points[1][0] = f64::NAN), "number 1, counted from 0: base must");
    assert_verdict(rods(|b| b.radii = vec![1.0, -1.0, 1.0]), "number 1, counted from 0: radius");
    assert_verdict(rods(|b| b.radii.clear()), "0 radii for 3");
    assert_verdict(rods(|b| b.tops.truncate(2)), "2 tops for 3");
    assert_verdict(rods(|b| b.colors = vec![[1.0; 3]]), "1 colors for 3");
    assert_verdict(union(vec![rods(|_| {})]), "cannot be members of a boolean");
}

#[test]
fn a_tint_is_refused_where_it_would_not_show() {
    let tinted = |object, share| Object { tint: Some([share; 3]), ..object };
    assert_verdict(group(vec![tinted(ball(), 0.5)]), "valid");
    assert_verdict(tinted(ball(), f32::NAN), "tint must be a finite");
    assert_verdict(tinted(group(vec![ball()]), 0.5), "cannot have a tint");
    assert_verdict(union(vec![tinted(ball(), 0.5)]), "cannot have a tint");
}

#[test]
fn bulk_has_the_box_of_its_shapes() {
    let random = &mut fastrand::Rng::with_seed(1);
    for round in 0..40 {
        let mut point = || [(); 3].map(|()| 4.0 * random.f64() - 2.0);
        let tops = if round % 2 == 0 { vec![point(), point()] } else { Vec::new() };
        let bulk = Bulk::cylinders(vec![point(), point()], tops, vec![0.3, 0.8]);
        let map =
            Transform::rotate(point().map(|turn| 90.0 * turn)).then(Transform::scale(point()));
        let apart = extent::bounds_after(&[0, 1].map(|i| Object::new(bulk.shape(i))), &map.0);
        let together = extent::bulk_bounds(&bulk, &map.0);
        assert!(together.min.abs_diff_eq(apart.min, 1e-9), "{together:?}, not {apart:?}");
        assert!(together.max.abs_diff_eq(apart.max, 1e-9), "{together:?}, not {apart:?}");
    }
}
