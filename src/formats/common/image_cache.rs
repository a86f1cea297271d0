//! The images of one input, each counted and decoded once, whichever of its files names it.

use std::any::{Any, TypeId};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::budget::Budget;
use super::files::Files;
use super::images::{self, TextureImage};
use super::location::Location;
use crate::scene::Panorama;
use crate::{Error, Result};

/// What an image is decoded to.
pub(crate) trait Decoded: Any + Send + Sync + Sized {
    const TEXEL_BYTES: usize;

    fn decode(bytes: &[u8], file: Option<&Path>) -> Result<Self>;
}

impl Decoded for TextureImage {
    const TEXEL_BYTES: usize = size_of::<[u8; 4]>();

    fn decode(bytes: &[u8], file: Option<&Path>) -> Result<Self> {
        images::decode_texture(bytes, file)
    }
}

impl Decoded for Panorama {
    const TEXEL_BYTES: usize = size_of::<[f32; 3]>();

    fn decode(bytes: &[u8], file: Option<&Path>) -> Result<Self> {
        images::decode_panorama(bytes, file)
    }
}

/// Where an image comes from.
pub(crate) enum Encoded<'a> {
    File(&'a Path),
    /// Bytes that another file holds as they are.
    Embedded(Cow<'a, [u8]>, Location),
    /// Bytes that were decompressed, as any number may be from the same few.
    Unpacked(&'a [u8], Location),
}

impl Encoded<'_> {
    fn file(&self) -> Option<&Path> {
        if let Self::File(file) = self { Some(file) } else { None }
    }

    fn location(&self) -> Location {
        match self {
            Self::File(file) => Location::of(file),
            Self::Embedded(_, location) | Self::Unpacked(_, location) => location.clone(),
        }
    }
}

type Key = (Location, TypeId);

/// Damaged images are kept too, so that none is counted twice.
#[derive(Debug, Default)]
pub(super) struct ImageCache(HashMap<Key, Result<Arc<dyn Any + Send + Sync>>>);

impl ImageCache {
    /// Each image, or why it cannot be read. All are counted before any is decoded, and being past
    /// a limit fails the whole. `label` says which of them an error is about.
    pub fn load<T: Decoded>(
        &mut self,
        sources: &[Encoded],
        label: impl Fn(usize, Error) -> Error,
        files: &mut Files,
        budget: &Budget,
    ) -> Result<Vec<Result<Arc<T>>>> {
        let keys: Vec<Key> = sources.iter().map(|s| (s.location(), TypeId::of::<T>())).collect();
        let (mut pending, mut seen, mut all_texels) = (Vec::new(), HashSet::new(), 0);
        for (index, (source, key)) in sources.iter().zip(&keys).enumerate() {
            if self.0.contains_key(key) || !seen.insert(key) {
                source.file().into_iter().for_each(|file| files.record(file));
                continue;
            }
            match count::<T>(source, &key.0, files, budget) {
                Ok((bytes, texels)) => {
                    pending.push((key, bytes, source.file()));
                    all_texels += texels;
                }
                Err(error) if error.is_past_limit() => return Err(label(index, error)),
                Err(error) => _ = self.0.insert(key.clone(), Err(error)),
            }
        }
        budget.admit_images(all_texels)?;
        self.0.par_extend(pending.into_par_iter().map(|(key, bytes, file)| {
            let image = T::decode(&bytes, file).map_err(naming(file));
            (key.clone(), image.map(|image| Arc::new(image) as _))
        }));
        let look_up = |(index, key)| match self.0[key].clone() {
            Ok(image) => Ok(Ok(image.downcast().expect("the key has its type"))),
            Err(error) if error.is_past_limit() => Err(label(index, error)),
            Err(error) => Ok(Err(label(index, error))),
        };
        keys.iter().enumerate().map(look_up).collect()
    }
}

/// The bytes of an image and the texels that its header claims, entered in the budget.
fn count<'a, T: Decoded>(
    source: &'a Encoded,
    location: &Location,
    files: &mut Files,
    budget: &Budget,
) -> Result<(Cow<'a, [u8]>, u64)> {
    let bytes = match source {
        Encoded::File(file) => Cow::Owned(files.read(file)?),
        Encoded::Embedded(bytes, _) => Cow::Borrowed(&**bytes),
        Encoded::Unpacked(bytes, _) => Cow::Borrowed(*bytes),
    };
    let file = source.file();
    let texels = images::measure(&bytes, file, T::TEXEL_BYTES).map_err(naming(file))?;
    let length = if matches!(source, Encoded::Unpacked(..)) { 0 } else { bytes.len() };
    budget.count_image(location, length, texels);
    Ok((bytes, texels))
}

fn naming(file: Option<&Path>) -> impl FnOnce(Error) -> Error {
    move |error| file.into_iter().fold(error, Error::in_file)
}
