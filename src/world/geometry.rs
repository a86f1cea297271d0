//! Primitives under a BVH.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use rayon::prelude::*;

use super::motion::key_at;
use super::spheres::PlacedSpheres;
use super::{Source, Space, Triangle};
use crate::bvh::{self, Aabb, Bvh, Bvh4, Child, Item};
use crate::scene::Mesh;
use crate::scene::bounds::Bounds;
use crate::scene::extent::mesh_bounds;
use crate::scene::form::Form;

/// A leaf of a BVH, in that BVH's space.
#[derive(Clone, Copy)]
pub(crate) enum Primitive {
    Triangle(Triangle),
    /// Inside out if the radius is negative. `index` is its place in its point cloud or bulk.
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
    /// From the BVH's space.
    pub to_form: DAffine3,
    /// The material is where the form is not, as with a cutter.
    pub inside_out: bool,
    pub part: u32,
    pub boolean: Option<u32>,
    /// Its place in its bulk.
    pub index: u32,
}

/// A BVH, placed in the top one.
pub(crate) struct Instance {
    pub bvh: u32,
    /// The part of all its triangles, if the BVH is a mesh's own.
    pub part: Option<u32>,
    /// From the BVH's space to the world's, at evenly spaced times. One if it is still.
    pub keys: Vec<DAffine3>,
    /// The inverse of the first key.
    pub to_local: DAffine3,
}

impl Instance {
    pub fn to_local_at(&self, time: f64) -> DAffine3 {
        if self.keys.len() == 1 { self.to_local } else { key_at(&self.keys, time).inverse() }
    }
}

/// A BVH and its leaves.
pub(crate) struct Geometry {
    pub bvh: Bvh4,
    pub primitives: Vec<Primitive>,
    /// The attributes of its triangles, if it is a mesh's own BVH.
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

/// A mesh's own BVH, which does not depend on where the mesh is placed.
#[derive(Clone)]
pub(super) struct MeshBvh {
    pub geometry: Arc<Geometry>,
    /// From the mesh's space.
    pub to_local: DAffine3,
    /// In the BVH's space.
    pub bounds: Bounds,
}

impl MeshBvh {
    pub fn new(mesh: &Arc<Mesh>, method: Bvh) -> Self {
        let bounds = mesh_bounds(mesh, &DAffine3::IDENTITY);
        let to_local = Space::inside(bounds).transform();
        let mut builder = GeometryBuilder::default();
        builder.add_mesh(mesh, &to_local, 0);
        let geometry =
            Geometry { source: Some(Source::mesh(mesh, &to_local)), ..builder.build(method) };
        Self { geometry: Arc::new(geometry), to_local, bounds: bounds.transformed(&to_local) }
    }
}

/// Primitives on their way into a BVH. Triangles and spheres in bulk are spelt out only once they
/// are sorted, which keeps the peak of memory low.
#[derive(Default)]
pub(super) struct GeometryBuilder {
    meshes: Vec<PlacedMesh>,
    triangles: usize,
    others: Vec<(Primitive, Aabb)>,
    /// Each with the number of such spheres before it.
    bulks: Vec<(usize, PlacedSpheres)>,
    spheres: usize,
}

struct PlacedMesh {
    mesh: Arc<Mesh>,
    vertices: Vec<Vec3>,
    mirrored: bool,
    part: u32,
    /// Triangles of the builder before this mesh's.
    first: usize,
}

impl PlacedMesh {
    fn triangle(&self, index: usize) -> Triangle {
        let corners = self.mesh.triangles[index].map(|vertex| self.vertices[vertex as usize]);
        Triangle::new(corners, self.mirrored, self.part, index as u32)
    }
}

impl GeometryBuilder {
    pub fn add_mesh(&mut self, mesh: &Arc<Mesh>, to_local: &DAffine3, part: u32) {
        let place = |index| to_local.transform_point3(mesh.vertex(index)).as_vec3();
        self.meshes.push(PlacedMesh {
            mesh: mesh.clone(),
            vertices: (0..mesh.positions.len() as u32).map(place).collect(),
            mirrored: to_local.matrix3.determinant() < 0.0,
            part,
            first: self.triangles,
        });
        self.triangles += mesh.triangles.len();
    }

    pub fn add_spheres(&mut self, placed: PlacedSpheres) {
        let first = self.spheres;
        self.spheres += placed.bulk.points.len();
        self.bulks.push((first, placed));
    }

    /// A primitive with empty bounds is dropped.
    pub fn add(&mut self, primitive: Primitive, bounds: Bounds) {
        if !bounds.is_empty() {
            self.others.push((primitive, Aabb::enclosing(bounds)));
        }
    }

    pub fn len(&self) -> usize {
        self.triangles + self.others.len() + self.spheres
    }

    pub fn build(self, method: Bvh) -> Geometry {
        let (mut bvh, leaves) = bvh::build(self.items(), method);
        let mut ids = Vec::with_capacity(self.len());
        let mut places = leaves;
        for place in &mut places {
            let leaf = std::mem::replace(place, ids.len() as u32);
            ids.push(leaf);
            ids.extend((leaf & 1 == 1).then_some(leaf + 1));
        }
        bvh.renumber_leaves(&places);
        drop(places);
        let primitives = ids.par_iter().with_min_len(1 << 14).map(|&id| self.primitive(id));
        Geometry { bvh, primitives: primitives.collect(), source: None }
    }

    /// An item's id is twice its first primitive's place in the builder, plus 1 for a pair.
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
        let spheres = self.bulks.iter().flat_map(|(_, placed)| placed.boxes());
        let boxes = self.others.iter().map(|other| other.1).chain(spheres);
        items.extend(boxes.zip(places).map(|(bounds, place)| Item::new(bounds, 2 * place)));
        items
    }

    fn primitive(&self, id: u32) -> Primitive {
        let place = id as usize / 2;
        if let Some(sphere) = place.checked_sub(self.triangles + self.others.len()) {
            let (first, placed) = &self.bulks[self.bulks.partition_point(|b| b.0 <= sphere) - 1];
            let ((center, radius), index) = (placed.sphere(sphere - first), sphere - first);
            return Primitive::Sphere { center, radius, part: placed.part, index: index as u32 };
        }
        if let Some(other) = place.checked_sub(self.triangles) {
            return self.others[other].0;
        }
        let placed = &self.meshes[self.meshes.partition_point(|mesh| mesh.first <= place) - 1];
        let mut triangle = placed.triangle(place - placed.first);
        triangle.paired = id & 1 == 1;
        Primitive::Triangle(triangle)
    }
}
