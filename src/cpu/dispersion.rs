//! Glass that bends red, green and blue apart.
//!
//! A ray is split into three at the first such surface. Its weight then tells which it is.

use glam::DVec3;

/// The indices on the two sides of a surface, for a ray of this weight.
pub(super) fn iors(iors: [f64; 2], dispersion: f64, weight: DVec3) -> [f64; 2] {
    if dispersion == 0.0 {
        return iors;
    }
    // The Abbe number tells the spread from red to blue, and green lies in the middle.
    let shift = f64::from(weight.z > 0.0) - f64::from(weight.x > 0.0);
    iors.map(|ior| 1.0 + (ior - 1.0) * (1.0 + shift * dispersion / 40.0).max(0.0))
}

/// The sum of what `trace` sees with each channel of the weight alone.
#[inline(never)]
pub(super) fn by_channel(weight: DVec3, mut trace: impl FnMut(DVec3) -> DVec3) -> DVec3 {
    let channels = DVec3::AXES.into_iter().filter(|channel| channel.dot(weight) > 0.0);
    channels.map(|channel| channel * trace(channel * weight)).sum()
}
