//! What one input may unpack to: [`UNPACKED_RATIO`] times what it stores, and some to spare.
//!
//! Compression, repeated references and derived maps all let a small file claim vast memory, so a
//! reader spends from the budget before it makes room. Images and geometry have an account each,
//! or one large texture would pay for any mesh.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Display;

use super::location::{Location, Store};
use super::memory::{TEXEL_BYTES, require_room};
use crate::limits::{SPARE_IMAGE_BYTES, SPARE_MODEL_BYTES, UNPACKED_RATIO};
use crate::{Error, Result};

/// An image with more texels for each of its bytes is nearly blank. PNG reaches an eighth of it.
const BLANK_TEXELS_A_BYTE: u64 = 1 << 16;

/// Shared by the readers of an input and of all the files that it names.
#[derive(Debug, Default)]
pub(crate) struct Budget {
    geometry: Account,
    images: Account,
    models: Cell<u64>,
    files: RefCell<HashSet<Location>>,
    /// The end of each stretch that holds an image, by its start. None overlap.
    claimed: RefCell<HashMap<Store, BTreeMap<usize, usize>>>,
}

/// In bytes.
#[derive(Debug, Default)]
struct Account {
    stored: Cell<u64>,
    spent: Cell<u64>,
}

impl Account {
    fn limit(&self, spare: u64) -> u64 {
        self.stored.get().saturating_mul(UNPACKED_RATIO).saturating_add(spare)
    }
}

fn add(total: &Cell<u64>, amount: u64) {
    total.set(total.get().saturating_add(amount));
}

impl Budget {
    /// A file is stored once, however often it is read.
    pub fn count_file(&self, location: Location, length: usize) {
        if self.files.borrow_mut().insert(location) {
            add(&self.geometry.stored, length as u64);
        }
    }

    pub fn count_model(&self) {
        add(&self.models, 1);
    }

    /// Bytes that may still be unpacked, other than images.
    pub fn left(&self) -> u64 {
        let spare = self.models.get().max(1) * SPARE_MODEL_BYTES;
        self.geometry.limit(spare) - self.geometry.spent.get()
    }

    /// To be called before making room for `count` items.
    pub fn spend(&self, count: usize, bytes_each: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(bytes_each as u64);
        match count {
            _ if bytes <= self.left() => add(&self.geometry.spent, bytes),
            1 => return Err(overspent("its contents")),
            _ => return Err(overspent(format_args!("{count} elements"))),
        }
        Ok(())
    }

    /// Counts an image that takes `length` bytes of the input. It is stored, unless it is nearly
    /// blank or another has some of its bytes: then it is spent.
    pub fn count_image(&self, location: &Location, length: usize, texels: u64) {
        let is_blank = texels > (length as u64).saturating_mul(BLANK_TEXELS_A_BYTE);
        let is_stored = !is_blank && self.claim(location);
        add(if is_stored { &self.images.stored } else { &self.images.spent }, texels * TEXEL_BYTES);
    }

    /// To be called between counting images of this many texels and decoding them.
    pub fn admit_images(&self, texels: u64) -> Result<()> {
        self.check_images("images that overlap or are nearly blank")?;
        require_room(texels, "textures")
    }

    /// To be called before making maps of this many texels from other images.
    pub fn bake(&self, texels: u64) -> Result<()> {
        add(&self.images.spent, texels * TEXEL_BYTES);
        self.check_images("the maps baked for materials")?;
        require_room(texels, "baked maps")
    }

    fn check_images(&self, what: &str) -> Result<()> {
        let spent = self.images.spent.get();
        if spent <= self.images.limit(SPARE_IMAGE_BYTES) {
            return Ok(());
        }
        let what = format_args!("at {} MiB, {what}", spent.div_ceil(1 << 20));
        Err(past_limit(what, SPARE_IMAGE_BYTES, "of images"))
    }

    /// False if an earlier image has some of these bytes.
    fn claim(&self, Location { store, bytes }: &Location) -> bool {
        let mut claimed = self.claimed.borrow_mut();
        let claimed = claimed.entry(store.clone()).or_default();
        let is_free =
            claimed.range(..bytes.end).next_back().is_none_or(|(_, &end)| end <= bytes.start);
        if is_free {
            claimed.insert(bytes.start, bytes.end);
        }
        is_free
    }
}

/// The refusal of more than is [left](Budget::left). `what` is a plural.
pub(crate) fn overspent(what: impl Display) -> Error {
    past_limit(what, SPARE_MODEL_BYTES, "a model")
}

fn past_limit(what: impl Display, spare: u64, scope: &str) -> Error {
    Error::past_limit(format!(
        "{what} pass the limit: an input may unpack to {UNPACKED_RATIO} times what it stores, \
         plus {} MiB {scope}",
        spare >> 20
    ))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::fixtures::assert_refused;

    /// 64 MiB.
    const LARGE: u64 = 4096 * 4096;

    fn file(number: usize) -> Location {
        Location::of(Path::new(&format!("no/such/{number}")))
    }

    #[test]
    fn geometry_grows_with_files_and_models_and_not_with_texels() {
        let budget = Budget::default();
        [0, 1, 0].into_iter().for_each(|number| budget.count_file(file(number), 1000));
        (0..2).for_each(|_| budget.count_model());
        budget.count_image(&file(1), 1000, LARGE);
        budget.spend(2, (256 << 20) + 512_000).unwrap();
        assert_refused(budget.spend(2, 1), &["2 elements", "512 times", "256 MiB a model"]);
        assert!(budget.spend(usize::MAX, usize::MAX).unwrap_err().is_past_limit());
    }

    #[test]
    fn bytes_count_as_stored_once() {
        let budget = Budget::default();
        for (offset, stored) in [(100, 1), (200, 2), (0, 3), (299, 3), (50, 3), (300, 4)] {
            budget.count_image(&file(0).slice(offset, 100), 100, 1);
            assert_eq!(budget.images.stored.get(), stored * TEXEL_BYTES, "{offset}");
        }
        budget.count_image(&file(0), 400, 1);
        assert_eq!(budget.images.spent.get(), 3 * TEXEL_BYTES);
    }

    #[test]
    fn blank_images_take_the_spare_and_then_need_stored_ones() {
        let budget = Budget::default();
        (0..32).for_each(|number| budget.count_image(&file(number), 40, LARGE));
        budget.admit_images(0).unwrap();
        budget.count_image(&file(32), 40, LARGE);
        assert_refused(budget.admit_images(0), &["2112 MiB", "nearly blank", "2048 MiB of images"]);
        budget.count_image(&file(33), 40, LARGE / 512);
        budget.admit_images(0).unwrap();
    }

    #[test]
    fn one_large_texture_may_be_baked_272_times() {
        let budget = Budget::default();
        budget.count_image(&file(0), 2048, LARGE);
        (0..272).for_each(|_| budget.bake(2 * LARGE).unwrap());
        assert_refused(budget.bake(1), &["baked", "34817 MiB", "512 times"]);
    }
}
