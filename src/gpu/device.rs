//! An open device, whose faults come back as errors and never as panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use super::usage::{Usage, thread_clock};
use crate::{Error, Result};

/// Far longer than any dispatch: a device that takes this is hung.
const PATIENCE: Duration = Duration::from_secs(60);
/// Software drivers compile at the first dispatch, on cores that others may be using.
const SOFTWARE_PATIENCE: Duration = Duration::from_secs(600);

/// What tests make go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    LostDevice,
    Hang,
    DroppedDispatch,
    FailedPipeline,
    FailedAllocation,
}

pub(super) struct Device {
    pub handle: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    patience: Duration,
    /// The first thing to go wrong. After that the device is not used again.
    fault: Arc<OnceLock<String>>,
    hung: AtomicBool,
    usage: Mutex<Usage>,
    /// Each happens once, at its next chance.
    #[cfg(test)]
    pub planned_faults: Mutex<Vec<Fault>>,
}

impl Device {
    /// With `portable`, asks for no more than WebGPU guarantees.
    pub fn open(adapter: &wgpu::Adapter, portable: bool, timestamps: bool) -> Result<Self> {
        let mut limits = adapter.limits();
        let mut features = wgpu::Features::empty();
        if timestamps {
            features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        }
        if portable {
            (limits, features) =
                (wgpu::Limits::defaults().or_worse_values_from(&limits), wgpu::Features::empty());
        }
        let descriptor = wgpu::DeviceDescriptor {
            required_features: features,
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (handle, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| {
                Error::device(format!("cannot open {}: {cause}", adapter.get_info().name))
            })?;

        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        handle.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => "it ran out of memory".to_owned(),
                other => other.to_string().split_whitespace().collect::<Vec<_>>().join(" "),
            });
        }));
        handle.set_device_lost_callback(move |reason, message| {
            on_loss.get_or_init(|| format!("it was lost ({reason:?}) {message}").trim().to_owned());
        });
        let is_software = adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        Ok(Self {
            handle,
            queue,
            limits,
            patience: if is_software { SOFTWARE_PATIENCE } else { PATIENCE },
            fault,
            hung: AtomicBool::new(false),
            usage: Mutex::default(),
            #[cfg(test)]
            planned_faults: Mutex::default(),
        })
    }

    /// Runs calls to wgpu, some of which panic once the device is lost, and reports any fault.
    pub fn guarded<T>(&self, calls: impl FnOnce() -> Result<T>) -> Result<T> {
        self.check()?;
        let result = catch_unwind(AssertUnwindSafe(calls)).unwrap_or_else(|panic| {
            let message =
                panic.downcast_ref::<String>().map_or("its driver broke down", String::as_str);
            Err(self.failed(message))
        });
        self.check()?;
        result
    }

    pub fn failed(&self, cause: impl std::fmt::Display) -> Error {
        Error::device(format!("the GPU failed: {}", self.fault.get_or_init(|| cause.to_string())))
    }

    pub fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |cause| Err(self.failed(cause)))
    }

    /// For a submission, or with `None` for all of them.
    pub fn wait(&self, submission: Option<wgpu::SubmissionIndex>) -> Result<()> {
        let started = thread_clock();
        let polled = if self.is_injected(Fault::Hang) {
            // As with a real hang, whoever next waits for this queue waits for ever.
            self.queue.on_submitted_work_done(|| {
                loop {
                    std::thread::park();
                }
            });
            Err(wgpu::PollError::Timeout)
        } else {
            let timeout = Some(self.patience);
            self.handle.poll(wgpu::PollType::Wait { submission_index: submission, timeout })
        };
        self.usage().waited += thread_clock() - started;
        match polled {
            Ok(_) => self.check(),
            Err(wgpu::PollError::Timeout) => {
                self.hung.store(true, Ordering::Relaxed);
                Err(self.failed(format!("it gave no answer in {} s", self.patience.as_secs())))
            }
            Err(cause) => Err(self.failed(cause)),
        }
    }

    pub fn usage(&self) -> MutexGuard<'_, Usage> {
        self.usage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cfg(test)]
    pub fn is_injected(&self, fault: Fault) -> bool {
        let mut faults = self.planned_faults.lock().unwrap();
        let planned = faults.iter().position(|&planned| planned == fault);
        planned.map(|index| faults.remove(index)).is_some()
    }

    #[cfg(not(test))]
    pub fn is_injected(&self, _: Fault) -> bool {
        false
    }

    /// The largest storage buffer, in bytes.
    pub fn binding_bytes(&self) -> usize {
        let most = self.limits.max_storage_buffer_binding_size.min(self.limits.max_buffer_size);
        most.min(1 << 30) as usize
    }

    pub fn write(&self, buffer: &wgpu::Buffer, offset: usize, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.queue.write_buffer(buffer, offset as u64, bytes);
            self.usage().bytes.uploaded += bytes.len() as u64;
        }
    }

    pub fn buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let size = bytes as u64;
        self.handle.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A buffer that holds `items`, or one zeroed item, since an empty binding is an error.
    pub fn buffer_of<T: bytemuck::Pod>(&self, items: &[T]) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST;
        let buffer = self.buffer(size_of_val(items).max(size_of::<T>()), usage);
        self.write(&buffer, 0, bytemuck::cast_slice(items));
        buffer
    }

    /// Binds the resources to 0, 1, 2 and so on.
    pub fn bind<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entry = |(resource, binding)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = resources.into_iter().zip(0..).map(entry).collect();
        self.handle.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }
}

impl Drop for Device {
    /// wgpu drops a queue by waiting until it is idle, however long that takes. So this waits
    /// first, with a limit, and never lets go of a queue that is hung.
    fn drop(&mut self) {
        if !self.hung.load(Ordering::Relaxed) {
            _ = catch_unwind(AssertUnwindSafe(|| self.wait(None)));
        }
        if self.hung.load(Ordering::Relaxed) {
            std::mem::forget(self.queue.clone());
        }
    }
}
