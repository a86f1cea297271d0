//! Triangle meshes and point clouds.

use std::fmt;

use glam::{DVec3, Vec3};

use super::Vector;

/// Triangles that share vertices. Each list of attributes is empty or has one entry a vertex.
#[derive(Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Added to every position, so that a mesh far from zero keeps its detail in `f32`.
    pub origin: Vector,
    /// The vertices, measured from `origin`.
    pub positions: Vec<[f32; 3]>,
    /// Three vertices each, counter-clockwise when seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// Shading normals, of any length. A triangle with a zero normal at a corner is flat.
    pub normals: Vec<[f32; 3]>,
    /// Texture coordinates, with v growing down the image.
    pub uvs: Vec<[f32; 2]>,
    /// Linear colours with alpha, which multiply the diffuse colour.
    pub colors: Vec<[f32; 4]>,
    /// Further texture coordinates, for the textures that [ask for them](super::Texture::uv_set).
    pub second_uvs: Vec<[f32; 2]>,
    /// Where red points in a normal map, and then 1 or -1: green points along that times the cross
    /// product of normal and tangent. Where there are none, or a zero one, each triangle's
    /// texture coordinates tell.
    pub tangents: Vec<[f32; 4]>,
}

impl Mesh {
    /// A flat-shaded mesh. The origin is chosen to lose the least precision.
    pub fn new(vertices: &[Vector], triangles: Vec<[u32; 3]>) -> Self {
        let (origin, positions) = narrow(vertices);
        Self { origin, positions, triangles, ..Self::default() }
    }

    pub(crate) fn vertex(&self, index: u32) -> DVec3 {
        DVec3::from(self.origin) + Vec3::from(self.positions[index as usize]).as_dvec3()
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mesh({} triangles)", self.triangles.len())
    }
}

/// Points, drawn as spheres of one size.
#[derive(Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PointCloud {
    /// Added to every position, so that a cloud far from zero keeps its detail in `f32`.
    pub origin: Vector,
    /// The points, measured from `origin`.
    pub positions: Vec<[f32; 3]>,
    /// Empty, or a linear colour for each point, which multiplies the diffuse colour.
    pub colors: Vec<[f32; 3]>,
    /// Of each sphere.
    pub radius: f64,
}

impl PointCloud {
    /// A cloud without colours. The origin is chosen to lose the least precision.
    pub fn new(points: &[Vector], radius: f64) -> Self {
        let (origin, positions) = narrow(points);
        Self { origin, positions, colors: Vec::new(), radius }
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = DVec3> + '_ {
        let origin = DVec3::from(self.origin);
        self.positions.iter().map(move |&p| origin + Vec3::from(p).as_dvec3())
    }
}

impl fmt::Debug for PointCloud {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PointCloud({} points)", self.positions.len())
    }
}

/// Splits points into a common origin and `f32` offsets.
///
/// The origin stays at zero unless the points are far from it for their spread. Neighbouring
/// meshes then round a shared vertex alike, and no crack opens between them.
fn narrow(points: &[Vector]) -> (Vector, Vec<[f32; 3]>) {
    const FAR: f64 = 1024.0;
    let (min, max) = points
        .iter()
        .fold((DVec3::MAX, DVec3::MIN), |(min, max), &p| (min.min(p.into()), max.max(p.into())));
    let center = min.midpoint(max);
    let far = center.abs().max_element() > FAR * (max - min).max_element();
    let origin = if far && center.is_finite() { center } else { DVec3::ZERO };
    let offset = |&p: &Vector| (DVec3::from(p) - origin).as_vec3().into();
    (origin.into(), points.iter().map(offset).collect())
}
