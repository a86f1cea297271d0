//! A picture as the values that a file stores, made a row at a time.

use std::fmt;

use image::ExtendedColorType;
use rayon::prelude::*;

/// The type of the values in a picture file. See [`Film::develop`](crate::Film::develop).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BitDepth {
    /// 8 bits, for all formats but EXR.
    Eight,
    /// 16 bits, for PNG and PPM.
    Sixteen,
    /// 32-bit floats, for EXR.
    Float,
}

impl BitDepth {
    fn bytes(self) -> usize {
        match self {
            Self::Eight => 1,
            Self::Sixteen => 2,
            Self::Float => 4,
        }
    }
}

/// What stored values mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColorSpace {
    Srgb,
    Linear,
    /// Not light: depths, normals, ids or costs.
    Data,
}

/// The shape of a [`Raster`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub size: [u32; 2],
    /// RGBA instead of RGB. Alpha is straight in whole numbers and premultiplied in floats.
    pub alpha: bool,
    pub depth: BitDepth,
    pub space: ColorSpace,
}

impl Layout {
    pub fn channels(&self) -> usize {
        3 + usize::from(self.alpha)
    }

    pub fn pixel_bytes(&self) -> usize {
        self.channels() * self.depth.bytes()
    }

    /// As the `image` crate names the channels, at 8 bits.
    pub fn color_of_bytes(&self) -> ExtendedColorType {
        if self.alpha { ExtendedColorType::Rgba8 } else { ExtendedColorType::Rgb8 }
    }

    pub fn row_bytes(&self) -> usize {
        self.size[0] as usize * self.pixel_bytes()
    }
}

type FillRow<'a> = dyn Fn(u32, &mut [u8]) + Sync + 'a;

/// A picture that is ready to be encoded. Its rows are made on demand, so that writing a huge one
/// needs no second copy of it.
///
/// ```
/// # fn example(film: &whitted::Film) -> whitted::Result<()> {
/// use whitted::film::{BitDepth, PictureFormat};
///
/// let raster = film.develop(BitDepth::Sixteen);
/// let in_memory = raster.encode(PictureFormat::Png)?;
/// raster.save("deep.png")?;
/// # Ok(()) }
/// ```
pub struct Raster<'a> {
    pub(super) layout: Layout,
    /// ASCII, which PNG and EXR keep beside the pixels.
    pub(super) note: Option<String>,
    /// Gives 16-bit values big-endian, as in a PNG, and floats in the machine's byte order.
    fill_row: Box<FillRow<'a>>,
}

impl<'a> Raster<'a> {
    pub(super) fn new(layout: Layout, fill_row: impl Fn(u32, &mut [u8]) + Sync + 'a) -> Self {
        Self { layout, note: None, fill_row: Box::new(fill_row) }
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.layout.size
    }

    /// The rows in `range`, one after another.
    pub(super) fn rows(&self, range: std::ops::Range<u32>) -> Vec<u8> {
        /// Less work than this, in bytes, is not worth another thread.
        const GRAIN: usize = 1 << 16;
        let row_bytes = self.layout.row_bytes();
        let mut bytes = vec![0; range.len() * row_bytes];
        bytes
            .par_chunks_mut(row_bytes)
            .zip(range)
            .with_min_len(GRAIN.div_ceil(row_bytes))
            .for_each(|(row, y)| (self.fill_row)(y, row));
        bytes
    }

    pub(super) fn all_rows(&self) -> Vec<u8> {
        self.rows(0..self.layout.size[1])
    }

    /// All of a raster whose values are whole numbers of `BYTES` bytes, with opaque alpha added if
    /// it has none.
    pub(super) fn to_rgba<const BYTES: usize>(&self) -> Vec<u8> {
        let bytes = self.all_rows();
        if self.layout.alpha {
            return bytes;
        }
        let pixels = bytes.as_chunks::<BYTES>().0.as_chunks().0;
        let opaque: Vec<_> = pixels.iter().map(|&[r, g, b]| [r, g, b, [u8::MAX; BYTES]]).collect();
        opaque.into_flattened().into_flattened()
    }
}

impl fmt::Debug for Raster<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Raster").field("layout", &self.layout).finish_non_exhaustive()
    }
}
