//! Faults of the device, each injected into a real render, and the ways that a sample can take.

use super::*;
use crate::gpu::Fault;
use crate::scene::{Camera, Fresnel, Material, Object, Samples, Shape};

const FAULTS: [Fault; 5] = [
    Fault::LostDevice,
    Fault::Hang,
    Fault::DroppedDispatch,
    Fault::FailedPipeline,
    Fault::FailedAllocation,
];

fn scene() -> Scene {
    let mut scene =
        Scene { objects: vec![Object::new(Shape::sphere([0.0; 3], 1.0))], ..Scene::default() };
    (scene.image.size, scene.image.samples) = ([160, 120], Samples::Count(1));
    scene
}

/// `auto` would pass over a software adapter, so its licence to use the CPU is given by hand.
fn render_despite(faults: Vec<Fault>, may_use_cpu: bool) -> Result<Rendering> {
    let mut renderer = Renderer::new(&DeviceChoice::Gpu.into())?;
    if may_use_cpu {
        renderer.options.device = DeviceChoice::Auto;
    }
    renderer.gpu.as_mut().unwrap().inject(faults);
    renderer.render(&scene())
}

#[test]
fn one_fault_is_recovered_from_on_the_gpu_and_reported() {
    let sound = render_despite(Vec::new(), false).unwrap();
    assert!(sound.warnings.is_empty());
    for fault in FAULTS {
        let recovered = render_despite(vec![fault], false).unwrap();
        assert_eq!(recovered.stats.device.kind, DeviceKind::Gpu);
        assert!(recovered.film.pixels == sound.film.pixels, "{fault:?}");
        assert_eq!(recovered.stats.rays, sound.stats.rays, "{fault:?}");
        assert!(
            recovered.warnings.len() == 1 && recovered.warnings[0].contains("smaller tiles"),
            "{fault:?}"
        );
    }
}

#[test]
fn a_lasting_fault_sends_auto_to_the_cpu_and_is_otherwise_an_error() {
    let on_cpu = Renderer::new(&DeviceChoice::Cpu.into()).unwrap().render(&scene()).unwrap();
    for fault in FAULTS {
        let fallen_back = render_despite(vec![fault; 100], true).unwrap();
        assert_eq!(fallen_back.stats.device.kind, DeviceKind::Cpu);
        assert!(fallen_back.film.pixels == on_cpu.film.pixels, "{fault:?}");
        assert!(fallen_back.warnings.last().unwrap().ends_with("using the CPU instead"));

        let error = render_despite(vec![fault; 100], false).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Device && error.message().starts_with("the GPU failed"),
            "{error}"
        );
    }
}

#[test]
fn a_cancelled_render_leaves_the_renderer_usable() {
    for device in [DeviceChoice::Cpu, DeviceChoice::Gpu] {
        let mut renderer = Renderer::new(&device.into()).unwrap();
        let mut midway = |step| match step {
            Progress::Tracing(share) if share > 0.0 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        let error =
            renderer.render_with(&scene(), &RenderOptions::default(), &mut midway).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
        assert_eq!(renderer.render(&scene()).unwrap().stats.rays.eye, 160 * 120);
    }
}

/// Glass balls, whose samples take from a few steps to hundreds.
fn glass(samples: Samples) -> Scene {
    let glass = Material { diffuse: [0.1; 3], transmit: [0.9; 3], ..Material::default() };
    let ball = |x: f64| Object::new(Shape::sphere([x, 0.0, x], 1.0)).with_material(glass.clone());
    let mut scene = Scene { objects: [-1.5, 0.0, 1.5].map(ball).into(), ..Scene::default() };
    (scene.image.size, scene.image.samples) = ([45, 34], samples);
    scene
}

/// Chooses the kernel, and the steps after which a sample is a straggler.
fn retune(renderer: &mut Renderer, hardware: bool, first_steps: u32) {
    let tuning = renderer.gpu.as_mut().unwrap().tuning();
    (tuning.hardware, tuning.first_steps) = (hardware, first_steps);
}

/// The hardware store gives the picture and the rays of the private one, by way of stragglers.
fn assert_overflow_is_made_good(renderer: &mut Renderer, scene: &Scene) {
    let [full, short] = [false, true].map(|hardware| {
        retune(renderer, hardware, 4000);
        render_on(renderer, scene, None)
    });
    assert_eq!(short.stats.rays, full.stats.rays);
    assert_eq!(short.film.to_rgba8(), full.film.to_rgba8());
    assert!(short.stats.bytes_moved.unwrap().read_back > full.stats.bytes_moved.unwrap().read_back);
}

fn render_on(renderer: &mut Renderer, scene: &Scene, region: Option<Region>) -> Rendering {
    let options = RenderOptions { region, ..RenderOptions::default() };
    let rendering = renderer.render_with(scene, &options, &mut |_| ControlFlow::Continue(()));
    rendering.unwrap()
}

#[test]
fn neither_the_store_nor_a_samples_straggling_changes_the_picture() {
    let mut renderer = Renderer::new(&DeviceChoice::Gpu.into()).unwrap();
    // The last takes two rounds.
    for samples in [Samples::Count(1), Samples::Auto, Samples::Count(70)] {
        let scene = glass(samples);
        retune(&mut renderer, false, 4000);
        let usual = render_on(&mut renderer, &scene, None);
        for (hardware, first_steps) in [(true, 4000), (true, 60), (false, 60)] {
            let name = format!("{samples:?}, {hardware}, {first_steps}");
            retune(&mut renderer, hardware, first_steps);
            let whole = render_on(&mut renderer, &scene, None);
            let values = whole.film.pixels.as_flattened().iter();
            let apart = values.zip(usual.film.pixels.as_flattened()).map(|(a, b)| (a - b).abs());
            assert!(apart.fold(0.0, f32::max) < 1e-4, "{name}");
            assert_eq!(whole.stats.rays, usual.stats.rays, "{name}");
            let [bytes, fewest] = [&whole, &usual].map(|own| own.stats.bytes_moved.unwrap());
            assert!(first_steps > 60 || bytes.read_back > fewest.read_back, "{name}: no straggler");

            let region = Region { x: 17, y: 13, width: 11, height: 9 };
            let part = render_on(&mut renderer, &scene, Some(region)).film;
            for (x, y) in (0..11).flat_map(|x| (0..9).map(move |y| (x, y))) {
                assert_eq!(part.pixel(x, y), whole.film.pixel(17 + x, 13 + y), "{name}");
            }
        }
    }
}

#[test]
fn stragglers_keep_their_noisy_light_apart() {
    let mut renderer = Renderer::new(&DeviceChoice::Gpu.into()).unwrap();
    let mut scene = glass(Samples::Auto);
    (scene.render.occlusion, scene.world.ambient) = (2.0, [0.5; 3]);
    retune(&mut renderer, false, 4000);
    let usual = render_on(&mut renderer, &scene, None).film.to_rgba8();
    retune(&mut renderer, true, 60);
    let whole = render_on(&mut renderer, &scene, None).film;
    // Their order in a pixel's estimate differs, and with that some pixels' numbers of samples.
    let apart = whole.to_rgba8().into_iter().zip(&usual).map(|(a, &b)| f64::from(a.abs_diff(b)));
    assert!(apart.sum::<f64>() < 0.2 * usual.len() as f64);
    let part = render_on(&mut renderer, &scene, Some(Region { x: 17, y: 13, width: 1, height: 1 }));
    assert_eq!(part.film.pixel(0, 0), whole.pixel(17, 13));
}

#[test]
fn a_sample_that_overflows_the_ray_stack_of_the_hardware_store_is_traced_again() {
    // Each sheet leaves a faint reflection waiting.
    let sheet = Material {
        diffuse: [0.01; 3],
        reflect: [0.01; 3],
        transmit: [0.99; 3],
        fresnel: Fresnel::None,
        thin: true,
        ..Material::default()
    };
    let square = |size: f64, z: f64| {
        Object::new(Shape::triangle([
            [-size, -size, z],
            [3.0 * size, -size, z],
            [-size, 3.0 * size, z],
        ]))
    };
    let sheets = (0..18).map(|i| square(1.0, -0.1 * f64::from(i)).with_material(sheet.clone()));
    let mut scene = Scene { objects: sheets.collect(), ..Scene::default() };
    (scene.image.size, scene.image.samples) = ([8, 8], Samples::Count(1));
    (scene.render.max_depth, scene.render.min_weight) = (20, 1e-3);
    scene.camera = Some(Camera::new([0.0, 0.0, 1.0], [0.0; 3]));
    assert_overflow_is_made_good(&mut Renderer::new(&DeviceChoice::Gpu.into()).unwrap(), &scene);
}

#[test]
fn a_sample_that_overflows_the_walk_stack_of_the_hardware_store_is_traced_again() {
    let random = &mut fastrand::Rng::with_seed(3);
    let ball = |_| Object::new(Shape::sphere([random.f64(), random.f64(), random.f64()], 0.05));
    let mut scene = Scene { objects: (0..500).map(ball).collect(), ..Scene::default() };
    (scene.image.size, scene.image.samples) = ([40, 40], Samples::Count(1));
    let mut renderer = Renderer::new(&DeviceChoice::Gpu.into()).unwrap();
    renderer.gpu.as_mut().unwrap().tuning().shared_walk_stack = 3;
    assert_overflow_is_made_good(&mut renderer, &scene);
}

#[test]
fn the_host_reads_pixels_and_not_samples() {
    let (mut renderer, mut scene) = (Renderer::new(&DeviceChoice::Gpu.into()).unwrap(), scene());
    scene.image.samples = Samples::Count(64);
    let stats = renderer.render(&scene).unwrap().stats;
    let (bytes, pixel_bytes) = (stats.bytes_moved.unwrap(), 16 * 160 * 120);
    assert_eq!(stats.rays.eye, 64 * 160 * 120);
    // A slow device makes many dispatches, and each has a report of 16 kB.
    assert!((pixel_bytes..16 * pixel_bytes).contains(&bytes.read_back), "{bytes:?}");
    assert!(bytes.uploaded < pixel_bytes / 4 && stats.seconds.host_busy.is_some(), "{bytes:?}");
}
