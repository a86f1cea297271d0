//! A device, and the meshes of its last picture.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use whitted::cli::keywords::Keywords;
use whitted::film::{Animation, AnimationFormat, BitDepth, Output};
use whitted::scene::{Mesh, Shape};
use whitted::{DeviceChoice, DeviceKind, DeviceOptions, Error, ErrorKind, Progress, Scene};

use crate::document::{Document, Options};
use crate::failure::{failure, room_for};
use crate::film::{self, Film};
use crate::job::{self, Status};

/// The process that has started the graphics drivers, or 0. They do not work in its forks.
static DRIVERS_PROCESS: AtomicU32 = AtomicU32::new(0);
static AUTO_FOUND_GPU: AtomicBool = AtomicBool::new(false);

const FORKED: &str =
    "the GPU cannot be used in a process that was forked after its drivers started";
const FORKED_HELP: &str = "start workers with multiprocessing.get_context(\"spawn\")";

#[pyclass(frozen, module = "whitted._native")]
pub struct Renderer {
    engine: Arc<Mutex<Engine>>,
    process: u32,
    uses_driver: bool,
    /// As JSON.
    #[pyo3(get)]
    device: String,
}

#[pymethods]
impl Renderer {
    /// With `keeps_meshes`, each large mesh gets a BVH of its own that the next picture can use.
    #[new]
    fn new(py: Python<'_>, options: &Options, keeps_meshes: bool) -> PyResult<Self> {
        let (options, warnings) = after_any_fork(options.0.device().map_err(failure)?)?;
        let is_auto = options.device == DeviceChoice::Auto;
        let renderer = job::watch(py, options.device != DeviceChoice::Cpu, None, move |_| {
            job::in_pool(|| {
                whitted::Renderer::new(&options).map(|r| (r.device(), r)).map_err(failure)
            })
        });
        let (device, renderer) = renderer?;
        let uses_driver = device.kind == DeviceKind::Gpu;
        AUTO_FOUND_GPU.fetch_or(is_auto && uses_driver, Relaxed);
        let engine = Engine { renderer, meshes: keeps_meshes.then(Vec::new), warnings };
        Ok(Self {
            engine: Mutex::new(engine).into(),
            process: std::process::id(),
            uses_driver,
            device: serde_json::json!(device).to_string(),
        })
    }

    /// Whether it was opened in another process, and so must not be used.
    fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    /// One frame, or with `None` the still.
    fn render(
        &self,
        py: Python<'_>,
        document: &Document,
        options: &Options,
        frame: Option<u32>,
        progress: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Film> {
        let input = Input::new(document, options);
        self.work(py, progress, move |engine, status| {
            engine.film(&input, frame, status, [0.0, 1.0])
        })
    }

    /// Writes the frames to a GIF or an animated PNG, and returns the first, with all warnings.
    fn animate(
        &self,
        py: Python<'_>,
        document: &Document,
        options: &Options,
        frames: Vec<u32>,
        file: (PathBuf, bool, Option<u8>),
        progress: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Film> {
        let (path, is_gif, bits) = file;
        let input = Input::new(document, options);
        let format = if is_gif { AnimationFormat::Gif } else { AnimationFormat::Png };
        let mut animation = Animation::new(format, input.document.frames_per_second());
        animation.depth = bits.map_or(BitDepth::Eight, film::depth);
        self.work(py, progress, move |engine, status| {
            let (mut first, mut stopped) = (None::<Film>, None);
            let films = frames.iter().enumerate().map(|(index, &frame)| {
                let shares = [index, index + 1].map(|done| done as f64 / frames.len() as f64);
                let traced = engine.film(&input, Some(frame), status, shares).map_err(|error| {
                    stopped = Some(error);
                    Error::new(ErrorKind::Cancelled, "a frame has failed")
                })?;
                let pixels = whitted::Film::clone(&traced.film);
                match &mut first {
                    Some(first) => first.warnings.extend(traced.warnings),
                    None => first = Some(traced),
                }
                Ok(pixels)
            });
            let written = Output::create(path).and_then(|output| animation.write(films, output));
            written.map_err(|error| stopped.unwrap_or_else(|| failure(error)))?;
            first.ok_or_else(|| PyRuntimeError::new_err("there are no frames"))
        })
    }
}

impl Renderer {
    fn work(
        &self,
        py: Python<'_>,
        progress: Option<&Bound<'_, PyAny>>,
        work: impl FnOnce(&mut Engine, &Status) -> PyResult<Film> + Send + 'static,
    ) -> PyResult<Film> {
        let engine = self.engine.clone();
        job::watch(py, self.uses_driver, progress, move |status| {
            let broken = |_| PyRuntimeError::new_err("this renderer has panicked; make a new one");
            let engine = &mut *engine.lock().map_err(broken)?;
            job::in_pool(|| work(engine, status))
        })
    }
}

impl Drop for Renderer {
    /// In a fork, closing the device would wait for the driver's threads, which are gone.
    fn drop(&mut self) {
        if self.is_inherited() {
            std::mem::forget(self.engine.clone());
        }
    }
}

/// The options that are safe in this process, and a warning if they are not those asked for.
fn after_any_fork(options: DeviceOptions) -> PyResult<(DeviceOptions, Vec<String>)> {
    let own = std::process::id();
    let claim = || DRIVERS_PROCESS.compare_exchange(0, own, Relaxed, Relaxed);
    if options.device == DeviceChoice::Cpu || claim().err().is_none_or(|owner| owner == own) {
        return Ok((options, Vec::new()));
    }
    if options.device != DeviceChoice::Auto {
        return Err(failure(Error::new(ErrorKind::Device, FORKED).with_help(FORKED_HELP)));
    }
    let warning = format!("{FORKED}, so the CPU is used; {FORKED_HELP}");
    Ok((DeviceChoice::Cpu.into(), Vec::from_iter(AUTO_FOUND_GPU.load(Relaxed).then_some(warning))))
}

/// What a job needs of Python's objects.
struct Input {
    document: Arc<whitted::Document>,
    keywords: Keywords,
    load_seconds: f64,
}

impl Input {
    fn new(document: &Document, options: &Options) -> Self {
        let Document { read, seconds } = document;
        Self { document: read.clone(), keywords: options.0.clone(), load_seconds: *seconds }
    }
}

struct Engine {
    renderer: whitted::Renderer,
    /// The large ones of the last picture, if they are kept.
    meshes: Option<Vec<Arc<Mesh>>>,
    /// To be given with the next picture.
    warnings: Vec<String>,
}

impl Engine {
    /// Its progress is reported as going from one share to the other.
    fn film(
        &mut self,
        input: &Input,
        frame: Option<u32>,
        status: &Status,
        [start, end]: [f64; 2],
    ) -> PyResult<Film> {
        let started = Instant::now();
        let mut scene = input.keywords.scene(&input.document, frame).map_err(failure)?;
        if let Some(last) = &mut self.meshes {
            scene.animated = true;
            *last = share_meshes(&mut scene, last);
        }
        let load_seconds = input.load_seconds + started.elapsed().as_secs_f64();
        let options = input.keywords.render_options();
        let [width, height] = options.region.map_or(scene.image.size, |r| [r.width, r.height]);
        let pixels =
            (width as usize * height as usize).min(whitted::limits::PICTURE_PIXELS as usize);
        // The film, and half as much again for what is made of it.
        std::hint::black_box(room_for::<[f32; 6]>(pixels, "pixels")?);
        let mut report = |step| match step {
            Progress::Tracing(share) => status.report(start + (end - start) * share),
            _ => status.report(start),
        };
        let rendering =
            self.renderer.render_with(&scene, &options, &mut report).map_err(failure)?;
        let mut stats = rendering.stats;
        stats.seconds.load = load_seconds;
        scene.image.size = rendering.film.size();
        Ok(Film {
            film: rendering.film.into(),
            settings: scene.image,
            pass: options.pass,
            stats: serde_json::json!(stats).to_string(),
            warnings: [std::mem::take(&mut self.warnings), scene.warnings, rendering.warnings]
                .concat(),
        })
    }
}

/// The library knows a mesh again by its address. So one that has been read or converted anew is
/// swapped for its equal among the `last`. Returns the scene's large meshes.
fn share_meshes(scene: &mut Scene, last: &[Arc<Mesh>]) -> Vec<Arc<Mesh>> {
    const LARGE: usize = 1024;
    // Each original is held, so that its address is not used again meanwhile.
    let mut swaps: HashMap<*const Mesh, [Arc<Mesh>; 2]> = HashMap::new();
    for object in &mut scene.objects {
        let Shape::Mesh(mesh) = &mut object.shape else { continue };
        if mesh.triangles.len() > LARGE {
            let find = || {
                let same = last.iter().find(|known| Arc::ptr_eq(known, mesh));
                let equal = same.or_else(|| last.iter().find(|known| *known == mesh));
                [mesh.clone(), equal.unwrap_or(mesh).clone()]
            };
            *mesh = swaps.entry(Arc::as_ptr(mesh)).or_insert_with(find)[1].clone();
        }
    }
    swaps.into_values().map(|[_, shared]| shared).collect()
}
