//! TIFF files with a palette, or with JPEG's luma and chroma. The image crate refuses both, so it
//! gets a copy that calls its samples grey or RGB, and they are converted here.

use std::io::Cursor;

use image::codecs::tiff::TiffDecoder;
use image::{ColorType, ImageDecoder, ImageResult, Limits};

const COMPRESSION: usize = 259;
const JPEG: usize = 7;
const PHOTOMETRIC: usize = 262;
const GREY: u8 = 1;
const RGB: u8 = 2;
const PALETTE: usize = 3;
const LUMA_AND_CHROMA: usize = 6;
const COLOR_MAP: usize = 320;

pub(super) struct Decoder {
    samples: TiffDecoder<Cursor<Vec<u8>>>,
    palette: Option<Vec<[u8; 3]>>,
}

impl Decoder {
    /// `None` if it is of neither kind, or is damaged.
    pub fn new(bytes: &[u8], limits: Limits) -> Option<Self> {
        let is_big_endian = bytes.starts_with(b"MM");
        let number = |at: usize, length: usize| {
            let digits = bytes.get(at..)?.get(..length)?.iter();
            let append = |number: usize, &digit: &u8| number << 8 | usize::from(digit);
            Some(if is_big_endian { digits.fold(0, append) } else { digits.rfold(0, append) })
        };
        let directory = number(4, 4)?;
        // Where the tag's value is, or its offset if it is long.
        let field = |tag: usize| {
            let mut entries = (0..number(directory, 2)?).map(|entry| directory + 2 + 12 * entry);
            entries.find(|&at| number(at, 2) == Some(tag)).map(|at| at + 8)
        };
        let photometric = field(PHOTOMETRIC)?;
        let (disguise, expected, palette) = match number(photometric, 2)? {
            PALETTE => {
                let map = number(field(COLOR_MAP)?, 4)?;
                let level = |channel: usize, index: usize| {
                    Some((number(map + 2 * (256 * channel + index), 2)? >> 8) as u8)
                };
                let color = |index| Some([level(0, index)?, level(1, index)?, level(2, index)?]);
                (GREY, ColorType::L8, Some((0..256).map(color).collect::<Option<_>>()?))
            }
            LUMA_AND_CHROMA if number(field(COMPRESSION)?, 2)? == JPEG => {
                (RGB, ColorType::Rgb8, None)
            }
            _ => return None,
        };
        let mut copy = bytes.to_vec();
        copy[photometric + usize::from(is_big_endian)] = disguise;
        let mut samples = TiffDecoder::new(Cursor::new(copy)).ok()?;
        samples.set_limits(limits).ok()?;
        (samples.original_color_type() == expected.into()).then_some(Self { samples, palette })
    }
}

impl ImageDecoder for Decoder {
    fn dimensions(&self) -> (u32, u32) {
        self.samples.dimensions()
    }

    fn color_type(&self) -> ColorType {
        ColorType::Rgb8
    }

    fn read_image(self, out: &mut [u8]) -> ImageResult<()> {
        let Some(palette) = self.palette else {
            self.samples.read_image(out)?;
            out.as_chunks_mut().0.iter_mut().for_each(|texel| *texel = to_rgb(*texel));
            return Ok(());
        };
        let mut indices = vec![0; out.len() / 3];
        self.samples.read_image(&mut indices)?;
        for (texel, index) in out.as_chunks_mut().0.iter_mut().zip(indices) {
            *texel = palette[usize::from(index)];
        }
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, out: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(out)
    }
}

/// As JPEG defines it.
fn to_rgb([luma, blue, red]: [u8; 3]) -> [u8; 3] {
    let (blue, red) = (f32::from(blue) - 128.0, f32::from(red) - 128.0);
    let offsets = [1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue];
    offsets.map(|offset| (f32::from(luma) + offset).round() as u8)
}
