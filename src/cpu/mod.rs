//! The reference tracer: the shading equation as plain recursion, in `f64`.
//!
//! A file that has a twin in `shaders/` shares its name.

mod boolean;
mod boxes;
mod camera;
mod fog;
mod hit;
mod level;
mod light;
mod mapping;
mod media;
mod observer;
mod optics;
mod pattern;
mod ray;
mod response;
mod roots;
mod sampler;
mod shade;
mod sky;
mod stack;
mod surface;
mod terms;
mod texture;
mod trace;
mod triangle;
mod walk;

use rayon::prelude::*;

pub(crate) use observer::{Ending, LightReport, Observer, RayKind};
pub(crate) use ray::Ray;
pub(crate) use surface::Surface;
pub(crate) use trace::{Memo, Sample, trace_sample};

use crate::film::{Job, Sink, Tally};
use crate::world::World;
use crate::{Pass, Result, Work};

/// Traces `samples` samples of each job on all cores, and hands them to `sink` in order.
pub(crate) fn trace_jobs(
    world: &World,
    count_work: bool,
    jobs: &[Job],
    samples: u32,
    sink: &mut Sink,
) -> Result<Tally> {
    const TASK_SAMPLES: usize = 256;
    const TASKS_A_THREAD: usize = 128;
    let task_jobs = (TASK_SAMPLES / samples as usize).max(1);
    let batch_jobs = task_jobs * TASKS_A_THREAD * rayon::current_num_threads();
    let (mut tally, mut colors, mut finished) = (Tally::default(), Vec::new(), Vec::new());
    let mut finished_start = 0;
    for (number, batch) in jobs.chunks(batch_jobs).enumerate() {
        colors.resize(batch.len() * samples as usize, [0.0; 4]);
        let tasks =
            batch.par_chunks(task_jobs).zip(colors.par_chunks_mut(task_jobs * samples as usize));
        let run = |(jobs, colors)| trace_task(world, count_work, jobs, colors);
        // This thread hands on the last batch while the pool traces the next.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| tally += tasks.with_max_len(1).map(run).sum::<Tally>());
            sink(finished_start, &finished)
        })?;
        std::mem::swap(&mut colors, &mut finished);
        finished_start = number * batch_jobs;
    }
    sink(finished_start, &finished)?;
    Ok(tally)
}

/// Fills `colors` with as many samples of each job as fit.
pub(crate) fn trace_task(
    world: &World,
    count_work: bool,
    jobs: &[Job],
    colors: &mut [[f32; 4]],
) -> Tally {
    let (mut tally, mut memo) = (Tally::default(), Memo::default());
    let each = (colors.len() / jobs.len()) as u32;
    // Made ahead, so that their square roots and divisions overlap.
    let mut samples = Vec::with_capacity(colors.len());
    for job in jobs {
        let indices = job.first_sample..job.first_sample + each;
        samples.extend(indices.map(|index| Sample::new(world, job.pixel(), index)));
    }
    for (color, sample) in colors.iter_mut().zip(&samples) {
        if !count_work && world.pass != Pass::Cost {
            *color = trace_sample(world, sample, &mut tally.rays, &mut memo, &mut ());
            continue;
        }
        let mut work = Work::default();
        *color = trace_sample(world, sample, &mut tally.rays, &mut memo, &mut work);
        if world.pass == Pass::Cost {
            *color = [work.box_tests, work.primitive_tests, work.bytes_read, 1].map(|n| n as f32);
            // A pixel's cost must not depend on which was traced before it.
            memo.forget_suspects();
        }
        tally.work += work;
    }
    tally
}
