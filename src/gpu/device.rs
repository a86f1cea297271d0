//! An open device, whose faults come back as errors and never as panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::{Error, Result};

/// Far longer than any dispatch, or any driver's compiling: a device that takes this is hung.
const PATIENCE: Duration = Duration::from_secs(600);

pub(super) struct Device {
    pub handle: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    /// The first thing to go wrong. After that the device is not used again.
    fault: Arc<OnceLock<String>>,
}

impl Device {
    /// With `portable`, asks for no more than WebGPU guarantees.
    pub fn open(adapter: &wgpu::Adapter, portable: bool) -> Result<Self> {
        let mut limits = adapter.limits();
        let mut features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        // A software adapter runs on the host's clock, and lavapipe's timestamps show half the time.
        if adapter.get_info().device_type == wgpu::DeviceType::Cpu {
            features = wgpu::Features::empty();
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
        Ok(Self { handle, queue, limits, fault })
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

    pub fn wait(&self, submission: Option<wgpu::SubmissionIndex>) -> Result<()> {
        let wait = wgpu::PollType::Wait { submission_index: submission, timeout: Some(PATIENCE) };
        self.handle.poll(wait).map_err(|cause| self.failed(cause))?;
        self.check()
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
        if !items.is_empty() {
            self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        }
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
