//! The images of MTL materials, turned into the kinds of map that a material takes.

use std::path::Path;
use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::mtl::Map;
use super::statements::without_comment;
use crate::Result;
use crate::formats::common::context::Context;
use crate::formats::common::images::{Purpose, TextureImage};
use crate::formats::common::memory::reserve;
use crate::scene::{Bitmap, Texture, Wrap};

/// The rise from black to white in a height map, in widths of a texel.
const HEIGHT_IN_TEXELS: f32 = 4.0;
const ALPHA: usize = 3;

/// What a derived image is made from. Images are told apart by address; the context keeps them.
#[derive(PartialEq, Eq, Hash)]
enum Recipe {
    Opacity(Source),
    Normals(Source),
    RoughnessAndMetallic([Option<Source>; 2]),
}

type Source = (*const Bitmap, Option<usize>);

/// A loaded texture, and the channel that its statement asks for.
pub(super) struct Loaded {
    pub texture: Texture,
    pub image: Arc<TextureImage>,
    channel: Option<usize>,
}

impl Loaded {
    fn source(&self) -> Source {
        (Arc::as_ptr(&self.texture.image), self.channel)
    }

    /// The single number that a texel stands for.
    fn level(&self, texel: [u8; 4]) -> u8 {
        let [red, green, blue, _] = texel.map(u32::from);
        self.channel.map_or(((54 * red + 183 * green + 19 * blue) >> 8) as u8, |at| texel[at])
    }
}

/// Loads images, and derives each further one once however many materials use it.
pub(super) struct MapLoader<'a> {
    pub context: &'a mut Context,
    derived: FxHashMap<Recipe, Arc<Bitmap>>,
    cut_outs: FxHashMap<*const Bitmap, bool>,
}

impl<'a> MapLoader<'a> {
    pub fn new(context: &'a mut Context) -> Self {
        Self { context, derived: FxHashMap::default(), cut_outs: FxHashMap::default() }
    }

    pub fn load(&mut self, library: &Path, map: &Map, purpose: Purpose) -> Result<Option<Loaded>> {
        let whole = self.context.files.find(library, &map.reference).is_ok();
        let reference = if whole { &map.reference } else { without_comment(&map.reference) };
        let Some(image) = self.context.texture(library, reference)? else { return Ok(None) };
        let ([scale_u, scale_v], [offset_u, offset_v]) = (map.scale, map.offset);
        let texture = Texture {
            wrap: [if map.clamp { Wrap::Clamp } else { Wrap::Repeat }; 2],
            // The options are for v growing up.
            uv_transform: [[scale_u, 0.0, offset_u], [0.0, scale_v, 1.0 - scale_v - offset_v]],
            nearest: self.context.nearest,
            ..Texture::new(image.bitmap(purpose))
        };
        Ok(Some(Loaded { texture, image, channel: map.channel }))
    }

    /// The image's alpha is nearly all either clear or solid, as around a leaf.
    pub fn is_cut_out(&mut self, image: &Arc<Bitmap>) -> bool {
        *self.cut_outs.entry(Arc::as_ptr(image)).or_insert_with(|| {
            let clear = image.texels.iter().filter(|texel| texel[ALPHA] < 16).count();
            let solid = image.texels.iter().filter(|texel| texel[ALPHA] >= 240).count();
            clear > 0 && solid > 0 && (clear + solid) * 4 >= image.texels.len() * 3
        })
    }

    /// Opacity in red: the image's alpha if it has any, else its brightness.
    /// An image that is the diffuse map too and has no alpha masks nothing.
    pub fn opacity(&mut self, mut map: Loaded, is_diffuse_map: bool) -> Result<Option<Texture>> {
        let image = map.texture.image.clone();
        if map.channel.is_none() && image.texels.iter().any(|texel| texel[ALPHA] < u8::MAX) {
            map.channel = Some(ALPHA);
        } else if map.channel.is_none() && is_diffuse_map {
            return Ok(None);
        }
        let image = self.derive(Recipe::Opacity(map.source()), image.size, |x, y| {
            [map.level(image.texels[(y * image.size[0] + x) as usize]); 4]
        })?;
        Ok(Some(Texture { image, ..map.texture }))
    }

    /// `bump` is meant for heights, but exporters put normal maps there too.
    pub fn normals_from_bump(&mut self, map: Loaded) -> Result<Texture> {
        let image = &map.texture.image;
        if map.channel.is_none() && holds_normals(image) {
            return Ok(map.texture);
        }
        let image =
            self.derive(Recipe::Normals(map.source()), image.size, |x, y| slope(&map, x, y))?;
        Ok(Texture { image, ..map.texture })
    }

    /// Roughness in green and metallic in blue, at the larger size, laid as the first map is.
    pub fn roughness_and_metallic(&mut self, maps: [Option<Loaded>; 2]) -> Result<Option<Texture>> {
        let Some(first) = maps.iter().flatten().next() else { return Ok(None) };
        let first = first.texture.clone();
        let sizes = maps.iter().flatten().map(|map| map.texture.image.size);
        let [width, height] =
            sizes.max_by_key(|size| size[0] * size[1]).unwrap_or(first.image.size);
        let sources = maps.each_ref().map(|map| map.as_ref().map(Loaded::source));
        let level = |map: &Option<Loaded>, x: u32, y: u32| {
            map.as_ref().map_or(u8::MAX, |map| {
                let Bitmap { size, texels } = &*map.texture.image;
                map.level(texels[(y * size[1] / height * size[0] + x * size[0] / width) as usize])
            })
        };
        let image =
            self.derive(Recipe::RoughnessAndMetallic(sources), [width, height], |x, y| {
                [0, level(&maps[0], x, y), level(&maps[1], x, y), u8::MAX]
            })?;
        Ok(Some(Texture { image, ..first }))
    }

    fn derive(
        &mut self,
        recipe: Recipe,
        size: [u32; 2],
        texel: impl Fn(u32, u32) -> [u8; 4],
    ) -> Result<Arc<Bitmap>> {
        if let Some(known) = self.derived.get(&recipe) {
            return Ok(known.clone());
        }
        let count = size[0] as usize * size[1] as usize;
        self.context.budget.bake(count as u64)?;
        let mut texels = reserve(count)?;
        for y in 0..size[1] {
            texels.extend((0..size[0]).map(|x| texel(x, y)));
        }
        let image = Arc::new(Bitmap::new(size, texels));
        self.derived.insert(recipe, image.clone());
        Ok(image)
    }
}

/// Most texels that are not black filler are about unit vectors, out of the surface.
fn holds_normals(image: &Bitmap) -> bool {
    let step = (image.texels.len() / 4096) | 1;
    let (mut normals, mut others) = (0, 0);
    for &[red, green, blue, _] in image.texels.iter().step_by(step) {
        let vector = Vec3::from([red, green, blue].map(f32::from)) / 127.5 - 1.0;
        let grey = red.abs_diff(blue) < 8 && green.abs_diff(blue) < 8;
        if !grey && vector.z > 0.3 && (0.7..1.3).contains(&vector.length()) {
            normals += 1;
        } else if [red, green, blue] != [0; 3] {
            others += 1;
        }
    }
    normals > 2 * others
}

/// One texel of the normal map of a height map that tiles.
fn slope(map: &Loaded, x: u32, y: u32) -> [u8; 4] {
    let Bitmap { size: [width, height], ref texels } = *map.texture.image;
    let level = |x: u32, y: u32| {
        f32::from(map.level(texels[(y % height * width + x % width) as usize])) / 255.0
    };
    let rightward = level(x + 1, y) - level(x + width - 1, y);
    let upward = level(x, y + height - 1) - level(x, y + 1);
    let normal = Vec3::new(-rightward, -upward, 2.0 / HEIGHT_IN_TEXELS).normalize();
    let [red, green, blue] = (normal * 127.5 + 128.0).to_array().map(|value| value as u8);
    [red, green, blue, u8::MAX]
}
