//! How bright a file's own lights are. Files give them in any units, so only this says how to
//! expose.

use glam::DVec3;
use rayon::prelude::*;

use super::subject::{Sample, Subject, sample};
use super::view::View;
use super::zone::Zone;
use crate::scene::{Falloff, Light, LightSource, Object, left_in_range};

/// Fewer lit samples may be only the fringes of pools of light.
const ENOUGH_LIT: usize = 32;
/// Each search for a pool of light is a pass over the triangles.
const MOST_POOLS: usize = 16;

/// What a white model would show where the lights are bright, short of its hottest tenth, if
/// nothing cast shadows. `lamps` shine in every pose. `None` if nothing is ever lit.
pub(super) fn bright_level(subject: &Subject, lamps: &[Light], view: &View) -> Option<f64> {
    let levels = subject.poses.par_iter().enumerate().filter_map(|(index, pose)| {
        let lights = [&pose.lights[..], lamps].concat();
        if lights.is_empty() {
            return None;
        }
        // The file's camera may look at a small, bright part of a wide model.
        let everywhere = Zone::default();
        let zones = view.seen.get(index).into_iter().chain([&everywhere]);
        zones.filter_map(|zone| level_within(zone, &pose.objects, &lights)).reduce(f64::max)
    });
    short_of_the_highest_tenth(levels.collect())
}

fn level_within(zone: &Zone, objects: &[Object], lights: &[Light]) -> Option<f64> {
    let lit = |zone: &Zone| -> Vec<f64> {
        let total = |at| lights.iter().map(|light| shed(light, at)).sum::<DVec3>().max_element();
        sample(objects, zone).iter().map(total).filter(|level| level.is_normal()).collect()
    };
    let mut levels = lit(zone);
    if levels.len() < ENOUGH_LIT {
        let pools = lights.iter().filter_map(Zone::lit_by).take(MOST_POOLS);
        levels.extend(pools.flat_map(|pool| lit(&zone.and(&pool))));
    }
    short_of_the_highest_tenth(levels)
}

fn short_of_the_highest_tenth(mut levels: Vec<f64>) -> Option<f64> {
    levels.sort_by(f64::total_cmp);
    levels.get(levels.len() * 9 / 10).copied()
}

fn shed(light: &Light, sample: &Sample) -> DVec3 {
    let (travel, mut share) = match light.source {
        LightSource::Sun { direction, .. } => (DVec3::from(direction), 1.0),
        LightSource::Ball { position, .. } | LightSource::Rectangle { position, .. } => {
            let travel = sample.position - DVec3::from(position);
            let fades = light.falloff == Falloff::InverseSquare;
            let left = light.range.map_or(1.0, |range| left_in_range(travel.length() / range));
            (travel, if fades { left / travel.length_squared() } else { left })
        }
    };
    if let Some(cone) = light.spot {
        let off_axis = travel.angle_between(cone.direction.into()).to_degrees();
        let fade = (cone.outer_angle - cone.inner_angle).max(1e-6);
        share *= ((cone.outer_angle - off_axis) / fade).clamp(0.0, 1.0);
    }
    // Either side of a surface may be the one that shows.
    share *= sample.normal.map_or(1.0, |normal| normal.dot(travel.normalize_or_zero()).abs());
    DVec3::from(light.color) * light.intensity * share
}
