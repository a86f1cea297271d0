//! Which transparent media a ray is in.

use glam::DVec3;

use super::Surface;
use super::hit::Hit;
use crate::world::{MEDIA_DEPTH, Part, World};

/// Media by number, innermost first; 0 is empty space. Where they overlap, the last entered holds.
#[derive(Clone, Copy)]
pub(super) struct Media(pub [u16; MEDIA_DEPTH]);

/// A ray's way through a surface.
pub(super) struct Passage {
    /// The index of refraction before the surface, and after it.
    pub iors: [f64; 2],
    pub beyond: Media,
}

impl Media {
    /// What absorption leaves of light after `length` here; `None` is for ever.
    #[inline(always)]
    pub fn transmittance(self, world: &World, length: Option<f64>) -> DVec3 {
        let medium = &world.media[usize::from(self.0[0])];
        match length {
            _ if medium.absorption == DVec3::ZERO => DVec3::ONE,
            Some(length) => match medium.fade {
                None => (-medium.absorption * length).exp(),
                Some((color, power)) => {
                    color + (1.0 - color) / (1.0 + (medium.absorption.x * length).powf(power))
                }
            },
            None => medium.escape,
        }
    }

    pub fn pass(self, world: &World, hit: &Hit, surface: &Surface) -> Passage {
        let ior = |medium: u16| world.media[usize::from(medium)].ior;
        let (medium, mut before, mut beyond) = (surface.finish.medium, self.0[0], self);
        if let Some(part) = hit.also_left {
            beyond = beyond.left(world, &world.parts[part as usize]).unwrap_or(beyond);
        }
        if medium != 0 && !hit.leaving {
            beyond.0.copy_within(..MEDIA_DEPTH - 1, 1);
            beyond.0[0] = medium;
        } else if medium != 0 {
            // An open mesh can be left without having been entered.
            match beyond.left(world, surface.part) {
                Some(outside) => beyond = outside,
                None => before = medium,
            }
        }
        Passage { iors: [ior(before), ior(beyond.0[0])], beyond }
    }

    /// `None` if the ray is not in the part's medium. A boolean may be entered by one member and
    /// left by another, so leaving it leaves the innermost medium if not its own.
    fn left(mut self, world: &World, part: &Part) -> Option<Self> {
        let medium = world.finishes[part.finish as usize].medium;
        let own = self.0.iter().position(|&m| m == medium);
        let depth = own.or((part.member && self.0[0] != 0).then_some(0)).filter(|_| medium != 0)?;
        self.0.copy_within(depth + 1.., depth);
        self.0[MEDIA_DEPTH - 1] = 0;
        Some(self)
    }
}
