//! Light sources.

use glam::{DAffine3, DVec3};

use super::super::sources::Lack;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Beam {
    #[default]
    Point,
    Spot,
    Cylinder,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    /// From the first lamp of a row to the last.
    pub axes: [DVec3; 2],
    pub lamps: [u32; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Light {
    pub position: DVec3,
    pub color: DVec3,
    pub beam: Beam,
    pub point_at: DVec3,
    pub radius: f64,
    pub falloff: f64,
    pub tightness: f64,
    pub is_parallel: bool,
    pub is_shadowless: bool,
    pub area: Option<Area>,
    pub jitter: bool,
    pub is_circular: bool,
    pub is_oriented: bool,
    pub area_illumination: bool,
    pub fade_distance: f64,
    pub fade_power: f64,
    /// Its `media_attenuation`, which matters only in fog.
    pub dimmed_by_fog: Option<Lack>,
    pub lack: Option<Lack>,
}

impl Light {
    pub fn transform(&mut self, by: &DAffine3) {
        self.position = by.transform_point3(self.position);
        self.point_at = by.transform_point3(self.point_at);
        if let Some(area) = &mut self.area {
            area.axes = area.axes.map(|axis| by.transform_vector3(axis));
        }
    }
}
