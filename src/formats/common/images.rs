//! Image files into textures and panoramas.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::memory::can_allocate;
use crate::limits::{IMAGE_BYTES, IMAGE_RATIO, SMALL_IMAGE_BYTES, TEXTURE_SIDE};
use crate::scene::{Bitmap, Panorama};
use crate::{Error, Result, srgb};

const TOO_LARGE: &str = "the image is too large";

/// Decodes a texture. The contents decide the format; `hint` is for TGA, which has no signature.
pub(super) fn decode_bitmap(bytes: &[u8], hint: Option<&Path>) -> Result<Bitmap> {
    let image = decode(bytes, hint, size_of::<[u8; 4]>())?;
    let size = [image.width(), image.height()];
    let encode = |light: &[f32]| {
        let [red, green, blue] = [0, 1, 2].map(|channel| srgb::LEVELS.nearest(light[channel]));
        [red, green, blue, light.get(3).map_or(u8::MAX, |alpha| (alpha * 255.0).round() as u8)]
    };
    let texels = match image {
        DynamicImage::ImageRgb32F(image) => image.chunks_exact(3).map(encode).collect(),
        DynamicImage::ImageRgba32F(image) => image.chunks_exact(4).map(encode).collect(),
        image => bytemuck::try_cast_vec(image.into_rgba8().into_raw())
            .unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec()),
    };
    Ok(Bitmap::new(size, texels))
}

/// Decodes surroundings. HDR and EXR hold linear light, and other formats sRGB.
pub(super) fn decode_panorama(bytes: &[u8], hint: Option<&Path>) -> Result<Panorama> {
    /// Stands in for an overexposed sun: the largest half-precision number.
    const INFINITE_LIGHT: f32 = 65_504.0;
    let image = decode(bytes, hint, size_of::<[f32; 3]>())?;
    let size = [image.width(), image.height()];
    let linear = matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_));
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
) -> Result<(impl ImageDecoder + use<'a>, u64)> {
    let named = hint.and_then(|path| ImageFormat::from_path(path).ok());
    // An uncompressed TGA file begins like an icon.
    let signed = image::guess_format(bytes).ok().filter(|&format| format != ImageFormat::Ico);
    let format = signed.or(named).filter(ImageFormat::reading_enabled).ok_or_else(|| {
        Error::input("the image is not a PNG, JPEG, WebP, TGA, BMP, GIF, HDR or EXR file")
    })?;
    let allowance = allowance(format, bytes.len());

    let mut limits = Limits::default();
    limits.max_alloc = Some(allowance);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(|error| failure(error, allowance))?;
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
    if texels_a_byte(format).is_some_and(|most| texels.div_ceil(most) > bytes.len() as u64) {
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

fn failure(error: ImageError, allowance: u64) -> Error {
    match error {
        ImageError::Limits(_) => too_large(allowance),
        error => Error::input(format!("the image is damaged or truncated: {error}")),
    }
}

/// The format's best compression. WebP, GIF and EXR can describe any size in a few bytes.
fn texels_a_byte(format: ImageFormat) -> Option<u64> {
    match format {
        // One bit a texel, deflated as far as it goes.
        ImageFormat::Png => Some(8 * 1032),
        ImageFormat::Jpeg => Some(2048),
        ImageFormat::Tga | ImageFormat::Hdr | ImageFormat::Bmp => Some(256),
        _ => None,
    }
}

/// The bytes that a file of this length may decode to.
fn allowance(format: ImageFormat, length: usize) -> u64 {
    match texels_a_byte(format) {
        Some(_) => IMAGE_BYTES,
        None => (length as u64).saturating_mul(IMAGE_RATIO).clamp(SMALL_IMAGE_BYTES, IMAGE_BYTES),
    }
}

fn too_large(allowance: u64) -> Error {
    let scope = if allowance < IMAGE_BYTES { "for a file of its size " } else { "" };
    let mebibytes = allowance >> 20;
    Error::past_limit(format!("{TOO_LARGE}: {scope}the limit is {mebibytes} MiB once decoded"))
}

#[cfg(test)]
mod tests {
    use image::{ImageBuffer, Rgb};

    use super::*;
    use crate::fixtures::{assert_near, assert_refused, encoded, image_file};

    const TEXELS: [[u8; 4]; 2] = [[255, 0, 0, 255], [0, 128, 255, 255]];

    #[test]
    fn lossless_formats_keep_their_texels_whatever_their_name() {
        use ImageFormat::{Bmp, Gif, Png, Tga, WebP};
        for format in [Png, WebP, Tga, Bmp, Gif] {
            let bitmap = decode_bitmap(&image_file(format, &TEXELS), Some(Path::new("a.TGA")));
            assert_eq!(bitmap.unwrap(), Bitmap::new([2, 1], TEXELS.to_vec()), "{format:?}");
        }
    }

    #[test]
    fn jpeg_and_sixteen_bit_png_are_read() {
        let grey = ImageBuffer::from_pixel(8, 8, Rgb([100_u8; 3])).into();
        let jpeg = decode_bitmap(&encoded(&grey, ImageFormat::Jpeg), None).unwrap();
        assert!(jpeg.texels[0][0].abs_diff(100) <= 1);
        let deep = ImageBuffer::from_pixel(1, 1, Rgb([0xffff_u16, 0x8080, 0])).into();
        let png = decode_bitmap(&encoded(&deep, ImageFormat::Png), None).unwrap();
        assert_eq!(png.texels, [[255, 128, 0, 255]]);
    }

    #[test]
    fn panoramas_hold_linear_light() {
        let bright = ImageBuffer::from_pixel(2, 1, Rgb([8.0_f32, 0.5, 0.0])).into();
        for format in [ImageFormat::Hdr, ImageFormat::OpenExr] {
            let bytes = encoded(&bright, format);
            assert_near(&decode_panorama(&bytes, None).unwrap().texels[1], &[8.0, 0.5, 0.0]);
            assert_eq!(decode_bitmap(&bytes, None).unwrap().texels[1], [255, 188, 0, 255]);
        }
        let png = decode_panorama(&image_file(ImageFormat::Png, &TEXELS), None).unwrap();
        assert_near(&png.texels[1], &[0.0, 0.2159, 1.0]);
    }

    #[test]
    fn headers_are_checked_before_decoding() {
        let claiming = |side: u16| {
            let mut tga = image_file(ImageFormat::Tga, &TEXELS);
            tga[12..16].copy_from_slice([side.to_le_bytes(); 2].as_flattened());
            decode_bitmap(&tga, Some(Path::new("a.tga")))
        };
        assert_refused(claiming(20_000), &["20000x20000", "limit is 16384"]);
        assert_refused(claiming(16_000), &["truncated", "16000x16000"]);
        assert_refused(
            decode_bitmap(&image_file(ImageFormat::Png, &TEXELS)[..45], None),
            &["truncated"],
        );
        assert_refused(decode_bitmap(b"DDS    ", None), &["not a PNG"]);
    }
}
