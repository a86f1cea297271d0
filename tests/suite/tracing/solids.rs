//! Hits and normals of solids, against point-in-solid classification along each ray.

use fastrand::Rng;
use glam::{DAffine3, DVec3, dvec3};
use whitted::scene::Operation::{Difference, Intersection, Union};
use whitted::{Pass, Scene};

use crate::support::solid::Solid;
use crate::support::*;

/// How far along a ray the classification goes.
const REACH: f64 = 9.0;
/// How near to the surface a point must be to count as on it.
const NEAR: f64 = 1e-4;

fn view(eye: DVec3, target: DVec3, lens: &str) -> Scene {
    let up = if eye.x == target.x && eye.z == target.z { DVec3::Z } else { DVec3::Y };
    let toml = format!("camera = {{ position = {eye}, look_at = {target}, up = {up}, {lens} }}");
    scene([20, 20], &toml)
}

/// Each hit is on the surface with its normal, and nothing before it changes sides.
/// Returns the number of hits.
fn check(name: &str, solid: &Solid, mut scene: Scene) -> usize {
    scene.objects = vec![solid.object.clone()];
    let normals = both_with(&scene, &pass(Pass::Normal));
    let mut hits = 0;
    for (depths, normals) in both_with(&scene, &pass(Pass::Depth)).iter().zip(&normals) {
        let mut touches = 0;
        for (x, y) in depths.places() {
            let place = format!("{}: {name}: ({x}, {y})", depths.tracer);
            let (origin, step) = eye_ray(&scene, x, y);
            let field = |depth: f64| (solid.field)(origin + step * depth);
            let depth = if depths.alpha(x, y) > 0.0 { depths.color(x, y).x } else { f64::MAX };
            let side = field(0.0).signum();
            let before = (0..200).map(|i| depth.min(REACH) * f64::from(i) / 200.0);
            if let Some(missed) = before.into_iter().find(|&t| field(t) * side < -NEAR) {
                panic!("{place} crosses the surface before {missed}, but its depth is {depth}");
            }
            if depth > REACH {
                continue;
            }
            hits += 1;
            assert!(field(depth).abs() < NEAR, "{place} is {} off the surface", field(depth));
            let crosses =
                [1e-3, 1e-4, 1e-5, 2e-6].iter().any(|gap| field(depth + gap) * side < 0.0);
            touches += u32::from(!crosses);
            let normal = |shift: DVec3| solid.normal(origin + step * depth + shift, 1e-7) * side;
            let (found, expected) = (normals.color(x, y), normal(DVec3::ZERO));
            let mut shifts = DVec3::AXES.into_iter().flat_map(|axis| [axis * 2e-5, axis * -2e-5]);
            let is_smooth = shifts.all(|shift| normal(shift).abs_diff_eq(expected, 1e-3));
            assert!(
                !is_smooth || found.abs_diff_eq(expected, 2e-3),
                "{place} has the normal {found}, not {expected}"
            );
        }
        // A ray may clip an edge too finely to tell, but a film left in a hole shows in many.
        assert!(touches <= 1, "{}: {name}: {touches} hits have nothing behind", depths.tracer);
    }
    hits / 2
}

/// From outside, from within, and with rays along each axis and so parallel to faces.
fn check_all_round(name: &str, solid: &Solid, within: DVec3) {
    let mut hits = check(name, solid, view(dvec3(2.0, 1.7, 3.0), DVec3::ZERO, "fov = 40"));
    assert!((solid.field)(within) < 0.0, "{name} does not hold {within}");
    for axis in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        let name = format!("{name} along {axis}");
        let flat = "projection = 'orthographic', height = 2.47";
        hits += check(&name, solid, view(axis * 3.0, DVec3::ZERO, flat));
        hits += check(&name, solid, view(within, within + axis, "fov = 100"));
    }
    assert!(hits > 500, "{name} was hit only {hits} times");
}

#[test]
fn each_shape_is_where_its_formula_says() {
    let (top, tip) = (dvec3(0.0, 0.8, 0.0), dvec3(0.5, 0.6, 0.3));
    let zero = DVec3::ZERO;
    let shapes = [
        ("sphere", Solid::ball(dvec3(0.1, 0.2, 0.0), 0.9), zero),
        ("plane", Solid::half_space(DVec3::Y * 0.3, DVec3::Y), zero),
        ("box", Solid::block(dvec3(-0.9, -0.5, -0.7), dvec3(0.6, 0.8, 1.0)), zero),
        ("cylinder", Solid::cone(-top, top, [0.6; 2]), zero),
        ("cone", Solid::cone(top, -top, [0.9, 0.0]), zero),
        ("frustum", Solid::cone(-tip, tip, [0.3, 0.8]), zero),
        ("torus", Solid::torus(zero, DVec3::Y, 0.8, 0.3), DVec3::X * 0.7),
        ("horn torus", Solid::torus(zero, tip, 0.5, 0.5), dvec3(0.4, -0.3, 0.0)),
        ("pyramid", Solid::pyramid(), zero),
    ];
    let random = &mut Rng::with_seed(1);
    for (name, solid, within) in shapes {
        check_all_round(name, &solid, within);
        let map = random::distortion(random);
        let within = map.transform_point3(within);
        check_all_round(&format!("distorted {name}"), &solid.transformed(map), within);
    }
}

#[test]
fn each_kind_of_quadric_is_where_its_formula_says() {
    let kinds = [
        ("ellipsoid", [1.0, 2.0, 3.0, 0.5, -0.7, 0.9, 0.2, -0.3, 0.1, -1.0]),
        ("paraboloid", [1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, -0.5]),
        ("one sheet", [1.0, -1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.25]),
        ("two sheets", [-1.0, 1.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.25]),
        ("saddle", [0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, -0.2]),
        ("cylinder", [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.5]),
        ("cone", [1.0, -0.5, 1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, -0.5]),
        ("slab", [0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.25]),
        ("plane", [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.3, 1.0, 0.0, -0.2]),
    ];
    let random = &mut Rng::with_seed(2);
    for (name, coefficients) in kinds {
        let solid = Solid::quadric(coefficients);
        check_all_round(name, &solid, DVec3::ZERO);
        let distorted = solid.transformed(random::distortion(random));
        check_all_round(&format!("distorted {name}"), &distorted, DVec3::ZERO);
    }
}

fn random_tree(random: &mut Rng, mut solids: Vec<Solid>) -> Solid {
    random.shuffle(&mut solids);
    while solids.len() > 1 {
        let members = solids.split_off(solids.len() - random.usize(2..=3).min(solids.len()));
        let operation = random.choice([Union, Union, Difference, Difference, Intersection]);
        let place = random.usize(..=solids.len());
        solids.insert(place, Solid::boolean(operation.unwrap(), members));
    }
    solids.remove(0)
}

#[test]
fn random_booleans_agree_with_classification() {
    let mut hits = 0;
    for seed in 0..100 {
        let random = &mut Rng::with_seed(seed);
        let mut solids = random::bounded_solids(random);
        solids.push(Solid::half_space(DVec3::ZERO, DVec3::Y));
        solids.push(Solid::quadric([1.0, -0.6, 1.0, 0.0, 0.0, 0.0, 0.0, 0.3, 0.0, -0.2]));
        let mut scatter = |solid: Solid| {
            let shift = DAffine3::from_translation(random::vector(random) * 0.5);
            solid.transformed(shift * random::distortion(random))
        };
        let solids = solids.into_iter().map(&mut scatter).collect();
        let tree = random_tree(random, solids).transformed(random::distortion(random));
        let eye = random::vector(random).normalize() * if seed % 4 == 0 { 0.5 } else { 3.5 };
        hits += check(&format!("seed {seed}"), &tree, view(eye, DVec3::ZERO, "fov = 45"));
    }
    assert!(hits > 10_000, "only {hits} hits");
}

#[test]
fn random_booleans_whose_faces_coincide_agree_with_classification() {
    let mut hits = 0;
    for seed in 0..100 {
        let random = &mut Rng::with_seed(seed);
        let mut member = |i: usize| {
            let min = DVec3::from([0; 3].map(|_| f64::from(random.i32(-2..=0)) * 0.3));
            let size = DVec3::from([0; 3].map(|_| f64::from(random.i32(1..=3)) * 0.3));
            let axis = DVec3::AXES[random.usize(..3)];
            let rod = Solid::cone(min, min + size * axis, [0.3; 2]);
            if i.is_multiple_of(3) { rod } else { Solid::block(min, min + size) }
        };
        let solids = (0..8).map(&mut member).collect();
        let map = if seed % 2 == 0 { DAffine3::IDENTITY } else { random::distortion(random) };
        let tree = random_tree(random, solids).transformed(map);
        let eye = random::vector(random).normalize() * 3.0;
        hits += check(&format!("seed {seed}"), &tree, view(eye, DVec3::ZERO, "fov = 30"));
    }
    assert!(hits > 5_000, "only {hits} hits");
}

#[test]
fn booleans_may_have_hundreds_of_members_and_dozens_of_levels() {
    let block = |half: f64| Solid::block(DVec3::splat(-half), DVec3::splat(half));
    let random = &mut Rng::with_seed(3);
    let mut drill = || {
        let center = random::vector(random);
        Solid::cone(center, center + random::vector(random) * 0.5, [0.1; 2])
    };
    let members = std::iter::once(block(1.0)).chain((0..400).map(|_| drill())).collect();
    let sponge = Solid::boolean(Difference, members);
    // Shells within shells, with a bore that lays them open.
    let shells = (2..=40).fold(block(0.025), |inner, level| {
        Solid::boolean(Difference, vec![block(f64::from(level) * 0.025), inner])
    });
    let bore = Solid::cone(DVec3::ZERO, dvec3(1.0, 0.8, 1.5), [0.0, 1.3]);
    let onion = Solid::boolean(Difference, vec![shells, bore]);
    for (name, solid) in [("sponge", sponge), ("onion", onion)] {
        assert!(check(name, &solid, view(dvec3(2.0, 1.7, 3.0), DVec3::ZERO, "fov = 35")) > 200);
    }
}

#[test]
fn a_cut_face_has_the_cutters_material_and_others_inherit() {
    let toml = format!(
        "{}
         light = []
         world.ambient = 1
         [[difference]]
         material.diffuse = [1, 0, 0]
         shapes = [
             {{ box = {{ min = [-2, -1, -1], max = [2, 0, 1] }} }},
             {{ box = {{ min = [-1, -0.5, -1], max = [0, 0, 1], material.diffuse = [0, 1, 0] }} }},
             {{ box = {{ min = [0, -0.5, -1], max = [1, 0, 1] }} }},
             {{ box = {{ min = [1, -1, -1], max = [2, 0, 1] }} }},
         ]",
        from_above([0.0; 2], 1.0)
    );
    let expected = [DVec3::X, DVec3::Y, DVec3::X, DVec3::ZERO];
    for picture in both(&scene([4, 1], &toml)) {
        picture.assert_each("cuts", EXACT, |x, _| expected[x as usize]);
    }
}

#[test]
fn discs_and_open_cones_have_holes() {
    let toml = format!(
        "{}
         disc = [{{ radius = 1.4, inner_radius = 1.1 }}]
         [[cone]]
         base = [0, -1, 0]
         top = [0, 0, 0]
         base_radius = 0.4
         top_radius = 0.9
         open = true",
        from_above([0.0; 2], 3.0)
    );
    let scene = scene([24, 24], &toml);
    for picture in both_with(&scene, &pass(Pass::Depth)) {
        picture.assert_each("rings", EXACT, |x, y| match floor_point(&scene, x, y).length() {
            radius @ 0.4..0.9 => grey(1.0 + (0.9 - radius) * 2.0),
            1.1..1.4 => grey(1.0),
            _ => grey(0.0),
        });
    }
}
