//! Texture coordinates of the analytic shapes.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};

use crate::scene::form::Form;
use crate::world::Solid;

/// Texture coordinates at a point, and the gradient of each in space.
#[derive(Clone, Copy, Default)]
pub(super) struct Mapping {
    pub uv: DVec2,
    pub gradients: [DVec3; 2],
}

impl Mapping {
    /// The same in the space that `to_local` starts from.
    pub fn pulled_back(self, to_local: &DAffine3) -> Self {
        Self { gradients: self.gradients.map(|g| to_local.matrix3.transpose_mul_vec3(g)), ..self }
    }
}

/// Round sides are wrapped once, with the image's centre facing +Z. Flat faces get the image
/// upright: once over a box's face, a disc or a cap, and once a unit elsewhere.
pub(super) fn of_solid(solid: &Solid, point: DVec3, face: u32) -> Mapping {
    let p = solid.to_form.transform_point3(point);
    let radius = p.xz().length().max(1e-6);
    let around = |v: f64, v_gradient: DVec3| Mapping {
        uv: DVec2::new(p.x.atan2(p.z) / TAU + 0.5, v),
        gradients: [DVec3::new(p.z, 0.0, -p.x) / (TAU * radius * radius), v_gradient],
    };
    // The share of a turn from straight up, about a centre at this distance from the axis.
    let downward = |center: f64, turn: f64| {
        let out = radius - center;
        let gradient = DVec3::new(p.x * p.y / radius, -out, p.z * p.y / radius);
        (out.atan2(p.y) / turn, gradient / (turn * (out * out + p.y * p.y).max(1e-12)))
    };
    let flat = |scale: f64, offset: f64| {
        let gradients = face_axes(solid.form.field(p, face).0).map(|axis| axis * scale);
        Mapping { uv: DVec2::from(gradients.map(|axis| axis.dot(p))) + offset, gradients }
    };
    let local = match solid.form {
        Form::Sphere => {
            let (v, gradient) = downward(0.0, PI);
            around(v, gradient)
        }
        Form::Torus { .. } => {
            let (v, gradient) = downward(1.0, TAU);
            around(if v < 0.0 { v + 1.0 } else { v }, gradient)
        }
        Form::Cone { .. } if face == 0 => around(0.5 - p.y / 2.0, DVec3::Y * -0.5),
        Form::Cone { .. } | Form::Cube | Form::Disc { .. } => flat(0.5, 0.5),
        Form::HalfSpace | Form::Polyhedron(_) | Form::Quadric(_) => flat(1.0, 0.0),
    };
    local.pulled_back(&solid.to_form)
}

/// Right and down, for someone who faces the side of a cube that is nearest to `normal`.
/// The margin settles faces at exactly 45 degrees the same way in both precisions.
fn face_axes(normal: DVec3) -> [DVec3; 2] {
    let size = normal.abs();
    if size.y * 1.001 >= size.x.max(size.z) {
        [DVec3::X, DVec3::Z * normal.y.signum()]
    } else if size.z * 1.001 >= size.x {
        [DVec3::X * normal.z.signum(), DVec3::NEG_Y]
    } else {
        [DVec3::NEG_Z * normal.x.signum(), DVec3::NEG_Y]
    }
}
