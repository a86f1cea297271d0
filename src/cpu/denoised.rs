//! Samples into denoised pixels, where each round takes only the pixels that will be in doubt even
//! after that.

use glam::Vec4;
use rayon::prelude::*;

use super::adaptive::{Estimates, jobs_of};
use super::denoise::Denoiser;
use super::moments::Moments;
use super::pool::Pool;
use crate::Result;
use crate::film::{Advance, Schedule};

/// What selection reads of every pixel in every round is kept apart from the rest.
struct Pixels {
    moments: Vec<Moments>,
    uncertainties: Vec<Vec4>,
    counts: Vec<u32>,
}

impl Estimates for Pixels {
    fn count(&self, index: usize) -> u32 {
        self.counts[index]
    }

    fn mean(&self, index: usize) -> Vec4 {
        self.moments[index].color
    }

    fn uncertainty(&self, index: usize) -> Vec4 {
        self.uncertainties[index]
    }
}

pub(super) fn fill(
    pool: &mut Pool,
    schedule: &Schedule,
    film: &mut [[f32; 4]],
    advance: &mut Advance,
) -> Result<()> {
    let Schedule { band, area, .. } = *schedule;
    let (count, width) = (area.pixel_count(), area.width as usize);
    let mut pixels = Pixels {
        moments: rayon::iter::repeat_n(Moments::default(), count).collect(),
        uncertainties: Vec::new(),
        counts: vec![schedule.rounds[0].total; count],
    };
    let mut denoiser = Denoiser::default();
    for (number, round) in schedule.rounds.iter().enumerate() {
        let jobs = jobs_of(round, schedule, &pixels);
        pool.trace_moments(&jobs, round.samples(), &mut |start, later| {
            for (job, later) in jobs[start..].iter().zip(later) {
                let index = area.index_of(job.pixel());
                if number == 0 {
                    pixels.moments[index] = *later;
                } else {
                    pixels.moments[index].merge(later);
                    pixels.uncertainties[index] = pixels.moments[index].uncertainty();
                    pixels.counts[index] = round.total;
                }
            }
            let done = (start + later.len()) as f64 / jobs.len().max(1) as f64;
            advance(schedule.progress(number, done))
        })?;
        if number == 0 {
            denoiser.run(&pixels.moments, width);
            let weigh = |(index, pixel): (usize, &mut Moments)| {
                pixel.noise = denoiser.noise(index, pixel);
                pixel.uncertainty()
            };
            pixels.uncertainties = pixels.moments.par_iter_mut().enumerate().map(weigh).collect();
        }
    }
    denoiser.run(&pixels.moments, width);
    film.par_chunks_mut(band.width as usize).enumerate().for_each(|(y, row)| {
        for (pixel, index) in row.iter_mut().zip(area.index_of([band.x, band.y + y as u32])..) {
            *pixel = denoiser.color(index, &pixels.moments[index]).into();
        }
    });
    Ok(())
}
