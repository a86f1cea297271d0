//! Faults of the device, each injected into a real render.

use super::*;
use crate::gpu::Fault;
use crate::scene::{Object, Samples, Shape};

const FAULTS: [Fault; 4] =
    [Fault::LostDevice, Fault::DroppedDispatch, Fault::FailedPipeline, Fault::FailedAllocation];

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
    renderer.gpu.as_mut().unwrap().faults = faults;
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
