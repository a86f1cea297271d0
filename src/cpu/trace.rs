//! Follows one sample's rays through the world.

use glam::{DVec3, DVec4};

use super::hit::{Probe, Start};
use super::media::Media;
use super::noisy::{Cells, NoisyLight};
use super::response::Response;
use super::sampler::{Sampler, purpose};
use super::stack::Stack;
use super::walk::{self, Obstacle};
use super::wall::{self, Split};
use super::{Observer, Ray, RayKind, Surface, camera, daylight, fog, sky};
use crate::bvh::Child;
use crate::world::{FAR, World};
use crate::{Pass, RayCounts};

/// What neighbouring samples are likely to share. Using it changes no result.
#[derive(Default)]
pub(crate) struct Memo {
    /// What last blocked each light, by depth.
    suspects: [[Option<Child>; 8]; 8],
    /// The last normal and the sky's light on it: a floor has the same one everywhere.
    skylight: Option<(DVec3, DVec3)>,
    /// Holds nothing between walks.
    stack: Stack,
    /// Of the sample that is being traced.
    pub(super) noisy: NoisyLight,
}

impl Memo {
    pub fn forget_suspects(&mut self) {
        self.suspects = Default::default();
    }

    /// The noisy light of the sample that was traced last.
    pub(super) fn take_noisy(&mut self) -> Cells {
        std::mem::take(&mut self.noisy).cells()
    }
}

/// One sample of one pixel, as far as its eye ray.
pub(crate) struct Sample {
    sampler: Sampler,
    time: f64,
    origin: DVec3,
    direction: DVec3,
}

impl Sample {
    #[inline]
    pub fn new(world: &World, pixel: [u32; 2], index: u32) -> Self {
        let view = &world.view;
        let sampler = Sampler::new(pixel, index, view.seed, world.denoises);
        let still = view.centered || !world.moves;
        let time = if still { 0.5 } else { sampler.pair(0, purpose::TIME).x };
        let (origin, direction) = camera::eye_ray(view, pixel, sampler, time);
        Self { sampler, time, origin, direction }
    }
}

/// The sample's premultiplied colour and alpha.
pub(crate) fn trace_sample(
    world: &World,
    &Sample { sampler, time, origin, direction }: &Sample,
    rays: &mut RayCounts,
    memo: &mut Memo,
    observer: &mut impl Observer,
) -> [f32; 4] {
    let view = &world.view;
    let ray = Ray {
        start: Start { point: origin, departed: Child::NONE },
        direction,
        weight: DVec3::ONE,
        depth: 1,
        bounces: 0,
        walls: 0,
        path: 0,
        unreflected: true,
        is_noise: false,
        blur: 0.0,
        width: view.cone.x + view.cone.y * view.near,
        media: Media(world.camera_media),
    };
    rays.eye += 1;
    let mut integrator = Integrator {
        world,
        sampler,
        time,
        rays,
        memo,
        observer,
        clear: 0.0,
        eye_hit: false,
        passes_translucent: false,
    };
    let sample = match world.pass {
        Pass::Color | Pass::Cost => {
            integrator.trace(RayKind::Eye, ray).extend(1.0 - integrator.clear)
        }
        _ => integrator.probe(ray),
    };
    integrator.rays.eye_hit += u64::from(integrator.eye_hit);
    sample.as_vec4().into()
}

/// What the rays of one sample share.
pub(super) struct Integrator<'a, O> {
    pub world: &'a World,
    pub sampler: Sampler,
    /// From 0, when the shutter opens, to 1.
    time: f64,
    pub rays: &'a mut RayCounts,
    pub memo: &'a mut Memo,
    pub observer: &'a mut O,
    /// The share of the sample that is transparent.
    pub clear: f64,
    eye_hit: bool,
    /// The shadow ray in hand started behind a translucent surface.
    pub passes_translucent: bool,
}

impl<O: Observer> Integrator<'_, O> {
    /// The colour that a ray sees. The loop takes it on through cut-outs in surfaces.
    pub fn trace(&mut self, kind: RayKind, mut ray: Ray) -> DVec3 {
        self.observer.ray_began(kind, &ray);
        let world = self.world;
        let (weight, mut left, mut color) = (ray.weight, DVec3::ONE, DVec3::ZERO);
        let mut lead_in = 0.0;
        loop {
            // A ray that is too deep ends where it starts, in the background.
            let is_spent = ray.depth > world.settings.max_depth;
            let probe =
                self.probe_along(ray.start, ray.direction, if is_spent { 0.0 } else { FAR });
            let hit = walk::nearest_hit(world, &probe, &mut self.memo.stack, self.observer);
            let length = hit.as_ref().map(|hit| hit.distance).or(is_spent.then_some(0.0));
            if hit.is_none() && self.sees_through(&ray) {
                self.observer.ray_escaped();
                self.clear += luma(weight * left);
                break;
            }
            let absorbed = ray.media.transmittance(world, length);
            let mut add_fog = |left: &mut DVec3, lead_in: f64| {
                if let Some(haze) = &world.lighting.fog {
                    let origin = probe.origin - probe.direction * lead_in;
                    let length = length.map(|length| length + lead_in);
                    let [added, kept] =
                        fog::along(haze, origin, probe.direction, length, ray.depth);
                    color += *left * added;
                    *left *= kept;
                }
            };
            let Some(hit) = hit else {
                add_fog(&mut left, lead_in);
                left *= absorbed;
                self.observer.ray_escaped();
                let placed = sky::backdrop_at(&world.lighting, ray.start.point);
                let placed = placed.filter(|_| !self.sees_background(&ray));
                color += left * placed.unwrap_or_else(|| self.backdrop(&ray));
                break;
            };

            ray.width += world.view.cone.y * hit.distance;
            let surface = Surface::new(world, &probe, &hit, ray.width);
            let response = Response::new(&surface, ray.direction, ray.width)
                .seen_from(&surface, !surface.leaving);
            let split = Split::new(world, &ray, &surface, &response);
            self.observer.surface_met(&surface, response.normal, split.met);
            // Fog goes by the whole way between two surfaces that the ray meets.
            if split.met > 0.0 {
                add_fog(&mut left, std::mem::take(&mut lead_in));
            } else {
                lead_in += hit.distance;
            }
            left *= absorbed;
            if split.met > 0.0 {
                self.eye_hit |= ray.depth == 1;
                ray.weight = weight * left * split.met;
                if world.denoises && ray.depth == 1 {
                    let share = ray.weight.max_element();
                    self.memo.noisy.note_surface(&world.view, &surface, ray.width, share);
                }
                color += left * split.met * self.shade(&ray, &hit, &surface, &response);
            }
            left *= split.passed;
            let rest = (weight * left).max_element();
            if rest <= 0.0 || rest < world.settings.min_weight {
                break;
            }
            if split.is_wall() {
                ray.walls += 1;
                ray.depth += u32::from(world.settings.walls_add_depth);
                if ray.depth > world.deepest_ray() {
                    break;
                }
            }
            ray.start = surface.beyond(ray.direction);
        }
        self.observer.ray_ended(color);
        color
    }

    /// V: what is left of light that comes to `start` from `reach` away along `direction`,
    /// at the hit of `ray`.
    #[inline(always)]
    pub fn visibility(
        &mut self,
        mut start: Start,
        direction: DVec3,
        mut reach: f64,
        ray: &Ray,
        light: usize,
    ) -> DVec3 {
        let world = self.world;
        let (mut left, mut media) = (DVec3::ONE, ray.media);
        loop {
            let is_occlusion = light == world.lighting.lamps.len();
            let probe = Probe { is_occlusion, ..self.probe_along(start, direction, reach) };
            let suspect = &mut self.memo.suspects[ray.depth as usize % 8][light % 8];
            let hit =
                match walk::obstacle(world, &probe, suspect, &mut self.memo.stack, self.observer) {
                    Obstacle::Opaque => return DVec3::ZERO,
                    Obstacle::None => {
                        return left
                            * media.transmittance(world, (reach < FAR / 2.0).then_some(reach));
                    }
                    Obstacle::Filter(hit) => hit,
                };
            let surface = Surface::new(world, &probe, &hit, 0.0);
            left *= media.transmittance(world, Some(hit.distance));
            let is_plain = surface.part.clip.is_none() && hit.also_left.is_none();
            if let Some(share) = surface.finish.even_share.filter(|_| is_plain) {
                left *= share;
            } else {
                let response =
                    Response::new(&surface, direction, 0.0).seen_from(&surface, surface.leaving);
                if response.coverage > 0.0 && !wall::is_clipped(world, &surface) {
                    left *= wall::shadow_share(world, &surface, &response)
                        + self.translucent_share(&surface, &response, direction);
                    media = media.pass(world, &hit, &surface).beyond;
                }
            }
            if left.max_element() <= 0.0 {
                return DVec3::ZERO;
            }
            (start, reach) = (surface.beyond(direction), reach - hit.distance);
        }
    }

    /// The cosine-weighted mean of the sky about a normal.
    pub fn skylight(&mut self, normal: DVec3) -> DVec3 {
        self.memo.skylight.take_if(|(last, _)| *last != normal);
        let look_up = || (normal, sky::sky(&self.world.lighting, normal, 1.0));
        self.memo.skylight.get_or_insert_with(look_up).1
    }

    /// Whether what the ray fails to hit becomes transparency.
    pub fn sees_through(&self, ray: &Ray) -> bool {
        let view = &self.world.view;
        view.transparent && ray.depth == 1 || view.transparent_glass && ray.unreflected
    }

    /// Whether a ray that hits nothing sees the background, not the sky.
    fn sees_background(&self, ray: &Ray) -> bool {
        ray.unreflected && !self.world.lighting.show_sky
    }

    /// The colour of a ray that hits nothing.
    pub fn backdrop(&self, ray: &Ray) -> DVec3 {
        let lighting = &self.world.lighting;
        if self.sees_background(ray) {
            lighting.background
        } else if let Some(daylight) = lighting.daylight.as_ref().filter(|_| ray.depth > 1) {
            daylight::capped(daylight, sky::sky(lighting, ray.direction, 0.0), ray.blur)
        } else {
            sky::sky(lighting, ray.direction, ray.blur)
        }
    }

    /// The depth, normal or object of the first surface that is mostly there.
    #[inline(never)]
    fn probe(&mut self, mut ray: Ray) -> DVec4 {
        let world = self.world;
        loop {
            let probe = self.probe_along(ray.start, ray.direction, FAR);
            let Some(hit) = walk::nearest_hit(world, &probe, &mut self.memo.stack, self.observer)
            else {
                return DVec4::ZERO;
            };
            ray.width += world.view.cone.y * hit.distance;
            let surface = Surface::new(world, &probe, &hit, ray.width);
            let response = Response::new(&surface, ray.direction, ray.width)
                .seen_from(&surface, !surface.leaving);
            if response.coverage >= 0.5
                && !surface.finish.material.shadow_catcher
                && !wall::is_absent(world, &ray, &surface)
            {
                self.eye_hit = true;
                let pose = &world.view.poses[0];
                let depth = (surface.point - pose.eye).dot(pose.forward);
                let value = match world.pass {
                    Pass::Normal => response.normal,
                    Pass::Depth if world.surveys_edges => surface.smooth * depth,
                    Pass::Depth => DVec3::splat(depth / world.space.scale),
                    _ => DVec3::splat(surface.part.object.into()),
                };
                return value.extend(1.0);
            }
            ray.start = surface.beyond(ray.direction);
        }
    }

    fn probe_along(&self, start: Start, direction: DVec3, reach: f64) -> Probe {
        let Start { point: origin, departed } = start;
        Probe { origin, direction, reach, time: self.time, departed, is_occlusion: false }
    }
}

/// Exactly the level of a grey.
fn luma(color: DVec3) -> f64 {
    color.y + 0.299 * (color.x - color.y) + 0.114 * (color.z - color.y)
}
