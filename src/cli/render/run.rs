//! Tracing pictures and writing them, on one device.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::args::Args;
use super::device::LazyRenderer;
use super::meter::Meter;
use super::plan::{Plan, Request, is_stream};
use super::targets::{Loaded, Target, TargetKind};
use super::totals::Totals;
use super::writer::{self, Frame, Queue};
use crate::cli::console::{self, Console};
use crate::cli::{CommandResult, files, usage};
use crate::film::PictureFormat;
use crate::{Document, LoadOptions, Region, Result, Scene};

/// Asked now and then while tracing; `true` gives the picture up.
pub(super) type Cancel<'a> = &'a mut dyn FnMut() -> bool;

pub(super) struct Run<'a> {
    args: &'a Args,
    plan: &'a Plan,
    pub console: Console,
    pub device: LazyRenderer,
    pub totals: Totals,
    /// What all inputs of a batch name. One model's picture may be named as another's texture.
    named_by_batch: OnceCell<std::collections::HashSet<PathBuf>>,
    /// Those of the last frame, which the next need not repeat.
    staging_warnings: Vec<String>,
}

impl<'a> Run<'a> {
    pub fn start(args: &'a Args, plan: &'a Plan) -> Result<Self> {
        Ok(Self {
            args,
            plan,
            console: Console::new(args.quiet),
            totals: Totals::start(),
            device: LazyRenderer::open(args.device.options()?),
            named_by_batch: OnceCell::new(),
            staging_warnings: Vec::new(),
        })
    }

    pub fn load(&mut self, request: &'a Request) -> Result<Loaded<'a>> {
        let started = Instant::now();
        let loaded = Loaded::open(self.args, request)?;
        self.totals.load_seconds += started.elapsed().as_secs_f64();
        self.console.warn_of_each(loaded.document.warnings());
        Ok(loaded)
    }

    /// Writes every file of one input, once all their paths are known to be good.
    pub fn render(&mut self, loaded: &Loaded, meter: &mut Meter, cancel: Cancel) -> CommandResult {
        // A batch is shared out by its inputs.
        let shard = self.args.shard.filter(|_| !self.plan.batch);
        let stats = self.args.stats.as_deref().filter(|stats| !is_stream(stats));
        if let Some(stats) = stats {
            loaded.keep_inputs(stats)?;
        }
        let mut targets = Vec::new();
        for target in loaded.targets(self.plan.container, shard)? {
            loaded.keep_inputs(&target.path)?;
            if stats.is_some_and(|stats| files::identity(stats) == files::identity(&target.path)) {
                return usage("--stats names the same file as the picture");
            }
            if self.args.skip_existing && loaded.is_done(&target)? {
                self.totals.skipped += 1;
                continue;
            }
            self.keep_batch_inputs(&target.path)?;
            if target.makes_folder {
                files::create_folder(files::folder_of(&target.path))?;
            }
            files::create(&target.path)?;
            targets.push(target);
        }
        meter.expect_frames(targets.iter().map(|target| target.frames().len()).sum());
        let pace = loaded.document.frames_per_second();
        let (written, result) = writer::alongside(self.args, &targets, pace, |queue: &Queue| {
            let mut cancel = || queue.has_stopped() || cancel();
            for target in &targets {
                for frame in target.frames() {
                    queue.send(self.trace(loaded, target, frame, meter, &mut cancel)?)?;
                }
            }
            Ok(())
        });
        self.totals.write_seconds += written.seconds;
        self.totals.written.extend(written.files);
        Ok(result?)
    }

    /// Loading all inputs is slow, so it waits until a file is about to be replaced.
    pub fn keep_batch_inputs(&self, output: &Path) -> Result<()> {
        if !self.plan.batch || !output.is_file() {
            return Ok(());
        }
        let named = self.named_by_batch.get_or_init(|| {
            let mut options = LoadOptions::default();
            options.confine = self.args.scene.confine;
            let named_by = |request: &Request| match self.args.scene.open(&request.input) {
                Ok(document) => files::to_keep(&document),
                Err(_) => Document::files_named_by(&request.input, &options).into_iter().collect(),
            };
            self.plan
                .requests
                .iter()
                .flat_map(named_by)
                .map(|file| files::identity(&file))
                .collect()
        });
        files::keep_inputs(output, named.get(&files::identity(output)))
    }

    fn trace(
        &mut self,
        loaded: &Loaded,
        target: &Target,
        frame: Option<u32>,
        meter: &mut Meter,
        cancel: Cancel,
    ) -> Result<Frame> {
        let started = Instant::now();
        let scene = loaded.scene(frame)?;
        self.totals.load_seconds += started.elapsed().as_secs_f64();
        if scene.warnings != self.staging_warnings {
            self.console.warn_of_each(&scene.warnings);
            self.staging_warnings.clone_from(&scene.warnings);
        }
        let region = loaded.region(target, &scene)?;
        self.check_format(target, &scene, region)?;
        // Made before tracing, so that it is of the files as they were loaded.
        let fingerprint = region.map(|_| loaded.fingerprint(&scene, frame)).transpose()?;

        let mut options = self.args.render_options();
        options.region = region;
        let rendering = self.device.renderer()?.render_with(&scene, &options, &mut |progress| {
            meter.show(progress);
            if cancel() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        meter.finish_frame();
        let rendering = rendering.map_err(|error| match error.kind() {
            crate::ErrorKind::Input => error.in_file(&loaded.request.input),
            _ => error,
        })?;
        self.console.warn_of_each(&rendering.warnings);
        let traced_on = rendering.stats.device.kind;
        self.totals.add_frame(rendering.film.size(), rendering.stats);
        Ok(Frame { film: rendering.film, fingerprint, traced_on })
    }

    fn check_format(&self, target: &Target, scene: &Scene, region: Option<Region>) -> Result<()> {
        let transparent = scene.image.transparent;
        self.args.depth(self.plan.container, transparent).map_err(|e| e.in_file(&target.path))?;
        let TargetKind::Picture(format, _) = target.kind else { return Ok(()) };
        let size = region.map_or(scene.image.size, |region| [region.width, region.height]);
        format.check_size(size).map_err(|error| error.in_file(&target.path))?;
        if region.is_some() && !matches!(format, PictureFormat::Png | PictureFormat::Exr) {
            let name = files::shown(&target.path);
            self.console.warn(format_args!("{name}: only PNG and EXR regions can be merged"));
        }
        Ok(())
    }

    /// Writes the stats and the closing line, and starts a new count.
    pub fn close(&mut self) -> Result<()> {
        let totals = std::mem::replace(&mut self.totals, Totals::start());
        if let Some((path, stats)) = self.args.stats.as_deref().zip(totals.stats()) {
            files::write(path, &(console::json(&stats)? + "\n"))?;
        }
        let folder = self.args.output.as_deref().unwrap_or(Path::new("the current folder"));
        let line = totals.closing_line(&self.device, self.plan.batch.then_some(folder));
        // The summary of a batch with failures is shown even when all else is quiet.
        Console::new(self.args.quiet && totals.failed == 0).note(line);
        Ok(())
    }
}
