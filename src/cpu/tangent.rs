//! A mesh's tangents and second texture coordinates, and the frame that normal maps tilt in.
//!
//! Few materials need either, so they are not part of every [`Surface`].

use glam::{DVec3, DVec4, Vec2};

use super::Surface;
use super::mapping::Mapping;
use super::surface::Place;
use crate::scene::Texture;
use crate::world::Source;

impl Surface<'_> {
    /// The coordinates that a texture asks for.
    pub(super) fn mapping_for(&self, texture: &Texture) -> Mapping {
        match &self.part.source {
            Source::Mesh { mesh, .. } if texture.uv_set == 1 && !mesh.second_uvs.is_empty() => {
                let Some((place, vertices)) = self.place() else { return self.mapping };
                let mapping = place.mapping(vertices.map(|i| Vec2::from(mesh.second_uvs[i])));
                self.to_local.map_or(mapping, |to_local| mapping.pulled_back(&to_local))
            }
            _ => self.mapping,
        }
    }

    /// Where red and green of a normal map point on the surface's front, across `normal`.
    /// Without tangents, red runs along the image's rows. Both are zero if nothing tells.
    pub(super) fn tangent_frame(&self, normal: DVec3, mapping: &Mapping) -> [DVec3; 2] {
        let front = if self.leaving { -1.0 } else { 1.0 };
        let tangent = self.tangent().unwrap_or_else(|| {
            let [of_u, of_v] = mapping.gradients;
            let row = (self.facing * front).cross(of_v);
            let hand = row.dot(of_u).signum();
            (row * hand).extend(hand)
        });
        let right = tangent.truncate().reject_from_normalized(normal).normalize_or_zero();
        [right, normal.cross(right) * (tangent.w * front)]
    }

    /// `normal`, as a texel of a normal map tilts it. The back of a surface is the negative of its front.
    pub(super) fn tilted(
        &self,
        normal: DVec3,
        mapping: &Mapping,
        texel: DVec4,
        strength: f64,
    ) -> DVec3 {
        let ([right, up], tilt) =
            (self.tangent_frame(normal, mapping), texel.truncate() * 2.0 - 1.0);
        let sideways =
            (right * tilt.x + up * tilt.y) * if self.leaving { -strength } else { strength };
        (sideways + normal * tilt.z.max(1e-3)).normalize()
    }

    /// With its hand, in the world's space.
    fn tangent(&self) -> Option<DVec4> {
        let Source::Mesh { mesh, .. } = &self.part.source else { return None };
        let (place, vertices) = (!mesh.tangents.is_empty()).then(|| self.place())??;
        let (tangents, hand) = self.part.source.unit_tangents(vertices)?;
        let tangent: DVec3 = (0..3).map(|i| tangents[i] * place.shares[i]).sum();
        Some(self.to_local.map_or(tangent.extend(hand), |to_local| {
            (to_local.matrix3.inverse() * tangent)
                .extend(hand * to_local.matrix3.determinant().signum())
        }))
    }

    fn place(&self) -> Option<(Place, [usize; 3])> {
        let triangle = self.triangle?;
        let local =
            self.to_local.map_or(self.point, |to_local| to_local.transform_point3(self.point));
        Some((Place::new(triangle, local), triangle.vertices(&self.part.source)?))
    }
}
