//! The camera and the lights of a scene that names none.

use glam::{DAffine3, DMat3, DVec3};

use super::extent::bounds_after;
use super::{Camera, Light, Object, Projection, Scene};

/// How a camera is to be fitted around objects.
pub(crate) struct Fit {
    /// From the objects towards the camera.
    pub toward_camera: DVec3,
    pub up: DVec3,
    /// The picture's width over its height.
    pub aspect: f64,
    /// Vertical, in degrees; `None` for an orthographic view.
    pub fov: Option<f64>,
    /// The share of the picture's width or height that the objects take.
    pub fill: f64,
}

/// The camera that shows the objects' outline centred and as large as `fit.fill` says.
pub(crate) fn fit_camera(objects: &[Object], fit: &Fit) -> Camera {
    let [right, up, forward] = view_axes(-fit.toward_camera, fit.up);
    let along = |rows: [DVec3; 3]| {
        let matrix = DMat3::from_cols(rows[0], rows[1], rows[2]).transpose();
        bounds_after(objects, &DAffine3::from_mat3(matrix))
    };
    let seen = along([right, up, forward]);
    let size = seen.size().max_element();
    let has_size = seen.is_finite() && size > 0.0;
    let (mut center, size) = match (seen.is_finite(), has_size) {
        (_, true) => (seen.center(), size),
        (true, false) => (seen.center(), 2.0),
        (false, _) => (DVec3::ZERO, 2.0),
    };
    let mut eye_depth = center.z - 2.0 * size;
    let projection = match fit.fov {
        None => {
            let height =
                if has_size { seen.size().y.max(seen.size().x / fit.aspect) } else { size };
            Projection::Orthographic(height.max(size * 1e-3) / fit.fill)
        }
        Some(fov) if has_size => {
            // Each pair of opposite sides of the view is slid up to the objects; the eye is on
            // the line where they meet.
            let slope = (fov / 2.0).to_radians().tan() * fit.fill.min(1.0);
            let meet = |side: DVec3, other: DVec3, slope: f64| {
                let reach = along([side - forward * slope, -side - forward * slope, other]).max;
                ((reach.x - reach.y) / 2.0, -(reach.x + reach.y) / (2.0 * slope))
            };
            let (x, depth_x) = meet(right, up, slope * fit.aspect);
            let (y, depth_y) = meet(up, right, slope);
            eye_depth = depth_x.min(depth_y).min(seen.min.z - 0.05 * size);
            // The looser pair leaves room on both sides; centre on what lies between them.
            center = DVec3::new(x, y, center.z);
            // Past a full picture the lens zooms, so that the camera never enters the objects.
            let zoomed = (fov / 2.0).to_radians().tan() / fit.fill.max(1.0);
            Projection::Perspective(2.0 * zoomed.atan().to_degrees())
        }
        Some(fov) => Projection::Perspective(fov),
    };
    let at = |depth: f64| (right * center.x + up * center.y + forward * depth).into();
    Camera { up: up.into(), projection, ..Camera::new(at(eye_depth), at(center.z)) }
}

/// Three unit vectors of a view along `forward`: right, up and forward itself.
/// Where `up` lies along the view, the picture's top is -Z when looking down, as on a map.
pub(crate) fn view_axes(forward: DVec3, up: DVec3) -> [DVec3; 3] {
    let forward = forward.normalize_or(DVec3::NEG_Z);
    let ups = [up.normalize_or_zero(), DVec3::Y, DVec3::Z * forward.y.signum()];
    let right = ups.into_iter().map(|up| forward.cross(up)).find(|right| right.length() > 1e-9);
    let right = right.map_or(DVec3::X, DVec3::normalize);
    [right, right.cross(forward), forward]
}

impl Camera {
    /// Its screen, turned as the camera would be to look along `view` with this `up`.
    pub(crate) fn screen_along(&self, view: DVec3, up: DVec3) -> Option<[DVec3; 2]> {
        let axes = |view, up| {
            let [right, up, forward] = view_axes(view, up);
            DMat3::from_cols(right, up, forward)
        };
        let own = axes(DVec3::from(self.look_at) - DVec3::from(self.position), self.up.into());
        let new = axes(view, up);
        let turn = if new == own { DMat3::IDENTITY } else { new * own.transpose() };
        self.screen.map(|sides| sides.map(|side| turn * DVec3::from(side)))
    }
}

impl Scene {
    /// The scene's camera, or else a three-quarter view of its objects.
    pub(crate) fn camera_or_framed(&self) -> Camera {
        self.camera.clone().unwrap_or_else(|| {
            let [width, height] = self.image.size.map(f64::from);
            let fit = Fit {
                toward_camera: DVec3::new(0.45, 0.4, 1.0),
                up: DVec3::Y,
                aspect: width / height,
                fov: Some(30.0),
                fill: 0.85,
            };
            fit_camera(&self.objects, &fit)
        })
    }

    /// The scene's lights, or else a key light over the camera's left shoulder and a soft fill.
    pub(crate) fn lights_or_default(&self, camera: &Camera) -> Vec<Light> {
        self.lights.clone().unwrap_or_else(|| {
            let view = DVec3::from(camera.look_at) - DVec3::from(camera.position);
            let [right, up, forward] = view_axes(view, camera.up.into());
            let key = Light::directional((forward + right * 0.8 - up * 0.9).into());
            let fill = Light::directional((forward - right * 0.7 - up * 0.1).into());
            vec![
                Light { intensity: 0.85, ..key },
                Light { intensity: 0.25, shadows: false, ..fill },
            ]
        })
    }
}
