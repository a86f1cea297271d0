//! Textures and interiors as materials.

use std::rc::Rc;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::super::description::{
    Color, Finish, Interior, Layer, Object, Pigment, Rule, Shape, Texture,
};
use super::super::sources::Spot;
use super::Builder;
use super::patterns::{Paint, settle_checker};
use crate::Result;
use crate::scene::{self, Absorption, AlphaMode, Bumps, Classic, Material, PatternKind};

/// From this `fade_power` on, light fades exponentially.
const EXPONENTIAL: f64 = 1000.0;

/// What an object has, or else takes from those around it, in its shape's own space.
#[derive(Clone, Default)]
pub(super) struct Look {
    pub texture: Texture,
    pub interior: Option<Rc<Interior>>,
    /// The normal, if the shape is a plane.
    pub plane: Option<DVec3>,
}

impl Look {
    /// That of an object which stands within what has this one.
    pub fn within(&self, object: &Object) -> Self {
        let mut texture = object.texture.as_ref().unwrap_or(&self.texture).clone();
        if texture.varies() {
            texture.follow(&object.transform.inverse());
        }
        let interior = object.interior.as_ref().or(self.interior.as_ref()).cloned();
        let plane = match object.shape {
            Shape::Analytic(scene::Shape::Plane { normal, .. }) => Some(normal.into()),
            _ => None,
        };
        Self { texture, interior, plane }
    }
}

/// Those of one colour, by that, their finish and their interior.
#[derive(Default)]
pub(super) struct Materials(FxHashMap<([u64; 12], *const Finish), Arc<Material>>);

impl Builder<'_> {
    /// `uv_range` is that of a mesh which has coordinates.
    pub(super) fn material(
        &mut self,
        look: &Look,
        uv_range: Option<[DVec2; 2]>,
        at: Spot,
    ) -> Result<Arc<Material>> {
        let (texture, interior) = (&look.texture, look.interior.as_deref());
        self.warn_of_layers(texture, at);
        // The lowest layer that has a pattern keeps it, unless that is an image over another layer.
        let layers = texture.layers();
        let kept = layers.iter().position(|layer| layer.pigment.pattern().is_some());
        let is_image = |index: usize| {
            layers[index].pigment.pattern().is_some_and(|each| matches!(each.rule, Rule::Image(_)))
        };
        let kept = kept.filter(|&index| !is_image(index)).unwrap_or(0);
        let shade = |own| {
            let color = |(index, layer): (usize, &Layer)| {
                if index == kept { own } else { layer.pigment.mean() }
            };
            layers
                .iter()
                .enumerate()
                .map(color)
                .reduce(|below, layer| layer.over(below))
                .unwrap_or(own)
        };
        let (map, paint) = match (layers[kept].pigment.pattern(), uv_range) {
            (Some(pattern), Some(range)) if pattern.is_uv => {
                self.uv_map(pattern, range).map(|(map, paint)| (Some(map), paint))?
            }
            _ => (None, self.paint(&layers[kept].pigment, &shade, at)?),
        };
        let normal = texture.layers().iter().find_map(|layer| layer.normal);
        if map.is_none() && paint.pattern.is_none() && normal.is_none() {
            return self.plain_material(paint, texture.top(), interior, at);
        }
        let mut material = self.new_material(paint, &texture.top().finish, interior, at)?;
        material.maps.diffuse = map;
        if let Some(pattern) = &mut material.pattern
            && pattern.kind == PatternKind::Checker
            && pattern.image.is_none()
        {
            settle_checker(pattern, look.plane);
        }
        material.bumps = normal
            .filter(|normal| normal.size.is_normal())
            .map(|normal| Bumps::new(normal.amount, normal.size));
        Ok(Arc::new(material))
    }

    /// For a triangle with a colour at each corner, which multiplies the material's white. If they
    /// differ in `transmit` that is left to their alpha, and the second result is true.
    pub(super) fn material_under(
        &mut self,
        colors: [Color; 3],
        layer: &Layer,
        interior: Option<&Interior>,
        at: Spot,
    ) -> Result<(Arc<Material>, bool)> {
        let differ = |share: fn(Color) -> f64| {
            colors.iter().any(|&each| (share(each) - share(colors[0])).abs() > 1e-3)
        };
        let has_alpha = differ(|color| color.transmit);
        if differ(|color| color.filter) {
            self.lack("a triangle whose corners differ in filter", at);
        }
        let transmit = if has_alpha { 0.0 } else { colors[0].transmit };
        // Rounded, so that what is meant to be the same shares a material.
        let [filter, transmit] =
            [colors[0].filter, transmit].map(|share| (share * 4096.0).round() / 4096.0);
        let paint =
            Paint { color: Color { rgb: DVec3::ONE, filter, transmit }, pattern: None, has_alpha };
        Ok((self.plain_material(paint, layer, interior, at)?, has_alpha))
    }

    pub(super) fn warn_of_layers(&mut self, texture: &Texture, at: Spot) {
        if texture.layers().len() > 1 {
            self.lack("a layered texture", at);
        }
        for layer in texture.layers() {
            self.warn_of(layer.lack.into_iter().chain(layer.finish.lack));
            if let Some(normal) = layer.normal {
                self.lack("normal", normal.at);
            }
            if let Pigment::Patterned(pattern) = &layer.pigment {
                self.warn_of(pattern.lack);
            }
        }
    }

    fn plain_material(
        &mut self,
        paint: Paint,
        layer: &Layer,
        interior: Option<&Interior>,
        at: Spot,
    ) -> Result<Arc<Material>> {
        self.warn_of(interior.and_then(|interior| interior.lack));
        let Color { rgb, filter, transmit } = paint.color;
        let Interior { ior, fade_distance, fade_power, fade_color: fade, .. } =
            interior.cloned().unwrap_or_default();
        let numbers = [
            rgb.x,
            rgb.y,
            rgb.z,
            filter,
            transmit,
            paint.has_alpha.into(),
            ior.unwrap_or(0.0),
            fade_distance,
            fade_power,
            fade.x,
            fade.y,
            fade.z,
        ];
        let key = (numbers.map(f64::to_bits), Rc::as_ptr(&layer.finish));
        if let Some(known) = self.materials.0.get(&key) {
            return Ok(known.clone());
        }
        let material = Arc::new(self.new_material(paint, &layer.finish, interior, at)?);
        self.materials.0.insert(key, material.clone());
        Ok(material)
    }

    fn new_material(
        &mut self,
        paint: Paint,
        finish: &Finish,
        interior: Option<&Interior>,
        at: Spot,
    ) -> Result<Material> {
        self.allowance.store::<(Material, Classic)>(1)?;
        self.warn_of(interior.and_then(|interior| interior.lack));
        let ior = interior.and_then(|interior| interior.ior).or(finish.ior).unwrap_or(1.0);
        let Color { filter, transmit, .. } = paint.color;
        if filter.min(transmit) < 0.0 || filter + transmit > 1.001 {
            self.lack("filter and transmit beyond 0 to 1", at);
        }
        let absorption = interior.and_then(absorption);
        let classic = if self.switches.quality < 2 {
            Classic { emission: [1.0; 3], ambient: [0.0; 3], ..Classic::default() }
        } else {
            Classic { filter, transmit, ..self.classic(finish, at) }
        };
        Ok(Material {
            diffuse: self.not_negative(paint.color.rgb, at),
            classic: Some(Arc::new(classic)),
            pattern: paint.pattern,
            alpha_mode: if paint.has_alpha { AlphaMode::Blend } else { AlphaMode::Opaque },
            ior,
            thin: ior == 1.0 && absorption.is_none(),
            absorption,
            ..Material::default()
        })
    }

    fn classic(&mut self, finish: &Finish, at: Spot) -> Classic {
        let [head_on, grazing] = finish.reflection.map(|color| self.not_negative(color, at));
        Classic {
            emission: self.not_negative(finish.emission, at),
            ambient: self.not_negative(finish.ambient, at),
            diffuse: finish.diffuse,
            brilliance: finish.brilliance.max(0.0),
            blinn: finish.specular.max(0.0),
            blinn_exponent: if finish.roughness > 0.0 { 1.0 / finish.roughness } else { 0.0 },
            phong: finish.phong.max(0.0),
            phong_exponent: finish.phong_size.max(0.0),
            metallic: finish.metallic,
            reflect: head_on,
            reflect_grazing: (grazing != head_on).then_some(grazing),
            reflect_falloff: finish.reflection_falloff.max(0.0),
            reflect_fresnel: finish.fresnel,
            reflect_metallic: finish.reflection_metallic,
            conserve_energy: finish.conserve_energy,
            dims_by_peak: !self.description.is_modern(),
            ..Classic::default()
        }
    }
}

fn absorption(interior: &Interior) -> Option<Absorption> {
    let &Interior { fade_distance: distance, fade_power: power, fade_color, .. } = interior;
    let color = fade_color.max(DVec3::ZERO);
    (distance > 0.0).then(|| match power {
        EXPONENTIAL.. => Absorption::new((color - 1.0).exp().into(), distance),
        _ => Absorption { power: Some(power.max(1e-6)), ..Absorption::new(color.into(), distance) },
    })
}
