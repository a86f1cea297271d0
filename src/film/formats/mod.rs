//! The file formats that a picture is written in.

#[cfg(feature = "cli")]
pub(crate) mod animation;
mod exr;
#[cfg(feature = "cli")]
mod gif;
mod jpeg;
pub(crate) mod png;

use std::path::Path;

use super::output::Output;
use super::raster::{Depth, Raster};
use crate::error::{Error, Result};

/// The name under which a file keeps its note: a PNG text chunk or an EXR attribute.
pub(super) const NOTE_KEY: &str = "whitted:part";

/// The result of an encoder or a decoder.
pub(super) type Encoded<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The format of a still picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Png,
    Jpeg,
    Exr,
}

impl Format {
    /// By the extension, in any letter case. A device or a pipe with none takes PNG.
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().map(|e| e.to_string_lossy().to_lowercase());
        let cause = match extension.as_deref() {
            Some("png") => return Ok(Self::Png),
            Some("jpg" | "jpeg") => return Ok(Self::Jpeg),
            Some("exr") => return Ok(Self::Exr),
            Some(other) => format!("cannot write .{other} pictures"),
            None if Output::is_stream(path) => return Ok(Self::Png),
            None => "the name has no extension to tell the format".to_owned(),
        };
        Err(Error::input(cause).in_file(path).with_help("end the name with .png, .jpg or .exr"))
    }

    pub fn usual_depth(self) -> Depth {
        if self == Self::Exr { Depth::Float } else { Depth::Eight }
    }

    /// Refuses what the format has no room for.
    pub fn check(self, depth: Depth, alpha: bool) -> Result<()> {
        let (cause, help) = match (self, depth) {
            (Self::Jpeg, _) if alpha => ("JPEG cannot be transparent", "write a .png or an .exr"),
            (Self::Jpeg, Depth::Sixteen) => ("JPEG cannot hold 16 bits", "write a .png"),
            (Self::Png | Self::Jpeg, Depth::Float) => {
                ("only EXR holds floating-point values", "write an .exr")
            }
            (Self::Exr, Depth::Eight | Depth::Sixteen) => {
                ("EXR holds 32-bit floats, not 8- or 16-bit values", "write a .png")
            }
            _ => return Ok(()),
        };
        Err(Error::input(cause).with_help(help))
    }

    /// Encodes `raster`. PNG and EXR keep `note`, which is ASCII, beside the pixels.
    pub fn write(self, raster: &Raster, note: Option<&str>, output: &mut Output) -> Result<()> {
        self.check(raster.layout.depth, raster.layout.alpha)
            .map_err(|error| error.in_file(output.name()))?;
        let encoded = match self {
            Self::Png => png::write(raster, note, &mut *output),
            Self::Jpeg => jpeg::write(raster, &mut *output),
            Self::Exr => exr::write(raster, note, &mut *output),
        };
        encoded.map_err(|cause| output.failure(cause))
    }
}
