//! Solids that know their own inside, by formulas that share nothing with the tracers.

use std::rc::Rc;

use glam::{DAffine3, DMat4, DVec2, DVec3, Vec3Swizzles};
use whitted::scene::{Object, Operation, Shape, Transform};

#[derive(Clone)]
pub struct Solid {
    pub object: Object,
    /// Negative inside, and near the surface roughly the distance from it.
    pub field: Rc<dyn Fn(DVec3) -> f64>,
}

impl Solid {
    fn new(shape: Shape, field: impl Fn(DVec3) -> f64 + 'static) -> Self {
        Self { object: Object::new(shape), field: Rc::new(field) }
    }

    pub fn ball(center: DVec3, radius: f64) -> Self {
        Self::new(Shape::sphere(center.into(), radius), move |p| p.distance(center) - radius)
    }

    pub fn half_space(point: DVec3, normal: DVec3) -> Self {
        let field = move |p: DVec3| (p - point).dot(normal.normalize());
        Self::new(Shape::plane(point.into(), normal.into()), field)
    }

    pub fn block(min: DVec3, max: DVec3) -> Self {
        let field = move |p: DVec3| (min - p).max(p - max).max_element();
        Self::new(Shape::cuboid(min.into(), max.into()), field)
    }

    pub fn cone(base: DVec3, top: DVec3, [base_radius, top_radius]: [f64; 2]) -> Self {
        let (axis, length) = (top - base).normalize_and_length();
        Self::new(Shape::cone(base.into(), top.into(), base_radius, top_radius), move |p| {
            let along = (p - base).dot(axis);
            let radius = base_radius + (top_radius - base_radius) * along / length;
            ((p - base).cross(axis).length() - radius).max(-along).max(along - length)
        })
    }

    pub fn torus(center: DVec3, axis: DVec3, major: f64, minor: f64) -> Self {
        Self::new(Shape::torus(center.into(), axis.into(), major, minor), move |p| {
            let (p, axis) = (p - center, axis.normalize());
            DVec2::new(p.cross(axis).length() - major, p.dot(axis)).length() - minor
        })
    }

    /// A pyramid that stands on y = -0.5.
    pub fn pyramid() -> Self {
        let sides = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]];
        let planes = sides.map(|[x, z]| [3.0 * x, 2.0, 3.0 * z, -2.0]);
        let planes = planes.into_iter().chain([[0.0, -1.0, 0.0, -0.5]]).collect();
        Self::new(Shape::Polyhedron(planes), |p| {
            (p.xz().abs().max_element() + (p.y - 1.0) * 2.0 / 3.0).max(-0.5 - p.y)
        })
    }

    pub fn quadric(coefficients: [f64; 10]) -> Self {
        Self::new(Shape::Quadric(coefficients), move |p| {
            let DVec3 { x, y, z } = p;
            let terms = [x * x, y * y, z * z, x * y, x * z, y * z, x, y, z, 1.0];
            terms.iter().zip(coefficients).map(|(t, c)| t * c).sum::<f64>() / (1.0 + p.length())
        })
    }

    pub fn boolean(operation: Operation, members: Vec<Self>) -> Self {
        let objects: Vec<Object> = members.iter().map(|member| member.object.clone()).collect();
        Self::new(Shape::boolean(operation, objects), move |p| {
            let combine = |all: f64, next: f64| match operation {
                Operation::Union => all.min(next),
                Operation::Intersection => all.max(next),
                _ => all.max(-next),
            };
            members.iter().map(|member| (member.field)(p)).reduce(combine).unwrap()
        })
    }

    pub fn transformed(self, transform: DAffine3) -> Self {
        let matrix = Transform::from_matrix(DMat4::from(transform).to_cols_array());
        let (back, field) = (transform.inverse(), self.field);
        Self {
            object: self.object.transformed(matrix),
            field: Rc::new(move |p| field(back.transform_point3(p))),
        }
    }

    /// The outward normal, from differences over `step`.
    pub fn normal(&self, point: DVec3, step: f64) -> DVec3 {
        let slope = |axis| (self.field)(point + axis * step) - (self.field)(point - axis * step);
        DVec3::from(DVec3::AXES.map(slope)).normalize_or_zero()
    }
}
