//! Polygons with any number of outlines, which may cross: a point is in if an odd number hold it.

use glam::{DVec2, DVec3};

use super::super::allowance::Allowance;
use super::mesh::{Face, Mesh};
use crate::Result;

/// Each outline ends where its first point comes again. The polygon is cut into level strips at
/// every corner and crossing, so that within a strip the edges are in order and pair off.
pub(crate) fn polygon(points: &[DVec3], allowance: &mut Allowance) -> Result<Mesh> {
    let mut mesh = Mesh::default();
    let Some([origin, across, up]) = plane_of(points) else { return Ok(mesh) };
    let flat = |point: DVec3| DVec2::new((point - origin).dot(across), (point - origin).dot(up));
    let edges: Vec<[DVec2; 2]> = edges(points).into_iter().map(|ends| ends.map(flat)).collect();
    allowance.work(edges.len().saturating_mul(edges.len()) / 8)?;
    let mut levels: Vec<f64> = edges.iter().map(|edge| edge[0].y).collect();
    for (index, edge) in edges.iter().enumerate() {
        for level in edges[..index].iter().filter_map(|other| crossing(edge, other)) {
            allowance.push(&mut levels, level)?;
        }
    }
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    for strip in levels.windows(2) {
        allowance.work(edges.len() / 8)?;
        let (low, high) = (strip[0], strip[1]);
        let spans = |[a, b]: &&[DVec2; 2]| a.y.min(b.y) <= low && a.y.max(b.y) >= high;
        let ends =
            |&[a, b]: &[DVec2; 2]| [low, high].map(|y| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
        let mut sides: Vec<[f64; 2]> = edges.iter().filter(spans).map(ends).collect();
        sides.sort_by(|a, b| (a[0] + a[1]).total_cmp(&(b[0] + b[1])));
        for [left, right] in sides.as_chunks().0 {
            let first = mesh.positions.len() as u32;
            for (x, y) in [(left[0], low), (right[0], low), (right[1], high), (left[1], high)] {
                allowance.push(&mut mesh.positions, origin + across * x + up * y)?;
            }
            allowance.push(&mut mesh.faces, Face::new([first, first + 1, first + 2]))?;
            allowance.push(&mut mesh.faces, Face::new([first, first + 2, first + 3]))?;
        }
    }
    Ok(mesh)
}

/// A point and two unit vectors at right angles.
fn plane_of(points: &[DVec3]) -> Option<[DVec3; 3]> {
    let origin = *points.first()?;
    let spokes = points.iter().map(|&point| point - origin);
    let across = spokes.clone().find_map(DVec3::try_normalize)?;
    let aside = spokes.map(|spoke| spoke.reject_from_normalized(across));
    let up = aside.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    Some([origin, across, up.try_normalize()?])
}

fn edges(mut points: &[DVec3]) -> Vec<[DVec3; 2]> {
    let mut edges = Vec::new();
    while let [first, rest @ ..] = points {
        let length = rest.iter().position(|point| point == first).unwrap_or(rest.len()) + 1;
        edges.extend((0..length).map(|index| [points[index], points[(index + 1) % length]]));
        points = points.get(length + 1..).unwrap_or_default();
    }
    edges
}

/// The level at which two edges cross, away from their ends.
fn crossing(&[a, b]: &[DVec2; 2], &[c, d]: &[DVec2; 2]) -> Option<f64> {
    let turn = (b - a).perp_dot(d - c);
    let shares = [(c - a).perp_dot(d - c) / turn, (c - a).perp_dot(b - a) / turn];
    let is_inner = |share: &f64| (1e-9..1.0 - 1e-9).contains(share);
    shares.iter().all(is_inner).then(|| a.y + (b.y - a.y) * shares[0])
}
