//! A picture as the values that a file stores, made a row at a time.

use rayon::prelude::*;

/// The type of one stored value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    Eight,
    /// Big-endian, as in a PNG.
    #[cfg_attr(not(any(feature = "cli", test)), expect(dead_code, reason = "for `--bit-depth`"))]
    Sixteen,
    /// `f32` in the machine's byte order.
    Float,
}

impl Depth {
    pub fn bytes(self) -> usize {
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
    pub depth: Depth,
    pub space: ColorSpace,
}

impl Layout {
    pub fn channels(&self) -> usize {
        3 + usize::from(self.alpha)
    }

    pub fn pixel_bytes(&self) -> usize {
        self.channels() * self.depth.bytes()
    }

    pub fn row_bytes(&self) -> usize {
        self.size[0] as usize * self.pixel_bytes()
    }
}

type FillRow<'a> = dyn Fn(u32, &mut [u8]) + Sync + 'a;

/// Rows made on demand, so that writing a huge picture needs no second copy of it.
pub(crate) struct Raster<'a> {
    pub layout: Layout,
    fill_row: Box<FillRow<'a>>,
}

impl<'a> Raster<'a> {
    pub fn new(layout: Layout, fill_row: impl Fn(u32, &mut [u8]) + Sync + 'a) -> Self {
        Self { layout, fill_row: Box::new(fill_row) }
    }

    /// The rows in `range`, one after another.
    pub fn rows(&self, range: std::ops::Range<u32>) -> Vec<u8> {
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

    pub fn all_rows(&self) -> Vec<u8> {
        self.rows(0..self.layout.size[1])
    }

    /// All of an 8-bit raster, with opaque alpha added if it has none.
    pub fn to_rgba8(&self) -> Vec<u8> {
        let bytes = self.all_rows();
        if self.layout.alpha {
            return bytes;
        }
        bytes.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, u8::MAX]).collect()
    }
}
