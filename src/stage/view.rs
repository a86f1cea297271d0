//! Where the camera stands.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3Swizzles};

use super::angles::{angles, toward};
use super::cameras::{find_camera, is_aimed};
use super::glimpse::Lens;
use super::subject::Subject;
use super::triangles::each_triangle;
use super::{CameraChoice, Staging, transform_camera};
use crate::Result;
use crate::formats::models::Model;
use crate::scene::bounds::Bounds;
use crate::scene::extent::bounds_of;
use crate::scene::framing::{Fit, fit_camera};
use crate::scene::{Camera, Object, PointCloud, Projection, Shape, Vector};

/// A long lens, as products are photographed with. In degrees across the picture's shorter side.
const FIELD_OF_VIEW: f64 = 28.0;
const INDOOR_FIELD_OF_VIEW: f64 = 60.0;
/// The share of the picture's width or height that the model takes; the rest is for its shadow.
const FILL: f64 = 0.8;

pub(super) struct View {
    pub camera: Camera,
    pub viewpoint: Viewpoint,
    /// The camera starts inside the model's box, or under a shell around it.
    pub among_parts: bool,
    /// The angles that the studio is set up for: the camera's, unless that moves in the file.
    pub azimuth: f64,
    pub elevation: f64,
}

/// The camera before any zoom or turn, which leave the exposure as it is.
pub(super) struct Outlook {
    /// For each pose.
    pub lenses: Vec<Lens>,
    /// For this frame.
    pub now: Lens,
    pub is_files: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Viewpoint {
    Outside,
    /// Square on to a flat model with this normal.
    Face(DVec3),
    /// In a room, or before its missing wall.
    Indoors,
}

pub(super) fn choose(
    model: &Model,
    subject: &Subject,
    staging: &Staging,
    aspect: f64,
    turn: Option<[f64; 2]>,
) -> Result<(View, Outlook)> {
    let automatic = staging.takes_own_camera() && turn.is_none();
    let cameras = &subject.poses[0].cameras;
    let own = match &staging.camera {
        CameraChoice::File(name) => Some(find_camera(cameras, name)?),
        _ => (0..cameras.len()).find(|&index| automatic && is_aimed(index, subject, aspect)),
    };
    let mut view = match (own, &subject.room) {
        (Some(index), _) => from_file(&model.cameras[index].1, &cameras[index].1, subject),
        (None, Some(room)) if automatic => match room.opening {
            Some(side) => {
                let fitted = fitted(&subject.objects, angles(side), staging, aspect, 0.9);
                View { viewpoint: Viewpoint::Indoors, ..fitted }
            }
            None => within(room.inside, aspect),
        },
        _ => outside(subject, staging, aspect, turn.is_some()),
    };
    let lens =
        |pose: &Model| Lens::of(own.map_or(&view.camera, |index| &pose.cameras[index].1), aspect);
    let lenses = subject.poses.iter().map(lens).collect();
    let outlook = Outlook { lenses, now: lens(model), is_files: own.is_some() };
    view.camera.projection = zoomed(view.camera.projection, staging.zoom);
    if let Some(turn) = turn {
        // The camera and the studio go round the other way, so the model need not be built again.
        let pivot = DAffine3::from_translation(subject.bounds.center());
        let orbit =
            turn.map(|by| pivot * DAffine3::from_rotation_y(-by.to_radians()) * pivot.inverse());
        transform_camera(&mut view.camera, orbit.each_ref());
        view.azimuth -= turn[0];
    }
    Ok((view, outlook))
}

fn from_file(now: &Camera, at_first: &Camera, subject: &Subject) -> View {
    let eye = DVec3::from(at_first.position);
    let [azimuth, elevation] = angles(eye - DVec3::from(at_first.look_at));
    let indoors = subject.room.as_ref().is_some_and(|room| {
        let before = |side: DVec3| side.dot(toward(azimuth, elevation)) > 0.7;
        room.inside.contains(eye) || room.opening.is_some_and(before)
    });
    let viewpoint = if indoors { Viewpoint::Indoors } else { Viewpoint::Outside };
    View {
        camera: now.clone(),
        viewpoint,
        among_parts: subject.bounds.contains(eye),
        azimuth,
        elevation,
    }
}

/// From near one end of a closed room, along its length.
fn within(inside: Bounds, aspect: f64) -> View {
    let size = inside.size();
    let back =
        if size.z >= size.x { DVec3::new(0.2, 0.0, 0.44) } else { DVec3::new(0.44, 0.0, 0.2) };
    let camera = Camera {
        projection: Projection::Perspective(vertical_angle(INDOOR_FIELD_OF_VIEW, aspect)),
        ..Camera::new((inside.center() + back * size).into(), inside.center().into())
    };
    let [azimuth, elevation] = angles(back * size);
    View { camera, viewpoint: Viewpoint::Indoors, among_parts: true, azimuth, elevation }
}

fn outside(subject: &Subject, staging: &Staging, aspect: f64, turning: bool) -> View {
    let no_angles = staging.azimuth.is_none() && staging.elevation.is_none() && !turning;
    let face = subject.face.filter(|_| no_angles);
    let [azimuth, elevation] = face.map_or_else(|| three_quarters(subject), angles);
    let elevation = staging.elevation.unwrap_or(elevation);
    let azimuth = staging.azimuth.unwrap_or(if elevation.abs() == 90.0 { 0.0 } else { azimuth });
    let outline = if turning {
        swept(subject)
    } else if subject.point_radius > 0.01 * subject.size {
        let Bounds { min, max } = subject.bounds.grown(subject.point_radius);
        vec![Object::new(Shape::cuboid(min.into(), max.into()))]
    } else {
        subject.objects.clone()
    };
    let view = fitted(&outline, [azimuth, elevation], staging, aspect, FILL);
    let viewpoint = face.map_or(Viewpoint::Outside, Viewpoint::Face);
    View { viewpoint, among_parts: subject.focuses[0].roofed, ..view }
}

/// An azimuth and an elevation that show three sides, and most of the broadest.
fn three_quarters(subject: &Subject) -> [f64; 2] {
    let size = subject.bounds.size();
    let azimuth = if size.x < 0.3 * size.z { 60.0 } else { 30.0 };
    let low = size.y < 0.2 * size.x.min(size.z);
    [subject.focuses[0].quarter.azimuth(azimuth), if low { 38.0 } else { 20.0 }]
}

fn fitted(
    objects: &[Object],
    [azimuth, elevation]: [f64; 2],
    staging: &Staging,
    aspect: f64,
    fill: f64,
) -> View {
    let fit = Fit {
        toward_camera: toward(azimuth, elevation),
        up: toward(azimuth, elevation + 90.0),
        aspect,
        fov: (!staging.orthographic).then(|| vertical_angle(FIELD_OF_VIEW, aspect)),
        fill,
    };
    View {
        camera: fit_camera(objects, &fit),
        viewpoint: Viewpoint::Outside,
        among_parts: false,
        azimuth,
        elevation,
    }
}

/// The vertical angle of a view that is `degrees` across its shorter side.
fn vertical_angle(degrees: f64, aspect: f64) -> f64 {
    magnified(degrees, aspect.clamp(0.5, 1.0))
}

fn magnified(degrees: f64, zoom: f64) -> f64 {
    2.0 * ((degrees / 2.0).to_radians().tan() / zoom).atan().to_degrees()
}

fn zoomed(projection: Projection, zoom: f64) -> Projection {
    match projection {
        Projection::Perspective(fov) if zoom != 1.0 => {
            Projection::Perspective(magnified(fov, zoom))
        }
        Projection::Orthographic(height) => Projection::Orthographic(height / zoom),
        other => other,
    }
}

/// Rings around all that the model passes through in a whole turn.
fn swept(subject: &Subject) -> Vec<Object> {
    const BANDS: usize = 32;
    const SIDES: u32 = 48;
    let (bounds, center) = (subject.bounds, subject.bounds.center());
    let band_height = bounds.size().y / BANDS as f64;
    let mut radii = [None::<f64>; BANDS];
    let mut reach_beyond = |point: DVec3, girth: f64| {
        let band = &mut radii[(((point.y - bounds.min.y) / band_height) as usize).min(BANDS - 1)];
        *band = Some(band.unwrap_or(0.0).max((point - center).xz().length() + girth));
    };
    for object in &subject.objects {
        match &object.shape {
            Shape::Mesh(_) | Shape::Points(_) => {}
            Shape::Bulk(bulk) => {
                let stretch = object.transform.axis_lengths().max_element();
                for index in 0..bulk.points.len() {
                    let radius = bulk.radius(index) * stretch;
                    for end in bulk.ends(index).map(|end| DVec3::from(object.transform.apply(end)))
                    {
                        reach_beyond(end - DVec3::Y * radius, radius);
                        reach_beyond(end + DVec3::Y * radius, radius);
                    }
                }
            }
            _ => {
                let own = bounds_of(std::slice::from_ref(object));
                let far = (own.min - center).abs().max((own.max - center).abs()).xz().length();
                for y in [own.min.y, own.max.y].into_iter().filter(|_| own.is_finite()) {
                    reach_beyond(center.with_y(y), far);
                }
            }
        }
    }
    let mut reach = |point| reach_beyond(point, 0.0);
    each_triangle(&subject.objects, |corners, _| corners.into_iter().for_each(&mut reach));
    for object in &subject.objects {
        if let Shape::Points(cloud) = &object.shape {
            cloud.points().for_each(|point| reach(object.transform.0.transform_point3(point)));
        }
    }
    let margin = subject.point_radius;
    let mut points: Vec<Vector> = Vec::new();
    for (band, radius) in
        (0..).zip(radii).filter_map(|(band, radius)| Some((band, radius? + margin)))
    {
        let floor = bounds.min.y + f64::from(band) * band_height;
        for (sin, cos) in
            (0..SIDES).map(|side| (TAU * f64::from(side) / f64::from(SIDES)).sin_cos())
        {
            let at = |y: f64| [center.x + radius * sin, y, center.z + radius * cos];
            points.extend([at(floor - margin), at(floor + band_height + margin)]);
        }
    }
    vec![Object::new(Shape::Points(Arc::new(PointCloud::new(&points, 0.0))))]
}
