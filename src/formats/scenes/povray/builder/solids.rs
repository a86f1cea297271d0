//! The insides of objects, for booleans and clips.

use glam::{DVec3, DVec4};

use super::super::description::{Combination, Object, Operation, Shape};
use super::super::sources::Lack;
use super::Builder;
use super::materials::Look;
use crate::Result;
use crate::scene::bounds::Bounds;
use crate::scene::{self, Operation as Boolean, Transform, Visibility};

/// A part of space.
#[derive(Clone)]
pub(super) enum Solid {
    Nothing,
    Everything,
    Some(Box<scene::Object>),
}

impl Solid {
    fn of(shape: scene::Shape) -> Self {
        Self::Some(Box::new(scene::Object::new(shape)))
    }

    pub fn complement(self) -> Self {
        match self {
            Self::Nothing => Self::Everything,
            Self::Everything => Self::Nothing,
            Self::Some(object) => match taken_away(&object) {
                Some(inner) => Self::Some(Box::new(inner.clone())),
                None => Self::of(scene::Shape::boolean(Boolean::Complement, [*object])),
            },
        }
    }

    pub fn intersection(solids: impl IntoIterator<Item = Self>) -> Self {
        let (mut kept, mut cutters) = (Vec::new(), Vec::new());
        for solid in solids {
            match solid {
                Self::Nothing => return Self::Nothing,
                Self::Everything => {}
                Self::Some(object) => match taken_away(&object) {
                    Some(cutter) => cutters.push(cutter.clone()),
                    None => kept.push(*object),
                },
            }
        }
        // The tracers sort the cutters of a difference by place, so that many cost little.
        match Self::joined(Boolean::Intersection, kept) {
            Some(body) if cutters.is_empty() => Self::Some(body),
            Some(body) => {
                cutters.insert(0, *body);
                Self::of(scene::Shape::boolean(Boolean::Difference, cutters))
            }
            None => {
                Self::joined(Boolean::Union, cutters).map_or(Self::Nothing, Self::Some).complement()
            }
        }
    }

    fn union(solids: Vec<Self>) -> Self {
        let mut members = Vec::new();
        for solid in solids {
            match solid {
                Self::Nothing => {}
                Self::Everything => return Self::Everything,
                Self::Some(object) => members.push(*object),
            }
        }
        Self::joined(Boolean::Union, members).map_or(Self::Nothing, Self::Some)
    }

    fn joined(operation: Boolean, mut members: Vec<scene::Object>) -> Option<Box<scene::Object>> {
        match members.len() {
            0 | 1 => members.pop().map(Box::new),
            _ => Some(Box::new(scene::Object::new(scene::Shape::boolean(operation, members)))),
        }
    }

    /// Its boundary, if it has one.
    pub fn into_shape(self) -> Option<scene::Shape> {
        let Self::Some(object) = self else { return None };
        Some(scene::Shape::group([*object]))
    }
}

/// What an object is the complement of, if it is nothing more than that.
fn taken_away(object: &scene::Object) -> Option<&scene::Object> {
    let is_bare = object.transform == Transform::IDENTITY && object.visibility == Visibility::ALL;
    match &object.shape {
        scene::Shape::Boolean(Boolean::Complement, members) if is_bare => members.first(),
        _ => None,
    }
}

impl Builder<'_> {
    /// The inside of an object, where that stands. It has materials if there is an `outer` look.
    pub(super) fn solid(&mut self, object: &Object, outer: Option<&Look>) -> Result<Solid> {
        self.allowance.store::<scene::Object>(2)?;
        self.warn_of(object.lack);
        let look = outer.map(|outer| outer.within(object));
        let mut own = match &object.shape {
            Shape::Analytic(shape) => {
                let material =
                    look.map(|look| self.material(&look, None, object.at)).transpose()?;
                Solid::Some(Box::new(scene::Object {
                    material,
                    ..scene::Object::new(closed(shape))
                }))
            }
            Shape::Combination(combination) => self.combined(combination, look.as_ref())?,
            Shape::Mesh(mesh) if mesh.has_inside => {
                return Err(self.sources.refusal(Lack { feature: "inside_vector", at: object.at }));
            }
            // It takes no part, whatever the operation.
            Shape::Light(..) => return Ok(Solid::Nothing),
            _ => Solid::Nothing,
        };
        if let Solid::Some(inner) = &mut own {
            inner.transform = inner.transform.then(Transform(object.transform));
            inner.visibility = inner.visibility.and(object.visibility);
            inner.place.get_or_insert_with(|| self.sources.place(object.at));
        }
        let own = if object.is_inverse { own.complement() } else { own };
        let Some(clip) = &object.clip else { return Ok(own) };
        let mut clip = self.combined(clip, None)?;
        if let Solid::Some(inner) = &mut clip {
            inner.transform = inner.transform.then(Transform(object.transform));
        }
        Ok(Solid::intersection([own, clip]))
    }

    pub(super) fn combined(
        &mut self,
        combination: &Combination,
        look: Option<&Look>,
    ) -> Result<Solid> {
        let members =
            combination.members.iter().filter(|member| !matches!(member.shape, Shape::Light(..)));
        let solids = members.map(|member| self.solid(member, look)).collect::<Result<Vec<_>>>()?;
        Ok(match combination.operation {
            Operation::Intersection => Solid::intersection(solids),
            Operation::Union | Operation::Merge => Solid::union(solids),
        })
    }

    /// What is kept of an object's surface, in its shape's own space.
    ///
    /// Jmol clips every atom by a box two thousand million deep. So boxes and planes are taken
    /// face by face, and only those faces that cut the object are left.
    pub(super) fn clip(&mut self, object: &Object) -> Result<Solid> {
        let Some(clip) = &object.clip else { return Ok(Solid::Everything) };
        let (bounds, mut solids, mut planes) = (object.own_bounds(), Vec::new(), Vec::new());
        for member in &clip.members {
            match faces(member) {
                Some(faces) => planes.extend(faces),
                None => solids.push(self.solid(member, None)?),
            }
        }
        if planes.iter().any(|&plane| is_behind(bounds, -plane)) {
            return Ok(Solid::Nothing);
        }
        planes.retain(|&plane| !is_behind(bounds, plane));
        if !planes.is_empty() {
            self.allowance.store::<scene::Object>(1)?;
            solids.push(Solid::of(scene::Shape::Polyhedron(
                planes.into_iter().map(Into::into).collect(),
            )));
        }
        Ok(Solid::intersection(solids))
    }
}

/// The solid whose inside a shape has: a tube's is the closed one's, and a disc's is all behind it.
fn closed(shape: &scene::Shape) -> scene::Shape {
    match *shape {
        scene::Shape::Cone { base, top, base_radius, top_radius, .. } => {
            scene::Shape::cone(base, top, base_radius, top_radius)
        }
        scene::Shape::Disc { center, normal, .. } => scene::Shape::plane(center, normal),
        _ => shape.clone(),
    }
}

/// The planes that a box or a half-space lies behind, where it stands.
fn faces(object: &Object) -> Option<Vec<DVec4>> {
    let through = |point: DVec3, normal: DVec3| {
        let normal = (object.transform.matrix3.inverse().transpose() * normal).normalize();
        normal.extend(-normal.dot(object.transform.transform_point3(point)))
    };
    match object.shape {
        _ if object.clip.is_some() => None,
        Shape::Analytic(scene::Shape::Plane { point, normal }) => {
            let side = if object.is_inverse { -1.0 } else { 1.0 };
            Some(vec![through(point.into(), normal.into()) * side])
        }
        Shape::Analytic(scene::Shape::Cuboid { min, max }) if !object.is_inverse => {
            let pair = |axis: DVec3| [through(min.into(), -axis), through(max.into(), axis)];
            Some(DVec3::AXES.into_iter().flat_map(pair).collect())
        }
        _ => None,
    }
}

fn is_behind(bounds: Bounds, plane: DVec4) -> bool {
    let reach = plane.truncate().abs().dot(bounds.size() / 2.0);
    bounds.is_finite() && plane.dot(bounds.center().extend(1.0)) + reach < 0.0
}
