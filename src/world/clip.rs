//! The solids that cut surfaces away.

use std::cell::Cell;
use std::rc::Rc;

use glam::{DAffine3, DVec3, DVec4};

use super::boolean::{Term, with_margin};
use super::{Boolean, Solid};
use crate::scene::bounds::Bounds;
use crate::scene::extent::{bulk_bounds, mesh_bounds, solid_bounds};
use crate::scene::{Object, Shape};

/// A solid that clips, inside those of the enclosing objects.
pub(super) struct Clip<'a> {
    shape: &'a Shape,
    /// From the shape's space to the world's.
    transform: DAffine3,
    outer: Option<Rc<Self>>,
    /// Around what they all keep.
    pub bounds: Bounds,
    /// Those of all of them, if they have only flat faces and are convex.
    planes: Option<Vec<DVec4>>,
    /// Its boolean, once a part has needed it.
    number: Cell<Option<u32>>,
}

impl<'a> Clip<'a> {
    /// `parent` places the object that `solid` clips.
    pub fn new(solid: &'a Object, parent: DAffine3, outer: Option<Rc<Self>>) -> Self {
        let (shape, transform) = (&solid.shape, parent * solid.transform.0);
        let mut bounds = with_margin(solid_bounds(shape, &transform), 1e-5);
        let mut planes = (shape.form())
            .map(|placed| placed.form.planes(&(transform * placed.transform)))
            .filter(|planes| !planes.is_empty());
        if let Some(outer) = &outer {
            bounds = bounds.intersection(outer.bounds);
            planes = planes.zip(outer.planes.as_deref()).map(|(own, more)| [&own, more].concat());
        }
        Self { shape, transform, outer, bounds, planes, number: Cell::new(None) }
    }

    /// Whether it is sure to leave all of a shape.
    pub fn spares(&self, shape: &Shape, transform: &DAffine3) -> bool {
        let Some(planes) = &self.planes else { return false };
        let bounds = match shape {
            Shape::Mesh(mesh) => mesh_bounds(mesh, transform),
            Shape::Bulk(bulk) => bulk_bounds(bulk, transform),
            _ => solid_bounds(shape, transform),
        };
        let farthest =
            |normal: DVec3| DVec3::select(normal.cmpgt(DVec3::ZERO), bounds.max, bounds.min);
        bounds.is_finite()
            && planes.iter().all(|plane| plane.dot(farthest(plane.truncate()).extend(1.0)) <= 0.0)
    }

    /// The number of its boolean, which is added if it is new. Its solids are in no BVH; they
    /// are put down to `part`.
    pub fn boolean(&self, part: u32, solids: &mut Vec<Solid>, booleans: &mut Vec<Boolean>) -> u32 {
        let number = self.number.get().unwrap_or_else(|| {
            let clips = std::iter::successors(Some(self), |clip| clip.outer.as_deref());
            let terms = clips.map(|clip| term(clip.shape, &clip.transform, false, part, solids));
            booleans.push(Boolean::new(Term::All(terms.collect(), self.bounds)));
            booleans.len() as u32 - 1
        });
        self.number.set(Some(number));
        number
    }
}

/// `cutting` is set under an odd number of subtractions.
fn term(
    shape: &Shape,
    transform: &DAffine3,
    cutting: bool,
    part: u32,
    solids: &mut Vec<Solid>,
) -> Term {
    if let Some((operation, members)) = shape.members() {
        let terms = members.iter().enumerate().map(|(index, member)| {
            let (placed, cuts) = (*transform * member.transform.0, operation.subtracts(index));
            term(&member.shape, &placed, cutting != cuts, part, solids)
        });
        return Term::combined(operation, terms.collect(), solid_bounds(shape, transform));
    }
    let placed = shape.form().map(|placed| (*transform * placed.transform, placed));
    let Some((from_form, placed)) = placed.filter(|(from, _)| from.inverse().is_finite()) else {
        return Term::Any(Vec::new());
    };
    let member = Term::Member(solids.len() as u32, placed.form.bounds(&from_form));
    solids.push(Solid {
        form: placed.form,
        to_form: from_form.inverse(),
        inside_out: cutting != placed.inside_out,
        part,
        boolean: None,
        index: 0,
    });
    if placed.inside_out { Term::Not(Box::new(member)) } else { member }
}
