//! Lines as thin tubes, since a ray never meets what has no thickness.

use glam::{DAffine3, DVec3};

use super::faces::check_count;
use super::normals::gather;
use crate::Result;
use crate::scene::{Mesh, Vector};

/// Few are enough for a tube that is a few pixels wide and has smooth normals.
const SIDES: u32 = 4;
/// A ring at each end, and a tip beyond it, which closes the joint with the next line.
const VERTICES: u32 = 2 * SIDES + 2;
const TRIANGLES: usize = 4 * SIDES as usize;
/// The most that one line becomes, with all attributes.
pub(crate) const BYTES_A_LINE: usize = 48 * VERTICES as usize + 12 * TRIANGLES;
/// For a model whose diagonal is 1.
const RADIUS: f64 = 0.0016;
/// Up to this many lines with nothing beside them are twice as thick, or a thumbnail looks empty.
const FEW_LINES: usize = 2000;

/// Of the tubes of a model with this diagonal.
pub(crate) fn radius(diagonal: f64, lines: usize, are_alone: bool) -> f64 {
    let share = if are_alone && lines <= FEW_LINES { 2.0 * RADIUS } else { RADIUS };
    if diagonal > 0.0 { share * diagonal } else { 1.0 }
}

/// A tube for each pair of `vertices`, with their colours and texture coordinates. They are placed
/// first, so that no scale changes the thickness.
pub(crate) fn tubes(
    vertices: &Mesh,
    lines: &[[u32; 2]],
    placing: &DAffine3,
    radius: f64,
) -> Result<Mesh> {
    check_count((lines.len() * TRIANGLES) as u64, "triangles for lines")?;
    let mut points: Vec<Vector> = Vec::with_capacity(lines.len() * VERTICES as usize);
    let (mut normals, mut sources, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    for line in lines {
        let ends = line.map(|vertex| placing.transform_point3(vertices.vertex(vertex)));
        let along = (ends[1] - ends[0]).normalize_or(DVec3::Y);
        let across = along.any_orthonormal_vector();
        let ring = [across, along.cross(across), -across, -along.cross(across)];
        let first = points.len() as u32;
        for (end, tip) in [(0, -along), (1, along)] {
            for outward in ring.into_iter().chain([tip]) {
                points.push((ends[end] + outward * radius).into());
                normals.push(outward.as_vec3().into());
                sources.push(line[end]);
            }
        }
        let second = first + SIDES + 1;
        for side in 0..SIDES {
            let next = (side + 1) % SIDES;
            let [a, b, c, d] = [first + side, first + next, second + next, second + side];
            triangles.extend([[a, b, c], [a, c, d], [b, a, first + SIDES], [d, c, second + SIDES]]);
        }
    }
    Ok(Mesh {
        normals,
        uvs: gather(&vertices.uvs, &sources),
        colors: gather(&vertices.colors, &sources),
        ..Mesh::new(&points, triangles)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tube_is_closed_faces_outward_and_keeps_its_radius_under_any_scale() {
        let vertices = Mesh::new(&[[0.0; 3], [1.0, 2.0, 2.0]], Vec::new());
        let mirrored = DAffine3::from_scale(DVec3::splat(-2.0));
        let mesh = tubes(&vertices, &[[0, 1]], &mirrored, 0.5).unwrap();
        let under = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|vertex| mesh.vertex(vertex) + 7.0);
            a.dot(b.cross(c)) / 6.0
        };
        // A square prism of length 6, and a pyramid at each end.
        let volume: f64 = mesh.triangles.iter().map(under).sum();
        assert!((volume - 0.5 * (6.0 + 2.0 * 0.5 / 3.0)).abs() < 1e-4, "{volume}");
    }
}
