//! The camera, as the four vectors that all its settings come down to.

use glam::{DAffine3, DVec3};

use super::super::sources::Lack;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lens {
    Perspective,
    Orthographic,
    /// Any other, by its keyword.
    Other(Lack),
}

/// A ray's direction is `direction + x right + y up`, for x and y within ±0.5.
#[derive(Clone, Debug)]
pub(crate) struct Camera {
    pub lens: Lens,
    pub location: DVec3,
    pub direction: DVec3,
    pub right: DVec3,
    pub up: DVec3,
    pub sky: DVec3,
    pub look_at: Option<DVec3>,
    /// In degrees.
    pub angle: Option<f64>,
    pub aperture: f64,
    pub blur_samples: f64,
    pub focal_point: DVec3,
    pub lack: Option<Lack>,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            lens: Lens::Perspective,
            location: DVec3::ZERO,
            direction: DVec3::Z,
            right: DVec3::X * 1.33,
            up: DVec3::Y,
            sky: DVec3::Y,
            look_at: None,
            angle: None,
            aperture: 0.0,
            blur_samples: 0.0,
            focal_point: DVec3::ZERO,
            lack: None,
        }
    }
}

impl Camera {
    /// Sets the full horizontal angle of view.
    pub fn zoom(&mut self, degrees: f64) {
        let length = self.right.length() / 2.0 / (degrees / 2.0).to_radians().tan();
        self.direction = self.direction.normalize() * length;
    }

    /// Makes the sides as long as what a perspective view covers at this distance.
    pub fn cover(&mut self, distance: f64) {
        let factor = distance / self.direction.length();
        (self.right, self.up) = (self.right * factor, self.up * factor);
    }

    /// Turns to a point, keeping the vectors' lengths and whether they mirror the picture.
    pub fn turn_to(&mut self, point: DVec3) {
        let is_mirrored = self.up.cross(self.direction).dot(self.right) <= 0.0;
        let ahead = (point - self.location).normalize();
        let right = self.sky.cross(ahead).try_normalize().unwrap_or(self.right.normalize());
        self.direction = ahead * self.direction.length();
        self.up = ahead.cross(right) * self.up.length();
        self.right = right * self.right.length() * if is_mirrored { -1.0 } else { 1.0 };
        self.look_at = Some(point);
    }

    pub fn transform(&mut self, by: &DAffine3) {
        self.location = by.transform_point3(self.location);
        self.look_at = self.look_at.map(|point| by.transform_point3(point));
        for vector in [&mut self.direction, &mut self.right, &mut self.up] {
            *vector = by.transform_vector3(*vector);
        }
    }
}
