//! What a model file holds, before it is staged.

use std::sync::Arc;

use glam::DAffine3;

use crate::Result;
use crate::formats::common::budget::Budget;
use crate::mesh::tubes;
use crate::scene::bounds::Bounds;
use crate::scene::extent::bounds_of;
use crate::scene::{Camera, Light, Material, Mesh, Object, Shape, Transform};

/// The contents of a model file, in the file's own axes and units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// Meshes and point clouds, one material each. An object with no material gets the stage's.
    pub objects: Vec<Object>,
    /// The file's cameras, each with its name, which may be empty.
    pub cameras: Vec<(String, Camera)>,
    pub lights: Vec<Light>,
    /// The format or the file says that Z is up, not Y.
    pub z_up: bool,
    /// How many straight lines the file has.
    pub lines: u64,
    /// How many of the last objects stand for those lines.
    pub tubes: usize,
}

/// Lines of one material.
pub(super) struct Lines<'a> {
    /// Its triangles are unused.
    pub vertices: &'a Mesh,
    pub pairs: &'a [[u32; 2]],
    pub placing: DAffine3,
    pub material: Option<Arc<Material>>,
    /// As for an object, applied after `placing`.
    pub motion: Vec<Transform>,
}

impl<'a> Lines<'a> {
    pub fn new(vertices: &'a Mesh, pairs: &'a [[u32; 2]]) -> Self {
        Self { vertices, pairs, placing: DAffine3::IDENTITY, material: None, motion: Vec::new() }
    }
}

impl Model {
    /// The radius that suits these lines beside the objects.
    pub(super) fn tube_radius(&self, all: &[Lines]) -> f64 {
        let ends = all.iter().flat_map(|Lines { vertices, pairs, placing, .. }| {
            pairs.as_flattened().iter().map(|&end| placing.transform_point3(vertices.vertex(end)))
        });
        let diagonal = Bounds::of_points(ends).union(bounds_of(&self.objects)).size().length();
        tubes::radius(diagonal, count(all), self.objects.is_empty())
    }

    /// Draws lines as tubes. To be called once all other objects are there.
    pub(super) fn add_lines(&mut self, all: Vec<Lines>, radius: f64) -> Result<()> {
        for Lines { vertices, pairs, placing, material, motion } in all {
            let mesh = tubes::tubes(vertices, pairs, &placing, radius)?;
            self.objects.push(Object { material, motion, ..Object::new(Shape::Mesh(mesh.into())) });
            self.lines += pairs.len() as u64;
            self.tubes += 1;
        }
        Ok(())
    }

    /// The same for a file that has one pose, at a radius that suits them.
    pub(super) fn add_still_lines(&mut self, all: Vec<Lines>, budget: &Budget) -> Result<()> {
        budget.spend(count(&all), tubes::BYTES_A_LINE)?;
        let radius = self.tube_radius(&all);
        self.add_lines(all, radius)
    }
}

fn count(all: &[Lines]) -> usize {
    all.iter().map(|lines| lines.pairs.len()).sum()
}
