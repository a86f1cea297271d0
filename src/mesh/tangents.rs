//! MikkTSpace tangents, which are those that normal maps are baked against.

use bevy_mikktspace::{Geometry, TangentSpace, generate_tangents};
use glam::{Mat2, Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::scene::{Material, Mesh};

/// MikkTSpace takes time by the square of the triangles around a point, and stack by their number.
/// Those around a more crowded one keep a tangent each.
const MOST_AROUND: u32 = 256;

/// The texture coordinates that a material's tangents follow.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Basis {
    uv_set: u8,
    /// The bits of the matrix that takes them to the image's, with v growing up.
    to_image: [u32; 4],
}

impl Basis {
    /// `None` if the material has no use for tangents.
    pub fn of(material: &Material) -> Option<Self> {
        let layers = material.layers.as_deref();
        let of_layers =
            layers.and_then(|it| it.coat.normal_map.as_ref().or(it.anisotropy.map.as_ref()));
        let (uv_set, [u, v]) = match material.maps.normal.as_ref().or(of_layers) {
            Some(texture) => (texture.uv_set, texture.uv_transform),
            None if layers?.anisotropy.strength > 0.0 => (0, [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]),
            None => return None,
        };
        Some(Self { uv_set, to_image: [u[0], -v[0], u[1], -v[1]].map(|n| (n as f32).to_bits()) })
    }
}

/// Gives tangents to a mesh that has normals and texture coordinates. A vertex that needs several
/// is copied; returns the original of each new vertex.
pub(crate) fn generate(mesh: &mut Mesh, basis: Basis) -> Vec<u32> {
    let is_second = basis.uv_set == 1 && !mesh.second_uvs.is_empty();
    let uvs = if is_second { &mesh.second_uvs } else { &mesh.uvs };
    if mesh.normals.is_empty() || uvs.is_empty() {
        return Vec::new();
    }
    let to_image = Mat2::from_cols_array(&basis.to_image.map(f32::from_bits));
    let faces = usable_faces(mesh);
    let tangents = vec![[[0.0; 4]; 3]; mesh.triangles.len()];
    let mut corners = Corners { mesh, uvs, to_image, faces, tangents };
    // Its error has no values.
    _ = generate_tangents(&mut corners);
    let tangents = corners.tangents;
    share_out(mesh, &tangents)
}

/// Triangles with no area are left out too, since each costs a search of all the others.
fn usable_faces(mesh: &Mesh) -> Vec<u32> {
    // Adding zero turns -0 into 0.
    let place = |vertex: u32| mesh.positions[vertex as usize].map(|c| (c + 0.0).to_bits());
    let mut around = FxHashMap::<_, u32>::default();
    for &vertex in mesh.triangles.as_flattened() {
        *around.entry(place(vertex)).or_default() += 1;
    }
    let is_usable = |&face: &u32| {
        let places @ [a, b, c] = mesh.triangles[face as usize].map(place);
        a != b && b != c && c != a && places.iter().all(|place| around[place] <= MOST_AROUND)
    };
    (0..mesh.triangles.len() as u32).filter(is_usable).collect()
}

/// Moves the tangents from corners to vertices.
fn share_out(mesh: &mut Mesh, tangents: &[[[f32; 4]; 3]]) -> Vec<u32> {
    const NONE: [f32; 4] = [0.0; 4];
    mesh.tangents = vec![NONE; mesh.positions.len()];
    let (mut originals, mut copies) = (Vec::new(), FxHashMap::default());
    let corners = mesh.triangles.as_flattened_mut().iter_mut().zip(tangents.as_flattened());
    for (vertex, &tangent) in corners.filter(|&(_, &tangent)| tangent != NONE) {
        let own = &mut mesh.tangents[*vertex as usize];
        if *own == NONE || *own == tangent {
            *own = tangent;
            continue;
        }
        *vertex = *copies.entry((*vertex, tangent.map(f32::to_bits))).or_insert_with(|| {
            originals.push(*vertex);
            mesh.tangents.push(tangent);
            mesh.tangents.len() as u32 - 1
        });
    }
    append_copies(&mut mesh.positions, &originals);
    append_copies(&mut mesh.normals, &originals);
    append_copies(&mut mesh.uvs, &originals);
    append_copies(&mut mesh.second_uvs, &originals);
    append_copies(&mut mesh.colors, &originals);
    originals
}

/// Extends a list that is empty, or has an entry a vertex, to the vertices that [`generate`] made.
pub(crate) fn append_copies<T: Copy>(values: &mut Vec<T>, originals: &[u32]) {
    let copies: Vec<T> =
        originals.iter().filter_map(|&at| values.get(at as usize)).copied().collect();
    values.reserve_exact(copies.len());
    values.extend(copies);
}

struct Corners<'a> {
    mesh: &'a Mesh,
    uvs: &'a [[f32; 2]],
    to_image: Mat2,
    faces: Vec<u32>,
    /// For every triangle of the mesh.
    tangents: Vec<[[f32; 4]; 3]>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.mesh.triangles[self.faces[face] as usize][corner] as usize
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.faces.len()
    }

    fn num_vertices_of_face(&self, _face: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.positions[self.vertex(face, corner)]
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        Vec3::from(self.mesh.normals[self.vertex(face, corner)]).normalize_or_zero().into()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.to_image * Vec2::from(self.uvs[self.vertex(face, corner)]);
        if uv.is_finite() { uv.into() } else { [0.0; 2] }
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        let tangent = space.map(|space| space.tangent_encoded());
        if let Some(tangent) = tangent.filter(|tangent| tangent.iter().all(|c| c.is_finite())) {
            self.tangents[self.faces[face] as usize][corner] = tangent;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use glam::Vec4;

    use super::*;
    use crate::scene::{Bitmap, Texture};

    fn basis(uv_transform: [[f64; 3]; 2]) -> Basis {
        let mut material = Material::default();
        let image = Arc::new(Bitmap::new([1, 1], vec![[0; 4]]));
        material.maps.normal = Some(Texture { uv_transform, ..Texture::new(image) });
        Basis::of(&material).unwrap()
    }

    const PLAIN: [[f64; 3]; 2] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

    /// Triangles around the origin of the XY plane.
    fn fan(count: u32, uv: fn(f32, f32) -> [f32; 2]) -> Mesh {
        let turn = |i| Vec2::from_angle(std::f32::consts::TAU * i as f32 / count as f32);
        let points: Vec<Vec2> = [Vec2::ZERO].into_iter().chain((0..count).map(turn)).collect();
        Mesh {
            positions: points.iter().map(|p| p.extend(0.0).into()).collect(),
            triangles: (0..count).map(|i| [0, i + 1, (i + 1) % count + 1]).collect(),
            normals: vec![[0.0, 0.0, 2.0]; points.len()],
            uvs: points.iter().map(|p| uv(p.x, p.y)).collect(),
            ..Mesh::default()
        }
    }

    #[track_caller]
    fn assert_tangents(mesh: &Mesh, face: usize, expected: [f32; 4]) {
        for found in mesh.triangles[face].map(|vertex| Vec4::from(mesh.tangents[vertex as usize])) {
            assert!(found.abs_diff_eq(expected.into(), 1e-5), "{found}");
        }
    }

    #[test]
    fn a_tangent_runs_along_the_images_rows_however_they_are_sheared_or_turned() {
        let turned = [[0.0, -3.0, 0.0], [3.0, 0.0, 0.0]];
        for (transform, expected) in
            [(PLAIN, [1.0, 0.0, 0.0, 1.0]), (turned, [-0.6, 0.8, 0.0, 1.0])]
        {
            let mut mesh = fan(5, |x, y| [x + 0.75 * y, -y]);
            assert_eq!(generate(&mut mesh, basis(transform)), [0; 0]);
            (0..5).for_each(|face| assert_tangents(&mesh, face, expected));
        }
    }

    #[test]
    fn vertices_on_a_mirror_line_are_split() {
        let mut mesh = fan(4, |x, y| [x.abs(), -y]);
        assert_eq!(generate(&mut mesh, basis(PLAIN)).len(), 3);
        assert_eq!([mesh.positions.len(), mesh.uvs.len(), mesh.tangents.len()], [8; 3]);
        assert_tangents(&mesh, 0, [1.0, 0.0, 0.0, 1.0]);
        assert_tangents(&mesh, 1, [-1.0, 0.0, 0.0, -1.0]);
    }

    #[test]
    fn a_crowded_point_neither_hangs_nor_overflows_the_stack() {
        let mut mesh = fan(50_000, |x, y| [x, -y]);
        generate(&mut mesh, basis(PLAIN));
        assert_tangents(&mesh, 0, [0.0; 4]);
    }
}
