//! The attributes of a part's primitives.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, Vec3, Vec4};

use crate::scene::{Bulk, Mesh, PointCloud};

/// Where a part's primitives get their normals, texture coordinates and colours.
#[derive(Clone)]
pub(crate) enum Source {
    Analytic,
    /// An analytic shape with a colour of its own.
    Tinted([f32; 3]),
    Mesh {
        mesh: Arc<Mesh>,
        /// Takes the mesh's normals to the BVH's space.
        normal_matrix: DMat3,
    },
    Points(Arc<PointCloud>),
    Bulk(Arc<Bulk>),
}

impl Source {
    pub(super) fn mesh(mesh: &Arc<Mesh>, to_local: &DAffine3) -> Self {
        // The cofactors are the inverse transpose up to a factor, and exist for a flattening too.
        let cofactors = cofactors(&to_local.matrix3);
        let mirrored = to_local.matrix3.determinant() < 0.0;
        let normal_matrix = if mirrored { -cofactors } else { cofactors };
        Self::Mesh { mesh: mesh.clone(), normal_matrix }
    }

    /// What the diffuse colour of a point, a tinted shape or one in bulk is multiplied by.
    pub fn point_color(&self, index: u32) -> Vec3 {
        let colors = match self {
            Self::Points(cloud) => &cloud.colors,
            Self::Bulk(bulk) => &bulk.colors,
            &Self::Tinted(color) => return color.into(),
            _ => return Vec3::ONE,
        };
        colors.get(index as usize).map_or(Vec3::ONE, |&color| color.into())
    }

    /// Whether each of its solids has a colour of its own.
    pub fn colors_solids(&self) -> bool {
        match self {
            Self::Bulk(bulk) => !bulk.colors.is_empty(),
            other => matches!(other, Self::Tinted(_)),
        }
    }

    /// The normals of three vertices in the BVH's space, unless their triangle is flat.
    pub fn unit_normals(&self, vertices: [usize; 3]) -> Option<[DVec3; 3]> {
        let Self::Mesh { mesh, normal_matrix, .. } = self else { return None };
        let unit = |vertex: usize| {
            (*normal_matrix * Vec3::from(*mesh.normals.get(vertex)?).as_dvec3()).try_normalize()
        };
        Some([unit(vertices[0])?, unit(vertices[1])?, unit(vertices[2])?])
    }

    /// The tangents of three vertices in the BVH's space, and their hand, if all three have one.
    pub fn unit_tangents(&self, vertices: [usize; 3]) -> Option<([DVec3; 3], f64)> {
        let Self::Mesh { mesh, normal_matrix, .. } = self else { return None };
        if mesh.tangents.is_empty() {
            return None;
        }
        // Their cofactors undo the cofactors, up to a factor that is negative in a mirror.
        let (matrix, side) = (cofactors(normal_matrix), normal_matrix.determinant().signum());
        let unit = |vertex: usize| {
            (matrix * Vec4::from(mesh.tangents[vertex]).truncate().as_dvec3() * side)
                .try_normalize()
        };
        let tangents = [unit(vertices[0])?, unit(vertices[1])?, unit(vertices[2])?];
        Some((tangents, if mesh.tangents[vertices[0]][3] < 0.0 { -side } else { side }))
    }
}

fn cofactors(&DMat3 { x_axis: x, y_axis: y, z_axis: z }: &DMat3) -> DMat3 {
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}
