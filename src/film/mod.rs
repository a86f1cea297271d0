//! Pictures in linear light, and the files that are made of them.
//!
//! | To | Use |
//! |---|---|
//! | Read pixels, or save or encode a picture | [`Film`] |
//! | Choose the bit depth or the destination | [`Film::develop`], [`Raster`] and [`Output`] |
//! | Put frames into one GIF or PNG | [`Animation`] |
//! | Render a picture in parts, and join them | [`Film::develop_part`] and [`merge`] |
//! | Tell how two pictures differ | [`Difference`] |

mod compare;
mod counts;
mod develop;
mod formats;
mod output;
mod part;
mod raster;
mod schedule;
mod tally;
#[cfg(test)]
mod tests;
mod transfer;

pub use compare::{Difference, Figures};
pub use counts::RayCounts;
pub use formats::PictureFormat;
pub use formats::animation::{Animation, AnimationFormat};
pub use formats::png::is_rendered_png;
pub use output::Output;
pub use part::{PartFile, merge};
pub use raster::{BitDepth, Raster};
pub(crate) use schedule::{
    Advance, DENOISE_PASSES, DENOISE_REACH, DENOISED_TEXELS, Round, Schedule,
};
pub use tally::Work;
pub(crate) use tally::{Job, Tally};

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
    /// A film of [`pixels`](Self::pixels) that were rendered elsewhere, such as in another process.
    ///
    /// ```
    /// let mut settings = whitted::scene::ImageSettings::default();
    /// settings.size = [1, 1];
    /// let film = whitted::Film::new(settings, whitted::Pass::Color, vec![[1.0, 0.0, 0.0, 1.0]])?;
    /// assert_eq!(film.to_rgba8(), [255, 0, 0, 255]);
    /// # Ok::<(), whitted::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the settings are not valid, or the pixels do not fill their size.
    pub fn new(settings: ImageSettings, pass: Pass, pixels: Vec<[f32; 4]>) -> Result<Self> {
        crate::scene::validate::check_image(&settings).map_err(Error::input)?;
        let ([width, height], count) = (settings.size, pixels.len());
        if count != width as usize * height as usize {
            return Err(Error::input(format!("{count} pixels are not {width}x{height}")));
        }
        Ok(Self { settings, region: Region { x: 0, y: 0, width, height }, pass, pixels })
    }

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

    /// Every [`pixel`](Self::pixel), row by row from the top.
    ///
    /// ```
    /// # fn example(film: &whitted::Film) -> whitted::Result<()> {
    /// let brightest_red = film.pixels().iter().map(|pixel| pixel[0]).fold(0.0, f32::max);
    /// # Ok(()) }
    /// ```
    pub fn pixels(&self) -> &[[f32; 4]] {
        &self.pixels
    }

    /// The same, to be changed before the picture is developed.
    ///
    /// ```
    /// # fn example(film: &mut whitted::Film) {
    /// film.pixels_mut().iter_mut().for_each(|pixel| pixel[2] = 0.0);
    /// # }
    /// ```
    pub fn pixels_mut(&mut self) -> &mut [[f32; 4]] {
        &mut self.pixels
    }

    /// A region in its place in the whole picture, whose other pixels are black, or else clear.
    ///
    /// ```
    /// # fn example(region: whitted::Film) -> whitted::Result<()> {
    /// region.uncropped().save("whole.png")?;
    /// # Ok(()) }
    /// ```
    #[must_use]
    pub fn uncropped(self) -> Self {
        let [width, height] = self.settings.size;
        if self.size() == [width, height] {
            return self;
        }
        let is_opaque = self.pass == Pass::Color && !self.has_alpha();
        let empty = [0.0, 0.0, 0.0, f32::from(is_opaque)];
        let mut pixels = vec![empty; width as usize * height as usize];
        let rows = pixels.chunks_exact_mut(width as usize).skip(self.region.y as usize);
        for (row, own) in rows.zip(self.pixels.chunks_exact(self.region.width as usize)) {
            row[self.region.x as usize..][..own.len()].copy_from_slice(own);
        }
        Self { region: Region { x: 0, y: 0, width, height }, pixels, ..self }
    }

    /// The same picture with an alpha channel in its files, even if all of it is opaque.
    ///
    /// ```
    /// # fn example(film: whitted::Film) {
    /// assert!(film.with_alpha().has_alpha());
    /// # }
    /// ```
    #[must_use]
    pub fn with_alpha(mut self) -> Self {
        self.settings.transparent = true;
        self
    }

    /// Whether the picture is transparent, so that its files have an alpha channel.
    ///
    /// ```
    /// # fn example(film: &whitted::Film) -> whitted::Result<()> {
    /// film.save(if film.has_alpha() { "picture.png" } else { "picture.jpg" })?;
    /// # Ok(()) }
    /// ```
    pub fn has_alpha(&self) -> bool {
        self.settings.transparent && self.pass != Pass::Cost
    }

    /// Four bytes a pixel, row by row, as an 8-bit PNG holds them. Alpha is straight, and 255
    /// unless the picture is transparent.
    pub fn to_rgba8(&self) -> Vec<u8> {
        self.develop(BitDepth::Eight).to_rgba::<1>()
    }

    /// As [`to_rgba8`](Self::to_rgba8), with the values of a 16-bit PNG.
    ///
    /// ```
    /// # fn example(film: &whitted::Film) -> whitted::Result<()> {
    /// let top_left_is_opaque = film.to_rgba16()[3] == u16::MAX;
    /// # Ok(()) }
    /// ```
    pub fn to_rgba16(&self) -> Vec<u16> {
        let bytes = self.develop(BitDepth::Sixteen).to_rgba::<2>();
        bytes.as_chunks().0.iter().map(|&word| u16::from_be_bytes(word)).collect()
    }

    /// The bytes of the file that [`save`](Self::save) would write.
    ///
    /// # Errors
    /// If the format cannot hold the picture.
    ///
    /// ```
    /// # fn example(film: &whitted::Film) -> whitted::Result<()> {
    /// let png: Vec<u8> = film.encode(whitted::film::PictureFormat::Png)?;
    /// # Ok(()) }
    /// ```
    pub fn encode(&self, format: PictureFormat) -> Result<Vec<u8>> {
        self.develop(format.usual_depth()).encode(format)
    }

    /// Writes the [format](PictureFormat) that the path's extension says, at its usual depth.
    ///
    /// The file appears whole or not at all: on failure an earlier one is left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.develop(PictureFormat::of(path.as_ref())?.usual_depth()).save(path)
    }

    fn row(&self, y: u32) -> &[[f32; 4]] {
        let width = self.region.width as usize;
        &self.pixels[y as usize * width..][..width]
    }
}
