//! Animated GIF: 255 colours a frame, and pixels that are either clear or opaque.

use std::io::Write;

use color_quant::NeuQuant;
use rayon::prelude::*;

use super::Encoded;
use crate::error::Result;
use crate::film::Film;

type Pixel = [u8; 4];

/// The index of clear pixels, and so the number of colours.
const CLEAR: u8 = 255;

pub(super) fn write(
    mut frames: impl Iterator<Item = Result<Film>>,
    per_second: f64,
    writer: impl Write,
) -> Encoded {
    /// In hundredths of a second. Browsers show shorter delays as a tenth of a second.
    const SHORTEST_DELAY: f64 = 2.0;
    let first = frames.next().ok_or("there are no frames")??;
    let [width, height] = first.size().map(|side| side as u16);
    let mut encoder = gif::Encoder::new(writer, width, height, &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    // Rounding each start, not each delay, keeps the pace right over many frames.
    let start = |frame: usize| (frame as f64 * (100.0 / per_second).max(SHORTEST_DELAY)).round();
    let mut kept: Option<Palette> = None;
    for (number, film) in std::iter::once(Ok(first)).chain(frames).enumerate() {
        let film = film?;
        let bytes = film.to_rgba8();
        let pixels: &[Pixel] = bytes.as_chunks().0;
        let sample = opaque_sample(pixels);
        // A new palette for every frame would make still areas flicker.
        let palette = kept.take().filter(|palette| palette.suits(&sample));
        let palette = kept.insert(palette.unwrap_or_else(|| Palette::learn(&sample)));
        encoder.write_frame(&gif::Frame {
            width,
            height,
            delay: (start(number + 1) - start(number)) as u16,
            dispose: gif::DisposalMethod::Background,
            transparent: film.settings.transparent.then_some(CLEAR),
            palette: Some([palette.colors.as_flattened(), &[0; 3]].concat()),
            buffer: palette.indices(pixels, width.into()).into(),
            ..gif::Frame::default()
        })?;
    }
    encoder.into_inner()?;
    Ok(())
}

fn is_opaque(pixel: &Pixel) -> bool {
    pixel[3] >= 128
}

/// Pixels to learn from. A run of one colour counts once, or a plain background would take most
/// of the palette; a small picture is repeated, since the learning needs many steps.
fn opaque_sample(pixels: &[Pixel]) -> Vec<Pixel> {
    const SIZE: usize = 1 << 16;
    let mut opaque: Vec<Pixel> =
        pixels.iter().filter(|p| is_opaque(p)).map(|&[r, g, b, _]| [r, g, b, 255]).collect();
    opaque.dedup();
    let at = |i: usize| (i as u64 * opaque.len() as u64 / SIZE as u64) as usize;
    (0..SIZE).map(|i| opaque.get(at(i)).copied().unwrap_or([0, 0, 0, 255])).collect()
}

struct Palette {
    quantizer: NeuQuant,
    colors: Vec<[u8; 3]>,
    /// On the pixels that it was learnt from.
    first_error: f64,
}

impl Palette {
    fn learn(sample: &[Pixel]) -> Self {
        let quantizer = NeuQuant::new(1, CLEAR.into(), sample.as_flattened());
        let colors = quantizer.color_map_rgb().as_chunks().0.to_vec();
        let palette = Self { quantizer, colors, first_error: 0.0 };
        Self { first_error: palette.error(sample), ..palette }
    }

    fn suits(&self, sample: &[Pixel]) -> bool {
        self.error(sample) <= 2.0 * self.first_error + 1.0
    }

    /// The mean squared distance to the nearest colour, in levels.
    fn error(&self, sample: &[Pixel]) -> f64 {
        let sum: u64 =
            sample.par_iter().map(|&pixel| u64::from(self.nearest(pixel).1).pow(2)).sum();
        sum as f64 / sample.len() as f64
    }

    /// The index, and the largest difference of a channel.
    fn nearest(&self, [r, g, b, _]: Pixel) -> (u8, u8) {
        let index = self.quantizer.index_of(&[r, g, b, 255]);
        let color = self.colors[index];
        (index as u8, r.abs_diff(color[0]).max(g.abs_diff(color[1])).max(b.abs_diff(color[2])))
    }

    /// Dithers by a fixed pattern, which unlike error diffusion does not crawl between frames.
    fn indices(&self, pixels: &[Pixel], width: usize) -> Vec<u8> {
        const NUDGES: [[i8; 4]; 4] =
            [[-6, 0, -4, 2], [3, -3, 5, -1], [-3, 3, -5, 1], [6, 0, 4, -2]];
        let index = |(i, pixel): (usize, &Pixel)| {
            if !is_opaque(pixel) {
                return CLEAR;
            }
            let nudge = NUDGES[i / width % 4][i % width % 4];
            match self.nearest(*pixel) {
                (index, 0..=1) => index,
                _ => self.nearest(pixel.map(|level| level.saturating_add_signed(nudge))).0,
            }
        };
        pixels.par_iter().enumerate().map(index).collect()
    }
}
