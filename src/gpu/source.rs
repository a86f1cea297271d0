//! The shader's text: the files in `shaders/`, after a part that is generated.

use std::fmt::Write;

use super::codes;
use crate::world::FAR;
use crate::{Error, Result};

macro_rules! shader_files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../shaders/", $name, ".wgsl")))),*] };
}

const FILES: &[(&str, &str)] = &shader_files![
    "features", "bindings", "math", "state", "sampler", "camera", "form", "roots", "triangle",
    "boolean", "stack", "boxes", "walk", "surface", "mapping", "texture", "pattern", "response",
    "optics", "media", "sky", "fog", "terms", "light", "waiting", "shade", "trace", "main"
];

/// The first binding of group 0 that is a page.
pub(super) const FIRST_PAGE: usize = 2;

/// How the heap and the texels are cut into bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Paging {
    pub page_bytes: usize,
    pub heap: usize,
    pub texels: usize,
}

/// What cannot be an override in WGSL: the lengths of private arrays, and the bindings.
/// The host needs the size of a workgroup too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sizes {
    pub workgroup: u32,
    pub walk_stack: u32,
    pub ray_stack: u32,
    pub media_stack: u32,
    pub paging: Paging,
}

pub(super) fn text(sizes: Sizes) -> String {
    let mut text: String = FILES.iter().map(|file| file.1).collect();
    let lengths = [
        ("WORKGROUP_SIZE", sizes.workgroup),
        ("WALK_STACK", sizes.walk_stack),
        ("RAY_STACK", sizes.ray_stack),
        ("MEDIA_STACK", sizes.media_stack),
    ];
    for (name, value) in codes::ALL.iter().chain(&lengths) {
        _ = writeln!(text, "const {name} = {value}u;");
    }
    _ = writeln!(text, "const FAR = {FAR:e};");
    let Paging { page_bytes, heap, texels } = sizes.paging;
    write_pages(&mut text, "heap", "vec4u", page_bytes / 16, FIRST_PAGE..FIRST_PAGE + heap);
    write_pages(
        &mut text,
        "texel",
        "u32",
        page_bytes / 4,
        FIRST_PAGE + heap..FIRST_PAGE + heap + texels,
    );
    text
}

/// Declares the pages of one array, and a function that reads it.
fn write_pages(
    text: &mut String,
    name: &str,
    item: &str,
    page_items: usize,
    bindings: std::ops::Range<usize>,
) {
    let mut body = String::new();
    for (page, binding) in bindings.clone().enumerate() {
        _ = writeln!(
            text,
            "@group(0) @binding({binding}) var<storage, read> page_{binding}: array<{item}>;"
        );
        let read = format!("return page_{binding}[address - {}u];", page * page_items);
        if binding + 1 == bindings.end {
            body += &read;
        } else {
            _ = write!(body, "if address < {}u {{ {read} }} ", (page + 1) * page_items);
        }
    }
    _ = writeln!(text, "fn {name}(address: u32) -> {item} {{ {body} }}");
}

/// Parses [`text`]. An error names the file and the line.
pub(super) fn parse(text: &str) -> Result<naga::Module> {
    naga::front::wgsl::parse_str(text).map_err(|error| {
        let line = error.location(text).map_or(0, |location| location.line_number);
        Error::device(format!("{}: {}", place_of(line as usize), error.message()))
    })
}

/// The file and line that a line of the joined text came from.
pub(super) fn place_of(mut line: usize) -> String {
    for (name, text) in FILES {
        match line.checked_sub(text.lines().count()) {
            Some(later @ 1..) => line = later,
            _ => return format!("shaders/{name}.wgsl:{line}"),
        }
    }
    format!("the shader's generated part, line {line}")
}

/// The bytes that one invocation's saved place takes.
pub(super) fn saved_size(module: &naga::Module) -> usize {
    let saved = module.types.iter().find(|(_, found)| found.name.as_deref() == Some("Saved"));
    saved.map_or(0, |(_, found)| found.inner.size(module.to_ctx()) as usize)
}
