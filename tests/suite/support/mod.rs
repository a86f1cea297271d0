//! What the tests of the tracers share.
//!
//! Each new mix of features compiles a shader, which takes seconds on a software driver. So
//! tests share renderers, and keep to few kinds of shape.

pub mod meshes;
mod picture;
pub mod random;
pub mod reflection;
pub mod solid;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;

use glam::DVec3;
pub use picture::Picture;
use whitted::scene::{Projection, Samples};
use whitted::{DeviceChoice, Document, LoadOptions, Pass, RenderOptions, Renderer, Scene};

/// The error allowed in linear light where the answer is exact: a fortieth of a level of 255.
pub const EXACT: f64 = 1e-4;

/// Renderers that no test is using. Drivers compile on one core, so tests do not queue for one.
static CPU: Mutex<Vec<Renderer>> = Mutex::new(Vec::new());
static GPU: Mutex<Vec<Renderer>> = Mutex::new(Vec::new());

/// The scene of a TOML text, with one ray through each pixel's centre.
#[track_caller]
pub fn scene(size: [u32; 2], toml: &str) -> Scene {
    let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
    std::fs::write(&file, toml).unwrap();
    load(file.path().to_owned(), size)
}

/// The scene of a file, with one ray through each pixel's centre.
#[track_caller]
pub fn load(path: PathBuf, size: [u32; 2]) -> Scene {
    let mut options = LoadOptions::default();
    options.size = Some(size);
    match Document::open(path, &options).and_then(|document| document.scene()) {
        Ok(scene) => sampled(scene, 1),
        Err(error) => panic!("{error}"),
    }
}

pub fn sampled(mut scene: Scene, samples: u32) -> Scene {
    scene.image.samples = Samples::Count(samples);
    scene
}

/// The files with this extension in a folder of the project.
pub fn project_files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(folder));
    let mut paths: Vec<PathBuf> = entries.unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths
}

pub fn test_data() -> PathBuf {
    std::env::var_os("WHITTED_TEST_DATA").expect("WHITTED_TEST_DATA is not set").into()
}

pub fn pass(pass: Pass) -> RenderOptions {
    let mut options = RenderOptions::default();
    options.pass = pass;
    options
}

/// The CPU's picture and the GPU's.
pub fn both(scene: &Scene) -> [Picture; 2] {
    both_with(scene, &RenderOptions::default())
}

pub fn both_with(scene: &Scene, options: &RenderOptions) -> [Picture; 2] {
    both_warned(scene, options, None)
}

/// The GPU must give one warning, with this word in it, or if there is none no warning at all.
pub fn both_warned(scene: &Scene, options: &RenderOptions, word: Option<&str>) -> [Picture; 2] {
    [("CPU", DeviceChoice::Cpu, &CPU), ("GPU", DeviceChoice::Gpu, &GPU)].map(
        |(tracer, device, idle)| {
            let spare = idle.lock().unwrap().pop();
            let open = || Renderer::new(&device.into()).unwrap_or_else(|error| panic!("{error}"));
            let mut renderer = spare.unwrap_or_else(open);
            let result = renderer.render_with(scene, options, &mut |_| ControlFlow::Continue(()));
            idle.lock().unwrap().push(renderer);
            let rendering = result.unwrap_or_else(|error| panic!("{tracer}: {error}"));
            match (word.filter(|_| tracer == "GPU"), &rendering.warnings[..]) {
                (None, []) => {}
                (Some(word), [warning]) if warning.contains(word) => {}
                (_, warnings) => panic!("{tracer}: the warnings are {warnings:?}"),
            }
            assert_eq!(rendering.stats.pixels_finished_on_cpu, 0, "{tracer}");
            Picture { tracer, film: rendering.film, stats: rendering.stats }
        },
    )
}

/// [`both`], having checked that they agree.
#[track_caller]
pub fn agreed(scene: &Scene) -> [Picture; 2] {
    let pictures = both(scene);
    assert_none(disagreement("the scene", &pictures));
    pictures
}

/// A complaint if over 0.2% of the two tracers' pixels are more than one level apart.
pub fn disagreement(name: &str, [cpu, gpu]: &[Picture; 2]) -> Option<String> {
    gpu.unlike(name, cpu, 0.002)
}

/// Fails with all the complaints at once.
#[track_caller]
pub fn assert_none(complaints: impl IntoIterator<Item = String>) {
    let complaints: Vec<String> = complaints.into_iter().collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

/// On both tracers, the two scenes differ by more than one level in at most this share of pixels.
#[track_caller]
pub fn assert_same_picture(name: &str, scene: &Scene, expected: &Scene, share: f64) {
    let pairs = both(scene).into_iter().zip(both(expected));
    assert_none(pairs.filter_map(|(found, expected)| found.unlike(name, &expected, share)));
}

/// On both tracers, the ray along the camera's axis sees this colour.
#[track_caller]
pub fn assert_sees(toml: &str, expected: DVec3) -> [Picture; 2] {
    let pictures = both(&scene([1, 1], toml));
    for picture in &pictures {
        picture.assert_mean(toml, expected, EXACT);
    }
    pictures
}

pub fn grey(level: f64) -> DVec3 {
    DVec3::splat(level)
}

/// The origin of the ray through a pixel's centre, and its step for each unit of depth.
pub fn eye_ray(scene: &Scene, x: u32, y: u32) -> (DVec3, DVec3) {
    let camera = scene.camera.as_ref().unwrap();
    let eye = DVec3::from(camera.position);
    let forward = (DVec3::from(camera.look_at) - eye).normalize();
    let right = forward.cross(camera.up.into()).normalize();
    let [width, height] = scene.image.size.map(f64::from);
    let across = right * (f64::from(x) + 0.5 - width / 2.0) / height
        + forward.cross(right) * (f64::from(y) + 0.5 - height / 2.0) / height;
    match camera.projection {
        Projection::Perspective(fov) => {
            (eye, forward + across * 2.0 * (fov / 2.0).to_radians().tan())
        }
        Projection::Orthographic(extent) => (eye + across * extent, forward),
        _ => unreachable!("scene files have no other projection"),
    }
}

/// Where that ray meets the plane y = 0.
pub fn floor_point(scene: &Scene, x: u32, y: u32) -> DVec3 {
    let (origin, step) = eye_ray(scene, x, y);
    origin - step * (origin.y / step.y)
}

/// The `camera` key for a view straight down on (x, z) from y = 1, with +X right and +Z down.
pub fn from_above([x, z]: [f64; 2], height: f64) -> String {
    format!(
        "camera = {{ position = [{x}, 1, {z}], look_at = [{x}, 0, {z}], up = [0, 0, -1], \
         projection = 'orthographic', height = {height} }}"
    )
}

/// The share of the unit disc that lies beyond a chord this far from its centre.
pub fn disc_beyond(offset: f64) -> f64 {
    (offset.acos() - offset * (1.0 - offset * offset).sqrt()) / std::f64::consts::PI
}

/// The unpolarised reflectance, by Fresnel's sine and tangent laws.
pub fn fresnel(incidence: f64, refraction: f64) -> f64 {
    let (difference, sum) = (incidence - refraction, incidence + refraction);
    ((difference.sin() / sum.sin()).powi(2) + (difference.tan() / sum.tan()).powi(2)) / 2.0
}

pub fn srgb_to_linear(level: u8) -> f64 {
    let value = f64::from(level) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
