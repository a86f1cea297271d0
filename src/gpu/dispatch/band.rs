//! The rounds of one schedule. The next dispatch is queued before the last is waited for.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Instant;

use super::dispatcher::{Dispatch, Dispatcher, Jobs};
use super::flight::{Attempt, Flight, Halt};
use super::stragglers::{Prepared, Stragglers};
use crate::film::{Advance, Schedule, Tally};
use crate::gpu::codes::{BATCH_FINISHES, DENOISE_PASSES};
use crate::gpu::layout::Orders;

/// More are finished before their round goes on, which bounds their memory.
const MOST_STRAGGLERS: usize = 1 << 20;

pub(super) struct Band<'a, 'b> {
    dispatcher: &'a mut Dispatcher,
    prepared: &'a Prepared<'a>,
    schedule: &'a Schedule,
    advance: &'a mut Advance<'b>,
    in_flight: VecDeque<Queued>,
    /// How many jobs each round has, once that is known.
    job_counts: Vec<usize>,
    /// They are all of one round.
    stragglers: Stragglers,
    straggling_round: usize,
    last_landing: Instant,
    progress: f64,
    tally: Tally,
}

/// A submission that traces some of a round's jobs, or with no `jobs` selects them.
struct Queued {
    flight: Flight,
    round: usize,
    jobs: Option<Range<usize>>,
    submitted: Instant,
}

impl<'a, 'b> Band<'a, 'b> {
    pub fn new(
        dispatcher: &'a mut Dispatcher,
        prepared: &'a Prepared<'a>,
        schedule: &'a Schedule,
        advance: &'a mut Advance<'b>,
    ) -> Self {
        Self {
            dispatcher,
            prepared,
            schedule,
            advance,
            in_flight: VecDeque::new(),
            job_counts: vec![0; schedule.rounds.len()],
            stragglers: Stragglers::default(),
            straggling_round: 0,
            last_landing: Instant::now(),
            progress: 0.0,
            tally: Tally::default(),
        }
    }

    /// Returns the tally, and how many pixels had samples that the CPU traced.
    pub fn fill(mut self, pixels: &mut [[f32; 4]]) -> Attempt<(Tally, usize)> {
        let Dispatcher { device, workspace, .. } = &mut *self.dispatcher;
        device.guarded(|| {
            workspace.prepare(device, self.schedule);
            Ok(())
        })?;
        self.dispatcher.mark_complete()?;
        self.dispatcher.sizer.begin_band();
        for round in 0..self.schedule.rounds.len() {
            let mut next = self.begin_round(round)?;
            while next < self.job_counts[round] {
                self.land_all_but(1)?;
                if self.stragglers.waiting.len() > MOST_STRAGGLERS {
                    self.complete()?;
                }
                next = self.queue_jobs(round, next..self.job_counts[round])?;
            }
            if round == 0 {
                self.denoise(0)?;
            }
        }
        self.complete()?;
        self.denoise(BATCH_FINISHES)?;
        self.dispatcher.read_texture(|workspace| &workspace.film, pixels)?;
        self.tally += self.stragglers.tally;
        Ok((self.tally, self.stragglers.pixels_on_cpu.len()))
    }

    /// Learns how many jobs the round has, and returns how many are queued already.
    fn begin_round(&mut self, round: usize) -> Attempt<usize> {
        let own = self.schedule.rounds[round];
        let Some(select) = self.prepared.select.as_ref().filter(|_| own.threshold.is_some()) else {
            self.complete()?;
            self.job_counts[round] = own.wanted.pixel_count();
            return Ok(0);
        };
        loop {
            if !self.stragglers.waiting.is_empty() {
                self.complete()?;
            }
            self.queue(round, None, &[Dispatch::Pixels(select)])?;
            // A GPU traces the first jobs while the host learns their number. To a software driver
            // the spare invocations would cost more than the wait.
            let mut queued = 0;
            if self.dispatcher.tuning.hardware {
                queued = self.queue_jobs(round, 0..own.wanted.pixel_count())?;
            }
            self.land_all_but(usize::from(queued > 0))?;
            // If the round before has turned out to have stragglers, the selection did nothing.
            if self.stragglers.waiting.is_empty() {
                return Ok(queued);
            }
        }
    }

    /// Runs the denoiser, if there is one, over all that has been queued.
    fn denoise(&mut self, flags: u32) -> Attempt<()> {
        let Some(kernel) = &self.prepared.denoise else { return Ok(()) };
        self.complete()?;
        let mut flights = Vec::new();
        for denoise_pass in 0..=DENOISE_PASSES {
            let orders = Orders { denoise_pass, flags, ..self.orders(0) };
            flights.push(self.dispatcher.submit(
                orders,
                Jobs::OfRound,
                &[Dispatch::Pixels(kernel)],
            )?);
        }
        for flight in flights {
            let landing = self.dispatcher.land(flight, &mut Vec::new())?;
            self.last_landing = landing.time;
            if landing.jobs != self.schedule.area.pixel_count() {
                return Err(Halt::Dropped);
            }
        }
        Ok(())
    }

    /// Queues as many of the jobs as make one dispatch, and returns where the rest start.
    fn queue_jobs(&mut self, round: usize, jobs: Range<usize>) -> Attempt<usize> {
        let Prepared { first_try, sum, .. } = self.prepared;
        let samples = self.dispatcher.sizer.samples(self.stage(round));
        let samples = samples.min(self.dispatcher.capacity(&first_try.kernel));
        let count = (samples / self.schedule.rounds[round].samples() as usize).max(1);
        let end = jobs.end.min(jobs.start + count);
        self.queue(
            round,
            Some(jobs.start..end),
            &[Dispatch::Trace(first_try), Dispatch::Pixels(sum)],
        )?;
        Ok(end)
    }

    fn queue(
        &mut self,
        round: usize,
        jobs: Option<Range<usize>>,
        dispatches: &[Dispatch],
    ) -> Attempt<()> {
        let Range { start, end } = jobs.clone().unwrap_or_default();
        let orders = Orders { first_job: start as u32, end_job: end as u32, ..self.orders(round) };
        let flight = self.dispatcher.submit(orders, Jobs::OfRound, dispatches)?;
        self.in_flight.push_back(Queued { flight, round, jobs, submitted: Instant::now() });
        Ok(())
    }

    fn land_all_but(&mut self, left: usize) -> Attempt<()> {
        while self.in_flight.len() > left
            && let Some(queued) = self.in_flight.pop_front()
        {
            self.land(queued)?;
            (self.advance)(self.progress)?;
        }
        Ok(())
    }

    /// Takes a report, unless its counts show that some of the work was not done.
    fn land(&mut self, Queued { flight, round, jobs, submitted }: Queued) -> Attempt<()> {
        let landing = self.dispatcher.land(flight, &mut self.stragglers.waiting)?;
        let seconds = (landing.time - submitted.max(self.last_landing)).as_secs_f64();
        self.last_landing = landing.time;
        let own = self.schedule.rounds[round];
        let Some(jobs) = jobs else {
            let is_held_back = !self.stragglers.waiting.is_empty();
            if landing.jobs != if is_held_back { 0 } else { own.wanted.pixel_count() } {
                return Err(Halt::Dropped);
            }
            self.job_counts[round] = landing.listed;
            return Ok(());
        };
        let end = jobs.end.min(self.job_counts[round]);
        let count = end.saturating_sub(jobs.start);
        let samples = count * own.samples() as usize;
        let accounted = landing.tally.rays.eye as usize + landing.straggler_count;
        if (landing.jobs, accounted) != (count, samples) {
            return Err(Halt::Dropped);
        }
        if count > 0 {
            self.dispatcher.sizer.record(self.stage(round), samples, seconds);
            self.straggling_round = round;
            self.tally += landing.tally;
            let share = end as f64 / self.job_counts[round] as f64;
            self.progress = self.schedule.progress(round, share);
        }
        Ok(())
    }

    /// Waits until all that has been queued is in the sums.
    fn complete(&mut self) -> Attempt<()> {
        self.land_all_but(0)?;
        if self.stragglers.waiting.is_empty() {
            return Ok(());
        }
        let orders = self.orders(self.straggling_round);
        let mut heartbeat = || (self.advance)(self.progress);
        self.stragglers.finish(self.dispatcher, self.prepared, orders, &mut heartbeat)
    }

    fn orders(&self, round: usize) -> Orders {
        let steps = self.dispatcher.tuning.first_steps;
        Orders { steps, ..Orders::of(self.schedule, &self.schedule.rounds[round]) }
    }

    /// Rounds that take all pixels cost alike.
    fn stage(&self, round: usize) -> usize {
        if self.schedule.rounds[round].threshold.is_some() { round } else { 0 }
    }
}
