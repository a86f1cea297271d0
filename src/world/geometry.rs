//! Primitives under a tree.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use rayon::prelude::*;

use super::placement::key_at;
use super::{Source, Space, Triangle};
use crate::bvh::{self, Aabb, Bvh, Child, Item, Tree};
use crate::scene::Mesh;
use crate::scene::bounds::Bounds;
use crate::scene::extent::mesh_bounds;
use crate::scene::form::Form;

/// A leaf of a tree, in that tree's space.
#[derive(Clone, Copy)]
pub(crate) enum Primitive {
    Triangle(Triangle),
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

impl Geometry {
    /// One primitive, or two triangles.
    pub fn leaf(&self, leaf: Child) -> &[Primitive] {
        let paired =
            matches!(&self.primitives[leaf.index()], Primitive::Triangle(first) if first.paired);
        &self.primitives[leaf.index()..][..1 + usize::from(paired)]
    }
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
    fn triangle(&self, index: usize) -> Triangle {
        let corners = self.mesh.triangles[index].map(|vertex| self.vertices[vertex as usize]);
        Triangle::new(corners, self.mirrored, self.part, index as u32)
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
        let (mut tree, leaves) = bvh::build(self.items(), bvh);
        let mut ids = Vec::with_capacity(self.len());
        let mut places = leaves;
        for place in &mut places {
            let leaf = std::mem::replace(place, ids.len() as u32);
            ids.push(leaf);
            ids.extend((leaf & 1 == 1).then_some(leaf + 1));
        }
        tree.renumber_leaves(&places);
        drop(places);
        let primitives = ids.par_iter().with_min_len(1 << 14).map(|&id| self.primitive(id));
        Geometry { tree, primitives: primitives.collect(), source: None }
    }

    /// An item's id is twice its first primitive's place in the heap, plus 1 for a pair.
    /// Triangles with no area, which no ray can hit, are left out.
    fn items(&self) -> Vec<Item> {
        let mut items = Vec::with_capacity(self.len());
        let mut single: Option<(u32, Triangle)> = None;
        let triangles = self
            .meshes
            .iter()
            .flat_map(|placed| (0..placed.mesh.triangles.len()).map(|i| placed.triangle(i)));
        for (triangle, place) in triangles.zip(0..).filter(|(triangle, _)| triangle.has_area()) {
            match single
                .take()
                .filter(|(before, other)| before + 1 == place && other.pairs_with(&triangle))
            {
                Some((before, other)) => {
                    items.pop();
                    items.push(Item::new(
                        other.bounds().union(triangle.bounds()).padded(),
                        2 * before + 1,
                    ));
                }
                None => {
                    items.push(Item::new(triangle.bounds().padded(), 2 * place));
                    single = Some((place, triangle));
                }
            }
        }
        let places = self.triangles as u32..;
        items.extend(
            self.others.iter().zip(places).map(|(other, place)| Item::new(other.1, 2 * place)),
        );
        items
    }

    fn primitive(&self, id: u32) -> Primitive {
        let place = id as usize / 2;
        if let Some(other) = place.checked_sub(self.triangles) {
            return self.others[other].0;
        }
        let placed = &self.meshes[self.meshes.partition_point(|mesh| mesh.first <= place) - 1];
        let mut triangle = placed.triangle(place - placed.first);
        triangle.paired = id & 1 == 1;
        Primitive::Triangle(triangle)
    }
}
