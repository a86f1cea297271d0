//! Polygons as OBJ, PLY and STL list them, and the way from there to meshes.

use glam::DVec3;

use super::normals::gather;
use super::polygon::triangulate;
use super::weld::Welder;
use crate::limits::MESH_ELEMENTS;
use crate::scene::{Mesh, Vector};
use crate::{Error, Result, srgb};

/// The index of an attribute that a corner does not have.
pub(crate) const ABSENT: u32 = u32::MAX;

/// Polygons of three corners or more.
#[derive(Default)]
pub(crate) struct Polygons {
    pub sizes: Vec<u32>,
    /// The vertex of each corner, one polygon after another.
    pub vertices: Vec<u32>,
}

impl Polygons {
    /// A flat mesh with all the points for vertices, and how the polygons were cut to make it.
    /// Every index must be in range.
    pub fn into_mesh(self, points: &[Vector]) -> Result<(Mesh, Cut)> {
        let count = self.vertices.len() - 2 * self.sizes.len();
        check_count(count as u64, "triangles")?;
        let mut cut = Cut::default();
        if count != self.sizes.len() {
            cut.corners.reserve_exact(count);
            let mut outline = Vec::new();
            let mut first = 0;
            for &size in &self.sizes {
                let vertices = &self.vertices[first as usize..][..size as usize];
                outline.clear();
                outline.extend(vertices.iter().map(|&v| DVec3::from(points[v as usize])));
                let done = cut.corners.len();
                triangulate(&outline, &mut cut.corners);
                cut.corners[done..].as_flattened_mut().iter_mut().for_each(|at| *at += first);
                first += size;
            }
            cut.sizes = self.sizes;
        }
        let origin = origin_among(self.vertices.iter().map(|&vertex| points[vertex as usize]));
        let mesh = Mesh {
            origin,
            positions: measure_from(origin, points),
            triangles: cut.by_corner(self.vertices),
            ..Mesh::default()
        };
        Ok((mesh, cut))
    }
}

/// Carries what is known of polygons over to their triangles. Empty if they were triangles.
#[derive(Default)]
pub(crate) struct Cut {
    sizes: Vec<u32>,
    corners: Vec<[u32; 3]>,
}

impl Cut {
    /// Takes a value for each corner of each polygon, or none at all.
    pub fn by_corner(&self, values: Vec<u32>) -> Vec<[u32; 3]> {
        if self.sizes.is_empty() || values.is_empty() {
            return bytemuck::try_cast_vec(values)
                .unwrap_or_else(|(_, values)| values.as_chunks().0.to_vec());
        }
        self.corners.iter().map(|corners| corners.map(|at| values[at as usize])).collect()
    }

    /// Takes a value for each polygon, or none at all.
    pub fn by_face(&self, values: Vec<u32>) -> Vec<u32> {
        if self.sizes.is_empty() {
            return values;
        }
        let repeat = |(value, &size)| std::iter::repeat_n(value, size as usize - 2);
        values.into_iter().zip(&self.sizes).flat_map(repeat).collect()
    }
}

/// An attribute with indices of its own.
#[derive(Default)]
pub(crate) struct Indexed<T> {
    pub values: Vec<T>,
    /// Empty, or three indices for each triangle, which may be [`ABSENT`].
    pub corners: Vec<[u32; 3]>,
}

impl<T: Copy> Indexed<T> {
    #[inline]
    fn index(&self, triangle: usize, corner: usize) -> u32 {
        self.corners.get(triangle).map_or(ABSENT, |corners| corners[corner])
    }

    /// The value at each index, or nothing if all are absent.
    fn pick(&self, indices: impl Iterator<Item = u32> + Clone, absent: T) -> Vec<T> {
        if indices.clone().all(|index| index == ABSENT) {
            return Vec::new();
        }
        indices.map(|index| self.values.get(index as usize).copied().unwrap_or(absent)).collect()
    }
}

/// A mesh, and attributes that may change from one triangle to the next at a vertex.
/// Those that the mesh itself has come first.
#[derive(Default)]
pub(crate) struct Patchwork {
    pub mesh: Mesh,
    pub normals: Indexed<[f32; 3]>,
    pub uvs: Indexed<[f32; 2]>,
    pub colors: Indexed<[f32; 4]>,
}

impl Patchwork {
    /// One mesh for each part that has triangles, with the part's number.
    /// `parts` has a small number for each triangle, or is empty to put them all in part 0.
    pub fn split(self, parts: &[u32]) -> Vec<(u32, Mesh)> {
        let first = parts.first().copied().unwrap_or(0);
        if parts.iter().all(|&part| part == first) {
            let plain = self.normals.corners.is_empty()
                && self.uvs.corners.is_empty()
                && self.colors.corners.is_empty();
            let mesh = if plain { self.mesh } else { self.mesh_of(0..self.mesh.triangles.len()) };
            return vec![(first, mesh)];
        }
        let mut members = vec![Vec::new(); parts.iter().max().map_or(0, |&last| last as usize + 1)];
        for (triangle, &part) in parts.iter().enumerate() {
            members[part as usize].push(triangle as u32);
        }
        let parts = (0..).zip(members).filter(|(_, members)| !members.is_empty());
        parts.map(|(part, all)| (part, self.mesh_of(all.iter().map(|&t| t as usize)))).collect()
    }

    fn mesh_of(&self, triangles: impl ExactSizeIterator<Item = usize>) -> Mesh {
        let mut welder = Welder::with_capacity(triangles.len() / 2);
        let mut vertex = |triangle: usize, corner: usize| {
            welder.number((
                self.mesh.triangles[triangle][corner],
                self.normals.index(triangle, corner),
                self.uvs.index(triangle, corner),
                self.colors.index(triangle, corner),
            ))
        };
        let triangles = triangles.map(|t| [vertex(t, 0), vertex(t, 1), vertex(t, 2)]).collect();
        let keys = welder.into_keys();
        let sources: Vec<u32> = keys.iter().map(|key| key.0).collect();
        let mut mesh = Mesh {
            origin: self.mesh.origin,
            positions: gather(&self.mesh.positions, &sources),
            triangles,
            normals: gather(&self.mesh.normals, &sources),
            uvs: gather(&self.mesh.uvs, &sources),
            colors: gather(&self.mesh.colors, &sources),
            ..Mesh::default()
        };
        if mesh.normals.is_empty() {
            mesh.normals = self.normals.pick(keys.iter().map(|key| key.1), [0.0; 3]);
        }
        if mesh.uvs.is_empty() {
            mesh.uvs = self.uvs.pick(keys.iter().map(|key| key.2), [0.0, 1.0]);
        }
        if mesh.colors.is_empty() {
            mesh.colors = self.colors.pick(keys.iter().map(|key| key.3), [1.0; 4]);
        }
        mesh
    }
}

/// Refuses more triangles or points than a mesh may have.
pub(crate) fn check_count(count: u64, what: &str) -> Result<()> {
    if count > MESH_ELEMENTS as u64 {
        return Err(Error::input(format!("{count} {what} are past the limit of {MESH_ELEMENTS}")));
    }
    Ok(())
}

/// The middle of the points if they lie far from zero for their spread, else zero.
/// All the meshes of a file take the same one, so that no crack opens between them.
pub(crate) fn origin_among(points: impl Iterator<Item = Vector>) -> Vector {
    const FAR: f64 = 16.0;
    let (min, max) = points
        .fold((DVec3::MAX, DVec3::MIN), |(min, max), p| (min.min(p.into()), max.max(p.into())));
    let middle = min.midpoint(max);
    let far = middle.abs().max_element() > FAR * (max - min).max_element();
    if far { middle.into() } else { [0.0; 3] }
}

pub(crate) fn measure_from(origin: Vector, points: &[Vector]) -> Vec<[f32; 3]> {
    points.iter().map(|&p| (DVec3::from(p) - DVec3::from(origin)).as_vec3().into()).collect()
}

/// Turns a file's sRGB colours into opaque linear ones. `white` is their full value if the format
/// tells it; otherwise it is 1, or 255 if they go well past 1.
pub(crate) fn linear_colors(colors: &[[f32; 3]], white: Option<f32>) -> Vec<[f32; 4]> {
    let bytes = || colors.as_flattened().iter().any(|&value| (2.0..f32::MAX).contains(&value));
    let white = white.unwrap_or_else(|| if bytes() { 255.0 } else { 1.0 });
    let linear = |value: f32| srgb::decode((value / white).clamp(0.0, 1.0).into()) as f32;
    colors.iter().map(|&[r, g, b]| [linear(r), linear(g), linear(b), 1.0]).collect()
}
