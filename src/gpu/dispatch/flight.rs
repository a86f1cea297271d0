//! One submission, from its start until the host has its report.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use wgpu::BufferUsages;

use super::workspace::GrowingBuffer;
use crate::film::{Job, Tally};
use crate::gpu::codes::{COUNTER_COPIES, COUNTER_JOBS, COUNTER_STRIDE};
use crate::gpu::device::Device;
use crate::gpu::layout::Report;
use crate::{Error, RayCounts, Result, Work};

const COUNTER_BYTES: usize = (COUNTER_COPIES * COUNTER_STRIDE) as usize * 4;
/// Where the report's list starts. What is before it is always read.
pub(super) const STRAGGLERS_AT: usize = size_of::<Report>() + COUNTER_BYTES;
/// Two timestamps follow that in the read-back buffer.
const READ_BYTES: usize = STRAGGLERS_AT + 16;

/// Why work on a band has stopped.
pub(super) enum Halt {
    /// A submission left work undone, as when a driver kills it and reports success.
    Dropped,
    Failed(Error),
}

pub(super) type Attempt<T> = std::result::Result<T, Halt>;

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The buffers that each submission in flight has to itself.
pub(super) struct FlightBuffers {
    pub report: GrowingBuffer,
    readback: wgpu::Buffer,
    clock: Option<(wgpu::QuerySet, wgpu::Buffer)>,
}

pub(super) struct Flight {
    buffers: FlightBuffers,
    serial: u32,
    submission: Option<wgpu::SubmissionIndex>,
    mapping: Mapping,
    is_timed: bool,
}

/// What a submission did.
pub(super) struct Landing {
    /// When the wait for it ended. Reading its stragglers then waits for the next submission too.
    pub time: Instant,
    /// Of the samples that it finished.
    pub tally: Tally,
    /// Those that it summed, or the pixels that it examined.
    pub jobs: usize,
    pub listed: usize,
    pub straggler_count: usize,
    /// By the GPU's own clock.
    pub seconds: Option<f64>,
}

impl FlightBuffers {
    pub fn new(device: &Device) -> Self {
        let clock = device.handle.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let queries =
                wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
            (
                device.handle.create_query_set(&queries),
                device.buffer(16, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            )
        });
        let copied = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        Self {
            report: GrowingBuffer::new(device, BufferUsages::STORAGE | copied),
            readback: device.buffer(READ_BYTES, BufferUsages::MAP_READ | BufferUsages::COPY_DST),
            clock,
        }
    }

    /// Blanks the report, with room for this many stragglers, and starts the commands.
    pub fn begin(&mut self, device: &Device, serial: u32, samples: usize) -> wgpu::CommandEncoder {
        self.report.reserve(device, STRAGGLERS_AT + samples * size_of::<Job>());
        device.write(
            &self.report.0,
            0,
            bytemuck::bytes_of(&Report { serial, ..Report::default() }),
        );
        let mut encoder = device.handle.create_command_encoder(&Default::default());
        encoder.clear_buffer(
            &self.report.0,
            size_of::<Report>() as u64,
            Some(COUNTER_BYTES as u64),
        );
        encoder
    }

    pub fn timed_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::ComputePass<'a> {
        let timestamp_writes =
            self.clock.as_ref().map(|(query_set, _)| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(0),
                end_of_pass_write_index: Some(1),
            });
        encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes })
    }

    /// The report is copied last, so its serial number shows that all the commands were reached.
    pub fn submit(
        self,
        device: &Device,
        mut encoder: wgpu::CommandEncoder,
        serial: u32,
        had_timed_pass: bool,
    ) -> Flight {
        let clock = self.clock.as_ref().filter(|_| had_timed_pass);
        if let Some((queries, resolved)) = clock {
            encoder.resolve_query_set(queries, 0..2, resolved, 0);
            encoder.copy_buffer_to_buffer(resolved, 0, &self.readback, STRAGGLERS_AT as u64, 16);
        }
        encoder.copy_buffer_to_buffer(&self.report.0, 0, &self.readback, 0, STRAGGLERS_AT as u64);
        let submission = device.queue.submit([encoder.finish()]);
        let (mapping, is_timed) = (Mapping::request(&self.readback, READ_BYTES), clock.is_some());
        Flight { buffers: self, serial, submission, mapping, is_timed }
    }
}

impl Flight {
    /// Waits for it. There is no landing if the report is an earlier submission's.
    pub fn land(self, device: &Device) -> Result<(FlightBuffers, Option<Landing>)> {
        device.wait(self.submission)?;
        let landing = self.mapping.read(device, |bytes| {
            let (head, rest) = bytes.split_at(size_of::<Report>());
            let (counters, clock) = rest.split_at(COUNTER_BYTES);
            let report: Report = bytemuck::pod_read_unaligned(head);
            let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(clock);
            let tick = f64::from(device.queue.get_timestamp_period()) / 1e9;
            let (tally, jobs) = totals(counters);
            (report.serial == self.serial).then(|| Landing {
                time: Instant::now(),
                tally,
                jobs,
                listed: report.listed as usize,
                straggler_count: report.straggler_count as usize,
                // Some drivers give all timestamps as 0.
                seconds: (self.is_timed && end >= start && end > 0)
                    .then(|| (end - start) as f64 * tick),
            })
        })?;
        Ok((self.buffers, landing))
    }
}

/// The start of a buffer, which can be read once the work before the request is done.
pub(super) struct Mapping {
    buffer: wgpu::Buffer,
    bytes: u64,
    is_mapped: Arc<OnceLock<bool>>,
}

impl Mapping {
    pub fn request(buffer: &wgpu::Buffer, bytes: usize) -> Self {
        let (bytes, is_mapped) = (bytes as u64, Arc::new(OnceLock::new()));
        let answer = is_mapped.clone();
        buffer
            .map_async(wgpu::MapMode::Read, ..bytes, move |mapped| _ = answer.set(mapped.is_ok()));
        Self { buffer: buffer.clone(), bytes, is_mapped }
    }

    pub fn read<T>(self, device: &Device, reader: impl FnOnce(&[u8]) -> T) -> Result<T> {
        if self.is_mapped.get() != Some(&true) {
            return Err(device.failed("its results could not be read"));
        }
        let view = self.buffer.get_mapped_range(..self.bytes).map_err(|e| device.failed(e))?;
        let read = reader(&view);
        drop(view);
        self.buffer.unmap();
        device.usage().bytes.read_back += self.bytes;
        Ok(read)
    }
}

/// The sums over all copies of the counters: the tally, and the jobs.
fn totals(counters: &[u8]) -> (Tally, usize) {
    let mut sums = [0u64; COUNTER_STRIDE as usize];
    for copy in counters.chunks_exact(4 * COUNTER_STRIDE as usize) {
        let words: [u32; COUNTER_STRIDE as usize] = bytemuck::pod_read_unaligned(copy);
        sums.iter_mut().zip(words).for_each(|(sum, word)| *sum += u64::from(word));
    }
    let [eye, eye_hit, reflection, refraction, shadow, occlusion, bounce, ..] = sums;
    let [box_tests, primitive_tests, cells] = [7, 8, 9].map(|counter| sums[counter]);
    let tally = Tally {
        rays: RayCounts { eye, eye_hit, reflection, refraction, shadow, occlusion, bounce },
        work: Work { box_tests, primitive_tests, bytes_read: 16 * cells },
    };
    (tally, sums[COUNTER_JOBS as usize] as usize)
}
