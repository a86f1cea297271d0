//! Progress, as a bar on a terminal.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Progress;
use crate::cli::console::Console;

/// The bar's units in one frame.
const STEPS: u64 = 1000;

/// Shows how far the frames of one input have come. The bar is gone once this is dropped.
pub(super) struct Meter {
    console: Console,
    frames_done: u64,
    /// Dropping it calls off the notice that the shader is compiling.
    compiling: Option<Sender<()>>,
}

impl Meter {
    pub fn start(console: &Console, label: String) -> Self {
        let bar = &console.bar;
        let terminal = ProgressDrawTarget::stderr();
        if !console.quiet && !terminal.is_hidden() {
            bar.reset();
            bar.set_prefix(label);
            announce(bar, "loading");
            bar.set_draw_target(terminal);
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self { console: console.clone(), frames_done: 0, compiling: None }
    }

    pub fn expect_frames(&self, frames: usize) {
        self.console.bar.set_length(frames as u64 * STEPS);
    }

    pub fn show(&mut self, progress: Progress) {
        let bar = &self.console.bar;
        if !matches!(progress, Progress::Compiling) {
            self.compiling = None;
        }
        match progress {
            Progress::Building if self.frames_done == 0 => announce(bar, "building the BVH"),
            Progress::Compiling => {
                announce(bar, "compiling the shader");
                if bar.is_hidden() && self.compiling.is_none() {
                    self.compiling = Some(notice_slow_compile(self.console.clone()));
                }
            }
            Progress::Tracing(share) => {
                if !bar.message().is_empty() {
                    bar.set_message("");
                    bar.set_style(style("{prefix:.bold} {wide_bar} {percent:>3}%, {eta} left"));
                    bar.reset_eta();
                }
                bar.set_position(self.frames_done * STEPS + (share * STEPS as f64) as u64);
            }
            _ => {}
        }
    }

    pub fn finish_frame(&mut self) {
        self.compiling = None;
        self.frames_done += 1;
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        let bar = &self.console.bar;
        bar.disable_steady_tick();
        bar.finish_and_clear();
        bar.set_draw_target(ProgressDrawTarget::hidden());
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

fn announce(bar: &ProgressBar, step: &'static str) {
    bar.set_style(style("{prefix:.bold} {spinner} {msg}"));
    bar.set_message(step);
}

/// Where there is no bar to say so, a line explains a long silence.
fn notice_slow_compile(console: Console) -> Sender<()> {
    const A_MOMENT: Duration = Duration::from_secs(2);
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        if receiver.recv_timeout(A_MOMENT) == Err(RecvTimeoutError::Timeout) {
            console.note("Compiling the shader, which can take half a minute");
        }
    });
    sender
}
