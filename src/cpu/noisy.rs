//! A sample's noisy light, kept apart for the denoiser.
//!
//! Each noisy term is recorded twice: what was found, and what would be expected with nothing in
//! the way. The second has all the detail of textures, normals and highlights, and no noise. So
//! only their ratio needs smoothing.

use glam::{DVec3, Vec4};

use super::Surface;
use crate::world::View;

/// A kind of noisy light. Each has its own shadows, so each is smoothed alone.
#[derive(Clone, Copy)]
pub(super) enum Term {
    /// Of lamps that have a size.
    Lamps,
    /// Occluded ambient light, all that scattered and faint rays see, and a catcher's shadows.
    Indirect,
}

/// The found and the expected light of each term in turn. Their fourth numbers are the guide, and
/// then how much of the expected light is transparency, not colour.
pub(super) type Cells = [Vec4; 4];

/// All light is weighted, as it enters the sample.
#[derive(Default)]
pub(super) struct NoisyLight {
    found: [DVec3; 2],
    expected: [DVec3; 2],
    guide: DVec3,
    pub cleared: f64,
}

impl NoisyLight {
    pub fn add(&mut self, term: Term, found: DVec3, expected: DVec3) {
        self.found[term as usize] += found;
        self.expected[term as usize] += expected;
    }

    /// Notes a surface that has this share of the eye ray, whose beam is `width` wide there.
    ///
    /// The guide is the normal's two parts across the view, and a depth that grows by one for each
    /// width of a pixel.
    pub fn note_surface(&mut self, view: &View, surface: &Surface, width: f64, share: f64) {
        let pose = &view.poses[0];
        let beams = if view.cone.y > 0.0 {
            f64::from((width as f32).max(1e-30).ln()) / view.cone.y
        } else {
            surface.point.dot(pose.forward) / view.cone.x
        };
        let normal = surface.smooth;
        self.guide += DVec3::new(normal.dot(pose.right), normal.dot(pose.up), beams / 2.0) * share;
    }

    pub fn cells(&self) -> Cells {
        let Self { found, expected, guide, cleared } = *self;
        let cell = |light: DVec3, fourth: f64| light.extend(fourth).as_vec4();
        [
            cell(found[0], guide.x),
            cell(expected[0], guide.y),
            cell(found[1], guide.z),
            cell(expected[1], cleared),
        ]
    }
}
