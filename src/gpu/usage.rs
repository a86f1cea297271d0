//! What a device has cost its host: bytes over the bus, and the host's own time.

use std::ops::AddAssign;
use std::time::Duration;

use serde::Serialize;

/// Bytes that passed between the host and the GPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BytesMoved {
    /// The scene, unless it was there from the frame before, and each dispatch's orders.
    pub uploaded: u64,
    /// The pixels, and each dispatch's report.
    pub read_back: u64,
}

impl AddAssign for BytesMoved {
    fn add_assign(&mut self, other: Self) {
        self.uploaded += other.uploaded;
        self.read_back += other.read_back;
    }
}

/// Counted since it was last taken.
#[derive(Default)]
pub(super) struct Usage {
    pub bytes: BytesMoved,
    /// For the device, by [`thread_clock`].
    pub waited: Duration,
}

/// The time that this thread has run. A software driver's threads take turns with it on the same
/// cores, which the wall clock would count as its work.
#[cfg(target_os = "linux")]
pub(super) fn thread_clock() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    Duration::try_from(time).unwrap_or_default()
}

/// The wall clock, for want of the thread's own.
#[cfg(not(target_os = "linux"))]
pub(super) fn thread_clock() -> Duration {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    START.get_or_init(std::time::Instant::now).elapsed()
}
