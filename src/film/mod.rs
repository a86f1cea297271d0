//! Pictures in linear light, and what tracing them took.

mod counts;

pub use counts::RayCounts;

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
