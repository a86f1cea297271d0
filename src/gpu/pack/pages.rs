//! An array that may be longer than one binding.

use crate::Result;
use crate::gpu::device::Device;

/// How the heap and the texels are cut into bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::gpu) struct Paging {
    pub page_bytes: usize,
    pub heap: usize,
    pub texels: usize,
}

/// Storage buffers of equal size, but for the last.
pub(super) struct Pages {
    pub buffers: Vec<wgpu::Buffer>,
    page_bytes: usize,
    pub capacity: usize,
}

impl Pages {
    /// The largest power of two that one binding can hold.
    pub fn page_bytes(device: &Device) -> usize {
        1 << device.binding_bytes().ilog2()
    }

    pub fn count(device: &Device, bytes: usize) -> usize {
        bytes.div_ceil(Self::page_bytes(device)).max(1)
    }

    pub fn new(device: &Device, bytes: usize) -> Self {
        let (page_bytes, capacity) = (Self::page_bytes(device), bytes.max(16));
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST;
        let starts = (0..capacity).step_by(page_bytes);
        let buffers =
            starts.map(|start| device.buffer(page_bytes.min(capacity - start), usage)).collect();
        Self { buffers, page_bytes, capacity }
    }

    /// Writes runs of bytes end to end, from `offset` on. It waits for the device now and then,
    /// so that the copies in transit stay small.
    pub fn write<'a>(
        &self,
        device: &Device,
        mut offset: usize,
        runs: impl IntoIterator<Item = &'a [u8]>,
    ) -> Result<()> {
        const IN_TRANSIT: usize = 32 << 20;
        let mut queued = 0;
        for mut rest in runs {
            while !rest.is_empty() {
                let (page, within) = (offset / self.page_bytes, offset % self.page_bytes);
                let piece;
                (piece, rest) =
                    rest.split_at(rest.len().min(self.page_bytes - within).min(IN_TRANSIT));
                device.write(&self.buffers[page], within, piece);
                (offset, queued) = (offset + piece.len(), queued + piece.len());
                if queued >= IN_TRANSIT {
                    device.wait(device.queue.submit([]))?;
                    queued = 0;
                }
            }
        }
        Ok(())
    }
}
