//! What the readers of one input share: warnings, files, decoded images and the budget.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::assets::Assets;
use super::budget::Budget;
use super::files::{Files, check_contents};
use super::image_cache::{Decoded, Encoded, ImageCache};
use super::images::TextureImage;
use super::location::Location;
use super::text::printable;
use super::unpack::{gunzip, is_gzip};
use super::variants::Variants;
use crate::{Error, Result};

/// More would bury the first, which is usually the cause of the rest.
const MOST_WARNINGS: usize = 100;

/// State that lives as long as the loading of one input.
#[derive(Debug, Default)]
pub(crate) struct Context {
    /// One line each, without repeats.
    pub warnings: Vec<String>,
    pub files: Files,
    pub assets: Assets,
    pub budget: Rc<Budget>,
    /// The textures of models show their texels as squares, whatever their files say.
    pub nearest: bool,
    pub variants: Variants,
    /// [`LoadOptions::switches`](crate::LoadOptions::switches).
    pub switches: Vec<(String, String)>,
    /// The picture's size, if the options outrank the file's.
    pub size: Option<[u32; 2]>,
    /// What a scene that is a program has printed.
    pub printed: String,
    images: ImageCache,
}

impl Context {
    /// With `confine`, side files must lie in the input's folder.
    pub fn for_input(input: &Path, confine: bool) -> Self {
        Self { files: Files::for_input(input, confine), ..Self::default() }
    }

    /// Records that something in `file` was skipped or guessed.
    pub fn warn(&mut self, file: &Path, message: impl std::fmt::Display) {
        self.warn_at(&file.display(), message);
    }

    /// The same at a [`Place`](crate::Place).
    pub fn warn_at(&mut self, place: &impl std::fmt::Display, message: impl std::fmt::Display) {
        let warning = printable(&format!("{place}: {message}"));
        if self.warnings.len() > MOST_WARNINGS || self.warnings.contains(&warning) {
            return;
        }
        let is_last = self.warnings.len() == MOST_WARNINGS;
        self.warnings.push(if is_last { "further warnings are left out".into() } else { warning });
    }

    /// The bytes of a regular file that has some.
    pub fn read(&mut self, file: &Path) -> Result<Vec<u8>> {
        let bytes = self.files.read(file)?;
        self.budget.count_file(Location::of(file), bytes.len());
        Ok(bytes)
    }

    /// The bytes of a scene or a model, unpacked if they are gzip.
    pub fn read_input(&mut self, file: &Path) -> Result<Vec<u8>> {
        let bytes = self.read(file)?;
        self.unzipped(file, bytes)
    }

    /// The same for an input that is in memory, as if it had been read from `name`.
    pub fn accept(&mut self, name: &Path, bytes: Vec<u8>) -> Result<Vec<u8>> {
        self.budget.count_file(Location::within(name, "input", 0), bytes.len());
        check_contents(name, &bytes)?;
        self.unzipped(name, bytes)
    }

    fn unzipped(&self, file: &Path, bytes: Vec<u8>) -> Result<Vec<u8>> {
        if !is_gzip(&bytes) {
            return Ok(bytes);
        }
        let bytes = gunzip(&bytes, &self.budget).map_err(|error| error.in_file(file))?;
        check_contents(file, &bytes).map(|()| bytes)
    }

    /// Many images at once, as [`ImageCache::load`] gives them.
    pub fn images<T: Decoded>(
        &mut self,
        sources: &[Encoded],
        label: impl Fn(usize, Error) -> Error,
    ) -> Result<Vec<Result<Arc<T>>>> {
        self.images.load(sources, label, &mut self.files, &self.budget)
    }

    /// An image file, decoded once however often it is asked for.
    pub fn image<T: Decoded>(&mut self, file: &Path) -> Result<Arc<T>> {
        let loaded = self.images(&[Encoded::File(file)], |_, error| error);
        loaded.map_err(|error| error.in_file(file))?.remove(0)
    }

    /// The image that `named_in` means by `reference`. One that is missing or cannot be decoded
    /// is a warning and `None`; one past a limit is an error.
    pub fn texture(
        &mut self,
        named_in: &Path,
        reference: &str,
    ) -> Result<Option<Arc<TextureImage>>> {
        match self.files.find(named_in, reference).and_then(|file| self.image(&file)) {
            Ok(image) => Ok(Some(image)),
            Err(error) if error.is_past_limit() => Err(error),
            Err(error) => {
                let cause = error.on_one_line();
                self.warn(named_in, format_args!("a texture is left out: {cause}"));
                Ok(None)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_refused, folder_with, image_file};
    use crate::scene::Panorama;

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
        assert!(Arc::ptr_eq(
            &context.image::<TextureImage>(&file).unwrap(),
            &context.image::<TextureImage>(&file).unwrap()
        ));
        assert_eq!(context.files.opened(), [file]);
    }

    #[test]
    fn an_image_is_shared_however_its_name_is_spelled() {
        let png = image_file(image::ImageFormat::Png, &[[1; 4]]);
        let folder = folder_with(&[("a.png", &png), ("sub/b", b"")]);
        let names = ["a.png", "sub/../a.png"].map(|name| folder.path().join(name));
        let mut context = Context::default();
        let [first, second] =
            names.each_ref().map(|name| context.image::<TextureImage>(name).unwrap());
        assert!(Arc::ptr_eq(&first, &second));
        assert_eq!(context.files.opened(), names);
        let [first, second] = names.each_ref().map(|name| context.image::<Panorama>(name).unwrap());
        assert!(Arc::ptr_eq(&first, &second));
    }
}
