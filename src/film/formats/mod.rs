//! The file formats that a picture is written in.

pub(super) mod animation;
mod exr;
mod gif;
mod jpeg;
mod plain;
pub(super) mod png;
mod webp;

use std::path::Path;

use super::output::Output;
use super::raster::{BitDepth, Raster};
use crate::error::{Error, Result};

/// The name under which a file keeps its note: a PNG text chunk or an EXR attribute.
pub(super) const NOTE_KEY: &str = "whitted:part";

/// The result of an encoder or a decoder.
pub(super) type Encoded<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The format of a still picture.
///
/// ```
/// use whitted::film::{BitDepth, PictureFormat};
///
/// let format = PictureFormat::of("photo.JPG")?;
/// assert_eq!((format, format.usual_depth()), (PictureFormat::Jpeg, BitDepth::Eight));
/// assert!(format.check(BitDepth::Sixteen, false).is_err());
/// # Ok::<(), whitted::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// 8 or 16 bits, with straight alpha.
    Png,
    /// 8 bits, with no alpha.
    Jpeg,
    /// OpenEXR: linear light in floats, with premultiplied alpha.
    Exr,
    /// 8 bits, without loss and with straight alpha.
    WebP,
    /// Targa: 8 bits, uncompressed and with straight alpha.
    Tga,
    /// 8 bits, uncompressed and with straight alpha.
    Bmp,
    /// 8 or 16 bits, uncompressed and with no alpha.
    Ppm,
}

impl PictureFormat {
    /// By the extension, in any letter case. A device or a pipe with none takes PNG.
    ///
    /// # Errors
    /// If the extension is that of no format that is written.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let extension = path.extension().map(|e| e.to_string_lossy().to_lowercase());
        let cause = match extension.as_deref() {
            Some("png") => return Ok(Self::Png),
            Some("jpg" | "jpeg") => return Ok(Self::Jpeg),
            Some("exr") => return Ok(Self::Exr),
            Some("webp") => return Ok(Self::WebP),
            Some("tga") => return Ok(Self::Tga),
            Some("bmp") => return Ok(Self::Bmp),
            Some("ppm") => return Ok(Self::Ppm),
            Some(other) => format!("cannot write .{other} pictures"),
            None if Output::is_stream(path) => return Ok(Self::Png),
            None => "the name has no extension to tell the format".to_owned(),
        };
        Err(Error::input(cause)
            .in_file(path)
            .with_help("end the name with .png, .jpg, .webp, .exr, .tga, .bmp or .ppm"))
    }

    /// The depth that [`Film::save`](crate::Film::save) writes.
    pub fn usual_depth(self) -> BitDepth {
        if self == Self::Exr { BitDepth::Float } else { BitDepth::Eight }
    }

    /// Tells before a render whether its picture could be written.
    ///
    /// # Errors
    /// If the format has no room for the depth, or for alpha.
    pub fn check(self, depth: BitDepth, alpha: bool) -> Result<()> {
        let (cause, help) = match (self, depth) {
            (Self::Jpeg, _) if alpha => ("JPEG cannot be transparent", "write a .png or an .exr"),
            (Self::Jpeg, BitDepth::Sixteen) => ("JPEG cannot hold 16 bits", "write a .png"),
            (Self::WebP, BitDepth::Sixteen) => ("WebP cannot hold 16 bits", "write a .png"),
            (Self::Tga, BitDepth::Sixteen) => ("Targa cannot hold 16 bits", "write a .png"),
            (Self::Bmp, BitDepth::Sixteen) => ("BMP cannot hold 16 bits", "write a .png"),
            (Self::Ppm, _) if alpha => ("PPM cannot be transparent", "write a .png or an .exr"),
            (_, BitDepth::Float) if self != Self::Exr => {
                ("only EXR holds floating-point values", "write an .exr")
            }
            (Self::Exr, BitDepth::Eight | BitDepth::Sixteen) => {
                ("EXR holds 32-bit floats, not 8- or 16-bit values", "write a .png")
            }
            _ => return Ok(()),
        };
        Err(Error::input(cause).with_help(help))
    }

    /// Tells before a render whether a picture of this width and height could be written.
    ///
    /// ```
    /// assert!(whitted::film::PictureFormat::WebP.check_size([20_000, 100]).is_err());
    /// ```
    ///
    /// # Errors
    /// If a side is longer than the format's usual readers take.
    pub fn check_size(self, [width, height]: [u32; 2]) -> Result<()> {
        // The limits of libjpeg and libwebp, which are a little below those of the formats.
        let (name, most) = match self {
            Self::Jpeg => ("JPEG", 65_500),
            Self::WebP => ("WebP", 16_383),
            Self::Png | Self::Exr | Self::Tga | Self::Bmp | Self::Ppm => return Ok(()),
        };
        if width.max(height) <= most {
            return Ok(());
        }
        let cause = format!("a {name} may have at most {most} pixels a side, not {width}x{height}");
        Err(Error::input(cause).with_help("write a .png"))
    }
}

impl Raster<'_> {
    /// The bytes of a file.
    ///
    /// # Errors
    /// If the format cannot hold the picture.
    pub fn encode(&self, format: PictureFormat) -> Result<Vec<u8>> {
        Output::collect(|output| self.encode_into(format, output))
    }

    /// Writes a file, whole or not at all, in the format that the path's extension says.
    ///
    /// # Errors
    /// If there is no such format, it cannot hold the picture, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write(PictureFormat::of(&path)?, Output::create(path)?)
    }

    /// Encodes the picture into `output`, and commits that.
    ///
    /// # Errors
    /// If the format cannot hold the picture, or the output fails.
    pub fn write(&self, format: PictureFormat, mut output: Output) -> Result<()> {
        self.encode_into(format, &mut output).map_err(|error| error.in_file(output.name()))?;
        output.commit()
    }

    fn encode_into(&self, format: PictureFormat, output: &mut Output) -> Result<()> {
        format.check(self.layout.depth, self.layout.alpha)?;
        format.check_size(self.size())?;
        let note = self.note.as_deref();
        let encoded = match format {
            PictureFormat::Png => png::write(self, note, &mut *output),
            PictureFormat::Jpeg => jpeg::write(self, &mut *output),
            PictureFormat::WebP => webp::write(self, &mut *output),
            PictureFormat::Exr => exr::write(self, note, &mut *output),
            PictureFormat::Tga => plain::write_tga(self, &mut *output),
            PictureFormat::Bmp => plain::write_bmp(self, &mut *output),
            PictureFormat::Ppm => plain::write_ppm(self, &mut *output),
        };
        encoded.map_err(|cause| output.failure(cause))
    }
}
