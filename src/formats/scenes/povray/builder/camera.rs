//! The camera, and the shape of the picture.

use super::super::description::{Camera, Lens};
use super::super::switches::Switches;
use super::Builder;
use crate::scene::{self, Projection};

impl Builder<'_> {
    pub(super) fn camera(&mut self) -> scene::Camera {
        let own = &self.description.camera;
        let (ahead, length) = own.direction.normalize_and_length();
        let distance = self.distance_of_subject();
        let (projection, stretch) = match own.lens {
            Lens::Perspective => (Projection::Perspective(40.0), distance / length),
            Lens::Orthographic => (Projection::Orthographic(own.up.length()), 1.0),
            Lens::Other(lack) => {
                self.warn_of([lack]);
                let (projection, across) = wide_view(own, lack.feature);
                (projection, distance * across.to_radians() / own.right.length())
            }
        };
        self.warn_of(own.lack);
        let is_blurred = own.aperture > 0.0 && own.blur_samples >= 1.0;
        let focus = own.focal_point.distance(own.location);
        scene::Camera {
            up: own.up.into(),
            projection,
            screen: Some([own.right, own.up].map(|side| (side * stretch).into())),
            aperture: if is_blurred { own.aperture * 0.5 } else { 0.0 },
            focus_distance: (is_blurred && focus > 0.0).then_some(focus),
            ..scene::Camera::new(own.location.into(), (own.location + ahead * distance).into())
        }
    }

    /// How far ahead the tracers are to be most precise.
    fn distance_of_subject(&self) -> f64 {
        const SAMPLED: usize = 99;
        let (camera, objects) = (&self.description.camera, &self.description.objects);
        let sampled = objects.iter().step_by(objects.len() / SAMPLED + 1).map(|each| each.bounds());
        let centers = sampled.filter(|bounds| bounds.is_finite()).map(|bounds| bounds.center());
        let depths = centers.map(|at| (at - camera.location).dot(camera.direction.normalize()));
        let mut depths: Vec<f64> = depths.filter(|depth| *depth > 1e-6).collect();
        depths.sort_by(f64::total_cmp);
        let median = depths.get(depths.len().saturating_sub(1) / 2).copied();
        let aimed = camera.look_at.map(|point| point.distance(camera.location));
        median.or(aimed.filter(|distance| *distance > 0.0)).unwrap_or(camera.direction.length())
    }

    /// Unless one is asked for, the size is one at which pixels are square.
    pub(super) fn size(&self) -> [u32; 2] {
        let (camera, [width, height]) = (&self.description.camera, Switches::USUAL_SIZE);
        let square = f64::from(width) * camera.up.length() / camera.right.length();
        let is_usual = (square / f64::from(height) - 1.0).abs() < 0.01;
        let height = if is_usual { height } else { (square.round() as u32).clamp(1, 4 * width) };
        self.switches.size.unwrap_or([width, height])
    }
}

/// The nearest projection to one that is not supported, and the degrees across its picture.
fn wide_view(camera: &Camera, lens: &str) -> (Projection, f64) {
    let angle = camera.angle.unwrap_or(if matches!(lens, "spherical" | "panoramic") {
        180.0
    } else {
        90.0
    });
    let shape = camera.right.length() / camera.up.length();
    let is_round = matches!(lens, "fisheye" | "omnimax");
    let (across, high) = if is_round { (angle * shape, angle) } else { (angle, angle / shape) };
    (if is_round { Projection::Fisheye(high) } else { Projection::Panoramic(high) }, across)
}
