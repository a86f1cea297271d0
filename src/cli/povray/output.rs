//! The picture's file. Its format never follows its name.

use std::path::{Path, PathBuf, is_separator};

use super::super::{files, input, input_error};
use super::frames::Frame;
use super::settings::Settings;
use crate::film::{BitDepth, PictureFormat};
use crate::{Film, Result};

pub(super) struct Target {
    pub path: PathBuf,
    format: PictureFormat,
}

/// Formats that hold no alpha ignore the request for it.
pub(super) fn has_alpha(settings: &Settings) -> bool {
    settings.alpha && !matches!(settings.file_type, 'J' | 'P')
}

impl Target {
    /// `None` if nothing is to be written.
    pub fn new(settings: &Settings, scene: &Path, frame: &Frame) -> Result<Option<Self>> {
        let (format, extension) = match settings.file_type {
            _ if !settings.writes_file => return Ok(None),
            'N' => (PictureFormat::Png, ".png"),
            'T' | 'C' => (PictureFormat::Tga, ".tga"),
            'B' => (PictureFormat::Bmp, ".bmp"),
            'S' if cfg!(windows) => (PictureFormat::Bmp, ".bmp"),
            'P' => (PictureFormat::Ppm, ".ppm"),
            'J' => (PictureFormat::Jpeg, ".jpg"),
            'E' => (PictureFormat::Exr, ".exr"),
            'H' => {
                return Err(
                    input_error("Radiance HDR output is not supported").with_help("+FE writes EXR")
                );
            }
            other => return Err(input_error(format!("`{other}` is no type of output"))),
        };
        format.check_size(settings.size)?;
        let scene = if input::is_stdin(scene) { Path::new("stdin") } else { scene };
        let mut name = match &*settings.output {
            "-" | "stdout" => return Ok(Some(Self { path: "-".into(), format })),
            "" => scene.with_extension(""),
            folder if folder.ends_with(is_separator) || Path::new(folder).is_dir() => {
                Path::new(folder).join(scene.file_stem().unwrap_or_default())
            }
            name => name.strip_suffix(extension).unwrap_or(name).into(),
        }
        .into_os_string();
        name.push(format!("{}{extension}", frame.suffix));
        Ok(Some(Self { path: name.into(), format }))
    }

    pub fn write(&self, film: Film, settings: &Settings) -> Result<()> {
        let mut film = film.uncropped();
        if has_alpha(settings) {
            film = film.with_alpha();
        }
        if settings.is_grey {
            for [red, green, blue, _] in film.pixels_mut() {
                let grey = 0.297 * *red + 0.589 * *green + 0.114 * *blue;
                [*red, *green, *blue] = [grey; 3];
            }
        }
        let is_deep = (settings.bits > 8.0 || settings.is_grey)
            && self.format.check(BitDepth::Sixteen, false).is_ok();
        let depth = if is_deep { BitDepth::Sixteen } else { self.format.usual_depth() };
        film.develop(depth).write(self.format, files::create(&self.path)?)
    }
}
