//! Specular-glossiness materials as metallic-roughness ones.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::material::share;
use super::schema::SpecularGlossiness;
use crate::scene::{Bitmap, Material, Texture};
use crate::srgb;

/// What a dielectric reflects head on.
const DIELECTRIC: f64 = 0.04;

/// All that decides a pair of converted maps.
#[derive(Clone)]
struct Recipe {
    diffuse: DVec3,
    specular: DVec3,
    glossiness: f64,
    /// The diffuse map, and the specular-glossiness map.
    images: [Option<Arc<Bitmap>>; 2],
}

/// Remembers the maps it has made, since many materials may share one atlas.
#[derive(Default)]
pub(super) struct Converter(Vec<(Recipe, [Arc<Bitmap>; 2])>);

impl Converter {
    /// `material` comes with the diffuse colour and its map. `finish` is the other map.
    pub fn convert(
        &mut self,
        material: &mut Material,
        json: &SpecularGlossiness,
        finish: Option<Texture>,
    ) {
        let recipe = Recipe {
            diffuse: material.diffuse.into(),
            specular: json.specular_factor.unwrap_or([1.0; 3]).map(share).into(),
            glossiness: share(json.glossiness_factor.unwrap_or(1.0)),
            images: [&material.maps.diffuse, &finish].map(|map| Some(map.as_ref()?.image.clone())),
        };
        let varies = finish.is_some() || recipe.specular.max_element() > DIELECTRIC;
        let Some(layout) = material.maps.diffuse.clone().or(finish).filter(|_| varies) else {
            let (base, metallic) = solve(recipe.diffuse, recipe.specular);
            (material.diffuse, material.metallic) = (base.into(), metallic);
            material.roughness = 1.0 - recipe.glossiness;
            return;
        };
        let known = self.0.iter().position(|(other, _)| other.is(&recipe)).unwrap_or_else(|| {
            self.0.push((recipe.clone(), recipe.bake()));
            self.0.len() - 1
        });
        let maps = self.0[known].1.clone().map(|image| Some(Texture { image, ..layout.clone() }));
        [material.maps.diffuse, material.maps.metallic_roughness] = maps;
        (material.diffuse, material.metallic, material.roughness) = ([1.0; 3], 1.0, 1.0);
    }
}

impl Recipe {
    fn is(&self, other: &Self) -> bool {
        let key = |recipe: &Self| {
            let images = recipe.images.each_ref().map(|image| image.as_ref().map(Arc::as_ptr));
            (recipe.diffuse, recipe.specular, recipe.glossiness, images)
        };
        key(self) == key(other)
    }

    /// The base colour map and the metallic-roughness map, at the size of the larger source.
    fn bake(&self) -> [Arc<Bitmap>; 2] {
        let largest = self.images.iter().flatten().max_by_key(|image| image.texels.len());
        let size = largest.map_or([1, 1], |image| image.size);
        let [width, height] = size.map(|side| side as usize);
        let linear = srgb::LIGHTS.map(f64::from);
        let color = |texel: [u8; 4]| DVec3::from([0, 1, 2].map(|i| linear[usize::from(texel[i])]));
        let byte = |value: f64| (value * 255.0).round() as u8;
        let convert = |index: usize| {
            let [diffuse, finish] = self.images.each_ref().map(|image| {
                image.as_ref().map_or([255; 4], |image| {
                    let [columns, rows] = image.size.map(|side| side as usize);
                    let (x, y) = (index % width * columns / width, index / width * rows / height);
                    image.texels[y * columns + x]
                })
            });
            let (base, metal) = solve(self.diffuse * color(diffuse), self.specular * color(finish));
            let [red, green, blue] =
                base.to_array().map(|value| srgb::LEVELS.nearest(value as f32));
            let roughness = 1.0 - self.glossiness * f64::from(finish[3]) / 255.0;
            ([red, green, blue, diffuse[3]], [0, byte(roughness), byte(metal), 255])
        };
        let (base, finish) = (0..width * height).into_par_iter().map(convert).unzip();
        [base, finish].map(|texels| Arc::new(Bitmap::new(size, texels)))
    }
}

/// The base colour and metalness that reflect as much, diffusely and specularly, as these do.
///
/// With f = `DIELECTRIC`, the two models agree where `specular = f (1 - m) + base m` and
/// `diffuse (1 - max specular) = base (1 - f)(1 - m)`. Without `base`, that is a quadratic in m.
fn solve(diffuse: DVec3, specular: DVec3) -> (DVec3, f64) {
    if specular.max_element() <= DIELECTRIC {
        return (diffuse, 0.0);
    }
    let scattered = diffuse * (1.0 - specular.max_element()) / (1.0 - DIELECTRIC);
    let (d, s) = (scattered.element_sum() / 3.0, specular.element_sum() / 3.0);
    let (b, c) = (d + s - 2.0 * DIELECTRIC, DIELECTRIC - s);
    let metallic = share(((b * b - 4.0 * DIELECTRIC * c).max(0.0).sqrt() - b) / (2.0 * DIELECTRIC));
    // The two equations, added.
    let base = scattered + specular - DIELECTRIC * (1.0 - metallic);
    (base.clamp(DVec3::ZERO, DVec3::ONE), metallic)
}
