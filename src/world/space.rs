//! The coordinates that tracing is done in.

use glam::{DAffine3, DVec3};

use crate::scene::bounds::Bounds;
use crate::scene::extent::bounds_of;
use crate::scene::{Camera, Scene};

/// The unit of length is at most this many times the distance to what the camera looks at...
const MOST_VIEW_DISTANCES: f64 = 1024.0;
/// ...unless the scene would then be over this many units across, and its areas overflow.
const MOST_UNITS: f64 = (1 << 29) as f64;

/// Coordinates in which `f32` serves best: centred where detail matters, and about unit size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Space {
    /// The scene's point that is zero here.
    pub origin: DVec3,
    /// Lengths here for each unit of the scene. A power of two, so scaling rounds nothing.
    pub scale: f64,
}

impl Space {
    /// Centred on the part of the objects that is nearest to what the camera looks at.
    pub fn around(scene: &Scene, camera: &Camera) -> Self {
        let bounds = bounds_of(&scene.objects);
        let (eye, target) = (DVec3::from(camera.position), DVec3::from(camera.look_at));
        let distance = eye.distance(target);
        if !bounds.is_finite() {
            return Self::new(eye, distance);
        }
        // A few small things far off must not draw the centre away from a floor under the camera.
        let reach = bounds.union(Bounds::of_points([eye]));
        let size = bounds.size().max_element();
        // Nor must a vast scene shrink what is in view until its areas underflow.
        let unit = size.min(distance * MOST_VIEW_DISTANCES).max(size / MOST_UNITS);
        Self::new(target.clamp(reach.min, reach.max), if size > 0.0 { unit } else { distance })
    }

    pub fn inside(bounds: Bounds) -> Self {
        Self::new(bounds.center(), bounds.size().max_element())
    }

    fn new(origin: DVec3, size: f64) -> Self {
        const EXPONENT: u64 = 0x7ff << 52;
        let power_of_two = f64::from_bits(size.to_bits() & EXPONENT);
        Self { origin, scale: if size.is_normal() { power_of_two.recip() } else { 1.0 } }
    }

    pub fn point(&self, in_scene: impl Into<DVec3>) -> DVec3 {
        (in_scene.into() - self.origin) * self.scale
    }

    pub fn to_scene(self, point: DVec3) -> DVec3 {
        point / self.scale + self.origin
    }

    /// From the scene's coordinates to these.
    pub fn transform(&self) -> DAffine3 {
        DAffine3::from_scale(DVec3::splat(self.scale)) * DAffine3::from_translation(-self.origin)
    }
}
