//! What the primitives of one placed shape have in common.

use glam::{DAffine3, DVec3};

use super::{Finish, Sides, Source};
use crate::Place;
use crate::scene::{PatternKind, Visibility};

/// The noise that patterns are made from repeats after this many cells.
const NOISE_PERIOD: f64 = 256.0;

/// Which of two coincident surfaces a ray sees: the later class, and then the later part.
/// The first class is that of a clear surface which the ray is leaving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Clear = 1,
    /// So that a disc or a tile laid on a floor shows.
    OpaquePlane,
    Opaque,
}

/// One shape, placed once.
pub(crate) struct Part {
    pub finish: u32,
    pub class: Class,
    pub blocks_light: bool,
    pub sides: Sides,
    pub visibility: Visibility,
    /// The boolean that holds what is left of its surface.
    pub clip: Option<u32>,
    /// The scene's object that it belongs to, counted from 1.
    pub object: u32,
    pub place: Option<Place>,
    /// The kind of shape, as a scene file calls it.
    pub shape: &'static str,
    /// It is a member of a boolean, whose faces may bound one inside with different materials.
    pub member: bool,
    pub source: Source,
    /// From the BVH's space to that of the material's pattern, and to that of its bumps.
    pub frames: Option<Box<[DAffine3; 2]>>,
}

impl Part {
    /// Whether some rays that hit it go on as if they had not, whatever its material.
    #[inline(always)]
    pub fn has_gaps(&self) -> bool {
        self.clip.is_some() || !(self.visibility.camera && self.visibility.reflections)
    }
}

/// [`Part::frames`] for a shape that `to_local` places.
pub(super) fn pattern_frames(finish: &Finish, to_local: &DAffine3) -> Option<Box<[DAffine3; 2]>> {
    let material = &finish.material;
    if material.pattern.is_none() && material.bumps.is_none() {
        return None;
    }
    // Whole periods are dropped here, in f64, so that f32 can follow a pattern far from zero.
    let frame = |own: DAffine3, repeats: bool| {
        let mut frame = (*to_local * own).inverse();
        if repeats {
            frame.translation -= (frame.translation / NOISE_PERIOD).round() * NOISE_PERIOD;
        }
        if frame.is_finite() { frame } else { DAffine3::IDENTITY }
    };
    let pattern = material.pattern.as_ref().map_or(DAffine3::IDENTITY, |pattern| {
        frame(
            pattern.transform.0,
            pattern.image.is_none()
                && !matches!(pattern.kind, PatternKind::Gradient | PatternKind::Wood),
        )
    });
    let bump_size = material.bumps.map_or(1.0, |bumps| bumps.size);
    Some(Box::new([pattern, frame(DAffine3::from_scale(DVec3::splat(bump_size)), true)]))
}
