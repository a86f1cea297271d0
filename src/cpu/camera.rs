//! Eye rays.

use glam::{DVec2, DVec3, UVec2};

use super::sampler::{Sampler, purpose};
use crate::world::{Lens, View};

/// The origin and unit direction of a pixel's ray at a time from 0 to 1.
#[inline(always)]
pub(super) fn eye_ray(view: &View, pixel: [u32; 2], sampler: Sampler, time: f64) -> (DVec3, DVec3) {
    let within = if view.centered { DVec2::splat(0.5) } else { sampler.pair(0, purpose::PIXEL) };
    let size = UVec2::from(view.size).as_dvec2();
    let screen = (2.0 * (UVec2::from(pixel).as_dvec2() + within) - size) / size * view.half_extent
        + view.shift;

    let [open, close] = &view.poses;
    let at_time = |open: DVec3, close: DVec3| open + (close - open) * time;
    let (right, up) = (at_time(open.right, close.right), at_time(open.up, close.up));
    let mut origin = at_time(open.eye, close.eye);
    // One unit long along the view axis, so that focus and near distances are planes.
    let mut ahead = at_time(open.forward, close.forward);
    let sideways = right * screen.x - up * screen.y;
    match view.lens {
        Lens::Flat if view.orthographic => origin += sideways,
        Lens::Flat => ahead += sideways,
        Lens::Panoramic => {
            let [across, down] = screen.to_array().map(DVec2::from_angle);
            ahead = (ahead * across.x + right * across.y) * down.x - up * down.y;
        }
        Lens::Fisheye => {
            let turn = DVec2::from_angle(screen.length());
            ahead = ahead * turn.x + sideways.normalize_or_zero() * turn.y;
        }
    }

    if view.lens_radius > 0.0 {
        let on_lens = sampler.disc(0, purpose::LENS) * view.lens_radius;
        let shift = right * on_lens.x + up * on_lens.y;
        origin += shift;
        ahead -= shift / view.focus_distance;
    }
    (origin + ahead * view.near, ahead.normalize_or(open.forward))
}
