//! Finds what a ray hits.

use glam::DVec3;

use super::boxes::ThickRay;
use super::hit::{Hit, Probe};
use super::stack::{Pending, Stack, first_of};
use super::triangle::FlatRay;
use super::{Observer, boolean, roots};
use crate::bvh::{Child, Node};
use crate::world::{Class, Geometry, Instance, Part, Primitive, Sides, Solid, World};

/// Surfaces coincide if they are nearer to each other than this share of the distance from zero.
/// It covers the rounding of a mesh's vertices to `f32`.
const TIE: f64 = 1.0 / (1 << 20) as f64;

/// What a shadow ray finds.
pub(super) enum Obstacle<'w> {
    None,
    Opaque,
    /// The nearest surface, which may let light through.
    Filter(Hit<'w>),
}

#[inline(always)]
pub(super) fn nearest_hit<'w>(
    world: &'w World,
    probe: &Probe,
    stack: &mut Stack,
    observer: &mut impl Observer,
) -> Option<Hit<'w>> {
    let mut walk = Walk::<_, false>::new(world, probe, observer);
    walk.search(&world.top, probe.origin, probe.direction, None, None, &mut stack.0);
    walk.best
}

/// Stops at the first surface found that blocks light. `suspect` is a leaf of the top BVH that
/// blocked a ray like this one: it is tried first, and replaced by what blocks this one.
#[inline(always)]
pub(super) fn obstacle<'w>(
    world: &'w World,
    probe: &Probe,
    suspect: &mut Option<Child>,
    stack: &mut Stack,
    observer: &mut impl Observer,
) -> Obstacle<'w> {
    let mut walk = Walk::<_, true>::new(world, probe, observer);
    *suspect = walk.search(&world.top, probe.origin, probe.direction, None, *suspect, &mut stack.0);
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

    /// Walks one BVH. The ray is in its space, and distances stay those of the world.
    /// Returns the leaf that blocks a shadow ray, unless that is a whole instance.
    #[inline(always)]
    fn search(
        &mut self,
        geometry: &'w Geometry,
        origin: DVec3,
        direction: DVec3,
        instance: Option<&'w Instance>,
        suspect: Option<Child>,
        stack: &mut [Pending],
    ) -> Option<Child> {
        let (thick, ray) = (ThickRay::new(origin, direction), FlatRay::new(origin, direction));
        let mut height = 0usize;
        let mut next = Child::node(geometry.bvh.root);
        if let Some(suspect) = suspect.filter(|_| SHADOW) {
            stack[0] = (next, 0.0);
            (next, height) = (suspect, 1);
        }
        let departed = if instance.is_none() { self.probe.departed } else { Child::NONE };
        let mut limit = self.limit as f32;
        loop {
            if !next.is_leaf() {
                let node = &geometry.bvh.nodes[next.index()];
                self.observer.boxes_tested(if node.is_open() { 0 } else { 4 }, size_of::<Node>());
                let (enter, leave) = thick.cross(node, limit);
                // Near child first. A shadow ray takes any hit, and is likeliest to find one where
                // it runs longest in a box.
                let turns = if SHADOW { enter - leave } else { enter }.to_array();
                let met = enter.cmple(leave).bitmask();
                if let Some(first) = first_of(met, node, turns, stack, &mut height) {
                    next = first;
                    continue;
                }
            } else if next != departed {
                self.test(geometry, next, &ray, instance, &mut stack[height..]);
                if SHADOW && self.blocked {
                    return Some(next).filter(|_| {
                        !matches!(geometry.primitives[next.index()], Primitive::Instance(_))
                    });
                }
                limit = self.limit as f32;
            }
            loop {
                let top = height.checked_sub(1)?;
                let (child, turn) = stack[top];
                (next, height) = (child, top);
                if SHADOW || turn <= limit {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn test(
        &mut self,
        geometry: &'w Geometry,
        child: Child,
        ray: &FlatRay,
        instance: Option<&'w Instance>,
        stack: &mut [Pending],
    ) {
        let leaf = geometry.leaf(child);
        self.observer.primitive_tested(size_of_val(leaf));
        let hit = |half: usize, distance, part, face, leaving| Hit {
            distance,
            primitive: &leaf[half],
            leaf: child,
            instance,
            part,
            face,
            leaving,
            tie: 0.0,
            also_left: None,
        };
        match leaf[0] {
            Primitive::Triangle(ref first) => {
                let second =
                    if let [_, Primitive::Triangle(second)] = leaf { Some(second) } else { None };
                let [in_first, in_second] = ray.pierces(first, second);
                if !(in_first | in_second) {
                    return;
                }
                let pierced = [Some(first).filter(|_| in_first), second.filter(|_| in_second)];
                for (half, triangle) in pierced.into_iter().enumerate() {
                    if let Some(triangle) = triangle
                        && let Some((distance, leaving)) = ray.meet_plane(triangle)
                    {
                        let part =
                            instance.and_then(|instance| instance.part).unwrap_or(triangle.part);
                        if self.meets_side(part, leaving) {
                            self.offer(hit(half, distance, part, 0, leaving));
                        }
                    }
                }
            }
            // Every shadow ray to a lamp that has a bulb comes to that.
            Primitive::Sphere { part, .. }
                if SHADOW
                    && self.world.has_shadowless
                    && !self.world.parts[part as usize].visibility.shadows => {}
            Primitive::Sphere { center, radius, part, .. } => {
                if let Some([near, far]) = roots::sphere(ray.origin - center, ray.direction, radius)
                {
                    let inside = near <= 0.0;
                    self.offer(hit(
                        0,
                        if inside { far } else { near },
                        part,
                        0,
                        inside != (radius < 0.0),
                    ));
                }
            }
            Primitive::Solid(number) => {
                let part = self.world.solids[number as usize].part;
                // A solid may be in several leaves, and does not tie with itself.
                let is_it =
                    |best: &Hit| matches!(*best.primitive, Primitive::Solid(n) if n == number);
                if !self.best.as_ref().is_some_and(is_it)
                    && let Some((distance, face, leaving)) = self.meet_solid(number, ray)
                {
                    self.offer(hit(0, distance, part, face, leaving));
                }
            }
            Primitive::Instance(number) => {
                self.enter(&self.world.instances[number as usize], ray, stack)
            }
        }
    }

    /// A shadow ray runs against the light, so it comes from behind where the lamp is in front.
    #[inline(always)]
    fn meets_side(&self, part: u32, from_behind: bool) -> bool {
        from_behind == SHADOW
            || match self.world.parts[part as usize].sides {
                Sides::Both => true,
                Sides::Front => self.probe.is_occlusion,
                Sides::Shell => false,
            }
    }

    #[inline(never)]
    fn enter(&mut self, instance: &'w Instance, ray: &FlatRay, stack: &mut [Pending]) {
        let to_local = instance.to_local_at(self.probe.time);
        let (origin, direction) =
            (to_local.transform_point3(ray.origin), to_local.transform_vector3(ray.direction));
        if origin.is_finite() && direction.is_finite() {
            self.search(
                &self.world.bvhs[instance.bvh as usize],
                origin,
                direction,
                Some(instance),
                None,
                stack,
            );
        }
    }

    /// The nearest crossing of a solid that its boolean, if it has one, leaves standing.
    #[inline(always)]
    fn meet_solid(&mut self, number: u32, ray: &FlatRay) -> Option<(f64, u32, bool)> {
        let solid = &self.world.solids[number as usize];
        if let Some((gradient, offset)) = solid.plane() {
            let (height, rate) = (gradient.dot(ray.origin) + offset, gradient.dot(ray.direction));
            // Every ray tests a floor, and most of them start above it and rise.
            if height * rate >= 0.0 {
                return None;
            }
            if solid.boolean.is_none() {
                return Some((-height / rate, 0, (rate > 0.0) != solid.inside_out));
            }
        }
        self.meet_form(number, ray)
    }

    fn meet_form(&mut self, number: u32, ray: &FlatRay) -> Option<(f64, u32, bool)> {
        let Solid { form, to_form, inside_out, boolean, .. } = &self.world.solids[number as usize];
        let origin = to_form.transform_point3(ray.origin);
        let direction = to_form.transform_vector3(ray.direction);
        let crossings = roots::crossings(form, origin, direction);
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
    /// decides, and then a front beats a back, so that the order of the walk does not.
    /// Between triangles that comes before the order of the parts, since they may be the two sides
    /// of one face.
    #[inline(always)]
    fn offer(&mut self, hit: Hit<'w>) {
        if hit.distance > 0.0 && hit.distance <= self.limit {
            let part = || &self.world.parts[hit.part as usize];
            self.blocked |= SHADOW && part().blocks_light;
            if !self.blocked && (!SHADOW || part().visibility.shadows) {
                self.compare(hit);
            }
        }
    }

    #[inline(always)]
    fn compare(&mut self, mut hit: Hit<'w>) {
        let point = self.probe.origin + self.probe.direction * hit.distance;
        let tie = TIE * (point.abs().max_element() + hit.distance / 8.0);
        if let Some(best) = self.best.filter(|best| hit.distance >= best.distance - tie) {
            hit = self.break_tie(hit, best, tie);
        }
        self.limit = self.probe.reach.min(hit.distance + tie);
        self.best = Some(hit);
    }

    #[cold]
    fn break_tie(&self, hit: Hit<'w>, best: Hit<'w>, tie: f64) -> Hit<'w> {
        let rank = |hit: &Hit| rank(&self.world.parts[hit.part as usize], hit);
        let are_faces =
            [&hit, &best].iter().all(|own| matches!(own.primitive, Primitive::Triangle(_)));
        let claim = |hit: &Hit| {
            let ((class, part), is_front) = (rank(hit), !hit.leaving);
            (class, are_faces && is_front, part, is_front, -hit.distance)
        };
        let wins = claim(&hit) > claim(&best);
        let (winner, loser) = if wins { (hit, best) } else { (best, hit) };
        let left = (rank(&loser).0 == 0 && rank(&loser) != rank(&winner)).then_some(loser.part);
        Hit { tie, also_left: left.into_iter().chain(best.also_left).min(), ..winner }
    }
}

fn rank(part: &Part, hit: &Hit) -> (u8, u32) {
    (if part.class == Class::Clear && hit.leaving { 0 } else { part.class as u8 }, hit.part)
}
