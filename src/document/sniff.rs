//! The format of an input, from its contents.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use memchr::memmem;

use super::foreign;
use super::format::Format;
use crate::Result;
use crate::formats::common::names;
use crate::formats::common::text::{Text, parse_number};
use crate::formats::common::words::Words;
use crate::formats::models::xyz::{self, Kind};
use crate::formats::models::{ModelFormat, is_binary_stl};
use crate::formats::scenes::tachyon;

/// How much of a text is looked at.
const START_BYTES: usize = 1 << 16;

pub(super) fn format_of(bytes: &[u8]) -> Option<Format> {
    let model = |format| Some(Format::Model(format));
    let is_ply = bytes
        .trim_ascii_start()
        .split(u8::is_ascii_whitespace)
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case(b"ply"));
    match bytes {
        _ if is_binary_stl(bytes) => model(ModelFormat::Stl),
        _ if is_ply => model(ModelFormat::Ply),
        [b'g', b'l', b'T', b'F', ..] => model(ModelFormat::Gltf),
        [b'P', b'K', 3, 4, ..] => model(ModelFormat::ThreeMf),
        _ => format_of_text(start_of(bytes)?.as_str(), bytes),
    }
}

fn format_of_text(start: &str, all: &[u8]) -> Option<Format> {
    let lower = start.to_ascii_lowercase();
    let has_line = |is_it: &dyn Fn(&str, Words) -> bool| {
        lower
            .lines()
            .map(Words::new)
            .any(|mut words| words.next().is_some_and(|first| is_it(first, words)))
    };
    let has_vector = |keyword: &str| {
        has_line(&|first, rest| {
            first == keyword && rest.take(3).filter(|word| parse_number(word).is_ok()).count() == 3
        })
    };
    let is_table = |first: &str| {
        first.starts_with('[')
            && first.trim_start_matches('[').starts_with(|c: char| c.is_ascii_alphabetic())
    };
    let first = Words::new(&lower).next()?;
    let model = match first {
        "ply" => ModelFormat::Ply,
        _ if tachyon::begins(start) => return Some(Format::Tachyon),
        _ if first.starts_with("solid") && lower.contains("facet") => ModelFormat::Stl,
        _ if first.starts_with('{') => {
            let is_gltf = start.contains("\"asset\"") || memmem::find(all, b"\"meshes\"").is_some();
            return is_gltf.then_some(Format::Model(ModelFormat::Gltf));
        }
        _ if has_line(&is_povray) => return Some(Format::Povray),
        _ if has_vector("from") && has_vector("at") => return Some(Format::Nff),
        _ if has_vector("v") || has_line(&|first, _| first == "mtllib") => ModelFormat::Obj,
        _ if xyz::kind(start) != Kind::Other => ModelFormat::Xyz,
        _ if has_line(&|first, _| is_table(first)) => return Some(Format::SceneFile),
        _ if has_line(&|first, mut rest| first == "version" && rest.next() == Some("=")) => {
            return Some(Format::SceneFile);
        }
        _ => return None,
    };
    Some(Format::Model(model))
}

/// Whether a line opens a block that nearly every POV-Ray scene has, by its first word and the rest.
fn is_povray(first: &str, mut rest: Words) -> bool {
    let (keyword, is_open) = match first.split_once('{') {
        Some((keyword, _)) => (keyword, true),
        None => (first, rest.next().is_some_and(|next| next.starts_with('{'))),
    };
    is_open && matches!(keyword, "camera" | "light_source" | "global_settings")
}

/// The first whole lines, or `None` if they are not text.
fn start_of(bytes: &[u8]) -> Option<Text> {
    let start = &bytes[..bytes.len().min(START_BYTES)];
    // An even length keeps UTF-16 whole.
    let cut =
        memchr::memrchr(b'\n', start).filter(|_| start.len() == START_BYTES).map(|end| end & !1);
    Text::decode(Path::new(""), start[..cut.unwrap_or(start.len())].to_vec()).ok()
}

/// Whether a file that nobody has vouched for is an input. The error is that of a foreign model.
pub(super) fn examine(path: &Path) -> Result<bool> {
    let Some(format) = Format::of(path) else {
        return foreign::by_name(path).map_or(Ok(false), Err);
    };
    // Much else is called `.xyz` or `.dat`, and compilers write `.obj`.
    let is_plain = match format {
        Format::Model(ModelFormat::Xyz) | Format::Tachyon => false,
        Format::Model(ModelFormat::Obj) => !names::is_zipped(path),
        _ => true,
    };
    if is_plain {
        return Ok(true);
    }
    let Some(start) = read_start(path).as_deref().and_then(start_of) else { return Ok(false) };
    match xyz::kind(start.as_str()) {
        Kind::Molecule if format == Format::Model(ModelFormat::Xyz) => Err(xyz::molecule()),
        _ => Ok(format_of_text(start.as_str(), &[]) == Some(format)),
    }
}

fn read_start(path: &Path) -> Option<Vec<u8>> {
    // Opening a pipe would wait for a writer.
    let file = path.is_file().then(|| File::open(path).ok())??;
    let stream: Box<dyn Read> =
        if names::is_zipped(path) { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    let mut start = Vec::new();
    stream.take(START_BYTES as u64).read_to_end(&mut start).ok().map(|_| start)
}
