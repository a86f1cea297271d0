//! Shapes, and the objects that place them.

use std::sync::Arc;

use super::{Bulk, Material, Mesh, PointCloud, Transform, Vector};
use crate::Place;

/// A shape with a material and a place in the world.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Object {
    /// The shape, in its own space.
    pub shape: Shape,
    /// `None` takes the material of the enclosing object, or else the default one.
    pub material: Option<Arc<Material>>,
    /// Multiplies the diffuse colour, as vertex colours do, so that many objects can share one
    /// material. Only for a sphere, a box or a cone that is in no boolean.
    pub tint: Option<[f32; 3]>,
    /// From the shape's space to that of the enclosing object, when the shutter opens.
    pub transform: Transform,
    /// What `transform` becomes at evenly spaced later times, the last as the shutter closes.
    /// Points move in straight lines between them. Members of a boolean cannot move.
    pub motion: Vec<Transform>,
    /// A solid in the shape's space. Only the surface inside it stays, and the cut is left open.
    /// It cannot move, so neither can this object nor one that encloses it.
    pub clip: Option<Arc<Object>>,
    /// Which rays meet the object. What an enclosing object hides from, this one does too.
    pub visibility: Visibility,
    /// Where a file declares the object.
    pub place: Option<Place>,
}

impl Object {
    /// The shape, still and untransformed, with no material of its own.
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            material: None,
            tint: None,
            transform: Transform::IDENTITY,
            motion: Vec::new(),
            clip: None,
            visibility: Visibility::ALL,
            place: None,
        }
    }

    /// Gives the object a material.
    #[must_use]
    pub fn with_material(mut self, material: impl Into<Arc<Material>>) -> Self {
        self.material = Some(material.into());
        self
    }

    /// Applies a further transform, after those that the object has.
    #[must_use]
    pub fn transformed(mut self, transform: Transform) -> Self {
        for key in std::iter::once(&mut self.transform).chain(&mut self.motion) {
            *key = key.then(transform);
        }
        self
    }
}

/// Which rays meet an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visibility {
    /// Those from the camera, straight or refracted.
    pub camera: bool,
    /// Those that have been reflected or have bounced.
    pub reflections: bool,
    /// Those to lamps, and those of ambient occlusion.
    pub shadows: bool,
}

impl Visibility {
    /// Every ray meets it.
    pub const ALL: Self = Self { camera: true, reflections: true, shadows: true };

    /// The rays that both allow.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            camera: self.camera && other.camera,
            reflections: self.reflections && other.reflections,
            shadows: self.shadows && other.shadows,
        }
    }
}

impl Default for Visibility {
    fn default() -> Self {
        Self::ALL
    }
}

/// A shape. Make one with the function of the same name.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the constructors describe the fields")]
pub enum Shape {
    /// See [`Shape::sphere`].
    #[non_exhaustive]
    Sphere { center: Vector, radius: f64 },
    /// See [`Shape::plane`].
    #[non_exhaustive]
    Plane { point: Vector, normal: Vector },
    /// See [`Shape::cuboid`].
    #[non_exhaustive]
    Cuboid { min: Vector, max: Vector },
    /// See [`Shape::cone`], [`Shape::cylinder`] and [`Shape::tube`].
    #[non_exhaustive]
    Cone { base: Vector, top: Vector, base_radius: f64, top_radius: f64, open: bool },
    /// See [`Shape::disc`].
    #[non_exhaustive]
    Disc { center: Vector, normal: Vector, radius: f64, inner_radius: f64 },
    /// See [`Shape::torus`].
    #[non_exhaustive]
    Torus { center: Vector, axis: Vector, major_radius: f64, minor_radius: f64 },
    /// Where ax + by + cz + d <= 0 for each `[a, b, c, d]`.
    Polyhedron(Vec<[f64; 4]>),
    /// Where the sum of these times xx, yy, zz, xy, xz, yz, x, y, z and 1 is at most 0.
    Quadric([f64; 10]),
    /// Triangles. A large mesh that several objects share is stored once.
    Mesh(Arc<Mesh>),
    /// Small spheres.
    Points(Arc<PointCloud>),
    /// A solid made from solids: any shapes but meshes, points, discs and open cones.
    /// A group among the members counts as the union of its objects.
    Boolean(Operation, Arc<[Object]>),
    /// Objects placed together. Clones share them.
    Group(Arc<[Object]>),
    /// Many spheres or cylinders. They cannot be members of a boolean.
    Bulk(Arc<Bulk>),
}

/// How a boolean combines its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// What is in any of them, with no inner faces.
    Union,
    /// What is in all of them.
    Intersection,
    /// What is in the first and in none of the others.
    Difference,
    /// What is in none of them.
    Complement,
}

impl Operation {
    /// Whether the member at this place takes material away.
    pub(crate) fn subtracts(self, index: usize) -> bool {
        self == Self::Complement || self == Self::Difference && index > 0
    }
}

impl Shape {
    /// A ball. A negative radius turns it inside out.
    pub fn sphere(center: Vector, radius: f64) -> Self {
        Self::Sphere { center, radius }
    }

    /// An endless plane. As a solid, it is the side that the normal points away from.
    pub fn plane(point: Vector, normal: Vector) -> Self {
        Self::Plane { point, normal }
    }

    /// A box along the axes.
    pub fn cuboid(min: Vector, max: Vector) -> Self {
        Self::Cuboid { min, max }
    }

    /// A cylinder with caps.
    pub fn cylinder(base: Vector, top: Vector, radius: f64) -> Self {
        Self::cone(base, top, radius, radius)
    }

    /// A cone with caps; either radius may be 0.
    pub fn cone(base: Vector, top: Vector, base_radius: f64, top_radius: f64) -> Self {
        Self::Cone { base, top, base_radius, top_radius, open: false }
    }

    /// A cone or cylinder without caps. Negative radii turn it inside out.
    pub fn tube(base: Vector, top: Vector, base_radius: f64, top_radius: f64) -> Self {
        Self::Cone { base, top, base_radius, top_radius, open: true }
    }

    /// A flat disc, with a hole if `inner_radius` is above 0.
    pub fn disc(center: Vector, normal: Vector, radius: f64, inner_radius: f64) -> Self {
        Self::Disc { center, normal, radius, inner_radius }
    }

    /// A tube of `minor_radius` around a circle of `major_radius`.
    pub fn torus(center: Vector, axis: Vector, major_radius: f64, minor_radius: f64) -> Self {
        Self::Torus { center, axis, major_radius, minor_radius }
    }

    /// One flat triangle.
    pub fn triangle(vertices: [Vector; 3]) -> Self {
        Self::Mesh(Arc::new(Mesh::new(&vertices, vec![[0, 1, 2]])))
    }

    /// Solids combined into one.
    pub fn boolean(operation: Operation, members: impl Into<Arc<[Object]>>) -> Self {
        Self::Boolean(operation, members.into())
    }

    /// Objects placed together.
    pub fn group(objects: impl Into<Arc<[Object]>>) -> Self {
        Self::Group(objects.into())
    }

    /// Those of a boolean, or of a group as the union that it counts as in one.
    pub(crate) fn members(&self) -> Option<(Operation, &[Object])> {
        match self {
            Self::Boolean(operation, members) => Some((*operation, members)),
            Self::Group(members) => Some((Operation::Union, members)),
            _ => None,
        }
    }

    pub(crate) fn takes_tint(&self) -> bool {
        matches!(self, Self::Sphere { .. } | Self::Cuboid { .. } | Self::Cone { .. })
    }

    /// Whether its vertices, points or shapes in bulk have colours of their own.
    pub(crate) fn has_colors(&self) -> bool {
        match self {
            Self::Mesh(mesh) => !mesh.colors.is_empty(),
            Self::Points(cloud) => !cloud.colors.is_empty(),
            Self::Bulk(bulk) => !bulk.colors.is_empty(),
            _ => false,
        }
    }

    /// What a scene file calls this kind of shape.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Sphere { .. } => "sphere",
            Self::Plane { .. } => "plane",
            Self::Cuboid { .. } => "box",
            Self::Cone { base_radius, top_radius, .. } if base_radius == top_radius => "cylinder",
            Self::Cone { .. } => "cone",
            Self::Disc { .. } => "disc",
            Self::Torus { .. } => "torus",
            Self::Polyhedron(_) => "polyhedron",
            Self::Quadric(_) => "quadric",
            Self::Mesh(mesh) if mesh.triangles.len() == 1 => "triangle",
            Self::Mesh(_) => "mesh",
            Self::Points(_) => "points",
            Self::Boolean(Operation::Union, _) => "union",
            Self::Boolean(Operation::Intersection, _) => "intersection",
            Self::Boolean(Operation::Difference, _) => "difference",
            Self::Boolean(Operation::Complement, _) => "complement",
            Self::Group(_) => "group",
            Self::Bulk(bulk) if bulk.is_spheres() => "sphere",
            Self::Bulk(_) => "cylinder",
        }
    }
}

impl Bulk {
    /// One of its spheres or cylinders.
    pub(crate) fn shape(&self, index: usize) -> Shape {
        let ([base, top], radius) = (self.ends(index), self.radius(index));
        match (self.is_spheres(), self.open) {
            (true, _) => Shape::sphere(base, radius),
            (false, true) => Shape::tube(base, top, radius, radius),
            (false, false) => Shape::cylinder(base, top, radius),
        }
    }
}
