//! The stretch of time that one frame shows.

/// The time over which one picture is exposed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exposure {
    /// Counted from 1. The shutter opens as the frame begins.
    pub frame: u32,
    /// The share of a frame for which the shutter is open.
    pub shutter: f64,
}

impl Exposure {
    pub const FIRST: Self = Self { frame: 1, shutter: 0.0 };
}
