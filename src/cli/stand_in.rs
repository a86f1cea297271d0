//! What the commands that stand in for other renderers share.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::Path;

use super::console::Console;
use super::files;
use crate::scene::Samples;
use crate::{DeviceChoice, Document, Progress, RenderOptions, Renderer, Rendering, Result, Scene};

/// A renderer whose command line is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StandIn {
    Povray,
    Tachyon,
}

impl StandIn {
    pub const ALL: [Self; 2] = [Self::Povray, Self::Tachyon];

    pub fn name(self) -> &'static str {
        match self {
            Self::Povray => "povray",
            Self::Tachyon => "tachyon",
        }
    }

    /// The one that the program's name or else its first argument calls for, and its arguments.
    pub fn called_by(words: &[OsString]) -> Option<(Self, &[OsString])> {
        let (program, arguments) = words.split_first()?;
        let file = Path::new(program).file_name().unwrap_or_default().to_string_lossy();
        let file = file.to_ascii_lowercase();
        // VMD's own copy is named after its platform, as in `tachyon_WIN32.exe`.
        let name = if file.starts_with("tachyon_") { "tachyon" } else { &file };
        let is_file = |one: &Self| name.strip_suffix(".exe").unwrap_or(name) == one.name();
        if let Some(named) = Self::ALL.into_iter().find(is_file) {
            return Some((named, arguments));
        }
        let (command, arguments) = arguments.split_first()?;
        Some((Self::ALL.into_iter().find(|one| command == one.name())?, arguments))
    }
}

/// For the help and the manual page alone: a stand-in reads its words itself.
#[derive(Debug, clap::Args)]
#[command(disable_help_flag = true)]
pub(super) struct Args {
    /// The other program's arguments
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    pub words: Vec<OsString>,
}

/// Traces on at most this many threads. It must come before all other work.
pub(super) fn limit_threads(most: usize) {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    if (1..cores).contains(&most) {
        // This fails only in a host program that has set up its threads already.
        let _ = rayon::ThreadPoolBuilder::new().num_threads(most).build_global();
    }
}

/// Refuses, before any tracing, an output that cannot be written or is one of the scene's files.
pub(super) fn check_output(path: &Path, document: &Document) -> Result<()> {
    if path.is_file() {
        files::keep_inputs(path, files::to_keep(document))?;
    }
    files::create(path).map(drop)
}

/// Renders on the device that `WHITTED_DEVICE` names, which is opened only once it is needed.
pub(super) struct Tracer {
    choice: DeviceChoice,
    renderer: Option<Renderer>,
}

impl Tracer {
    pub fn new() -> Result<Self> {
        Ok(Self { choice: DeviceChoice::from_env()?.unwrap_or_default(), renderer: None })
    }

    /// Prints the warnings. The first scene decides the device, so that all frames share it.
    pub fn render(
        &mut self,
        scene: &Scene,
        options: &RenderOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Rendering> {
        let renderer = match &mut self.renderer {
            Some(renderer) => renderer,
            unopened => {
                let on_cpu = self.choice == DeviceChoice::Auto && is_small(scene);
                let choice = if on_cpu { DeviceChoice::Cpu } else { self.choice.clone() };
                unopened.insert(Renderer::new(&choice.into())?)
            }
        };
        let rendering = renderer.render_with(scene, options, &mut |step| {
            progress(step);
            ControlFlow::Continue(())
        })?;
        Console::default().warn_of_each(&rendering.warnings);
        Ok(rendering)
    }
}

/// Whether the CPU would be done in about the time that a driver takes to start and to compile.
fn is_small(scene: &Scene) -> bool {
    const SAMPLES_A_THREAD: u64 = 1 << 21;
    let is_noisy = scene.render.occlusion > 0.0
        || scene.render.bounces > 0
        || scene.camera.as_ref().is_some_and(|camera| camera.aperture > 0.0);
    let samples = match scene.image.samples {
        Samples::Count(count) => count,
        _ if is_noisy => 32,
        _ => 4,
    };
    let [width, height] = scene.image.size.map(u64::from);
    let all = (width * height).saturating_mul(samples.into());
    !scene.animated && all <= SAMPLES_A_THREAD * rayon::current_num_threads() as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_programs_name_outranks_its_first_argument() {
        for (line, expected) in [
            ("bin/tachyon povray", Some((StandIn::Tachyon, 1))),
            ("POVRAY.EXE +W8 +H8", Some((StandIn::Povray, 2))),
            ("tachyon_WIN32.exe", Some((StandIn::Tachyon, 0))),
            ("whitted tachyon --help", Some((StandIn::Tachyon, 1))),
            ("tachyon/whitted render tachyon", None),
        ] {
            let words: Vec<OsString> = line.split(' ').map(Into::into).collect();
            let called = StandIn::called_by(&words).map(|(one, rest)| (one, rest.len()));
            assert_eq!(called, expected, "{line}");
        }
    }

    #[test]
    fn only_a_quick_still_is_kept_from_the_gpu() {
        let mut scene = Scene::default();
        scene.image.size = [500, 500];
        assert!(is_small(&scene));
        scene.animated = true;
        assert!(!is_small(&scene));
        (scene.animated, scene.image.size) = (false, [30_000, 30_000]);
        assert!(!is_small(&scene));
    }
}
