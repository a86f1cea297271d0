//! The reference tracer: the shading equation as plain recursion, in `f64`.
//!
//! A file that has a twin in `shaders/` shares its name.

mod adaptive;
mod boolean;
mod boxes;
mod camera;
mod classic;
mod daylight;
mod denoise;
mod denoised;
mod dispersion;
mod fog;
mod gather;
mod hit;
mod iridescence;
mod layer_light;
mod layered;
mod layers;
mod level;
mod light;
mod mapping;
mod media;
mod microfacet;
mod moments;
mod noisy;
mod observer;
mod optics;
mod paint;
mod pattern;
mod pool;
mod ray;
mod response;
mod roots;
mod sampler;
mod shade;
mod sheen;
mod sky;
mod stack;
mod sum;
mod surface;
mod tangent;
mod terms;
mod texture;
mod trace;
mod triangle;
mod walk;
mod wall;

pub(crate) use observer::{Ending, LightReport, Observer, RayKind};
pub(crate) use pool::trace_task;
pub(crate) use ray::Ray;
pub(crate) use surface::Surface;
pub(crate) use trace::{Memo, Sample, trace_sample};

use crate::Result;
use crate::film::{Advance, Schedule, Tally};
use crate::world::World;

/// Traces a schedule on all cores, into the pixels of its band.
pub(crate) fn fill(
    world: &World,
    count_work: bool,
    schedule: &Schedule,
    pixels: &mut [[f32; 4]],
    advance: &mut Advance,
) -> Result<Tally> {
    let mut pool = pool::Pool { world, count_work, tally: Tally::default() };
    let fill = match (schedule.denoises, schedule.is_adaptive()) {
        (true, _) => denoised::fill,
        (false, true) => adaptive::fill,
        (false, false) => sum::fill,
    };
    fill(&mut pool, schedule, pixels, advance)?;
    Ok(pool.tally)
}
