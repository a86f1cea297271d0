//! Image files into textures and panoramas.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use crate::limits::TEXTURE_SIDE;
use crate::scene::{Bitmap, Panorama};
use crate::{Error, Result};

/// The most memory that decoding may take: the largest texture, at eight bytes a texel.
const DECODED_BYTES: u64 = 8 * TEXTURE_SIDE as u64 * TEXTURE_SIDE as u64;
const PAST_LIMIT: &str = "the image is too large";

/// Decodes a texture. The contents decide the format; `hint` is for TGA, which has no signature.
pub(crate) fn decode_bitmap(bytes: &[u8], hint: Option<&Path>) -> Result<Bitmap> {
    let image = decode(bytes, hint)?;
    let size = [image.width(), image.height()];
    let texels = if holds_linear_light(&image) {
        let byte = |share: f32| (share * 255.0).round() as u8;
        let encode = |light: f32| byte(linear_to_srgb(light));
        let encode = |&[r, g, b, a]: &[f32; 4]| [encode(r), encode(g), encode(b), byte(a)];
        image.into_rgba32f().as_chunks().0.iter().map(encode).collect()
    } else {
        bytemuck::try_cast_vec(image.into_rgba8().into_raw())
            .unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec())
    };
    Ok(Bitmap::new(size, texels))
}

/// Decodes surroundings. HDR and EXR hold linear light, and other formats sRGB.
pub(crate) fn decode_panorama(bytes: &[u8], hint: Option<&Path>) -> Result<Panorama> {
    /// Stands in for an overexposed sun: the largest half-precision number.
    const INFINITE_LIGHT: f32 = 65_504.0;
    let image = decode(bytes, hint)?;
    let size = [image.width(), image.height()];
    if u64::from(size[0]) * u64::from(size[1]) * 12 > DECODED_BYTES {
        return Err(too_large());
    }
    let linear = holds_linear_light(&image);
    let mut values = image.into_rgb32f().into_raw();
    for value in &mut values {
        *value = match *value {
            encoded if !linear => srgb_to_linear(encoded),
            f32::INFINITY => INFINITE_LIGHT,
            // Also turns NaN to zero.
            light => light.max(0.0),
        };
    }
    let texels =
        bytemuck::try_cast_vec(values).unwrap_or_else(|(_, values)| values.as_chunks().0.to_vec());
    Ok(Panorama::new(size, texels))
}

/// The light that an sRGB value from 0 to 1 stands for.
pub(crate) fn srgb_to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn linear_to_srgb(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

fn holds_linear_light(image: &DynamicImage) -> bool {
    matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_))
}

fn decode(bytes: &[u8], hint: Option<&Path>) -> Result<DynamicImage> {
    let named = hint.and_then(|path| ImageFormat::from_path(path).ok());
    // An uncompressed TGA file begins like an icon.
    let signed = image::guess_format(bytes).ok().filter(|&format| format != ImageFormat::Ico);
    let format = signed.or(named).filter(ImageFormat::reading_enabled).ok_or_else(|| {
        Error::input("the image is not a PNG, JPEG, WebP, TGA, BMP, GIF, HDR or EXR file")
    })?;
    let failed = |error: ImageError| match error {
        ImageError::Limits(_) => too_large(),
        error => Error::input(format!("the image is damaged or truncated: {error}")),
    };

    let mut limits = Limits::default();
    limits.max_alloc = Some(DECODED_BYTES);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(failed)?;
    let (width, height) = decoder.dimensions();
    if width.min(height) == 0 {
        return Err(Error::input("the image is empty"));
    }
    if width.max(height) > TEXTURE_SIDE {
        return Err(Error::input(format!(
            "{PAST_LIMIT}: it is {width}x{height}, and the limit is {TEXTURE_SIDE} a side"
        )));
    }
    if u64::from(width) * u64::from(height) > most_texels(format, bytes.len()) {
        return Err(Error::input(format!(
            "the image is truncated: its header claims {width}x{height}, more than {} bytes can hold",
            bytes.len()
        )));
    }
    if decoder.total_bytes() > DECODED_BYTES {
        return Err(too_large());
    }
    DynamicImage::from_decoder(decoder).map_err(failed)
}

/// A bound on what a file of this length can hold, from its format's best compression.
fn most_texels(format: ImageFormat, length: usize) -> u64 {
    let texels_a_byte = match format {
        ImageFormat::Png => 8 * 1032,
        ImageFormat::Jpeg => 2048,
        ImageFormat::Tga | ImageFormat::Hdr | ImageFormat::Bmp => 256,
        _ => u64::MAX,
    };
    (length as u64).saturating_mul(texels_a_byte)
}

fn too_large() -> Error {
    Error::input(format!("{PAST_LIMIT}: the limit is {} GiB once decoded", DECODED_BYTES >> 30))
}

/// The image was refused for its size, and may well be sound.
pub(crate) fn is_past_limit(error: &Error) -> bool {
    error.message().starts_with(PAST_LIMIT)
}

#[cfg(test)]
mod tests {
    use image::{ImageBuffer, Rgb};

    use super::*;
    use crate::import::mesh_fixtures::{assert_near, assert_refused, encoded, image_file};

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
