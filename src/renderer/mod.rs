//! Scenes into films, on whichever device the caller chose.

mod edges;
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
use crate::{Error, ErrorKind, Film, Pass, Region, Result, Scene};
use options::OnProgress;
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
        let mut world = World::new(scene, options.bvh, options.pass, &mut self.cache)?;
        let mut stats = Stats::new(self.device(), options.count_work);
        stats.seconds.build = started.elapsed().as_secs_f64();

        let image = &scene.image;
        let has_edges = image.edges && options.pass == Pass::Color;
        let share = if has_edges { 0.7 } else { 1.0 };
        let mut first_part = |step: Progress| report(step.between(0.0, share));
        let mut pixels = self.trace(&world, &mut stats, &mut first_part, |tracer, report| {
            sampling::sample(tracer, image, region, report)
        })?;
        if has_edges {
            world.survey_edges(edges::grid_factor(image.size));
            let mut last_part = |step: Progress| report(step.between(share, 1.0));
            pixels = self.trace(&world, &mut stats, &mut last_part, |tracer, report| {
                // A copy, since after a fault this is begun again.
                let mut lined = pixels.clone();
                edges::draw(tracer, image, region, &mut lined, report).map(|()| lined)
            })?;
        }
        let film = Film { settings: image.clone(), region, pass: options.pass, pixels };
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.dedup();
        Ok(Rendering { film, stats, warnings })
    }

    /// Has `work` done by the best tracer that does not fail, and adds what it took to `stats`.
    fn trace<T>(
        &mut self,
        world: &World,
        stats: &mut Stats,
        report: OnProgress,
        work: impl Fn(&mut Tracer, OnProgress) -> Result<T>,
    ) -> Result<T> {
        if self.gpu.is_none()
            && !matches!(self.options.device, DeviceChoice::Auto | DeviceChoice::Cpu)
        {
            // An earlier render lost the device.
            self.gpu = Self::new(&self.options)?.gpu;
        }
        let (mut failures, mut on_gpu) = (0, true);
        loop {
            let (gpu, seconds) = (self.gpu.as_mut().filter(|_| on_gpu), &mut stats.seconds);
            let tracer = Tracer::new(gpu, world, stats.work.is_some(), seconds, report);
            let attempt = tracer.and_then(|mut tracer| {
                let started = Instant::now();
                let product = work(&mut tracer, report)?;
                seconds.trace += started.elapsed().as_secs_f64();
                Ok((product, tracer.finish()))
            });
            match attempt {
                Ok((product, account)) => {
                    stats.device = Self::describe(self.gpu.as_ref().filter(|_| on_gpu));
                    stats.add(&account);
                    self.warnings.extend(account.warnings);
                    return Ok(product);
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
