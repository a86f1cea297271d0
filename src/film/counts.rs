//! How many rays of each kind a picture took.

use serde::Serialize;

/// How many rays of each kind were traced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RayCounts {
    /// From the camera.
    pub eye: u64,
    /// From the camera, and hitting something.
    pub eye_hit: u64,
    /// Reflected.
    pub reflection: u64,
    /// Refracted.
    pub refraction: u64,
    /// Towards a light; once each, however many transparent surfaces it crosses.
    pub shadow: u64,
    /// For ambient occlusion.
    pub occlusion: u64,
    /// For diffuse interreflection.
    pub bounce: u64,
}

impl std::ops::AddAssign for RayCounts {
    fn add_assign(&mut self, other: Self) {
        self.eye += other.eye;
        self.eye_hit += other.eye_hit;
        self.reflection += other.reflection;
        self.refraction += other.refraction;
        self.shadow += other.shadow;
        self.occlusion += other.occlusion;
        self.bounce += other.bounce;
    }
}
