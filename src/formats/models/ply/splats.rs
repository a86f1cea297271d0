//! Gaussian splats, as training writes them and as SuperSplat packs them.

use super::header::Element;
use crate::scene::Vector;

/// The constant spherical harmonic, in which splats give their colour.
const HARMONIC: f32 = 0.282_094_8;
/// A splat that stops less of the light is haze, which a solid point would overstate.
const LEAST_OPACITY: f64 = 0.1;
/// Packed splats share their ranges in runs of this many.
const CHUNK_LENGTH: usize = 256;
/// The properties of a chunk. Those of colours came later, and may be absent.
pub(super) const RANGES: [[&str; 2]; 6] = [
    ["min_x", "max_x"],
    ["min_y", "max_y"],
    ["min_z", "max_z"],
    ["min_r", "max_r"],
    ["min_g", "max_g"],
    ["min_b", "max_b"],
];

/// The values of [`RANGES`].
pub(super) type Chunk = [[f64; 2]; 6];

/// What a picture of points needs of a splat.
pub(super) struct Splat {
    pub position: Vector,
    /// sRGB.
    pub color: [f32; 3],
    pub is_clear: bool,
}

pub(super) fn are_packed(vertices: &Element) -> bool {
    vertices.scalar(&["packed_position"]).is_some()
}

pub(super) fn color(coefficient: f32) -> f32 {
    0.5 + HARMONIC * coefficient
}

/// An unpacked file gives the logit of the opacity.
pub(super) fn is_clear(logit: f64) -> bool {
    1.0 / (1.0 + (-logit).exp()) < LEAST_OPACITY
}

/// Splat `number`, from 0, or `None` if it has no chunk.
pub(super) fn unpack(chunks: &[Chunk], number: usize, position: u32, color: u32) -> Option<Splat> {
    let ranges = chunks.get(number / CHUNK_LENGTH)?;
    let share = |word: u32, shift: u32, bits: u32| {
        let full = (1 << bits) - 1;
        f64::from((word >> shift) & full) / f64::from(full)
    };
    let within =
        |range: usize, share: f64| ranges[range][0] * (1.0 - share) + ranges[range][1] * share;
    Some(Splat {
        position: [(0, 21, 11), (1, 11, 10), (2, 0, 11)]
            .map(|(axis, shift, bits)| within(axis, share(position, shift, bits))),
        color: [(3, 24), (4, 16), (5, 8)]
            .map(|(range, shift)| within(range, share(color, shift, 8)) as f32),
        is_clear: share(color, 0, 8) < LEAST_OPACITY,
    })
}
