//! `whitted tachyon`: Tachyon's command line, and the lines that its clients look for.

mod flags;
mod formats;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::Path;
use std::time::Instant;

use self::flags::{Question, Request};
use super::console::{Console, print, print_bytes};
use super::devices::describe_device;
use super::stand_in::{self, Tracer};
use super::{CommandResult, Failure, files, input_error, usage};
use crate::{Document, Film, Progress, RenderOptions, Result, Summary};

/// Sage chooses its spelling of the depth of field by the number after `Version`.
const VERSION: &str = "0.99.5";

pub(super) fn run(words: &[OsString]) -> CommandResult {
    let mut request = Request::parse(words)?;
    if request.question == Some(Question::Version) {
        return Ok(print(format_args!("{VERSION} (whitted {})", env!("CARGO_PKG_VERSION")))?);
    }
    print(format_args!(
        "Tachyon Parallel/Multiprocessor Ray Tracer stand-in, for scenes of Version {VERSION}\n\
         This is whitted {}, not Tachyon itself\n{:-<60}",
        env!("CARGO_PKG_VERSION"),
        ""
    ))?;
    match (request.question, request.scene.take()) {
        (Some(Question::Help), _) => Ok(print(flags::help())?),
        (Some(_), _) => Ok(()),
        (None, Some(scene)) => render(&scene, request).map_err(|error| {
            Console::default().failure(&error.into());
            print("Aborting render.").map_or_else(Failure::from, |()| Failure::Reported)
        }),
        // Sage calls so to learn the version, and would show its user any error.
        (None, None) if words.is_empty() => Err(print(flags::help()).map(|()| Failure::Reported)?),
        (None, None) => usage("no scene is given"),
    }
}

fn render(input: &Path, mut request: Request) -> Result<()> {
    stand_in::limit_threads(request.threads);
    let mut tracer = Tracer::new()?;
    let started = Instant::now();
    let format = request.options.input_format.insert(format_of(input)?.into());
    if let Some((flag, _)) = request.options.switches.first().filter(|_| format == "nff") {
        Console::default().warn(format_args!("{flag} and the like are unused for NFF"));
    }
    let document = Document::open(input, &request.options)?;
    Console::default().warn_of_each(document.warnings());
    let scene = document.scene()?;
    print_time("Scene Parsing Time", started.elapsed().as_secs_f64())?;
    print(format_args!("Scene contains {} objects.", objects(&document.summary()?)))?;

    let output = request.output.as_deref().unwrap_or(Path::new("outfile.tga"));
    // Standard output has the messages, so `-` is a name like any other.
    let output = if files::is_stdout(output) { Path::new("./-") } else { output };
    if !request.discards {
        request.format.check_size(scene.image.size).map_err(|error| error.in_file(output))?;
        stand_in::check_output(output, &document)?;
    }
    let mut rendering = tracer.render(&scene, &RenderOptions::default(), &mut show_progress)?;
    let seconds = rendering.stats.seconds;
    show_progress(Progress::Tracing(1.0));
    print("Rendering Progress:       100% complete")?;
    if request.is_verbose {
        print(format_args!("Rendered on {}", describe_device(&rendering.stats.device)))?;
    }
    print_time("Preprocessing Time", seconds.build + seconds.compile)?;
    print_time("  Ray Tracing Time", seconds.trace)?;
    if request.discards {
        return Ok(());
    }
    let started = Instant::now();
    if let Some(gamma) = request.gamma {
        normalize(&mut rendering.film, gamma);
    }
    request.format.write(&rendering.film, output)?;
    print_time("    Image I/O Time", started.elapsed().as_secs_f64())
}

/// VMD's scenes have any extension, or none.
fn format_of(input: &Path) -> Result<&'static str> {
    match input.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "nff" => Ok("nff"),
        Some(extension) if extension == "ac" => {
            Err(input_error("AC3D models are not supported").in_file(input))
        }
        _ => Ok("dat"),
    }
}

/// Each triangle counts.
fn objects(summary: &Summary) -> u64 {
    let is_mesh = |kind: &str| matches!(kind, "mesh" | "triangle");
    let others = summary.shapes.iter().filter(|(kind, _)| !is_mesh(kind)).map(|(_, count)| count);
    others.sum::<u64>() + summary.triangles
}

fn print_time(label: &str, seconds: f64) -> Result<()> {
    print(format_args!("{label}: {seconds:10.4} seconds"))
}

fn show_progress(step: Progress) {
    if let (Progress::Tracing(share), true) = (step, std::io::stdout().is_terminal()) {
        let line = format!("Rendering Progress:       {:3.0}% complete\r", 100.0 * share);
        // The lines that follow report a broken stream.
        let _ = print_bytes(line.as_bytes());
    }
}

/// A picture of one value is left as it is.
fn normalize(film: &mut Film, gamma: f32) {
    let values = film.pixels().iter().flat_map(|pixel| &pixel[..3]);
    let (low, high) =
        values.fold((f32::MAX, f32::MIN), |(low, high), &v| (low.min(v), high.max(v)));
    let (low, range) = if high > low { (low, high - low) } else { (0.0, 1.0) };
    for value in film.pixels_mut().iter_mut().flat_map(|pixel| &mut pixel[..3]) {
        *value = ((*value - low) / range).powf(gamma.recip());
    }
}
