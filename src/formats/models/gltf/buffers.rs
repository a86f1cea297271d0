//! A file's binary data: buffers, and the views into them.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::path::Path;
use std::rc::Rc;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use rustc_hash::FxHashMap;

use super::schema::{Root, item};
use super::{meshopt, within};
use crate::formats::common::context::Context;
use crate::formats::common::image_budget::Location;
use crate::{Error, Result, limits};

/// The binary data. A buffer that cannot be read is an error only when something needs it.
pub(super) struct Buffers<'a> {
    pub root: &'a Root,
    buffers: Vec<Result<Rc<Cow<'a, [u8]>>>>,
    /// Of each buffer that is a side file.
    locations: FxHashMap<usize, Location>,
    decompressed: Vec<OnceCell<Result<Vec<u8>>>>,
    /// Bytes that may still be unpacked.
    allowance: Cell<usize>,
}

impl<'a> Buffers<'a> {
    pub fn load(
        path: &Path,
        root: &'a Root,
        binary_chunk: Option<&'a [u8]>,
        context: &mut Context,
    ) -> Self {
        // This leaves out the uncompressed fallback of a meshopt file, which is often absent.
        let mut needed = vec![false; root.buffers.len()];
        for view in &root.buffer_views {
            if let Some(flag) = needed.get_mut(view.meshopt().map_or(view.buffer, |m| m.buffer)) {
                *flag = true;
            }
        }
        let mut size = 0;
        let mut keep = |bytes: Cow<'a, [u8]>| {
            size += bytes.len();
            Rc::new(bytes)
        };
        // A file is held and counted once, however many buffers name it and however they spell it.
        let mut files = FxHashMap::default();
        let mut locations = FxHashMap::default();
        let load = |index: usize| match (&root.buffers[index].uri, binary_chunk) {
            _ if !needed[index] => Ok(Rc::default()),
            (Some(uri), _) if is_embedded(uri) => embedded(uri).map(|bytes| keep(bytes.into())),
            (Some(uri), _) => {
                let file = context.find(path, uri)?;
                let location = Location::of(&file, None);
                locations.insert(index, location.clone());
                let known = files.entry(location);
                known.or_insert_with(|| context.read(&file).map(|bytes| keep(bytes.into()))).clone()
            }
            (None, Some(chunk)) if index == 0 => Ok(keep(chunk.into())),
            (None, _) => Err(Error::input("it has no uri, and no GLB chunk holds it")),
        };
        let buffers = (0..root.buffers.len()).map(load).collect();
        let allowance = size.saturating_mul(limits::UNPACKED_RATIO).max(limits::UNPACKED_BYTES);
        let decompressed = root.buffer_views.iter().map(|_| OnceCell::new()).collect();
        Self { root, buffers, locations, decompressed, allowance: Cell::new(allowance) }
    }

    pub fn allowance(&self) -> usize {
        self.allowance.get()
    }

    /// To be called before making room for `count` items: compression, accessors without data
    /// and repeated references all let a small file claim a vast model.
    pub fn spend(&self, count: usize, bytes_each: usize) -> Result<()> {
        let left = self.allowance().checked_sub(count.saturating_mul(bytes_each));
        self.allowance.set(left.ok_or_else(|| match count {
            1 => past_allowance("its contents"),
            _ => past_allowance(&format!("{count} elements")),
        })?);
        Ok(())
    }

    /// The bytes of a buffer view, decompressed.
    pub fn view(&self, index: usize) -> Result<&[u8]> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let bytes = match view.meshopt() {
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
            Some(packed) => {
                let decoded = self.decompressed[index].get_or_init(|| {
                    let stream =
                        self.range(packed.buffer, packed.byte_offset, packed.byte_length)?;
                    self.spend(packed.count, packed.byte_stride)?;
                    meshopt::decode(stream, packed)
                        .map_err(|cause| Error::input(format!("bad meshopt data: {cause}")))
                });
                decoded.as_deref().map_err(Error::clone)
            }
        };
        bytes.map_err(within("buffer view", index))
    }

    /// Where the bytes of a view of the file at `path` lie, unless they have to be decompressed.
    pub fn location(&self, path: &Path, index: usize) -> Option<Location> {
        let view = self.root.buffer_views.get(index).filter(|view| view.meshopt().is_none())?;
        let side_file = self.locations.get(&view.buffer).cloned();
        let buffer = side_file.unwrap_or_else(|| Location::of(path, Some(view.buffer)));
        Some(buffer.part(view.byte_offset, view.byte_length))
    }

    fn range(&self, buffer: usize, offset: usize, length: usize) -> Result<&[u8]> {
        let bytes = item(&self.buffers, buffer, "buffer")?.as_ref();
        let bytes = bytes.map_err(|error| within("buffer", buffer)(error.clone()))?;
        let end = offset.saturating_add(length);
        bytes.get(offset..end).ok_or_else(|| {
            let size = bytes.len();
            Error::input(format!("buffer {buffer} is truncated: {end} bytes needed, {size} there"))
        })
    }
}

/// `what` is a plural.
pub(super) fn past_allowance(what: &str) -> Error {
    Error::input(format!(
        "{what} pass the limit: a file may unpack to {} times the size of its buffers, or {} MiB",
        limits::UNPACKED_RATIO,
        limits::UNPACKED_BYTES >> 20
    ))
}

pub(super) fn is_embedded(uri: &str) -> bool {
    uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
}

/// The contents of a `data:` URI.
pub(super) fn embedded(uri: &str) -> Result<Vec<u8>> {
    const BASE64: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new()
            .with_decode_padding_mode(DecodePaddingMode::Indifferent)
            .with_decode_allow_trailing_bits(true),
    );
    let Some((header, payload)) = uri.split_once(',') else {
        return Err(Error::input("its data URI has no comma"));
    };
    let unescaped = || percent_encoding::percent_decode_str(payload);
    if !header.to_ascii_lowercase().ends_with(";base64") {
        return Ok(unescaped().collect());
    }
    let bytes = BASE64.decode(payload).or_else(|_| {
        BASE64.decode(unescaped().filter(|byte| !byte.is_ascii_whitespace()).collect::<Vec<_>>())
    });
    bytes.map_err(|cause| Error::input(format!("its data URI is not base64: {cause}")))
}
