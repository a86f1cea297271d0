//! Which samples are traced. Both tracers follow the same schedule.
//!
//! `samples = "auto"` takes a few everywhere, then more wherever the result is in doubt. A pixel's
//! doubt takes in its neighbours', so a thin line that its own samples missed is still found. Each
//! round therefore reaches one pixel farther, and a margin as wide as the number of rounds is
//! traced around a region to make its pixels those of the whole picture.

use super::options::{OnProgress, Progress};
use super::tracer::Tracer;
use crate::film::{Round, Schedule};
use crate::scene::{Encoding, ImageSettings, Quality, Samples};
use crate::world::World;
use crate::{Error, Region, Result};

/// The most samples of one pixel in a round of a fixed count.
const ROUND_SAMPLES: u32 = 64;
/// Pixels that are worked on at a time, which bounds the memory beside the film...
const BAND_PIXELS: u32 = 1 << 21;
/// ...unless they make fewer rows than this, when the margins would be much of the work.
const BAND_ROWS: u32 = 64;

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
    let rows = (BAND_PIXELS / region.width).max(BAND_ROWS);
    for top in (0..region.height).step_by(rows as usize) {
        let band = Region { y: region.y + top, height: rows.min(region.height - top), ..region };
        let mut advance = |share: f64| {
            let rows_done = f64::from(top) + share * f64::from(band.height);
            report(Progress::Tracing(rows_done / f64::from(region.height)))
        };
        advance(0.0)?;
        let pixels = &mut pixels[region.index_of([band.x, band.y])..][..band.pixel_count()];
        tracer.fill(&schedule(tracer.world(), image, band), pixels, &mut advance)?;
    }
    report(Progress::Tracing(1.0))?;
    Ok(pixels)
}

fn schedule(world: &World, image: &ImageSettings, band: Region) -> Schedule {
    let rounds = match if world.view.centered { Samples::Count(1) } else { image.samples } {
        Samples::Count(count) => fixed_rounds(band, count),
        Samples::Auto => adaptive_rounds(band, image, world.is_noisy()),
    };
    Schedule {
        band,
        area: rounds[0].wanted,
        rounds,
        gain: image.exposure.exp2() as f32,
        // A power near 2 undoes the encoding.
        srgb: image.encoding == Encoding::Srgb && image.gamma < 1.5,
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

pub(super) fn with_margin(region: Region, margin: u32, [width, height]: [u32; 2]) -> Region {
    let (x, y) = (region.x.saturating_sub(margin), region.y.saturating_sub(margin));
    let right = (region.x + region.width + margin).min(width);
    let bottom = (region.y + region.height + margin).min(height);
    Region { x, y, width: right - x, height: bottom - y }
}
