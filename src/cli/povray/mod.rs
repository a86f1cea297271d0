//! `whitted povray`: POV-Ray's command line.

mod frames;
mod options;
mod output;
mod settings;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use self::frames::Frame;
use self::output::Target;
use self::settings::Settings;
use super::console::{self, Console};
use super::stand_in::{self, Tracer};
use super::{CommandResult, files, input, input_error};
use crate::scene::Quality;
use crate::{Document, LoadOptions, RenderOptions, Result};

const USAGE: &str = "\
Usage: povray [+Iscene.pov | scene.pov] [options.ini] [+/-switch] [Key=value] ...

  +W800 +H600       the picture's size        +A         antialiasing
  +Oname, +O-       its file, or stdout       +UA        alpha
  +FN T B P J E     PNG, Targa, BMP, PPM,     +Lfolder   where includes are
                    JPEG or EXR               +KFF24     frames, with the clock from 0 to 1
  Declare=A=1       declares a number         --confine  reads only in the scene's folder

This is whitted, which takes POV-Ray's scenes and options. WHITTED_DEVICE chooses the device.";

/// Every failure has the status 1, as in POV-Ray.
pub(super) fn run(words: &[OsString]) -> CommandResult {
    console::keep_to_ascii();
    let console = Console::default();
    let has = |flags: &[&str]| words.iter().any(|word| flags.iter().any(|flag| word == flag));
    if has(&["--version", "-version"]) {
        console.note(format_args!("POV-Ray 3.7 scenes by whitted {}", env!("CARGO_PKG_VERSION")));
        return Ok(());
    }
    if has(&["--help", "-help", "-h", "-H", "+h", "+H", "-?", "+?"]) {
        console.note(USAGE);
        return Ok(());
    }
    let settings = options::read(words)?;
    console.warn_of_each(&settings.warnings);
    stand_in::limit_threads(settings.threads);
    let scene = find_scene(&settings)?;
    let (mut tracer, mut warned) = (Tracer::new()?, Vec::new());
    for frame in settings.animation.frames()? {
        let document = input::open(&scene, &load_options(&settings, &frame))?;
        if settings.shows_debug && !document.printed().is_empty() {
            console.note(printable(document.printed().trim_end_matches('\n')));
        }
        for warning in document.warnings() {
            if !warned.contains(warning) {
                console.warn(warning);
                warned.push(warning.clone());
            }
        }
        render(&document, Target::new(&settings, &scene, &frame)?, &settings, &mut tracer)?;
    }
    Ok(())
}

/// It may lack `.pov`, and lie in a library's folder.
fn find_scene(settings: &Settings) -> Result<PathBuf> {
    let Some(name) = &settings.input else {
        return Err(input_error(format!("no scene is named\n\n{USAGE}")));
    };
    if input::is_stdin(name.as_ref()) {
        return Ok(name.into());
    }
    Ok(settings.find(name, "pov").unwrap_or_else(|| name.into()))
}

fn load_options(settings: &Settings, frame: &Frame) -> LoadOptions {
    let mut options = LoadOptions::default();
    options.input_format = Some("pov".into());
    options.size = Some(settings.size);
    options.confine = settings.confine;
    // Includes are sought in the working folder first.
    let folders =
        [Path::new("")].into_iter().chain(settings.library_paths.iter().map(AsRef::as_ref));
    let folders = folders.map(|folder| ("Library_Path", folder.display().to_string()));
    let flags = [("Antialias", settings.antialias), ("Output_Alpha", output::has_alpha(settings))];
    let switches = folders
        .chain(flags.map(|(name, is_on)| (name, u8::from(is_on).to_string())))
        .chain(frame.clock.iter().map(|(name, number)| (*name, number.to_string())))
        .chain(settings.for_reader.iter().cloned());
    options.switches = switches.map(|(name, value)| (name.to_owned(), value)).collect();
    options
}

/// `None` traces the picture and writes nothing.
fn render(
    document: &Document,
    target: Option<Target>,
    settings: &Settings,
    tracer: &mut Tracer,
) -> Result<()> {
    let mut scene = document.scene()?;
    if settings.antialias && settings.threshold < 0.05 {
        scene.image.quality = Quality::Normal;
    }
    if let Some(target) = &target {
        stand_in::check_output(&target.path, document)?;
    }
    let mut options = RenderOptions::default();
    options.region = settings.region()?;
    let film = tracer.render(&scene, &options, &mut |_| ())?.film;
    let Some(target) = target else { return Ok(()) };
    target.write(film, settings)?;
    Console::new(!settings.is_verbose).note(format_args!("wrote {}", files::shown(&target.path)));
    Ok(())
}

/// A scene's words must not reach a terminal as its escape codes.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "")
}
