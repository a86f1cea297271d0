//! Lossless WebP, from 8-bit RGB or RGBA.

use std::io::Write;

use image::ExtendedColorType;
use image::codecs::webp::WebPEncoder;

use super::Encoded;
use crate::film::raster::Raster;

pub(super) fn write(raster: &Raster, writer: impl Write) -> Encoded {
    let [width, height] = raster.size();
    let color =
        if raster.layout.alpha { ExtendedColorType::Rgba8 } else { ExtendedColorType::Rgb8 };
    Ok(WebPEncoder::new_lossless(writer).encode(&raster.all_rows(), width, height, color)?)
}
