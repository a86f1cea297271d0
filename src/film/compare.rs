//! How two pictures differ.

use std::fmt;
use std::path::Path;

use image::{ColorType, ImageReader, Rgba32FImage};
use serde::Serialize;

use super::Film;
use super::raster::{BitDepth, ColorSpace, Layout, Raster};
use crate::error::{Error, Result};
use crate::srgb;

/// How two pictures differ. Stored values are compared, with colour weighted by alpha.
///
/// ```no_run
/// let difference = whitted::film::Difference::of_files("old.png", "new.png")?;
/// if difference.figures(1.0).percent_beyond_tolerance > 0.2 {
///     difference.picture(1.0).save("where.png")?;
/// }
/// # Ok::<(), whitted::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Difference {
    size: [u32; 2],
    /// Of each pixel's worst channel, in levels of 255.
    levels: Vec<f32>,
    /// Over the colour channels, and alpha if either picture has it.
    mean: f64,
    mean_square: f64,
}

/// A [`Difference`] in numbers, as `whitted compare` prints it. Differences are in levels of 255.
///
/// ```no_run
/// let figures = whitted::film::Difference::of_files("old.png", "new.png")?.figures(1.0);
/// assert_eq!(figures.pixels_beyond_tolerance, 0, "{figures}");
/// # Ok::<(), whitted::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// Width and height of both pictures.
    pub size: [u32; 2],
    /// Of any channel of any pixel.
    pub max_difference: f64,
    /// Over the colour channels, and alpha if either picture has it.
    pub mean_difference: f64,
    /// The root of the mean square, over the same values.
    pub rms_difference: f64,
    /// In decibels; `None` for equal pictures.
    pub psnr: Option<f64>,
    /// As it was asked for.
    pub tolerance: f64,
    /// Pixels with a channel that is further apart than the tolerance.
    pub pixels_beyond_tolerance: u64,
    /// Their share of all pixels, from 0 to 100.
    pub percent_beyond_tolerance: f64,
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { size: [width, height], tolerance, .. } = self;
        let Some(psnr) = self.psnr else {
            return write!(f, "The pictures are identical ({width}x{height})");
        };
        let (count, percent) = (self.pixels_beyond_tolerance, self.percent_beyond_tolerance);
        let noun = if count == 1 { "pixel" } else { "pixels" };
        writeln!(f, "size       {width}x{height}")?;
        writeln!(f, "different  {count} {noun} ({percent:.3}%), by more than {tolerance} of 255")?;
        writeln!(f, "largest    {:.3}", self.max_difference)?;
        writeln!(f, "mean       {:.3}", self.mean_difference)?;
        writeln!(f, "rms        {:.3}", self.rms_difference)?;
        write!(f, "psnr       {psnr:.1} dB")
    }
}

impl Difference {
    /// Compares two picture files. An EXR is first encoded as sRGB, without clamping.
    ///
    /// # Errors
    /// If a file cannot be read as a picture, or the sizes differ.
    pub fn of_files(first: impl AsRef<Path>, second: impl AsRef<Path>) -> Result<Self> {
        let (first, second) = (first.as_ref(), second.as_ref());
        let (a, b) = rayon::join(|| read(first), || read(second));
        let ((a, a_alpha), (b, b_alpha)) = (a?, b?);
        let size = same_size(
            (first.display(), a.dimensions().into()),
            (second.display(), b.dimensions().into()),
        )?;
        let pairs = a.pixels().zip(b.pixels()).map(|(a, b)| [a.0, b.0]);
        Ok(Self::of_pixels(size, a_alpha || b_alpha, pairs))
    }

    /// Compares two films as their 8-bit PNGs would be.
    ///
    /// # Errors
    /// If the sizes differ.
    ///
    /// ```
    /// # fn example(film: &whitted::Film) -> whitted::Result<()> {
    /// assert_eq!(whitted::film::Difference::of_films(film, film)?.figures(0.0).psnr, None);
    /// # Ok(()) }
    /// ```
    pub fn of_films(first: &Film, second: &Film) -> Result<Self> {
        let size = same_size(("the first film", first.size()), ("the second", second.size()))?;
        let (a, b) = (first.to_rgba8(), second.to_rgba8());
        let shares = |pixel: &[u8; 4]| pixel.map(|level| f32::from(level) / 255.0);
        let pairs = a.as_chunks().0.iter().zip(b.as_chunks().0).map(|(a, b)| [a, b].map(shares));
        Ok(Self::of_pixels(size, first.has_alpha() || second.has_alpha(), pairs))
    }

    /// Takes straight colours and alpha, from 0 to 1. Colour counts as far as it is seen.
    fn of_pixels(size: [u32; 2], alpha: bool, pairs: impl Iterator<Item = [[f32; 4]; 2]>) -> Self {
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

    /// A pixel counts as different if a channel is more than `tolerance` levels of 255 apart.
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
        let layout = Layout {
            size: self.size,
            alpha: false,
            depth: BitDepth::Eight,
            space: ColorSpace::Srgb,
        };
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

/// Takes the name and the size of each picture.
fn same_size<Name: fmt::Display>(a: (Name, [u32; 2]), b: (Name, [u32; 2])) -> Result<[u32; 2]> {
    if a.1 == b.1 {
        return Ok(a.1);
    }
    let [a, b] = [a, b].map(|(name, [width, height])| format!("{name} is {width}x{height}"));
    Err(Error::input(format!("{a}, but {b}")))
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
