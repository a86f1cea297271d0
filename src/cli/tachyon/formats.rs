//! The picture formats, under Tachyon's names. Two that nothing else needs are written here.

use std::path::Path;

use crate::cli::{files, input_error};
use crate::film::{BitDepth, PictureFormat};
use crate::{Film, Result};

#[derive(Clone, Copy, Debug)]
pub(super) enum Format {
    Usual(PictureFormat, BitDepth),
    /// SGI's, at 8 bits.
    Rgb,
    /// Photoshop's, at 16 bits.
    Psd,
}

impl Default for Format {
    fn default() -> Self {
        Self::Usual(PictureFormat::Tga, BitDepth::Eight)
    }
}

impl Format {
    pub fn named(name: &str) -> Option<Self> {
        let usual = |format| Self::Usual(format, BitDepth::Eight);
        Some(match name.to_ascii_uppercase().as_str() {
            "TARGA" | "TGA" => usual(PictureFormat::Tga),
            "BMP" => usual(PictureFormat::Bmp),
            "PNG" => usual(PictureFormat::Png),
            "JPEG" => usual(PictureFormat::Jpeg),
            "PPM" => usual(PictureFormat::Ppm),
            "PPM48" => Self::Usual(PictureFormat::Ppm, BitDepth::Sixteen),
            "RGB" => Self::Rgb,
            "PSD48" => Self::Psd,
            _ => return None,
        })
    }

    pub fn check_size(self, size: [u32; 2]) -> Result<()> {
        match self {
            Self::Usual(format, _) => format.check_size(size),
            Self::Psd if size[0].max(size[1]) > 30_000 => {
                Err(input_error("a PSD may have at most 30000 pixels a side"))
            }
            Self::Rgb | Self::Psd => Ok(()),
        }
    }

    pub fn write(self, film: &Film, path: &Path) -> Result<()> {
        match self {
            Self::Usual(format, depth) => film.develop(depth).write(format, files::create(path)?),
            Self::Rgb => files::write(path, rgb(film)),
            Self::Psd => files::write(path, psd(film)),
        }
    }
}

/// A header of 512 bytes, then each channel's rows from the bottom up.
fn rgb(film: &Film) -> Vec<u8> {
    let [width, height] = film.size().map(|side| side as u16);
    // The mark; uncompressed bytes; three dimensions and their sizes; values from 0 to 255.
    let header = [474, 1, 3, width, height, 3, 0, 0, 0, 255];
    let mut bytes = header.map(u16::to_be_bytes).concat();
    bytes.resize(512, 0);
    let values = film.to_rgba8();
    for channel in 0..3 {
        for row in values.rchunks(4 * usize::from(width)) {
            bytes.extend(row.iter().skip(channel).step_by(4));
        }
    }
    bytes
}

/// A header, three empty sections, then each channel's rows from the top down.
fn psd(film: &Film) -> Vec<u8> {
    let [width, height] = film.size().map(u32::to_be_bytes);
    let (version_and_channels, bits_and_mode) = ([0, 1, 0, 0, 0, 0, 0, 0, 0, 3], [0, 16, 0, 3]);
    let header = [&b"8BPS"[..], &version_and_channels, &height, &width, &bits_and_mode, &[0; 14]];
    let (mut bytes, values) = (header.concat(), film.to_rgba16());
    for channel in 0..3 {
        bytes.extend(values.iter().skip(channel).step_by(4).flat_map(|value| value.to_be_bytes()));
    }
    bytes
}
