//! Encoding and writing each frame while the next is traced.
//!
//! A frame is handed over only when the writer is free, so there are never more than two in memory.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

use super::args::{Args, Container};
use super::targets::{Target, TargetKind};
use crate::cli::files;
use crate::film::Animation;
use crate::{DeviceKind, Error, ErrorKind, Film, Result};

/// A traced picture on its way to a file.
pub(super) struct Frame {
    pub film: Film,
    /// Of the whole picture, if this is a region of it.
    pub fingerprint: Option<String>,
    pub traced_on: DeviceKind,
}

/// What the writer has done, even if it then failed.
#[derive(Default)]
pub(super) struct Written {
    pub files: Vec<PathBuf>,
    /// Without the time that it waited for frames.
    pub seconds: f64,
}

/// The way to the writer.
pub(super) struct Queue<'scope> {
    frames: SyncSender<Frame>,
    writer: ScopedJoinHandle<'scope, Result<()>>,
}

impl Queue<'_> {
    /// Waits until the frame before is written.
    pub fn send(&self, frame: Frame) -> Result<()> {
        self.frames.send(frame).map_err(|_| other_side_failed())
    }

    /// Whether further tracing would be wasted.
    pub fn has_stopped(&self) -> bool {
        self.writer.is_finished()
    }
}

fn other_side_failed() -> Error {
    Error::new(ErrorKind::Cancelled, "the render was cancelled")
}

/// Writes `targets` on another thread, while `trace` sends the frames of each in turn. If `trace`
/// fails, the files whose frames it has all sent are still written.
pub(super) fn alongside(
    args: &Args,
    targets: &[Target],
    frames_per_second: f64,
    trace: impl FnOnce(&Queue) -> Result<()>,
) -> (Written, Result<()>) {
    let mut written = Written::default();
    let result = thread::scope(|scope| {
        let (frames, receiver) = mpsc::sync_channel(0);
        let write = || write_all(args, targets, frames_per_second, receiver, &mut written);
        let overlaps = targets.iter().flat_map(Target::frames).nth(1).is_some();
        let writer = scope.spawn(move || {
            // In the threads that the CPU tracer keeps busy, each band of rows would wait its turn.
            match overlaps.then(|| rayon::ThreadPoolBuilder::new().build()) {
                Some(Ok(own_threads)) => own_threads.install(write),
                _ => write(),
            }
        });
        let queue = Queue { frames, writer };
        let traced = trace(&queue);
        drop(queue.frames);
        match queue.writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
            // The writer's frame is the earlier one, and its failure is why the tracing stopped.
            Err(error) if error.kind() != ErrorKind::Cancelled => Err(error),
            stored => traced.and(stored),
        }
    });
    (written, result)
}

fn write_all(
    args: &Args,
    targets: &[Target],
    frames_per_second: f64,
    frames: Receiver<Frame>,
    written: &mut Written,
) -> Result<()> {
    for target in targets {
        let (started, mut waited) = (Instant::now(), Duration::ZERO);
        let next = || {
            let asked = Instant::now();
            let frame = frames.recv().map_err(|_| other_side_failed());
            waited += asked.elapsed();
            frame
        };
        let result = write(args, target, frames_per_second, next);
        written.seconds += started.elapsed().saturating_sub(waited).as_secs_f64();
        result?;
        written.files.push(target.path.clone());
    }
    Ok(())
}

fn write(
    args: &Args,
    target: &Target,
    frames_per_second: f64,
    mut next: impl FnMut() -> Result<Frame>,
) -> Result<()> {
    match target.kind {
        TargetKind::Picture(format, _) => {
            let Frame { film, fingerprint, traced_on } = next()?;
            let depth = args.depth(Container::Still(format), false)?;
            let tracer = if traced_on == DeviceKind::Gpu { "gpu" } else { "cpu" };
            let raster = match fingerprint {
                Some(fingerprint) => film.develop_part(depth, &fingerprint, tracer),
                None => film.develop(depth),
            };
            raster.write(format, files::create(&target.path)?)
        }
        TargetKind::Animation(format, ref numbers) => {
            let mut animation = Animation::new(format, frames_per_second);
            animation.depth = args.depth(Container::Animated(format), false)?;
            let films = numbers.iter().map(|_| Ok(next()?.film));
            animation.write(films, files::create(&target.path)?)
        }
    }
}
