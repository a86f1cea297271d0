//! Images, samplers and texture transforms.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::buffers::{Buffers, embedded, is_embedded};
use super::schema::{Root, TextureInfo, item};
use super::within;
use crate::formats::common::context::Context;
use crate::formats::common::image_cache::Encoded;
use crate::formats::common::images::{Purpose, TextureImage};
use crate::formats::common::location::Location;
use crate::scene::{Texture, Wrap};
use crate::{Error, Result};

const NEAREST: u32 = 9728;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;

/// Where an image is said to be stored.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Origin<'a> {
    View(usize),
    Embedded(&'a str),
    File(PathBuf),
}

/// The decoded images.
pub(super) struct Images {
    by_index: BTreeMap<usize, Arc<TextureImage>>,
    all_nearest: bool,
}

impl Images {
    /// Decodes the images behind these textures. One that cannot be read gets a warning and gives
    /// way to its fallback, and one past a limit is an error.
    pub fn decode<'a>(
        path: &Path,
        buffers: &Buffers,
        textures: impl Iterator<Item = &'a TextureInfo>,
        context: &mut Context,
    ) -> Result<Self> {
        let mut all = Self { by_index: BTreeMap::new(), all_nearest: context.nearest };
        let mut lacking: Vec<_> =
            textures.filter_map(|info| buffers.root.textures.get(info.index?)).collect();
        for choice in 0.. {
            let wanted: BTreeSet<_> =
                lacking.iter().filter_map(|json| json.images().nth(choice)).collect();
            if wanted.is_empty() {
                break;
            }
            all.add(path, buffers, wanted, context)?;
            lacking.retain(|json| !json.images().any(|image| all.by_index.contains_key(&image)));
        }
        Ok(all)
    }

    fn add(
        &mut self,
        path: &Path,
        buffers: &Buffers,
        wanted: BTreeSet<usize>,
        context: &mut Context,
    ) -> Result<()> {
        let root = buffers.root;
        let mut failures = Vec::new();
        let mut origins = BTreeMap::<_, Vec<usize>>::new();
        for index in wanted {
            match locate(path, root, index, context) {
                Ok(origin) => origins.entry(origin).or_default().push(index),
                Err(error) => failures.push(within("image", index)(error)),
            }
        }
        let (mut sources, mut users) = (Vec::new(), Vec::new());
        for (origin, indices) in &origins {
            match origin.fetch(path, indices[0], buffers) {
                Ok(source) => {
                    sources.push(source);
                    users.push(indices);
                }
                Err(error) => failures.push(within("image", indices[0])(error)),
            }
        }
        let bitmaps = context
            .images::<TextureImage>(&sources, |at, error| within("image", users[at][0])(error))?;
        for (indices, bitmap) in users.into_iter().zip(bitmaps) {
            match bitmap {
                Ok(bitmap) => {
                    self.by_index.extend(indices.iter().map(|&index| (index, bitmap.clone())))
                }
                Err(error) => failures.push(error),
            }
        }
        for error in failures {
            context.warn(path, format_args!("skipped {}", error.on_one_line()));
        }
        Ok(())
    }

    /// `None` if the image could not be read, which has had its warning.
    pub fn texture(
        &self,
        root: &Root,
        info: &TextureInfo,
        purpose: Purpose,
    ) -> Result<Option<Texture>> {
        let Some(index) = info.index else { return Ok(None) };
        let json = item(&root.textures, index, "texture")?;
        if json.images().next().is_none() {
            return Err(Error::input(format!(
                "texture {index} has no image in a format that is read"
            )));
        }
        let Some(image) = json.images().find_map(|image| self.by_index.get(&image)) else {
            return Ok(None);
        };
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
            image: image.bitmap_ignoring_gamma(purpose),
            wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap),
            uv_transform: [[cos * x, sin * y, u], [-sin * x, cos * y, v]],
            uv_set: 0,
            nearest: self.all_nearest || sampler.mag_filter == NEAREST,
            strength: info.scale.or(info.strength.map(|s| s.clamp(0.0, 1.0))).unwrap_or(1.0),
        }))
    }
}

impl Origin<'_> {
    fn fetch<'a>(&'a self, path: &Path, image: usize, buffers: &'a Buffers) -> Result<Encoded<'a>> {
        match self {
            Self::View(view) => buffers.image(path, *view),
            Self::Embedded(uri) => {
                Ok(Encoded::Embedded(embedded(uri)?.into(), Location::within(path, "image", image)))
            }
            Self::File(file) => Ok(Encoded::File(file)),
        }
    }
}

fn locate<'a>(path: &Path, root: &'a Root, index: usize, context: &Context) -> Result<Origin<'a>> {
    let image = item(&root.images, index, "image")?;
    match (image.buffer_view, &image.uri) {
        (Some(view), _) => Ok(Origin::View(view)),
        (None, Some(uri)) if is_embedded(uri) => Ok(Origin::Embedded(uri)),
        (None, Some(uri)) => context.files.find(path, uri).map(Origin::File),
        (None, None) => Err(Error::input("it has neither a uri nor a buffer view")),
    }
}
