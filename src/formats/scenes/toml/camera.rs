//! The `camera` table.

use glam::DVec3;

use super::keyframes::Keyed;
use super::read::{Table, assign, table};
use super::source::Checked;
use super::values::{Direction, Fov, NotNegative, Point, Positive, Real, Word, words};
use crate::formats::common::exposure::Exposure;
use crate::scene::validate::check_camera;
use crate::scene::{Camera, CameraPose, Projection, Vector};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lens {
    Perspective,
    Orthographic,
    Panoramic,
    Fisheye,
}

words!(Lens: "perspective" Perspective, "orthographic" Orthographic,
    "panoramic" Panoramic, "fisheye" Fisheye);

table! {
    /// The point of view. Without this table the scene is framed.
    CameraTable {
        /// Where the eye is.
        position: Option<Keyed<Point>>,
        /// The point at the centre of the picture.
        look_at: Option<Keyed<Point>>,
        /// Points up in the picture.
        up: Option<Keyed<Direction>>,
        /// Whether rays spread or are parallel.
        projection: Option<Word<Lens>>,
        /// The vertical angle of a perspective view, from edge to edge.
        fov: Option<Keyed<Fov>>,
        /// The height of an orthographic view.
        height: Option<Keyed<Positive>>,
        /// The vertical angle of a panoramic or fisheye view, from edge to edge.
        angle: Option<Keyed<Positive>>,
        /// The picture's width and height as vectors at `look_at`, in place of `up` and the view's size.
        screen: Option<[Direction; 2]>,
        /// Moves the view right and up, by these shares of the picture.
        shift: Option<[Real; 2]>,
        /// Diameter of the lens; above 0, what is out of focus is blurred.
        aperture: Option<Keyed<NotNegative>>,
        /// Distance of the sharp plane; that of `look_at` unless given.
        focus_distance: Option<Keyed<Positive>>,
        /// Eye rays start this far ahead of the camera.
        near: Option<NotNegative>,
        /// Where the camera is when the shutter closes.
        motion: Option<PoseTable>,
    }
}

table! {
    /// Where the camera is when the shutter closes. What is left out does not move.
    PoseTable {
        /// Where the eye is.
        position: Option<Point>,
        /// The point at the centre of the picture.
        look_at: Option<Point>,
        /// Points up in the picture.
        up: Option<Direction>,
    }
}

impl CameraTable {
    pub fn apply(&self, camera: &mut Camera, exposure: Exposure) -> Checked<()> {
        let old = camera.clone();
        let before = CameraPose::new(camera.position, camera.look_at, camera.up);
        let open = self.pose(before, exposure, 0.0);
        let mut close = self.pose(camera.motion.unwrap_or(before), exposure, 1.0);
        if let Some(motion) = &self.motion {
            assign(&mut close.position, motion.position);
            assign(&mut close.look_at, motion.look_at);
            assign(&mut close.up, motion.up);
        }
        (camera.position, camera.look_at, camera.up) = (open.position, open.look_at, open.up);
        camera.motion = (close != open).then_some(close);
        camera.projection = match self.wide_projection(camera.projection, exposure)? {
            Some(wide) => wide,
            None => self.projection(camera, exposure)?,
        };
        camera.screen = self.carried_screen(&old, camera);
        assign(&mut camera.screen, self.screen.map(|sides| sides.map(|side| side.0)));
        assign(&mut camera.shift, self.shift.map(|shares| shares.map(f64::from)));
        assign(&mut camera.aperture, self.aperture.as_ref().map(|key| key.at(exposure).x));
        let focus_distance = self.focus_distance.as_ref().map(|key| key.at(exposure).x);
        assign(&mut camera.focus_distance, focus_distance);
        assign(&mut camera.near, self.near);
        self.check("camera", check_camera(camera))
    }

    fn pose(&self, mut pose: CameraPose, exposure: Exposure, progress: f64) -> CameraPose {
        assign(&mut pose.position, self.position.as_ref().map(|k| k.during(exposure, progress)));
        assign(&mut pose.look_at, self.look_at.as_ref().map(|k| k.during(exposure, progress)));
        assign(&mut pose.up, self.up.as_ref().map(|k| k.during(exposure, progress)));
        pose
    }

    /// The screen that the camera had, in the same shape before its new pose and lens.
    fn carried_screen(&self, old: &Camera, new: &Camera) -> Option<[Vector; 2]> {
        let view = |camera: &Camera| DVec3::from(camera.look_at) - DVec3::from(camera.position);
        let sides = old.screen_along(view(new), new.up.into())?;
        let is_sized = self.fov.is_some() || self.height.is_some() || self.angle.is_some();
        let distance = view(new).length();
        let height = match new.projection {
            Projection::Orthographic(height) if is_sized => height,
            Projection::Perspective(fov) if is_sized => {
                2.0 * distance * (fov / 2.0).to_radians().tan()
            }
            Projection::Panoramic(angle) | Projection::Fisheye(angle) if is_sized => {
                distance * angle.to_radians()
            }
            Projection::Orthographic(_) => sides[1].length(),
            _ => sides[1].length() * distance / view(old).length(),
        };
        Some(sides.map(|side| (side * (height / sides[1].length())).into()))
    }

    /// `None` if the view is to be flat.
    fn wide_projection(&self, old: Projection, exposure: Exposure) -> Checked<Option<Projection>> {
        let (old_lens, old_angle) = match old {
            Projection::Panoramic(angle) => (Lens::Panoramic, angle),
            Projection::Fisheye(angle) => (Lens::Fisheye, angle),
            _ => (Lens::Perspective, 180.0),
        };
        let angle = self.angle.as_ref().map_or(old_angle, |key| key.at(exposure).x);
        let wide = match self.projection.map_or(old_lens, Lens::from) {
            Lens::Panoramic => Some(Projection::Panoramic(angle)),
            Lens::Fisheye => Some(Projection::Fisheye(angle)),
            Lens::Perspective | Lens::Orthographic => None,
        };
        let cause = match wide {
            Some(_) if self.fov.is_some() || self.height.is_some() => {
                "the size of a panoramic or fisheye view is its `angle`"
            }
            None if self.angle.is_some() => {
                "`angle` needs projection = \"panoramic\" or \"fisheye\"; a perspective view has `fov`"
            }
            _ => return Ok(wide),
        };
        Err(self.origin.mistake(format!("camera: {cause}")))
    }

    /// A change of lens alone keeps the size of what lies at `look_at`.
    fn projection(&self, camera: &Camera, exposure: Exposure) -> Checked<Projection> {
        let distance = DVec3::from(camera.position).distance(camera.look_at.into());
        let fov = self.fov.as_ref().map(|key| key.at(exposure).x);
        let height = self.height.as_ref().map(|key| key.at(exposure).x);
        let lens = self.projection.map(Lens::from);
        let height_of = |fov: f64| 2.0 * distance * (fov / 2.0).to_radians().tan();
        let needs = |key: &str, lens: &str| {
            Err(self.origin.mistake(format!("camera: `{key}` needs projection = \"{lens}\"")))
        };
        let old = match camera.projection {
            Projection::Panoramic(_) | Projection::Fisheye(_) => Camera::default().projection,
            flat => flat,
        };
        Ok(match (old, lens) {
            (Projection::Orthographic(_), None) if fov.is_some() => {
                return needs("fov", "perspective");
            }
            (Projection::Orthographic(old), None | Some(Lens::Orthographic)) => {
                Projection::Orthographic(height.unwrap_or(old))
            }
            (Projection::Orthographic(old), Some(Lens::Perspective)) => {
                let matching = 2.0 * (old / 2.0).atan2(distance).to_degrees();
                Projection::Perspective(fov.unwrap_or(matching))
            }
            (
                Projection::Perspective(old) | Projection::PerspectiveAcrossCenters(old),
                Some(Lens::Orthographic),
            ) => Projection::Orthographic(height.unwrap_or(height_of(fov.unwrap_or(old)))),
            (_, None) if height.is_some() => return needs("height", "orthographic"),
            (old, _) => fov.map_or(old, Projection::Perspective),
        })
    }
}
