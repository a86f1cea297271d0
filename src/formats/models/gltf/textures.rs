//! Images, samplers and texture transforms.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::buffers::{Buffers, embedded, is_embedded};
use super::schema::{Root, TextureInfo, item};
use super::within;
use crate::formats::common::context::Context;
use crate::formats::common::image_budget::Location;
use crate::formats::common::images::{decode_bitmap, is_past_limit, measure, require_room};
use crate::scene::{Bitmap, Texture, Wrap};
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

/// An image that has been counted, and is yet to be decoded.
struct Encoded<'a> {
    bytes: Cow<'a, [u8]>,
    file: Option<&'a Path>,
    location: Option<Location>,
    texels: u64,
    /// The images that name these bytes.
    indices: Vec<usize>,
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
        let mut outcomes = Vec::new();
        let mut pending = Vec::<Encoded>::new();
        let mut positions = HashMap::<Location, usize>::new();
        for (origin, indices) in &origins {
            let location = origin.location(path, buffers);
            let known = location.as_ref().and_then(|at| context.bitmaps.get(at)).cloned();
            if let Some(bitmap) = known {
                outcomes.push((indices.clone(), bitmap));
            } else if let Some(&position) = location.as_ref().and_then(|at| positions.get(at)) {
                pending[position].indices.extend(indices);
            } else {
                match Encoded::count(origin, location, indices, buffers, context) {
                    Ok(image) => {
                        positions.extend(image.location.clone().map(|at| (at, pending.len())));
                        pending.push(image);
                    }
                    Err(error) if is_past_limit(&error) => {
                        return Err(within("image", indices[0])(error));
                    }
                    Err(error) => outcomes.push((indices.clone(), Err(error))),
                }
                continue;
            }
            origin.file().into_iter().for_each(|file| context.record(file));
        }
        context.image_budget.check()?;
        require_room(pending.iter().map(|image| image.texels).sum(), "textures")?;
        let decode = |Encoded { bytes, file, location, indices, .. }| {
            (location, indices, decode_bitmap(&bytes, file).map(Arc::new).map_err(naming(file)))
        };
        for (location, indices, bitmap) in pending.into_par_iter().map(decode).collect::<Vec<_>>() {
            context.bitmaps.extend(location.map(|location| (location, bitmap.clone())));
            outcomes.push((indices, bitmap));
        }
        let mut images = BTreeMap::new();
        for (indices, bitmap) in outcomes {
            match bitmap {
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

impl Origin<'_> {
    fn file(&self) -> Option<&Path> {
        if let Self::File(file) = self { Some(file) } else { None }
    }

    /// Images with the same location are decoded once, whichever model of the input names them.
    fn location(&self, path: &Path, buffers: &Buffers) -> Option<Location> {
        match self {
            Self::View(view) => buffers.location(path, *view),
            Self::Embedded(_) => None,
            Self::File(file) => Some(Location::of(file, None)),
        }
    }
}

impl<'a> Encoded<'a> {
    fn count(
        origin: &'a Origin,
        location: Option<Location>,
        indices: &[usize],
        buffers: &'a Buffers,
        context: &mut Context,
    ) -> Result<Self> {
        let (bytes, file) = (fetch(origin, buffers, context)?, origin.file());
        let texels = measure(&bytes, file).map_err(naming(file))?;
        // Any number of views may decompress the same few bytes.
        let is_unpacked = matches!(origin, Origin::View(_)) && location.is_none();
        let length = if is_unpacked { 0 } else { bytes.len() };
        context.image_budget.count(location.as_ref(), length, texels);
        Ok(Self { bytes, file, location, texels, indices: indices.to_vec() })
    }
}

fn naming(file: Option<&Path>) -> impl FnOnce(Error) -> Error {
    move |error| match file {
        Some(file) => error.in_file(file),
        None => error,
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
