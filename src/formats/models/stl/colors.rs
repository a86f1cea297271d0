//! Colours in the attribute words of a binary STL file.
//!
//! Magics puts red in the low bits and `COLOR=` in the header. VisCAM and SolidView put blue there,
//! and mark each colour by the top bit. Other programs leave junk.

use crate::mesh::faces::{Indexed, linear_colors};
use crate::mesh::weld::Welder;

const TOP_BIT: u16 = 1 << 15;
/// For a facet without a colour among those that have one.
const UNCOLORED: [f32; 3] = [0.8; 3];

/// Nothing if the words are not colours.
pub(super) fn read(header: &[u8], words: impl Iterator<Item = u16> + Clone) -> Indexed<[f32; 4]> {
    let mut welder = Welder::with_capacity(0);
    words.clone().for_each(|word| _ = welder.number(word));
    let distinct = welder.into_keys();
    let Some(palette) = magics(header, &distinct).or_else(|| viscam(header, &distinct)) else {
        return Indexed::default();
    };
    // One grey all over is an exporter's default, not a choice.
    if palette.iter().all(|&color| color == palette[0] && is_grey(color)) {
        return Indexed::default();
    }
    let mut welder = Welder::with_capacity(distinct.len());
    let corners = words.map(|word| [welder.number(word); 3]).collect();
    Indexed { values: linear_colors(&palette, Some(1.0)), corners }
}

fn magics(header: &[u8], words: &[u16]) -> Option<Vec<[f32; 3]>> {
    const TAG: &[u8] = b"COLOR=";
    let after_tag = &header[memchr::memmem::find(header, TAG)? + TAG.len()..];
    let default = after_tag.first_chunk::<3>()?.map(|byte| f32::from(byte) / 255.0);
    let is_default = |word: u16| word >= TOP_BIT || words == [0];
    let color = |&word: &u16| if is_default(word) { default } else { channels(word, [0, 5, 10]) };
    Some(words.iter().map(color).collect())
}

fn viscam(header: &[u8], words: &[u16]) -> Option<Vec<[f32; 3]>> {
    let color = |word: u16| channels(word, [10, 5, 0]);
    let marked: Vec<u16> = words.iter().copied().filter(|&word| word != 0).collect();
    let are_colors = match marked[..] {
        [] => false,
        _ if marked.iter().any(|&word| word < TOP_BIT) => false,
        // One word all over may be a filler, unless something more speaks for it.
        [only] => {
            let header = String::from_utf8_lossy(header).to_lowercase();
            let is_named = ["viscam", "solidview"].iter().any(|name| header.contains(name));
            let is_pure = color(only).contains(&0.0) && color(only).contains(&1.0);
            let is_filler = is_grey(color(only)) || only == only.swap_bytes();
            is_named || (!is_filler && (is_pure || words.len() > 1))
        }
        _ => true,
    };
    are_colors.then(|| {
        words.iter().map(|&word| if word == 0 { UNCOLORED } else { color(word) }).collect()
    })
}

fn channels(word: u16, shifts: [u8; 3]) -> [f32; 3] {
    shifts.map(|shift| f32::from((word >> shift) & 31) / 31.0)
}

fn is_grey([red, green, blue]: [f32; 3]) -> bool {
    red == green && green == blue
}
