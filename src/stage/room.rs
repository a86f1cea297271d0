//! Tells a room, which is to be seen from within, from a solid or a container.
//!
//! A grid of lines runs through the model's box along each axis. In a room nearly all of them meet
//! a wall near each end, and many meet nothing between.

use glam::{DVec2, DVec3};

use super::triangles::{area_vector, each_triangle};
use crate::scene::bounds::Bounds;
use crate::scene::extent::bounds_of;
use crate::scene::{AlphaMode, Falloff, Light, LightSource, Material, Object, Spot};

/// Lines along one side of a grid.
const GRID: usize = 8;
/// The share of the box, at each end, in which a surface counts as a wall.
const WALL_ZONE: f64 = 0.2;
/// Glowing panels that become lights. Each costs a shadow ray at every hit.
const LAMPS: usize = 4;

pub(super) struct Room {
    /// The space between the walls.
    pub inside: Bounds,
    /// Points out through the missing wall, if there is one.
    pub opening: Option<DVec3>,
    /// Lights that stand for the room's glowing panels.
    pub lamps: Vec<Light>,
}

/// A surface that a line meets.
#[derive(Clone, Copy)]
struct Hit {
    /// From the line's nearer end, as a share of its length.
    depth: f64,
    faces_inward: bool,
}

#[derive(Clone, Copy, Default)]
struct Line {
    /// The innermost surface near the low end and near the high end.
    walls: [Option<Hit>; 2],
    blocked: bool,
}

impl Room {
    pub fn find(objects: &[Object], lights: &[Light], bounds: Bounds) -> Option<Self> {
        let grids = probe(objects, bounds);
        let (mut inside, mut openings) = (bounds, Vec::new());
        let (mut inward, mut met) = (0, 0);
        for (axis, lines) in grids.iter().enumerate() {
            for (end, outward) in [(0, -1.0), (1, 1.0)] {
                let mut hits: Vec<Hit> = lines.iter().filter_map(|line| line.walls[end]).collect();
                if 3 * hits.len() < 2 * lines.len() {
                    openings.push(DVec3::AXES[axis] * outward);
                    continue;
                }
                inward += hits.iter().filter(|hit| hit.faces_inward).count();
                met += hits.len();
                hits.sort_by(|a, b| a.depth.total_cmp(&b.depth));
                let side = if end == 0 { &mut inside.min } else { &mut inside.max };
                side[axis] -= outward * hits[hits.len() / 2].depth * bounds.size()[axis];
            }
        }
        let opening = match openings[..] {
            [] => None,
            [side] if side.y == 0.0 => Some(side),
            _ => return None,
        };
        let clear = grids.as_flattened().iter().filter(|line| !line.blocked).count();
        if 3 * clear < grids.as_flattened().len() {
            return None;
        }
        // Walls alone may as well be a hollow part, or a solid that is wound inside out.
        let lamps = lamps(objects, inside);
        let lit_within = lights.iter().chain(&lamps).any(|light| match light.source {
            LightSource::Sun { .. } => false,
            LightSource::Ball { position, .. } | LightSource::Rectangle { position, .. } => {
                inside.contains(position.into())
            }
        });
        let in_use = !lights.is_empty() || is_furnished(objects, inside);
        (lit_within || (4 * inward > 3 * met && in_use)).then_some(Self { inside, opening, lamps })
    }
}

fn probe(objects: &[Object], bounds: Bounds) -> [[Line; GRID * GRID]; 3] {
    // Off the cells' centres, so that no line runs along the diagonal of a wall.
    const OFFSET: DVec2 = DVec2::new(0.47, 0.52);
    let mut grids = [[Line::default(); GRID * GRID]; 3];
    let per_unit = bounds.size().recip();
    each_triangle(objects, |corners, object| {
        let corners = corners.map(|corner| (corner - bounds.min) * per_unit);
        for (axis, lines) in grids.iter_mut().enumerate() {
            let across = |p: DVec3| DVec2::new(p[(axis + 1) % 3], p[(axis + 2) % 3]);
            let [a, b, c] = corners.map(|corner| across(corner) * GRID as f64 - OFFSET);
            let first = (a.min(b).min(c) + 1.0).as_usizevec2();
            let end = (a.max(b).max(c) + 1.0).as_usizevec2().min([GRID; 2].into());
            for (x, y) in (first.x..end.x).flat_map(|x| (first.y..end.y).map(move |y| (x, y))) {
                let [a, b, c] = [a, b, c].map(|corner| corner - DVec2::new(x as f64, y as f64));
                let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
                let weights = areas / areas.element_sum();
                if weights.cmpge(DVec3::ZERO).all() && !is_clear(object.material.as_deref()) {
                    let along = weights.dot(corners.map(|corner| corner[axis]).into());
                    lines[y * GRID + x].meet(along, areas.element_sum() > 0.0);
                }
            }
        }
    });
    grids
}

impl Line {
    fn meet(&mut self, along: f64, faces_high_end: bool) {
        let high = along > 0.5;
        let hit = Hit { depth: along.min(1.0 - along), faces_inward: faces_high_end != high };
        let wall = &mut self.walls[usize::from(high)];
        if hit.depth > WALL_ZONE {
            self.blocked = true;
        } else if wall.is_none_or(|known| hit.depth > known.depth) {
            *wall = Some(hit);
        }
    }
}

fn is_clear(material: Option<&Material>) -> bool {
    material.is_some_and(|material| {
        material.transmit != [0.0; 3]
            || material.opacity < 1.0
            || material.alpha_mode == AlphaMode::Blend
    })
}

/// Whether some object stands free of the walls.
fn is_furnished(objects: &[Object], inside: Bounds) -> bool {
    let (center, reach) = (inside.center(), inside.size() * 0.45);
    objects.chunks(1).map(bounds_of).any(|own| {
        let far = (own.min - center).abs().max((own.max - center).abs());
        far.x < reach.x && far.z < reach.z && own.min.y < center.y
    })
}

/// The strongest of the objects that glow evenly and are flat along an axis, as lights.
fn lamps(objects: &[Object], inside: Bounds) -> Vec<Light> {
    let lamp = |object: &[Object]| {
        let material = object[0].material.as_ref()?;
        let strength = DVec3::from(material.emission).max_element();
        let own =
            (strength > 0.0 && material.maps.emission.is_none()).then(|| bounds_of(object))?;
        let axis = own.size().min_position();
        let edges = [1, 2].map(|next| DVec3::AXES[(axis + next) % 3] * own.size());
        let mut area = 0.0;
        each_triangle(object, |corners, _| area += area_vector(corners)[axis].abs() / 2.0);
        let is_panel = own.size()[axis] < 0.1 * own.size().max_element()
            && area > 0.5 * edges[0].cross(edges[1]).length();
        let facing = DVec3::AXES[axis] * (inside.center() - own.center())[axis].signum();
        // Just clear of the panel, which would otherwise shade its own light.
        let position =
            own.center() + facing * (own.size()[axis] / 2.0 + 1e-3 * inside.size()[axis]);
        is_panel.then(|| Light {
            color: material.emission.map(|value| value / strength),
            intensity: strength * area / std::f64::consts::PI,
            falloff: Falloff::InverseSquare,
            spot: Some(Spot::new(facing.into(), 45.0, 100.0)),
            ..Light::rectangle(position.into(), edges.map(Into::into))
        })
    };
    let mut lamps: Vec<Light> = objects.chunks(1).filter_map(lamp).collect();
    lamps.sort_by(|a, b| b.intensity.total_cmp(&a.intensity));
    lamps.truncate(LAMPS);
    lamps
}
