//! The sRGB transfer function, and colours written in sRGB.

use std::sync::LazyLock;

use csscolorparser::NAMED_COLORS;

/// The sRGB value, 0 to 1, of linear light from 0 to 1.
pub(crate) fn encode(light: f64) -> f64 {
    if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

/// The linear light of an sRGB value.
pub(crate) fn decode(value: f64) -> f64 {
    if value <= 0.040_45 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The linear light of a colour that is written as in a scene file: `#rrggbb` in sRGB, or a CSS
/// colour name in any letter case.
///
/// ```
/// assert_eq!(whitted::parse_color("#ff0000"), Some([1.0, 0.0, 0.0]));
/// assert_eq!(whitted::parse_color("SteelBlue"), whitted::parse_color("#4682b4"));
/// ```
pub fn parse_color(text: &str) -> Option<[f64; 3]> {
    match text.strip_prefix('#') {
        Some(digits) => decode_hex(digits),
        None => NAMED_COLORS.get(text.into()).copied().map(decode_levels),
    }
}

/// The names that [`parse_color`] knows, in lower case.
pub(crate) fn color_names() -> impl Iterator<Item = &'static str> {
    NAMED_COLORS.keys().map(|name| name.as_str())
}

/// The linear light of six hexadecimal digits, `rrggbb`.
pub(crate) fn decode_hex(digits: &str) -> Option<[f64; 3]> {
    // `from_str_radix` alone would take a sign.
    if digits.len() != 6 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let [_, levels @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some(decode_levels(levels))
}

fn decode_levels(levels: [u8; 3]) -> [f64; 3] {
    levels.map(|level| decode(f64::from(level) / 255.0))
}

/// The linear light of each 8-bit level.
pub(crate) static LIGHTS: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|level| decode(level as f64 / 255.0) as f32));

/// The closest two 8-bit levels are 1/3295 apart, so at most one step falls in a bucket.
const BUCKETS: usize = 4096;

/// Finds the nearest 8-bit level exactly, with no power function.
pub(crate) struct Levels {
    /// The level at the start of each bucket of light.
    at_bucket: [u8; BUCKETS + 1],
    /// The least light that rounds to the level above each one.
    step_above: [f32; 256],
}

pub(crate) static LEVELS: LazyLock<Levels> = LazyLock::new(|| {
    let step_above: [f32; 256] = std::array::from_fn(|level| {
        let exact = decode((level as f64 + 0.5) / 255.0);
        let rounded = exact as f32;
        if f64::from(rounded) < exact { rounded.next_up() } else { rounded }
    });
    let at_bucket = std::array::from_fn(|bucket| {
        step_above.partition_point(|&step| step <= bucket as f32 / BUCKETS as f32) as u8
    });
    Levels { at_bucket, step_above }
});

impl Levels {
    /// Light outside 0 to 1 is clamped, and NaN is black.
    #[inline]
    pub(crate) fn nearest(&self, light: f32) -> u8 {
        let light = light.clamp(0.0, 1.0);
        let level = self.at_bucket[(light * BUCKETS as f32) as usize];
        level + u8::from(light >= self.step_above[usize::from(level)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_rounds_as_the_formula_does() {
        let beside_steps = LEVELS.step_above[..255].iter().flat_map(|&s| [s.next_down(), s]);
        let sweep = (0..=100_000).map(|i| i as f32 / 100_000.0);
        for light in beside_steps.chain(sweep) {
            let expected = (encode(light.into()) * 255.0).round() as u8;
            assert_eq!(LEVELS.nearest(light), expected, "light {light}");
        }
    }

    #[test]
    fn light_out_of_range_is_clamped() {
        let lights = [-1.0, 7.0, f32::INFINITY, f32::NAN];
        assert_eq!(lights.map(|light| LEVELS.nearest(light)), [0, 255, 255, 0]);
    }
}
