//! Many spheres or cylinders of one material.

use std::fmt;

use super::Vector;

/// Many spheres, or many cylinders, that differ only in place, size and colour.
///
/// They look as if each were an [`Object`](super::Object), at a small part of the time and memory.
///
/// ```
/// use whitted::scene::{Bulk, Object, Shape};
///
/// let mut atoms = Bulk::spheres(vec![[0.0; 3], [1.1, 0.0, 0.0]], vec![0.7, 0.6]);
/// atoms.colors = vec![[0.1; 3], [1.0, 0.0, 0.0]];
/// let object = Object::new(Shape::Bulk(atoms.into()));
/// ```
#[derive(Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Bulk {
    /// The centre of each sphere, or of one end of each cylinder.
    pub points: Vec<Vector>,
    /// Empty for spheres; else the centre of each cylinder's other end.
    pub tops: Vec<Vector>,
    /// One for all, or one for each. Above 0.
    pub radii: Vec<f64>,
    /// Empty, or a linear colour for each, which multiplies the diffuse colour.
    pub colors: Vec<[f32; 3]>,
    /// Cylinders have no caps.
    pub open: bool,
}

impl Bulk {
    /// Spheres without colours.
    pub fn spheres(centers: Vec<Vector>, radii: Vec<f64>) -> Self {
        Self { points: centers, radii, ..Self::default() }
    }

    /// Cylinders with caps, and without colours.
    pub fn cylinders(bases: Vec<Vector>, tops: Vec<Vector>, radii: Vec<f64>) -> Self {
        Self { points: bases, tops, radii, ..Self::default() }
    }

    pub(crate) fn is_spheres(&self) -> bool {
        self.tops.is_empty()
    }

    pub(crate) fn radius(&self, index: usize) -> f64 {
        self.radii[index.min(self.radii.len() - 1)]
    }

    /// The two ends of a cylinder, or a sphere's centre twice.
    pub(crate) fn ends(&self, index: usize) -> [Vector; 2] {
        [self.points[index], *self.tops.get(index).unwrap_or(&self.points[index])]
    }
}

impl fmt::Debug for Bulk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.is_spheres() { "spheres" } else { "cylinders" };
        write!(f, "Bulk({} {kind})", self.points.len())
    }
}
