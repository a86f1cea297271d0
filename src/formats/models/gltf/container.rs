//! From a file's bytes to its JSON and, in a GLB, its binary chunk.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};

use super::buffers::is_embedded;
use super::extensions;
use super::schema::Root;
use crate::formats::common::context::Context;
use crate::formats::common::text::Text;
use crate::{Error, Result};

/// Where a GLB states its own length.
const LENGTH_AT: usize = 8;

/// Also reports every side file, whether or not the scene shows it.
pub(super) fn open<'a>(
    path: &Path,
    bytes: &'a [u8],
    context: &mut Context,
) -> Result<(Root, Option<&'a [u8]>)> {
    let opened = unpack(path, bytes, context);
    match &opened {
        Ok((root, _)) => {
            let buffers = root.buffers.iter().map(|buffer| &buffer.uri);
            let uris = buffers.chain(root.images.iter().map(|image| &image.uri)).flatten();
            context.files.report(path, uris.filter(|uri| !is_embedded(uri)));
        }
        Err(_) => context.files.report(path, salvage_uris(path, bytes)),
    }
    opened
}

/// The side files of JSON that is refused, or of a GLB that is cut short.
fn salvage_uris(path: &Path, bytes: &[u8]) -> Vec<String> {
    const KEY: &[u8] = b"\"uri\"";
    let text = Text::decode(path, bytes.to_vec());
    let bytes = text.as_ref().map_or(bytes, |text| text.as_str().as_bytes());
    let uri_at = |key: usize| {
        let value = bytes[key + KEY.len()..].trim_ascii_start().strip_prefix(b":")?;
        String::deserialize(&mut serde_json::Deserializer::from_slice(value)).ok()
    };
    let uris = memchr::memmem::find_iter(bytes, KEY).filter_map(uri_at);
    uris.filter(|uri| !is_embedded(uri)).collect()
}

/// The kind of file is told by its contents, since either is often saved under the other's name.
fn unpack<'a>(
    path: &Path,
    bytes: &'a [u8],
    context: &mut Context,
) -> Result<(Root, Option<&'a [u8]>)> {
    let is_glb = bytes.starts_with(b"glTF");
    let (json, binary) = if is_glb { chunks(bytes)? } else { (bytes, None) };
    let root = parse(&Text::decode(path, json.to_vec())?)?;
    match &root.asset {
        Some(about) => {
            check_version(&about.version)?;
            check_min_version(&about.min_version)?;
        }
        None if root.meshes.is_empty() => {
            return Err(Error::input("this JSON is not glTF: it has no \"asset\""));
        }
        None => {}
    }
    // A length that is merely overstated does no harm, so it counts only if the data is missing.
    let lacks_chunk = binary.is_none() && root.buffers.first().is_some_and(|b| b.uri.is_none());
    if is_glb && lacks_chunk && word(bytes, LENGTH_AT)? > bytes.len() {
        return Err(truncated(bytes, word(bytes, LENGTH_AT)?));
    }
    extensions::check(path, &root, context)?;
    Ok((root, binary))
}

/// Some exporters write a version as a number.
fn spelled(version: &Value) -> String {
    version.as_str().map_or_else(|| version.to_string(), str::to_owned)
}

fn check_version(version: &Value) -> Result<()> {
    let text = spelled(version);
    if version.is_null() || text.split('.').next() == Some("2") {
        return Ok(());
    }
    Err(Error::input(format!("this is glTF {text}, and only glTF 2 is read")))
}

/// A later 2.x may be read as 2.0, unless it says that it cannot do without what is new.
fn check_min_version(version: &Value) -> Result<()> {
    let text = spelled(version);
    let mut numbers = text.split('.').map(|number| number.parse::<u32>().unwrap_or(0));
    if [(); 2].map(|()| numbers.next().unwrap_or(0)) <= [2, 0] {
        return Ok(());
    }
    Err(Error::input(format!("its minVersion is {text}, and only glTF 2.0 is read")))
}

fn truncated(file: &[u8], needed: usize) -> Error {
    Error::input(format!("truncated: the GLB needs {needed} bytes and has {}", file.len()))
}

fn word(file: &[u8], at: usize) -> Result<usize> {
    let bytes = file.get(at..).and_then(<[u8]>::first_chunk);
    bytes.map(|&bytes| u32::from_le_bytes(bytes) as usize).ok_or_else(|| truncated(file, at + 4))
}

fn chunks(file: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    check_version(&word(file, 4)?.into())?;
    let (mut json, mut binary) = (None, None);
    let mut at = 12;
    let end = word(file, LENGTH_AT)?.min(file.len());
    while json.is_none() || (binary.is_none() && at + 8 <= end) {
        let next = (at + 8).saturating_add(word(file, at)?);
        let chunk = file.get(at + 8..next).ok_or_else(|| truncated(file, next))?;
        match &file[at + 4..at + 8] {
            b"JSON" if json.is_none() => json = Some(chunk),
            _ if json.is_none() => return Err(Error::input("the GLB does not begin with JSON")),
            b"BIN\0" => binary = Some(chunk),
            _ => {}
        }
        at = next;
    }
    // Some writers pad the JSON with zeros, not spaces.
    let json = json.unwrap_or_default();
    let length = json.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    Ok((&json[..length], binary))
}

/// A strict reading comes first, because it is quick and knows the place of a mistake.
fn parse(text: &Text) -> Result<Root> {
    let strict = match serde_json::from_str(text.as_str()) {
        Ok(root) => return Ok(root),
        Err(error) => error,
    };
    let mut value: Value = serde_json::from_str(text.as_str()).map_err(|e| located(text, &e))?;
    check_version(&value["asset"]["version"])?;
    tidy(&mut value);
    Root::deserialize(&value).map_err(|error| {
        if strict.to_string().starts_with(&error.to_string()) {
            located(text, &strict)
        } else {
            let place = culprit(&value).map_or_else(String::new, |place| format!("{place}: "));
            Error::input(format!("not valid glTF: {place}{error}"))
        }
    })
}

/// The first item that cannot be read on its own, as in `accessors[3]`. Tidied JSON has no lines.
fn culprit(root: &Value) -> Option<String> {
    let fails = |part: Value| Root::deserialize(part).is_err();
    let (key, member) = root.as_object()?.iter().find(|&(key, all)| fails(json!({key: all})))?;
    let is_list = !fails(json!({key: []}));
    let mut items = member.as_array().filter(|_| is_list).into_iter().flatten();
    let index = items.position(|item| fails(json!({key: [item]})));
    Some(index.map_or_else(|| key.clone(), |index| format!("{key}[{index}]")))
}

/// Mends what exporters write: `3.0` for a count, and `null` or -1 for "none".
fn tidy(value: &mut Value) {
    match value {
        Value::Object(members) => {
            let signed = |key: &str| matches!(key, "rotation" | "scale" | "xmag" | "ymag");
            members.retain(|key, member| !member.is_null() && (*member != -1 || signed(key)));
            members.values_mut().for_each(tidy);
        }
        Value::Array(items) => items.iter_mut().for_each(tidy),
        Value::Number(number) => {
            let whole = |n: &f64| n.fract() == 0.0 && (0.0..1e15).contains(n);
            if let Some(whole) = number.as_f64().filter(whole) {
                *value = (whole as u64).into();
            }
        }
        _ => {}
    }
}

fn located(text: &Text, error: &serde_json::Error) -> Error {
    let source = text.as_str();
    let earlier = source.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = earlier.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let offset = source.floor_char_boundary(offset);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let message = if error.is_eof() {
        "truncated: the JSON ends too soon".to_owned()
    } else if ["NaN", "Inf"].iter().any(|word| source[offset..].starts_with(word)) {
        "NaN and infinity are not allowed in glTF".to_owned()
    } else {
        format!("not valid glTF: {cause}")
    };
    text.error(offset, message)
}
