//! A file's own cameras, and whether they are worth using.

use glam::{DVec2, DVec3};

use super::glimpse::{Lens, glimpse};
use super::subject::Subject;
use crate::formats::common::text::quoted;
use crate::scene::{Camera, Vector};
use crate::{Error, Result};

/// A glimpse is a pass over the triangles, so later cameras are judged by the samples alone.
const MOST_GLIMPSES: usize = 8;
/// A subject that spans less than this share of the picture's width and height is a speck.
const SPECK: f64 = 0.2;
/// Where the camera of a new Blender file stands, with Y up: since version 2.8, and before.
const NEVER_MOVED: [Vector; 2] = [[7.3589, 4.9583, 6.9258], [7.4811, 5.3437, 6.5076]];

pub(super) fn find_camera(cameras: &[(String, Camera)], wanted: &str) -> Result<usize> {
    let named = cameras.iter().position(|(name, _)| name == wanted);
    named.or(wanted.parse().ok().filter(|&index| index < cameras.len())).ok_or_else(|| {
        let entry = |(index, (name, _)): (usize, &(String, Camera))| match name.as_str() {
            "" => index.to_string(),
            name => format!("{index} ({})", quoted(name)),
        };
        let known: Vec<_> = cameras.iter().enumerate().map(entry).collect();
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        Error::input(format!("there is no camera {}: the file has {known}", quoted(wanted)))
    })
}

/// Whether a camera shows the subject, or a part of it as a close-up would. Exporters leave
/// cameras behind that nobody has aimed.
pub(super) fn is_aimed(index: usize, subject: &Subject, aspect: f64) -> bool {
    let camera = &subject.poses[0].cameras[index].1;
    let lens = Lens::of(camera, aspect);
    let mut seen = subject.samples.clone();
    seen.retain(|sample| lens.sees(sample.position));
    let in_view = seen.len() as f64 / subject.samples.len().max(1) as f64;
    if index < MOST_GLIMPSES {
        seen.extend(glimpse(&subject.focuses[0].framed, &lens));
    }
    let places = seen.iter().map(|sample| lens.place(sample.position));
    let (low, high) = places.fold((DVec2::ONE, DVec2::ZERO), |(a, b), at| (a.min(at), b.max(at)));
    let span = (high - low).max_element();
    let is_central = low.max_element() < 2.0 / 3.0 && high.min_element() > 1.0 / 3.0;
    let eye = DVec3::from(camera.position);
    if NEVER_MOVED.iter().any(|&place| eye.abs_diff_eq(place.into(), 1e-3)) {
        in_view > 0.95 && span > 2.0 * SPECK
    } else if subject.poses.len() > 1 {
        // What moves may start at the edge, or far away.
        !seen.is_empty() || subject.bounds.contains(eye)
    } else if in_view > 0.5 {
        span > SPECK
    } else {
        span > 0.5 && is_central
    }
}
