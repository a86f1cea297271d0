//! What a walk is asked, and what it answers.

use glam::DVec3;

use crate::bvh::Child;
use crate::world::{Instance, Primitive};

/// Where a ray starts.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub point: DVec3,
    /// A leaf of the top BVH that the ray has left and cannot meet again, or [`Child::NONE`].
    pub departed: Child,
}

/// A line through the world.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub origin: DVec3,
    /// Of unit length.
    pub direction: DVec3,
    pub reach: f64,
    pub time: f64,
    pub departed: Child,
    /// It looks for ambient light, not for a lamp or a surface.
    pub is_occlusion: bool,
}

/// Where a ray meets a primitive.
#[derive(Clone, Copy)]
pub(super) struct Hit<'w> {
    pub distance: f64,
    pub primitive: &'w Primitive,
    pub leaf: Child,
    pub instance: Option<&'w Instance>,
    pub part: u32,
    pub face: u32,
    /// The ray comes from behind the surface.
    pub leaving: bool,
    /// If other surfaces coincide with this one, how far off they may be; else 0.
    pub tie: f64,
    /// A clear part that the ray leaves at the same point, as where water touches its glass.
    pub also_left: Option<u32>,
}
