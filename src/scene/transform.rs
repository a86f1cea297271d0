//! Affine maps of space.

use glam::{DAffine3, DMat4, DVec3};

use super::Vector;

/// An affine map: any mix of scaling, shear, mirroring, rotation and translation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform(pub(crate) DAffine3);

impl Transform {
    /// Leaves everything where it is.
    pub const IDENTITY: Self = Self(DAffine3::IDENTITY);

    /// Stretches along each axis.
    pub fn scale(factors: Vector) -> Self {
        Self(DAffine3::from_scale(factors.into()))
    }

    /// Turns about X, then Y, then Z, by these degrees.
    pub fn rotate(degrees: Vector) -> Self {
        let [x, y, z] = degrees.map(f64::to_radians);
        Self(
            DAffine3::from_rotation_z(z)
                * DAffine3::from_rotation_y(y)
                * DAffine3::from_rotation_x(x),
        )
    }

    /// Moves.
    pub fn translate(offset: Vector) -> Self {
        Self(DAffine3::from_translation(offset.into()))
    }

    /// From a 4x4 matrix in column-major order. Its last row is taken to be 0, 0, 0, 1.
    pub fn from_matrix(columns: [f64; 16]) -> Self {
        Self(DAffine3::from_mat4(DMat4::from_cols_array(&columns)))
    }

    /// This map followed by `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self(next.0 * self.0)
    }

    /// Where a point goes.
    pub fn apply(&self, point: Vector) -> Vector {
        self.0.transform_point3(DVec3::from(point)).into()
    }
}
