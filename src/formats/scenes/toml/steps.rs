//! `transform` and `motion`: lists of steps, and the keys of motion blur that they give.

use glam::DVec3;

use super::keyframes::Keyed;
use super::read::{At, Read, schema, table};
use super::source::{Checked, Node};
use super::values::{Factors, Point, Real};
use crate::formats::common::exposure::Exposure;
use crate::scene::Transform;

table! {
    /// One step of a transform: exactly one of `scale`, `rotate`, `translate` and `matrix`.
    StepTable {
        /// One factor, or one for each axis.
        scale: Option<Keyed<Factors>>,
        /// Degrees about X, then Y, then Z.
        rotate: Option<Keyed<Point>>,
        /// An offset.
        translate: Option<Keyed<Point>>,
        /// An affine 4x4 matrix in column-major order.
        matrix: Option<At<[Real; 16]>>,
        /// The point that `scale`, `rotate` or `matrix` leaves in place, instead of the origin.
        about: Option<Point>,
    }
}

#[derive(Clone)]
enum Action {
    Scale(Keyed<Factors>),
    Rotate(Keyed<Point>),
    Translate(Keyed<Point>),
    Matrix(Transform),
}

#[derive(Clone)]
pub(super) struct Step {
    action: Action,
    about: Option<DVec3>,
}

schema!([] Step, |generator| {
    "allOf": [generator.subschema_for::<StepTable>()],
    "oneOf": [
        { "required": ["scale"] },
        { "required": ["rotate"] },
        { "required": ["translate"] },
        { "required": ["matrix"] },
    ],
});

impl Read for Step {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        let table = StepTable::read(node, name)?;
        let actions = [
            table.scale.map(Action::Scale),
            table.rotate.map(Action::Rotate),
            table.translate.map(Action::Translate),
            table.matrix.as_ref().map(affine).transpose()?.map(Action::Matrix),
        ];
        let mut actions = actions.into_iter().flatten();
        let (Some(action), None) = (actions.next(), actions.next()) else {
            return Err(table
                .origin
                .mistake("a step needs exactly one of `scale`, `rotate`, `translate` and `matrix`")
                .help("steps apply in order: [{ scale = 2 }, { translate = [1, 0, 0] }]"));
        };
        Ok(Self { action, about: table.about.map(|point| point.0.into()) })
    }
}

fn affine(matrix: &At<[Real; 16]>) -> Checked<Transform> {
    let entries = matrix.value.map(f64::from);
    let last_row = [entries[3], entries[7], entries[11], entries[15] - 1.0];
    if last_row.iter().any(|entry| entry.abs() > 1e-6) {
        return Err(matrix
            .origin
            .mistake("the matrix is not affine: its last row must be 0, 0, 0, 1")
            .help("the order is column-major, so the translation is the 13th to 15th numbers"));
    }
    let transform = Transform::from_matrix(entries);
    if transform.is_singular() {
        return Err(matrix.origin.mistake("the matrix is singular: it flattens space"));
    }
    Ok(transform)
}

impl Step {
    pub fn changes(&self) -> bool {
        match &self.action {
            Action::Scale(factors) => factors.changes(),
            Action::Rotate(value) | Action::Translate(value) => value.changes(),
            Action::Matrix(_) => false,
        }
    }

    /// Whether every part of the step, from none to all of it, is a sound transform.
    pub fn can_be_gradual(&self) -> bool {
        match &self.action {
            Action::Scale(factors) => factors.at(Exposure::FIRST).min_element() > 0.0,
            Action::Rotate(_) | Action::Translate(_) => true,
            Action::Matrix(_) => false,
        }
    }

    /// `share` of the step, as it is once `progress` of the exposure has passed.
    fn transform(&self, exposure: Exposure, progress: f64, share: f64) -> Transform {
        let transform = match &self.action {
            Action::Scale(factors) => Transform::scale(
                (factors.during(exposure, progress) * share + (1.0 - share)).into(),
            ),
            Action::Rotate(degrees) => {
                Transform::rotate((degrees.during(exposure, progress) * share).into())
            }
            Action::Translate(offset) => {
                Transform::translate((offset.during(exposure, progress) * share).into())
            }
            Action::Matrix(matrix) => *matrix,
        };
        self.about.map_or(transform, |point| {
            Transform::translate((-point).into())
                .then(transform)
                .then(Transform::translate(point.into()))
        })
    }

    fn degrees(&self, exposure: Exposure, progress: f64) -> DVec3 {
        match &self.action {
            Action::Rotate(degrees) => degrees.during(exposure, progress),
            _ => DVec3::ZERO,
        }
    }
}

/// Where an object is at any time.
#[derive(Clone, Default)]
pub(super) struct Path {
    pub transform: Vec<Step>,
    /// Applied after `transform`, growing from nothing to whole while the shutter is open.
    pub motion: Vec<Step>,
}

impl Path {
    pub fn changes(&self) -> bool {
        self.transform.iter().chain(&self.motion).any(Step::changes)
    }

    pub fn transform(&self, exposure: Exposure, progress: f64) -> Transform {
        let whole = self.transform.iter().map(|step| step.transform(exposure, progress, 1.0));
        let begun = self.motion.iter().filter(|_| progress > 0.0);
        let partial = begun.map(|step| step.transform(exposure, progress, progress));
        whole.chain(partial).reduce(Transform::then).unwrap_or(Transform::IDENTITY)
    }

    /// The value of `Object::motion`: enough keys that a turn stays round.
    pub fn motion_keys(&self, exposure: Exposure) -> Vec<Transform> {
        const DEGREES_A_KEY: f64 = 5.0;
        const KEYS_OF_A_CURVE: usize = 4;
        const MOST_KEYS: usize = 64;
        if self.motion.is_empty() && (exposure.shutter == 0.0 || !self.changes()) {
            return Vec::new();
        }
        let [open, middle, close] = [0.0, 0.5, 1.0].map(|at| self.transform(exposure, at));
        let keyed = self
            .transform
            .iter()
            .map(|step| step.degrees(exposure, 1.0) - step.degrees(exposure, 0.0));
        let added = self.motion.iter().map(|step| step.degrees(exposure, 1.0));
        let degrees: f64 = keyed.chain(added).map(|turn| turn.abs().element_sum()).sum();
        let count = if degrees > 0.0 {
            ((degrees / DEGREES_A_KEY).ceil() as usize).max(2)
        } else if open == middle && open == close {
            0
        } else if is_straight([open, middle, close]) {
            1
        } else {
            KEYS_OF_A_CURVE
        };
        let count = count.min(MOST_KEYS);
        (1..=count).map(|key| self.transform(exposure, key as f64 / count as f64)).collect()
    }
}

fn is_straight(transforms: [Transform; 3]) -> bool {
    let [open, middle, close] = transforms.map(|transform| transform.0.to_cols_array());
    (0..open.len()).all(|i| {
        (open[i].midpoint(close[i]) - middle[i]).abs() <= 1e-6 * (close[i] - open[i]).abs()
    })
}
