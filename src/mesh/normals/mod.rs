//! Shading normals for meshes that come without them.

mod flats;
mod rings;
#[cfg(test)]
mod tests;
mod vertex;

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::flats::Flats;
use self::rings::Rings;
use self::vertex::{Blender, Surface};
use crate::Result;
use crate::scene::Mesh;

/// Just under the 35.26 degrees between a chamfer and the corner of a chamfered box.
const MACHINED_CREASE_DEGREES: f64 = 35.0;
/// For scans and sculptures, whose coarse spots are not meant as edges.
const ORGANIC_CREASE_DEGREES: f64 = 65.0;
/// A smoothing group is smooth but for folds that nearly double back.
const GROUP_CREASE_DEGREES: f64 = 135.0;

/// Which neighbouring triangles are shaded as one surface.
#[derive(Clone, Copy)]
pub(crate) enum Smoothing<'a> {
    /// By a crease angle that suits the mesh.
    Automatic,
    /// Those with the same number here, other than 0.
    Groups(&'a [u32]),
}

/// Normals, and which of them each corner of each triangle takes.
pub(crate) struct CornerNormals {
    pub normals: Vec<[f32; 3]>,
    pub corners: Vec<[u32; 3]>,
}

impl Mesh {
    /// Replaces the normals with those that a model file without any gets: smooth, but for sharp
    /// creases. Vertices are renumbered, and triangles keep their order.
    ///
    /// # Errors
    ///
    /// The mesh is not valid.
    pub fn smooth(&mut self) -> Result<()> {
        self.validate()?;
        smooth_by(self, Smoothing::Automatic);
        Ok(())
    }
}

/// Replaces the normals. Vertices are renumbered, and triangles keep their order.
pub(crate) fn smooth_by(mesh: &mut Mesh, smoothing: Smoothing) {
    let CornerNormals { mut normals, mut corners } =
        corner_normals(&mesh.positions, &mesh.triangles, smoothing);
    // Each normal becomes a vertex, and more than one where it spans a seam in the attributes.
    const UNUSED: u32 = u32::MAX;
    let mut sources = vec![UNUSED; normals.len()];
    let mut seams = FxHashMap::default();
    let attributes = |vertex: u32| {
        let vertex = vertex as usize;
        (
            mesh.positions[vertex].map(f32::to_bits),
            mesh.uvs.get(vertex).map(|uv| uv.map(f32::to_bits)),
            mesh.colors.get(vertex).map(|color| color.map(f32::to_bits)),
        )
    };
    for (corner, &old) in corners.as_flattened_mut().iter_mut().zip(mesh.triangles.as_flattened()) {
        let source = sources[*corner as usize];
        if source == UNUSED {
            sources[*corner as usize] = old;
        } else if source != old && attributes(source) != attributes(old) {
            *corner = *seams.entry((*corner, attributes(old))).or_insert_with(|| {
                normals.push(normals[*corner as usize]);
                sources.push(old);
                sources.len() as u32 - 1
            });
        }
    }
    normals.shrink_to_fit();
    mesh.triangles = corners;
    mesh.normals = normals;
    mesh.positions = gather(&mesh.positions, &sources);
    mesh.uvs = gather(&mesh.uvs, &sources);
    mesh.colors = gather(&mesh.colors, &sources);
}

/// The values at `indices`, or none if there are no values.
pub(crate) fn gather<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
    if values.is_empty() {
        return Vec::new();
    }
    indices.iter().map(|&index| values[index as usize]).collect()
}

/// Blends the normals of the triangles around each position. Every normal is used.
pub(crate) fn corner_normals(
    positions: &[[f32; 3]],
    triangles: &[[u32; 3]],
    smoothing: Smoothing,
) -> CornerNormals {
    /// Positions given to a thread at a time.
    const BATCH: usize = 4096;
    let (rings, (facings, areas)): (Rings, (Vec<Vec3>, Vec<f32>)) =
        rayon::join(|| Rings::new(positions, triangles), || facings(positions, triangles));
    let mut flats = Flats::new(&rings, &facings, areas);
    let (degrees, groups) = match smoothing {
        Smoothing::Automatic if flats.look_organic(&rings, &facings) => {
            (ORGANIC_CREASE_DEGREES, None)
        }
        Smoothing::Automatic => (MACHINED_CREASE_DEGREES, None),
        Smoothing::Groups(groups) => (GROUP_CREASE_DEGREES, Some(groups)),
    };
    let cosine = |degrees: f64| degrees.to_radians().cos() as f32 - 1e-6;
    let crease_cosine = cosine(degrees);
    // Within a group, doubled vertices are how an exporter keeps an edge sharp.
    let seam_cosine = groups.map_or(crease_cosine, |_| cosine(MACHINED_CREASE_DEGREES));
    if matches!(smoothing, Smoothing::Automatic) {
        flats.pin_folds(&rings, &facings, crease_cosine);
    }
    let surface = Surface {
        positions,
        triangles,
        facings: &facings,
        flats: &flats,
        groups,
        crease_cosine,
        seam_cosine,
    };

    let batches: Vec<(Vec<[f32; 3]>, Vec<u32>)> = (0..rings.len().div_ceil(BATCH))
        .into_par_iter()
        .map(|batch| {
            let range = batch * BATCH..rings.len().min((batch + 1) * BATCH);
            let mut blender = Blender::new(&surface, rings.span(range.clone()).len());
            range.for_each(|ring| blender.blend(rings.corners(ring)));
            blender.finish()
        })
        .collect();
    drop((facings, flats));

    let mut normals = Vec::with_capacity(batches.iter().map(|batch| batch.0.len()).sum());
    let mut corners = vec![[0; 3]; triangles.len()];
    let mut in_ring_order = rings.span(0..rings.len()).iter();
    for (batch_normals, choices) in batches {
        for (choice, &corner) in choices.into_iter().zip(&mut in_ring_order) {
            corners.as_flattened_mut()[corner as usize] = normals.len() as u32 + choice;
        }
        normals.extend(batch_normals);
    }
    CornerNormals { normals, corners }
}

/// Each triangle's unit normal, or zero, and its area in units that keep it inside `f32`.
fn facings(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> (Vec<Vec3>, Vec<f32>) {
    let unit = f64::from(rings::reach(positions)).powi(2).max(f64::MIN_POSITIVE);
    let facing = |triangle: &[u32; 3]| {
        let point = |corner: usize| Vec3::from(positions[triangle[corner] as usize]).as_dvec3();
        let (normal, area) =
            (point(1) - point(0)).cross(point(2) - point(0)).normalize_and_length();
        if area > 0.0 { (normal.as_vec3(), (area / unit) as f32) } else { (Vec3::ZERO, 0.0) }
    };
    triangles.par_iter().map(facing).unzip()
}
