//! The camera, reduced to what eye rays need.

use glam::{DVec2, DVec3};

use super::Space;
use crate::Pass;
use crate::scene::framing::view_axes;
use crate::scene::{Camera, ImageSettings, Projection, Samples, Vector};

/// Where a camera is, and its unit axes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pose {
    pub eye: DVec3,
    pub right: DVec3,
    pub up: DVec3,
    pub forward: DVec3,
}

/// How a place in the picture becomes a ray.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lens {
    /// Perspective or orthographic.
    Flat,
    Panoramic,
    Fisheye,
}

/// The camera, and how pixels are sampled.
pub(crate) struct View {
    /// When the shutter opens and when it closes.
    pub poses: [Pose; 2],
    pub size: [u32; 2],
    /// Half the picture's width and height: at unit distance, or anywhere if orthographic.
    /// For a lens that is not flat they are angles.
    pub half_extent: DVec2,
    /// The picture's centre, to the right of the axis and below it, in the same units.
    pub shift: DVec2,
    pub lens: Lens,
    pub orthographic: bool,
    /// Half the height of the view, at what the camera looks at.
    pub extent: f64,
    pub lens_radius: f64,
    pub focus_distance: f64,
    pub near: f64,
    /// There is one sample a pixel, and it goes through the centre.
    pub centered: bool,
    /// Pixels that are in doubt get more samples.
    pub adaptive: bool,
    pub seed: u32,
    pub transparent: bool,
    /// Any ray that has not been reflected may end in transparency.
    pub transparent_glass: bool,
    /// The width that textures are filtered over: at the camera, and its growth with distance.
    pub cone: DVec2,
}

impl View {
    pub(super) fn new(camera: &Camera, image: &ImageSettings, pass: Pass, space: &Space) -> Self {
        let pose = |position: Vector, look_at: Vector, up: Vector| {
            let view = DVec3::from(look_at) - DVec3::from(position);
            let screen = camera.screen_along(view, up.into());
            let [right, up, forward] = view_axes(view, up.into());
            let [right, up] = screen.map_or([right, up], |sides| sides.map(DVec3::normalize));
            Pose { eye: space.point(position), right, up, forward }
        };
        let open = pose(camera.position, camera.look_at, camera.up);
        let close = camera.motion.map_or(open, |end| pose(end.position, end.look_at, end.up));
        let [width, height] = image.size.map(f64::from);
        let slope = |fov: f64| (fov / 2.0).to_radians().tan();
        let half_height = match camera.projection {
            Projection::Perspective(fov) => slope(fov),
            Projection::PerspectiveAcrossCenters(fov) => {
                slope(fov) * height / (height - 1.0).max(1.0)
            }
            Projection::Orthographic(extent) => extent / 2.0 * space.scale,
            Projection::Panoramic(fov) | Projection::Fisheye(fov) => (fov / 2.0).to_radians(),
        };
        let orthographic = matches!(camera.projection, Projection::Orthographic(_));
        let to_target = DVec3::from(camera.look_at).distance(camera.position.into());
        let half_extent = match camera.screen {
            Some(sides) => {
                let lengths = DVec2::from(sides.map(|side| DVec3::from(side).length()));
                lengths / 2.0 * if orthographic { space.scale } else { to_target.recip() }
            }
            None => DVec2::new(half_height * width / height, half_height),
        };
        let half_height = half_extent.y;
        let centered = image.samples == Samples::Count(1) || pass != Pass::Color;
        // Several samples average over the pixel themselves, so each needs less blur.
        let pixel = 2.0 * half_height / height * if centered { 1.0 } else { 0.5 };
        let sharp = matches!(pass, Pass::Depth | Pass::Normal | Pass::ObjectId);
        Self {
            poses: [open, if sharp { open } else { close }],
            size: image.size,
            half_extent,
            shift: DVec2::from(camera.shift) * half_extent * DVec2::new(2.0, -2.0),
            lens: match camera.projection {
                Projection::Panoramic(_) => Lens::Panoramic,
                Projection::Fisheye(_) => Lens::Fisheye,
                _ => Lens::Flat,
            },
            orthographic,
            extent: half_height * if orthographic { 1.0 } else { to_target * space.scale },
            lens_radius: if sharp { 0.0 } else { camera.aperture / 2.0 * space.scale },
            focus_distance: camera.focus_distance.unwrap_or(to_target) * space.scale,
            near: camera.near * space.scale,
            centered,
            adaptive: !centered && image.samples == Samples::Auto,
            seed: image.seed,
            transparent: image.transparent,
            transparent_glass: image.transparent && image.transparent_glass,
            cone: if orthographic { DVec2::X * pixel } else { DVec2::Y * pixel },
        }
    }

    pub fn moves(&self) -> bool {
        self.poses[0] != self.poses[1]
    }
}
