//! Text files in any common encoding, places in them, and numbers as people write them.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits::MAGNITUDE;
use crate::{Error, Place, Result};

/// Bytes between the positions that are remembered, and so the most that a look-up scans.
const STRIDE: usize = 256;

/// The contents of a text file.
#[derive(Debug)]
pub(crate) struct Text {
    file: Arc<Path>,
    text: String,
    /// Line and column at every [`STRIDE`] bytes.
    positions: OnceLock<Vec<(u32, u32)>>,
}

impl Text {
    /// Reads UTF-8 or UTF-16. Bytes that are not UTF-8 are taken for Latin-1 (Windows-1252).
    pub fn decode(file: &Path, bytes: Vec<u8>) -> Result<Self> {
        let mut text = to_utf8(bytes).map_err(|cause| Error::input(cause).in_file(file))?;
        // Old tools end a file with Ctrl-Z, or pad it with zeros.
        text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        let text = Self { file: file.into(), text: unify_lines(text), positions: OnceLock::new() };
        match memchr::memchr(0, text.text.as_bytes()) {
            Some(offset) => {
                Err(Error::input("a zero byte: this is not a text file, or is damaged")
                    .at(text.place(offset)))
            }
            None => Ok(text),
        }
    }

    /// UTF-8 with no byte-order mark, whose lines end in `\n`.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The line and column of a byte of [`Text::as_str`].
    pub fn place(&self, offset: usize) -> Place {
        let bytes = self.text.as_bytes();
        let positions = self.positions.get_or_init(|| {
            let mut positions = vec![(1, 1)];
            for block in bytes.chunks_exact(STRIDE) {
                positions.push(advance(positions[positions.len() - 1], block));
            }
            positions
        });
        let offset = self.text.floor_char_boundary(offset);
        let block = offset / STRIDE;
        let (line, column) = advance(positions[block], &bytes[block * STRIDE..offset]);
        Place { file: self.file.clone(), line, column }
    }

    /// Where a slice of [`Text::as_str`] begins.
    pub fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr()).min(self.text.len())
    }

    /// A mistake at a slice of [`Text::as_str`].
    pub fn error_at(&self, part: &str, message: impl Into<String>) -> Error {
        self.error(self.offset_of(part), message)
    }

    /// The finite number in a slice of [`Text::as_str`].
    #[inline]
    pub fn number(&self, word: &str) -> Result<f64> {
        parse_number(word).map_err(|cause| self.error_at(word, cause))
    }

    /// A number that a mesh can store.
    #[inline]
    pub fn coordinate(&self, word: &str) -> Result<f64> {
        let number = self.number(word)?;
        match coordinate_fault(number) {
            None => Ok(number),
            Some(fault) => Err(self.error_at(word, format!("{} {fault}", quoted(word)))),
        }
    }

    /// A mistake at a byte of [`Text::as_str`], shown with its line.
    pub fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        let offset = self.text.floor_char_boundary(offset);
        let start = self.text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
        let line = self.text[start..].lines().next().unwrap_or_default();
        Error::input(message).at(self.place(offset)).with_excerpt(line)
    }
}

fn advance(start: (u32, u32), bytes: &[u8]) -> (u32, u32) {
    bytes.iter().fold(start, |(line, column), &byte| match byte {
        b'\n' => (line.saturating_add(1), 1),
        0x80..0xc0 => (line, column),
        _ => (line, column.saturating_add(1)),
    })
}

/// The byte order of UTF-16 text, from its mark or from the zeros in its first characters.
pub(crate) fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..0x80, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..0x80, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn to_utf8(bytes: Vec<u8>) -> std::result::Result<String, &'static str> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err("the file is in UTF-32; save it as UTF-8");
    }
    if let Some(encoding) = utf16_order(&bytes) {
        return Ok(encoding.decode_without_bom_handling(&bytes).0.into_owned());
    }
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
        let mut text = String::with_capacity(error.as_bytes().len());
        for chunk in error.as_bytes().utf8_chunks() {
            text.push_str(chunk.valid());
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
        text
    }))
}

fn unify_lines(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let mut unified = String::with_capacity(text.len());
    let mut pieces = text.split('\r');
    unified.push_str(pieces.next().unwrap_or_default());
    for piece in pieces {
        if !piece.starts_with('\n') {
            unified.push('\n');
        }
        unified.push_str(piece);
    }
    unified
}

/// A finite number from one word. A lone comma between digits is a decimal comma.
#[inline]
pub(crate) fn parse_number(word: &str) -> std::result::Result<f64, String> {
    match fast_float2::parse::<f64, _>(word) {
        Ok(number) if number.is_finite() => Ok(number),
        _ => parse_unusual_number(word),
    }
}

#[cold]
fn parse_unusual_number(word: &str) -> std::result::Result<f64, String> {
    let cause = match (fast_float2::parse::<f64, _>(with_decimal_point(word)), non_finite(word)) {
        (Ok(number), _) if number.is_finite() => return Ok(number),
        (_, Some(number)) if number.is_nan() => "is NaN, and a finite number is needed",
        (_, Some(_)) => "is infinite, and a finite number is needed",
        _ if word.contains(',') => {
            "is not a number: put spaces between numbers, and a point, not a comma, before decimals"
        }
        _ => "is not a number",
    };
    Err(format!("{} {cause}", quoted(word)))
}

fn with_decimal_point(word: &str) -> String {
    let decimal_comma = word
        .split_once(',')
        .is_some_and(|(_, fraction)| fraction.starts_with(|c: char| c.is_ascii_digit()));
    if decimal_comma { word.replacen(',', ".", 1) } else { word.to_owned() }
}

/// NaN or infinity, if the word is a spelling of one or overflows.
pub(crate) fn non_finite(word: &str) -> Option<f64> {
    let lower = with_decimal_point(word).to_ascii_lowercase();
    let unsigned = lower.trim_start_matches(['+', '-']);
    let spelled = |names: &[&str]| names.iter().any(|name| unsigned.starts_with(name));
    // The forms with `#` and brackets are how Microsoft's C library prints them.
    if unsigned == "nan" || spelled(&["nan(", "1.#qnan", "1.#snan", "1.#ind"]) {
        Some(f64::NAN)
    } else if spelled(&["1.#inf"]) {
        Some(f64::INFINITY)
    } else {
        fast_float2::parse::<f64, _>(&lower).ok().filter(|number| !number.is_finite())
    }
}

/// Why a mesh cannot store the number, to follow its name.
#[inline]
pub(crate) fn coordinate_fault(number: f64) -> Option<String> {
    if number.abs() <= MAGNITUDE {
        None
    } else if number.is_nan() {
        Some("is NaN, and a finite number is needed".into())
    } else if number.is_infinite() {
        Some("is infinite, and a finite number is needed".into())
    } else {
        Some(format!("is too large: the limit is {MAGNITUDE:e}"))
    }
}

/// A few of a user's words, quoted, and how many more there are.
pub(crate) fn listed(words: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 6;
    let shown: Vec<String> = words.iter().take(SHOWN).map(|word| quoted(word.as_ref())).collect();
    match words.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A user's word in backticks, cut short and made safe for a terminal.
pub(crate) fn quoted(word: &str) -> String {
    const SHOWN: usize = 60;
    let shown = printable(&word.chars().take(SHOWN).collect::<String>());
    let more = if word.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("`{shown}{more}`")
}

/// A user's text on one line, with nothing in it that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::assert_refused;

    fn decode(bytes: &[u8]) -> Result<Text> {
        Text::decode(Path::new("a.txt"), bytes.to_vec())
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let forms: [&[u8]; 7] = [
            b"ab\xc3\xa9\nc",
            b"\xef\xbb\xbfab\xc3\xa9\r\nc",
            b"ab\xe9\rc\x1a",
            b"\xff\xfea\0b\0\xe9\0\r\0\n\0c\0",
            b"\xfe\xff\0a\0b\0\xe9\0\n\0c",
            b"a\0b\0\xe9\0\n\0c\0",
            b"\0a\0b\0\xe9\0\n\0c",
        ];
        for bytes in forms {
            assert_eq!(decode(bytes).unwrap().as_str(), "abé\nc");
        }
        assert_eq!(decode(b"\xc3\xa9 \xe9").unwrap().as_str(), "é é");
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert_refused(decode(b"one\ntwo\0three"), &["a.txt:2:4", "zero byte"]);
        assert_refused(decode(b"\xff\xfe\0\0a\0\0\0"), &["a.txt", "UTF-32"]);
    }

    #[test]
    fn places_count_lines_and_characters() {
        let line = format!("{}\n", "é".repeat(200));
        let text = decode(line.repeat(5).as_bytes()).unwrap();
        for (index, (offset, _)) in text.as_str().char_indices().enumerate() {
            let place = text.place(offset);
            assert_eq!(
                (place.line, place.column),
                (index as u32 / 201 + 1, index as u32 % 201 + 1)
            );
        }
        assert_eq!(text.place(usize::MAX).line, 6);
    }

    #[test]
    fn an_error_shows_its_line() {
        let error = decode(b"one\ntwo x\n").unwrap().error(8, "wrong");
        assert_eq!(error.to_string(), "a.txt:2:5: wrong\n  2 | two x\n    |     ^");
    }

    #[test]
    fn numbers_are_read_as_people_write_them() {
        for (word, number) in [
            (".5", 0.5),
            ("1.", 1.0),
            ("1E+003", 1e3),
            ("+2", 2.0),
            ("-1,25", -1.25),
            ("1,5e1", 15.0),
        ] {
            assert_eq!(parse_number(word), Ok(number));
        }
    }

    #[test]
    fn other_words_are_named_for_what_they_are() {
        for (word, cause) in [
            ("nan", "NaN"),
            ("-1.#IND00", "NaN"),
            ("-nan(ind)", "NaN"),
            ("-inf", "infinite"),
            ("1.#INF", "infinite"),
            ("1e999", "infinite"),
            ("1,2,3", "comma"),
            ("1,", "comma"),
            ("1,000.5", "comma"),
            ("1x", "not a number"),
            ("", "not a number"),
        ] {
            assert!(parse_number(word).unwrap_err().contains(cause), "{word}");
        }
    }
}
