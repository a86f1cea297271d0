//! Primitives under a tree.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3, Vec3A};
use rayon::prelude::*;

use super::placement::key_at;
use super::{Source, Space, corners_of};
use crate::bvh::{self, Aabb, Bvh, Item, Tree};
use crate::scene::Mesh;
use crate::scene::bounds::Bounds;
use crate::scene::extent::mesh_bounds;
use crate::scene::form::Form;

/// A leaf of a tree, in that tree's space.
#[derive(Clone, Copy)]
pub(crate) enum Primitive {
    /// `index` is its place in its mesh. In a mesh's own tree, the instance names the part.
    Triangle {
        corners: [Vec3; 3],
        part: u32,
        index: u32,
    },
    /// Inside out if the radius is negative. `index` is its place in its point cloud.
    Sphere {
        center: DVec3,
        radius: f64,
        part: u32,
        index: u32,
    },
    Solid(u32),
    Instance(u32),
}

/// An analytic shape under any transform, alone or in a boolean.
pub(crate) struct Solid {
    pub form: Form,
    /// From the tree's space.
    pub to_form: DAffine3,
    /// The material is where the form is not, as with a cutter.
    pub inside_out: bool,
    pub part: u32,
    pub boolean: Option<u32>,
}

/// A tree, placed in the top one.
pub(crate) struct Instance {
    pub tree: u32,
    /// The part of all its triangles, if the tree is a mesh's own.
    pub part: Option<u32>,
    /// From the tree's space to the world's, at evenly spaced times. One if it is still.
    pub keys: Vec<DAffine3>,
    /// The inverse of the first key.
    pub to_tree: DAffine3,
}

impl Instance {
    pub fn to_tree_at(&self, time: f64) -> DAffine3 {
        if self.keys.len() == 1 { self.to_tree } else { key_at(&self.keys, time).inverse() }
    }
}

/// A tree and its leaves.
pub(crate) struct Geometry {
    pub tree: Tree,
    pub primitives: Vec<Primitive>,
    /// The attributes of its triangles, if it is a mesh's own tree.
    pub source: Option<Source>,
}

/// A mesh's own tree, which does not depend on where the mesh is placed.
#[derive(Clone)]
pub(super) struct MeshTree {
    pub geometry: Arc<Geometry>,
    /// From the mesh's space.
    pub to_tree: DAffine3,
    /// In the tree's space.
    pub bounds: Bounds,
}

impl MeshTree {
    pub fn new(mesh: &Arc<Mesh>, bvh: Bvh) -> Self {
        let bounds = mesh_bounds(mesh, &DAffine3::IDENTITY);
        let to_tree = Space::inside(bounds).transform();
        let mut heap = Heap::default();
        heap.add_mesh(mesh, &to_tree, 0);
        let geometry = Geometry { source: Some(Source::mesh(mesh, &to_tree)), ..heap.build(bvh) };
        Self { geometry: Arc::new(geometry), to_tree, bounds: bounds.transformed(&to_tree) }
    }
}

/// Primitives on their way into a tree. Triangles are spelt out only once they are sorted,
/// which keeps the peak of memory low.
#[derive(Default)]
pub(super) struct Heap {
    meshes: Vec<PlacedMesh>,
    triangles: usize,
    others: Vec<(Primitive, Aabb)>,
}

struct PlacedMesh {
    mesh: Arc<Mesh>,
    vertices: Vec<Vec3>,
    mirrored: bool,
    part: u32,
    /// Triangles of the heap before this mesh's.
    first: usize,
}

impl PlacedMesh {
    fn corners(&self, triangle: usize) -> [Vec3; 3] {
        corners_of(&self.mesh, triangle, self.mirrored).map(|index| self.vertices[index as usize])
    }

    /// `None` for a triangle with no area, which no ray can hit.
    fn item(&self, triangle: usize) -> Option<Item> {
        let corners = self.corners(triangle);
        let [a, b, c] = corners.map(Vec3::as_dvec3);
        ((b - a).cross(c - a).length_squared() > 0.0).then(|| {
            let [a, b, c] = corners.map(Vec3A::from);
            let bounds = Aabb { min: a.min(b).min(c), max: a.max(b).max(c) };
            Item::new(bounds.padded(), (self.first + triangle) as u32)
        })
    }
}

impl Heap {
    pub fn add_mesh(&mut self, mesh: &Arc<Mesh>, to_tree: &DAffine3, part: u32) {
        let place = |index| to_tree.transform_point3(mesh.vertex(index)).as_vec3();
        self.meshes.push(PlacedMesh {
            mesh: mesh.clone(),
            vertices: (0..mesh.positions.len() as u32).map(place).collect(),
            mirrored: to_tree.matrix3.determinant() < 0.0,
            part,
            first: self.triangles,
        });
        self.triangles += mesh.triangles.len();
    }

    /// A primitive with empty bounds is dropped.
    pub fn add(&mut self, primitive: Primitive, bounds: Bounds) {
        if !bounds.is_empty() {
            self.others.push((primitive, Aabb::enclosing(bounds)));
        }
    }

    pub fn len(&self) -> usize {
        self.triangles + self.others.len()
    }

    pub fn build(self, bvh: Bvh) -> Geometry {
        let mut items = Vec::with_capacity(self.len());
        for placed in &self.meshes {
            items.extend((0..placed.mesh.triangles.len()).filter_map(|index| placed.item(index)));
        }
        let ids = self.triangles as u32..;
        items.extend(self.others.iter().zip(ids).map(|(other, id)| Item::new(other.1, id)));
        let (tree, order) = bvh::build(items, bvh);
        let primitives =
            order.par_iter().with_min_len(1 << 14).map(|&id| self.primitive(id as usize));
        Geometry { tree, primitives: primitives.collect(), source: None }
    }

    fn primitive(&self, id: usize) -> Primitive {
        if let Some(other) = id.checked_sub(self.triangles) {
            return self.others[other].0;
        }
        let placed = &self.meshes[self.meshes.partition_point(|mesh| mesh.first <= id) - 1];
        let index = id - placed.first;
        Primitive::Triangle {
            corners: placed.corners(index),
            part: placed.part,
            index: index as u32,
        }
    }
}
