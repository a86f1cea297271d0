//! One ray of a sample.

use glam::DVec3;

use super::hit::Start;
use super::media::Media;

/// A ray of the ray tree.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub start: Start,
    /// Of unit length.
    pub direction: DVec3,
    /// What its colour is multiplied by on the way to the pixel.
    pub weight: DVec3,
    /// The eye ray's is 1.
    pub depth: u32,
    /// Diffuse bounces so far.
    pub(super) bounces: u32,
    /// Partly opaque surfaces that it has passed.
    pub(super) walls: u32,
    /// Sixteen bits that stand for its place in the ray tree, and choose its random numbers.
    pub(super) path: u32,
    /// Nothing has reflected it, so it sees the background where the sky is hidden.
    pub(super) unreflected: bool,
    /// All that it sees is noisy light already, for the denoiser.
    pub(super) is_noise: bool,
    /// The greatest roughness on its way so far, which decides how it sees the sky.
    pub(super) blur: f64,
    /// Of its beam at the origin, for filtering textures.
    pub(super) width: f64,
    pub(super) media: Media,
}
