//! The largest level of a KTX2 file that holds Basis Universal's ETC1S or UASTC.
//!
//! The transcoder trusts the header's offsets and lengths, so they are checked here first.

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::error::{DecodingError, ImageFormatHint};
use image::{ColorType, ImageDecoder, ImageError, ImageResult};

use crate::{Error, Result};

const SIGNATURE: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";
/// With the first level's entry.
const HEADER: usize = 104;
const ETC1S: u8 = 163;
const UASTC: u8 = 166;
const ZSTANDARD: u32 = 2;
/// The names of channels that keep green where alpha would be.
const ETC1S_GREEN: u8 = 4;
const UASTC_RED_AND_GREEN: u8 = 5;

pub(super) struct Decoder<'a> {
    bytes: &'a [u8],
    size: (u32, u32),
    green_is_last: bool,
}

impl<'a> Decoder<'a> {
    /// `None` for a file of another format.
    pub fn new(bytes: &'a [u8]) -> Result<Option<Self>> {
        if !bytes.starts_with(SIGNATURE) {
            return Ok(None);
        }
        let damaged = || Error::input("the KTX2 image is damaged or truncated");
        let unsupported = |what| Error::input(format!("the image is not supported: KTX2 {what}"));
        let header = bytes.get(..HEADER).ok_or_else(damaged)?;
        let word = |at: usize| u32::from_le_bytes(header.as_chunks().0[at / 4]);
        let long = |at: usize| u64::from_le_bytes(header.as_chunks().0[at / 8]);
        let part = |start: u64, length: u64| {
            let rest = bytes.get(usize::try_from(start).ok()?..)?;
            rest.get(..usize::try_from(length).ok()?)
        };
        let [format, width, height, depth, layers, faces] = [12, 20, 24, 28, 32, 36].map(word);
        let description = part(word(48).into(), word(52).into()).filter(|part| part.len() >= 44);
        let description = description.ok_or_else(damaged)?;
        let model = description[12];
        if format != 0 || ![ETC1S, UASTC].contains(&model) {
            return Err(unsupported("other than ETC1S and UASTC"));
        }
        if depth > 0 || layers > 1 || faces > 1 {
            return Err(unsupported("volumes, arrays and cube maps"));
        }
        let [tables, level] = [64, 80].map(|at| part(long(at), long(at + 8)));
        let blocks = u64::from(width.div_ceil(4)) * u64::from(height.div_ceil(4));
        let unpacks_to_its_size = word(44) != ZSTANDARD || blocks.checked_mul(16) == Some(long(96));
        if tables.is_none() || level.is_none() || !unpacks_to_its_size {
            return Err(damaged());
        }
        let channel = |sample: usize| description.get(31 + 16 * sample).map(|id| id & 15);
        let green_is_last = match model {
            ETC1S => channel(1) == Some(ETC1S_GREEN),
            _ => channel(0) == Some(UASTC_RED_AND_GREEN),
        };
        Ok(Some(Self { bytes, size: (width, height), green_is_last }))
    }
}

impl ImageDecoder for Decoder<'_> {
    fn dimensions(&self) -> (u32, u32) {
        self.size
    }

    fn color_type(&self) -> ColorType {
        ColorType::Rgba8
    }

    fn read_image(self, out: &mut [u8]) -> ImageResult<()> {
        let read =
            |all: Transcoder| all.transcode_into(0, TargetFormat::Rgba32, DecodeFlags::NONE, out);
        Transcoder::new(self.bytes).and_then(read).map_err(|_| {
            let format = ImageFormatHint::Name("KTX2".into());
            ImageError::Decoding(DecodingError::new(format, "its blocks cannot be unpacked"))
        })?;
        if self.green_is_last {
            for texel in out.as_chunks_mut().0 {
                let [red, _, _, green] = *texel;
                *texel = [red, green, 0, u8::MAX];
            }
        }
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, out: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(out)
    }
}

#[cfg(test)]
mod tests {
    use base64::prelude::{BASE64_STANDARD, Engine};

    use super::super::{Purpose, decode_texture};
    use super::*;
    use crate::fixtures::assert_refused;

    /// Three by two texels of one colour, in UASTC.
    fn file(color: [u8; 4], channels: u8, zipped: bool) -> Vec<u8> {
        // The mode of a solid block has a code of five bits.
        let block = (0x17 | u128::from(u32::from_le_bytes(color)) << 5).to_le_bytes();
        let frame: &[u8] =
            if zipped { &[0x28, 0xb5, 0x2f, 0xfd, 0x20, 16, 16 << 3 | 1, 0, 0] } else { &[] };
        let scheme = if zipped { ZSTANDARD } else { 0 };
        let words = [0, 1, 3, 2, 0, 0, 1, 1, scheme, HEADER as u32, 44, 0, 0].map(u32::to_le_bytes);
        let longs = [0, 0, 148, frame.len() as u64 + 16, 16].map(u64::to_le_bytes);
        let mut description = [0; 44];
        (description[12], description[14], description[31]) = (UASTC, 1, channels);
        [SIGNATURE, words.as_flattened(), longs.as_flattened(), &description, frame, &block]
            .concat()
    }

    /// Eight by four texels, from the reference encoder: a block of red, and one of faint blue.
    fn etc1s() -> Vec<u8> {
        let text = "\
            q0tUWCAyMLsNChoKAAAAAAEAAAAIAAAABAAAAAAAAAAAAAAAAQAAAAEAAAABAAAAaAAAADwAAACkAAAAJAAA\
            AMgAAAAAAAAAjAAAAAAAAABUAQAAAAAAAAIAAAAAAAAAAAAAAAAAAAA8AAAAAAAAAAIAOACjAQIAAwMAAAAA\
            AAAAAAAAAAA/AAAAAAAAAAAA/////0AAPw8AAAAAAAAAAP////8fAAAAS1RYd3JpdGVyAEJhc2lzIFVuaXZl\
            cnNhbCAxLjE1AAAEAAIALgAAAAkAAAAtAAAAAAAAAAAAAAAAAAAAAQAAAAEAAAABAAAAFMBEAAAAAAAA4kEH\
            MCUAAAAAAICMUGUAMwAAAAAAQBCF+wHABAAAAAAAAIIDVlRVVVX9////BwDBRAAAAAAAAPJfjQCYABAAAAAA\
            QHQEmBAgAAAAAILIKQUAEwAAAAAAAAggAHYI";
        BASE64_STANDARD.decode(text).unwrap()
    }

    fn texels(bytes: &[u8]) -> Result<Vec<[u8; 4]>> {
        decode_texture(bytes, None).map(|image| image.bitmap(Purpose::Data).texels.clone())
    }

    #[test]
    fn blocks_are_unpacked_with_or_without_zstandard() {
        assert_eq!(texels(&file([1, 2, 3, 4], 3, false)).unwrap(), [[1, 2, 3, 4]; 6]);
        assert_eq!(
            texels(&file([1, 1, 1, 4], UASTC_RED_AND_GREEN, true)).unwrap(),
            [[1, 4, 0, 255]; 6]
        );
    }

    #[test]
    fn etc1s_keeps_its_colours_and_alpha() {
        let texels = texels(&etc1s()).unwrap();
        assert_eq!(texels.len(), 32);
        for (at, texel) in texels.into_iter().enumerate() {
            let expected = [[200, 40, 40, 255], [40, 40, 200, 100]][at / 4 % 2];
            assert!((0..4).all(|i| texel[i].abs_diff(expected[i]) <= 6), "{texel:?}");
        }
    }

    #[test]
    fn a_header_cannot_claim_more_than_its_blocks_or_the_limit() {
        let changed = |changes: &[(usize, u32)]| {
            let mut bytes = file([0; 4], 3, true);
            changes
                .iter()
                .for_each(|&(at, word)| bytes[at..at + 4].copy_from_slice(&word.to_le_bytes()));
            texels(&bytes)
        };
        assert_refused(changed(&[(100, 1 << 20)]), &["damaged"]);
        assert_refused(changed(&[(36, 6)]), &["not supported", "cube maps"]);
        assert!(
            changed(&[(20, 1 << 14), (24, 1 << 14), (96, 1 << 28)]).unwrap_err().is_past_limit()
        );
    }

    #[test]
    fn no_cut_or_changed_byte_causes_a_panic() {
        for whole in [file([9; 4], 3, false), file([9; 4], 3, true), etc1s()] {
            for at in 0..whole.len() {
                assert!(texels(&whole[..at]).is_err());
                for byte in [0, 1, 0x7f, ETC1S, 0xff] {
                    _ = texels(&[&whole[..at], &[byte], &whole[at + 1..]].concat());
                }
            }
        }
    }
}
