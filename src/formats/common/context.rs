//! What the readers of one input share: warnings, side files and decoded images.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::image_budget::{ImageBudget, Location};
use super::text::printable;
use super::{images, side_files};
use crate::scene::{Bitmap, Panorama};
use crate::{Error, Result};

/// More would bury the first, which is usually the cause of the rest.
const MOST_WARNINGS: usize = 100;

/// State that lives as long as the loading of one input.
#[derive(Debug, Default)]
pub(crate) struct Context {
    /// Side files must lie inside this folder.
    pub confine_to: Option<PathBuf>,
    /// One line each, without repeats.
    pub warnings: Vec<String>,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
    /// The images decoded so far, and the damaged ones, so that each is counted once.
    pub bitmaps: HashMap<Location, Result<Arc<Bitmap>>>,
    /// The panoramas decoded so far.
    pub panoramas: HashMap<Location, Arc<Panorama>>,
    /// What the images take, and the maps made from them.
    pub image_budget: ImageBudget,
}

impl Context {
    /// With `confine`, side files must lie in the input's folder.
    pub fn for_input(input: &Path, confine: bool) -> Self {
        let confine_to = confine.then(|| input.parent().unwrap_or(Path::new("")).to_owned());
        Self { confine_to, ..Self::default() }
    }

    /// Records that something in `file` was skipped or guessed.
    pub fn warn(&mut self, file: &Path, message: impl std::fmt::Display) {
        let warning = printable(&format!("{}: {message}", file.display()));
        if self.warnings.len() > MOST_WARNINGS || self.warnings.contains(&warning) {
            return;
        }
        let is_last = self.warnings.len() == MOST_WARNINGS;
        self.warnings.push(if is_last { "further warnings are left out".into() } else { warning });
    }

    /// The bytes of a regular file that has some.
    pub fn read(&mut self, file: &Path) -> Result<Vec<u8>> {
        let unreadable = |cause| Error::io("read it", file, cause);
        // Asked before opening, since opening a pipe waits for a writer.
        let metadata = fs::metadata(file).map_err(unreadable)?;
        if !metadata.is_file() {
            let kind = if metadata.is_dir() { "a folder" } else { "not a regular file" };
            return Err(Error::io("read it", file, format_args!("it is {kind}")));
        }
        let bytes = fs::read(file).map_err(unreadable)?;
        self.record(file);
        if bytes.is_empty() {
            return Err(Error::input("the file is empty").in_file(file));
        }
        if bytes.starts_with(b"version https://git-lfs.") {
            return Err(Error::input("this is a Git LFS pointer, not the file that it stands for")
                .with_help("run `git lfs pull` in the repository")
                .in_file(file));
        }
        Ok(bytes)
    }

    /// Notes a name that the input depends on, even if its file was read under another.
    pub fn record(&mut self, file: &Path) {
        if !self.files.iter().any(|known| known == file) {
            self.files.push(file.to_owned());
        }
    }

    /// The file that `named_in` means by `reference`. The error names no file or place.
    pub fn find(&mut self, named_in: &Path, reference: &str) -> Result<PathBuf> {
        side_files::find(named_in, reference, self.confine_to.as_deref())
    }

    /// An image file, decoded once however often it is asked for.
    pub fn bitmap(&mut self, file: &Path) -> Result<Arc<Bitmap>> {
        let location = Location::of(file, None);
        if let Some(known) = self.bitmaps.get(&location).cloned() {
            self.record(file);
            return known;
        }
        let (bytes, here) = (self.read(file)?, |error: Error| error.in_file(file));
        let texels = images::measure(&bytes, Some(file)).map_err(here)?;
        self.image_budget.count(Some(&location), bytes.len(), texels);
        self.image_budget.check().map_err(here)?;
        let bitmap = images::decode_bitmap(&bytes, Some(file)).map(Arc::new).map_err(here);
        self.bitmaps.insert(location, bitmap.clone());
        bitmap
    }

    /// The image that `named_in` means by `reference`. One that is missing or cannot be decoded
    /// is a warning and `None`; one past a limit is an error.
    pub fn texture(&mut self, named_in: &Path, reference: &str) -> Result<Option<Arc<Bitmap>>> {
        match self.find(named_in, reference).and_then(|file| self.bitmap(&file)) {
            Ok(bitmap) => Ok(Some(bitmap)),
            Err(error) if images::is_past_limit(&error) => Err(error),
            Err(error) => {
                let cause = error.to_string().replace("\n  help:", ";");
                self.warn(named_in, format_args!("a texture is left out: {cause}"));
                Ok(None)
            }
        }
    }

    /// An image file as linear light, decoded once however often it is asked for.
    pub fn panorama(&mut self, file: &Path) -> Result<Arc<Panorama>> {
        let location = Location::of(file, None);
        if let Some(known) = self.panoramas.get(&location).cloned() {
            self.record(file);
            return Ok(known);
        }
        let decoded = images::decode_panorama(&self.read(file)?, Some(file));
        let panorama = Arc::new(decoded.map_err(|error| error.in_file(file))?);
        self.panoramas.insert(location, panorama.clone());
        Ok(panorama)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_refused, folder_with, image_file};

    #[test]
    fn what_is_no_model_is_named() {
        let pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n";
        let folder = folder_with(&[("empty", b""), ("pointer", pointer)]);
        let read = |name: &str| Context::default().read(&folder.path().join(name));
        assert_refused(read("empty"), &["empty: the file is empty"]);
        assert_refused(read("pointer"), &["pointer: ", "Git LFS"]);
        assert_refused(read("."), &["a folder"]);
        assert_refused(read("absent"), &["absent: cannot read"]);
    }

    #[test]
    fn warnings_are_few_and_take_one_line() {
        let mut context = Context::default();
        (0..1000).for_each(|n| context.warn(Path::new("a"), format_args!("{}\n\x1b", n / 2)));
        assert_eq!(context.warnings[1], "a: 1\u{fffd}\u{fffd}");
        assert_eq!(context.warnings[MOST_WARNINGS..], ["further warnings are left out"]);
    }

    #[test]
    fn an_image_is_decoded_and_recorded_once() {
        let folder = folder_with(&[("a.png", &image_file(image::ImageFormat::Png, &[[1; 4]]))]);
        let (file, mut context) = (folder.path().join("a.png"), Context::default());
        assert!(Arc::ptr_eq(&context.bitmap(&file).unwrap(), &context.bitmap(&file).unwrap()));
        assert_eq!(context.files, [file]);
    }

    #[test]
    fn an_image_is_shared_however_its_name_is_spelled() {
        let png = image_file(image::ImageFormat::Png, &[[1; 4]]);
        let folder = folder_with(&[("a.png", &png), ("sub/b", b"")]);
        let names = ["a.png", "sub/../a.png"].map(|name| folder.path().join(name));
        let mut context = Context::default();
        let [first, second] = names.each_ref().map(|name| context.bitmap(name).unwrap());
        assert!(Arc::ptr_eq(&first, &second));
        assert_eq!(context.files, names);
        let [first, second] = names.each_ref().map(|name| context.panorama(name).unwrap());
        assert!(Arc::ptr_eq(&first, &second));
    }
}
