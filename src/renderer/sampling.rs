//! Which samples are traced. Both tracers follow the same schedule.
//!
//! `samples = "auto"` takes a few everywhere, then more wherever the result is in doubt. A pixel's
//! doubt takes in its neighbours', so a thin line that its own samples missed is still found. Each
//! round therefore reaches one pixel farther, and a margin as wide as the number of rounds is
//! traced around a region to make its pixels those of the whole picture.

use super::options::{OnProgress, Progress};
use super::tracer::Tracer;
use crate::film::{DENOISE_REACH, Round, Schedule};
use crate::scene::{Encoding, ImageSettings, Quality, Samples};
use crate::world::World;
use crate::{Error, Region, Result};

/// The most samples of one pixel in a round of a fixed count.
const ROUND_SAMPLES: u32 = 64;
/// Pixels that are worked on at a time, which bounds the memory beside the film...
const BAND_PIXELS: u32 = 1 << 21;
/// ...unless they make fewer rows than this, when the margins would be much of the work.
const BAND_ROWS: u32 = 64;
/// The same for the denoiser, with the margin: at 112 bytes each, they fit in one binding of WebGPU.
const DENOISED_PIXELS: u32 = 1_190_000;
const DENOISED_COLUMNS: u32 = 1400;
/// It runs twice, with at most twelve rounds between.
const DENOISED_MARGIN: u32 = 2 * DENOISE_REACH + 12;

/// The region's pixels, row by row.
pub(super) fn sample(
    tracer: &mut Tracer,
    image: &ImageSettings,
    region: Region,
    report: OnProgress,
) -> Result<Vec<[f32; 4]>> {
    // Zeroed by the system page by page, while the tracing goes on.
    let mut pixels = bytemuck::try_zeroed_vec(region.pixel_count()).map_err(|()| {
        Error::input(format!("not enough memory for {}x{} pixels", region.width, region.height))
    })?;
    let mut done = 0;
    for band in bands(region, image.size, tracer.world().denoises) {
        let mut advance = |share: f64| {
            let pixels_done = done as f64 + share * band.pixel_count() as f64;
            report(Progress::Tracing(pixels_done / region.pixel_count() as f64))
        };
        advance(0.0)?;
        let schedule = schedule(tracer.world(), image, band);
        let onward = &mut pixels[region.index_of([band.x, band.y])..];
        if band.width == region.width {
            tracer.fill(&schedule, &mut onward[..band.pixel_count()], &mut advance)?;
        } else {
            let mut own = vec![[0.0; 4]; band.pixel_count()];
            tracer.fill(&schedule, &mut own, &mut advance)?;
            for (row, own) in
                onward.chunks_mut(region.width as usize).zip(own.chunks(band.width as usize))
            {
                row[..own.len()].copy_from_slice(own);
            }
        }
        done += band.pixel_count();
    }
    report(Progress::Tracing(1.0))?;
    Ok(pixels)
}

/// The parts of a region that are worked on at a time.
fn bands(region: Region, size: [u32; 2], denoises: bool) -> Vec<Region> {
    let even = |length: u32, most: u32| length.div_ceil(length.div_ceil(most));
    let (mut columns, mut rows) = (region.width, (BAND_PIXELS / region.width).max(BAND_ROWS));
    if denoises
        && with_margin(region, DENOISED_MARGIN, size).pixel_count() > DENOISED_PIXELS as usize
    {
        columns = even(region.width, DENOISED_COLUMNS);
        rows = even(
            region.height,
            DENOISED_PIXELS / (columns + 2 * DENOISED_MARGIN) - 2 * DENOISED_MARGIN,
        );
    }
    let starts = |length: u32, step: u32| (0..length).step_by(step as usize);
    let band = |left: u32, top: u32| Region {
        x: region.x + left,
        y: region.y + top,
        width: columns.min(region.width - left),
        height: rows.min(region.height - top),
    };
    starts(region.height, rows)
        .flat_map(|top| starts(region.width, columns).map(move |left| band(left, top)))
        .collect()
}

fn schedule(world: &World, image: &ImageSettings, band: Region) -> Schedule {
    let rounds = match if world.view.centered { Samples::Count(1) } else { image.samples } {
        Samples::Count(count) => fixed_rounds(band, count),
        Samples::Auto if world.denoises => denoised_rounds(band, image, world),
        Samples::Auto => adaptive_rounds(band, image, world.is_noisy()),
    };
    Schedule {
        band,
        area: rounds[0].wanted,
        rounds,
        gain: image.exposure.exp2() as f32,
        // A power near 2 undoes the encoding.
        srgb: image.encoding == Encoding::Srgb && image.gamma < 1.5,
        denoises: world.denoises,
    }
}

fn fixed_rounds(wanted: Region, count: u32) -> Vec<Round> {
    let round =
        |have| Round { wanted, have, total: count.min(have + ROUND_SAMPLES), threshold: None };
    (0..count).step_by(ROUND_SAMPLES as usize).map(round).collect()
}

fn adaptive_rounds(band: Region, image: &ImageSettings, noisy: bool) -> Vec<Round> {
    let later = refinements(image.quality, noisy);
    let wanted = |round: usize| with_margin(band, (later.len() - round) as u32, image.size);
    // Where nothing is random, a pixel that is like its neighbours needs no second sample.
    let total = if image.quality == Quality::Draft && !noisy { 1 } else { 4 };
    let mut rounds = vec![Round { wanted: wanted(0), have: 0, total, threshold: None }];
    for &(total, threshold) in later {
        let last = rounds[rounds.len() - 1];
        let have = if total > last.total { last.total } else { last.have };
        rounds.push(Round {
            wanted: wanted(rounds.len()),
            have,
            total,
            threshold: Some(threshold),
        });
    }
    rounds
}

fn denoised_rounds(band: Region, image: &ImageSettings, world: &World) -> Vec<Round> {
    let later = denoised_refinements(image.quality);
    // Lamps' bounced light is so smooth that the denoiser leaves far less error than it reckons with.
    let is_smooth = world.settings.bounces > 0 && world.lighting.daylight.is_none();
    let leeway = if is_smooth { 1.7 } else { 1.0 };
    let wanted = |margin: u32| with_margin(band, margin + DENOISE_REACH, image.size);
    let count = later.len() as u32;
    let first = Round {
        wanted: wanted(count + DENOISE_REACH),
        have: 0,
        total: later[0].0,
        threshold: None,
    };
    let round = |(&(have, total, threshold), left): (&(u32, u32, f32), u32)| Round {
        wanted: wanted(left),
        have,
        total,
        threshold: Some(threshold * leeway),
    };
    [first].into_iter().chain(later.iter().zip((0..count).rev()).map(round)).collect()
}

/// Each later round: the samples that a pixel will have after it, and the standard error, in levels of
/// 255, above which it takes part. A round that is repeated takes in the pixels that it has brought
/// into doubt, and so follows a thin line across those whose first samples all missed it.
///
/// Stratified samples resolve an edge far better than its standard error says, and the eye forgives
/// an edge what it would see as grain on a smooth surface. So scenes with noise get lower limits.
fn refinements(quality: Quality, noisy: bool) -> &'static [(u32, f32)] {
    match (quality, noisy) {
        (Quality::Draft, false) => &[(4, 4.0), (4, 4.0), (16, 6.0)],
        (Quality::Draft, true) => &[(16, 6.0)],
        (Quality::Normal, false) => &[(16, 2.5), (16, 4.0), (16, 4.0), (16, 4.0), (32, 9.0)],
        (Quality::Normal, true) => {
            &[(16, 1.0), (16, 4.0), (16, 4.0), (16, 4.0), (32, 2.0), (64, 3.0), (128, 7.0)]
        }
        (Quality::Best, false) => {
            &[(16, 0.5), (16, 4.0), (16, 4.0), (16, 4.0), (64, 2.0), (128, 4.0)]
        }
        (Quality::Best, true) => &[
            (16, 0.2),
            (16, 4.0),
            (16, 4.0),
            (16, 4.0),
            (64, 0.4),
            (128, 0.6),
            (256, 0.9),
            (512, 1.2),
        ],
    }
}

/// The same for the denoiser, after the samples that a pixel must have to take part. The first
/// round gives those of the first entry to all.
fn denoised_refinements(quality: Quality) -> &'static [(u32, u32, f32)] {
    match quality {
        Quality::Draft => &[(4, 16, 6.0)],
        Quality::Normal => {
            &[(4, 8, 1.3), (8, 16, 2.1), (4, 16, 1.8), (4, 16, 1.8), (16, 32, 3.1), (32, 64, 4.5)]
        }
        Quality::Best => &[
            (8, 16, 0.3),
            (8, 16, 1.0),
            (8, 16, 1.0),
            (16, 64, 0.5),
            (64, 128, 0.8),
            (128, 256, 1.2),
            (256, 512, 1.6),
        ],
    }
}

pub(super) fn with_margin(region: Region, margin: u32, [width, height]: [u32; 2]) -> Region {
    let (x, y) = (region.x.saturating_sub(margin), region.y.saturating_sub(margin));
    let right = (region.x + region.width + margin).min(width);
    let bottom = (region.y + region.height + margin).min(height);
    Region { x, y, width: right - x, height: bottom - y }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_denoisers_bands_cover_the_picture_and_fit_its_memory() {
        for size @ [width, height] in [[1280, 720], [1920, 1080], [65_535, 300], [1, 65_535]] {
            let bands = bands(Region { x: 0, y: 0, width, height }, size, true);
            assert_eq!(
                bands.iter().map(|band| band.pixel_count() as u32).sum::<u32>(),
                width * height
            );
            let areas = bands.iter().map(|&band| with_margin(band, DENOISED_MARGIN, size));
            assert!(areas.map(Region::pixel_count).all(|count| count <= DENOISED_PIXELS as usize));
        }
    }
}
