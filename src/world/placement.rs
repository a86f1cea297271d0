//! Opens groups, leaving a list of shapes that each know where they are.

use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DMat3};

use super::Space;
use super::clip::Clip;
use super::motion::key_at;
use crate::Place;
use crate::scene::bounds::Bounds;
use crate::scene::{Material, Object, Shape, Visibility};

/// Motion inside motion multiplies; the result is followed at no fewer times than this.
const NESTED_MOTION_KEYS: usize = 17;

/// A shape that is not a group, with all that it inherits.
pub(super) struct Placement<'a> {
    pub shape: &'a Shape,
    pub material: Option<&'a Arc<Material>>,
    pub tint: Option<[f32; 3]>,
    pub place: Option<&'a Place>,
    pub visibility: Visibility,
    pub clip: Option<Rc<Clip<'a>>>,
    /// The scene's object that it belongs to, counted from 1.
    pub object: u32,
    /// From the shape's space to the world's, at evenly spaced times. One if it is still.
    pub keys: Vec<DAffine3>,
    /// It moves, even if `keys` has been cut down to where it starts.
    pub moves: bool,
}

pub(super) fn place_all<'a>(objects: &'a [Object], space: &Space) -> Vec<Placement<'a>> {
    let mut placements = Vec::with_capacity(objects.len());
    for (object, number) in objects.iter().zip(1..) {
        let keys = vec![space.transform()];
        let scene = Placement {
            shape: &object.shape,
            material: None,
            tint: None,
            place: None,
            visibility: Visibility::ALL,
            clip: None,
            object: number,
            keys,
            moves: false,
        };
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
        let clip = object.clip.as_ref().map(|solid| Clip::new(solid, keys[0], self.clip.clone()));
        Self {
            shape: &object.shape,
            visibility: self.visibility.and(object.visibility),
            clip: clip.map(Rc::new).or_else(|| self.clip.clone()),
            material: object.material.as_ref().or(self.material),
            tint: object.tint,
            place: object.place.as_ref().or(self.place),
            object: self.object,
            moves: self.moves || keys.len() > 1,
            keys,
        }
    }

    /// Its clip, unless that is sure to leave all of it.
    pub fn cutting_clip(&self) -> Option<&Clip<'a>> {
        self.clip.as_deref().filter(|clip| self.moves || !clip.spares(self.shape, &self.keys[0]))
    }

    /// Around all of it that its clip can leave, where it is when the shutter opens.
    pub fn kept_bounds(&self) -> Bounds {
        self.clip.as_ref().filter(|_| !self.moves).map_or(Bounds::EVERYTHING, |clip| clip.bounds)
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
