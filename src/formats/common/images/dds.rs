//! The first surface of a DDS file, at its largest level.

use image::{ColorType, ImageDecoder, ImageResult};

use crate::formats::common::text::quoted;
use crate::{Error, Result};

const HEADER: usize = 128;
/// With the extension that Direct3D 10 brought.
const LONG_HEADER: usize = HEADER + 20;
const HAS_ALPHA: u32 = 0x3;
const HAS_CODE: u32 = 0x4;
const IS_GREY: u32 = 0x2_0000;

#[derive(Clone, Copy)]
enum Encoding {
    /// Block compression, by its number.
    Blocks(u8),
    /// The bits of red, green, blue and alpha in a texel of this many bytes.
    Masks([u32; 4], usize),
}

pub(super) struct Decoder<'a> {
    size: [usize; 2],
    encoding: Encoding,
    data: &'a [u8],
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let truncated = || Error::input("the image is damaged or truncated");
        let unsupported = |what| Error::input(format!("the image is not supported: DDS {what}"));
        let header = bytes.get(..HEADER).filter(|header| header.starts_with(b"DDS "));
        let words = header.ok_or_else(truncated)?.as_chunks().0;
        let word = |index: usize| u32::from_le_bytes(words[index]);
        let (size, flags, code, bits) = ([word(4), word(3)], word(20), &words[21], word(22));
        let mut start = HEADER;
        let encoding = match code {
            _ if flags & HAS_CODE == 0 && matches!(bits, 8 | 16 | 24 | 32) => {
                let [red, green, blue] = if flags & IS_GREY == 0 { [23, 24, 25] } else { [23; 3] };
                let alpha = if flags & HAS_ALPHA == 0 { 0 } else { word(26) };
                Encoding::Masks([word(red), word(green), word(blue), alpha], bits as usize / 8)
            }
            b"DXT1" => Encoding::Blocks(1),
            b"DXT3" => Encoding::Blocks(2),
            b"DXT5" => Encoding::Blocks(3),
            b"ATI1" | b"BC4U" => Encoding::Blocks(4),
            b"ATI2" | b"BC5U" => Encoding::Blocks(5),
            b"DX10" => {
                start = LONG_HEADER;
                let number =
                    u32::from_le_bytes(*bytes[HEADER..].first_chunk().ok_or_else(truncated)?);
                numbered(number).ok_or_else(|| unsupported(format!("in DXGI format {number}")))?
            }
            _ => return Err(unsupported(format!("in {}", quoted(&String::from_utf8_lossy(code))))),
        };
        let size = size.map(|side| side as usize);
        let (cells, cell_bytes) = match encoding {
            Encoding::Blocks(kind) => (size.map(|side| side.div_ceil(4)), block_bytes(kind)),
            Encoding::Masks(_, bytes) => (size, bytes),
        };
        let length = cells[0].saturating_mul(cells[1]).saturating_mul(cell_bytes);
        let data = bytes.get(start..).and_then(|data| data.get(..length)).ok_or_else(truncated)?;
        Ok(Self { size, encoding, data })
    }
}

/// By its `DXGI_FORMAT`.
fn numbered(format: u32) -> Option<Encoding> {
    Some(match format {
        27..=29 => Encoding::Masks([0xff, 0xff00, 0xff_0000, 0xff00_0000], 4),
        61 => Encoding::Masks([0xff, 0xff, 0xff, 0], 1),
        70..=72 => Encoding::Blocks(1),
        73..=75 => Encoding::Blocks(2),
        76..=78 => Encoding::Blocks(3),
        79 | 80 => Encoding::Blocks(4),
        82 | 83 => Encoding::Blocks(5),
        87 | 90 | 91 => Encoding::Masks([0xff_0000, 0xff00, 0xff, 0xff00_0000], 4),
        88 | 92 | 93 => Encoding::Masks([0xff_0000, 0xff00, 0xff, 0], 4),
        97..=99 => Encoding::Blocks(7),
        _ => return None,
    })
}

fn block_bytes(kind: u8) -> usize {
    if matches!(kind, 1 | 4) { 8 } else { 16 }
}

/// Four rows of four texels.
fn unpack_block(kind: u8, block: &[u8]) -> [[u8; 4]; 16] {
    let mut texels = [[0; 4]; 16];
    let mut narrow = [0; 32];
    match kind {
        1 => bcdec_rs::bc1(block, texels.as_flattened_mut(), 16),
        2 => bcdec_rs::bc2(block, texels.as_flattened_mut(), 16),
        3 => bcdec_rs::bc3(block, texels.as_flattened_mut(), 16),
        4 => {
            bcdec_rs::bc4(block, &mut narrow, 4, false);
            texels = std::array::from_fn(|at| [narrow[at], narrow[at], narrow[at], u8::MAX]);
        }
        5 => {
            bcdec_rs::bc5(block, &mut narrow, 8, false);
            texels = std::array::from_fn(|at| unit_normal(narrow[2 * at], narrow[2 * at + 1]));
        }
        _ => bcdec_rs::bc7(block, texels.as_flattened_mut(), 16),
    }
    texels
}

/// Two channels hold a normal, whose third follows from its length.
fn unit_normal(red: u8, green: u8) -> [u8; 4] {
    let [x, y] = [red, green].map(|level| f32::from(level) / 127.5 - 1.0);
    let z = (1.0 - x * x - y * y).max(0.0).sqrt();
    [red, green, (z * 127.5 + 128.0) as u8, u8::MAX]
}

/// A channel that has no bits is full.
fn unpack_masked(masks: [u32; 4], bytes: &[u8]) -> [u8; 4] {
    let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    let level = |mask: u64| ((bits & mask) * 255 + mask / 2).checked_div(mask).unwrap_or(255) as u8;
    masks.map(u64::from).map(level)
}

impl ImageDecoder for Decoder<'_> {
    fn dimensions(&self) -> (u32, u32) {
        (self.size[0] as u32, self.size[1] as u32)
    }

    fn color_type(&self) -> ColorType {
        ColorType::Rgba8
    }

    fn read_image(self, out: &mut [u8]) -> ImageResult<()> {
        let ([width, height], out) = (self.size, out.as_chunks_mut().0);
        match self.encoding {
            Encoding::Masks(masks, bytes) => {
                for (texel, bytes) in out.iter_mut().zip(self.data.chunks_exact(bytes)) {
                    *texel = unpack_masked(masks, bytes);
                }
            }
            Encoding::Blocks(kind) => {
                let across = width.div_ceil(4);
                for (number, block) in self.data.chunks_exact(block_bytes(kind)).enumerate() {
                    for (at, texel) in unpack_block(kind, block).into_iter().enumerate() {
                        let (x, y) = (number % across * 4 + at % 4, number / across * 4 + at / 4);
                        if x < width && y < height {
                            out[y * width + x] = texel;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, out: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(out)
    }
}
