//! From a file's bytes to its JSON and, in a GLB, its binary chunk.

use std::path::Path;

use serde_json::Value;

use super::schema::Root;
use crate::import::context::Context;
use crate::import::text::Text;
use crate::{Error, Result};

const READ: [&str; 15] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_transform",
];

/// Extensions that leave the default picture as it is.
const HARMLESS: [&str; 4] = ["KHR_materials_variants", "KHR_xmp", "KHR_xmp_json_ld", "MSFT_lod"];

/// The kind of file is told by its contents, since either is often saved under the other's name.
pub(super) fn open<'a>(
    path: &Path,
    bytes: &'a [u8],
    context: &mut Context,
) -> Result<(Root, Option<&'a [u8]>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let root = parse(&Text::decode(path, json.to_vec())?)?;
    match &root.asset {
        Some(about) => check_version(&about.version)?,
        None if root.meshes.is_empty() => {
            return Err(Error::input("this JSON is not glTF: it has no \"asset\""));
        }
        None => {}
    }
    if let Some(names) = unknown(&root.extensions_required) {
        return Err(Error::input(format!("requires an extension that is not supported: {names}"))
            .with_help("export the model again without it"));
    }
    if let Some(names) = unknown(&root.extensions_used) {
        context.warn(path, format!("ignored unsupported extensions: {names}"));
    }
    Ok((root, binary))
}

fn unknown(extensions: &[String]) -> Option<String> {
    let names = extensions.iter().map(String::as_str);
    let names: Vec<_> = names.filter(|n| !READ.contains(n) && !HARMLESS.contains(n)).collect();
    (!names.is_empty()).then(|| names.join(", "))
}

fn check_version(version: &Value) -> Result<()> {
    let text = version.as_str().map_or_else(|| version.to_string(), str::to_owned);
    if version.is_null() || text.split('.').next() == Some("2") {
        return Ok(());
    }
    Err(Error::input(format!("this is glTF {text}, and only glTF 2 is read")))
}

fn chunks(file: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let truncated = |needed: usize| {
        Error::input(format!("truncated: the GLB needs {needed} bytes and has {}", file.len()))
    };
    let word = |at: usize| {
        let bytes = file.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(|| truncated(at + 4));
        bytes.map(|&bytes| u32::from_le_bytes(bytes) as usize)
    };
    check_version(&word(4)?.into())?;
    let (mut json, mut binary) = (None, None);
    let mut at = 12;
    let end = word(8)?.min(file.len());
    while json.is_none() || (binary.is_none() && at + 8 <= end) {
        let next = (at + 8).saturating_add(word(at)?);
        let chunk = file.get(at + 8..next).ok_or_else(|| truncated(next))?;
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
    serde_json::from_value(value).map_err(|error| {
        if strict.to_string().starts_with(&error.to_string()) {
            located(text, &strict)
        } else {
            Error::input(format!("not valid glTF: {error}"))
        }
    })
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
