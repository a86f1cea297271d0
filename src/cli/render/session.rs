//! Tracing pictures and writing them, on one device.

use std::cell::OnceCell;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::args::{Args, Container};
use super::meter::Meter;
use super::plan::{Job, Plan, is_stream};
use super::tally::Tally;
use super::targets::{Content, Loaded, Target};
use super::tracer::Tracer;
use crate::cli::console::{self, Console};
use crate::cli::{Outcome, files, usage};
use crate::document::references;
use crate::film::formats::Format;
use crate::film::output::folder_of;
use crate::{DeviceChoice, DeviceKind, Film, RenderOptions, Result, Scene};

/// Asked now and then while tracing; `true` gives the picture up.
pub(super) type Cancel<'a> = &'a mut dyn FnMut() -> bool;

pub(super) struct Session<'a> {
    args: &'a Args,
    plan: &'a Plan,
    pub console: Console,
    pub tracer: Tracer,
    pub tally: Tally,
    /// What all inputs of a batch name. One model's picture may be named as another's texture.
    named_by_batch: OnceCell<std::collections::HashSet<PathBuf>>,
}

impl<'a> Session<'a> {
    pub fn start(args: &'a Args, plan: &'a Plan) -> Self {
        Self {
            args,
            plan,
            console: Console::new(args.quiet),
            tally: Tally::start(),
            tracer: Tracer::open(args.device.options(DeviceChoice::Auto)),
            named_by_batch: OnceCell::new(),
        }
    }

    pub fn load(&mut self, job: &'a Job) -> Result<Loaded<'a>> {
        let started = Instant::now();
        let loaded = Loaded::open(self.args, job)?;
        self.tally.load_seconds += started.elapsed().as_secs_f64();
        self.console.warn_of_each(loaded.document.warnings());
        Ok(loaded)
    }

    /// Writes every file of one input, once all their paths are known to be good.
    pub fn render(&mut self, loaded: &Loaded, meter: &mut Meter, cancel: Cancel) -> Outcome {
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
                self.tally.skipped += 1;
                continue;
            }
            self.keep_batch_inputs(&target.path)?;
            if target.makes_folder {
                files::create_folder(folder_of(&target.path))?;
            }
            files::create(&target.path)?;
            targets.push(target);
        }
        meter.expect_frames(targets.iter().map(Target::frames).sum());
        for target in targets {
            self.write(loaded, &target, meter, cancel)?;
            self.tally.written.push(target.path);
        }
        Ok(())
    }

    /// Loading all inputs is slow, so it waits until a file is about to be replaced.
    pub fn keep_batch_inputs(&self, output: &Path) -> Result<()> {
        if !self.plan.batch || !output.is_file() {
            return Ok(());
        }
        let named = self.named_by_batch.get_or_init(|| {
            let confine = self.args.scene.confine;
            let named_by = |job: &Job| match self.args.scene.open(&job.input) {
                Ok(document) => references::of_document(&document, confine),
                Err(_) => references::of_faulty_input(&job.input, confine),
            };
            self.plan.jobs.iter().flat_map(named_by).map(|file| files::identity(&file)).collect()
        });
        files::keep_inputs(output, named.get(&files::identity(output)))
    }

    fn write(
        &mut self,
        loaded: &Loaded,
        target: &Target,
        meter: &mut Meter,
        cancel: Cancel,
    ) -> Result<()> {
        let args = self.args;
        let started = Instant::now();
        let mut tracing_seconds = 0.0;
        let mut trace = |frame| {
            let started = Instant::now();
            let traced = self.trace(loaded, target, frame, meter, cancel);
            tracing_seconds += started.elapsed().as_secs_f64();
            traced
        };
        let output = match &target.content {
            &Content::Picture(format, frame) => {
                let (film, note) = trace(frame)?;
                let depth = args.depth(Container::Still(format), false)?;
                let mut output = files::create(&target.path)?;
                format.write(&film.develop(depth), note.as_deref(), &mut output)?;
                output
            }
            Content::Animation(format, frames) => {
                let films = frames.iter().map(|&frame| Ok(trace(Some(frame))?.0));
                let depth = args.depth(Container::Animated(*format), false)?;
                let mut output = files::create(&target.path)?;
                format.write(films, depth, loaded.document.frames_per_second(), &mut output)?;
                output
            }
        };
        output.commit()?;
        self.tally.write_seconds += started.elapsed().as_secs_f64() - tracing_seconds;
        Ok(())
    }

    /// The film, and if it is a region the note of where it belongs.
    fn trace(
        &mut self,
        loaded: &Loaded,
        target: &Target,
        frame: Option<u32>,
        meter: &mut Meter,
        cancel: Cancel,
    ) -> Result<(Film, Option<String>)> {
        let started = Instant::now();
        let scene = loaded.scene(frame)?;
        self.tally.load_seconds += started.elapsed().as_secs_f64();
        let region = loaded.region(target, &scene)?;
        self.check_format(target, &scene, region.is_some())?;
        // Made before tracing, so that it is of the files as they were loaded.
        let record = region.map(|region| loaded.record(&scene, frame, region, "")).transpose()?;

        let Args { bvh, pass, count_work, .. } = *self.args;
        let options = RenderOptions { bvh, region, pass, count_work };
        let rendering = self.tracer.renderer()?.render_with(&scene, &options, &mut |progress| {
            meter.show(progress);
            if cancel() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        meter.finish_frame();
        let rendering = rendering.map_err(|error| match error.kind() {
            crate::ErrorKind::Input => error.in_file(&loaded.job.input),
            _ => error,
        })?;
        self.console.warn_of_each(&rendering.warnings);
        let on_gpu = rendering.stats.device.kind == DeviceKind::Gpu;
        let note = record.map(|mut record| {
            record.tracer = if on_gpu { "gpu" } else { "cpu" }.to_owned();
            record.to_note()
        });
        self.tally.add_frame(rendering.film.size(), rendering.stats);
        Ok((rendering.film, note))
    }

    fn check_format(&self, target: &Target, scene: &Scene, is_part: bool) -> Result<()> {
        let transparent = scene.image.transparent;
        self.args.depth(self.plan.container, transparent).map_err(|e| e.in_file(&target.path))?;
        if is_part && matches!(target.content, Content::Picture(Format::Jpeg, _)) {
            let name = files::shown(&target.path);
            self.console.warn(format_args!("{name}: only PNG and EXR regions can be merged"));
        }
        Ok(())
    }

    /// Writes the stats and the closing line, and starts a new count.
    pub fn close(&mut self) -> Result<()> {
        let tally = std::mem::replace(&mut self.tally, Tally::start());
        if let Some((path, stats)) = self.args.stats.as_deref().zip(tally.stats()) {
            let mut output = files::create(path)?;
            writeln!(output, "{}", console::json(&stats)?)
                .map_err(|cause| output.failure(cause))?;
            output.commit()?;
        }
        let folder = self.args.output.as_deref().unwrap_or(Path::new("the current folder"));
        let line = tally.closing_line(&self.tracer, self.plan.batch.then_some(folder));
        // The summary of a batch with failures is shown even when all else is quiet.
        Console::new(self.args.quiet && tally.failed == 0).note(line);
        Ok(())
    }
}
