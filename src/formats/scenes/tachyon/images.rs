//! The images that textures name: those of `ImageDef`, and files.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::tokens::Tokens;
use crate::formats::common::context::Context;
use crate::formats::common::images::Purpose;
use crate::formats::common::text::{Text, quoted};
use crate::scene::Bitmap;
use crate::{Result, limits};

#[derive(Clone)]
pub(super) struct Image {
    /// Its slices, one below the other.
    pub bitmap: Arc<Bitmap>,
    pub layers: u32,
    /// Whether v = 0 is the first row.
    pub starts_at_top: bool,
}

pub(super) struct Images<'a> {
    context: &'a mut Context,
    known: FxHashMap<&'a str, Image>,
}

impl<'a> Images<'a> {
    pub fn new(context: &'a mut Context) -> Self {
        Self { context, known: FxHashMap::default() }
    }

    /// `ImageDef`.
    pub fn define(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        let name = tokens.word("the image's name")?;
        tokens.key("Format")?.key("RGB24")?.key("Resolution")?;
        let [width, height, layers] = [side(tokens)?, side(tokens)?, side(tokens)?];
        tokens.key("Encoding")?.key("Hex")?;
        let count = u64::from(width) * u64::from(height) * u64::from(layers);
        let texels = (0..count).map(|_| texel(tokens)).collect::<Result<_>>()?;
        let bitmap = Arc::new(Bitmap::new([width, height * layers], texels));
        self.known.entry(name).or_insert(Image { bitmap, layers, starts_at_top: true });
        Ok(())
    }

    /// An image that cannot be had is a warning, and white.
    pub fn find(&mut self, text: &Text, name: &'a str) -> Result<Image> {
        if let Some(known) = self.known.get(name) {
            return Ok(known.clone());
        }
        let scene = text.place(0).file;
        let files = &mut self.context.files;
        // Tachyon looks in the current folder, which need not be the scene's.
        let named_in = [&scene, Path::new("")].into_iter().find(|by| files.find(by, name).is_ok());
        let named_in = named_in.unwrap_or(&scene);
        files.report(named_in, [name]);
        let bitmap = match self.context.texture(named_in, name)? {
            Some(image) => image.bitmap_ignoring_gamma(Purpose::Color),
            None => Arc::new(Bitmap::new([1, 1], vec![[u8::MAX; 4]])),
        };
        let starts_at_top = !name.to_ascii_lowercase().ends_with(".tga");
        Ok(self.known.entry(name).or_insert(Image { bitmap, layers: 1, starts_at_top }).clone())
    }
}

/// The names of image files, in a text that need not be sound.
pub(super) fn named_in(text: &Text) -> Vec<&str> {
    let (mut tokens, mut names) = (Tokens::new(text), Vec::new());
    while let Some(word) = tokens.next() {
        if word.eq_ignore_ascii_case("TexFunc")
            && ["7", "8", "9", "10"].into_iter().any(|function| tokens.accept(function))
        {
            names.extend(tokens.next());
        }
    }
    names
}

fn side(tokens: &mut Tokens) -> Result<u32> {
    let (side, most) = (tokens.count()?, limits::TEXTURE_SIDE);
    let wrong = || tokens.error(format!("a side of an image must be from 1 to {most}"));
    (1..=most).contains(&side).then_some(side).ok_or_else(wrong)
}

/// Red, green and blue, in one to four hexadecimal digits each.
fn texel(tokens: &mut Tokens) -> Result<[u8; 4]> {
    let word = tokens.word("a texel")?;
    let is_hex = matches!(word.len(), 3 | 6 | 9 | 12) && !word.starts_with('+');
    let Some(all) = u64::from_str_radix(word, 16).ok().filter(|_| is_hex) else {
        return Err(
            tokens.error(format!("expected a texel such as `ff8000`, not {}", quoted(word)))
        );
    };
    let bits = word.len() / 3 * 4;
    let most = (1 << bits) - 1;
    let channel = |place: usize| (((all >> (place * bits) & most) * 255 + most / 2) / most) as u8;
    Ok([channel(2), channel(1), channel(0), u8::MAX])
}
