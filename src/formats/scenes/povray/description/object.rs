//! Objects, where they are, and what is inside them.

use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::super::sources::{Lack, Spot};
use super::light::Light;
use super::mesh::Mesh;
use super::texture::{Interior, Texture};
use crate::scene::bounds::Bounds;
use crate::scene::form::Form;
use crate::scene::{self, Visibility};

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub shape: Shape,
    pub transform: DAffine3,
    /// In the space in which the object stands, after `transform`.
    pub texture: Option<Texture>,
    pub interior: Option<Rc<Interior>>,
    /// An intersection, in the shape's own space.
    pub clip: Option<Rc<Combination>>,
    pub is_inverse: bool,
    pub is_hollow: bool,
    pub is_uv_mapped: bool,
    pub visibility: Visibility,
    /// Of its modifiers.
    pub lack: Option<Lack>,
    pub at: Spot,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// What has no size.
    Nothing,
    Analytic(scene::Shape),
    Mesh(Rc<Mesh>),
    Combination(Rc<Combination>),
    /// With what it `looks_like`.
    Light(Rc<Light>, Option<Rc<Object>>),
    /// It may be declared, but not placed.
    Missing(Lack),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Union,
    Merge,
    /// Also a difference, whose later members are inverted.
    Intersection,
}

#[derive(Debug)]
pub(crate) struct Combination {
    pub operation: Operation,
    pub members: Vec<Object>,
    pub bounds: Bounds,
    inside_bounds: Bounds,
    pub facts: Facts,
}

/// What holds of an object and all within it. Objects are shared, so a walk could take for ever.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    pub shapes: u64,
    pub levels: usize,
    pub has_lights: bool,
    /// Some surface is not the whole boundary of an inside: it is flat, open or clipped.
    pub has_sheets: bool,
    /// Some texture is not opaque.
    pub has_clear: bool,
    /// Some mesh has an inside, which is not supported.
    pub has_mesh_inside: bool,
    pub missing: Option<Lack>,
}

impl Facts {
    fn with(self, other: Self) -> Self {
        Self {
            shapes: self.shapes.saturating_add(other.shapes),
            levels: self.levels.max(other.levels),
            has_lights: self.has_lights || other.has_lights,
            has_sheets: self.has_sheets || other.has_sheets,
            has_clear: self.has_clear || other.has_clear,
            has_mesh_inside: self.has_mesh_inside || other.has_mesh_inside,
            missing: self.missing.or(other.missing),
        }
    }
}

impl Combination {
    pub fn new(operation: Operation, members: Vec<Object>) -> Self {
        let insides = members.iter().map(Object::inside_bounds);
        let (bounds, inside_bounds) = if operation == Operation::Intersection {
            let common = insides.fold(Bounds::EVERYTHING, Bounds::intersection);
            (common, common)
        } else {
            let surfaces = members.iter().map(Object::bounds).fold(Bounds::EMPTY, Bounds::union);
            (surfaces, insides.fold(Bounds::EMPTY, Bounds::union))
        };
        let facts = members.iter().map(Object::facts).fold(Facts::default(), Facts::with);
        Self {
            operation,
            members,
            bounds,
            inside_bounds,
            facts: Facts { levels: facts.levels + 1, ..facts },
        }
    }

    pub fn contains(&self, point: DVec3) -> bool {
        let mut inside = self.members.iter().map(|member| member.contains(point));
        match self.operation {
            Operation::Intersection => inside.all(|is_in| is_in),
            _ => inside.any(|is_in| is_in),
        }
    }
}

impl Object {
    pub fn new(shape: Shape, at: Spot) -> Self {
        Self {
            shape,
            transform: DAffine3::IDENTITY,
            texture: None,
            interior: None,
            clip: None,
            is_inverse: false,
            is_hollow: false,
            is_uv_mapped: false,
            visibility: Visibility::ALL,
            lack: None,
            at,
        }
    }

    pub fn transform(&mut self, by: &DAffine3) {
        self.transform = *by * self.transform;
        self.texture.iter_mut().for_each(|texture| texture.follow(by));
    }

    pub fn facts(&self) -> Facts {
        let one = Facts { shapes: 1, ..Facts::default() };
        let mut facts = match &self.shape {
            Shape::Nothing => one,
            Shape::Analytic(scene::Shape::Disc { .. } | scene::Shape::Cone { open: true, .. }) => {
                Facts { has_sheets: true, ..one }
            }
            Shape::Analytic(_) => one,
            Shape::Mesh(mesh) => Facts {
                has_sheets: true,
                has_clear: !mesh.textures.is_empty(),
                has_mesh_inside: mesh.has_inside,
                ..one
            },
            Shape::Combination(combination) => combination.facts,
            Shape::Light(_, look) => {
                let facts = look.as_ref().map_or(one, |look| look.facts());
                Facts { has_lights: true, levels: facts.levels + 1, ..facts }
            }
            Shape::Missing(lack) => Facts { missing: Some(*lack), ..one },
        };
        facts.has_clear |= self.texture.as_ref().is_some_and(|t| !t.top().pigment.is_opaque());
        match &self.clip {
            Some(clip) => facts.with(Facts { has_sheets: true, ..clip.facts }),
            None => facts,
        }
    }

    /// A box around the shape's surface, in its own space and before it is clipped.
    pub fn own_bounds(&self) -> Bounds {
        self.shape_bounds(&DAffine3::IDENTITY)
    }

    /// A box around the surface, where the object stands.
    pub fn bounds(&self) -> Bounds {
        let bounds = self.shape_bounds(&self.transform);
        let clip = self.clip.as_ref().map(|clip| moved(clip.bounds, &self.transform));
        clip.map_or(bounds, |clip| bounds.intersection(clip))
    }

    fn shape_bounds(&self, transform: &DAffine3) -> Bounds {
        match &self.shape {
            Shape::Analytic(shape) => shape.form().map_or(Bounds::EMPTY, |placed| {
                placed.form.bounds(&(*transform * placed.transform))
            }),
            Shape::Mesh(mesh) => moved(mesh.bounds, transform),
            Shape::Combination(combination) => moved(combination.bounds, transform),
            Shape::Nothing | Shape::Light(..) | Shape::Missing(_) => Bounds::EMPTY,
        }
    }

    /// A box around the surface and the inside.
    fn inside_bounds(&self) -> Bounds {
        match &self.shape {
            _ if self.is_inverse => Bounds::EVERYTHING,
            Shape::Analytic(scene::Shape::Disc { .. }) | Shape::Light(..) => Bounds::EVERYTHING,
            Shape::Combination(inner) if !inner.inside_bounds.is_finite() => Bounds::EVERYTHING,
            _ => self.bounds(),
        }
    }

    /// It takes as long as the object has shapes. Nothing is inside a mesh.
    pub fn contains(&self, point: DVec3) -> bool {
        let point = self.transform.inverse().transform_point3(point);
        let is_in_shape = match &self.shape {
            Shape::Analytic(shape) => shape.form().is_some_and(|placed| {
                let point = placed.transform.inverse().transform_point3(point);
                match placed.form {
                    Form::Disc { .. } => point.y < 0.0,
                    Form::Cone { slope, .. } => is_in(&Form::Cone { slope, open: false }, point),
                    form => is_in(&form, point),
                }
            }),
            Shape::Combination(combination) => combination.contains(point),
            _ => false,
        };
        is_in_shape != self.is_inverse && self.clip.as_ref().is_none_or(|clip| clip.contains(point))
    }
}

fn moved(bounds: Bounds, transform: &DAffine3) -> Bounds {
    match bounds {
        _ if bounds.is_empty() || *transform == DAffine3::IDENTITY => bounds,
        _ if bounds.is_finite() => bounds.transformed(transform),
        _ => Bounds::EVERYTHING,
    }
}

fn is_in(form: &Form, point: DVec3) -> bool {
    form.field(point, form.outermost_face(point)).1 < 0.0
}
