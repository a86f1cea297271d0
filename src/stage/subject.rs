//! What kind of thing a model is: how large, whether flat, whether a room.

use glam::{DAffine3, DMat3, DVec3};

use super::focus::Focus;
use super::room::Room;
use super::samples::{Sample, sample_with};
use crate::formats::models::Model;
use crate::scene::bounds::Bounds;
use crate::scene::extent::{bounds_after, bounds_of};
use crate::scene::{Light, Object, Shape};
use crate::{Error, Result};

/// A model is flat if it is thinner than this share of its size.
const FLAT: f64 = 0.005;

pub(super) struct Subject<'a> {
    /// What is framed, of all poses together.
    pub objects: Vec<Object>,
    /// At least one, each whole. The samples and the room are of the first.
    pub poses: &'a [Model],
    /// Of each pose.
    pub focuses: &'a [Focus],
    pub bounds: Bounds,
    /// The diagonal of `bounds`, with room for the spheres of points. Above 0.
    pub size: f64,
    /// Of the largest sphere that stands for a point.
    pub point_radius: f64,
    /// Spread evenly by area.
    pub samples: Vec<Sample>,
    /// Of each sample.
    single_sided: Vec<bool>,
    /// The way that a flat model faces.
    pub face: Option<DVec3>,
    pub room: Option<Room>,
}

impl<'a> Subject<'a> {
    /// There is at least one pose.
    pub fn survey(poses: &'a [Model], focuses: &'a [Focus]) -> Result<Self> {
        let objects: Vec<_> = focuses.iter().flat_map(|focus| &focus.framed).cloned().collect();
        let bounds = bounds_of(&objects);
        if !bounds.is_finite() {
            return Err(Error::input("the model has no triangles or points to show"));
        }
        let radius = |object: &Object| match &object.shape {
            Shape::Points(cloud) => cloud.radius * object.transform.0.matrix3.x_axis.length(),
            _ => 0.0,
        };
        let point_radius = objects.iter().map(radius).fold(0.0, f64::max);
        let size = bounds.grown(point_radius).size().length();
        if !size.is_normal() {
            return Err(Error::input("the model has no size: all its vertices are at one point"));
        }
        let first = &focuses[0].framed;
        let is_single_sided =
            |object: &Object| object.material.as_ref().is_some_and(|own| own.single_sided);
        let sampled = sample_with(first, |sample, object, _| (sample, is_single_sided(object)));
        let (samples, single_sided): (Vec<_>, _) = sampled.into_iter().unzip();
        let face = face(&objects, &samples, bounds, size);
        let room = if face.is_none() { Room::find(first, &poses[0].lights, bounds) } else { None };
        Ok(Self {
            objects,
            poses,
            focuses,
            bounds,
            size,
            point_radius,
            samples,
            single_sided,
            face,
            room,
        })
    }

    /// Whether nearly all of it is single-sided and turned from an eye.
    pub fn is_turned_away(&self, eye: DVec3) -> bool {
        let is_hidden = |&(sample, &single_sided): &(&Sample, &bool)| {
            single_sided && sample.normal.is_some_and(|own| own.dot(eye - sample.position) < 0.0)
        };
        let hidden = self.samples.iter().zip(&self.single_sided).filter(is_hidden);
        10 * hidden.count() > 9 * self.samples.len()
    }

    /// The glowing panels that light a room.
    pub fn lamps(&self) -> &[Light] {
        self.room.as_ref().map_or(&[], |room| &room.lamps)
    }
}

/// The least and the greatest that the objects reach along a unit vector.
pub(super) fn span(objects: &[Object], direction: DVec3) -> [f64; 2] {
    let (u, v) = direction.any_orthonormal_pair();
    let onto = DAffine3::from_mat3(DMat3::from_cols(direction, u, v).transpose());
    let bounds = bounds_after(objects, &onto);
    [bounds.min.x, bounds.max.x]
}

fn face(objects: &[Object], samples: &[Sample], bounds: Bounds, size: f64) -> Option<DVec3> {
    let normals = samples.iter().filter_map(|sample| sample.normal);
    let thinnest = DVec3::AXES[bounds.size().min_position()];
    let direction = if bounds.size().min_element() < FLAT * size {
        thinnest
    } else {
        let normal = normals.clone().next()?;
        let parallel = normals.clone().filter(|other| other.dot(normal).abs() > 0.99).count();
        let thin = || matches!(span(objects, normal), [low, high] if high - low < FLAT * size);
        (2 * parallel > samples.len() && thin())
            .then_some(normal * normal.element_sum().signum())?
    };
    // A sheet has a front. A thin solid has none, and is seen from the positive side.
    let backward =
        normals.map(|normal| normal.dot(direction)).sum::<f64>() < -0.5 * samples.len() as f64;
    Some(if backward { -direction } else { direction })
}
