//! Spheres and cylinders in bulk.

use std::collections::HashSet;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use whitted::Pass;
use whitted::scene::{Bulk, Material, Object, Shape, Transform};

use crate::support::*;

fn object(bulk: Bulk) -> Object {
    Object::new(Shape::Bulk(bulk.into()))
}

#[test]
fn each_has_its_own_radius_and_colour() {
    let (centers, radii) = ([[-1.0, -1.0, -1.0], [0.4, -1.0, -0.7]], [0.3, 0.7]);
    let mut balls = Bulk::spheres(centers.to_vec(), radii.to_vec());
    balls.colors = vec![Vec3::X.into(), Vec3::Y.into()];
    let rods = [(0.5, 0.2, Vec3::Z), (1.1, 0.3, Vec3::new(0.5, 0.25, 0.0))];
    let ends = |x: f64| rods.map(|(z, ..)| [x, -1.0, z]).to_vec();
    let mut bulk = Bulk::cylinders(ends(-2.0), ends(2.0), rods.map(|rod| rod.1).to_vec());
    bulk.colors = rods.map(|rod| rod.2.into()).to_vec();
    let toml = from_above([0.0; 2], 3.0)
        + "\nworld.ambient = 0\nlight = [{ direction = [0, -1, 0], intensity = 1.25 }]";
    let mut scene = scene([20, 20], &toml);
    scene.objects.extend([balls, bulk].map(object));
    let cosine = |off: f64, radius: f64| (1.0 - (off / radius).powi(2)).max(0.0).sqrt();
    for picture in both(&scene) {
        picture.assert_each("bulk", EXACT, |x, y| {
            let at = floor_point(&scene, x, y).with_y(-1.0);
            let [red, green] = [0, 1].map(|i| cosine(at.distance(centers[i].into()), radii[i]));
            let rods = rods.map(|(z, radius, color)| color.as_dvec3() * cosine(at.z - z, radius));
            DVec3::new(red, green, 0.0) + rods[0] + rods[1]
        });
    }
}

#[test]
fn they_look_like_separate_objects_under_any_transform() {
    let random = &mut fastrand::Rng::with_seed(3);
    let toml = "camera = { position = [0, 2, 9], look_at = [0, 0, 0] }";
    let (mut together, mut apart) = (scene([64, 48], toml), scene([64, 48], toml));
    let even = Transform::scale([-1.2, 1.2, 1.2]).then(Transform::rotate([10.0, 20.0, 30.0]));
    for transform in [even, Transform::scale([1.5, 0.6, 1.0])] {
        for (is_spheres, open) in [(true, false), (false, false), (false, true)] {
            let mut bulk = Bulk::default();
            bulk.open = open;
            for _ in 0..6 {
                let [base, top] = [(); 2].map(|()| [(); 3].map(|()| 4.0 * random.f64() - 2.0));
                let (radius, color) = (0.1 + 0.2 * random.f64(), [(); 3].map(|()| random.f32()));
                bulk.points.push(base);
                bulk.tops.extend((!is_spheres).then_some(top));
                bulk.radii.push(radius);
                bulk.colors.push(color);
                let rod = if open { Shape::tube } else { Shape::cone }(base, top, radius, radius);
                let shape = if is_spheres { Shape::sphere(base, radius) } else { rod };
                let mut material = Material::default();
                material.diffuse = color.map(|share| 0.8 * f64::from(share));
                apart
                    .objects
                    .push(Object::new(shape).with_material(material).transformed(transform));
            }
            together.objects.push(object(bulk).transformed(transform));
        }
    }
    assert_same_picture("bulk", &together, &apart, 0.001);
    agreed(&together);
}

#[test]
fn a_long_scene_file_shares_materials_and_keeps_its_colours_and_ids() {
    const SIDE: u32 = 100;
    let color = |x: u32, y: u32| DVec3::new(x.into(), y.into(), 50.0) / f64::from(SIDE);
    let mut toml = from_above([49.5; 2], SIDE.into()) + "\nworld.ambient = 1\nlight = []\n";
    for (x, y) in (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y))) {
        toml += &match x % 2 {
            0 => format!("[[sphere]]\ncenter = [{x}, -1, {y}]"),
            _ => format!("[[cylinder]]\nbase = [{x}, -1, {y}]\ntop = [{x}, 0, {y}]"),
        };
        toml += &format!("\nradius = 0.4\nmaterial.diffuse = {}\n", color(x, y));
    }
    let scene = scene([SIDE; 2], &toml);
    let materials = scene.objects.iter().flat_map(|object| &object.material).map(Arc::as_ptr);
    assert!(materials.collect::<HashSet<_>>().len() < 8200);
    for picture in both(&scene) {
        picture.assert_each("colours", EXACT, color);
    }
    for picture in both_with(&scene, &pass(Pass::ObjectId)) {
        picture.assert_each("ids", 0.0, |x, y| grey((y * SIDE + x + 1).into()));
    }
}
