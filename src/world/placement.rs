//! Opens groups, leaving a list of shapes that each know where they are.

use std::sync::Arc;

use glam::{DAffine3, DMat3};

use super::Space;
use crate::Place;
use crate::scene::{Material, Object, Shape};

/// Motion inside motion multiplies; the result is followed at no fewer times than this.
const NESTED_MOTION_KEYS: usize = 17;

/// A shape that is not a group, with all that it inherits.
pub(super) struct Placement<'a> {
    pub shape: &'a Shape,
    pub material: Option<&'a Arc<Material>>,
    pub place: Option<&'a Place>,
    /// The scene's object that it belongs to, counted from 1.
    pub object: u32,
    /// From the shape's space to the world's, at evenly spaced times. One if it is still.
    pub keys: Vec<DAffine3>,
}

pub(super) fn place_all<'a>(objects: &'a [Object], space: &Space) -> Vec<Placement<'a>> {
    let mut placements = Vec::with_capacity(objects.len());
    for (object, number) in objects.iter().zip(1..) {
        let keys = vec![space.transform()];
        let scene =
            Placement { shape: &object.shape, material: None, place: None, object: number, keys };
        scene.place(object, &mut placements);
    }
    placements
}

impl<'a> Placement<'a> {
    /// An object inside this one.
    pub fn child(&self, object: &'a Object) -> Self {
        let own = std::iter::once(&object.transform).chain(&object.motion).map(|key| key.0);
        let mut keys: Vec<DAffine3> = match self.keys[..] {
            [parent] => own.map(|key| parent * key).collect(),
            _ if object.motion.is_empty() => {
                self.keys.iter().map(|&key| key * object.transform.0).collect()
            }
            _ => {
                let own: Vec<DAffine3> = own.collect();
                let count = self.keys.len().max(own.len()).max(NESTED_MOTION_KEYS);
                let times = (0..count).map(|i| i as f64 / (count - 1) as f64);
                times.map(|time| key_at(&self.keys, time) * key_at(&own, time)).collect()
            }
        };
        if keys.iter().all(|key| *key == keys[0]) || !keys.iter().all(is_invertible) {
            keys.truncate(1);
        }
        Self {
            shape: &object.shape,
            material: object.material.as_ref().or(self.material),
            place: object.place.as_ref().or(self.place),
            object: self.object,
            keys,
        }
    }

    fn place(&self, object: &'a Object, placements: &mut Vec<Self>) {
        let child = self.child(object);
        match &object.shape {
            Shape::Group(objects) => {
                objects.iter().for_each(|inner| child.place(inner, placements))
            }
            _ => placements.push(child),
        }
    }
}

/// The transform at a time from 0 to 1. Points move in straight lines between the keys.
pub(super) fn key_at(keys: &[DAffine3], time: f64) -> DAffine3 {
    let position = time * (keys.len() - 1) as f64;
    let index = position as usize;
    let (early, late) = (keys[index], keys[(index + 1).min(keys.len() - 1)]);
    let share = position - index as f64;
    DAffine3::from_mat3_translation(
        early.matrix3 + (late.matrix3 - early.matrix3) * share,
        early.translation.lerp(late.translation, share),
    )
}

pub(super) fn is_invertible(transform: &DAffine3) -> bool {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = transform.matrix3;
    transform.matrix3.determinant().abs() > 1e-12 * x.length() * y.length() * z.length()
}

/// The factor of a transform that scales all lengths alike.
pub(super) fn uniform_scale(transform: &DAffine3) -> Option<f64> {
    let squares = transform.matrix3.transpose() * transform.matrix3;
    let square = squares.x_axis.x;
    squares.abs_diff_eq(DMat3::IDENTITY * square, square * 1e-9).then(|| square.sqrt())
}
