//! The analytic shapes, each reduced to a unit form and a transform.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, DVec4, Vec3Swizzles};

use super::bounds::Bounds;
use super::{Shape, Vector};

/// An analytic shape at unit size around the origin. Round ones turn about Y.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Sphere,
    /// y <= 0.
    HalfSpace,
    /// From -1 to 1 along each axis.
    Cube,
    /// From y = -1 to 1, with radius `1 - |slope| + slope y`.
    Cone {
        slope: f64,
        open: bool,
    },
    /// In the plane y = 0.
    Disc {
        inner_radius: f64,
    },
    /// Around the unit circle.
    Torus {
        minor_radius: f64,
    },
    /// Planes with unit normals.
    Polyhedron(Arc<[DVec4]>),
    Quadric(Arc<Quadric>),
}

/// Where `p . (square p) + linear . p + constant <= 0`; `square` is symmetric.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quadric {
    pub square: DMat3,
    pub linear: DVec3,
    pub constant: f64,
}

/// A form in the space of the shape that it stands for.
pub(crate) struct PlacedForm {
    pub form: Form,
    pub transform: DAffine3,
    pub inside_out: bool,
}

impl Shape {
    /// `None` for meshes, points, bulk, booleans and groups.
    pub(crate) fn form(&self) -> Option<PlacedForm> {
        let mut inside_out = false;
        let (form, transform) = match *self {
            Self::Sphere { center, radius } => {
                inside_out = radius < 0.0;
                (Form::Sphere, upright(center.into(), DVec3::Y, radius.abs(), radius.abs()))
            }
            Self::Plane { point, normal } => {
                (Form::HalfSpace, upright(point.into(), normal.into(), 1.0, 1.0))
            }
            Self::Cuboid { min, max } => (Form::Cube, cube_transform(min, max)),
            Self::Cone { base, top, base_radius, top_radius, open } => {
                inside_out = base_radius + top_radius < 0.0;
                let (base, top) = (DVec3::from(base), DVec3::from(top));
                let radius = base_radius.abs().max(top_radius.abs());
                let slope = (top_radius.abs() - base_radius.abs()) / (2.0 * radius);
                let transform =
                    upright(base.midpoint(top), top - base, radius, base.distance(top) / 2.0);
                (Form::Cone { slope, open }, transform)
            }
            Self::Disc { center, normal, radius, inner_radius } => (
                Form::Disc { inner_radius: inner_radius / radius },
                upright(center.into(), normal.into(), radius, radius),
            ),
            Self::Torus { center, axis, major_radius, minor_radius } => (
                Form::Torus { minor_radius: minor_radius / major_radius },
                upright(center.into(), axis.into(), major_radius, major_radius),
            ),
            Self::Polyhedron(ref planes) => centered_polyhedron(planes),
            Self::Quadric(coefficients) => centered_quadric(coefficients),
            Self::Bulk(_) => return None,
            Self::Mesh(_) | Self::Points(_) | Self::Boolean(..) | Self::Group(_) => return None,
        };
        Some(PlacedForm { form, transform, inside_out })
    }
}

/// Takes Y to `axis` by the shortest turn, so that textures on an upright shape stay upright.
fn upright(center: DVec3, axis: DVec3, radius: f64, half_height: f64) -> DAffine3 {
    let y = (axis / axis.abs().max_element()).normalize();
    // Written out, since a quaternion would leave rounding errors in the axis-aligned cases.
    let level = y.xz().length_squared();
    let bend = if level > 0.0 { (1.0 - y.y) / level } else { 0.0 };
    let x = DVec3::new(1.0 - bend * y.x * y.x, -y.x, -bend * y.x * y.z);
    DAffine3::from_cols(x * radius, y * half_height, x.cross(y) * radius, center)
}

fn cube_transform(min: Vector, max: Vector) -> DAffine3 {
    let (min, max) = (DVec3::from(min), DVec3::from(max));
    let half = (max - min).abs() / 2.0;
    // A flat box is given a thickness far below anything visible, to keep its matrix invertible.
    let half = half.max(DVec3::splat(half.max_element() * 1e-9));
    DAffine3::from_mat3_translation(DMat3::from_diagonal(half), min.midpoint(max))
}

fn centered_polyhedron(planes: &[[f64; 4]]) -> (Form, DAffine3) {
    let unit = |&plane: &[f64; 4]| DVec4::from(plane) / DVec4::from(plane).truncate().length();
    let planes: Vec<DVec4> = planes.iter().map(unit).collect();
    let bounds = Bounds::EVERYTHING.clipped(&planes);
    let center = if bounds.is_finite() {
        bounds.center()
    } else {
        // The point nearest to all the planes.
        let (mut normals, mut sum) = (DMat3::ZERO, DVec3::ZERO);
        for plane in &planes {
            let n = plane.truncate();
            normals += DMat3::from_cols(n * n.x, n * n.y, n * n.z);
            sum -= n * plane.w;
        }
        least_squares(normals, sum)
    };
    let moved = planes.iter().map(|p| p.truncate().extend(p.dot(center.extend(1.0))));
    (Form::Polyhedron(moved.collect()), DAffine3::from_translation(center))
}

/// Expands the polynomial about its centre, where `f32` can evaluate it without cancellation.
fn centered_quadric(coefficients: [f64; 10]) -> (Form, DAffine3) {
    let [xx, yy, zz, xy, xz, yz, x, y, z, one] = coefficients;
    let [xy, xz, yz] = [xy, xz, yz].map(|mixed| mixed / 2.0);
    let square = DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz]);
    let linear = DVec3::new(x, y, z);
    let ellipsoid = cholesky(square);
    let center = match ellipsoid {
        Some(_) => square.inverse() * (linear / -2.0),
        None => least_squares(square, linear / -2.0),
    };
    let constant = center.dot(square * center + linear) + one;
    if let Some(root) = ellipsoid.filter(|_| constant < 0.0) {
        let axes = root.inverse() * (-constant).sqrt();
        return (Form::Sphere, DAffine3::from_mat3_translation(axes, center));
    }
    let linear = linear + square * center * 2.0;
    let largest = largest_entry(square);
    let norm = if largest > 0.0 { largest } else { linear.length().max(constant.abs()) };
    let norm = norm.max(f64::MIN_POSITIVE);
    let quadric =
        Quadric { square: square / norm, linear: linear / norm, constant: constant / norm };
    (Form::Quadric(Arc::new(quadric)), DAffine3::from_translation(center))
}

fn largest_entry(matrix: DMat3) -> f64 {
    matrix.to_cols_array().into_iter().fold(0.0, |most, entry| most.max(entry.abs()))
}

/// The upper triangular R with `transpose(R) R = matrix`, if the matrix is positive definite.
fn cholesky(matrix: DMat3) -> Option<DMat3> {
    let root = |pivot: f64, of: f64| (pivot > 1e-12 * of.abs()).then(|| pivot.sqrt());
    let (x, y, z) = (matrix.x_axis, matrix.y_axis, matrix.z_axis);
    let a = root(x.x, x.x)?;
    let (b, c) = (x.y / a, x.z / a);
    let d = root(y.y - b * b, y.y)?;
    let e = (y.z - b * c) / d;
    let f = root(z.z - c * c - e * e, z.z)?;
    Some(DMat3::from_cols_array(&[a, 0.0, 0.0, b, d, 0.0, c, e, f]))
}

/// The shortest x that best solves `symmetric x = target`, by damped and refined steps.
fn least_squares(symmetric: DMat3, target: DVec3) -> DVec3 {
    let norm = largest_entry(symmetric);
    if norm == 0.0 {
        return DVec3::ZERO;
    }
    let (matrix, target) = (symmetric / norm, target / norm);
    let step = (matrix * matrix + DMat3::IDENTITY * 1e-5).inverse() * matrix;
    (0..8).fold(DVec3::ZERO, |x, _| x + step * (target - matrix * x))
}

impl Form {
    /// Whether all of it lies behind the tangent plane at each of its points.
    pub fn is_convex(&self) -> bool {
        !matches!(self, Self::Torus { .. } | Self::Quadric(_))
    }

    pub fn is_flat(&self) -> bool {
        matches!(self, Self::HalfSpace | Self::Disc { .. })
    }

    /// The planes of a form that has only flat faces, after `transform`, with unit normals.
    pub fn planes(&self, transform: &DAffine3) -> Vec<DVec4> {
        let own = match self {
            Self::HalfSpace => vec![DVec4::Y],
            Self::Cube => {
                DVec3::AXES.iter().flat_map(|&a| [a, -a].map(|n| n.extend(-1.0))).collect()
            }
            Self::Polyhedron(planes) => planes.to_vec(),
            _ => return Vec::new(),
        };
        let normal_matrix = transform.matrix3.inverse().transpose();
        let place = |plane: DVec4| {
            let normal = normal_matrix * plane.truncate();
            normal.extend(plane.w - normal.dot(transform.translation)) / normal.length()
        };
        own.into_iter().map(place).collect()
    }

    /// The tightest box around the solid after `transform`.
    pub fn bounds(&self, transform: &DAffine3) -> Bounds {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = transform.matrix3;
        let center = transform.translation;
        let circle = (x * x + z * z).map(f64::sqrt);
        let ball = (x * x + y * y + z * z).map(f64::sqrt);
        match *self {
            Self::Sphere => Bounds::around(center, ball),
            Self::Cube => Bounds::around(center, x.abs() + y.abs() + z.abs()),
            Self::Disc { .. } => Bounds::around(center, circle),
            Self::Torus { minor_radius } => Bounds::around(center, circle + ball * minor_radius),
            Self::Cone { slope, .. } => cone_slice_bounds(slope, transform, [-1.0, 1.0]),
            Self::HalfSpace | Self::Polyhedron(_) => {
                Bounds::EVERYTHING.clipped(&self.planes(transform))
            }
            Self::Quadric(_) => Bounds::EVERYTHING,
        }
    }

    /// The face that `p` is farthest outside of. A cube's are +x, -x, +y, -y, +z and -z, and a
    /// cone's are its side, its top and its base. A smooth form has only face 0.
    pub fn outermost_face(&self, p: DVec3) -> u32 {
        match self {
            Self::Cube => {
                let axis = p.abs().max_position();
                2 * axis as u32 + u32::from(p[axis] < 0.0)
            }
            &Self::Cone { slope, .. }
                if p.y.abs() - 1.0 > p.xz().length() - cone_radius(slope, p.y) =>
            {
                1 + u32::from(p.y < 0.0)
            }
            Self::Polyhedron(planes) => {
                let heights = planes.iter().map(|plane| plane.dot(p.extend(1.0))).zip(0..);
                heights.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, face)| face)
            }
            _ => 0,
        }
    }

    /// A function that is 0 on a face and negative behind it, as its gradient and value at `p`.
    pub fn field(&self, p: DVec3, face: u32) -> (DVec3, f64) {
        let outward = DVec3::new(p.x, 0.0, p.z);
        let flat = |plane: DVec4| (plane.truncate(), plane.dot(p.extend(1.0)));
        let sign = if face.is_multiple_of(2) { 1.0 } else { -1.0 };
        match self {
            Self::Sphere => (p.normalize_or(DVec3::Y), p.length() - 1.0),
            Self::HalfSpace | Self::Disc { .. } => flat(DVec4::Y),
            Self::Cube => flat((DVec3::AXES[face as usize / 2] * sign).extend(-1.0)),
            Self::Cone { .. } if face > 0 => flat(DVec4::new(0.0, -sign, 0.0, -1.0)),
            &Self::Cone { slope, .. } => (
                outward.normalize_or(DVec3::X) - DVec3::Y * slope,
                outward.length() - cone_radius(slope, p.y),
            ),
            Self::Torus { minor_radius } => {
                let from_ring = p - outward.normalize_or(DVec3::X);
                (from_ring.normalize_or(DVec3::Y), from_ring.length() - minor_radius)
            }
            Self::Polyhedron(planes) => flat(planes.get(face as usize).map_or(-DVec4::W, |p| *p)),
            Self::Quadric(quadric) => {
                let half = quadric.square * p;
                (half * 2.0 + quadric.linear, p.dot(half + quadric.linear) + quadric.constant)
            }
        }
    }

    /// The size of the numbers that [`Form::field`] works with at `p`, as a length.
    pub fn rounding_scale(&self, p: DVec3) -> f64 {
        match self {
            Self::HalfSpace | Self::Disc { .. } => 0.0,
            Self::Polyhedron(_) | Self::Quadric(_) => p.length(),
            _ => 1.0,
        }
    }

    /// Whether the form has an inside.
    pub fn is_closed(&self) -> bool {
        !matches!(self, Self::Disc { .. } | Self::Cone { open: true, .. })
    }
}

/// The radius of [`Form::Cone`] at a height.
pub(crate) fn cone_radius(slope: f64, y: f64) -> f64 {
    1.0 - slope.abs() + slope * y
}

/// Around the part of a [`Form::Cone`] between two heights.
pub(crate) fn cone_slice_bounds(slope: f64, transform: &DAffine3, heights: [f64; 2]) -> Bounds {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = transform.matrix3;
    let circle = (x * x + z * z).map(f64::sqrt);
    let [low, high] = heights.map(|height| {
        Bounds::around(transform.translation + y * height, circle * cone_radius(slope, height))
    });
    low.union(high)
}
