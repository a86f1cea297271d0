//! Images, samplers and texture transforms.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::buffers::{Buffers, embedded, is_embedded};
use super::schema::{Root, TextureInfo, item};
use super::within;
use crate::import::context::Context;
use crate::import::images::{decode_bitmap, is_past_limit};
use crate::scene::{Bitmap, Texture, Wrap};
use crate::{Error, Result};

const NEAREST: u32 = 9728;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;

/// Where an image is stored. Images that name the same place are decoded once.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Origin<'a> {
    View(usize),
    Embedded(&'a str),
    File(PathBuf),
}

/// The decoded images, by index.
pub(super) struct Images(BTreeMap<usize, Arc<Bitmap>>);

impl Images {
    /// Decodes the images behind these textures. One that cannot be read gets a warning, and one
    /// past a limit is an error.
    pub fn decode<'a>(
        path: &Path,
        buffers: &Buffers,
        textures: impl Iterator<Item = &'a TextureInfo>,
        context: &mut Context,
    ) -> Result<Self> {
        let root = buffers.root;
        let wanted: BTreeSet<_> =
            textures.filter_map(|info| root.textures.get(info.index?)?.image()).collect();
        let mut failures = Vec::new();
        let mut origins = BTreeMap::<_, Vec<usize>>::new();
        for index in wanted {
            match locate(path, root, index, context) {
                Ok(origin) => origins.entry(origin).or_default().push(index),
                Err(error) => failures.push((index, error)),
            }
        }
        let encoded: Vec<_> = origins.keys().map(|o| (o, fetch(o, buffers, context))).collect();
        let decode = |(origin, bytes): (&Origin, Result<Cow<[u8]>>)| match origin {
            Origin::File(file) => decode_bitmap(&bytes?, Some(file)).map_err(|e| e.in_file(file)),
            _ => decode_bitmap(&bytes?, None),
        };
        let decoded: Vec<_> = encoded.into_par_iter().map(decode).collect();
        let mut images = BTreeMap::new();
        for (indices, bitmap) in origins.values().zip(decoded) {
            match bitmap.map(Arc::new) {
                Ok(bitmap) => images.extend(indices.iter().map(|&index| (index, bitmap.clone()))),
                Err(error) => failures.push((indices[0], error)),
            }
        }
        for (index, error) in failures {
            if is_past_limit(&error) {
                return Err(within("image", index)(error));
            }
            let cause = error.to_string().replace("\n  help:", ";");
            context.warn(path, format!("skipped image {index}: {cause}"));
        }
        Ok(Self(images))
    }

    /// `None` if the image could not be read, which has had its warning.
    pub fn texture(&self, root: &Root, info: &TextureInfo) -> Result<Option<Texture>> {
        let Some(index) = info.index else { return Ok(None) };
        let json = item(&root.textures, index, "texture")?;
        let image = json.image().ok_or_else(|| {
            Error::input(format!("texture {index} has no image in a format that is read"))
        })?;
        let Some(image) = self.0.get(&image) else { return Ok(None) };
        let sampler = json.sampler.map(|index| item(&root.samplers, index, "sampler"));
        let sampler = sampler.transpose()?.copied().unwrap_or_default();
        let wrap = |code| match code {
            CLAMP_TO_EDGE => Wrap::Clamp,
            MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        let transform = &info.extensions.transform;
        let ([u, v], [x, y]) = (transform.offset, transform.scale.unwrap_or([1.0; 2]));
        // The turn is counter-clockwise as seen on the image, where v points down.
        let (sin, cos) = transform.rotation.sin_cos();
        Ok(Some(Texture {
            image: image.clone(),
            wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap),
            uv_transform: [[cos * x, sin * y, u], [-sin * x, cos * y, v]],
            nearest: sampler.mag_filter == NEAREST,
            strength: info.scale.or(info.strength.map(|s| s.clamp(0.0, 1.0))).unwrap_or(1.0),
        }))
    }
}

fn locate<'a>(
    path: &Path,
    root: &'a Root,
    index: usize,
    context: &mut Context,
) -> Result<Origin<'a>> {
    let image = item(&root.images, index, "image")?;
    match (image.buffer_view, &image.uri) {
        (Some(view), _) => Ok(Origin::View(view)),
        (None, Some(uri)) if is_embedded(uri) => Ok(Origin::Embedded(uri)),
        (None, Some(uri)) => context.find(path, uri).map(Origin::File),
        (None, None) => Err(Error::input("it has neither a uri nor a buffer view")),
    }
}

fn fetch<'a>(
    origin: &Origin,
    buffers: &'a Buffers,
    context: &mut Context,
) -> Result<Cow<'a, [u8]>> {
    match origin {
        Origin::View(view) => buffers.view(*view).map(Cow::Borrowed),
        Origin::Embedded(uri) => embedded(uri).map(Cow::Owned),
        Origin::File(file) => context.read(file).map(Cow::Owned),
    }
}
