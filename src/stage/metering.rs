//! How bright a file's own lights are. Files give them in any units, so only this says how to
//! expose.

use std::sync::OnceLock;

use glam::DVec3;

use super::glimpse::{Lens, glimpse};
use super::samples::Sample;
use super::subject::Subject;
use super::view::Outlook;
use crate::formats::models::Model;
use crate::scene::{Falloff, Light, LightSource, left_in_range};

/// Fewer lit samples of the whole surface are a matter of chance, and yield to more in view.
const ENOUGH_LIT: usize = 32;
/// Lights that reach less of the model, and of what is seen of it, only decorate it.
const MAIN_SHARE: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    /// What a white model would show where the lights are bright, short of its hottest tenth, if
    /// nothing cast shadows.
    pub level: f64,
    /// They light enough to take the place of the studio's.
    pub is_main: bool,
}

/// `None` if nothing is lit.
pub(super) fn read(
    model: &Model,
    subject: &Subject,
    outlook: &Outlook,
    metered: &OnceLock<Option<Reading>>,
) -> Option<Reading> {
    metered.get_or_init(|| of_poses(subject, outlook)).or_else(|| {
        // A flash may fall between the poses. The studio's light stays, as in the other frames.
        let flash =
            (subject.poses.len() > 1).then(|| of_pose(model, subject, &outlook.now, true))?;
        Some(Reading { is_main: false, ..flash? })
    })
}

fn of_poses(subject: &Subject, outlook: &Outlook) -> Option<Reading> {
    let poses = subject.poses.iter().zip(&outlook.lenses);
    let readings: Vec<_> =
        poses.filter_map(|(pose, lens)| of_pose(pose, subject, lens, outlook.is_files)).collect();
    let level = short_of_the_highest_tenth(readings.iter().map(|read| read.level).collect())?;
    Some(Reading { level, is_main: readings.iter().any(|reading| reading.is_main) })
}

/// The brighter of the whole surface and the part in view. A view that is not the file's own
/// counts only when it must, so that all sides of a model are exposed alike.
fn of_pose(pose: &Model, subject: &Subject, lens: &Lens, is_files_view: bool) -> Option<Reading> {
    let lights = [&pose.lights[..], subject.lamps()].concat();
    if lights.is_empty() {
        return None;
    }
    let lit = |samples: &[Sample]| {
        let total = |at| lights.iter().map(|light| shed(light, at)).sum::<DVec3>().max_element();
        let levels: Vec<_> = samples.iter().map(total).filter(|level| level.is_normal()).collect();
        (levels.len() as f64 > MAIN_SHARE * samples.len() as f64, levels)
    };
    let (widely, mut whole) = lit(&subject.samples);
    let looks = is_files_view || whole.len() < ENOUGH_LIT;
    let (widely_in_view, in_view) =
        lit(&if looks { glimpse(&pose.objects, lens) } else { Vec::new() });
    if whole.len() < ENOUGH_LIT.min(in_view.len()) {
        whole.clear();
    }
    let level =
        [whole, in_view].into_iter().filter_map(short_of_the_highest_tenth).reduce(f64::max)?;
    Some(Reading { level, is_main: widely || widely_in_view })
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
