//! Meshes for tests.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::DVec3;
use whitted::scene::{Mesh, Object, Shape, Vector};

pub fn object(mesh: Mesh) -> Object {
    Object::new(Shape::Mesh(Arc::new(mesh)))
}

/// A sheet of quadrilaterals, each cut in two. `place` takes a corner's column and row.
pub fn sheet([columns, rows]: [u32; 2], place: impl Fn(u32, u32) -> DVec3) -> Mesh {
    let corners = (0..=rows).flat_map(|row| (0..=columns).map(move |column| (column, row)));
    let vertices: Vec<Vector> = corners.map(|(column, row)| place(column, row).into()).collect();
    let firsts = (0..rows).flat_map(|row| (0..columns).map(move |c| row * (columns + 1) + c));
    let halves = |a| [[a, a + columns + 1, a + 1], [a + 1, a + columns + 1, a + columns + 2]];
    Mesh::new(&vertices, firsts.flat_map(halves).collect())
}

/// A square on the floor that faces up, from -1 to 1.
pub fn tiles(count: u32) -> Mesh {
    let along = |index: u32| 2.0 * f64::from(index) / f64::from(count) - 1.0;
    sheet([count; 2], |column, row| DVec3::new(along(column), 0.0, along(row)))
}

/// A closed surface around zero, `radius` away in each direction.
pub fn globe(rows: u32, radius: impl Fn(DVec3) -> f64) -> Mesh {
    sheet([2 * rows, rows], |column, row| {
        let (sin, cos) = (TAU * f64::from(column % (2 * rows)) / f64::from(2 * rows)).sin_cos();
        let (out, up) = (PI * f64::from(row) / f64::from(rows)).sin_cos();
        let out = if row == rows { 0.0 } else { out };
        let direction = DVec3::new(out * sin, up, out * cos);
        direction * radius(direction)
    })
}

/// The unit ball, with its true normals.
pub fn smooth_ball(rows: u32) -> Mesh {
    let mut mesh = globe(rows, |_| 1.0);
    mesh.normals = mesh.positions.clone();
    mesh
}

pub fn block(min: Vector, max: Vector) -> Mesh {
    let corner = |i: usize| std::array::from_fn(|axis| [min, max][i >> axis & 1][axis]);
    let faces =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let triangles = faces.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    Mesh::new(&std::array::from_fn::<Vector, 8, _>(corner), triangles.collect())
}
