//! A view of the tracer at work, which costs nothing when nobody looks.

use glam::DVec3;
use serde::Serialize;

use super::{Ray, Surface};
use crate::Work;

/// Why a ray exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RayKind {
    Eye,
    Reflection,
    Refraction,
    Bounce,
    /// Reflected by a coat.
    Coat,
    /// Bounced through a translucent surface.
    Through,
}

/// Why a surface did not spawn a ray that it might have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ending {
    MaxDepth,
    MinWeight,
    TotalInternalReflection,
}

/// What one light does for one surface.
pub(crate) struct LightReport {
    pub index: usize,
    /// `None` if the surface faces away or is outside the light's cone.
    pub visibility: Option<DVec3>,
    pub term: DVec3,
}

/// Is told each step of the tracing. Rays begin and end in nested order.
pub(crate) trait Observer {
    fn boxes_tested(&mut self, _count: u64, _bytes: usize) {}
    fn primitive_tested(&mut self, _bytes: usize) {}
    fn ray_began(&mut self, _kind: RayKind, _ray: &Ray) {}
    /// A ray meets several surfaces if it passes through cut-outs in the first.
    fn surface_met(&mut self, _surface: &Surface, _normal: DVec3, _coverage: f64) {}
    fn light_added(&mut self, _report: LightReport) {}
    fn ray_withheld(&mut self, _kind: RayKind, _weight: DVec3, _why: Ending) {}
    fn ray_escaped(&mut self) {}
    fn ray_ended(&mut self, _color: DVec3) {}
}

impl Observer for () {}

impl Observer for Work {
    fn boxes_tested(&mut self, count: u64, bytes: usize) {
        self.box_tests += count;
        self.bytes_read += bytes as u64;
    }

    fn primitive_tested(&mut self, bytes: usize) {
        self.primitive_tests += 1;
        self.bytes_read += bytes as u64;
    }
}
