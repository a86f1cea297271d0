//! The reference tracer: the shading equation as plain recursion, in `f64`.
//!
//! Each file has a twin of the same name in `shaders/`.

mod boolean;
mod boxes;
mod camera;
mod fog;
mod light;
mod mapping;
mod media;
mod observer;
mod optics;
mod pattern;
mod response;
mod roots;
mod sampler;
mod shade;
mod sky;
mod surface;
mod terms;
mod texture;
mod trace;
mod triangle;
mod walk;

use rayon::prelude::*;

pub(crate) use observer::{Ending, LightReport, Observer, RayKind};
pub(crate) use surface::Surface;
pub(crate) use trace::{Memo, Ray, trace_sample};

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
    let samples = colors.len() / jobs.len();
    for (job, colors) in jobs.iter().zip(colors.chunks_mut(samples)) {
        for (color, index) in colors.iter_mut().zip(job.first_sample..) {
            if count_work || world.pass == Pass::Cost {
                if world.pass == Pass::Cost {
                    // A pixel's cost must not depend on which was traced before it.
                    memo = Memo::default();
                }
                let mut work = Work::default();
                *color =
                    trace_sample(world, job.pixel(), index, &mut tally.rays, &mut memo, &mut work);
                if world.pass == Pass::Cost {
                    *color = [work.box_tests, work.primitive_tests, work.bytes_read, 1]
                        .map(|n| n as f32);
                }
                tally.work += work;
            } else {
                *color =
                    trace_sample(world, job.pixel(), index, &mut tally.rays, &mut memo, &mut ());
            }
        }
    }
    tally
}
