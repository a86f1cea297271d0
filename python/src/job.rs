//! Work on other threads, while the caller waits without the GIL and heeds signals.
//!
//! Each job has threads of its own. A lasting pool would not survive a fork, and the child would
//! wait for it for ever.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const STACK_BYTES: usize = 16 << 20;
/// Between looks at signals and progress.
const PAUSE: Duration = Duration::from_millis(50);

/// The jobs that may be inside a graphics driver. It is locked only under the GIL, and so never
/// during a fork.
static IN_DRIVERS: Mutex<Vec<Job>> = Mutex::new(Vec::new());

struct Job {
    process: u32,
    status: Arc<Status>,
    worker: JoinHandle<()>,
}

/// What a job and its caller tell each other.
#[derive(Default)]
pub struct Status {
    cancelled: AtomicBool,
    /// The bits of the share that is done.
    share: AtomicU64,
}

impl Status {
    pub fn report(&self, share: f64) -> ControlFlow<()> {
        self.share.fetch_max(share.to_bits(), Relaxed);
        if self.cancelled.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// Does work that needs no device.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    watch(py, false, None, |_| in_pool(work))
}

/// Does work that itself calls [`in_pool`]. If a signal's handler or `progress` raises, this
/// returns at once, and the work ends at its next report.
pub fn watch<T: Send + 'static>(
    py: Python<'_>,
    uses_driver: bool,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Status) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (status, (sender, mut receiver)) = (Arc::<Status>::default(), mpsc::channel());
    let shared = status.clone();
    let worker = thread::Builder::new().stack_size(STACK_BYTES);
    let worker = worker.spawn(move || _ = sender.send(work(&shared)))?;
    if uses_driver {
        let mut jobs = IN_DRIVERS.lock().unwrap_or_else(PoisonError::into_inner);
        jobs.retain(|job| job.process != std::process::id() || !job.worker.is_finished());
        jobs.push(Job { process: std::process::id(), status: status.clone(), worker });
    }
    let mut told = 0;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PAUSE)) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("whitted panicked, which is a bug in it"));
            }
        }
        let share = status.share.load(Relaxed);
        let listener = progress.filter(|_| std::mem::replace(&mut told, share) != share);
        let tell = |listener: &Bound<'_, PyAny>| listener.call1((f64::from_bits(share),)).map(drop);
        let heeded = py.check_signals().and_then(|()| listener.map_or(Ok(()), tell));
        heeded.inspect_err(|_| status.cancelled.store(true, Relaxed))?;
    }
}

/// Keeps the library's parallel loops off the global pool.
pub fn in_pool<T: Send>(work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?
        .install(work)
}

/// Stops the jobs that use a driver, and waits for them. Drivers crash if a process exits under them.
#[pyfunction]
pub fn finish_jobs(py: Python<'_>) {
    let jobs = std::mem::take(&mut *IN_DRIVERS.lock().unwrap_or_else(PoisonError::into_inner));
    for Job { process, status, worker } in jobs {
        status.cancelled.store(true, Relaxed);
        if process == std::process::id() {
            _ = py.detach(|| worker.join().is_ok());
        } else {
            std::mem::forget(worker);
        }
    }
}
