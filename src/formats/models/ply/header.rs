//! The header of a PLY file.

use std::path::Path;

use crate::Result;
use crate::formats::common::names;
use crate::formats::common::text::{Text, quoted};
use crate::formats::common::words::Words;
use crate::formats::models::upright;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Ascii,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return None,
        })
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// The type of a list's length.
    pub list: Option<Scalar>,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
    /// Where the header gives the count, in bytes.
    offset: usize,
}

impl Element {
    /// The first property that has one of the names and is no list.
    pub fn scalar(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|p| p.list.is_none() && names.contains(&p.name.as_str()))
    }

    /// The first list that has one of the names.
    pub fn list(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|p| p.list.is_some() && names.contains(&p.name.as_str()))
    }
}

pub(super) struct Header {
    pub format: Format,
    pub elements: Vec<Element>,
    pub textures: Vec<String>,
    /// The comments say so.
    pub z_up: bool,
}

/// Where the data begins: after `end_header` and exactly one line ending.
pub(super) fn length(bytes: &[u8]) -> Option<usize> {
    const END: &[u8] = b"end_header";
    let mut start = 0;
    for end in memchr::memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]) {
        if bytes[start..end].trim_ascii().eq_ignore_ascii_case(END) {
            // Where lines end in CR alone, a line feed here is the first byte of the data.
            let pair = bytes[end..].starts_with(b"\r\n") && !bytes[..start].ends_with(b"\r");
            return Some(bytes.len().min(end + 1 + usize::from(pair)));
        }
        start = end + 1;
    }
    None
}

/// The names in a header's `comment TextureFile` lines. MeshLab writes `<this>` for the file's own.
pub(super) fn textures(header: &Text, file: &Path) -> impl Iterator<Item = String> {
    let this = names::stem(file).to_string_lossy();
    header.as_str().lines().filter_map(move |line| {
        let mut words = Words::new(line);
        let mut next_is = |word| words.next().is_some_and(|next| next.eq_ignore_ascii_case(word));
        (next_is("comment") && next_is("TextureFile"))
            .then(|| words.rest().trim_end().replace("<this>", &this))
    })
}

impl Header {
    /// Reads `text` up to `end_header`.
    pub fn parse(text: &Text, file: &Path) -> Result<Self> {
        let (mut format, mut elements) = (None, Vec::<Element>::new());
        let lines = text.as_str().lines().filter(|line| Words::new(line).next().is_some());
        for line in lines.skip(1) {
            let mut words = Words::new(line);
            let keyword = words.next().unwrap_or(line);
            let mut word = |what: &str| {
                words.next().ok_or_else(|| text.error_at(line, format!("{what} is missing")))
            };
            match keyword.to_ascii_lowercase().as_str() {
                "end_header" => break,
                "format" => format = Some(format_named(text, word("the format's name")?)?),
                "element" => {
                    let name = word("the element's name")?.to_ascii_lowercase();
                    let count = word("the element's count")?;
                    let offset = text.offset_of(count);
                    let count = count.parse().map_err(|_| {
                        text.error(offset, format!("{} is no count", quoted(count)))
                    })?;
                    elements.push(Element { name, count, properties: Vec::new(), offset });
                }
                "property" => {
                    let (mut scalar, mut list) = (word("the property's type")?, None);
                    if scalar.eq_ignore_ascii_case("list") {
                        list = Some(scalar_named(text, word("the type of the list's length")?)?);
                        scalar = word("the type of the list's items")?;
                    }
                    let scalar = scalar_named(text, scalar)?;
                    let name = word("the property's name")?.to_ascii_lowercase();
                    let orphan = || text.error_at(keyword, "a property comes before any element");
                    let element = elements.last_mut().ok_or_else(orphan)?;
                    element.properties.push(Property { name, scalar, list });
                }
                "obj_info" => {}
                other if other.starts_with("comment") || other.starts_with('#') => {}
                // Some exporters leave out `comment`. Later on, it may be a mistyped property.
                _ if elements.is_empty() => {}
                _ => {
                    let message = format!("{} is no keyword of a PLY header", quoted(keyword));
                    return Err(text.error_at(keyword, message));
                }
            }
        }
        let format = format.ok_or_else(|| text.error(0, "the header has no `format` line"))?;
        let is_remark = |line: &&str| {
            let line = line.trim_start().to_ascii_lowercase();
            (line.starts_with("comment") || line.starts_with("obj_info"))
                && !line.contains("texturefile")
        };
        let z_up = upright::comments_say_z(text.as_str().lines().filter(is_remark), true);
        Ok(Self { format, elements, textures: textures(text, file).collect(), z_up })
    }

    /// Refuses counts that `length` bytes of data cannot hold. After this they may size allocations.
    pub fn check_counts(&self, text: &Text, length: usize) -> Result<()> {
        let ascii = self.format == Format::Ascii;
        // The last number of a text needs no blank after it.
        let mut left = length as u64 + u64::from(ascii);
        for Element { name, count, properties, offset } in &self.elements {
            let least = |p: &Property| if ascii { 2 } else { p.list.unwrap_or(p.scalar).bytes() };
            let record = properties.iter().map(least).sum::<usize>() as u64;
            left = left.checked_sub(count.saturating_mul(record)).ok_or_else(|| {
                let claim = format!("the header claims {count} of {}", quoted(name));
                let cause = format!("{claim}, more than {length} bytes of data can hold");
                text.error(*offset, format!("the file is truncated: {cause}"))
            })?;
        }
        Ok(())
    }
}

fn format_named(text: &Text, name: &str) -> Result<Format> {
    match name.to_ascii_lowercase().as_str() {
        "ascii" => Ok(Format::Ascii),
        "binary_little_endian" => Ok(Format::LittleEndian),
        "binary_big_endian" => Ok(Format::BigEndian),
        _ => Err(text
            .error_at(name, format!("{} is no PLY format", quoted(name)))
            .with_help("the formats are ascii, binary_little_endian and binary_big_endian")),
    }
}

fn scalar_named(text: &Text, name: &str) -> Result<Scalar> {
    Scalar::named(name)
        .ok_or_else(|| text.error_at(name, format!("{} is no PLY type", quoted(name))))
}
