//! Samples into pixels, for a fixed count of them.

use glam::Vec4;

use super::pool::Pool;
use crate::film::{Advance, Job, Schedule};
use crate::{Region, Result};

pub(super) fn fill(
    pool: &mut Pool,
    schedule: &Schedule,
    pixels: &mut [[f32; 4]],
    advance: &mut Advance,
) -> Result<()> {
    let band = schedule.band;
    let (mut jobs, share) = (jobs_in(band, 0, |_| true), (schedule.most_samples() as f32).recip());
    for (number, round) in schedule.rounds.iter().enumerate() {
        jobs.iter_mut().for_each(|job| job.first_sample = round.have);
        pool.trace(&jobs, round.samples(), &mut |start, colors| {
            let each = colors.chunks(round.samples() as usize);
            let done = (start + each.len()) as f64 / jobs.len() as f64;
            for (job, colors) in jobs[start..].iter().zip(each) {
                let pixel = &mut pixels[band.index_of(job.pixel())];
                let sum: Vec4 = colors.iter().map(|&color| finite(color)).sum();
                // Reading a fresh page before writing it would fault twice.
                let earlier = if number == 0 { Vec4::ZERO } else { Vec4::from(*pixel) };
                *pixel = (earlier + sum * share).into();
            }
            advance(schedule.progress(number, done))
        })?;
    }
    Ok(())
}

/// Light beyond what `f32` can sum is clamped, so that it shows as white and poisons no average.
pub(super) fn finite(color: [f32; 4]) -> Vec4 {
    let color = Vec4::from(color);
    Vec4::select(color.cmplt(Vec4::splat(1e30)), color, Vec4::splat(1e30))
}

/// A job for each wanted pixel.
///
/// Neighbours in the list are neighbours in the picture, so that they walk the same nodes. Tiles
/// come in a scattered order, so that any long run costs about as much as any other, and the time
/// so far foretells the rest.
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
    let mut jobs = Vec::with_capacity(region.pixel_count());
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
