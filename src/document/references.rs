//! The files that an input names, whether or not a render reads them, so that none is overwritten.
//! The text is only searched, which works for an input with mistakes too.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::Document;
use super::format::Format;
use crate::film::is_rendered_png;
use crate::formats::common::context::Context;
use crate::formats::common::text::Text;
use crate::formats::common::words::Words;
use crate::formats::models::{ModelFormat, obj};

/// What a document has read, and what those files name besides. A picture of ours is left out of
/// the latter: it is an earlier render that happens to have the name of a missing file.
pub(crate) fn of_document(document: &Document, confine: bool) -> BTreeSet<PathBuf> {
    let read = document.files();
    let mut context = Context::for_input(&read[0], confine);
    // An OBJ file is long, and names only libraries, which are all read.
    let searched =
        read.iter().filter(|file| Format::of(file) != Some(Format::Model(ModelFormat::Obj)));
    let named = searched.flat_map(|file| named_in(file, &mut context));
    named.filter(|file| !is_rendered_png(file)).chain(read.iter().cloned()).collect()
}

/// An input that does not load, and all that it leads to.
pub(crate) fn of_faulty_input(input: &Path, confine: bool) -> BTreeSet<PathBuf> {
    let mut context = Context::for_input(input, confine);
    let (mut files, mut searched) = (BTreeSet::new(), BTreeSet::new());
    let mut waiting = vec![input.to_owned()];
    while let Some(file) = waiting.pop() {
        if file.canonicalize().is_ok_and(|real| searched.insert(real)) {
            waiting.extend(named_in(&file, &mut context));
        }
        files.insert(file);
    }
    files
}

fn named_in(file: &Path, context: &mut Context) -> Vec<PathBuf> {
    // A library may have any name but that of an image or a glTF buffer.
    let is_library = image::ImageFormat::from_path(file).is_err()
        && file.extension().is_none_or(|ending| !ending.eq_ignore_ascii_case("bin"));
    let mut text = |part: fn(&[u8]) -> &[u8]| {
        let bytes = context.read(file).ok()?;
        Text::decode(file, part(&bytes).to_vec()).ok()
    };
    let names = match Format::of(file) {
        Some(Format::SceneFile) => text(|all| all).map(|text| toml_strings(text.as_str())),
        Some(Format::Model(ModelFormat::Gltf)) => text(gltf_json).map(|text| uris(text.as_str())),
        Some(Format::Model(ModelFormat::Ply)) => {
            text(ply_header).map(|text| ply_textures(text.as_str()))
        }
        Some(Format::Model(ModelFormat::Obj)) => {
            text(|all| all).map(|text| obj::references::libraries(text.as_str(), file))
        }
        None if is_library => text(|all| all).map(|text| obj::references::maps(text.as_str())),
        _ => None,
    };
    let names: BTreeSet<String> = names.into_iter().flatten().collect();
    names.iter().filter_map(|name| context.find(file, name).ok()).collect()
}

/// Those with a dot, under any key, since the key may be what is misspelt.
fn toml_strings(text: &str) -> Vec<String> {
    let (root, _mistakes) = DeTable::parse_recoverable(text);
    let mut waiting: Vec<_> = root.get_ref().values().collect();
    let mut strings = Vec::new();
    while let Some(value) = waiting.pop() {
        match value.get_ref() {
            DeValue::String(string) if string.contains('.') => strings.push(string.to_string()),
            DeValue::Array(items) => waiting.extend(items.iter()),
            DeValue::Table(table) => waiting.extend(table.values()),
            _ => {}
        }
    }
    strings
}

/// A GLB has the length of its JSON at byte 12, and the JSON from byte 20.
fn gltf_json(bytes: &[u8]) -> &[u8] {
    match bytes.split_first_chunk::<20>() {
        Some((&[b'g', b'l', b'T', b'F', .., a, b, c, d, _, _, _, _], rest)) => {
            &rest[..rest.len().min(u32::from_le_bytes([a, b, c, d]) as usize)]
        }
        _ => bytes,
    }
}

fn uris(json: &str) -> Vec<String> {
    let values = json.split("\"uri\"").filter_map(|rest| rest.trim_start().strip_prefix(':'));
    values
        .filter(|value| !value.trim_start().starts_with("\"data:"))
        .filter_map(|value| serde_json::Deserializer::from_str(value).into_iter().next()?.ok())
        .collect()
}

fn ply_header(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memmem::find(bytes, b"end_header").unwrap_or(bytes.len())]
}

fn ply_textures(header: &str) -> Vec<String> {
    let texture = |line| {
        let mut words = Words::new(line);
        words.nth(1)?.eq_ignore_ascii_case("TextureFile").then(|| words.rest().to_owned())
    };
    header.lines().filter_map(texture).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::folder_with;

    fn leads_to(files: &[(&str, &[u8])], confine: bool) -> Vec<String> {
        let others = ["a.png", "b c.png", "d.png", "up/e.png"].map(|name| (name, &b"1"[..]));
        let folder = folder_with(&[files, &others].concat());
        let found = of_faulty_input(&folder.path().join(files[0].0), confine);
        let names =
            found.iter().map(|file| file.file_name().unwrap().to_string_lossy().into_owned());
        names.filter(|name| name.ends_with(".png")).collect::<BTreeSet<_>>().into_iter().collect()
    }

    #[test]
    fn names_are_found_in_every_format_in_spite_of_mistakes() {
        let json =
            br#"{"images":[{"uri" : "\u0061.png", "name":"d.png"}, {"uri":"b%20c.png"}, {"ur"#;
        let glb = [
            b"glTF\x02\0\0\0\0\0\0\0",
            &(json.len() as u32).to_le_bytes()[..],
            b"JSON",
            json,
            b"\0\xff\0a",
        ]
        .concat();
        let library = b"Kd x\nmap_Ka -s 2 2 a.png # old\nrefl -type sphere b c.png\n# map_Kd d.png\nnewmtl d.png";
        for files in [
            &[("s.toml", &b"x = [{ y = 'a.png' }]\nz = = 1\nw = \"b c.png\" # \"d.png\"\nv = 's.toml'"[..])][..],
            &[("m.gltf", json)],
            &[("m.glb", &glb)],
            &[("m.ply", b"ply\ncomment TextureFile a.png\r\ncomment texturefile b c.png\nend_header\n\0\x01")],
            &[("m.obj", b"f 1\nmtllib none.mtl my l.mtl"), ("my l.mtl", library)],
            &[("m.obj", b"mtllib m.mat"), ("m.mat", library)],
            &[("s.toml", b"file = 'm.obj'"), ("m.obj", b"usemtl a"), ("m.mtl", library)],
        ] {
            assert_eq!(leads_to(files, false), ["a.png", "b c.png"], "{}", files[0].0);
            // Damage may hide a name, and must not bring in another or end the search badly.
            let mut random = fastrand::Rng::with_seed(1);
            for _ in 0..50 {
                let (name, bytes) = files[files.len() - 1];
                let mut damaged = bytes[..random.usize(1..=bytes.len())].to_vec();
                let at = random.usize(..damaged.len());
                damaged[at] = random.u8(..);
                let found = leads_to(&[&files[..files.len() - 1], &[(name, &damaged)]].concat(), false);
                assert!(!found.contains(&"e.png".to_owned()), "{damaged:?}");
            }
        }
    }

    #[test]
    fn the_search_is_confined_like_the_loading() {
        let scene = [("up/s.toml", &b"x = ['../a.png', 'e.png']"[..])];
        assert_eq!(leads_to(&scene, false), ["a.png", "e.png"]);
        assert_eq!(leads_to(&scene, true), ["e.png"]);
    }
}
