//! A renderer that starts up while the input loads, and is kept for all pictures.

use std::thread::JoinHandle;

use crate::cli::devices::describe_device;
use crate::{
    DeviceChoice, DeviceInfo, DeviceKind, DeviceOptions, Error, ErrorKind, Renderer, Result,
};

pub(super) struct LazyRenderer {
    opening: Option<JoinHandle<Result<Renderer>>>,
    /// An error until `opening` is joined.
    renderer: Result<Renderer>,
    /// `auto` found no hardware GPU.
    wants_gpu: bool,
    is_auto: bool,
}

impl LazyRenderer {
    pub fn open(options: DeviceOptions) -> Self {
        Self {
            is_auto: options.device == DeviceChoice::Auto,
            opening: Some(std::thread::spawn(move || Renderer::new(&options))),
            renderer: Err(Error::new(
                ErrorKind::Device,
                "the graphics driver failed as it started",
            )),
            wants_gpu: false,
        }
    }

    /// Waits for the device.
    pub fn renderer(&mut self) -> Result<&mut Renderer> {
        if let Some(Ok(opened)) = self.opening.take().map(JoinHandle::join) {
            let on_cpu = |renderer: &Renderer| renderer.device().kind == DeviceKind::Cpu;
            self.wants_gpu = self.is_auto && opened.as_ref().is_ok_and(on_cpu);
            self.renderer = opened;
        }
        self.renderer.as_mut().map_err(|error| error.clone())
    }

    /// Whether the device is known not to open.
    pub fn is_broken(&self) -> bool {
        self.opening.is_none() && self.renderer.is_err()
    }

    /// Completes "rendered on ...".
    pub fn describe(&self, used: &DeviceInfo) -> String {
        let why = if self.wants_gpu { " (no hardware GPU is available)" } else { "" };
        format!("{}{why}", describe_device(used))
    }
}

impl Drop for LazyRenderer {
    /// Drivers crash if the process exits while they are starting.
    fn drop(&mut self) {
        let _ = self.renderer();
    }
}
