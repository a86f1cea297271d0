//! Colour ramps and projected images.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec3, dvec3};
use whitted::Scene;
use whitted::scene::{AlphaMode, Bitmap, ImageProjection, ProjectedImage, Projection, Transform};

use crate::support::*;

const RAMP: &str = "ramp = [{ position = 0.2, color = [1, 0, 0] }, \
    { position = 0.6, color = [0, 1, 0], filter = 0.4, transmit = 0.2 }, \
    { position = 0.6, color = 0.5 }]";

/// A floor that shows its pattern, over a white background. The balls are out of view, and make
/// these tests share a kernel.
fn floor(pattern: &str) -> Scene {
    let toml = format!(
        "{}
         world = {{ ambient = 1, background = 1 }}
         light = []
         plane = [{{ material = {{ classic = {{}}, thin = true, pattern = {{ {pattern} }} }} }}]
         [[sphere]]
         center = [9, 0, 0]
         material = {{ classic = {{}}, thin = true, pattern = {{ kind = 'noise', {RAMP} }} }}
         [[sphere]]
         center = [12, 0, 0]
         material.pattern = 'checker'",
        from_above([0.0, 0.0], 4.0)
    );
    let mut scene = scene([16, 16], &toml);
    project(&mut scene, 2, slope([4, 4, 1], ImageProjection::Planar), Transform::IDENTITY);
    scene
}

fn project(scene: &mut Scene, object: usize, image: ProjectedImage, transform: Transform) {
    let material = Arc::make_mut(scene.objects[object].material.as_mut().unwrap());
    material.alpha_mode = AlphaMode::Blend;
    let pattern = material.pattern.as_mut().unwrap();
    (pattern.image, pattern.transform) = (Some(Arc::new(image)), transform);
}

/// Each channel is the texel's coordinate along one axis, in the order of storage.
fn slope([width, height, layers]: [u32; 3], projection: ImageProjection) -> ProjectedImage {
    let level = |index: u32, count: u32| ((2 * (index % count) + 1) * 120 / count) as u8;
    let texel =
        |i| [level(i, width), level(i / width, height), level(i / width / height, layers), 255];
    let texels = (0..width * height * layers).map(texel).collect();
    let bitmap = Arc::new(Bitmap::new([width, height * layers], texels));
    let mut image = ProjectedImage::new(bitmap, projection);
    (image.layers, image.srgb) = (layers, false);
    image
}

#[test]
fn a_ramp_mixes_its_stops_with_their_filter_and_transmit() {
    let scene = floor(&format!(
        "kind = 'sawtooth', size = 1.7, transform = [{{ rotate = [90, 0, 0] }}], {RAMP}"
    ));
    for picture in agreed(&scene) {
        picture.assert_each("ramp", EXACT, |x, y| {
            let t = (((floor_point(&scene, x, y).z / 1.7).rem_euclid(1.0) - 0.2) / 0.4).max(0.0);
            let color = DVec3::X.lerp(DVec3::Y, t);
            if t < 1.0 { color * (1.0 - 0.6 * t) + color * 0.4 * t + 0.2 * t } else { grey(0.5) }
        });
    }
}

#[test]
fn noise_is_smooth_and_uses_most_of_its_range() {
    for picture in agreed(&floor("kind = 'noise', colors = [0, 1]")) {
        let levels: Vec<f64> = picture.colors().map(|color| color.x).collect();
        assert!(
            levels.iter().any(|&level| level < 0.25) && levels.iter().any(|&level| level > 0.75)
        );
        assert!(
            levels.chunks(16).flat_map(|row| row.windows(2)).all(|p| (p[0] - p[1]).abs() < 0.5)
        );
    }
}

#[test]
fn an_image_is_projected_through_space() {
    fn around(p: DVec3) -> f64 {
        (p.z.atan2(p.x) / TAU).rem_euclid(1.0)
    }
    type Place = fn(DVec3) -> DVec3;
    let cases: [(ImageProjection, u32, Place); 4] = [
        (ImageProjection::Planar, 1, |p| dvec3(p.x, 1.0 - p.y, 0.5)),
        (ImageProjection::Cylindrical, 1, |p| dvec3(around(p), 1.0 - p.y, 0.5)),
        (ImageProjection::Spherical, 1, |p| dvec3(around(p), p.normalize().y.acos() / PI, 0.5)),
        (ImageProjection::Volume, 6, |p| p),
    ];
    let shift = Transform::translate([0.1, 0.3, 0.2]);
    let to_pattern = Transform::rotate([40.0, 0.0, 0.0]).then(shift);
    let placing =
        Transform::translate([-0.1, -0.3, -0.2]).then(Transform::rotate([-40.0, 0.0, 0.0]));
    for (projection, layers, place) in cases {
        let mut scene = floor("kind = 'checker'");
        project(&mut scene, 0, slope([12, 10, layers], projection), placing);
        for picture in agreed(&scene) {
            picture.assert_each("image", 1e-3, |x, y| {
                let at = place(to_pattern.apply(floor_point(&scene, x, y).into()).into());
                let at = at - at.floor();
                // Between the outermost texels' centres, the slope is straight.
                ((at - 0.5).abs().max_element() < 0.41).then(|| at * 240.0 / 255.0)
            });
        }
    }
}

#[test]
fn an_image_may_be_tiled_shown_once_and_in_squares() {
    let texels = vec![[50, 50, 50, 255], [200, 200, 200, 255]];
    let bitmap = Arc::new(Bitmap::new([2, 1], texels));
    let mut image = ProjectedImage::new(bitmap, ImageProjection::Planar);
    (image.once, image.nearest, image.tiles, image.offset) = (true, true, [0.5, 1.0], [0.25, 0.5]);
    let mut scene = floor("kind = 'checker'");
    project(&mut scene, 0, image, Transform::IDENTITY);
    for picture in agreed(&scene) {
        picture.assert_each("once", EXACT, |x, y| match floor_point(&scene, x, y).x {
            -0.5..0.5 => grey(srgb_to_linear(50)),
            0.5..1.5 => grey(srgb_to_linear(200)),
            _ => grey(1.0),
        });
    }
}

#[test]
fn an_image_may_run_from_edge_to_edge_and_blur_with_distance() {
    let bitmap = Arc::new(Bitmap::new([2, 1], vec![[0, 0, 0, 255], [204, 204, 204, 255]]));
    let mut image = ProjectedImage::new(bitmap, ImageProjection::Planar);
    (image.edge_to_edge, image.srgb, image.blur) = (true, false, 0.7);
    let mut scene = floor("kind = 'checker'");
    scene.camera.as_mut().unwrap().projection = Projection::Perspective(100.0);
    project(&mut scene, 0, image, Transform::IDENTITY);
    for picture in agreed(&scene) {
        picture.assert_each("blur", EXACT, |x, y| {
            let point = floor_point(&scene, x, y);
            grey(0.8 * point.x.rem_euclid(1.0))
                .lerp(grey(0.4), (0.7 * point.distance(DVec3::Y)).min(1.0))
        });
    }
}
