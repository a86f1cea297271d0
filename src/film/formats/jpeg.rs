//! JPEG, from 8-bit RGB.

use std::cell::RefCell;
use std::io::Write;
use std::ops::Range;

use image::codecs::jpeg::JpegEncoder;
use image::{GenericImageView, Rgb};

use super::Encoded;
use crate::film::raster::Raster;

pub(super) fn write(raster: &Raster, writer: impl Write) -> Encoded {
    const QUALITY: u8 = 92;
    let view = BandedView { raster, band: RefCell::default() };
    Ok(JpegEncoder::new_with_quality(writer, QUALITY).encode_image(&view)?)
}

/// Keeps only the rows around the one that the encoder has come to.
struct BandedView<'a> {
    raster: &'a Raster<'a>,
    band: RefCell<(Range<u32>, Vec<u8>)>,
}

impl GenericImageView for BandedView<'_> {
    type Pixel = Rgb<u8>;

    fn dimensions(&self) -> (u32, u32) {
        self.raster.layout.size.into()
    }

    fn get_pixel(&self, x: u32, y: u32) -> Rgb<u8> {
        /// A multiple of the height of JPEG's blocks.
        const ROWS: u32 = 64;
        let (rows, bytes) = &mut *self.band.borrow_mut();
        if !rows.contains(&y) {
            let top = y / ROWS * ROWS;
            *rows = top..self.height().min(top + ROWS);
            *bytes = self.raster.rows(rows.clone());
        }
        Rgb(bytes.as_chunks().0[((y - rows.start) * self.width() + x) as usize])
    }
}
