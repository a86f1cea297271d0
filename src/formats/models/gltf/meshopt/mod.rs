//! Buffer views packed by `EXT_meshopt_compression` or `KHR_meshopt_compression`.

mod attributes;
mod filters;
mod indices;
#[cfg(test)]
mod tests;

use super::schema::Meshopt;

/// The error is the cause.
type Decoded<T> = Result<T, &'static str>;

const TOO_SHORT: &str = "it ends too soon";

pub(super) fn decode(stream: &[u8], view: &Meshopt) -> Decoded<Vec<u8>> {
    let (count, stride) = (view.count, view.byte_stride);
    let indices = match view.mode.as_str() {
        "ATTRIBUTES" => {
            let mut bytes = attributes::decode(stream, count, stride)?;
            filters::apply(view.filter.as_deref().unwrap_or("NONE"), &mut bytes, stride)?;
            return Ok(bytes);
        }
        _ if stride != 2 && stride != 4 => return Err("indices must take 2 or 4 bytes"),
        "TRIANGLES" => indices::triangles(stream, count)?,
        "INDICES" => indices::sequence(stream, count)?,
        _ => return Err("its mode is unknown"),
    };
    Ok(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect())
}

/// The bytes that are still to be read.
struct Stream<'a>(&'a [u8]);

impl<'a> Stream<'a> {
    fn take(&mut self, count: usize) -> Decoded<&'a [u8]> {
        self.0.split_off(..count).ok_or(TOO_SHORT)
    }

    fn take_last(&mut self, count: usize) -> Decoded<&'a [u8]> {
        let start = self.0.len().checked_sub(count).ok_or(TOO_SHORT)?;
        self.0.split_off(start..).ok_or(TOO_SHORT)
    }

    fn byte(&mut self) -> Decoded<u8> {
        Ok(self.take(1)?[0])
    }

    fn varint(&mut self) -> Decoded<u32> {
        let mut value = 0;
        for shift in (0..32).step_by(7) {
            let byte = self.byte()?;
            value |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err("a number is too long")
    }

    fn finish(self) -> Decoded<()> {
        if self.0.is_empty() { Ok(()) } else { Err("bytes are left over") }
    }
}

/// Undoes the coding of 0, -1, 1, -2 as 0, 1, 2, 3. The result is to be added with wrapping.
fn unzigzag(value: u32) -> u32 {
    (value >> 1) ^ (value & 1).wrapping_neg()
}
