//! Specular-glossiness materials as metallic-roughness ones.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::schema::{SpecularGlossiness, share};
use crate::formats::common::budget::Budget;
use crate::formats::common::memory::reserve;
use crate::scene::{Bitmap, Material, Texture};
use crate::{Result, srgb};

/// What a dielectric reflects head on.
const DIELECTRIC: f64 = 0.04;

/// All that decides a pair of converted maps.
struct Recipe {
    diffuse: DVec3,
    specular: DVec3,
    glossiness: f64,
    /// The diffuse map, and the specular-glossiness map.
    images: [Option<Arc<Bitmap>>; 2],
    /// A texel of one does not lie on the same texel of the other.
    apart: bool,
}

/// A recipe's numbers as bits, and its images by address.
type Key = ([[u64; 3]; 2], u64, [Option<*const Bitmap>; 2], bool);

/// Gathers the maps to be made, so that each is made once and too many are refused before any is.
#[derive(Default)]
pub(super) struct Converter {
    /// Each with the indices of the materials that wait for it.
    recipes: Vec<(Recipe, Vec<usize>)>,
    positions: FxHashMap<Key, usize>,
}

impl Converter {
    /// `material` comes with the diffuse colour and its map. `finish` is the other map.
    /// The maps keep their unconverted images until [`Self::bake`].
    pub fn convert(
        &mut self,
        index: usize,
        material: &mut Material,
        json: &SpecularGlossiness,
        finish: Option<Texture>,
    ) {
        let recipe = Recipe {
            diffuse: material.diffuse.into(),
            specular: json.specular_factor.unwrap_or([1.0; 3]).map(share).into(),
            glossiness: share(json.glossiness_factor.unwrap_or(1.0)),
            images: [&material.maps.diffuse, &finish].map(|map| Some(map.as_ref()?.image.clone())),
            apart: lie_apart(&material.maps.diffuse, &finish),
        };
        // No metalness reflects less than a dielectric does, but a lower index of refraction can.
        if recipe.specular.max_element() < DIELECTRIC {
            let amplitude = recipe.specular.max_element().sqrt();
            material.ior = (1.0 + amplitude) / (1.0 - amplitude);
        }
        let varies = finish.is_some() || recipe.specular.max_element() > DIELECTRIC;
        let Some(layout) = material.maps.diffuse.clone().or(finish.clone()).filter(|_| varies)
        else {
            let (base, metallic) = solve(recipe.diffuse, recipe.specular);
            (material.diffuse, material.metallic) = (base.into(), metallic);
            material.roughness = 1.0 - recipe.glossiness;
            return;
        };
        let position = *self.positions.entry(recipe.key()).or_insert_with(|| {
            self.recipes.push((recipe, Vec::new()));
            self.recipes.len() - 1
        });
        self.recipes[position].1.push(index);
        material.maps.diffuse = Some(layout.clone());
        material.maps.metallic_roughness = Some(finish.unwrap_or(layout));
        (material.diffuse, material.metallic, material.roughness) = ([1.0; 3], 1.0, 1.0);
    }

    /// Gives the converted materials their images.
    pub fn bake(self, materials: &mut FxHashMap<usize, Material>, budget: &Budget) -> Result<()> {
        budget.bake(self.recipes.iter().map(|(recipe, _)| recipe.texels()).sum())?;
        for (recipe, indices) in self.recipes {
            let images = recipe.bake()?;
            for index in indices {
                let maps = &mut materials.get_mut(&index).expect("it was converted").maps;
                let textures = maps.diffuse.iter_mut().chain(&mut maps.metallic_roughness);
                textures.zip(&images).for_each(|(texture, image)| texture.image = image.clone());
            }
        }
        Ok(())
    }
}

/// Whether there are two maps, and their coordinates or transforms differ.
pub(super) fn lie_apart(first: &Option<Texture>, second: &Option<Texture>) -> bool {
    let layout = |texture: &Texture| (texture.uv_set, texture.uv_transform);
    first.as_ref().zip(second.as_ref()).is_some_and(|(a, b)| layout(a) != layout(b))
}

impl Recipe {
    fn key(&self) -> Key {
        let colors = [self.diffuse, self.specular].map(|color| color.to_array().map(f64::to_bits));
        let images = self.images.each_ref().map(|image| image.as_ref().map(Arc::as_ptr));
        (colors, self.glossiness.to_bits(), images, self.apart)
    }

    /// Of both maps together.
    fn texels(&self) -> u64 {
        let counts = self.images.iter().flatten().map(|image| image.texels.len() as u64);
        if self.apart { counts.sum() } else { 2 * counts.max().unwrap_or(1) }
    }

    /// The base colour map and the metallic-roughness map.
    fn bake(&self) -> Result<[Arc<Bitmap>; 2]> {
        let [diffuse, finish] = self.images.each_ref().map(Option::as_deref);
        if !self.apart {
            return self.combine([diffuse, finish]);
        }
        let [base, _] = self.combine([diffuse, finish.map(mean).as_ref()])?;
        let [_, metal] = self.combine([diffuse.map(mean).as_ref(), finish])?;
        Ok([base, metal])
    }

    /// Both maps from images that lie on each other, at the size of the larger.
    fn combine(&self, images: [Option<&Bitmap>; 2]) -> Result<[Arc<Bitmap>; 2]> {
        let largest = images.iter().flatten().max_by_key(|image| image.texels.len());
        let size = largest.map_or([1, 1], |image| image.size);
        let [width, height] = size.map(|side| side as usize);
        let linear = srgb::LIGHTS.map(f64::from);
        let color = |texel: [u8; 4]| DVec3::from([0, 1, 2].map(|i| linear[usize::from(texel[i])]));
        let byte = |value: f64| (value * 255.0).round() as u8;
        let convert = |index: usize| {
            let [diffuse, finish] = images.map(|image| {
                image.map_or([255; 4], |image| {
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
        let (mut base, mut finish) = (reserve(width * height)?, reserve(width * height)?);
        (0..width * height).into_par_iter().map(convert).unzip_into_vecs(&mut base, &mut finish);
        Ok([base, finish].map(|texels| Arc::new(Bitmap::new(size, texels))))
    }
}

/// One texel, with the mean of the light and of the alpha.
fn mean(image: &Bitmap) -> Bitmap {
    let of = |channel: usize, values: &[f32; 256]| {
        let values = image.texels.iter().map(|texel| values[usize::from(texel[channel])]);
        (values.map(f64::from).sum::<f64>() / image.texels.len() as f64) as f32
    };
    let [red, green, blue] = [0, 1, 2].map(|i| srgb::LEVELS.nearest(of(i, &srgb::LIGHTS)));
    let alpha = of(3, &std::array::from_fn(|level| level as f32)).round() as u8;
    Bitmap::new([1, 1], vec![[red, green, blue, alpha]])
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
