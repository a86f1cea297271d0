//! A file's binary data: buffers, and the views into them.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use rustc_hash::FxHashMap;

use super::schema::{Root, item};
use super::{meshopt, within};
use crate::formats::common::budget::Budget;
use crate::formats::common::context::Context;
use crate::formats::common::image_cache::Encoded;
use crate::formats::common::location::Location;
use crate::{Error, Result};

/// The binary data. A buffer that cannot be read is an error only when something needs it.
pub(super) struct Buffers<'a> {
    pub root: &'a Root,
    buffers: Vec<Result<Rc<Cow<'a, [u8]>>>>,
    /// Of each buffer that is a side file.
    locations: FxHashMap<usize, Location>,
    decompressed: Vec<OnceCell<Result<Vec<u8>>>>,
    pub budget: Rc<Budget>,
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
        // A file is held once, however many buffers name it and however they spell it.
        let mut files = FxHashMap::default();
        let mut locations = FxHashMap::default();
        let load = |index: usize| match (&root.buffers[index].uri, binary_chunk) {
            _ if !needed[index] => Ok(Rc::default()),
            (Some(uri), _) if is_embedded(uri) => embedded(uri).map(|bytes| Rc::new(bytes.into())),
            (Some(uri), _) => {
                let file = context.files.find(path, uri)?;
                let location = Location::of(&file);
                locations.insert(index, location.clone());
                let known = files.entry(location);
                known
                    .or_insert_with(|| context.read(&file).map(|bytes| Rc::new(bytes.into())))
                    .clone()
            }
            (None, Some(chunk)) if index == 0 => Ok(Rc::new(chunk.into())),
            (None, _) => Err(Error::input("it has no uri, and no GLB chunk holds it")),
        };
        let buffers = (0..root.buffers.len()).map(load).collect();
        let decompressed = root.buffer_views.iter().map(|_| OnceCell::new()).collect();
        Self { root, buffers, locations, decompressed, budget: context.budget.clone() }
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
                    self.budget.spend(packed.count, packed.byte_stride)?;
                    meshopt::decode(stream, packed)
                        .map_err(|cause| Error::input(format!("bad meshopt data: {cause}")))
                });
                decoded.as_deref().map_err(Error::clone)
            }
        };
        bytes.map_err(within("buffer view", index))
    }

    /// The image that a view of the file at `path` holds.
    pub fn image(&self, path: &Path, index: usize) -> Result<Encoded<'_>> {
        let (bytes, view) = (self.view(index)?, &self.root.buffer_views[index]);
        if view.meshopt().is_some() {
            return Ok(Encoded::Unpacked(bytes, Location::within(path, "view", index)));
        }
        let side_file = self.locations.get(&view.buffer).cloned();
        let buffer = side_file.unwrap_or_else(|| Location::within(path, "buffer", view.buffer));
        Ok(Encoded::Embedded(bytes.into(), buffer.slice(view.byte_offset, view.byte_length)))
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
