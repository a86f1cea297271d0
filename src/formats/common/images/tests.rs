use image::{ImageBuffer, Rgb, Rgba};

use super::*;
use crate::fixtures::{assert_near, assert_refused, encoded, image_file};

const TEXELS: [[u8; 4]; 2] = [[255, 0, 0, 255], [0, 128, 255, 255]];

fn decode_bitmap(bytes: &[u8], hint: Option<&Path>) -> Result<Bitmap> {
    decode_texture(bytes, hint).map(|image| Bitmap::clone(&image.color))
}

/// The first texel as a colour, and as data.
fn first_texel(bytes: &[u8]) -> [[u8; 4]; 2] {
    let image = decode_texture(bytes, None).unwrap();
    [Purpose::Color, Purpose::Data].map(|purpose| image.bitmap(purpose).texels[0])
}

#[test]
fn lossless_formats_keep_their_texels_whatever_their_name() {
    use ImageFormat::{Bmp, Gif, Png, Tga, Tiff, WebP};
    for format in [Png, WebP, Tga, Bmp, Gif, Tiff] {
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
    assert_refused(decode_bitmap(b"KTX    ", None), &["not a PNG"]);
}

#[test]
fn floats_are_encoded_as_colours_and_kept_as_data() {
    let flat = ImageBuffer::from_pixel(1, 1, Rgb([0.5_f32, 0.25, 1.0])).into();
    for format in [ImageFormat::OpenExr, ImageFormat::Hdr, ImageFormat::Tiff] {
        assert_eq!(
            first_texel(&encoded(&flat, format)),
            [[188, 137, 255, 255], [128, 64, 255, 255]]
        );
    }
    let half_clear = ImageBuffer::from_pixel(1, 1, Rgba([0.5_f32, 0.25, 0.0, 0.5])).into();
    let texels = first_texel(&encoded(&half_clear, ImageFormat::OpenExr));
    assert_eq!(texels, [[255, 188, 0, 128], [255, 128, 0, 128]]);
}

fn exr_with(channels: &[(&str, f32)]) -> Vec<u8> {
    use ::exr::prelude::{AnyChannel, AnyChannels, FlatSamples, Image, WritableImage};
    let channel = |&(name, value)| AnyChannel::new(name, FlatSamples::F32(vec![value; 6]));
    let channels = AnyChannels::sort(channels.iter().map(channel).collect());
    let mut bytes = Cursor::new(Vec::new());
    Image::from_channels((3, 2), channels).write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

#[test]
fn an_exr_may_be_grey_or_name_its_layer() {
    for name in ["Y", "R", "A", "height"] {
        let grey = exr_with(&[(name, 0.5)]);
        assert_eq!(first_texel(&grey), [[188, 188, 188, 255], [128, 128, 128, 255]], "{name}");
        assert_eq!(decode_panorama(&grey, None).unwrap().texels, [[0.5; 3]; 6]);
    }
    assert_eq!(first_texel(&exr_with(&[("Y", 0.5), ("A", 0.5)]))[0], [255, 255, 255, 128]);
    let layered = exr_with(&[("sky.R", 1.0), ("sky.G", 0.0), ("sky.B", 0.5), ("Z", 9.0)]);
    assert_eq!(first_texel(&layered)[0], [255, 0, 188, 255]);
    let vectors = exr_with(&[("U", 0.0), ("V", 0.0)]);
    assert_refused(decode_bitmap(&vectors, None), &["not supported", "`U`, `V`"]);
}

#[test]
fn a_png_may_declare_linear_light() {
    let with_gamma = |gamma: f32| {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
        encoder.set_source_gamma(png::ScaledFloat::new(gamma));
        encoder.write_header().unwrap().write_image_data(&[128]).unwrap();
        bytes
    };
    let (linear, stored) = (with_gamma(1.0), [128, 128, 128, 255]);
    assert_eq!(first_texel(&linear), [[188, 188, 188, 255], stored]);
    assert_near(&decode_panorama(&linear, None).unwrap().texels[0], &[0.502; 3]);
    let image = decode_texture(&linear, None).unwrap();
    assert_eq!(image.bitmap_ignoring_gamma(Purpose::Color).texels, [stored]);
    assert_eq!(first_texel(&with_gamma(0.45455)), [stored; 2]);
}

/// `format` is the flags, the code, the bits of a texel and the four masks.
fn dds([width, height]: [u32; 2], format: [u32; 7], data: &[u8]) -> Vec<u8> {
    let mut words = [0; 32];
    words[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0, height, width]);
    words[20..27].copy_from_slice(&format);
    words.iter().flat_map(|word| word.to_le_bytes()).chain(data.iter().copied()).collect()
}

fn coded(code: &[u8; 4]) -> [u32; 7] {
    [4, u32::from_le_bytes(*code), 0, 0, 0, 0, 0]
}

#[test]
fn dds_is_read_in_blocks_and_in_masks() {
    let [red, blue] = [[0, 0xf8, 0, 0, 0, 0, 0, 0], [0x1f, 0, 0, 0, 0, 0, 0, 0]];
    let odd = decode_bitmap(&dds([5, 3], coded(b"DXT1"), &[red, blue].concat()), None).unwrap();
    assert_eq!((odd.size, &odd.texels[13..]), ([5, 3], &[[255, 0, 0, 255], [0, 0, 255, 255]][..]));
    let half = [128, 0, 0, 0, 0, 0, 0, 0];
    let extension = [&[72][..], &[0; 19], &blue].concat();
    for (format, data, texel) in [
        (coded(b"DXT5"), [half, red].concat(), [255, 0, 0, 128]),
        (coded(b"ATI1"), half.to_vec(), [128, 128, 128, 255]),
        (coded(b"ATI2"), [half, half].concat(), [128, 128, 255, 255]),
        (coded(b"DX10"), extension, [0, 0, 255, 255]),
        ([0x41, 0, 32, 0xff_0000, 0xff00, 0xff, 0xff00_0000], vec![1, 2, 3, 4], [3, 2, 1, 4]),
        ([0x40, 0, 16, 0xf800, 0x7e0, 0x1f, 0], vec![0xe0, 7], [0, 255, 0, 255]),
    ] {
        assert_eq!(first_texel(&dds([1, 1], format, &data))[0], texel);
    }
    assert_refused(decode_bitmap(&dds([8, 8], coded(b"DXT1"), &red), None), &["truncated"]);
    assert_refused(decode_bitmap(&dds([4, 4], coded(b"ETC1"), &red), None), &["`ETC1`"]);
}

/// A big-endian file of one strip, 8 by 8 texels. Its palette, if it needs one, has orange at 1.
fn tiff_with(photometric: u16, compression: u16, samples: u16, strip: &[u8]) -> Vec<u8> {
    const STRIP_AT: u16 = 8 + 2 * 768;
    let mut palette = [0_u16; 768];
    (palette[1], palette[257]) = (0xffff, 0x8080);
    let length = strip.len() as u16;
    let tags = [
        (256, 8),
        (257, 8),
        (258, 8),
        (259, compression),
        (262, photometric),
        (273, STRIP_AT),
        (277, samples),
        (279, length),
    ];
    let entries = tags.into_iter().flat_map(|(tag, value)| [tag, 3, 0, 1, value, 0]);
    let directory = [9].into_iter().chain(entries).chain([320, 3, 0, 768, 0, 8, 0, 0]);
    let start = [0x4d4d, 42, 0, STRIP_AT + length].into_iter().chain(palette);
    start
        .flat_map(u16::to_be_bytes)
        .chain(strip.iter().copied())
        .chain(directory.flat_map(u16::to_be_bytes))
        .collect()
}

#[test]
fn a_tiff_may_have_a_palette_or_hold_a_jpeg() {
    let orange = [255, 128, 0, 255];
    assert_eq!(first_texel(&tiff_with(3, 1, 1, &[1; 64]))[0], orange);
    let jpeg =
        encoded(&ImageBuffer::from_pixel(8, 8, Rgb([255_u8, 128, 0])).into(), ImageFormat::Jpeg);
    let texel = first_texel(&tiff_with(6, 7, 3, &jpeg))[0];
    assert!(texel.iter().zip(orange).all(|(found, level)| found.abs_diff(level) <= 3), "{texel:?}");
}

#[test]
fn damaged_images_never_panic() {
    let mut random = fastrand::Rng::with_seed(3);
    let blocks: Vec<u8> =
        [98].into_iter().chain([0; 19]).chain((0..64).map(|_| random.u8(..))).collect();
    let tiff = image_file(ImageFormat::Tiff, &TEXELS);
    for sound in [
        dds([8, 8], coded(b"DX10"), &blocks),
        tiff,
        tiff_with(3, 1, 1, &[1; 64]),
        exr_with(&[("Y", 1.0)]),
    ] {
        let accepted = (0..400).filter(|_| {
            let mut bytes = sound.clone();
            bytes[random.usize(..sound.len())] = random.u8(..);
            decode_bitmap(&bytes, None).is_ok()
        });
        assert!((1..400).contains(&accepted.count()));
    }
}
