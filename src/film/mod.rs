//! Pictures in linear light, and what tracing them took.

#[cfg(feature = "cli")]
pub(crate) mod compare;
mod counts;
mod develop;
pub(crate) mod formats;
pub(crate) mod output;
#[cfg(feature = "cli")]
pub(crate) mod part;
pub(crate) mod raster;
mod tally;
#[cfg(test)]
mod tests;

pub use counts::RayCounts;
pub use tally::Work;
pub(crate) use tally::{Job, Sink, Tally};

use std::path::Path;

use self::formats::Format;
use self::output::Output;
use self::raster::Depth;
use crate::error::Result;
use crate::scene::ImageSettings;

/// A rectangle of pixels, counted from the picture's top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
}

/// What the pixels of a [`Film`] hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// The picture itself.
    #[default]
    Color,
    /// In each channel, the distance along the view axis to what the pixel's centre shows.
    Depth,
    /// The unit shading normal there, in world axes, turned towards the camera.
    Normal,
    /// In each channel, the number of the scene's object there, counted from 1.
    ObjectId,
    /// The box tests, primitive tests and bytes read that the pixel's ray tree took.
    Cost,
}

/// A rendered picture, or a region of one.
#[derive(Clone, Debug)]
pub struct Film {
    /// Of the whole picture.
    pub(crate) settings: ImageSettings,
    pub(crate) region: Region,
    pub(crate) pass: Pass,
    /// The region row by row: linear red, green and blue premultiplied by alpha, and alpha.
    /// In the depth, normal and id passes a pixel that shows nothing is all zero.
    pub(crate) pixels: Vec<[f32; 4]>,
}

impl Film {
    /// Width and height in pixels; of the region, if only a region was rendered.
    pub fn size(&self) -> [u32; 2] {
        [self.region.width, self.region.height]
    }

    /// Linear red, green and blue premultiplied by alpha, and alpha, before exposure and tone
    /// curve. `x` and `y` count from the film's top left.
    ///
    /// # Panics
    /// If the pixel lies outside [`size`](Self::size).
    pub fn pixel(&self, x: u32, y: u32) -> [f32; 4] {
        self.row(y)[x as usize]
    }

    /// Four bytes a pixel, row by row, as an 8-bit PNG holds them. Alpha is straight, and 255
    /// unless the picture is transparent.
    pub fn to_rgba8(&self) -> Vec<u8> {
        self.develop(Depth::Eight).to_rgba8()
    }

    /// Writes an 8-bit PNG, a JPEG or a linear EXR, as the path's extension says.
    ///
    /// The file appears whole or not at all: on failure an earlier one is left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let format = Format::of(path)?;
        let mut output = Output::create(path)?;
        format.write(&self.develop(format.usual_depth()), None, &mut output)?;
        output.commit()
    }

    fn row(&self, y: u32) -> &[[f32; 4]] {
        let width = self.region.width as usize;
        &self.pixels[y as usize * width..][..width]
    }
}
