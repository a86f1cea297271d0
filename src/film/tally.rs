//! What a tracer is asked for, and what it reports.

use std::ops::AddAssign;

use bytemuck::{Pod, Zeroable};
use serde::Serialize;

use super::RayCounts;

/// A run of samples of one pixel.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Job {
    /// The column in the low 16 bits, the row in the high ones.
    pub pixel: u32,
    pub first_sample: u32,
}

impl Job {
    pub fn new([x, y]: [u32; 2], first_sample: u32) -> Self {
        Self { pixel: x | y << 16, first_sample }
    }

    pub fn pixel(self) -> [u32; 2] {
        [self.pixel & 0xffff, self.pixel >> 16]
    }
}

/// What walking the BVHs took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Work {
    /// Of a ray against a box, four for each node.
    pub box_tests: u64,
    /// Of a ray against a primitive, and of a point against a member of a boolean.
    pub primitive_tests: u64,
    /// Of nodes and primitives, in the layout of the tracer that ran.
    pub bytes_read: u64,
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.box_tests += other.box_tests;
        self.primitive_tests += other.primitive_tests;
        self.bytes_read += other.bytes_read;
    }
}

/// All that a tracer counts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub rays: RayCounts,
    pub work: Work,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.rays += other.rays;
        self.work += other.work;
    }
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        let mut total = Self::default();
        tallies.for_each(|tally| total += tally);
        total
    }
}
