//! Polygons into triangles.

use earcut::Earcut;
use glam::{DVec2, DVec3};

/// Appends exactly n - 2 triangles, wound like the polygon, as indices into `corners`.
pub(crate) fn triangulate(corners: &[DVec3], triangles: &mut Vec<[u32; 3]>) {
    let count = corners.len();
    let fan = (2..count as u32).map(|corner| [0, corner - 1, corner]);
    if count <= 3 {
        return triangles.extend(fan);
    }
    let spoke = |corner: u32| corners[corner as usize] - corners[0];
    let area = |[_, b, c]: [u32; 3]| spoke(b).cross(spoke(c));
    let Some(normal) = fan.clone().map(area).sum::<DVec3>().try_normalize() else {
        return triangles.extend(fan);
    };
    // A fan is right whenever none of its triangles is turned over.
    if fan.clone().all(|triangle| area(triangle).dot(normal) > 0.0) {
        return triangles.extend(fan);
    }
    if count == 4 {
        return triangles.extend([[1, 2, 3], [1, 3, 0]]);
    }

    let across = normal.any_orthonormal_vector();
    let up = normal.cross(across);
    let flat: Vec<DVec2> =
        (0..count as u32).map(spoke).map(|p| DVec2::new(p.dot(across), p.dot(up))).collect();
    let mut indices: Vec<u32> = Vec::new();
    Earcut::new().earcut(flat.iter().map(DVec2::to_array), &[], &mut indices);
    if indices.is_empty() {
        return triangles.extend(fan);
    }
    let cut = indices.as_chunks::<3>().0.iter().map(|&[a, b, c]| {
        let [p, q, r] = [a, b, c].map(|corner| flat[corner as usize]);
        if (q - p).perp_dot(r - p) < 0.0 { [a, c, b] } else { [a, b, c] }
    });
    // Ear cutting drops corners that add no area. Empty triangles keep them, and the count.
    let mut used = vec![false; count];
    indices.iter().for_each(|&corner| used[corner as usize] = true);
    let dropped = (0..count as u32).filter(|&corner| !used[corner as usize]);
    let empty = dropped.chain(std::iter::repeat(0)).map(|corner| [corner; 3]);
    triangles.extend(cut.chain(empty).take(count - 2));
}
