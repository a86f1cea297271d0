//! Lossless WebP, from 8-bit RGB or RGBA.

use std::io::Write;

use image::codecs::webp::WebPEncoder;

use super::Encoded;
use crate::film::raster::Raster;

pub(super) fn write(raster: &Raster, writer: impl Write) -> Encoded {
    let [width, height] = raster.size();
    let color = raster.layout.color_of_bytes();
    Ok(WebPEncoder::new_lossless(writer).encode(&raster.all_rows(), width, height, color)?)
}
