//! Finds what a ray hits.

use glam::{DVec3, Vec3A, Vec4};

use super::triangle::FlatRay;
use super::{Observer, boolean, roots};
use crate::bvh::{self, Aabb, Child, Node};
use crate::world::{Class, Geometry, Instance, Part, Primitive, Solid, Triangle, World};

/// Surfaces coincide if they are nearer to each other than this share of the distance from zero.
/// It covers the rounding of a mesh's vertices to `f32`.
const TIE: f64 = 1.0 / (1 << 20) as f64;

/// A line through the world.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub origin: DVec3,
    /// Of unit length.
    pub direction: DVec3,
    pub reach: f64,
    pub time: f64,
}

/// Where a ray meets a primitive.
#[derive(Clone, Copy)]
pub(super) struct Hit<'w> {
    pub distance: f64,
    pub primitive: &'w Primitive,
    pub instance: Option<&'w Instance>,
    pub part: u32,
    pub face: u32,
    /// The ray comes from behind the surface.
    pub leaving: bool,
    /// If other surfaces coincide with this one, how far off they may be; else 0.
    pub tie: f64,
    /// A clear part that the ray leaves at the same point, as where water touches its glass.
    pub also_left: Option<u32>,
}

/// What a shadow ray finds.
pub(super) enum Obstacle<'w> {
    None,
    Opaque,
    /// The nearest surface, which may let light through.
    Filter(Hit<'w>),
}

pub(super) fn nearest_hit<'w>(
    world: &'w World,
    probe: &Probe,
    observer: &mut impl Observer,
) -> Option<Hit<'w>> {
    let mut walk = Walk::<_, false>::new(world, probe, observer);
    walk.search(&world.top, probe.origin, probe.direction, None);
    walk.best
}

/// Stops at the first surface found that blocks light.
pub(super) fn obstacle<'w>(
    world: &'w World,
    probe: &Probe,
    observer: &mut impl Observer,
) -> Obstacle<'w> {
    let mut walk = Walk::<_, true>::new(world, probe, observer);
    walk.search(&world.top, probe.origin, probe.direction, None);
    if walk.blocked { Obstacle::Opaque } else { walk.best.map_or(Obstacle::None, Obstacle::Filter) }
}

struct Walk<'w, 'a, O, const SHADOW: bool> {
    world: &'w World,
    probe: &'a Probe,
    observer: &'a mut O,
    best: Option<Hit<'w>>,
    /// Hits beyond this can neither beat the best nor tie with it.
    limit: f64,
    blocked: bool,
}

impl<'w, 'a, O: Observer, const SHADOW: bool> Walk<'w, 'a, O, SHADOW> {
    fn new(world: &'w World, probe: &'a Probe, observer: &'a mut O) -> Self {
        Self { world, probe, observer, best: None, limit: probe.reach, blocked: false }
    }

    /// Walks one tree, near child first. The ray is in the tree's space, at the world's pace.
    fn search(
        &mut self,
        geometry: &'w Geometry,
        origin: DVec3,
        direction: DVec3,
        instance: Option<&'w Instance>,
    ) {
        let (thick, ray) = (ThickRay::new(origin, direction), FlatRay::new(origin, direction));
        let mut stack = [(Child::NONE, 0.0); (bvh::WIDTH - 1) * bvh::MAX_DEPTH];
        let mut height = 0;
        let mut next = Child::node(geometry.tree.root);
        let mut limit = self.limit as f32;
        loop {
            if next.is_leaf() {
                for primitive in geometry.leaf(next) {
                    self.test(primitive, &ray, instance);
                }
                if SHADOW && self.blocked {
                    return;
                }
                limit = self.limit as f32;
            } else {
                let node = &geometry.tree.nodes[next.index()];
                self.observer.boxes_tested(if node.is_open() { 0 } else { 4 }, size_of::<Node>());
                let (mut met, entries) = thick.meet(node, limit);
                if met != 0 {
                    let mut take = || {
                        let slot = met.trailing_zeros() as usize % bvh::WIDTH;
                        met &= met - 1;
                        ((node.children[slot], entries[slot]), met != 0)
                    };
                    let (mut nearest, mut more) = take();
                    while more {
                        let other;
                        (other, more) = take();
                        (nearest, stack[height]) =
                            if other.1 < nearest.1 { (other, nearest) } else { (nearest, other) };
                        height += 1;
                    }
                    next = nearest.0;
                    continue;
                }
            }
            loop {
                let Some(top) = height.checked_sub(1) else { return };
                height = top;
                if stack[top].1 <= limit {
                    next = stack[top].0;
                    break;
                }
            }
        }
    }

    #[inline]
    fn test(&mut self, primitive: &'w Primitive, ray: &FlatRay, instance: Option<&'w Instance>) {
        self.observer.primitive_tested(size_of::<Primitive>());
        let hit = |distance, part, face, leaving| Hit {
            distance,
            primitive,
            instance,
            part,
            face,
            leaving,
            tie: 0.0,
            also_left: None,
        };
        match *primitive {
            Primitive::Triangle(Triangle { ref corners, part, .. }) => {
                if let Some((distance, leaving)) = ray.meet(corners) {
                    let part = instance.and_then(|instance| instance.part).unwrap_or(part);
                    self.offer(hit(distance, part, 0, leaving));
                }
            }
            Primitive::Sphere { center, radius, part, .. } => {
                if let Some([near, far]) = roots::sphere(ray.origin - center, ray.direction, radius)
                {
                    let inside = near <= 0.0;
                    self.offer(hit(
                        if inside { far } else { near },
                        part,
                        0,
                        inside != (radius < 0.0),
                    ));
                }
            }
            Primitive::Solid(number) => {
                if let Some((distance, face, leaving)) = self.meet_solid(number, ray) {
                    self.offer(hit(
                        distance,
                        self.world.solids[number as usize].part,
                        face,
                        leaving,
                    ));
                }
            }
            Primitive::Instance(number) => self.enter(&self.world.instances[number as usize], ray),
        }
    }

    #[inline(never)]
    fn enter(&mut self, instance: &'w Instance, ray: &FlatRay) {
        let to_tree = instance.to_tree_at(self.probe.time);
        let (origin, direction) =
            (to_tree.transform_point3(ray.origin), to_tree.transform_vector3(ray.direction));
        if origin.is_finite() && direction.is_finite() {
            self.search(
                &self.world.trees[instance.tree as usize],
                origin,
                direction,
                Some(instance),
            );
        }
    }

    /// The nearest crossing of a solid that its boolean, if it has one, leaves standing.
    fn meet_solid(&mut self, number: u32, ray: &FlatRay) -> Option<(f64, u32, bool)> {
        let Solid { form, to_form, inside_out, boolean, .. } = &self.world.solids[number as usize];
        let origin = to_form.transform_point3(ray.origin);
        let crossings = roots::crossings(form, origin, to_form.transform_vector3(ray.direction));
        let (mut nearest, mut limit) = (None, self.limit);
        for (slot, distance) in crossings.distances.into_iter().enumerate() {
            let face = crossings.faces[slot % 2];
            let stands = distance > 0.0
                && distance <= limit
                && boolean.is_none_or(|boolean| {
                    let (world, point) = (self.world, ray.origin + ray.direction * distance);
                    boolean::is_boundary(
                        world,
                        &world.booleans[boolean as usize],
                        number,
                        face,
                        point,
                        self.observer,
                    )
                });
            if stands {
                (nearest, limit) =
                    (Some((distance, face, (slot % 2 == 1) != *inside_out)), distance);
            }
        }
        nearest
    }

    /// Keeps the nearer of this hit and the best so far. Between coincident surfaces [`Class`]
    /// decides, so that the order of the walk does not.
    fn offer(&mut self, mut hit: Hit<'w>) {
        if !(hit.distance > 0.0 && hit.distance <= self.limit) {
            return;
        }
        if SHADOW && self.world.parts[hit.part as usize].blocks_light {
            self.blocked = true;
            return;
        }
        let point = self.probe.origin + self.probe.direction * hit.distance;
        let tie = TIE * (point.abs().max_element() + hit.distance / 8.0);
        if let Some(best) = self.best.filter(|best| hit.distance >= best.distance - tie) {
            let rank = |hit: &Hit| rank(&self.world.parts[hit.part as usize], hit);
            let wins = (rank(&hit), -hit.distance) > (rank(&best), -best.distance);
            let (winner, loser) = if wins { (hit, best) } else { (best, hit) };
            let left = (rank(&loser).0 == 0 && rank(&loser) != rank(&winner)).then_some(loser.part);
            hit = Hit { tie, also_left: left.into_iter().chain(best.also_left).min(), ..winner };
        }
        self.limit = self.probe.reach.min(hit.distance + tie);
        self.best = Some(hit);
    }
}

fn rank(part: &Part, hit: &Hit) -> (u8, u32) {
    (if part.class == Class::Clear && hit.leaving { 0 } else { part.class as u8 }, hit.part)
}

/// A ray in `f32` for four box tests at once, thickened by its rounding errors.
struct ThickRay {
    /// For each axis, the row of a node's sides that the ray enters by, and that it leaves by.
    rows: [[usize; 2]; 3],
    origins: [[Vec4; 2]; 3],
    inverse: [Vec4; 3],
}

impl ThickRay {
    fn new(origin: DVec3, direction: DVec3) -> Self {
        let (origin, direction) = (origin.as_vec3a(), direction.as_vec3a());
        // A clamped reciprocal keeps 0 times infinity out of the tests of axis-parallel rays.
        let inverse = direction.abs().max(Vec3A::splat(1e-18)).copysign(direction).recip();
        let slack = Vec3A::splat(origin.abs().max_element() * Aabb::SLACK).copysign(direction);
        let backward = inverse.is_negative_bitmask() as usize;
        let (ahead, behind) = (origin + slack, origin - slack);
        Self {
            rows: [0, 1, 2].map(|axis| {
                let flip = 3 * (backward >> axis & 1);
                [axis + flip, axis + 3 - flip]
            }),
            origins: [0, 1, 2].map(|axis| [Vec4::splat(ahead[axis]), Vec4::splat(behind[axis])]),
            inverse: inverse.to_array().map(Vec4::splat),
        }
    }

    /// A bit for each child whose box the ray meets before `limit`, and where it enters each.
    #[inline(always)]
    fn meet(&self, node: &Node, limit: f32) -> (u32, [f32; 4]) {
        let cross = |axis: usize, end: usize| {
            let sides = Vec4::from(node.sides[self.rows[axis][end].min(5)]);
            (sides - self.origins[axis][end]) * self.inverse[axis]
        };
        let enter = cross(0, 0).max(cross(1, 0)).max(cross(2, 0).max(Vec4::ZERO));
        let leave = cross(0, 1).min(cross(1, 1)).min(cross(2, 1).min(Vec4::splat(limit)));
        (enter.cmple(leave).bitmask(), enter.to_array())
    }
}
