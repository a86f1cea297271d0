//! Alpha, passes, regions, adaptive sampling and the ray tree.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};
use whitted::scene::{Quality, Samples};
use whitted::{Pass, RayTree, Region, RenderOptions};

use crate::support::*;

#[test]
fn a_white_balls_alpha_sums_to_its_area_and_its_edge_stays_white() {
    let toml = "camera = { position = [0, 0, 4], projection = 'orthographic', height = 2.4 }
        image.transparent = true
        light = []
        world = { ambient = 1, background = [1, 0, 0] }
        sphere = [{ material.diffuse = 1 }]";
    let mut scene = scene([24, 24], toml);
    for samples in [Samples::Count(64), Samples::Auto] {
        scene.image.samples = samples;
        for picture in agreed(&scene) {
            let area: f64 = picture.places().map(|(x, y)| picture.alpha(x, y)).sum();
            assert!((area / (100.0 * PI) - 1.0).abs() < 0.002, "{}: {area}", picture.tracer);
            let bytes = picture.film.to_rgba8();
            let edge: Vec<_> = bytes.chunks(4).filter(|p| (1..255).contains(&p[3])).collect();
            assert!(edge.len() > 50 && edge.iter().all(|pixel| pixel[..3] == [255; 3]));
        }
    }
}

#[test]
fn a_shadow_catcher_keeps_only_its_shadow() {
    // Left to right: lit, in the shadow of a roof, and in that of a veil.
    let toml = from_above([0.0; 2], 1.0)
        + "
        world = { ambient = 0.2, background = [0.5, 0.7, 0.9] }
        light = [{ direction = [0, -1, 0], intensity = 0.6 }]
        plane = [{ material.shadow_catcher = true }]
        [[triangle]]
        vertices = [[-0.5, 2, -1], [0.5, 2, -1], [0, 2, 1]]
        [[triangle]]
        vertices = [[0.5, 2, -1], [1.5, 2, -1], [1, 2, 1]]
        material.opacity = 0.5";
    let mut scene = scene([3, 1], &toml);
    let light = [1.0, 0.25, 0.625];
    for picture in both(&scene) {
        picture.assert_each("opaque", EXACT, |x, _| dvec3(0.5, 0.7, 0.9) * light[x as usize]);
    }
    scene.image.transparent = true;
    for picture in both(&scene) {
        picture.assert_each("transparent", EXACT, |_, _| DVec3::ZERO);
        for (x, light) in (0..).zip(light) {
            let alpha = picture.alpha(x, 0);
            assert!((alpha - (1.0 - light)).abs() < EXACT, "{}: {alpha} at {x}", picture.tracer);
        }
    }
}

#[test]
fn a_partly_opaque_surface_has_that_alpha() {
    let toml = "image.transparent = true
        light = []
        world = { ambient = 1, background = 1 }
        plane = [{ material = { diffuse = [1, 0.5, 0], opacity = 0.4 } }]";
    for picture in assert_sees(toml, dvec3(0.4, 0.2, 0.0)) {
        assert!((picture.alpha(0, 0) - 0.4).abs() < EXACT);
    }
}

#[test]
fn passes_hold_depth_normal_and_object() {
    let toml = "camera = { position = [0, 0, 500], aperture = 30 }
        sphere = [{ center = [-100, 0, 0], radius = 80 }, { center = [90, 20, -50], radius = 110 }]";
    let scene = sampled(scene([24, 16], toml), 16);
    let balls = [(1.0, dvec3(-100.0, 0.0, 0.0), 80.0), (2.0, dvec3(90.0, 20.0, -50.0), 110.0)];
    let hit = |x, y| {
        let (eye, step) = eye_ray(&scene, x, y);
        balls.into_iter().find_map(|(number, center, radius): (f64, DVec3, f64)| {
            let (a, b) = (step.length_squared(), step.dot(center - eye));
            let square = b * b - a * (eye.distance_squared(center) - radius * radius);
            let depth = (b - square.sqrt()) / a;
            (square > 0.0)
                .then(|| [grey(depth), (eye + step * depth - center) / radius, grey(number)])
        })
    };
    let passes = [(Pass::Depth, 0.01), (Pass::Normal, EXACT), (Pass::ObjectId, 0.0)];
    for (index, (kind, tolerance)) in passes.into_iter().enumerate() {
        for picture in both_with(&scene, &pass(kind)) {
            let expected = |x, y| hit(x, y).map_or(DVec3::ZERO, |values| values[index]);
            picture.assert_each(&format!("{kind:?}"), tolerance, expected);
        }
    }
}

#[test]
fn a_region_is_exactly_those_pixels_of_the_whole() {
    let mut scene = random::still_life(1, [45, 34]);
    scene.camera.as_mut().unwrap().aperture = 0.2;
    let settings = [
        (Samples::Count(1), Quality::Normal),
        (Samples::Count(3), Quality::Normal),
        (Samples::Auto, Quality::Draft),
        (Samples::Auto, Quality::Normal),
    ];
    for (samples, quality) in settings {
        (scene.image.samples, scene.image.quality) = (samples, quality);
        let whole = both(&scene);
        for [x, y, width, height] in [[0, 0, 9, 7], [17, 13, 11, 5], [44, 3, 1, 31]] {
            let mut options = RenderOptions::default();
            options.region = Some(Region { x, y, width, height });
            for (part, whole) in both_with(&scene, &options).iter().zip(&whole) {
                assert_eq!(part.film.size(), [width, height]);
                let name = format!("{samples:?} {quality:?} at {x}, {y}");
                part.assert_each(&name, 0.0, |right, down| whole.color(x + right, y + down));
            }
        }
    }
}

#[test]
fn auto_finds_a_thin_line_and_spares_the_rest() {
    // The wire is an eighth of a pixel wide, so four samples miss it more often than not.
    for slope in [0.0, 0.13, 1.0] {
        let toml = format!(
            "{}
             [[cylinder]]
             base = [-99, -1, {}]
             top = [99, -1, {}]
             radius = 0.0625
             material = {{ diffuse = 0, emission = 1 }}",
            from_above([0.0, 0.3], 128.0),
            -99.0 * slope,
            99.0 * slope
        );
        let mut scene = scene([96, 128], &toml);
        scene.image.samples = Samples::Auto;
        for picture in both(&scene) {
            let column = |x| (0..128).map(|y| picture.color(x, y).x).sum::<f64>();
            let expected = 0.125 * f64::hypot(1.0, slope);
            let gaps = (0..96).filter(|&x| column(x) < expected / 3.0).count();
            assert!(gaps <= 1, "{}: {gaps} gaps at slope {slope}", picture.tracer);
            picture.assert_mean("wire", grey(expected / 128.0), expected / 128.0 * 0.05);
            assert!(picture.stats.rays.eye < 12 * 96 * 128, "{:?}", picture.stats.rays);
        }
    }
}

#[test]
fn a_draft_with_no_noise_takes_one_sample_except_at_edges() {
    let ball =
        "[[sphere]]\ncenter = [0, -30, 0]\nradius = 20\nmaterial = { diffuse = 0, emission = 1 }";
    let mut scene = scene([96, 96], &format!("{}\n{ball}", from_above([0.0, 0.0], 96.0)));
    (scene.image.samples, scene.image.quality) = (Samples::Auto, Quality::Draft);
    let mut options = RenderOptions::default();
    options.region = Some(Region { x: 60, y: 31, width: 9, height: 7 });
    for (whole, part) in agreed(&scene).iter().zip(both_with(&scene, &options)) {
        // So large a circle is nearly straight within a pixel.
        whole.assert_each("disc", 0.2, |x, y| {
            let from_center = f64::hypot(f64::from(x) - 47.5, f64::from(y) - 47.5);
            grey((20.5 - from_center).clamp(0.0, 1.0))
        });
        assert!(whole.stats.rays.eye < 2 * 96 * 96, "{:?}", whole.stats.rays);
        part.assert_each("region", 0.0, |x, y| whole.color(60 + x, 31 + y));
    }
}

#[test]
fn the_root_of_the_ray_tree_has_the_pixels_colour() {
    let scene = random::still_life(2, [12, 9]);
    let [cpu, _] = both(&scene);
    cpu.assert_each("ray trees", 1e-6, |x, y| {
        let tree = serde_json::to_value(RayTree::new(&scene, [x, y]).unwrap()).unwrap();
        DVec3::from([0, 1, 2].map(|i| tree["root"]["color"][i].as_f64().unwrap()))
    });
}
