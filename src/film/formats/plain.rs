//! The uncompressed formats that older renderers write: Targa, BMP and PPM.

use std::io::Write;

use image::codecs::bmp::BmpEncoder;
use image::codecs::tga::TgaEncoder;

use super::Encoded;
use crate::film::raster::{BitDepth, Raster};

pub(super) fn write_tga(raster: &Raster, writer: impl Write) -> Encoded {
    let [width, height] = raster.size();
    let encoder = TgaEncoder::new(writer).disable_rle();
    Ok(encoder.encode(&raster.all_rows(), width, height, raster.layout.color_of_bytes())?)
}

pub(super) fn write_bmp(raster: &Raster, mut writer: impl Write) -> Encoded {
    let [width, height] = raster.size();
    let mut encoder = BmpEncoder::new(&mut writer);
    Ok(encoder.encode(&raster.all_rows(), width, height, raster.layout.color_of_bytes())?)
}

/// The binary kind, whose values are laid out as a raster's are.
pub(super) fn write_ppm(raster: &Raster, mut writer: impl Write) -> Encoded {
    let [width, height] = raster.size();
    let white = if raster.layout.depth == BitDepth::Eight { 255 } else { 65_535 };
    write!(writer, "P6\n{width} {height}\n{white}\n")?;
    Ok(writer.write_all(&raster.all_rows())?)
}
