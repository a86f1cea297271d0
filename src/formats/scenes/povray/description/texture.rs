//! What a surface looks like, and what lies behind it.

use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::super::sources::{Lack, Spot};
use super::pigment::Pigment;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finish {
    pub ambient: DVec3,
    pub emission: DVec3,
    pub diffuse: f64,
    pub brilliance: f64,
    pub phong: f64,
    pub phong_size: f64,
    pub specular: f64,
    pub roughness: f64,
    pub metallic: f64,
    /// Head on, and at a glance.
    pub reflection: [DVec3; 2],
    pub reflection_falloff: f64,
    pub reflection_metallic: f64,
    pub fresnel: bool,
    pub conserve_energy: bool,
    /// Old scenes give it here, not in the interior.
    pub ior: Option<f64>,
    pub lack: Option<Lack>,
}

impl Default for Finish {
    fn default() -> Self {
        Self {
            ambient: DVec3::splat(0.1),
            emission: DVec3::ZERO,
            diffuse: 0.6,
            brilliance: 1.0,
            phong: 0.0,
            phong_size: 40.0,
            specular: 0.0,
            roughness: 0.05,
            metallic: 0.0,
            reflection: [DVec3::ZERO; 2],
            reflection_falloff: 1.0,
            reflection_metallic: 0.0,
            fresnel: false,
            conserve_energy: false,
            ior: None,
            lack: None,
        }
    }
}

/// As much of a `normal` as bumps can stand for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Normal {
    pub amount: f64,
    pub size: f64,
    pub at: Spot,
}

impl Normal {
    pub fn transform(&mut self, by: &DAffine3) {
        self.size *= by.matrix3.determinant().abs().cbrt();
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layer {
    pub pigment: Pigment,
    pub finish: Rc<Finish>,
    pub normal: Option<Normal>,
    pub lack: Option<Lack>,
}

/// Layers, the lowest first. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Texture(Rc<[Layer]>);

impl Default for Texture {
    fn default() -> Self {
        Layer::default().into()
    }
}

impl From<Layer> for Texture {
    fn from(layer: Layer) -> Self {
        Self(Rc::new([layer]))
    }
}

impl Texture {
    pub fn layers(&self) -> &[Layer] {
        &self.0
    }

    pub fn top(&self) -> &Layer {
        &self.0[self.0.len() - 1]
    }

    pub fn top_mut(&mut self) -> &mut Layer {
        let last = self.0.len() - 1;
        &mut Rc::make_mut(&mut self.0)[last]
    }

    /// What `above` hides is dropped.
    pub fn under(&self, above: Self) -> Self {
        if above.0.iter().any(|layer| layer.pigment.is_opaque()) {
            return above;
        }
        Self(self.0.iter().chain(above.layers()).cloned().collect())
    }

    /// Whether moving it changes anything.
    pub fn varies(&self) -> bool {
        let is_solid = |layer: &Layer| layer.pigment.pattern().is_some_and(|each| !each.is_uv);
        self.0.iter().any(|layer| layer.normal.is_some() || is_solid(layer))
    }

    /// Changes each layer.
    pub fn edit(&mut self, change: impl FnMut(&mut Layer)) {
        Rc::make_mut(&mut self.0).iter_mut().for_each(change);
    }

    /// Lays its patterns out by the surface's (u, v).
    pub fn map_by_uv(&mut self) {
        self.edit(|layer| {
            if let Pigment::Patterned(pattern) = &mut layer.pigment {
                Rc::make_mut(pattern).is_uv = true;
            }
        });
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Moves it with its object, which leaves alone what is mapped by (u, v).
    pub fn follow(&mut self, by: &DAffine3) {
        if self.varies() {
            self.edit(|layer| {
                if layer.pigment.pattern().is_some_and(|pattern| !pattern.is_uv) {
                    layer.pigment.transform(by);
                }
                layer.normal.iter_mut().for_each(|normal| normal.transform(by));
            });
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Interior {
    pub ior: Option<f64>,
    pub fade_distance: f64,
    pub fade_power: f64,
    pub fade_color: DVec3,
    pub lack: Option<Lack>,
}
