//! The convex part of space that a camera sees or a light may reach.

use glam::DVec3;

use crate::scene::framing::view_axes;
use crate::scene::{Camera, Light, LightSource, Projection};

/// All of space, but for what lies behind any of its sides.
#[derive(Clone, Default)]
pub(super) struct Zone(Vec<Side>);

#[derive(Clone, Copy)]
struct Side {
    point: DVec3,
    inward: DVec3,
}

impl Side {
    fn depth(&self, point: DVec3) -> f64 {
        (point - self.point).dot(self.inward)
    }
}

impl Zone {
    pub fn seen_by(camera: &Camera, aspect: f64) -> Self {
        let eye = DVec3::from(camera.position);
        let [right, up, forward] = view_axes(DVec3::from(camera.look_at) - eye, camera.up.into());
        // Half the view's height at the eye, and its growth with depth.
        let (start, slope) = match camera.projection {
            Projection::Orthographic(height) => (height / 2.0, 0.0),
            Projection::Perspective(fov) | Projection::PerspectiveAcrossCenters(fov) => {
                (0.0, (fov / 2.0).to_radians().tan())
            }
        };
        let edges = [(right, aspect), (-right, aspect), (up, 1.0), (-up, 1.0)];
        let sides = edges.map(|(out, stretch)| Side {
            point: eye + out * start * stretch,
            inward: forward * slope * stretch - out,
        });
        let near = Side { point: eye + forward * camera.near, inward: forward };
        Self([&[near][..], &sides].concat())
    }

    /// The cube around a light's range and the pyramid around its cone, if it has either.
    pub fn lit_by(light: &Light) -> Option<Self> {
        let LightSource::Ball { position, .. } = light.source else { return None };
        let (position, mut sides) = (DVec3::from(position), Vec::new());
        if let Some(range) = light.range {
            let faces = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
            sides.extend(faces.map(|out| Side { point: position + out * range, inward: -out }));
        }
        if let Some(cone) = light.spot.filter(|cone| cone.outer_angle <= 90.0) {
            let axis = DVec3::from(cone.direction).normalize_or(DVec3::Z);
            let (u, v) = axis.any_orthonormal_pair();
            let (sin, cos) = cone.outer_angle.to_radians().sin_cos();
            let side = |out| Side { point: position, inward: axis * sin - out * cos };
            sides.extend([u, -u, v, -v].map(side));
        }
        (!sides.is_empty()).then_some(Self(sides))
    }

    pub fn and(&self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat())
    }

    pub fn contains(&self, point: DVec3) -> bool {
        self.0.iter().all(|side| side.depth(point) >= 0.0)
    }

    /// Calls `visit` with triangles that make up the part of this one which is inside.
    pub fn clip(&self, corners: [DVec3; 3], mut visit: impl FnMut([DVec3; 3])) {
        if corners.iter().all(|&corner| self.contains(corner)) {
            return visit(corners);
        }
        if self.0.iter().any(|side| corners.iter().all(|&corner| side.depth(corner) < 0.0)) {
            return;
        }
        let outline = self.0.iter().fold(corners.to_vec(), |outline, side| {
            let mut kept = Vec::new();
            for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
                let [before, after] = [from, to].map(|point| side.depth(point));
                kept.extend((before >= 0.0).then_some(from));
                if (before >= 0.0) != (after >= 0.0) {
                    kept.push(from.lerp(to, before / (before - after)));
                }
            }
            kept
        });
        outline.windows(2).skip(1).for_each(|edge| visit([outline[0], edge[0], edge[1]]));
    }
}
