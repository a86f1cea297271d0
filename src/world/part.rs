//! What the primitives of one placed shape have in common.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::Finish;
use crate::Place;
use crate::scene::{Mesh, PatternKind, PointCloud};

/// The noise that patterns are made from repeats after this many cells.
const NOISE_PERIOD: f64 = 256.0;

/// Which of two coincident surfaces a ray sees: the later class, and then the later part.
/// The first class is that of a clear surface which the ray is leaving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Clear = 1,
    /// So that a disc or a tile laid on a floor shows.
    OpaquePlane,
    Opaque,
}

/// Where a part's primitives get their normals, texture coordinates and colours.
#[derive(Clone)]
pub(crate) enum Source {
    Analytic,
    Mesh {
        mesh: Arc<Mesh>,
        /// Takes the mesh's normals to the BVH's space.
        normal_matrix: DMat3,
    },
    Points(Arc<PointCloud>),
}

impl Source {
    pub(super) fn mesh(mesh: &Arc<Mesh>, to_local: &DAffine3) -> Self {
        // The cofactors are the inverse transpose up to a factor, and exist for a flattening too.
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = to_local.matrix3;
        let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let mirrored = to_local.matrix3.determinant() < 0.0;
        let normal_matrix = if mirrored { -cofactors } else { cofactors };
        Self::Mesh { mesh: mesh.clone(), normal_matrix }
    }

    /// What a sphere's diffuse colour is multiplied by.
    pub fn point_color(&self, index: u32) -> Vec3 {
        let Self::Points(cloud) = self else { return Vec3::ONE };
        cloud.colors.get(index as usize).map_or(Vec3::ONE, |&color| color.into())
    }

    /// The normals of three vertices in the BVH's space, unless their triangle is flat.
    pub fn unit_normals(&self, vertices: [usize; 3]) -> Option<[DVec3; 3]> {
        let Self::Mesh { mesh, normal_matrix, .. } = self else { return None };
        let unit = |vertex: usize| {
            (*normal_matrix * Vec3::from(*mesh.normals.get(vertex)?).as_dvec3()).try_normalize()
        };
        Some([unit(vertices[0])?, unit(vertices[1])?, unit(vertices[2])?])
    }
}

/// One shape, placed once.
pub(crate) struct Part {
    pub finish: u32,
    pub class: Class,
    pub blocks_light: bool,
    /// The scene's object that it belongs to, counted from 1.
    pub object: u32,
    pub place: Option<Place>,
    /// The kind of shape, as a scene file calls it.
    pub shape: &'static str,
    /// It is a member of a boolean, whose faces may bound one inside with different materials.
    pub member: bool,
    pub source: Source,
    /// From the BVH's space to that of the material's pattern, and to that of its bumps.
    pub frames: Option<Box<[DAffine3; 2]>>,
}

/// [`Part::frames`] for a shape that `to_local` places.
pub(super) fn pattern_frames(finish: &Finish, to_local: &DAffine3) -> Option<Box<[DAffine3; 2]>> {
    let material = &finish.material;
    if material.pattern.is_none() && material.bumps.is_none() {
        return None;
    }
    // Whole periods are dropped here, in f64, so that f32 can follow a pattern far from zero.
    let frame = |own: DAffine3, repeats: bool| {
        let mut frame = (*to_local * own).inverse();
        if repeats {
            frame.translation -= (frame.translation / NOISE_PERIOD).round() * NOISE_PERIOD;
        }
        if frame.is_finite() { frame } else { DAffine3::IDENTITY }
    };
    let pattern = material.pattern.as_ref().map_or(DAffine3::IDENTITY, |pattern| {
        frame(
            pattern.transform.0,
            !matches!(pattern.kind, PatternKind::Gradient | PatternKind::Wood),
        )
    });
    let bump_size = material.bumps.map_or(1.0, |bumps| bumps.size);
    Some(Box::new([pattern, frame(DAffine3::from_scale(DVec3::splat(bump_size)), true)]))
}
