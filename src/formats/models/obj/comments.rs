//! What exporters put into an OBJ file's comments.

use crate::formats::models::upright;

/// Whether the comments before the first vertex say that Z is up.
pub(super) fn say_z_is_up(text: &str) -> bool {
    const MOST_LINES: usize = 50;
    let header = text.lines().take(MOST_LINES).take_while(|line| !line.starts_with("v "));
    upright::comments_say_z(header.filter(|line| line.trim_start().starts_with('#')), false)
}

/// ZBrush's colours, from 0 to 1: after `#MRGB`, eight hexadecimal digits for each vertex in turn,
/// of which the first two are a mask.
pub(super) fn polypaint(text: &str) -> Vec<[f32; 3]> {
    const TAG: &str = "\n#MRGB";
    let mut colors = Vec::new();
    for at in memchr::memmem::find_iter(text.as_bytes(), TAG) {
        let digits = text[at + TAG.len()..].lines().next().unwrap_or_default().trim();
        let number = |digits: &[u8; 8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        for number in digits.as_bytes().as_chunks().0.iter().map_while(number) {
            let [_mask, levels @ ..] = number.to_be_bytes();
            colors.push(levels.map(|level| f32::from(level) / 255.0));
        }
    }
    colors
}
