//! PNG, 8 or 16 bits a channel, with its colour space declared.

use std::io::Write;

use png::{ColorType, ScaledFloat, SourceChromaticities};

use super::{Encoded, NOTE_KEY};
use crate::film::raster::{BitDepth, ColorSpace, Layout, Raster};

/// The keyword and text that mark a picture as ours.
const SOFTWARE: [&str; 2] = ["Software", "whitted"];

/// Whether the file is a still PNG that this crate wrote, and so can be made again.
///
/// ```
/// # fn example(film: &whitted::Film) -> whitted::Result<()> {
/// film.save("picture.png")?;
/// assert!(whitted::film::is_rendered_png("picture.png"));
/// # Ok(()) }
/// ```
pub fn is_rendered_png(path: impl AsRef<std::path::Path>) -> bool {
    let Ok(file) = std::fs::File::open(path) else { return false };
    png::Decoder::new(std::io::BufReader::new(file)).read_info().is_ok_and(|reader| {
        let texts = &reader.info().uncompressed_latin1_text;
        texts.iter().any(|chunk| [chunk.keyword.as_str(), &chunk.text] == SOFTWARE)
    })
}

/// An encoder whose header describes `layout`.
pub(super) fn encoder<W: Write>(layout: &Layout, writer: W) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(writer, layout.size[0], layout.size[1]);
    encoder.set_color(if layout.alpha { ColorType::Rgba } else { ColorType::Rgb });
    encoder.set_depth(if layout.depth == BitDepth::Eight {
        png::BitDepth::Eight
    } else {
        png::BitDepth::Sixteen
    });
    encoder.set_compression(png::Compression::Fast);
    match layout.space {
        ColorSpace::Srgb => encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual),
        ColorSpace::Linear => {
            encoder.set_source_gamma(ScaledFloat::new(1.0));
            // White, red, green and blue of sRGB.
            let primaries =
                SourceChromaticities::new((0.3127, 0.329), (0.64, 0.33), (0.3, 0.6), (0.15, 0.06));
            encoder.set_source_chromaticities(primaries);
        }
        // Declaring nothing keeps readers from converting the numbers.
        ColorSpace::Data => {}
    }
    encoder
}

pub(super) fn write(raster: &Raster, note: Option<&str>, writer: impl Write) -> Encoded {
    const BAND_BYTES: usize = 1 << 20;
    const CHUNK_BYTES: usize = 1 << 16;
    let mut encoder = encoder(&raster.layout, writer);
    encoder.add_text_chunk(SOFTWARE[0].to_owned(), SOFTWARE[1].to_owned())?;
    if let Some(note) = note {
        encoder.add_text_chunk(NOTE_KEY.to_owned(), note.to_owned())?;
    }
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(CHUNK_BYTES)?;
    let height = raster.layout.size[1];
    let band = BAND_BYTES.div_ceil(raster.layout.row_bytes());
    for top in (0..height).step_by(band) {
        stream.write_all(&raster.rows(top..height.min(top + band as u32)))?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}
