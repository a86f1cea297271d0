//! Image maps. The image is found here, and decoded only if it is used.

use std::path::PathBuf;
use std::rc::Rc;

use super::super::super::description::ImageMap;
use super::super::Evaluator;
use crate::Result;

const IMAGE_TYPES: [&str; 12] =
    ["bmp", "exr", "gif", "hdr", "iff", "jpeg", "pgm", "png", "ppm", "sys", "tga", "tiff"];

impl Evaluator<'_> {
    /// Within its braces.
    pub(super) fn image_map(&mut self) -> Result<Rc<ImageMap>> {
        let (word, at) = (self.peek_word()?, self.spot);
        if word == "function" {
            return Err(self.sources.error(at, "`image_map of a function` is not supported"));
        }
        if IMAGE_TYPES.contains(&word) {
            self.advance();
        }
        let name = self.file_name()?;
        let mut image = ImageMap { file: self.find_image(&name, word)?, ..ImageMap::default() };
        self.remaining_items(|e, word| {
            match word {
                "map_type" => image.map_type = e.number()? as u8,
                "once" => image.once = true,
                "interpolate" => image.is_smooth = e.number()? != 0.0,
                "gamma" => image.gamma = Some(e.gamma()?),
                "filter" if e.eat_word("all")? => image.filter = e.number()?,
                "transmit" if e.eat_word("all")? => image.transmit = e.number()?,
                "filter" | "transmit" | "premultiplied" | "repeat" | "offset" => {
                    image.lack = e.lack("an image_map's palette, premultiplied or repeat");
                    e.skip_arguments()?;
                }
                "use_color" | "use_colour" | "use_index" | "use_alpha" => {}
                _ => return Err(e.stray(word, "image_map")),
            }
            Ok(())
        })?;
        Ok(Rc::new(image))
    }

    /// The name may lack the extension of its type.
    fn find_image(&mut self, name: &str, kind: &str) -> Result<PathBuf> {
        let whole = format!("{name}.{}", if kind == "jpeg" { "jpg" } else { kind });
        let is_cut = !self.exists(name)? && self.exists(&whole)?;
        self.find_file(if is_cut { &whole } else { name })
    }
}
