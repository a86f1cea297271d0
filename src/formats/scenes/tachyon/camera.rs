//! The `Camera` block.

use glam::{DVec2, DVec3};

use super::shader::Shader;
use super::tokens::Tokens;
use crate::Result;
use crate::scene::{Camera, Projection};

#[derive(Clone, Copy)]
enum Kind {
    Perspective,
    Orthographic,
    /// By longitude and latitude, in spite of its name.
    Fisheye,
    DepthOfField,
}

const KINDS: [(&str, Kind); 4] = [
    ("Perspective", Kind::Perspective),
    ("Orthographic", Kind::Orthographic),
    ("Fisheye", Kind::Fisheye),
    ("Perspective_DoF", Kind::DepthOfField),
];

enum Lens {
    Pinhole,
    /// Before version 0.99.2: a copy of the frustum, scaled by this, and focused at distance 1.
    Rectangle(f64),
    Round {
        focus: f64,
        f_number: f64,
    },
}

/// A camera as the file gives it, which does not yet know the picture's size.
pub(super) struct View {
    kind: Kind,
    lens: Lens,
    zoom: f64,
    aspect: f64,
    center: DVec3,
    forward: DVec3,
    up: DVec3,
    /// The picture's lower left and upper right corner, one unit ahead. They replace the zoom.
    frustum: Option<[DVec2; 2]>,
}

impl View {
    pub fn read(tokens: &mut Tokens, shader: &mut Shader) -> Result<Self> {
        let kind = if tokens.accept("Projection") { read_kind(tokens)? } else { Kind::Perspective };
        let lens = match kind {
            Kind::DepthOfField => read_lens(tokens)?,
            _ => Lens::Pinhole,
        };
        shader.is_recent |= matches!(lens, Lens::Round { .. });
        let zoom = not_zero(tokens.key("Zoom")?)?;
        let aspect = not_zero(tokens.key("Aspectratio")?)?;
        shader.antialiasing = tokens.key("Antialiasing")?.number()? as u32;
        shader.ray_depth = tokens.key("Raydepth")?.number()? as u32;
        let center = tokens.key("Center")?.vector()?;
        let forward = tokens.key("Viewdir")?.direction()?.normalize();
        let up = tokens.key("Updir")?.direction()?.normalize();
        let frustum = tokens.accept("Frustum").then(|| read_frustum(tokens)).transpose()?;
        tokens.key("End_Camera")?;
        Ok(Self { kind, lens, zoom, aspect, center, forward, up, frustum })
    }

    /// `subject` is a point among the shapes, where precision is wanted most.
    pub fn camera(&self, size: [u32; 2], subject: DVec3, shader: &Shader) -> Camera {
        let pixels = DVec2::from(size.map(f64::from));
        let (middle, extent) = match self.frustum {
            Some([low, high]) => (low.midpoint(high), high - low),
            None => (DVec2::ZERO, DVec2::new(pixels.x / pixels.y / self.aspect, 1.0) / self.zoom),
        };
        // Tachyon's space is left-handed.
        let right = self.up.cross(self.forward).try_normalize();
        let right = right.unwrap_or_else(|| self.forward.any_orthonormal_vector());
        let up = self.forward.cross(right);
        let ahead = (subject - self.center).dot(self.forward);
        let ahead = if ahead > 1e-6 * self.center.length() && ahead > 1e-12 { ahead } else { 1.0 };
        let height = extent.y.abs();
        let (projection, spread) = match self.kind {
            Kind::Orthographic => (Projection::Orthographic(height), 1.0),
            Kind::Fisheye => (Projection::Panoramic(height.to_degrees().min(180.0)), ahead),
            _ => (Projection::Perspective(2.0 * (height / 2.0).atan().to_degrees()), ahead),
        };
        // Rays pass a corner of their pixel: the upper right, but for one case.
        let corner = if shader.is_recent && shader.antialiasing > 4 { -0.5 } else { 0.5 };
        let (aperture, focus_distance) = match self.lens {
            Lens::Round { focus, f_number } => (focus / f_number, Some(focus)),
            // The disc that blurs as much. A pixel's first ray passes the middle of the lens.
            Lens::Rectangle(scale) if shader.antialiasing > 0 => {
                (scale * extent.length() * (2.0_f64 / 3.0).sqrt(), Some(1.0))
            }
            _ => (0.0, None),
        };
        Camera {
            up: up.into(),
            projection,
            screen: Some([right * extent.x, up * extent.y].map(|side| (side * spread).into())),
            shift: (middle / extent + corner / pixels).into(),
            aperture,
            focus_distance,
            ..Camera::new(self.center.into(), (self.center + self.forward * ahead).into())
        }
    }
}

fn read_kind(tokens: &mut Tokens) -> Result<Kind> {
    if tokens.accept("Equirectangular") || tokens.accept("Stereo_Equirectangular") {
        return Err(tokens.unsupported("a projection"));
    }
    tokens.one_of(&KINDS)
}

fn read_lens(tokens: &mut Tokens) -> Result<Lens> {
    if tokens.one_of(&[("FocalDist", true), ("FocalLength", false)])? {
        let focus = tokens.positive()?;
        return Ok(Lens::Round { focus, f_number: tokens.key("Aperture")?.positive()? });
    }
    let keyword = tokens.last;
    if tokens.number()? != 1.0 {
        tokens.remark(keyword, "as in Tachyon 0.99, the focus stays at 1; `FocalDist` moves it");
    }
    Ok(Lens::Rectangle(tokens.key("Aperture")?.number()?.abs()))
}

fn read_frustum(tokens: &mut Tokens) -> Result<[DVec2; 2]> {
    let [left, right, bottom, top] =
        [tokens.number()?, tokens.number()?, tokens.number()?, tokens.number()?];
    if left == right || bottom == top {
        return Err(tokens.error("the frustum has no area"));
    }
    Ok([DVec2::new(left, bottom), DVec2::new(right, top)])
}

fn not_zero(tokens: &mut Tokens) -> Result<f64> {
    let value = tokens.number()?;
    if value == 0.0 { Err(tokens.error("this must not be 0")) } else { Ok(value) }
}
