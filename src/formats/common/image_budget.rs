//! What all the images of one input may take together.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::images::{self, PNG_TEXELS_A_BYTE, TEXEL_BYTES};
use crate::Result;
use crate::limits::{BAKED_RATIO, SPARE_IMAGE_BYTES, SURPLUS_RATIO};

/// Where some bytes lie, however their file's name is spelled.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Location {
    file: PathBuf,
    /// A glTF buffer that the file holds within itself.
    buffer: Option<usize>,
    bytes: Range<usize>,
}

impl Location {
    /// All of a file, or of one of the buffers within it.
    pub fn of(file: &Path, buffer: Option<usize>) -> Self {
        let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
        Self { file, buffer, bytes: 0..usize::MAX }
    }

    pub fn part(&self, offset: usize, length: usize) -> Self {
        Self { bytes: offset..offset.saturating_add(length), ..self.clone() }
    }
}

/// Decoded bytes of three kinds. The first sets the limits of the other two.
#[derive(Debug, Default)]
pub(crate) struct ImageBudget {
    /// What the input really stores.
    stored: u64,
    /// From bytes that another image has used, or beyond the best that PNG compresses.
    surplus: u64,
    /// Maps made from other images.
    baked: u64,
    /// The end of each stretch that has counted as stored, by its start. None overlap.
    used: HashMap<(PathBuf, Option<usize>), BTreeMap<usize, usize>>,
}

impl ImageBudget {
    /// Counts an image that takes `length` bytes of the input.
    pub fn count(&mut self, location: Option<&Location>, length: usize, texels: u64) {
        let is_fresh = location.is_none_or(|location| self.claim(location));
        let most = if is_fresh { (length as u64).saturating_mul(PNG_TEXELS_A_BYTE) } else { 0 };
        self.stored += texels.min(most) * TEXEL_BYTES;
        self.surplus += texels.saturating_sub(most) * TEXEL_BYTES;
    }

    /// To be called between counting images and decoding them.
    pub fn check(&self) -> Result<()> {
        self.allow(self.surplus, SURPLUS_RATIO, "those that overlap or are nearly blank")
    }

    /// To be called before making maps of this many texels from other images.
    pub fn bake(&mut self, texels: u64) -> Result<()> {
        self.baked += texels * TEXEL_BYTES;
        self.allow(self.baked, BAKED_RATIO, "the maps baked for materials")?;
        images::require_room(texels, "baked maps")
    }

    fn allow(&self, bytes: u64, ratio: u64, what: &str) -> Result<()> {
        if bytes <= self.stored.saturating_mul(ratio).max(SPARE_IMAGE_BYTES) {
            return Ok(());
        }
        Err(images::too_many(format_args!(
            "{what} take {} MiB, and the limit is {ratio} times the stored images, or {} MiB",
            bytes.div_ceil(1 << 20),
            SPARE_IMAGE_BYTES >> 20
        )))
    }

    /// False if an earlier image has some of these bytes.
    fn claim(&mut self, Location { file, buffer, bytes }: &Location) -> bool {
        let used = self.used.entry((file.clone(), *buffer)).or_default();
        let is_free =
            used.range(..bytes.end).next_back().is_none_or(|(_, &end)| end <= bytes.start);
        if is_free {
            used.insert(bytes.start, bytes.end);
        }
        is_free
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::assert_refused;

    const LARGE: u64 = 4096 * 4096;

    #[test]
    fn bytes_count_as_stored_once() {
        let (mut budget, file) = (ImageBudget::default(), Location::of(Path::new("a"), None));
        for (offset, stored) in [(100, 1), (200, 2), (0, 3), (299, 3), (50, 3), (300, 4)] {
            budget.count(Some(&file.part(offset, 100)), 100, 1);
            assert_eq!(budget.stored, stored * TEXEL_BYTES, "{offset}");
        }
        budget.count(Some(&file), 400, 1);
        assert_eq!(budget.surplus, 3 * TEXEL_BYTES);
    }

    #[test]
    fn the_surplus_grows_with_what_is_stored() {
        let mut budget = ImageBudget::default();
        (0..16).for_each(|_| budget.count(None, 0, LARGE));
        budget.check().unwrap();
        budget.count(None, 40, LARGE);
        assert_refused(budget.check(), &["nearly blank", "4 times", "1024 MiB"]);
        (0..5).for_each(|_| budget.count(None, 2048, LARGE));
        budget.check().unwrap();
    }

    #[test]
    fn one_large_texture_may_be_baked_256_times() {
        let mut budget = ImageBudget::default();
        budget.count(None, 2048, LARGE);
        (0..256).for_each(|_| budget.bake(2 * LARGE).unwrap());
        assert_refused(budget.bake(1), &["baked", "32769 MiB", "512 times"]);
    }
}
