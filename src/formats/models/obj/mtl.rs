//! The statements of an MTL file, as it lists them.

use std::path::Path;
use std::sync::Arc;

use super::statements::{arguments, lower_case, statements, tidy_name, without_comment};
use crate::Result;
use crate::formats::common::files::Files;
use crate::formats::common::text::{Text, parse_number, quoted};
use crate::formats::common::words::Words;
use crate::scene::Color;

/// One `newmtl`.
pub(super) struct Entry {
    pub name: String,
    pub file: Arc<Path>,
    pub values: Values,
    /// The keywords of statements that would change the look, and are not followed.
    pub skipped: Vec<String>,
}

#[derive(Default)]
pub(super) struct Values {
    pub diffuse: Option<Color>,
    pub specular: Option<Color>,
    pub emission: Option<Color>,
    pub filter: Option<Color>,
    pub shininess: Option<f64>,
    pub ior: Option<f64>,
    pub dissolve: Option<f64>,
    pub transparency: Option<f64>,
    pub illumination: Option<f64>,
    pub roughness: Option<f64>,
    pub metallic: Option<f64>,
    pub sheen: Option<f64>,
    pub coat: Option<f64>,
    pub coat_roughness: Option<f64>,
    pub anisotropy: Option<f64>,
    /// In whole turns.
    pub anisotropy_rotation: Option<f64>,
    pub diffuse_map: Option<Map>,
    pub specular_map: Option<Map>,
    pub emission_map: Option<Map>,
    pub dissolve_map: Option<Map>,
    pub bump_map: Option<Map>,
    pub normal_map: Option<Map>,
    pub roughness_map: Option<Map>,
    pub metallic_map: Option<Map>,
    pub sheen_map: Option<Map>,
    pub coat_map: Option<Map>,
    pub coat_roughness_map: Option<Map>,
}

/// A texture statement.
pub(super) struct Map {
    pub reference: String,
    pub scale: [f64; 2],
    pub offset: [f64; 2],
    pub clamp: bool,
    pub bump_strength: f64,
    /// Red, green, blue or alpha, from 0, for a map of single numbers.
    pub channel: Option<usize>,
}

/// Also reports the image of every map, whether or not it is followed.
pub(super) fn read(file: &Path, bytes: Vec<u8>, files: &mut Files) -> Result<Vec<Entry>> {
    let text = Text::decode(file, bytes)?;
    let file: Arc<Path> = file.into();
    let mut entries: Vec<Entry> = Vec::new();
    let (mut buffer, mut parsed) = ([0; 16], Ok(()));
    for (keyword, rest) in statements(text.as_str()) {
        let lower = lower_case(keyword, &mut buffer);
        let is_map = lower.starts_with(b"map_")
            || matches!(lower, b"bump" | b"decal" | b"disp" | b"norm" | b"refl");
        if is_map && let Some(Map { reference, .. }) = map(rest) {
            files.report(&file, [&reference, without_comment(&reference)]);
        }
        if lower == b"newmtl" {
            let (name, file) = (tidy_name(rest), file.clone());
            entries.push(Entry { name, file, values: Values::default(), skipped: Vec::new() });
        } else if let Some(entry) = entries.last_mut() {
            parsed = parsed.and_then(|()| entry.set(&text, keyword, lower, rest));
        }
    }
    parsed.map(|()| entries)
}

impl Entry {
    /// `lower` is the keyword in lower case.
    fn set(&mut self, text: &Text, keyword: &str, lower: &[u8], rest: &str) -> Result<()> {
        let Self { values, skipped, .. } = self;
        let first = arguments(rest).next().unwrap_or_default();
        let first_is = |option: &str| first.eq_ignore_ascii_case(option);
        let number = || {
            let word = arguments(rest).find(|word| !word.eq_ignore_ascii_case("-halo"));
            word.map(|word| text.coordinate(word)).transpose()
        };
        match lower {
            // Exporters fill these with constants.
            b"ka" | b"map_ka" | b"sharpness" | b"km" => {}
            _ if first_is("spectral") => skipped.push(format!("{keyword} spectral")),
            b"kd" => values.diffuse = color(text, rest)?,
            b"ks" => values.specular = color(text, rest)?,
            b"ke" => values.emission = color(text, rest)?,
            b"tf" | b"kt" => values.filter = color(text, rest)?,
            b"ns" => values.shininess = number()?,
            b"ni" => values.ior = number()?,
            b"d" => values.dissolve = number()?,
            b"tr" => values.transparency = number()?,
            b"illum" => values.illumination = number()?,
            b"pr" => values.roughness = number()?,
            b"pm" => values.metallic = number()?,
            b"ps" => values.sheen = number()?,
            b"pc" => values.coat = number()?,
            b"pcr" => values.coat_roughness = number()?,
            b"aniso" => values.anisotropy = number()?,
            b"anisor" => values.anisotropy_rotation = number()?,
            b"map_kd" => values.diffuse_map = map(rest),
            b"map_ks" => values.specular_map = map(rest),
            b"map_ke" => values.emission_map = map(rest),
            b"map_d" | b"map_opacity" => values.dissolve_map = map(rest),
            b"bump" | b"map_bump" => values.bump_map = map(rest),
            b"norm" | b"map_norm" | b"map_kn" => values.normal_map = map(rest),
            b"map_pr" => values.roughness_map = map(rest),
            b"map_pm" => values.metallic_map = map(rest),
            b"map_ps" => values.sheen_map = map(rest),
            b"map_pc" => values.coat_map = map(rest),
            b"map_pcr" => values.coat_roughness_map = map(rest),
            // Further strengths do nothing at 0.
            _ if !first.is_empty() && arguments(rest).all(|word| parse_number(word) == Ok(0.0)) => {
            }
            _ => skipped.push(keyword.to_owned()),
        }
        Ok(())
    }
}

/// A grey level, red, green and blue, or `xyz` and CIE coordinates.
fn color(text: &Text, rest: &str) -> Result<Option<Color>> {
    let mut words = arguments(rest).peekable();
    let cie = words.next_if(|word| word.eq_ignore_ascii_case("xyz")).is_some();
    let numbers = words.map(|word| text.coordinate(word)).collect::<Result<Vec<f64>>>()?;
    let color = match numbers[..] {
        [] => return Ok(None),
        [grey] => [grey; 3],
        [x, y, z] if cie => [
            3.2406 * x - 1.5372 * y - 0.4986 * z,
            -0.9689 * x + 1.8758 * y + 0.0415 * z,
            0.0557 * x - 0.2040 * y + 1.0570 * z,
        ],
        [red, green, blue] | [red, green, blue, _] => [red, green, blue],
        _ => {
            let message = format!("{} is no colour: it takes 1 or 3 numbers", quoted(rest.trim()));
            return Err(text.error_at(rest, message));
        }
    };
    Ok(Some(color.map(|channel| channel.max(0.0))))
}

/// Options, then a file name that may have spaces. Some exporters put options after it too.
fn map(rest: &str) -> Option<Map> {
    let mut map = Map {
        reference: String::new(),
        scale: [1.0; 2],
        offset: [0.0; 2],
        clamp: false,
        bump_strength: 1.0,
        channel: None,
    };
    let mut words = Words::new(rest);
    while map.read_option(&mut words) {}
    let name = words.rest();
    let mut length = 0;
    while !map.read_option(&mut words) && words.next().is_some() {
        length = name.len() - words.rest().len();
    }
    while map.read_option(&mut words) {}
    map.reference = name[..length].trim_end().to_owned();
    (length > 0 && !name.starts_with('#')).then_some(map)
}

impl Map {
    /// Consumes one option with its values, if one comes next.
    fn read_option(&mut self, words: &mut Words) -> bool {
        let mut ahead = *words;
        let option = ahead.next().unwrap_or_default().to_ascii_lowercase();
        match option.as_str() {
            "-s" => read_numbers(&mut ahead, &mut self.scale),
            "-o" => read_numbers(&mut ahead, &mut self.offset),
            "-bm" => read_numbers(&mut ahead, std::slice::from_mut(&mut self.bump_strength)),
            "-t" | "-mm" | "-boost" | "-texres" => read_numbers(&mut ahead, &mut []),
            "-clamp" => self.clamp = ahead.next().is_some_and(|on| on.eq_ignore_ascii_case("on")),
            "-imfchan" => {
                let name = ahead.next().unwrap_or_default();
                self.channel =
                    ["r", "g", "b", "m"].iter().position(|c| name.eq_ignore_ascii_case(c));
            }
            "-blendu" | "-blendv" | "-cc" | "-type" | "-colorspace" => _ = ahead.next(),
            _ => return false,
        }
        *words = ahead;
        true
    }
}

/// Consumes up to three numbers, and keeps as many as fit.
fn read_numbers(words: &mut Words, kept: &mut [f64]) {
    for index in 0..3 {
        let mut ahead = *words;
        let Some(Ok(number)) = ahead.next().map(parse_number) else { return };
        if let Some(slot) = kept.get_mut(index) {
            *slot = number;
        }
        *words = ahead;
    }
}
