//! Fog, reduced to what rays need.

use glam::DVec3;

use super::{FAR, Space};
use crate::scene::{Camera, Fog, FogKind};

/// Fog whose density is `density` at the height `base`, and falls by `thinning` above it.
pub(crate) struct Haze {
    pub color: DVec3,
    pub kind: FogKind,
    pub density: f64,
    pub start: f64,
    pub thinning: f64,
    pub base: f64,
    /// Of unit length.
    pub up: DVec3,
    /// The camera's axis, if the lengths of eye rays are measured along it.
    pub axis: Option<DVec3>,
    pub keeps_background: bool,
    /// The least share that a ray keeps.
    pub least: f64,
    /// Multiplies what it keeps.
    pub tint: DVec3,
}

impl Haze {
    pub(super) fn new(fog: &Fog, camera: &Camera, space: &Space) -> Self {
        let (color, up) = (DVec3::from(fog.color), DVec3::from(fog.up).normalize());
        let axis = DVec3::from(camera.look_at) - DVec3::from(camera.position);
        Self {
            color,
            kind: fog.kind,
            density: (fog.distance * space.scale).recip(),
            start: (fog.start * space.scale).clamp(-FAR, FAR / 4.0),
            thinning: fog.height.map_or(0.0, |height| (height * space.scale).recip()),
            base: space.point(up * fog.base).dot(up),
            up,
            axis: fog.by_depth.then(|| axis.normalize()),
            keeps_background: fog.keeps_background,
            least: fog.transmit,
            tint: DVec3::ONE.lerp(color, fog.filter),
        }
    }

    /// Whether it needs more than its kind and its densities.
    pub fn has_options(&self) -> bool {
        self.start != 0.0
            || self.axis.is_some()
            || self.keeps_background
            || self.least > 0.0
            || self.tint != DVec3::ONE
    }
}
