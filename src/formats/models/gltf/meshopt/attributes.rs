//! Elements stored as differences from the one before, each byte position in a plane of its own.

use super::{Decoded, Stream, unzigzag};

/// Differences that share one bit width.
const GROUP: usize = 16;
/// The most elements of one block.
const BLOCK: usize = 256;

pub(super) fn decode(bytes: &[u8], count: usize, stride: usize) -> Decoded<Vec<u8>> {
    if !(4..=256).contains(&stride) || !stride.is_multiple_of(4) {
        return Err("its stride must be a multiple of 4, up to 256");
    }
    let mut stream = Stream(bytes);
    let (mode_count, least_tail) = match stream.byte()? {
        0xa0 => (0, 32),
        0xa1 => (stride / 4, 24),
        _ => return Err("its header is unknown"),
    };
    let tail = stream.take_last((stride + mode_count).max(least_tail))?;
    let (baseline, modes) = tail[tail.len() - stride - mode_count..].split_at(stride);
    let mut previous = baseline.as_chunks::<4>().0.to_vec();

    let block = ((8192 / stride) & !(GROUP - 1)).min(BLOCK);
    let mut planes = [[0; BLOCK]; 4];
    let mut output = Vec::new();
    for first in (0..count).step_by(block) {
        let length = block.min(count - first);
        let controls = stream.take(mode_count)?;
        output.resize((first + length) * stride, 0);
        for (channel, word) in previous.iter_mut().enumerate() {
            for (place, plane) in planes.iter_mut().enumerate() {
                let control = controls.get(channel).map(|bits| bits >> (2 * place) & 3);
                read_plane(&mut stream, control, length, plane)?;
            }
            let mode = modes.get(channel).copied().unwrap_or(0);
            for (index, element) in output[first * stride..].chunks_exact_mut(stride).enumerate() {
                *word = advance(*word, planes.each_ref().map(|plane| plane[index]), mode)?;
                element[4 * channel..][..4].copy_from_slice(word);
            }
        }
    }
    stream.finish()?;
    Ok(output)
}

/// `control` is `None` in version 0 of the format.
fn read_plane(
    stream: &mut Stream,
    control: Option<u8>,
    length: usize,
    plane: &mut [u8; BLOCK],
) -> Decoded<()> {
    let widths = match control {
        None => [0, 2, 4, 8],
        Some(0) => [0, 1, 2, 4],
        Some(1) => [1, 2, 4, 8],
        Some(2) => {
            plane.fill(0);
            return Ok(());
        }
        Some(_) => {
            plane[..length].copy_from_slice(stream.take(length)?);
            return Ok(());
        }
    };
    let groups = length.div_ceil(GROUP);
    let header = stream.take(groups.div_ceil(4))?;
    for (index, group) in plane.chunks_exact_mut(GROUP).take(groups).enumerate() {
        let bits = widths[usize::from(header[index / 4] >> (2 * (index % 4)) & 3)];
        read_group(stream, bits, group)?;
    }
    Ok(())
}

fn read_group(stream: &mut Stream, bits: usize, group: &mut [u8]) -> Decoded<()> {
    let packed = stream.take(GROUP * bits / 8)?;
    match bits {
        0 => group.fill(0),
        8 => group.copy_from_slice(packed),
        _ => {
            // All ones stands for a whole byte that follows the group.
            let escape = (1 << bits) - 1;
            for (index, delta) in group.iter_mut().enumerate() {
                let at = index * bits;
                let shift = if bits == 1 { at % 8 } else { 8 - bits - at % 8 };
                let value = packed[at / 8] >> shift & escape;
                *delta = if value == escape { stream.byte()? } else { value };
            }
        }
    }
    Ok(())
}

/// The next value of four bytes: they differ as bytes, as two halves, or by a rotated XOR.
fn advance(word: [u8; 4], delta: [u8; 4], mode: u8) -> Decoded<[u8; 4]> {
    let (whole, change) = (u32::from_le_bytes(word), u32::from_le_bytes(delta));
    let half = |shift: u32| (whole >> shift).wrapping_add(unzigzag(change >> shift & 0xffff));
    Ok(match mode {
        0 => std::array::from_fn(|i| word[i].wrapping_add(unzigzag(delta[i].into()) as u8)),
        1 => (half(0) & 0xffff | half(16) << 16).to_le_bytes(),
        _ if mode & 15 == 2 => (whole ^ change.rotate_right(u32::from(mode >> 4))).to_le_bytes(),
        _ => return Err("a channel's mode is unknown"),
    })
}
