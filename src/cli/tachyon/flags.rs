//! Tachyon's command line.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::PathBuf;

use super::formats::Format;
use crate::LoadOptions;
use crate::cli::console::Console;
use crate::cli::{CommandResult, Failure, usage};

/// Each flag with its values, and what it does. One that [`Request::take`] does not know goes to
/// the reader.
const FLAGS: &[(&str, &str)] = &[
    ("-o FILE", "the picture; outfile.tga by default"),
    ("-format NAME", "TARGA (the default), BMP, PNG, JPEG, PPM, PPM48, PSD48 or RGB"),
    ("-res WIDTH HEIGHT", "the size, with the same height in view"),
    ("-nosave", "write no picture"),
    ("-clamp", "cut values off at 1 (the default)"),
    ("-normalize", "stretch the lowest and the highest value to 0 and 1"),
    ("-gamma G", "normalize, then raise to 1/G"),
    ("-aasamples N", "antialias as well as N more rays in each pixel would"),
    ("-raydepth N", "how far reflections and transparent walls are followed"),
    ("-fullshade", "shadows and ambient occlusion (the default)"),
    ("-mediumshade", "neither"),
    ("-lowshade", "plain colours"),
    ("-lowestshade", "white on black"),
    ("-rescale_lights X", "multiply the lights by X, if it is below 1"),
    ("-auto_skylight X", "a sky of X for ambient occlusion, and the lights times 1 - X"),
    ("-add_skylight X", "the sky alone"),
    ("-skylight_maxdist X", "only what is nearer than X blocks the sky"),
    ("-skylight_samples N", "unused: the noise decides"),
    ("-shade_blinn", "Blinn's highlights (the default)"),
    ("-shade_blinn_fast", "Schlick's approximation of them"),
    ("-shade_phong", "Phong's highlights"),
    ("-shade_nullphong", "no highlights"),
    ("-trans_orig", "a transparent surface adds its whole colour (the default)"),
    ("-trans_vmd", "its colour is multiplied by its opacity"),
    ("-trans_raster3d", "it is more opaque edge on"),
    ("-trans_max_surfaces N", "skip transparent walls after the Nth"),
    ("-shadow_filter_on", "transparent surfaces cast shadows (the default)"),
    ("-shadow_filter_off", "they cast none"),
    ("-fog_normal", "fog goes by a ray's length (the default)"),
    ("-fog_radial", "the same"),
    ("-fog_vmd", "fog goes by depth, and spares the background"),
    ("-normalfixup MODE", "off, flip or guess, for normals that disagree with the winding"),
    ("-numthreads N", "trace on at most N threads"),
    ("-nobounding", "unused"),
    ("-boundthresh N", "unused"),
    ("+V", "also name the device"),
    ("-V", "do not (the default)"),
    ("-help", "print this"),
    ("-banner", "print the lines at the top"),
    ("-version", "print the version of Tachyon whose scenes are read"),
];

const UNSUPPORTED: [&str; 5] =
    ["-camfile", "-cropoutput", "-cropoutputauto", "-spaceball", "-spaceballport"];

pub(super) fn help() -> String {
    let mut help = "\
Usage:
  tachyon modelfile [options]

Model file formats supported:
  filename.dat  Tachyon's scenes, under any name
  filename.nff  Eric Haines' Neutral File Format

Options:
"
    .to_owned();
    FLAGS.iter().for_each(|(flag, meaning)| _ = writeln!(help, "  {flag:<23}{meaning}"));
    help + "\nWHITTED_DEVICE chooses the device: auto, gpu, gpu:N or cpu."
}

/// What is printed in place of rendering.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Question {
    Help,
    Banner,
    Version,
}

#[derive(Debug, Default)]
pub(super) struct Request {
    pub scene: Option<PathBuf>,
    pub options: LoadOptions,
    pub output: Option<PathBuf>,
    pub format: Format,
    pub discards: bool,
    /// If the picture is normalised.
    pub gamma: Option<f32>,
    pub threads: usize,
    pub is_verbose: bool,
    pub question: Option<Question>,
}

impl Request {
    pub fn parse(mut words: &[OsString]) -> CommandResult<Self> {
        let mut request = Self::default();
        while let Some((word, rest)) = words.split_first() {
            let flag = word.to_string_lossy();
            let known = FLAGS.iter().find(|(form, _)| form.split(' ').next() == Some(&flag));
            words = rest;
            if let Some((form, _)) = known {
                let Some((values, rest)) = rest.split_at_checked(form.split(' ').count() - 1)
                else {
                    return usage(format!("a value is missing: it is {form}"));
                };
                request.take(&flag, values)?;
                words = rest;
            } else if matches!(&*flag, "--help" | "-h" | "--version") {
                request.take(if flag == "--version" { "-version" } else { "-help" }, &[])?;
            } else if UNSUPPORTED.contains(&&*flag) {
                return usage(format!("{flag} is not supported"));
            } else if flag.starts_with('-') {
                return usage(format!("there is no option {flag:?}\n  help: -help lists them"));
            } else if let Some(first) = request.scene.replace(word.into()) {
                return usage(format!("only one scene can be given, not {first:?} and {flag:?}"));
            }
        }
        Ok(request)
    }

    fn take(&mut self, flag: &str, values: &[OsString]) -> CommandResult {
        let value =
            |index: usize| values.get(index).map(|v| v.to_string_lossy()).unwrap_or_default();
        let wrong = |index: usize, expected: &str| {
            Failure::Usage(format!("{flag} takes {expected}, not {:?}", value(index)))
        };
        let count = |index| value(index).parse::<u32>().map_err(|_| wrong(index, "a whole number"));
        match flag {
            "-o" => self.output = Some(values[0].clone().into()),
            "-format" => {
                self.format = Format::named(&value(0)).unwrap_or_else(|| {
                    let name = value(0);
                    Console::default().warn(format_args!("{name:?} is no format; writing Targa"));
                    Format::default()
                });
            }
            "-res" => self.options.size = Some([count(0)?, count(1)?]),
            "-nosave" => self.discards = true,
            "-clamp" => self.gamma = None,
            "-normalize" => self.gamma = Some(1.0),
            "-gamma" => {
                let gamma = value(0).parse().ok().filter(|g: &f32| g.is_normal() && *g > 0.0);
                self.gamma = Some(gamma.ok_or_else(|| wrong(0, "a number above 0"))?);
            }
            "-numthreads" => self.threads = count(0)? as usize,
            "-nobounding" | "-boundthresh" => {}
            "+V" | "-V" => self.is_verbose = flag == "+V",
            "-help" => self.question = Some(Question::Help),
            "-banner" => self.question = Some(Question::Banner),
            "-version" => self.question = Some(Question::Version),
            _ => self.options.switches.push((flag.into(), value(0).into())),
        }
        Ok(())
    }
}
