//! `Scape`: random hills. They are as large and as rough as Tachyon's, but not the same ones.

use std::hash::BuildHasher;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rustc_hash::FxBuildHasher;

use super::shapes::Shapes;
use crate::Result;
use crate::formats::common::budget::Budget;
use crate::scene::{Mesh, Shape};

pub(super) fn read(shapes: &mut Shapes, budget: &Budget) -> Result<()> {
    /// Of a vertex and its two triangles, once they are under a BVH.
    const VERTEX_BYTES: usize = 256;
    let (keyword, tokens) = (shapes.tokens.last, &mut shapes.tokens);
    let [columns, rows] = [tokens.key("Res")?.count()?.max(2), tokens.count()?.max(2)];
    let vertices = (columns as usize).saturating_mul(rows as usize);
    budget.spend(vertices, VERTEX_BYTES).map_err(|error| tokens.error(error.message()))?;
    let size = DVec2::new(tokens.key("Scale")?.positive()?, tokens.positive()?);
    let center = tokens.key("Center")?.vector()?;
    let Some(paint) = shapes.paint(keyword, &[], 1.0)? else { return Ok(()) };
    shapes.tokens.remark(keyword, "its hills are random, and not the ones that Tachyon makes");

    let step = DVec2::new((columns - 1).into(), (rows - 1).into()).recip();
    let octaves = columns.max(rows).ilog2().max(1);
    let point = |share: DVec2| {
        let across = (share - 0.5) * size;
        center + DVec3::new(across.x, height(share, octaves) * size.max_element(), across.y)
    };
    let normal = |share: DVec2| {
        let slope = |way: DVec2| point(share + way * step) - point(share - way * step);
        slope(DVec2::Y).cross(slope(DVec2::X)).normalize_or_zero().as_vec3().into()
    };
    let grid = |columns, rows| (0..rows).flat_map(move |z| (0..columns).map(move |x| (x, z)));
    let shares =
        || grid(columns, rows).map(|(x, z): (u32, u32)| DVec2::new(x.into(), z.into()) * step);
    let triangles = grid(columns - 1, rows - 1).flat_map(|(x, z)| {
        let (near, far) = (z * columns + x, (z + 1) * columns + x);
        [[near, far, near + 1], [near + 1, far, far + 1]]
    });
    let points: Vec<_> = shares().map(|share| point(share).into()).collect();
    let normals = shares().map(normal).collect();
    let mesh = Mesh { normals, ..Mesh::new(&points, triangles.collect()) };
    shapes.objects.count_in(center);
    shapes.objects.add(Shape::Mesh(Arc::new(mesh)), paint);
    Ok(())
}

/// Up to a tenth or so. Each octave has half the width and half the height of the one before.
fn height(at: DVec2, octaves: u32) -> f64 {
    let octave = |number: u32| {
        let cells = f64::from(2 << number);
        let (cell, within) = ((at * cells).floor(), (at * cells).fract_gl());
        let random = |x: f64, z: f64| {
            let once = FxBuildHasher.hash_one(((cell.x + x) as i32, (cell.y + z) as i32, number));
            f64::from(FxBuildHasher.hash_one(once) as u16) / 65_535.0
        };
        let along = |z| random(0.0, z) + (random(1.0, z) - random(0.0, z)) * within.x;
        (along(0.0) + (along(1.0) - along(0.0)) * within.y) / cells
    };
    0.12 * (0..octaves).map(octave).sum::<f64>()
}
