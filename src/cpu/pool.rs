//! Tracing lists of jobs on all cores.

use rayon::prelude::*;

use super::trace::{Memo, Sample, trace_sample};
use crate::film::{Job, Tally};
use crate::world::World;
use crate::{Pass, Result, Work};

/// Takes the place of a job in its list, and the premultiplied samples of that job and some after
/// it. An error stops the tracing.
type Sink<'a> = dyn FnMut(usize, &[[f32; 4]]) -> Result<()> + 'a;

/// The cores, at work on one world.
pub(super) struct Pool<'a> {
    pub world: &'a World,
    pub count_work: bool,
    pub tally: Tally,
}

impl Pool<'_> {
    /// Traces `samples` samples of each job, and hands them to `sink` in order.
    pub fn trace(&mut self, jobs: &[Job], samples: u32, sink: &mut Sink) -> Result<()> {
        const TASK_SAMPLES: usize = 256;
        const TASKS_A_THREAD: usize = 128;
        let task_jobs = (TASK_SAMPLES / samples as usize).max(1);
        let batch_jobs = task_jobs * TASKS_A_THREAD * rayon::current_num_threads();
        let Self { world, count_work, ref mut tally } = *self;
        let (mut colors, mut finished) = (Vec::new(), Vec::new());
        let mut finished_start = 0;
        for (number, batch) in jobs.chunks(batch_jobs).enumerate() {
            colors.resize(batch.len() * samples as usize, [0.0; 4]);
            let tasks = batch
                .par_chunks(task_jobs)
                .zip(colors.par_chunks_mut(task_jobs * samples as usize));
            let run = |(jobs, colors)| trace_task(world, count_work, jobs, colors);
            // This thread hands on the last batch while the pool traces the next.
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| *tally += tasks.with_max_len(1).map(run).sum::<Tally>());
                sink(finished_start, &finished)
            })?;
            std::mem::swap(&mut colors, &mut finished);
            finished_start = number * batch_jobs;
        }
        sink(finished_start, &finished)
    }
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
