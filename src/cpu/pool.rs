//! Tracing lists of jobs on all cores.

use rayon::prelude::*;

use super::moments::Moments;
use super::trace::{Memo, Sample, trace_sample};
use crate::film::{Job, Tally};
use crate::world::World;
use crate::{Pass, Result, Work};

/// Takes the place of a job in its list, and what has come of that job and some after it. An error
/// stops the tracing.
type Sink<'a, T> = dyn FnMut(usize, &[T]) -> Result<()> + 'a;

/// The cores, at work on one world.
pub(super) struct Pool<'a> {
    pub world: &'a World,
    pub count_work: bool,
    pub tally: Tally,
}

impl Pool<'_> {
    /// Traces `samples` samples of each job, and hands them to `sink` in order, premultiplied.
    pub fn trace(&mut self, jobs: &[Job], samples: u32, sink: &mut Sink<[f32; 4]>) -> Result<()> {
        let Self { world, count_work, .. } = *self;
        let task = |jobs: &[Job], colors: &mut [_]| trace_task(world, count_work, jobs, colors);
        self.run(jobs, samples, samples as usize, task, sink)
    }

    /// The same for a world that denoises, with each job's samples merged.
    pub fn trace_moments(
        &mut self,
        jobs: &[Job],
        samples: u32,
        sink: &mut Sink<Moments>,
    ) -> Result<()> {
        let Self { world, count_work, .. } = *self;
        let each = samples as usize * world.sample_texels();
        let task = |jobs: &[Job], merged: &mut [Moments]| {
            let mut texels = vec![[0.0; 4]; jobs.len() * each];
            let tally = trace_task(world, count_work, jobs, &mut texels);
            for (merged, texels) in merged.iter_mut().zip(texels.chunks(each)) {
                let mut samples = texels.chunks(world.sample_texels()).map(Moments::of_sample);
                *merged = samples.next().unwrap_or_default();
                samples.for_each(|sample| merged.merge(&sample));
            }
            tally
        };
        self.run(jobs, samples, 1, task, sink)
    }

    /// `task` makes `each` results of each of its jobs.
    fn run<T: Clone + Default + Send>(
        &mut self,
        jobs: &[Job],
        samples: u32,
        each: usize,
        task: impl Fn(&[Job], &mut [T]) -> Tally + Sync,
        sink: &mut Sink<T>,
    ) -> Result<()> {
        const TASK_SAMPLES: usize = 256;
        const TASKS_A_THREAD: usize = 128;
        let task_jobs = (TASK_SAMPLES / samples as usize).max(1);
        let batch_jobs = task_jobs * TASKS_A_THREAD * rayon::current_num_threads();
        let tally = &mut self.tally;
        let (mut results, mut finished) = (Vec::new(), Vec::new());
        let mut finished_start = 0;
        for (number, batch) in jobs.chunks(batch_jobs).enumerate() {
            results.resize(batch.len() * each, T::default());
            let tasks = batch.par_chunks(task_jobs).zip(results.par_chunks_mut(task_jobs * each));
            let run = |(jobs, results)| task(jobs, results);
            // This thread hands on the last batch while the pool traces the next.
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| *tally += tasks.with_max_len(1).map(run).sum::<Tally>());
                sink(finished_start, &finished)
            })?;
            std::mem::swap(&mut results, &mut finished);
            finished_start = number * batch_jobs;
        }
        sink(finished_start, &finished)
    }
}

/// Fills `texels` with as many samples of each job as fit, each in [`World::sample_texels`].
pub(crate) fn trace_task(
    world: &World,
    count_work: bool,
    jobs: &[Job],
    texels: &mut [[f32; 4]],
) -> Tally {
    let (mut tally, mut memo) = (Tally::default(), Memo::default());
    let each = texels.len() / world.sample_texels() / jobs.len();
    // Made ahead, so that their square roots and divisions overlap.
    let mut samples = Vec::with_capacity(jobs.len() * each);
    for job in jobs {
        let indices = job.first_sample..job.first_sample + each as u32;
        samples.extend(indices.map(|index| Sample::new(world, job.pixel(), index)));
    }
    for (texels, sample) in texels.chunks_exact_mut(world.sample_texels()).zip(&samples) {
        if !count_work && world.pass != Pass::Cost {
            texels[0] = trace_sample(world, sample, &mut tally.rays, &mut memo, &mut ());
        } else {
            let mut work = Work::default();
            texels[0] = trace_sample(world, sample, &mut tally.rays, &mut memo, &mut work);
            if world.pass == Pass::Cost {
                let costs = [work.box_tests, work.primitive_tests, work.bytes_read, 1];
                texels[0] = costs.map(|n| n as f32);
                // A pixel's cost must not depend on which was traced before it.
                memo.forget_suspects();
            }
            tally.work += work;
        }
        if world.denoises {
            texels[1..].copy_from_slice(bytemuck::cast_slice(&memo.take_noisy()));
        }
    }
    tally
}
