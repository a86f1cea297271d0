//! What the tracers leave out for speed changes no picture.

use glam::{DVec3, dvec3};
use whitted::scene::{Material, Mesh, Object, Shape};
use whitted::{Bvh, Pass, RenderOptions};

use crate::support::*;

/// An empty scene, seen from above and lit from -X.
fn under_low_sun(size: [u32; 2], height: f64) -> whitted::Scene {
    let sun = "world.ambient = 0\nlight = [{ direction = [2, -1, 0] }]";
    scene(size, &format!("{}\n{sun}", from_above([0.0; 2], height)))
}

#[test]
fn one_half_of_a_folded_quad_shadows_the_other() {
    // A valley with sides at 45 degrees, whose two triangles share their longest edge and a leaf.
    let corners = [[-0.5, 0.5, 0.0], [0.0, 0.0, 9.0], [0.0, 0.0, -9.0], [0.5, 0.5, 0.0]];
    for triangles in [[[0, 1, 2], [3, 2, 1]], [[3, 1, 2], [0, 2, 1]]] {
        let mut scene = under_low_sun([20, 1], 0.05);
        scene.objects.push(meshes::object(Mesh::new(&corners, triangles.to_vec())));
        let lit = 0.8 * dvec3(-1.0, 1.0, 0.0).normalize().dot(dvec3(-2.0, 1.0, 0.0).normalize());
        for picture in both(&scene) {
            // The far rim's shadow ends where x = 1/2 - (x + 1/2) / 2.
            picture.assert_each("valley", EXACT, |x, y| {
                grey(if floor_point(&scene, x, y).x > 1.0 / 6.0 { lit } else { 0.0 })
            });
        }
    }
}

#[test]
fn a_hollow_shadows_itself() {
    // The camera is inside, and the sun outside: what is seen faces it, and must stay dark.
    let inside_out = Shape::sphere([0.0; 3], -2.0);
    let tube = Shape::tube([0.0, 0.0, -3.0], [0.0, 0.0, 3.0], 2.0, 2.0);
    let block = Shape::cuboid([-2.0; 3], [2.0; 3]);
    for shape in [Shape::sphere([0.0; 3], 2.0), inside_out, tube, block] {
        let mut scene = under_low_sun([4, 4], 0.5);
        scene.objects.push(Object::new(shape));
        for picture in both(&scene) {
            assert_eq!(picture.stats.rays.shadow, 16);
            picture.assert_each("hollow", EXACT, |_, _| DVec3::ZERO);
        }
    }
}

#[test]
fn a_light_behind_a_triangle_is_blocked_whatever_its_normals_say() {
    let mut mesh = meshes::tiles(1);
    mesh.normals = vec![[-0.96, 0.28, 0.0]; 4];
    let sun = "world.ambient = 0\nlight = [{ direction = [1, 1, 0] }]";
    let mut scene = scene([4, 4], &format!("{}\n{sun}", from_above([0.0; 2], 0.5)));
    scene.objects.push(meshes::object(mesh));
    for picture in both(&scene) {
        assert_eq!(picture.stats.rays.shadow, 16);
        picture.assert_each("lit from below", EXACT, |_, _| DVec3::ZERO);
    }
}

#[test]
fn rays_do_not_test_the_convex_shape_that_they_leave() {
    let ball = Shape::sphere([0.0, -1.0, 0.0], 1.0);
    let slope = Shape::triangle([[-9.0, -1.0, 9.0], [9.0, 0.0, 9.0], [0.0, -1.0, -9.0]]);
    for shape in [ball, slope, Shape::plane([0.0; 3], [0.0, 1.0, 0.0])] {
        let mut scene = under_low_sun([4, 4], 0.2);
        scene.objects.push(Object::new(shape));
        for picture in both_with(&scene, &pass(Pass::Cost)) {
            assert_eq!(picture.stats.rays.shadow, 16);
            assert_eq!(picture.mean().y, 1.0, "{}: tests of primitives a pixel", picture.tracer);
        }
    }
}

#[test]
fn rods_that_are_cut_into_pieces_look_as_whole_ones_do() {
    let mut scene = scene([64, 48], "camera.position = [1, 2, 4]\nworld.background = 0.5");
    let mut glass = Material::default();
    (glass.diffuse, glass.transmit) = ([0.1; 3], [0.8; 3]);
    let random = &mut fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let [base, top] = [(); 2].map(|()| random::vector(random).to_array());
        let rod = Object::new(Shape::cylinder(base, top, 0.05));
        scene.objects.push(rod.with_material(glass.clone()));
    }
    let mut options = RenderOptions::default();
    options.bvh = Bvh::None;
    for (cut, whole) in both(&scene).iter().zip(both_with(&scene, &options)) {
        assert!(cut.stats.rays.refraction > 500);
        cut.assert_each("rods", 0.0, |x, y| whole.color(x, y));
    }
}

#[test]
fn the_stack_of_rays_holds_the_most_that_can_wait() {
    // Every hit inside the ball passes a share on, reflects, refracts and bounces, so 12 rays wait
    // at the last depth.
    let seen = (1..5).fold(0.5 + 0.5 * 0.1, |deeper, _| 0.5 + 0.5 * (0.1 + 0.2 + 0.7 * deeper));
    assert_sees(
        "camera = { position = [0, 0, 0], look_at = [1, 2, 3] }
         light = []
         world = { ambient = 0, background = 1 }
         render = { max_depth = 5, bounces = 4, min_weight = 0 }
         sphere = [{ material = 'sheet' }]
         [material.sheet]
         diffuse = 0.4
         reflect = 0.3
         transmit = 0.2
         fresnel = 'none'
         emission = 0.1
         opacity = 0.5
         thin = true",
        grey(seen),
    );
}
