//! Where a ray meets an object, for a scene's own `trace`. It tries every shape and triangle.

use glam::DVec3;

use super::super::allowance::Allowance;
use super::mesh::Mesh;
use super::object::{Combination, Object, Operation, Shape};
use crate::Result;
use crate::scene::form::{Form, cone_radius};

/// A torus is searched for changes of side at this many places.
const TORUS_STEPS: u32 = 512;

#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

pub(crate) struct Crossing {
    /// In lengths of the ray's direction, ahead or behind.
    pub distance: f64,
    /// Of any length.
    pub normal: DVec3,
}

impl Ray {
    pub fn at(self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }

    /// What `find` gives for this ray in a space that `transform` places.
    fn within(
        self,
        transform: &glam::DAffine3,
        find: impl FnOnce(Self) -> Result<Vec<Crossing>>,
    ) -> Result<Vec<Crossing>> {
        let inverse = transform.inverse();
        let origin = inverse.transform_point3(self.origin);
        let mut crossings =
            find(Self { origin, direction: inverse.transform_vector3(self.direction) })?;
        crossings
            .iter_mut()
            .for_each(|each| each.normal = inverse.matrix3.transpose() * each.normal);
        Ok(crossings)
    }

    pub fn crossings(self, object: &Object, allowance: &mut Allowance) -> Result<Vec<Crossing>> {
        allowance.work(8)?;
        self.within(&object.transform, |ray| {
            let mut crossings = match &object.shape {
                Shape::Analytic(shape) => match shape.form() {
                    Some(placed) => {
                        ray.within(&placed.transform, |ray| ray.with_form(&placed.form, allowance))?
                    }
                    None => Vec::new(),
                },
                Shape::Mesh(mesh) => {
                    allowance.work(mesh.faces.len()).map(|()| ray.with_mesh(mesh))?
                }
                Shape::Combination(combination) => ray.with_combination(combination, allowance)?,
                _ => Vec::new(),
            };
            if let Some(clip) = &object.clip {
                allowance.work(crossings.len().saturating_mul(clip.facts.shapes as usize))?;
                crossings.retain(|each| clip.contains(ray.at(each.distance)));
            }
            if object.is_inverse && !matches!(object.shape, Shape::Combination(_)) {
                crossings.iter_mut().for_each(|each| each.normal = -each.normal);
            }
            Ok(crossings)
        })
    }

    fn with_combination(
        self,
        combination: &Combination,
        allowance: &mut Allowance,
    ) -> Result<Vec<Crossing>> {
        let Combination { operation, members, facts, .. } = combination;
        let mut all = Vec::new();
        for (index, member) in members.iter().enumerate() {
            let mut own = self.crossings(member, allowance)?;
            if *operation != Operation::Union {
                allowance.work(own.len().saturating_mul(facts.shapes as usize))?;
                let others = || members[..index].iter().chain(&members[index + 1..]);
                let must_hold = *operation == Operation::Intersection;
                own.retain(|each| {
                    others().all(|other| other.contains(self.at(each.distance)) == must_hold)
                });
            }
            all.extend(own);
        }
        Ok(all)
    }

    fn with_mesh(self, mesh: &Mesh) -> Vec<Crossing> {
        let crossings = mesh.faces.iter().filter_map(|face| {
            let [a, b, c] =
                face.positions.map(|index| mesh.positions[index as usize] - self.origin);
            let weights = [b.cross(c), c.cross(a), a.cross(b)].map(|side| side.dot(self.direction));
            let weights = DVec3::from(weights) / weights.iter().sum::<f64>();
            let flat = (c - a).cross(b - a);
            let normals = face.normals.iter().filter_map(|&index| mesh.normals.get(index as usize));
            let smooth =
                normals.zip(weights.to_array()).map(|(normal, weight)| normal.as_dvec3() * weight);
            let normal = smooth.reduce(|sum, next| sum + next).unwrap_or(flat);
            weights
                .cmpge(DVec3::ZERO)
                .all()
                .then(|| Crossing { distance: a.dot(flat) / self.direction.dot(flat), normal })
        });
        crossings.collect()
    }

    fn with_form(self, form: &Form, allowance: &mut Allowance) -> Result<Vec<Crossing>> {
        // Measured in unit steps from the point nearest to the form's centre, which keeps digits.
        let (direction, length) = self.direction.normalize_and_length();
        let start = -self.origin.dot(direction);
        let near = Self { origin: self.origin + direction * start, direction };
        let faces = match form {
            Form::Cube => 6,
            Form::Cone { open: false, .. } => 3,
            Form::Torus { .. } => allowance.work(TORUS_STEPS as usize).map(|()| 1)?,
            _ => 1,
        };
        let candidates = (0..faces)
            .flat_map(|face| near.roots(form, face).into_iter().map(move |root| (root, face)));
        let on_surface =
            candidates.filter(|&(root, _)| root.is_finite() && is_on(form, near.at(root)));
        let crossing = |(root, face)| Crossing {
            distance: (start + root) / length,
            normal: form.field(near.at(root), face).0,
        };
        Ok(on_surface.map(crossing).collect())
    }

    /// Where the ray meets a face that is carried on without end.
    fn roots(self, form: &Form, face: u32) -> Vec<f64> {
        let field = |distance: f64| form.field(self.at(distance), face).1;
        let quadratic = |value: &dyn Fn(DVec3) -> f64| {
            let [behind, c, ahead] = [-1.0, 0.0, 1.0].map(|distance| value(self.at(distance)));
            let (a, b) = ((ahead + behind) / 2.0 - c, (ahead - behind) / 2.0);
            let q = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
            vec![q / a, c / q]
        };
        match *form {
            Form::Sphere => quadratic(&|p| p.length_squared() - 1.0),
            Form::Cone { slope, .. } if face == 0 => {
                quadratic(&|p| p.x * p.x + p.z * p.z - cone_radius(slope, p.y).powi(2))
            }
            Form::Quadric(_) => quadratic(&|p| form.field(p, 0).1),
            Form::Torus { .. } => {
                let place = |step: u32| 4.0 * f64::from(step) / f64::from(TORUS_STEPS) - 2.0;
                let spans = (0..TORUS_STEPS).map(|step| [place(step), place(step + 1)]);
                let is_crossed =
                    |&[low, high]: &[f64; 2]| (field(low) < 0.0) != (field(high) < 0.0);
                let halve = |[low, high]: [f64; 2], _| {
                    let middle = low.midpoint(high);
                    if is_crossed(&[low, middle]) { [low, middle] } else { [middle, high] }
                };
                spans.filter(is_crossed).map(|span| (0..48).fold(span, halve)[0]).collect()
            }
            _ => vec![field(0.0) / (field(0.0) - field(1.0))],
        }
    }
}

/// For a point on some face of the form, or beyond its edge.
fn is_on(form: &Form, point: DVec3) -> bool {
    match *form {
        Form::Disc { inner_radius } => (inner_radius..=1.0).contains(&point.length()),
        Form::Cube | Form::Cone { .. } => form.field(point, form.outermost_face(point)).1 < 1e-9,
        _ => true,
    }
}
