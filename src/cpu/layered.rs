//! What the lamps and the rays of a layered point need beyond its terms.

use glam::DVec3;

use super::hit::Start;
use super::media::Media;

/// The coefficients that a point's layers add.
pub(super) struct Layered {
    /// Of the coat's highlights and of its reflected ray.
    pub coat: f64,
    pub coat_roughness: f64,
    pub coat_normal: DVec3,
    pub sheen: DVec3,
    pub sheen_roughness: f64,
    /// kd without the sheen's albedo, which stands for the sheen under ambient and bounced light.
    pub diffuse: DVec3,
    /// As [`rough_facet`](super::optics::rough_facet) takes it.
    pub grain: DVec3,
    /// kd for light from behind, and the start and the media of rays that look for it.
    pub through: DVec3,
    pub beyond: Start,
    pub media_beyond: Media,
    /// Clear parts reflect the first plus F times the second more than F.
    pub glass: [DVec3; 2],
}

impl Layered {
    /// Whether a lamp that the base faces away from may still show.
    pub fn faces(&self, toward: DVec3) -> bool {
        self.through != DVec3::ZERO || self.coat > 0.0 && self.coat_normal.dot(toward) > 0.0
    }

    /// Whether a shadow ray looks for light that comes through the surface.
    pub fn is_backlit(&self, normal: DVec3, facing: DVec3, toward: DVec3) -> bool {
        self.through != DVec3::ZERO && normal.dot(toward) < 0.0 && facing.dot(toward) < 0.0
    }

    /// What clear parts reflect in place of F.
    pub fn fresnel(&self, plain: f64) -> DVec3 {
        (plain + self.glass[0] + self.glass[1] * plain).clamp(DVec3::ZERO, DVec3::ONE)
    }
}
