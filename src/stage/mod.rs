//! A bare model into a scene: camera, lights, surroundings and ground.

mod angles;
mod cameras;
mod environment;
mod focus;
mod glimpse;
mod ground;
mod lighting;
mod materials;
mod metering;
mod options;
mod room;
mod samples;
mod studio;
mod subject;
#[cfg(test)]
mod tests;
mod triangles;
mod view;

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DMat3, DVec3};

pub(crate) use environment::Environment;
pub(crate) use ground::fade_ground;
pub use options::{Axis, CameraChoice, LightChoice, Staging};

use self::focus::{Focus, without_unseen};
use self::metering::Reading;
use self::subject::Subject;
use self::view::{View, Viewpoint};
use crate::Result;
use crate::formats::models::Model;
use crate::scene::{
    Camera, CameraPose, ImageSettings, Light, LightSource, Quality, RenderSettings, Scene,
    ToneCurve, Transform, Vector,
};

/// What differs between the frames of an animation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shot {
    /// Degrees of a turntable as the shutter opens and as it closes.
    pub turn: Option<[f64; 2]>,
    /// The poses of an animation. They alone then decide the framing and the exposure, which so
    /// hold still from frame to frame.
    pub extent_of: Vec<Model>,
    pub survey: Arc<Survey>,
    /// That of [`Staging::environment`].
    pub environment: Option<Environment>,
}

/// What is found out for one frame of an animation, and shared by the rest.
#[derive(Debug, Default)]
pub(crate) struct Survey {
    focuses: OnceLock<Vec<Focus>>,
    reading: OnceLock<Option<Reading>>,
}

/// Stands the model upright, and gives it all else that a picture needs.
pub(crate) fn stage(
    mut model: Model,
    staging: &Staging,
    image: &ImageSettings,
    shot: &Shot,
) -> Result<Scene> {
    staging.check()?;
    let upright = upright(staging.up.unwrap_or(if model.z_up { Axis::Z } else { Axis::Y }));
    let mut poses = shot.extent_of.clone();
    poses.iter_mut().chain([&mut model]).for_each(|pose| transform_model(pose, &upright));
    let poses = if poses.is_empty() { std::slice::from_ref(&model) } else { &poses };
    let focus = |pose| Focus::find(pose, staging.camera == CameraChoice::Fit);
    let focuses = shot.survey.focuses.get_or_init(|| poses.iter().map(focus).collect());
    let subject = Subject::survey(poses, focuses)?;

    let [width, height] = image.size.map(f64::from);
    let (view, outlook) = view::choose(&model, &subject, staging, width / height, shot.turn)?;
    let reading = (staging.lights != LightChoice::Studio)
        .then(|| metering::read(&model, &subject, &outlook, &shot.survey.reading));
    let (mut lights, mut world) =
        lighting::arrange(&model, &subject, &view, reading.flatten(), staging, image.quality)?;
    if let Some(environment) = &shot.environment {
        environment.surround(&mut world, shot.turn.map_or(0.0, |turn| turn[0]));
        // Little of it gets into a room.
        lights.retain(|_| view.viewpoint == Viewpoint::Indoors);
    }
    let ground = ground::ground(&model, &subject, &view).filter(|_| staging.ground);
    let render = render_settings(&subject, &view, image.quality, shot.environment.is_some());
    let mut warnings =
        if outlook.is_files { Vec::new() } else { warnings(&subject, staging, shot) };
    if shot.turn.is_none() && subject.is_turned_away(view.camera.position.into()) {
        let warning = "its faces are single-sided and nearly all turned from the camera, so little \
            is seen; try another `--view`";
        warnings.push(warning.into());
    }
    let has_panels = !subject.lamps().is_empty();
    let mut objects = model.objects;
    // A preset would turn a clear helper box into a solid one.
    if staging.material.is_some() && focuses[0].has_unseen {
        objects = without_unseen(&objects).map_or(objects, |seen| seen.objects);
    }
    materials::dress(&mut objects, staging);
    if has_panels {
        materials::dim_panels(&mut objects);
    }
    objects.extend(ground);
    // The curve would turn a white background grey.
    let bright = world.background.iter().any(|&channel| channel > 0.8);
    let tone_curve = if bright { ToneCurve::None } else { ToneCurve::Soft };
    Ok(Scene {
        image: ImageSettings { tone_curve, ..image.clone() },
        render,
        world,
        fog: None,
        camera: Some(view.camera),
        lights: Some(lights),
        objects,
        animated: shot.turn.is_some() || !shot.extent_of.is_empty(),
        warnings,
    })
}

/// What a view of our own choosing passes over.
fn warnings(subject: &Subject, staging: &Staging, shot: &Shot) -> Vec<String> {
    let mut warnings = Vec::new();
    if staging.takes_own_camera() && shot.turn.is_none() && !subject.poses[0].cameras.is_empty() {
        warnings
            .push("its camera shows the model poorly and is not used; `--camera 0` uses it".into());
    }
    if let Some(focus) = subject.focuses.iter().find(|focus| !focus.left_out.is_empty()) {
        let things = focus.left_out.join(" and ");
        warnings.push(format!("the frame leaves out {things}; `--camera fit` frames everything"));
    }
    warnings
}

/// The quarter or half turn that takes `up` to +Y.
fn upright(up: Axis) -> DAffine3 {
    let [x, y, z] = DVec3::AXES;
    DAffine3::from_mat3(match up {
        Axis::X => DMat3::from_cols(y, -x, z),
        Axis::Y => DMat3::IDENTITY,
        Axis::Z => DMat3::from_cols(x, -z, y),
        Axis::NegativeX => DMat3::from_cols(-y, x, z),
        Axis::NegativeY => DMat3::from_cols(-x, -y, z),
        Axis::NegativeZ => DMat3::from_cols(x, z, -y),
    })
}

fn transform_model(model: &mut Model, rigid: &DAffine3) {
    let objects = std::mem::take(&mut model.objects).into_iter();
    model.objects = objects.map(|object| object.transformed(Transform(*rigid))).collect();
    for (_, camera) in &mut model.cameras {
        transform_camera(camera, [rigid; 2]);
    }
    model.lights.iter_mut().for_each(|light| transform_light(light, rigid));
}

/// By one map as the shutter opens, and by another as it closes.
fn transform_camera(camera: &mut Camera, [opening, closing]: [&DAffine3; 2]) {
    let moved = |pose: CameraPose, rigid: &DAffine3| {
        let [position, look_at] = [pose.position, pose.look_at].map(|p| Transform(*rigid).apply(p));
        CameraPose::new(position, look_at, rigid.transform_vector3(pose.up.into()).into())
    };
    let pose = CameraPose::new(camera.position, camera.look_at, camera.up);
    let (first, last) = (moved(pose, opening), moved(camera.motion.unwrap_or(pose), closing));
    (camera.position, camera.look_at, camera.up) = (first.position, first.look_at, first.up);
    camera.motion = (last != first).then_some(last);
}

fn transform_light(light: &mut Light, rigid: &DAffine3) {
    let turn = |vector: &mut Vector| *vector = rigid.transform_vector3((*vector).into()).into();
    match &mut light.source {
        LightSource::Sun { direction, .. } => turn(direction),
        LightSource::Ball { position, .. } => *position = Transform(*rigid).apply(*position),
        LightSource::Rectangle { position, edges } => {
            *position = Transform(*rigid).apply(*position);
            edges.iter_mut().for_each(turn);
        }
    }
    light.spot.iter_mut().for_each(|cone| turn(&mut cone.direction));
}

fn render_settings(
    subject: &Subject,
    view: &View,
    quality: Quality,
    outdoors: bool,
) -> RenderSettings {
    // Every pixel within this reach of another surface needs many samples.
    let (reach, ground_reach) = match quality {
        Quality::Draft => (0.0, 0.0),
        Quality::Normal => (0.05, 0.25),
        Quality::Best => (0.2, 0.4),
    };
    // The studio's ambient light stands in for bounces. Nothing else has any.
    let needs_bounces = outdoors || view.viewpoint == Viewpoint::Indoors;
    RenderSettings {
        occlusion: subject.size * reach,
        catcher_occlusion: (ground_reach > 0.0).then_some(subject.size * ground_reach),
        trace_rough_metal: quality != Quality::Draft,
        gloss: quality != Quality::Draft,
        bounces: match quality {
            Quality::Normal if needs_bounces => 1,
            Quality::Best if needs_bounces => 3,
            _ => 0,
        },
        max_depth: if quality == Quality::Best { 24 } else { 12 },
        background_at_max_depth: true,
        ..RenderSettings::default()
    }
}
