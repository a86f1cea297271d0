//! How two picture files differ.

use std::path::Path;

use image::{ColorType, ImageReader, Rgba32FImage};
use serde::Serialize;

use super::raster::{ColorSpace, Depth, Layout, Raster};
use crate::error::{Error, Result};
use crate::srgb;

/// The difference of each pixel's worst channel, in levels of 255.
pub(crate) struct Difference {
    size: [u32; 2],
    levels: Vec<f32>,
    /// Over the colour channels, and alpha if either picture has it.
    mean: f64,
    mean_square: f64,
}

/// The object of `whitted compare --json`. Differences are in levels of 255.
#[derive(Debug, Serialize)]
pub(crate) struct Figures {
    pub size: [u32; 2],
    pub max_difference: f64,
    pub mean_difference: f64,
    pub rms_difference: f64,
    /// In decibels; `None` for equal pictures.
    pub psnr: Option<f64>,
    pub tolerance: f64,
    pub pixels_beyond_tolerance: u64,
    pub percent_beyond_tolerance: f64,
}

impl Difference {
    pub fn of_files(first: &Path, second: &Path) -> Result<Self> {
        let (a, b) = rayon::join(|| read(first), || read(second));
        let ((a, a_alpha), (b, b_alpha)) = (a?, b?);
        if a.dimensions() != b.dimensions() {
            let describe = |path: &Path, picture: &Rgba32FImage| {
                format!("{} is {}x{}", path.display(), picture.width(), picture.height())
            };
            return Err(Error::input(format!(
                "{}, but {}",
                describe(first, &a),
                describe(second, &b)
            )));
        }
        let pairs = a.pixels().zip(b.pixels()).map(|(a, b)| [a.0, b.0]);
        Ok(Self::of_pixels(a.dimensions().into(), a_alpha || b_alpha, pairs))
    }

    /// Takes straight colours and alpha, from 0 to 1. Colour counts as far as it is seen.
    pub fn of_pixels(
        size: [u32; 2],
        alpha: bool,
        pairs: impl Iterator<Item = [[f32; 4]; 2]>,
    ) -> Self {
        let (mut sum, mut sum_of_squares) = (0.0, 0.0);
        let worst = |pair: [[f32; 4]; 2]| {
            let [a, b] = pair.map(|[r, g, b, alpha]| [r * alpha, g * alpha, b * alpha, alpha]);
            let apart = [0, 1, 2, 3].map(|channel| levels_apart(a[channel], b[channel]));
            sum += apart.iter().sum::<f64>();
            sum_of_squares += apart.iter().map(|levels| levels * levels).sum::<f64>();
            apart.into_iter().fold(0.0, f64::max) as f32
        };
        let levels: Vec<f32> = pairs.map(worst).collect();
        let values = (levels.len() * if alpha { 4 } else { 3 }) as f64;
        Self { size, levels, mean: sum / values, mean_square: sum_of_squares / values }
    }

    pub fn figures(&self, tolerance: f64) -> Figures {
        let beyond = self.levels.iter().filter(|&&levels| levels > tolerance as f32).count();
        let rms_difference = self.mean_square.sqrt();
        Figures {
            size: self.size,
            max_difference: self.levels.iter().copied().fold(0.0, f32::max).into(),
            mean_difference: self.mean,
            rms_difference,
            psnr: (rms_difference > 0.0).then(|| 20.0 * (255.0 / rms_difference).log10()),
            tolerance,
            pixels_beyond_tolerance: beyond as u64,
            percent_beyond_tolerance: 100.0 * beyond as f64 / self.levels.len() as f64,
        }
    }

    /// Black where equal, blue within the tolerance, and beyond it red turning to yellow.
    pub fn picture(&self, tolerance: f64) -> Raster<'_> {
        let layout =
            Layout { size: self.size, alpha: false, depth: Depth::Eight, space: ColorSpace::Srgb };
        Raster::new(layout, move |y, row| {
            let levels = &self.levels[y as usize * self.size[0] as usize..];
            for (shown, &levels) in row.as_chunks_mut().0.iter_mut().zip(levels) {
                *shown = match levels {
                    0.0 => [0, 0, 0],
                    _ if levels <= tolerance as f32 => [20, 40, 110],
                    _ => [255, (levels * 4.0) as u8, 0],
                };
            }
        })
    }
}

fn levels_apart(a: f32, b: f32) -> f64 {
    /// Rounding to this makes one level exactly 1, and keeps a 16-bit step (1/257) above 0.
    const STEPS_A_LEVEL: f64 = 4096.0;
    let levels = f64::from(a - b).abs() * 255.0;
    match levels.is_finite() {
        true => (levels * STEPS_A_LEVEL).round() / STEPS_A_LEVEL,
        false if a.to_bits() == b.to_bits() => 0.0,
        false => 255.0,
    }
}

/// Straight values as stored, and whether there is alpha. Linear floats are encoded as sRGB,
/// without clamping, so that a level means the same in every format.
fn read(path: &Path) -> Result<(Rgba32FImage, bool)> {
    let reader = ImageReader::open(path).and_then(ImageReader::with_guessed_format);
    let mut reader = reader.map_err(|cause| Error::io("read it", path, cause))?;
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(most_bytes_in(path));
    reader.limits(limits);
    let decoded = reader.decode().map_err(|cause| Error::io("read the picture", path, cause))?;
    let color = decoded.color();
    let mut picture = decoded.into_rgba32f();
    if matches!(color, ColorType::Rgb32F | ColorType::Rgba32F) {
        for image::Rgba([r, g, b, alpha]) in picture.pixels_mut() {
            for light in [r, g, b] {
                let straight = if *alpha > 0.0 { *light / *alpha } else { 0.0 };
                *light = srgb::encode(straight.into()) as f32;
            }
        }
    }
    Ok((picture, color.has_alpha()))
}

/// More than a picture file of this length can unpack to, so that a header which claims more is
/// refused before anything is allocated.
pub(super) fn most_bytes_in(path: &Path) -> u64 {
    /// Deflate packs at most 1032 bytes into one.
    const BEST_RATIO: u64 = 1100;
    const WORKSPACE: u64 = 1 << 28;
    std::fs::metadata(path).map_or(0, |file| file.len()).saturating_mul(BEST_RATIO) + WORKSPACE
}
