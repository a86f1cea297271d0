//! Morph targets and skins applied to a primitive.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3, Vec4};

use crate::mesh::points;
use crate::scene::{Mesh, PointCloud, Shape, Vector};
use crate::{Error, Result};

/// A primitive as it is stored. One without triangles or lines is a cloud of points.
pub(super) struct Geometry {
    pub mesh: Arc<Mesh>,
    pub lines: Vec<[u32; 2]>,
    pub targets: Vec<MorphTarget>,
    pub influences: Vec<Influences>,
}

/// The vertices that a target moves, each with its offset.
pub(super) struct MorphTarget {
    pub positions: Vec<(u32, Vec3)>,
    pub normals: Vec<(u32, Vec3)>,
    pub tangents: Vec<(u32, Vec3)>,
}

/// Four joints for each vertex, and how strongly each one pulls.
pub(super) struct Influences {
    pub joints: Vec<[u32; 4]>,
    pub weights: Vec<[f32; 4]>,
}

/// What bends a mesh at one time.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Deformation {
    pub weights: Vec<f64>,
    /// From the mesh's space to the world's, for each joint. Empty without a skin.
    pub joints: Vec<DAffine3>,
}

impl Geometry {
    /// Whether `deformation` takes the vertices to the world, leaving no work for the node.
    pub fn is_skinned(&self, deformation: &Deformation) -> bool {
        !self.influences.is_empty() && !deformation.joints.is_empty()
    }

    pub fn is_bent(&self, deformation: &Deformation) -> bool {
        let mut weights = deformation.weights.iter().take(self.targets.len());
        self.is_skinned(deformation) || weights.any(|&weight| weight != 0.0)
    }

    /// For lines, a mesh of their vertices alone.
    pub fn shape(&self, deformation: &Deformation) -> Result<Shape> {
        let bent = self.is_bent(deformation);
        let mesh = if bent { Arc::new(self.bend(deformation)?) } else { self.mesh.clone() };
        if !mesh.triangles.is_empty() || !self.lines.is_empty() {
            return Ok(Shape::Mesh(mesh));
        }
        let mut cloud = PointCloud {
            origin: mesh.origin,
            positions: mesh.positions.clone(),
            colors: mesh.colors.iter().map(|&[r, g, b, _]| [r, g, b]).collect(),
            radius: 0.0,
        };
        cloud.radius = points::radius(&cloud.positions);
        Ok(Shape::Points(Arc::new(cloud)))
    }

    fn bend(&self, deformation: &Deformation) -> Result<Mesh> {
        let stored = &*self.mesh;
        let mut points: Vec<_> =
            (0..stored.positions.len() as u32).map(|v| stored.vertex(v)).collect();
        let mut normals: Vec<_> =
            stored.normals.iter().map(|&n| Vec3::from(n).as_dvec3()).collect();
        let (mut tangents, mut hands): (Vec<_>, Vec<_>) =
            stored.tangents.iter().map(|&t| (Vec4::from(t).truncate().as_dvec3(), t[3])).unzip();
        let mut triangles = stored.triangles.clone();
        for (target, &weight) in self.targets.iter().zip(&deformation.weights) {
            morph(&mut points, &target.positions, weight);
            morph(&mut normals, &target.normals, weight);
            morph(&mut tangents, &target.tangents, weight);
        }
        if self.is_skinned(deformation) {
            let mut handedness = 0.0;
            for (vertex, point) in points.iter_mut().enumerate() {
                let blend = self.blend(vertex, &deformation.joints)?;
                *point = blend.transform_point3(*point);
                let sign = blend.matrix3.determinant().signum();
                handedness += sign;
                if let Some(normal) = normals.get_mut(vertex) {
                    *normal = cofactors(blend.matrix3) * *normal * sign;
                }
                if let Some(tangent) = tangents.get_mut(vertex) {
                    *tangent = blend.matrix3 * *tangent;
                    hands[vertex] *= sign as f32;
                }
            }
            if handedness < 0.0 {
                triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
            }
        }
        if !points.iter().all(|point| point.as_vec3().is_finite()) {
            return Err(Error::input("a skin or a morph target makes a vertex NaN or infinite"));
        }
        let points: Vec<Vector> = points.into_iter().map(Into::into).collect();
        Ok(Mesh {
            normals: normals.iter().map(|n| n.normalize_or_zero().as_vec3().into()).collect(),
            tangents: (tangents.iter().zip(hands))
                .map(|(tangent, hand)| tangent.normalize_or_zero().as_vec3().extend(hand).into())
                .collect(),
            uvs: stored.uvs.clone(),
            second_uvs: stored.second_uvs.clone(),
            colors: stored.colors.clone(),
            ..Mesh::new(&points, triangles)
        })
    }

    /// A vertex's joints, mixed. Weights are made to sum to 1, which quantised ones seldom do.
    fn blend(&self, vertex: usize, joints: &[DAffine3]) -> Result<DAffine3> {
        let (mut sum, mut total) = (DMat4::ZERO, 0.0);
        for set in &self.influences {
            let pulls = set.joints[vertex].into_iter().zip(set.weights[vertex].map(f64::from));
            for (joint, weight) in pulls.filter(|&(_, weight)| weight > 0.0) {
                let matrix = joints.get(joint as usize).ok_or_else(|| {
                    let count = joints.len();
                    Error::input(format!("joint {joint} is out of range: the skin has {count}"))
                })?;
                sum += DMat4::from(*matrix) * weight;
                total += weight;
            }
        }
        Ok(if total > 0.0 { DAffine3::from_mat4(sum / total) } else { joints[0] })
    }
}

fn morph(values: &mut [DVec3], offsets: &[(u32, Vec3)], weight: f64) {
    for &(vertex, offset) in offsets {
        if let Some(value) = values.get_mut(vertex as usize) {
            *value += offset.as_dvec3() * weight;
        }
    }
}

/// The inverse transpose times the determinant, which even a singular matrix has.
pub(super) fn cofactors(m: DMat3) -> DMat3 {
    DMat3::from_cols(m.y_axis.cross(m.z_axis), m.z_axis.cross(m.x_axis), m.x_axis.cross(m.y_axis))
}
