//! OpenEXR files without plain R, G and B channels: grey ones, and those with named layers.

use std::io::Cursor;

use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers, ReadSpecificChannel, Vec2, read};
use image::error::DecodingError;
use image::{ColorType, ImageDecoder, ImageError, ImageFormat, ImageResult};

use crate::formats::common::text::listed;
use crate::{Error, Result};

pub(super) struct Decoder<'a> {
    bytes: &'a [u8],
    size: Vec2<usize>,
    /// The channels for red, green, blue and alpha. Those that are absent have unused names.
    names: [String; 4],
    is_grey: bool,
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let damaged = |cause| Error::input(format!("the image is damaged or truncated: {cause}"));
        let all = MetaData::read_from_buffered(bytes, false).map_err(|e| damaged(e.to_string()))?;
        let header = all.headers.first().ok_or_else(|| damaged("it has no layer".into()))?;
        let channels: Vec<String> =
            header.channels.list.iter().map(|channel| channel.name.to_string()).collect();
        let names_in = |layer: &str| ["R", "G", "B", "A"].map(|name| format!("{layer}{name}"));
        let mut layers = channels.iter().filter_map(|name| name.strip_suffix('R')).map(names_in);
        let color = layers.find(|names| names[..3].iter().all(|name| channels.contains(name)));
        let others: Vec<&String> = channels.iter().filter(|name| *name != "A").collect();
        let grey = |name: &str, alpha: &str| [name, " G", " B", alpha].map(str::to_owned);
        let is_grey = color.is_none();
        let names = match (color, &others[..]) {
            (Some(names), _) if !header.deep => names,
            (None, [only]) if !header.deep => grey(only, "A"),
            (None, []) if !header.deep => grey("A", " A"),
            _ => {
                return Err(Error::input(format!(
                    "the image is not supported: it is neither flat RGB nor grey, and has {}",
                    listed(&channels)
                )));
            }
        };
        Ok(Self { bytes, size: header.layer_size, names, is_grey })
    }
}

impl ImageDecoder for Decoder<'_> {
    fn dimensions(&self) -> (u32, u32) {
        let side = |length: usize| length.try_into().unwrap_or(u32::MAX);
        (side(self.size.width()), side(self.size.height()))
    }

    fn color_type(&self) -> ColorType {
        ColorType::Rgba32F
    }

    fn read_image(self, out: &mut [u8]) -> ImageResult<()> {
        let Self { bytes, size, names, is_grey } = self;
        let [red, green, blue, alpha] = names.each_ref().map(String::as_str);
        let image = (read().no_deep_data().largest_resolution_level().specific_channels())
            .required(red)
            .optional(green, 0.0_f32)
            .optional(blue, 0.0_f32)
            .optional(alpha, 1.0_f32)
            .collect_pixels(
                move |_, _| vec![[0.0_f32; 4]; size.area()],
                move |texels, at, (red, green, blue, alpha): (f32, f32, f32, f32)| {
                    if let Some(texel) = texels.get_mut(at.y() * size.width() + at.x()) {
                        *texel = if is_grey {
                            [red, red, red, alpha]
                        } else {
                            [red, green, blue, alpha]
                        };
                    }
                },
            )
            .first_valid_layer()
            .all_attributes()
            .from_buffered(Cursor::new(bytes))
            .map_err(|cause| {
                ImageError::Decoding(DecodingError::new(
                    ImageFormat::OpenExr.into(),
                    cause.to_string(),
                ))
            })?;
        out.copy_from_slice(bytemuck::cast_slice(&image.layer_data.channel_data.pixels));
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, out: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(out)
    }
}
