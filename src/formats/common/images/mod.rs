//! Image files into textures and panoramas.

mod dds;
mod exr;
mod ktx2;
#[cfg(test)]
mod tests;
mod tiff;

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::memory::{can_allocate, reserve};
use crate::limits::{IMAGE_BYTES, IMAGE_RATIO, SMALL_IMAGE_BYTES, TEXTURE_SIDE};
use crate::scene::{Bitmap, Panorama};
use crate::{Error, Result, srgb};

const TOO_LARGE: &str = "the image is too large";

/// What a material takes the levels of a texture for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// sRGB.
    Color,
    /// Plain numbers, such as a normal or an opacity.
    Data,
}

/// A decoded texture. Only a file of linear light needs a bitmap for each purpose.
#[derive(Debug)]
pub(crate) struct TextureImage {
    color: Arc<Bitmap>,
    data: Arc<Bitmap>,
    is_float: bool,
}

impl TextureImage {
    pub fn bitmap(&self, purpose: Purpose) -> Arc<Bitmap> {
        if purpose == Purpose::Color { self.color.clone() } else { self.data.clone() }
    }

    /// For formats which say that the colour space a PNG declares does not count.
    pub fn bitmap_ignoring_gamma(&self, purpose: Purpose) -> Arc<Bitmap> {
        self.bitmap(if self.is_float { purpose } else { Purpose::Data })
    }
}

/// Decodes a texture. The contents decide the format; `hint` is for TGA, which has no signature.
pub(super) fn decode_texture(bytes: &[u8], hint: Option<&Path>) -> Result<TextureImage> {
    let image = decode(bytes, hint, size_of::<[u8; 4]>())?;
    let (size, is_float) = ([image.width(), image.height()], is_float(&image));
    let bitmap = |texels| Arc::new(Bitmap::new(size, texels));
    if !is_float && !is_linear_png(bytes) {
        let texels = bytemuck::try_cast_vec(image.into_rgba8().into_raw())
            .unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec());
        let color = bitmap(texels);
        return Ok(TextureImage { data: color.clone(), color, is_float });
    }
    let is_premultiplied = image::guess_format(bytes).is_ok_and(|is| is == ImageFormat::OpenExr);
    let count = size[0] as usize * size[1] as usize;
    let (mut color, mut data) = (reserve(count)?, reserve(count)?);
    let level = |value: f32| (value * 255.0).round() as u8;
    // A row at a time, since the whole in floats may be many times the decoded image.
    for row in 0..size[1] {
        for pixel in image.crop_imm(0, row, size[0], 1).into_rgba32f().pixels() {
            let [red, green, blue, alpha] = pixel.0;
            let coverage = if is_premultiplied && alpha > 0.0 { alpha.min(1.0) } else { 1.0 };
            let light = [red, green, blue].map(|channel| channel / coverage);
            let [red, green, blue] = light.map(|channel| srgb::LEVELS.nearest(channel));
            color.push([red, green, blue, level(alpha)]);
            data.push([light[0], light[1], light[2], alpha].map(level));
        }
    }
    Ok(TextureImage { color: bitmap(color), data: bitmap(data), is_float })
}

fn is_float(image: &DynamicImage) -> bool {
    matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_))
}

/// It declares a gamma of 1, and nothing that outranks that.
fn is_linear_png(bytes: &[u8]) -> bool {
    png::Decoder::new(Cursor::new(bytes)).read_info().is_ok_and(|reader| {
        let info = reader.info();
        let is_linear =
            info.gama_chunk.is_some_and(|gamma| (gamma.into_value() - 1.0).abs() < 0.01);
        is_linear && info.srgb.is_none() && info.icc_profile.is_none()
    })
}

/// Decodes surroundings. Floats are linear light, and whole numbers sRGB unless declared linear.
pub(super) fn decode_panorama(bytes: &[u8], hint: Option<&Path>) -> Result<Panorama> {
    /// Stands in for an overexposed sun: the largest half-precision number.
    const INFINITE_LIGHT: f32 = 65_504.0;
    let image = decode(bytes, hint, size_of::<[f32; 3]>())?;
    let size = [image.width(), image.height()];
    let linear = is_float(&image) || is_linear_png(bytes);
    let mut values = image.into_rgb32f().into_raw();
    for value in &mut values {
        *value = match *value {
            encoded if !linear => srgb::decode(encoded.into()) as f32,
            f32::INFINITY => INFINITE_LIGHT,
            // Also turns NaN to zero.
            light => light.max(0.0),
        };
    }
    let texels =
        bytemuck::try_cast_vec(values).unwrap_or_else(|(_, values)| values.as_chunks().0.to_vec());
    Ok(Panorama::new(size, texels))
}

/// The texels that an image's header claims, if the limits on one image allow them.
pub(super) fn measure(bytes: &[u8], hint: Option<&Path>, kept_bytes: usize) -> Result<u64> {
    let (width, height) = open(bytes, hint, kept_bytes)?.0.dimensions();
    Ok(u64::from(width) * u64::from(height))
}

/// `kept_bytes` is the size of a texel in what the caller makes of the image.
fn decode(bytes: &[u8], hint: Option<&Path>, kept_bytes: usize) -> Result<DynamicImage> {
    let (decoder, allowance) = open(bytes, hint, kept_bytes)?;
    let (width, height) = decoder.dimensions();
    let kept = u64::from(width) * u64::from(height) * kept_bytes as u64;
    let decoded = decoder.total_bytes();
    // Decoders abort when memory runs out, and some hold a second copy while they work.
    if !can_allocate(decoded + decoded.max(kept)) {
        let cause = format!("{TOO_LARGE}: there is not enough memory for {width}x{height}");
        return Err(Error::past_limit(cause));
    }
    DynamicImage::from_decoder(decoder).map_err(|error| failure(error, allowance))
}

/// A decoder whose header has been checked, and the bytes that it may take.
fn open<'a>(
    bytes: &'a [u8],
    hint: Option<&Path>,
    kept_bytes: usize,
) -> Result<(Box<dyn ImageDecoder + 'a>, u64)> {
    let (decoder, texels_a_byte) = match ktx2::Decoder::new(bytes)? {
        Some(decoder) => (Box::new(decoder) as _, None),
        None => decoder_of(bytes, hint)?,
    };
    let allowance = allowance(texels_a_byte, bytes.len());
    let (width, height) = decoder.dimensions();
    let texels = u64::from(width) * u64::from(height);
    if texels == 0 {
        return Err(Error::input("the image is empty"));
    }
    if width.max(height) > TEXTURE_SIDE {
        return Err(Error::past_limit(format!(
            "{TOO_LARGE}: it is {width}x{height}, and the limit is {TEXTURE_SIDE} a side"
        )));
    }
    if texels_a_byte.is_some_and(|most| texels.div_ceil(most) > bytes.len() as u64) {
        return Err(Error::input(format!(
            "the image is truncated: its header claims {width}x{height}, more than {} bytes can hold",
            bytes.len()
        )));
    }
    let (decoded, kept) = (decoder.total_bytes(), texels * kept_bytes as u64);
    if decoded > allowance {
        return Err(too_large(allowance));
    }
    if kept > IMAGE_BYTES {
        return Err(too_large(IMAGE_BYTES));
    }
    Ok((decoder, allowance))
}

/// A decoder that has read the header, and its format's best compression.
fn decoder_of<'a>(
    bytes: &'a [u8],
    hint: Option<&Path>,
) -> Result<(Box<dyn ImageDecoder + 'a>, Option<u64>)> {
    let named = hint.and_then(|path| ImageFormat::from_path(path).ok());
    // An uncompressed TGA file begins like an icon.
    let signed = image::guess_format(bytes).ok().filter(|&format| format != ImageFormat::Ico);
    let is_read = |format: &ImageFormat| format.reading_enabled() || *format == ImageFormat::Dds;
    let format = signed.or(named).filter(is_read).ok_or_else(|| {
        Error::input(
            "the image is not a PNG, JPEG, WebP, TGA, BMP, GIF, TIFF, DDS, KTX2, HDR or EXR file",
        )
    })?;
    let allowance = allowance(texels_a_byte(format), bytes.len());

    let mut limits = Limits::default();
    limits.max_alloc = Some(allowance);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits.clone());
    let decoder: Box<dyn ImageDecoder> = match (format, reader.into_decoder()) {
        (_, Ok(decoder)) => Box::new(decoder),
        (ImageFormat::Dds, _) => Box::new(dds::Decoder::new(bytes)?),
        (ImageFormat::OpenExr, Err(_)) => Box::new(exr::Decoder::new(bytes)?),
        (ImageFormat::Tiff, Err(error)) => {
            Box::new(tiff::Decoder::new(bytes, limits).ok_or_else(|| failure(error, allowance))?)
        }
        (_, Err(error)) => return Err(failure(error, allowance)),
    };
    Ok((decoder, texels_a_byte(format)))
}

fn failure(error: ImageError, allowance: u64) -> Error {
    match error {
        ImageError::Limits(_) => too_large(allowance),
        ImageError::Unsupported(what) => {
            Error::input(format!("the image is not supported: {what}"))
        }
        error => Error::input(format!("the image is damaged or truncated: {error}")),
    }
}

/// The format's best compression. WebP, GIF, TIFF and EXR can describe any size in a few bytes.
fn texels_a_byte(format: ImageFormat) -> Option<u64> {
    match format {
        // One bit a texel, deflated as far as it goes.
        ImageFormat::Png => Some(8 * 1032),
        ImageFormat::Jpeg => Some(2048),
        ImageFormat::Dds => Some(2),
        ImageFormat::Tga | ImageFormat::Hdr | ImageFormat::Bmp => Some(256),
        _ => None,
    }
}

/// The bytes that a file of this length may decode to.
fn allowance(texels_a_byte: Option<u64>, length: usize) -> u64 {
    match texels_a_byte {
        Some(_) => IMAGE_BYTES,
        None => (length as u64).saturating_mul(IMAGE_RATIO).clamp(SMALL_IMAGE_BYTES, IMAGE_BYTES),
    }
}

fn too_large(allowance: u64) -> Error {
    let scope = if allowance < IMAGE_BYTES { "for a file of its size " } else { "" };
    let mebibytes = allowance >> 20;
    Error::past_limit(format!("{TOO_LARGE}: {scope}the limit is {mebibytes} MiB once decoded"))
}
