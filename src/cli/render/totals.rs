//! What a run has done: for the closing line and for `--stats`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::device::LazyRenderer;
use crate::Stats;
use crate::cli::console::count;
use crate::cli::files::shown;

pub(super) struct Totals {
    started: Instant,
    /// Summed over all pictures; the device is that of the last.
    stats: Option<Stats>,
    pub load_seconds: f64,
    pub write_seconds: f64,
    size: [u32; 2],
    frames: usize,
    pub written: Vec<PathBuf>,
    pub skipped: usize,
    pub failed: usize,
}

impl Totals {
    pub fn start() -> Self {
        Self {
            started: Instant::now(),
            stats: None,
            load_seconds: 0.0,
            write_seconds: 0.0,
            size: [0; 2],
            frames: 0,
            written: Vec::new(),
            skipped: 0,
            failed: 0,
        }
    }

    pub fn add_frame(&mut self, size: [u32; 2], mut stats: Stats) {
        if let Some(earlier) = self.stats.take() {
            stats.rays += earlier.rays;
            stats.pixels_finished_on_cpu += earlier.pixels_finished_on_cpu;
            stats.seconds.build += earlier.seconds.build;
            stats.seconds.compile += earlier.seconds.compile;
            stats.seconds.trace += earlier.seconds.trace;
            let both = |now: Option<f64>, before: Option<f64>| Some(now? + before?);
            stats.seconds.gpu_busy = both(stats.seconds.gpu_busy, earlier.seconds.gpu_busy);
            stats.seconds.host_busy = both(stats.seconds.host_busy, earlier.seconds.host_busy);
            if let Some((bytes, earlier)) = stats.bytes_moved.as_mut().zip(earlier.bytes_moved) {
                *bytes += earlier;
            }
            if let Some((work, earlier)) = stats.work.as_mut().zip(earlier.work) {
                work.box_tests += earlier.box_tests;
                work.primitive_tests += earlier.primitive_tests;
                work.bytes_read += earlier.bytes_read;
            }
        }
        self.stats = Some(stats);
        self.size = size;
        self.frames += 1;
    }

    /// `None` if nothing was traced.
    pub fn stats(&self) -> Option<Stats> {
        let mut stats = self.stats.clone()?;
        stats.seconds.load = self.load_seconds;
        stats.seconds.write = self.write_seconds;
        Some(stats)
    }

    /// `folder` is where a batch goes.
    pub fn closing_line(&self, device: &LazyRenderer, folder: Option<&Path>) -> String {
        let [width, height] = self.size;
        let files = count(self.written.len(), "file");
        let what = match (folder, &self.written[..]) {
            (_, []) => None,
            (Some(folder), _) => Some(format!("{files} into {}", folder.display())),
            (None, [only]) if self.frames > 1 => {
                Some(format!("{} ({width}x{height}, {} frames)", shown(only), self.frames))
            }
            (None, [only]) => Some(format!("{} ({width}x{height})", shown(only))),
            (None, [first, .., last]) => {
                Some(format!("{} to {} ({width}x{height}, {files})", shown(first), shown(last)))
            }
        };
        let mut line = match what.zip(self.stats.as_ref()) {
            Some((what, stats)) => {
                let time = duration(self.started.elapsed().as_secs_f64());
                format!("Rendered {what} in {time} on {}", device.describe(&stats.device))
            }
            None => "Rendered nothing".to_owned(),
        };
        if self.skipped > 0 {
            line += &format!("; {} existed already", count(self.skipped, "file"));
        }
        if self.failed > 0 {
            line += &format!("; {} failed", count(self.failed, "input"));
        }
        line
    }
}

fn duration(seconds: f64) -> String {
    match seconds as u64 {
        0..60 => format!("{seconds:.2} s"),
        whole @ 60..3600 => format!("{} min {} s", whole / 60, whole % 60),
        whole => format!("{} h {} min", whole / 3600, whole / 60 % 60),
    }
}
