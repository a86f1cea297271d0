//! A boolean solid as a program of tests and jumps, which needs no stack at any depth.
//!
//! Each member is a leaf of the scene's BVH in its own right. A hit on it counts if the program
//! finds material on one side of the point and none on the other.

use glam::DVec3;

use super::Solid;
use crate::scene::Operation;
use crate::scene::bounds::Bounds;
use crate::scene::form::Form;

/// Where a test leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    Step(u16),
    Inside,
    Outside,
}

/// Asks whether a point is within `bounds`, and in the form of `solid` if there is one.
pub(crate) struct Step {
    pub bounds: Bounds,
    pub solid: Option<u32>,
    pub yes: Next,
    pub no: Next,
}

/// Tells whether a point is in a boolean solid.
pub(crate) struct Boolean {
    pub steps: Vec<Step>,
    pub start: Next,
}

/// A boolean solid as a CSG expression, each term with a box around what it holds.
pub(super) enum Term {
    Member(u32, Bounds),
    Not(Box<Term>),
    All(Vec<Term>, Bounds),
    Any(Vec<Term>),
}

impl Term {
    /// `bounds` are those of the result.
    pub fn combined(operation: Operation, mut terms: Vec<Self>, bounds: Bounds) -> Self {
        match operation {
            Operation::Intersection if !terms.is_empty() => Self::All(terms, bounds),
            Operation::Difference if !terms.is_empty() => {
                let cutters = Self::Not(Box::new(Self::Any(terms.split_off(1))));
                terms.push(cutters);
                Self::All(terms, bounds)
            }
            Operation::Complement => Self::Not(Box::new(Self::Any(terms))),
            _ => Self::Any(terms),
        }
    }

    fn bounds(&self) -> Bounds {
        match self {
            Self::Member(_, bounds) | Self::All(_, bounds) => *bounds,
            Self::Not(_) => Bounds::EVERYTHING,
            Self::Any(terms) => terms.iter().map(Self::bounds).fold(Bounds::EMPTY, Bounds::union),
        }
    }
}

impl Boolean {
    pub(super) fn new(term: Term) -> Self {
        let mut boolean = Self { steps: Vec::new(), start: Next::Outside };
        boolean.start = boolean.compile(term, Next::Inside, Next::Outside);
        boolean
    }

    /// Runs the program. `in_form` tells whether the point is in a solid's form.
    pub fn contains(&self, point: DVec3, mut in_form: impl FnMut(u32) -> bool) -> bool {
        let mut next = self.start;
        while let Next::Step(index) = next {
            let step = &self.steps[usize::from(index)];
            let passes = step.bounds.contains(point) && step.solid.is_none_or(&mut in_form);
            next = if passes { step.yes } else { step.no };
        }
        next == Next::Inside
    }

    /// Adds the steps of a term, last first, and returns the first.
    fn compile(&mut self, term: Term, yes: Next, no: Next) -> Next {
        match term {
            Term::Member(solid, bounds) => self.push(bounds, Some(solid), yes, no),
            Term::Not(inner) => self.compile(*inner, no, yes),
            Term::All(terms, bounds) => {
                let guarded = terms.len() > 1 && !matches!(terms[0], Term::Member(..));
                let first = terms.into_iter().rev().fold(yes, |rest, t| self.compile(t, rest, no));
                if guarded { self.push(bounds, None, first, no) } else { first }
            }
            Term::Any(terms) => {
                let boxed = terms.into_iter().map(|term| (term.bounds(), term));
                self.compile_any(boxed.collect(), yes, no)
            }
        }
    }

    /// Many alternatives are halved by place under guarding boxes, so that a point meets only
    /// those near it: a plate's 200 holes cost about twice what its 10 do.
    fn compile_any(&mut self, mut terms: Vec<(Bounds, Term)>, yes: Next, no: Next) -> Next {
        if terms.len() <= 3 {
            return terms.into_iter().rev().fold(no, |rest, (_, t)| self.compile(t, yes, rest));
        }
        let center = |b: &Bounds| if b.is_finite() { b.center() } else { DVec3::ZERO };
        let axis = Bounds::of_points(terms.iter().map(|t| center(&t.0))).size().max_position();
        terms.sort_by(|a, b| center(&a.0)[axis].total_cmp(&center(&b.0)[axis]));
        let bounds = terms.iter().map(|term| term.0).fold(Bounds::EMPTY, Bounds::union);
        let far = terms.split_off(terms.len() / 2);
        let far = self.compile_any(far, yes, no);
        let near = self.compile_any(terms, yes, far);
        self.push(bounds, None, near, no)
    }

    fn push(&mut self, bounds: Bounds, solid: Option<u32>, yes: Next, no: Next) -> Next {
        self.steps.push(Step { bounds: with_margin(bounds, 1e-5), solid, yes, no });
        Next::Step(self.steps.len() as u16 - 1)
    }
}

/// Grows a box by a share of its finite coordinates, so that points on its sides stay inside.
pub(super) fn with_margin(bounds: Bounds, share: f64) -> Bounds {
    let sides = bounds.min.to_array().into_iter().chain(bounds.max.to_array());
    let magnitude = sides.filter(|side| side.is_finite()).map(f64::abs).reduce(f64::max);
    let endless = if bounds.is_finite() { 0.0 } else { 1.0 };
    bounds.grown(magnitude.unwrap_or(0.0).max(endless) * share)
}

impl Solid {
    /// For a half-space, the gradient and offset of the height above it. Most rays test a floor,
    /// and need no more of its map.
    #[inline(always)]
    pub fn plane(&self) -> Option<(DVec3, f64)> {
        let is_plane = matches!(self.form, Form::HalfSpace);
        is_plane.then(|| (self.to_form.matrix3.row(1), self.to_form.translation.y))
    }

    /// Whether a point of the BVH's space is in the form.
    pub fn form_contains(&self, point: DVec3) -> bool {
        let point = self.to_form.transform_point3(point);
        self.form.field(point, self.form.outermost_face(point)).1 < 0.0
    }
}
