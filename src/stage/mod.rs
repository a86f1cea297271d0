//! A bare model into a scene: camera, lights, surroundings and ground.

mod glimpse;
mod lighting;
mod materials;
mod metering;
mod options;
mod room;
mod studio;
mod subject;
#[cfg(test)]
mod tests;
mod triangles;
mod view;

use glam::{DAffine3, DMat3, DVec3};

pub(crate) use metering::Metered;
pub use options::{Axis, CameraChoice, LightChoice, Staging};

use self::subject::Subject;
use self::view::{View, Viewpoint};
use crate::Result;
use crate::formats::models::Model;
use crate::scene::{
    Camera, CameraPose, ImageSettings, Light, LightSource, Material, Object, Quality,
    RenderSettings, Scene, Shape, ToneCurve, Transform, Vector,
};

/// What differs between the frames of an animation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shot {
    /// Degrees of a turntable as the shutter opens and as it closes.
    pub turn: Option<[f64; 2]>,
    /// The poses of an animation. They alone then decide the framing and the exposure, which so
    /// hold still from frame to frame.
    pub extent_of: Vec<Model>,
    pub metered: Metered,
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
    let subject =
        Subject::survey(if poses.is_empty() { std::slice::from_ref(&model) } else { &poses })?;

    let [width, height] = image.size.map(f64::from);
    let (view, outlook) = view::choose(&model, &subject, staging, width / height, shot.turn)?;
    let reading = (staging.lights != LightChoice::Studio)
        .then(|| metering::read(&model, &subject, &outlook, &shot.metered));
    let (lights, world) =
        lighting::arrange(&model, &subject, &view, reading.flatten(), staging, image.quality)?;
    let ground = ground(&model, &subject, &view).filter(|_| staging.ground);
    let render = render_settings(&subject, &view, image.quality);
    let mut objects = model.objects;
    materials::dress(&mut objects, staging);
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
    })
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

/// A plane that shows only shadows: under the model, or behind a flat one that is seen face on.
fn ground(model: &Model, subject: &Subject, view: &View) -> Option<Object> {
    let normal = match view.viewpoint {
        Viewpoint::Indoors => return None,
        Viewpoint::Face(normal) => normal,
        Viewpoint::Outside => DVec3::Y,
    };
    // The clearance keeps the model's underside from fighting with the plane.
    let lies_flat = subject.face.is_some_and(|face| face.dot(normal).abs() > 0.99);
    let clearance = subject.size * if lies_flat { 0.02 } else { 2e-4 } + subject.point_radius;
    let lowest =
        [&subject.objects, &model.objects].map(|objects| subject::span(objects, normal)[0]);
    let level = lowest[0].min(lowest[1]) - clearance;
    let center = subject.bounds.center();
    let plane =
        Shape::plane((center + normal * (level - center.dot(normal))).into(), normal.into());
    let catcher = Material { shadow_catcher: true, ..Material::default() };
    let in_front = DVec3::from(view.camera.position).dot(normal) > level;
    in_front.then(|| Object::new(plane).with_material(catcher))
}

fn render_settings(subject: &Subject, view: &View, quality: Quality) -> RenderSettings {
    // Every pixel within this reach of another surface needs many samples.
    let reach = match quality {
        Quality::Draft => 0.0,
        Quality::Normal => 0.05,
        Quality::Best => 0.2,
    };
    let indoors = view.viewpoint == Viewpoint::Indoors;
    RenderSettings {
        occlusion: subject.size * reach,
        gloss: quality != Quality::Draft,
        bounces: u32::from(quality == Quality::Best && indoors),
        max_depth: if quality == Quality::Best { 24 } else { 12 },
        ..RenderSettings::default()
    }
}
