//! Scenes into films, on whichever device the caller chose.

mod options;
mod ray_tree;
mod sampling;
mod shader;
#[cfg(test)]
mod tests;
mod tracer;

use std::ops::ControlFlow;
use std::time::Instant;

pub use options::{
    DeviceChoice, DeviceInfo, DeviceKind, DeviceOptions, Progress, RenderOptions, Rendering, Stats,
    Timings,
};
pub use ray_tree::RayTree;
pub use shader::{Shader, ShaderKernel};

use crate::gpu::{Gpu, Wanted};
use crate::world::{Cache, World};
use crate::{Error, ErrorKind, Film, Region, Result, Scene};
use tracer::Tracer;

/// Renders scenes. Make one and keep it: it holds the device, the compiled shaders, and the
/// BVHs and textures of the last scene.
pub struct Renderer {
    gpu: Option<Gpu>,
    options: DeviceOptions,
    cache: Cache,
    /// To be reported with the next rendering.
    warnings: Vec<String>,
}

impl Renderer {
    /// Opens a device.
    ///
    /// # Errors
    /// If the options ask for a GPU and no such one can be opened.
    pub fn new(options: &DeviceOptions) -> Result<Self> {
        let mut warnings = Vec::new();
        let mut open = |wanted| Gpu::open(wanted, options.backend, &mut warnings);
        let gpu = match &options.device {
            DeviceChoice::Cpu => None,
            DeviceChoice::Gpu => open(Wanted::Any)?,
            DeviceChoice::Named(name) => open(Wanted::Named(name.clone()))?,
            &DeviceChoice::Numbered(number) => open(Wanted::Numbered(number))?,
            DeviceChoice::Auto => open(Wanted::Hardware).unwrap_or_else(|error| {
                warnings.push(format!("{error}; using the CPU instead"));
                None
            }),
        };
        Ok(Self { gpu, options: options.clone(), cache: Cache::default(), warnings })
    }

    /// What the next render will run on.
    pub fn device(&self) -> DeviceInfo {
        Self::describe(self.gpu.as_ref())
    }

    fn describe(gpu: Option<&Gpu>) -> DeviceInfo {
        match gpu {
            Some(gpu) => DeviceInfo {
                kind: DeviceKind::Gpu,
                name: gpu.adapter().name.clone(),
                backend: Some(gpu.adapter().backend),
            },
            None => {
                let threads = rayon::current_num_threads();
                let name = format!("CPU, {threads} thread{}", if threads == 1 { "" } else { "s" });
                DeviceInfo { kind: DeviceKind::Cpu, name, backend: None }
            }
        }
    }

    /// Renders the whole picture.
    ///
    /// # Errors
    /// If the scene is not valid, or the device fails beyond recovery.
    pub fn render(&mut self, scene: &Scene) -> Result<Rendering> {
        self.render_with(scene, &RenderOptions::default(), &mut |_| ControlFlow::Continue(()))
    }

    /// Renders with options, telling `progress` of each step. It cancels by returning `Break`.
    ///
    /// # Errors
    /// As [`Renderer::render`], and if cancelled or the region is not within the picture.
    pub fn render_with(
        &mut self,
        scene: &Scene,
        options: &RenderOptions,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Rendering> {
        let mut report = |step| match progress(step) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => {
                Err(Error::new(ErrorKind::Cancelled, "the render was cancelled"))
            }
        };
        scene.validate()?;
        let region = checked_region(options.region, scene.image.size)?;
        report(Progress::Building)?;
        let started = Instant::now();
        let world = World::new(scene, options.bvh, options.pass, &mut self.cache)?;
        let mut seconds = Timings { build: started.elapsed().as_secs_f64(), ..Timings::default() };

        if self.gpu.is_none()
            && !matches!(self.options.device, DeviceChoice::Auto | DeviceChoice::Cpu)
        {
            // An earlier render lost the device.
            self.gpu = Self::new(&self.options)?.gpu;
        }
        let (mut failures, mut on_gpu) = (0, true);
        loop {
            let attempt = Tracer::new(
                self.gpu.as_mut().filter(|_| on_gpu),
                &world,
                options.count_work,
                &mut seconds,
                &mut report,
            )
            .and_then(|mut tracer| {
                let started = Instant::now();
                let pixels = sampling::sample(&mut tracer, &scene.image, region, &mut report)?;
                seconds.trace += started.elapsed().as_secs_f64();
                Ok((pixels, tracer.finish()))
            });
            match attempt {
                Ok((pixels, account)) => {
                    self.warnings.extend(account.warnings);
                    let stats = Stats {
                        device: Self::describe(self.gpu.as_ref().filter(|_| on_gpu)),
                        rays: account.tally.rays,
                        pixels_finished_on_cpu: account.pixels_finished_on_cpu,
                        work: options.count_work.then_some(account.tally.work),
                        bytes_moved: account.bytes_moved,
                        seconds: Timings {
                            gpu_busy: account.gpu_busy,
                            host_busy: account.host_busy,
                            ..seconds
                        },
                    };
                    let film =
                        Film { settings: scene.image.clone(), region, pass: options.pass, pixels };
                    return Ok(Rendering {
                        film,
                        stats,
                        warnings: std::mem::take(&mut self.warnings),
                    });
                }
                Err(error) if error.kind() == ErrorKind::Device => {
                    failures += 1;
                    on_gpu = self.recover(error, failures)?;
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Readies a fresh start after the device has failed: on a new one with smaller tiles, and
    /// then on the CPU. The picture is begun again, so that one tracer makes all of it.
    /// Returns whether that is the shader.
    fn recover(&mut self, fault: Error, failures: u32) -> Result<bool> {
        const NEW_DEVICES: u32 = 2;
        // A device that only refused this scene is kept for the next.
        let failed = self.gpu.take_if(|gpu| gpu.has_failed());
        if let Some(fresh) = failed.filter(|_| failures <= NEW_DEVICES).and_then(Gpu::reopened) {
            self.gpu = Some(fresh);
            self.warnings
                .push(format!("{fault}; starting again on a new device, with smaller tiles"));
            return Ok(true);
        }
        if self.options.device != DeviceChoice::Auto {
            self.warnings.clear();
            return Err(fault.with_help("the CPU tracer (--device cpu) needs no driver"));
        }
        self.warnings.push(format!("{fault}; using the CPU instead"));
        Ok(false)
    }
}

fn checked_region(region: Option<Region>, [width, height]: [u32; 2]) -> Result<Region> {
    let region = region.unwrap_or(Region { x: 0, y: 0, width, height });
    let fits =
        |start: u32, length: u32, side: u32| length > 0 && start < side && length <= side - start;
    if fits(region.x, region.width, width) && fits(region.y, region.height, height) {
        return Ok(region);
    }
    let Region { x, y, width: w, height: h } = region;
    Err(Error::input(format!(
        "the region {x},{y},{w},{h} is not within the {width}x{height} picture"
    )))
}
