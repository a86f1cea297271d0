use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::*;
use crate::fixtures::at_corners;
use crate::scene::Vector;

/// Quads between neighbouring points of a grid, with no vertex shared between triangles.
fn sheet(columns: usize, rows: usize, point: impl Fn(usize, usize) -> Vector) -> Mesh {
    let mut vertices = Vec::new();
    for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
        let steps = [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)];
        vertices.extend(steps.map(|(right, up)| point(column + right, row + up)));
    }
    let triangles = (0..vertices.len() as u32).step_by(3).map(|v| [v, v + 1, v + 2]).collect();
    Mesh::new(&vertices, triangles)
}

/// An outline in the XY plane, drawn out along Z.
fn extruded(outline: &[[f64; 2]], length: f64) -> Mesh {
    sheet(outline.len() - 1, 1, |at, end| [outline[at][0], outline[at][1], end as f64 * length])
}

fn prism(sides: usize) -> Mesh {
    let corner = |at: usize| (TAU * at as f64 / sides as f64).sin_cos().into();
    extruded(&(0..=sides).map(corner).collect::<Vec<_>>(), -30.0)
}

fn smoothed(mut mesh: Mesh) -> Mesh {
    smooth_by(&mut mesh, Smoothing::Automatic);
    mesh
}

fn degrees(normal: [f32; 3], expected: DVec3) -> f64 {
    let normal = Vec3::from(normal).as_dvec3();
    normal.cross(expected).length().atan2(normal.dot(expected)).to_degrees()
}

/// How far the triangle's shading normals lean from its own.
fn lean(mesh: &Mesh, triangle: usize) -> f64 {
    let [a, b, c] = mesh.triangles[triangle].map(|vertex| mesh.vertex(vertex));
    let leans = at_corners(mesh, &mesh.normals, triangle).map(|n| degrees(n, (b - a).cross(c - a)));
    leans.into_iter().fold(0.0, f64::max)
}

fn worst_error(mesh: &Mesh, expected: impl Fn(DVec3) -> DVec3) -> f64 {
    let error = |(vertex, &normal)| degrees(normal, expected(mesh.vertex(vertex)));
    (0..).zip(&mesh.normals).map(error).fold(0.0, f64::max)
}

#[test]
fn a_sphere_is_smooth_across_its_seam_and_poles() {
    for radius in [1e-20, 1.0, 1e20] {
        let mesh = smoothed(sheet(100, 50, |column, row| {
            let (around, up) = (TAU * column as f64 / 100.0, PI * row as f64 / 50.0);
            let across = if row == 50 { 0.0 } else { up.sin() };
            [around.cos() * across, around.sin() * across, -up.cos()].map(|value| value * radius)
        }));
        assert_eq!(mesh.triangles.len(), 10_000);
        let error = worst_error(&mesh, |point| point);
        assert!(error < 1.0, "{error} degrees at radius {radius}");
    }
}

#[test]
fn a_cylinder_is_round_and_welded_but_an_octagon_has_edges() {
    let cylinder = smoothed(prism(12));
    assert!(worst_error(&cylinder, |point| point.with_z(0.0)) < 0.01);
    // The seam's two sides differ by a rounding error, and stay where they are.
    assert_eq!(cylinder.positions.len(), 26);
    let octagon = smoothed(prism(8));
    assert!((0..16).all(|triangle| lean(&octagon, triangle) < 0.01));
}

#[test]
fn flat_faces_stay_flat_beside_a_fillet() {
    let arc = (0..=6).map(|step| (PI / 12.0 * f64::from(step)).sin_cos().into());
    let outline: Vec<[f64; 2]> =
        [[-10.0, 1.0]].into_iter().chain(arc).chain([[1.0, -10.0]]).collect();
    let mesh = smoothed(extruded(&outline, -100.0));
    assert!(worst_error(&mesh, |point| point.max(DVec3::ZERO)) < 0.01);
}

#[test]
fn flat_faces_stay_flat_beside_a_chamfer_or_a_ramp() {
    let chamfer = smoothed(extruded(&[[-10.0, 1.0], [0.0, 1.0], [1.0, 0.0], [1.0, -10.0]], 5.0));
    assert!((0..6).all(|triangle| lean(&chamfer, triangle) < 0.01));
    let ramp = [[0.0, 0.0], [5.0, 0.0], [10.0, 1.0], [15.0, 1.0], [15.0, -5.0]];
    let ramp = smoothed(extruded(&ramp, 5.0));
    assert!((0..8).all(|triangle| lean(&ramp, triangle) < 0.01));
}

#[test]
fn the_tip_of_a_cone_does_not_point_along_its_axis() {
    let mesh = smoothed(sheet(2000, 1, |column, tip| {
        let (y, x) = (TAU * column as f64 / 2000.0).sin_cos();
        if tip == 1 { [0.0, 0.0, 3.0] } else { [x, y, 0.0] }
    }));
    assert!((0..4000).step_by(2).all(|triangle| lean(&mesh, triangle) < 0.2));
}

#[test]
fn attributes_stay_with_their_corners() {
    let mut mesh = prism(12);
    mesh.uvs = (0..mesh.positions.len()).map(|vertex| [vertex as f32, 0.0]).collect();
    mesh.colors = mesh.uvs.iter().map(|uv| [uv[0]; 4]).collect();
    let after = smoothed(mesh.clone());
    for t in 0..mesh.triangles.len() {
        assert_eq!(at_corners(&after, &after.uvs, t), at_corners(&mesh, &mesh.uvs, t));
        assert_eq!(at_corners(&after, &after.colors, t), at_corners(&mesh, &mesh.colors, t));
        assert_eq!(at_corners(&after, &after.positions, t), at_corners(&mesh, &mesh.positions, t));
    }
    assert!(worst_error(&after, |point| point.with_z(0.0)) < 0.01);
}

#[test]
fn degenerate_repeated_and_back_to_back_triangles_are_kept() {
    let mut triangles = [[0, 1, 2], [2, 1, 0]].repeat(20_000);
    triangles.extend([[0, 0, 1], [3, 3, 3]]);
    let points = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [5.0; 3]];
    let mesh = smoothed(Mesh::new(&points, triangles));
    assert_eq!(mesh.triangles.len(), 40_002);
    assert_eq!(at_corners(&mesh, &mesh.normals, 0), [[0.0, 0.0, 1.0]; 3]);
    assert_eq!(at_corners(&mesh, &mesh.normals, 1), [[0.0, 0.0, -1.0]; 3]);
    assert_eq!(smoothed(Mesh::default()), Mesh::default());
}

#[test]
fn faces_written_for_both_sides_are_shaded_as_if_written_once() {
    // Too few triangles to pass for a scan, unless each were counted twice.
    let bumpy = |column: usize, row: usize| {
        let [x, z] = [column, row].map(|index| index as f64);
        [x, 0.6 * (2.3 * x + 1.7 * z * z).sin(), z]
    };
    let once = sheet(9, 8, bumpy);
    let mut twice = once.clone();
    twice.triangles.extend(once.triangles.iter().map(|&[a, b, c]| [c, b, a]));
    let normals = |mesh: Mesh| {
        let mesh = smoothed(mesh);
        let corners = mesh.triangles[..once.triangles.len()].as_flattened();
        Vec::from_iter(corners.iter().map(|&vertex| Vec3::from(mesh.normals[vertex as usize])))
    };
    let pairs = normals(once.clone()).into_iter().zip(normals(twice));
    assert!(pairs.map(|(a, b)| a.distance(b)).fold(0.0, f32::max) < 1e-4);
}
