//! The geometry at a hit.

use glam::{DAffine3, DVec3, DVec4, Vec2, Vec3, Vec4};

use super::hit::{Hit, Probe, Start};
use super::level::{Level, PRECISION};
use super::mapping::{self, Mapping};
use crate::bvh::{Aabb, Child};
use crate::scene::Mesh;
use crate::world::{Finish, Part, Primitive, Source, Triangle, World};

/// The geometry at a hit, in the world's space.
pub(crate) struct Surface<'w> {
    pub part: &'w Part,
    pub finish: &'w Finish,
    pub point: DVec3,
    /// The ray comes from behind the surface.
    pub leaving: bool,
    /// The true normal, on the side that the ray came from.
    pub(super) facing: DVec3,
    /// The interpolated normal, on the same side.
    pub(super) smooth: DVec3,
    /// How far from the surface new rays start, so that rounding cannot put them behind it.
    pub(super) clearance: f64,
    /// How far rays on the near side start above that, to be clear of a flat triangle's own box
    /// and its neighbours'. It saves tests, and is never more than a sliver of a pixel.
    box_margin: f64,
    /// The hit's leaf, for the near side and the far side, if it curves away from that side, so
    /// that rays which leave there cannot meet it again.
    departed: [Child; 2],
    /// From a flat triangle up to the curved surface that its normals describe.
    pub(super) bulge: DVec3,
    /// Of the vertices or the point, with alpha.
    pub(super) color: DVec4,
    pub(super) mapping: Mapping,
    /// From the world's space to that of the hit's BVH, if they differ.
    pub(super) to_local: Option<DAffine3>,
    pub(super) triangle: Option<&'w Triangle>,
}

impl<'w> Surface<'w> {
    /// `width` is that of the beam at the hit.
    #[inline(always)]
    pub(super) fn new(world: &'w World, probe: &Probe, hit: &Hit<'w>, width: f64) -> Self {
        let part = &world.parts[hit.part as usize];
        let finish = &world.finishes[part.finish as usize];
        let near_point = probe.origin + probe.direction * hit.distance;
        let to_local = hit.instance.map(|instance| instance.to_local_at(probe.time));
        let local = to_local.map_or(near_point, |to_local| to_local.transform_point3(near_point));

        let mut detail = Detail::default();
        let mut box_margin = 0.0;
        // Whether the leaf stays off its own outside, and off its inside.
        let convex;
        let mut level = match *hit.primitive {
            Primitive::Triangle(ref triangle) => {
                detail.interpolate(&part.source, triangle, local);
                let [a, b, c] = triangle.corners.map(Vec3::as_dvec3);
                let normal = (b - a).cross(c - a).normalize_or(DVec3::Y);
                let magnitudes = a.abs().max(b.abs()).max(c.abs());
                box_margin = 2.5 * f64::from(Aabb::SLACK) * magnitudes.max_element();
                let level = Level::new(normal, normal.dot(local - a), magnitudes);
                let leaf = if to_local.is_none() { world.top.leaf(hit.leaf) } else { &[] };
                let fold = match leaf {
                    [Primitive::Triangle(first), Primitive::Triangle(second)] => {
                        let other = if first.paired == triangle.paired { second } else { first };
                        normal.dot(other.corners[0].as_dvec3() - a)
                    }
                    _ => 0.0,
                };
                convex = [fold <= level.error, -fold <= level.error];
                level
            }
            Primitive::Sphere { center, radius, index, .. } => {
                detail.color = part.source.point_color(index).as_dvec3().extend(1.0);
                convex = [radius > 0.0, radius < 0.0];
                let (outward, distance) = (local - center).normalize_and_length();
                let height = (distance - radius.abs()) * radius.signum();
                Level::new(outward * radius.signum(), height, center.abs() + radius.abs())
            }
            Primitive::Solid(number) => {
                let solid = &world.solids[number as usize];
                detail.color = part.source.point_color(solid.index).as_dvec3().extend(1.0);
                if finish.is_mapped() {
                    detail.mapping = mapping::of_solid(solid, local, hit.face);
                }
                let (flat, bulges) = (solid.form.is_flat(), solid.form.is_convex());
                convex = [flat || bulges && !solid.inside_out, flat || bulges && solid.inside_out];
                Level::of_solid(solid, local, hit.face)
            }
            Primitive::Instance(_) => unreachable!("a walk reports what is inside an instance"),
        };
        if let Some(to_local) = &to_local {
            level = level.pulled_back(to_local, near_point);
            detail.pull_back(to_local);
        }

        let facing = if hit.leaving { -level.normal } else { level.normal };
        let smooth = detail.normal.map_or(facing, |normal| {
            let is_signed = finish.classic().is_some_and(|classic| classic.signed_normals);
            let front = if is_signed { level.normal } else { normal };
            (normal * front.dot(facing).signum()).normalize_or(facing)
        });
        // A plane through zero has no error of its own, but rays must still start off it.
        let least = PRECISION / 64.0 * (near_point.abs().max_element() + hit.distance);
        Self {
            part,
            finish,
            point: level.projected(near_point),
            leaving: hit.leaving,
            facing,
            smooth,
            clearance: (level.error + least).max(2.0 * hit.tie),
            box_margin: if to_local.is_none() { box_margin.min(width / 32.0) } else { 0.0 },
            departed: [hit.leaving, !hit.leaving].map(|inside| {
                let departs = convex[usize::from(inside)] && to_local.is_none();
                if departs { hit.leaf } else { Child::NONE }
            }),
            bulge: if detail.bulge.dot(facing) > 0.0 { detail.bulge } else { DVec3::ZERO },
            color: detail.color,
            mapping: detail.mapping,
            to_local,
            triangle: if let Primitive::Triangle(triangle) = hit.primitive {
                Some(triangle)
            } else {
                None
            },
        }
    }

    /// Where rays on the near side start. Stepping back along the arriving ray as well keeps
    /// the point inside a corner.
    pub(super) fn before(&self, arriving: DVec3) -> Start {
        let lift = (self.facing - arriving) * self.clearance + self.facing * self.box_margin;
        Start { point: self.point + lift, departed: self.departed[0] }
    }

    /// Where rays on the far side start.
    pub(super) fn beyond(&self, departing: DVec3) -> Start {
        let point = self.point + (departing - self.facing) * self.clearance;
        Start { point, departed: self.departed[1] }
    }
}

/// A point within a triangle.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// Of each corner.
    pub shares: [f64; 3],
    /// Of the last two shares.
    gradients: [DVec3; 2],
}

impl Place {
    #[inline(always)]
    pub fn new(triangle: &Triangle, point: DVec3) -> Self {
        let [a, b, c] = triangle.corners.map(Vec3::as_dvec3);
        let normal = (b - a).cross(c - a);
        let gradients =
            [(c - a).cross(normal), normal.cross(b - a)].map(|g| g / normal.length_squared());
        let [u, v] = gradients.map(|gradient| gradient.dot(point - a).clamp(0.0, 1.0));
        Self { shares: [(1.0 - u - v).max(0.0), u, v], gradients }
    }

    #[inline(always)]
    pub fn mapping(&self, uvs: [Vec2; 3]) -> Mapping {
        let [at_a, at_b, at_c] = uvs.map(|uv| uv.as_dvec2());
        let (to_b, to_c) = (at_b - at_a, at_c - at_a);
        Mapping {
            uv: at_a + to_b * self.shares[1] + to_c * self.shares[2],
            gradients: [0, 1].map(|i| self.gradients[0] * to_b[i] + self.gradients[1] * to_c[i]),
        }
    }
}

/// What varies across a primitive.
struct Detail {
    normal: Option<DVec3>,
    bulge: DVec3,
    color: DVec4,
    mapping: Mapping,
}

impl Default for Detail {
    fn default() -> Self {
        Self { normal: None, bulge: DVec3::ZERO, color: DVec4::ONE, mapping: Mapping::default() }
    }
}

impl Detail {
    fn interpolate(&mut self, source: &Source, triangle: &Triangle, point: DVec3) {
        let Source::Mesh { mesh, .. } = source else { return };
        let Mesh { normals, uvs, colors, .. } = &**mesh;
        let bare = normals.is_empty() && uvs.is_empty() && colors.is_empty();
        let Some(vertices) = (!bare).then(|| triangle.vertices(source)).flatten() else { return };
        let corners = triangle.corners.map(Vec3::as_dvec3);
        let place @ Place { shares, .. } = Place::new(triangle, point);

        if let Some(normals) = source.unit_normals(vertices) {
            self.normal = Some((0..3).map(|i| normals[i] * shares[i]).sum());
            // Hanika, "Hacking the Shadow Terminator" (2021): the mean of the point's projections
            // on the corners' tangent planes.
            let lift = |i: usize| normals[i] * (corners[i] - point).dot(normals[i]);
            self.bulge = (0..3).map(|i| lift(i) * shares[i]).sum();
        }
        if !colors.is_empty() {
            self.color = (0..3)
                .map(|i| Vec4::from(colors[vertices[i]]).saturate().as_dvec4() * shares[i])
                .sum();
        }
        if !uvs.is_empty() {
            self.mapping = place.mapping(vertices.map(|i| Vec2::from(uvs[i])));
        }
    }

    fn pull_back(&mut self, to_local: &DAffine3) {
        self.normal = self.normal.map(|normal| to_local.matrix3.transpose_mul_vec3(normal));
        self.mapping = self.mapping.pulled_back(to_local);
        self.bulge = to_local.matrix3.inverse() * self.bulge;
    }
}
