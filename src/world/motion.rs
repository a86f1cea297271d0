//! Where a moving thing is.

use glam::DAffine3;

/// The transform at a time from 0 to 1. Points move in straight lines between the keys.
pub(super) fn key_at(keys: &[DAffine3], time: f64) -> DAffine3 {
    let position = time * (keys.len() - 1) as f64;
    let index = position as usize;
    let (early, late) = (keys[index], keys[(index + 1).min(keys.len() - 1)]);
    let share = position - index as f64;
    DAffine3::from_mat3_translation(
        early.matrix3 + (late.matrix3 - early.matrix3) * share,
        early.translation.lerp(late.translation, share),
    )
}
