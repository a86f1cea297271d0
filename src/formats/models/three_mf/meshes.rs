//! An object's triangles into meshes: one with no colour, one with colours, and one a texture.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::package::{Package, key};
use super::part::Paint;
use super::properties::{Blend, Look, Properties};
use crate::formats::common::context::Context;
use crate::formats::common::image_cache::Encoded;
use crate::formats::common::images::{Purpose, TextureImage};
use crate::formats::common::memory::reserve;
use crate::mesh::faces::{ABSENT, Indexed, Patchwork, Polygons};
use crate::mesh::normals::{Smoothing, corner_normals, smooth_by};
use crate::mesh::weld::Welder;
use crate::scene::{Bitmap, Material, Object, Shape, Texture, Vector};
use crate::{Error, Result, srgb};

/// The numbers of the meshes. Those with textures follow.
const PLAIN: u32 = 0;
const COLORED: u32 = 1;
const TEXTURED: u32 = 2;

/// The bits of a colour that a texture lies over, and how the two are blended.
type Ground = Option<([u32; 3], Blend)>;

/// Makes each image once, however many objects show it.
pub(super) struct Mesher<'a> {
    pub package: &'a Package<'a>,
    pub context: &'a mut Context,
    images: FxHashMap<(String, Ground), Option<Arc<Bitmap>>>,
}

impl<'a> Mesher<'a> {
    pub fn new(package: &'a Package<'a>, context: &'a mut Context) -> Self {
        Self { package, context, images: FxHashMap::default() }
    }

    pub fn warn(&mut self, message: impl std::fmt::Display) {
        self.context.warn(self.package.file, message);
    }

    pub fn meshes(
        &mut self,
        points: &[Vector],
        polygons: Polygons,
        paints: &[Option<Paint>],
        properties: &Properties,
    ) -> Result<Vec<Object>> {
        let object = |mesh| Object::new(Shape::Mesh(Arc::new(mesh)));
        let mut mesh = polygons.into_mesh(points)?.0;
        if paints.is_empty() {
            smooth_by(&mut mesh, Smoothing::Automatic);
            return Ok(vec![object(mesh)]);
        }
        let count = mesh.triangles.len();
        let (mut parts, mut color_corners, mut uv_corners) =
            (vec![PLAIN; count], vec![[ABSENT; 3]; count], vec![[ABSENT; 3]; count]);
        let (mut colors, mut uvs, mut textures) =
            (Welder::with_capacity(0), Welder::with_capacity(0), Welder::with_capacity(0));
        let (mut is_unknown, mut is_partial) = (false, false);
        for (triangle, paint) in paints.iter().enumerate() {
            let Some(Paint { group, corners }) = *paint else { continue };
            let [a, b, c] = corners.map(|index| properties.look(group, index));
            let here = |error: Error| error.within(format_args!("triangle {}", triangle + 1));
            let (Some(a), Some(b), Some(c)) =
                (a.map_err(here)?, b.map_err(here)?, c.map_err(here)?)
            else {
                is_unknown = true;
                continue;
            };
            is_partial |= a.is_partial;
            let color_bits = |look: Look| look.color.map(|color| color.map(f32::to_bits));
            if let Some((texture, _, blend)) = a.texture {
                parts[triangle] =
                    TEXTURED + textures.number((texture, color_bits(a).zip(Some(blend))));
                uv_corners[triangle] = [a, b, c].map(|look| {
                    look.texture.map_or(ABSENT, |(_, uv, _)| uvs.number(uv.map(f32::to_bits)))
                });
            } else if a.color.is_some() {
                parts[triangle] = COLORED;
                color_corners[triangle] = [a, b, c]
                    .map(|look| color_bits(look).map_or(ABSENT, |bits| colors.number(bits)));
            }
        }
        if is_unknown {
            self.warn("triangles whose `pid` is no group of colours or texture coordinates are left plain");
        }
        if is_partial {
            self.warn("layers above a texture, and those of an unknown kind, are skipped");
        }
        let smoothed = corner_normals(&mesh.positions, &mesh.triangles, Smoothing::Automatic);
        let opaque = |bits: [u32; 3]| {
            [f32::from_bits(bits[0]), f32::from_bits(bits[1]), f32::from_bits(bits[2]), 1.0]
        };
        let patchwork = Patchwork {
            mesh,
            normals: Indexed { values: smoothed.normals, corners: smoothed.corners },
            uvs: Indexed {
                values: uvs.into_keys().into_iter().map(|bits| bits.map(f32::from_bits)).collect(),
                corners: uv_corners,
            },
            colors: Indexed {
                values: colors.into_keys().into_iter().map(opaque).collect(),
                corners: color_corners,
            },
        };
        let (textures, mut objects) = (textures.into_keys(), Vec::new());
        for (part, mesh) in patchwork.split(&parts) {
            let material = match part.checked_sub(TEXTURED) {
                Some(number) => self.material(textures[number as usize], properties)?,
                // The stage's finish would show as a seam beside a texture.
                None if part == COLORED && !textures.is_empty() => Some(Arc::new(white())),
                None => None,
            };
            objects.push(Object { material, ..object(mesh) });
        }
        Ok(objects)
    }

    /// A texture that is missing or damaged is a warning and `None`.
    fn material(
        &mut self,
        (id, ground): (u32, Ground),
        properties: &Properties,
    ) -> Result<Option<Arc<Material>>> {
        let Some(resource) = properties.textures.get(&id) else {
            self.warn(format_args!("a texture is left out: none has the id {id}"));
            return Ok(None);
        };
        Ok(self.image(&resource.part, ground)?.map(|image| {
            let mut material = white();
            let nearest = resource.nearest || self.context.nearest;
            material.maps.diffuse =
                Some(Texture { wrap: resource.wrap, nearest, ..Texture::new(image) });
            Arc::new(material)
        }))
    }

    fn image(&mut self, part: &str, ground: Ground) -> Result<Option<Arc<Bitmap>>> {
        if let Some(known) = self.images.get(&(key(part), ground)) {
            return Ok(known.clone());
        }
        let image = match ground {
            Some((bits, blend)) => {
                let over = self.image(part, None)?;
                over.map(|over| self.bake(bits.map(f32::from_bits), &over, blend)).transpose()?
            }
            None => match self.decode(part) {
                Ok(image) => Some(image.bitmap(Purpose::Color)),
                Err(error) if error.is_past_limit() => return Err(error),
                Err(error) => {
                    self.warn(format_args!("a texture is left out: {}", error.on_one_line()));
                    None
                }
            },
        };
        self.images.insert((key(part), ground), image.clone());
        Ok(image)
    }

    fn decode(&mut self, part: &str) -> Result<Arc<TextureImage>> {
        let bytes = self.package.bytes(part, &self.context.budget)?;
        let source = Encoded::Unpacked(&bytes, self.package.location(part)?);
        self.context.images(&[source], |_, error| error.within(part))?.remove(0)
    }

    /// The image as it looks over a colour.
    fn bake(&self, under: [f32; 3], over: &Arc<Bitmap>, blend: Blend) -> Result<Arc<Bitmap>> {
        if blend == Blend::Mix && over.texels.iter().all(|texel| texel[3] == u8::MAX) {
            return Ok(over.clone());
        }
        self.context.budget.bake(over.texels.len() as u64)?;
        let mut texels = reserve(over.texels.len())?;
        texels.extend(over.texels.iter().map(|&[red, green, blue, alpha]| {
            let [red, green, blue] =
                [red, green, blue].map(|level| srgb::LIGHTS[usize::from(level)]);
            let blended = blend.apply(under, [red, green, blue, f32::from(alpha) / 255.0]);
            let [red, green, blue] = blended.map(|light| srgb::LEVELS.nearest(light));
            [red, green, blue, u8::MAX]
        }));
        Ok(Arc::new(Bitmap::new(over.size, texels)))
    }
}

fn white() -> Material {
    Material { diffuse: [1.0; 3], ..Material::default() }
}
