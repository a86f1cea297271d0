//! Shapes of one kind and finish, gathered into one however many colours they have.

use std::sync::Arc;

use glam::DVec3;

use super::textures::WHITE;
use crate::scene::{Bulk, Color, Mesh, Shape, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Spheres,
    Tubes,
    FlatTriangles,
    SmoothTriangles,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub position: DVec3,
    pub normal: Option<DVec3>,
    pub color: Color,
}

#[derive(Default)]
pub(super) struct Batch {
    /// Centres, bases or vertices.
    points: Vec<Vector>,
    colors: Vec<[f32; 3]>,
    tops: Vec<Vector>,
    radii: Vec<f64>,
    normals: Vec<[f32; 3]>,
    pub triangles: Vec<[u32; 3]>,
}

impl Batch {
    /// A sphere, or with a top a tube.
    pub fn add_solid(&mut self, point: DVec3, top: Option<DVec3>, radius: f64, color: Color) {
        self.points.push(point.into());
        self.tops.extend(top.map(Vector::from));
        self.radii.push(radius);
        self.colors.push(color.map(|channel| channel as f32));
    }

    /// Gives its index. Plots write each face as a fan of loose triangles, which trace faster if
    /// they share vertices, so the last few are looked at.
    pub fn add_vertex(&mut self, vertex: Vertex) -> u32 {
        const RECENT: usize = 4;
        let (point, color) = (vertex.position.into(), vertex.color.map(|channel| channel as f32));
        // A zero normal leaves its triangles flat.
        let normal = vertex.normal.map(|n| if n.is_nan() { [0.0; 3] } else { n.as_vec3().into() });
        let count = self.points.len();
        let is_same = |&index: &usize| {
            (self.points[index], self.colors[index]) == (point, color)
                && self.normals.get(index) == normal.as_ref()
        };
        let known = (count.saturating_sub(RECENT)..count).find(is_same);
        if known.is_none() {
            self.points.push(point);
            self.colors.push(color);
            self.normals.extend(normal);
        }
        known.unwrap_or(count) as u32
    }

    /// With the colour that its material needs. `None` if there is nothing in it.
    pub fn into_shape(self, kind: Kind, keeps_colors: bool) -> Option<(Shape, Color)> {
        let Self { points, mut colors, tops, radii, normals, triangles } = self;
        let (first, mut color) = (*colors.first()?, WHITE);
        if !keeps_colors || colors.iter().all(|&each| each == first) {
            (color, colors) = (first.map(f64::from), Vec::new());
        }
        if matches!(kind, Kind::Spheres | Kind::Tubes) {
            let bulk = Bulk { points, tops, radii, colors, open: true };
            return Some((Shape::Bulk(Arc::new(bulk)), color));
        }
        let colors = colors.into_iter().map(|[r, g, b]| [r, g, b, 1.0]).collect();
        let mesh = Mesh { normals, colors, ..Mesh::new(&points, triangles) };
        Some((Shape::Mesh(Arc::new(mesh)), color))
    }
}
