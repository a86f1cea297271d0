//! The ground, which is invisible but for the shadows on it.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::focus::Focus;
use super::glimpse::Lens;
use super::subject::{Subject, span};
use super::view::{View, Viewpoint};
use crate::formats::models::Model;
use crate::scene::extent::bounds_of;
use crate::scene::{AlphaMode, Material, Mesh, Object, Scene, Shape};

/// The share of the picture's width or height over which a shadow fades out.
const FADE: f64 = 0.12;
/// Straight steps that stand for the curve of the fade.
const STEPS: u32 = 8;

/// A plane that shows only shadows: under the model, or behind a flat one that is seen face on.
/// A model that has a plane of its own gets none.
pub(super) fn ground(model: &Model, subject: &Subject, view: &View) -> Option<Object> {
    if model.objects.iter().any(|object| matches!(object.shape, Shape::Plane { .. })) {
        return None;
    }
    let normal = match view.viewpoint {
        Viewpoint::Indoors => return None,
        Viewpoint::Face(normal) => normal,
        Viewpoint::Outside => DVec3::Y,
    };
    // The clearance keeps the model's underside from fighting with the plane.
    let lies_flat = subject.face.is_some_and(|face| face.dot(normal).abs() > 0.99);
    let clearance = subject.size * if lies_flat { 0.02 } else { 2e-4 } + subject.point_radius;
    let setting = subject.focuses.iter().map(|focus| &focus.setting);
    // A frame of an animation may reach lower than the poses that stand for it.
    let frame = subject.focuses.iter().all(Focus::is_whole).then_some(&model.objects);
    let below = |objects: &Vec<Object>| span(objects, normal)[0];
    let under_setting = |objects: &Vec<Object>| {
        // Surfaces coincide within a share of the whole scene's size.
        below(objects) - bounds_of(objects).diagonal().min(f64::MAX) * 1e-5
    };
    let lowest = frame.into_iter().chain([&subject.objects]).map(below);
    let level = lowest.chain(setting.map(under_setting)).fold(f64::MAX, f64::min) - clearance;
    let center = subject.bounds.center();
    let plane =
        Shape::plane((center + normal * (level - center.dot(normal))).into(), normal.into());
    let in_front = DVec3::from(view.camera.position).dot(normal) > level;
    in_front.then(|| Object::new(plane).with_material(catcher()))
}

/// In a transparent picture of a staged model, makes the ground fade out towards the frame, so
/// that no shadow ends in a straight cut when the picture is laid over another.
///
/// The plane becomes a grid that fills the view, with the fade in the alpha of its vertices.
pub(crate) fn fade_ground(scene: &mut Scene) {
    let (Some(camera), Some((ground, model))) = (&scene.camera, scene.objects.split_last_mut())
    else {
        return;
    };
    let is_ours = ground.material.as_ref().is_some_and(|material| material.shadow_catcher);
    let fades = is_ours && scene.image.transparent;
    let (Shape::Plane { point, normal }, true) = (&ground.shape, fades) else {
        return;
    };
    let (point, normal) = (DVec3::from(*point), DVec3::from(*normal));
    let [width, height] = scene.image.size.map(f64::from);
    let lens = Lens::of(camera, width / height);
    // No shadow worth showing lies farther away, as the horizon does.
    let far = point.distance(camera.position.into()) * 2.0 + 4.0 * bounds_of(model).diagonal();
    let on_ground = |place: DVec2| {
        let ends = [0.0, far].map(|depth| lens.point(place, depth));
        let [above, beyond] = ends.map(|end| normal.dot(end - point));
        let along = if beyond < above { (above / (above - beyond)).clamp(0.0, 1.0) } else { 1.0 };
        ends[0].lerp(ends[1], along) - normal * (above + (beyond - above) * along)
    };
    let (columns, rows) = (grid_lines(width), grid_lines(height));
    let (mut vertices, mut colors) = (Vec::new(), Vec::new());
    for ((x, across), (y, up)) in
        rows.iter().flat_map(|&row| columns.iter().map(move |&c| (c, row)))
    {
        vertices.push(on_ground(DVec2::new(x, y)).into());
        colors.push([1.0, 1.0, 1.0, (across * up) as f32]);
    }
    let side = columns.len() as u32;
    let cells = (0..side * (side - 1)).filter(|at| at % side < side - 1);
    let halves = cells.flat_map(|at| [[at, at + 1, at + side + 1], [at, at + side + 1, at + side]]);
    let mesh = Mesh { colors, ..Mesh::new(&vertices, halves.collect()) };
    let material = Material { alpha_mode: AlphaMode::Blend, ..catcher() };
    *ground = Object::new(Shape::Mesh(Arc::new(mesh))).with_material(material);
}

/// Places from 0 to 1 along a side of so many pixels, each with the ground's alpha there.
fn grid_lines(pixels: f64) -> Vec<(f64, f64)> {
    // The outermost pixels are wholly clear.
    let start = (1.25 / pixels).min(0.3);
    let rising = (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
    let rising = rising.map(|t| (start + FADE * t, t * t * (3.0 - 2.0 * t)));
    rising.clone().chain(rising.rev().map(|(place, alpha)| (1.0 - place, alpha))).collect()
}

fn catcher() -> Material {
    Material { shadow_catcher: true, ..Material::default() }
}
