//! Which samples are traced, and how they become pixels. Both tracers share it, and a pixel's
//! samples are summed in one order however the work is cut up.

use glam::Vec4;

use super::tracer::Tracer;
use super::{Progress, adaptive};
use crate::film::Job;
use crate::scene::{ImageSettings, Samples};
use crate::{Error, Region, Result};

/// The most samples of one pixel in one job.
pub(super) const ROUND_SAMPLES: u32 = 64;
/// Pixels that are worked on at a time, which bounds the memory beside the film.
const BAND_PIXELS: u32 = 1 << 22;

/// The region's pixels, row by row.
pub(super) fn sample(
    tracer: &mut Tracer,
    image: &ImageSettings,
    region: Region,
    report: &mut dyn FnMut(Progress) -> Result<()>,
) -> Result<Vec<[f32; 4]>> {
    let count = region.width as usize * region.height as usize;
    // Zeroed by the system page by page, while the tracing goes on.
    let mut pixels = bytemuck::try_zeroed_vec(count).map_err(|()| {
        Error::input(format!("not enough memory for {}x{} pixels", region.width, region.height))
    })?;
    let samples = if tracer.world().view.centered { Samples::Count(1) } else { image.samples };
    let rows = BAND_PIXELS / region.width;
    for top in (0..region.height).step_by(rows as usize) {
        let band = Region { y: region.y + top, height: rows.min(region.height - top), ..region };
        let mut advance = |share: f64| {
            let rows_done = f64::from(top) + share * f64::from(band.height);
            report(Progress::Tracing(rows_done / f64::from(region.height)))
        };
        advance(0.0)?;
        let pixels = &mut pixels[index_in(region, [band.x, band.y])..];
        let pixels = &mut pixels[..band.width as usize * band.height as usize];
        match samples {
            Samples::Count(count) => uniform(tracer, band, count, pixels, &mut advance)?,
            Samples::Auto => adaptive::sample(tracer, image, band, pixels, &mut advance)?,
        }
    }
    report(Progress::Tracing(1.0))?;
    Ok(pixels)
}

fn uniform(
    tracer: &mut Tracer,
    band: Region,
    count: u32,
    pixels: &mut [[f32; 4]],
    advance: &mut dyn FnMut(f64) -> Result<()>,
) -> Result<()> {
    let (mut jobs, share) = (jobs_in(band, 0, |_| true), (count as f32).recip());
    for first in (0..count).step_by(ROUND_SAMPLES as usize) {
        let samples = ROUND_SAMPLES.min(count - first);
        jobs.iter_mut().for_each(|job| job.first_sample = first);
        let mut done = 0;
        tracer.trace(&jobs, samples, &mut |start, colors| {
            for (job, colors) in jobs[start..].iter().zip(colors.chunks(samples as usize)) {
                let pixel = &mut pixels[index_in(band, job.pixel())];
                let sum: Vec4 = colors.iter().map(|&color| finite(color)).sum();
                // Reading a fresh page before writing it would fault twice.
                let earlier = if first == 0 { Vec4::ZERO } else { Vec4::from(*pixel) };
                *pixel = (earlier + sum * share).into();
            }
            done += colors.len();
            advance((f64::from(first) + done as f64 / jobs.len() as f64) / f64::from(count))
        })?;
    }
    Ok(())
}

/// Light beyond what `f32` can sum is clamped, so that it shows as white and poisons no average.
pub(super) fn finite(color: [f32; 4]) -> Vec4 {
    let color = Vec4::from(color);
    Vec4::select(color.cmplt(Vec4::splat(1e30)), color, Vec4::splat(1e30))
}

pub(super) fn index_in(region: Region, [x, y]: [u32; 2]) -> usize {
    (y - region.y) as usize * region.width as usize + (x - region.x) as usize
}

/// A job for each wanted pixel.
///
/// Neighbours in the list are neighbours in the picture, so that a GPU's lanes walk the same
/// nodes. Tiles come in a scattered order, so that any long run costs about as much as any other,
/// and the time of one dispatch foretells the next.
pub(super) fn jobs_in(
    region: Region,
    first_sample: u32,
    wanted: impl Fn([u32; 2]) -> bool,
) -> Vec<Job> {
    const TILE: u32 = 32;
    let even_bits = |bits: u32| (0..5).map(|bit| (bits >> (2 * bit) & 1) << bit).sum::<u32>();
    let z_order: Vec<[u32; 2]> =
        (0..TILE * TILE).map(|i| [even_bits(i), even_bits(i >> 1)]).collect();
    let columns = region.width.div_ceil(TILE);
    let mut tiles: Vec<u32> = (0..columns * region.height.div_ceil(TILE)).collect();
    // Multiples of the golden ratio fall evenly, however few are taken.
    tiles.sort_unstable_by_key(|tile| tile.wrapping_mul(0x9e37_79b9));
    let mut jobs = Vec::with_capacity(region.width as usize * region.height as usize);
    for tile in tiles {
        let (left, top) = (tile % columns * TILE, tile / columns * TILE);
        let within = z_order.iter().map(|[x, y]| [left + x, top + y]);
        let pixels = within.filter(|&[x, y]| x < region.width && y < region.height);
        let pixels =
            pixels.map(|[x, y]| [region.x + x, region.y + y]).filter(|&pixel| wanted(pixel));
        jobs.extend(pixels.map(|pixel| Job::new(pixel, first_sample)));
    }
    jobs
}
