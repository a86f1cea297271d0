//! A material at one point: its patterns and textures looked up.

use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::{Surface, paint, pattern, texture};
use crate::scene::{AlphaMode, Shading};
use crate::world::Slot;

/// The values of a material that vary over a surface.
pub(super) struct Response {
    /// The shading normal, on the side that the ray came from.
    pub normal: DVec3,
    /// The share of rays that meet the surface here.
    pub coverage: f64,
    pub diffuse: DVec3,
    pub specular: DVec3,
    pub transmit: DVec3,
    pub emission: DVec3,
    pub roughness: f64,
    pub metallic: f64,
    /// The share of ambient light that an occlusion map lets through.
    pub exposure: f64,
    /// f and t of a classic finish.
    pub clear: DVec2,
}

impl Response {
    /// `width` is that of the beam that arrives along `direction`.
    #[inline(always)]
    pub fn new(surface: &Surface, direction: DVec3, width: f64) -> Self {
        if surface.part.frames.is_none() && surface.finish.maps.is_empty() {
            return Self::plain(surface).colored(surface, surface.color);
        }
        Self::varied(surface, direction, width)
    }

    #[inline(always)]
    fn plain(surface: &Surface) -> Self {
        let material = &*surface.finish.material;
        Self {
            normal: surface.smooth,
            coverage: material.opacity,
            diffuse: material.diffuse.into(),
            specular: material.specular.into(),
            transmit: material.transmit.into(),
            emission: material.emission.into(),
            roughness: material.roughness,
            metallic: material.metallic,
            exposure: 1.0,
            clear: DVec2::ZERO,
        }
    }

    #[inline(never)]
    fn varied(surface: &Surface, direction: DVec3, width: f64) -> Self {
        let mut response = Self::plain(surface);
        let mut color = surface.color;
        if let Some(frames) = &surface.part.frames {
            color.w *= response.apply_patterns(surface, frames, width);
        }
        if !surface.finish.maps.is_empty() {
            color *=
                response.apply_maps(surface, &texture::footprint(direction, surface.facing, width));
        }
        response.colored(surface, color)
    }

    /// Times the colour and alpha of the vertices and the diffuse map.
    #[inline(always)]
    fn colored(self, surface: &Surface, color: DVec4) -> Self {
        let material = &*surface.finish.material;
        let classic = surface.finish.classic();
        let clear = classic.map_or(DVec2::ZERO, |classic| {
            let alpha = if material.alpha_mode == AlphaMode::Blend { color.w } else { 1.0 };
            let own = self.clear + DVec2::new(classic.filter, classic.transmit);
            own * alpha + DVec2::Y * (1.0 - alpha)
        });
        let coverage = match material.alpha_mode {
            _ if material.shadow_catcher && surface.leaving => 0.0,
            AlphaMode::Opaque => self.coverage,
            AlphaMode::Blend if classic.is_some() => self.coverage,
            AlphaMode::Blend => (self.coverage * color.w).clamp(0.0, 1.0),
            AlphaMode::Mask(cutoff) => f64::from(self.coverage * color.w >= cutoff),
        };
        Self { diffuse: self.diffuse * color.truncate(), coverage, clear, ..self }
    }

    /// For an eye or a lamp that is before the surface's front, or is not.
    #[inline(always)]
    pub fn seen_from(self, surface: &Surface, front: bool) -> Self {
        if surface.finish.cuts_out_back && !front { Self { coverage: 0.0, ..self } } else { self }
    }

    /// kt as light on its straight way through sees it.
    pub fn tint(&self, shading: Shading) -> DVec3 {
        match shading {
            Shading::Physical => self.transmit * (1.0 - self.metallic) * self.diffuse,
            _ => self.transmit,
        }
    }

    /// Returns the pattern's alpha.
    fn apply_patterns(&mut self, surface: &Surface, frames: &[DAffine3; 2], width: f64) -> f64 {
        let mut alpha = 1.0;
        let material = &*surface.finish.material;
        let [to_pattern, to_bumps] =
            frames.map(|frame| surface.to_local.map_or(frame, |to_local| frame * to_local));
        let side = if surface.leaving { -1.0 } else { 1.0 };
        if let Some(own) = &material.pattern {
            // From just inside, so that a floor that lies between two layers of a checker shows one.
            let point = to_pattern.transform_point3(surface.point);
            let inward = to_pattern.transform_vector3(surface.facing * -side);
            let point = point + inward * surface.clearance + inward.normalize_or_zero() * 1e-4;
            if let Some(paint) = &surface.finish.paint {
                let paint::Pigment { color, clear } = paint::pigment(paint, point, width);
                (self.diffuse, alpha, self.clear) = (color.truncate(), color.w, clear);
            } else {
                let [first, second] = own.colors.map(DVec3::from);
                self.diffuse = first.lerp(second, pattern::mix(own.kind, point));
            }
        }
        if let Some(bumps) = material.bumps {
            let (slope, _) = pattern::noise(to_bumps.transform_point3(surface.point));
            let slope =
                to_bumps.matrix3.transpose_mul_vec3(slope).normalize_or_zero() * slope.length();
            let tilt = slope.reject_from_normalized(self.normal) * (bumps.strength * side);
            self.normal = (self.normal - tilt).normalize();
        }
        alpha
    }

    /// Returns the diffuse map's colour and alpha.
    fn apply_maps(&mut self, surface: &Surface, footprint: &[DVec3; 2]) -> DVec4 {
        let (mut color, mut taps) = (DVec4::ONE, texture::Taps::default());
        let (mut placed, mut mapping) = (None, surface.mapping);
        for map in surface.finish.maps.iter().take_while(|map| map.slot <= Slot::Normal) {
            if !placed.is_some_and(|other| texture::lie_alike(map, other)) {
                mapping = texture::transformed(map, &surface.mapping_for(&map.texture));
                taps.place(map, &mapping, footprint);
                placed = Some(map);
            }
            let texel = taps.mean(&map.levels);
            match map.slot {
                Slot::Diffuse => color = texel,
                Slot::Opacity => self.coverage *= texel.x,
                Slot::Transmit => self.transmit *= texel.x,
                Slot::MetallicRoughness => {
                    self.roughness *= texel.y;
                    self.metallic *= texel.z;
                }
                Slot::Emission => self.emission *= texel.truncate(),
                Slot::Specular => self.specular *= texel.truncate(),
                Slot::Occlusion => self.exposure = 1.0 + (texel.x - 1.0) * map.texture.strength,
                Slot::Normal => {
                    self.normal = surface.tilted(self.normal, &mapping, texel, map.texture.strength)
                }
                _ => unreachable!("the layers look up their own maps"),
            }
        }
        color
    }
}
