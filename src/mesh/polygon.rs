//! Polygons into triangles.

use earcut::Earcut;
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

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
    let mut cut: Vec<[u32; 3]> = cut.collect();
    shorten_diagonals(&flat, &mut cut);
    // Ear cutting drops corners that add no area. Empty triangles keep them, and the count.
    let mut used = vec![false; count];
    indices.iter().for_each(|&corner| used[corner as usize] = true);
    let dropped = (0..count as u32).filter(|&corner| !used[corner as usize]);
    let empty = dropped.chain(std::iter::repeat(0)).map(|corner| [corner; 3]);
    triangles.extend(cut.into_iter().chain(empty).take(count - 2));
}

/// Swaps the diagonal of two neighbouring triangles wherever the other is shorter. Ear cutting
/// leaves slivers, whose large boxes many rays enter for nothing.
fn shorten_diagonals(flat: &[DVec2], triangles: &mut [[u32; 3]]) {
    let edges = |[a, b, c]: [u32; 3]| [(a, b, c), (b, c, a), (c, a, b)];
    let at = |corner: u32| flat[corner as usize];
    let turns_left = |[a, b, c]: [u32; 3]| (at(b) - at(a)).perp_dot(at(c) - at(a)) > 0.0;
    // For each directed edge, its triangle and that triangle's third corner.
    let mut beside = FxHashMap::default();
    let mut pending = Vec::new();
    for (index, &triangle) in triangles.iter().enumerate() {
        for (a, b, c) in edges(triangle) {
            // An outline that crosses itself can give an edge twice.
            if beside.insert((a, b), (index, c)).is_some() {
                return;
            }
            pending.push((a, b));
        }
    }
    let mut swaps_left = 16 * triangles.len();
    while let Some((a, b)) = pending.pop().filter(|_| swaps_left > 0) {
        let (Some(&(left, c)), Some(&(right, d))) = (beside.get(&(a, b)), beside.get(&(b, a)))
        else {
            continue;
        };
        let swapped = [(left, [c, a, d]), (right, [d, b, c])];
        if at(c).distance_squared(at(d)) < at(a).distance_squared(at(b))
            && swapped.iter().all(|&(_, triangle)| turns_left(triangle))
            && !beside.contains_key(&(c, d))
            && !beside.contains_key(&(d, c))
        {
            beside.remove(&(a, b));
            beside.remove(&(b, a));
            for (index, triangle) in swapped {
                triangles[index] = triangle;
                beside
                    .extend(edges(triangle).map(|(from, to, third)| ((from, to), (index, third))));
            }
            pending.extend([(c, a), (a, d), (d, b), (b, c)]);
            swaps_left -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;

    /// Cuts the outline, tilted in space and from each first corner, and compares areas.
    fn check(outline: &[[f64; 2]], area: f64) {
        for first in 0..outline.len() {
            let tilt = DQuat::from_rotation_x(first as f64) * DQuat::from_rotation_y(2.0);
            let mut corners: Vec<DVec3> =
                outline.iter().map(|&[x, y]| tilt * DVec3::new(x, y, 5.0)).collect();
            corners.rotate_left(first);
            let mut triangles = Vec::new();
            triangulate(&corners, &mut triangles);
            assert_eq!(triangles.len(), outline.len() - 2);
            let mut covered = 0.0;
            for triangle in triangles {
                let [a, b, c] = triangle.map(|corner| corners[corner as usize]);
                let signed = (b - a).cross(c - a).dot(tilt * DVec3::Z) / 2.0;
                assert!(signed > -1e-9, "a triangle is turned over");
                covered += signed;
            }
            assert!((covered - area).abs() < 1e-9, "{covered} is not {area}");
        }
    }

    #[test]
    fn concave_outlines_are_covered_exactly() {
        check(&[[0.0, 0.0], [2.0, 1.0], [4.0, 0.0], [2.0, 3.0]], 4.0);
        check(
            &[
                [0., 0.],
                [1., 0.],
                [3., 0.],
                [3., 3.],
                [2., 3.],
                [2., 1.],
                [1., 1.],
                [1., 3.],
                [0., 3.],
            ],
            7.0,
        );
    }

    #[test]
    fn a_bridged_hole_stays_open() {
        let outer = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [0.0, 0.0]];
        let inner = [[1.0, 1.0], [1.0, 3.0], [3.0, 3.0], [3.0, 1.0], [1.0, 1.0]];
        check(&[outer, inner].concat(), 12.0);
    }

    #[test]
    fn any_outline_gives_two_triangles_fewer_than_its_corners() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let count = random.usize(3..12);
            let mut point = |_| DVec3::from([(); 3].map(|()| random.u8(..3).into()));
            let mut triangles = Vec::new();
            triangulate(&(0..count).map(&mut point).collect::<Vec<_>>(), &mut triangles);
            assert_eq!(triangles.len(), count - 2);
            assert!(triangles.as_flattened().iter().all(|&corner| (corner as usize) < count));
        }
    }
}
