//! Image maps, and pigments that are laid out by a mesh's (u, v).

use std::rc::Rc;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::super::description::{Color, Gamma, ImageMap, Pattern, Rule};
use super::Builder;
use super::patterns::Paint;
use crate::formats::common::images::{Purpose, TextureImage};
use crate::scene::{self, Bitmap, ImageProjection, PatternKind, ProjectedImage, Transform, Wrap};
use crate::{Result, srgb};

/// The texels of a baked pigment, if it varies along one axis and if along both.
const BAKED_LINE: u32 = 2048;
const BAKED_SIDE: u32 = 1024;

/// Finding an image among those that were read costs about as much as this many tokens.
const STEPS_AN_IMAGE: usize = 500;

/// What each byte of an image becomes.
type Levels = [u8; 256];

/// Bitmaps in the scene's own values, each with whether it has alpha.
#[derive(Default)]
pub(super) struct Images {
    converted: FxHashMap<(*const Bitmap, Levels), (Arc<Bitmap>, bool)>,
    /// The next instance of a mesh asks for the same.
    last_baked: Option<(Pattern, [DVec2; 2], Arc<Bitmap>, bool)>,
}

impl Builder<'_> {
    pub(super) fn projected_image(
        &mut self,
        image: &Rc<ImageMap>,
        pattern: &Pattern,
    ) -> Result<Paint> {
        let projection = match image.map_type {
            0 => ImageProjection::Planar,
            1 => ImageProjection::Spherical,
            2 => ImageProjection::Cylindrical,
            _ => {
                self.lack("this map_type", pattern.at);
                ImageProjection::Cylindrical
            }
        };
        let (bitmap, has_alpha) = self.bitmap(image, pattern)?;
        let projected = ProjectedImage {
            nearest: !image.is_smooth,
            once: image.once,
            ..ProjectedImage::new(bitmap, projection)
        };
        let pattern = scene::Pattern {
            image: Some(Arc::new(projected)),
            transform: Transform(pattern.transform),
            ..scene::Pattern::new(PatternKind::Checker, [[0.0; 3]; 2], 1.0)
        };
        Ok(Paint {
            color: white_of(image),
            pattern: Some(pattern),
            has_alpha: has_alpha || image.once,
        })
    }

    /// A map for a mesh whose coordinates lie within `range`, and the colour that it multiplies.
    pub(super) fn uv_map(
        &mut self,
        pattern: &Pattern,
        range: [DVec2; 2],
    ) -> Result<(scene::Texture, Paint)> {
        let Rule::Image(image) = &pattern.rule else { return self.baked(pattern, range) };
        if image.once || image.map_type != 0 {
            self.lack("`once` or a map_type under uv_mapping", pattern.at);
        }
        let (bitmap, has_alpha) = self.bitmap(image, pattern)?;
        let to_image = pattern.transform.inverse();
        let [u, v, origin] = [to_image.x_axis, to_image.y_axis, to_image.translation];
        let texture = scene::Texture {
            uv_transform: [[u.x, v.x, origin.x], [-u.y, -v.y, 1.0 - origin.y]],
            nearest: !image.is_smooth,
            ..scene::Texture::new(bitmap)
        };
        Ok((texture, Paint { color: white_of(image), pattern: None, has_alpha }))
    }

    fn baked(&mut self, pattern: &Pattern, range: [DVec2; 2]) -> Result<(scene::Texture, Paint)> {
        let (bitmap, has_alpha) = match self.images.last_baked.take() {
            Some((last, known, bitmap, has_alpha)) if known == range && last.is_same(pattern) => {
                (bitmap, has_alpha)
            }
            _ => self.bake(pattern, range)?,
        };
        self.images.last_baked = Some((pattern.clone(), range, bitmap.clone(), has_alpha));
        let (low, span) = (range[0], range[1] - range[0]);
        let scale = span.map(|side| if side > 0.0 { 1.0 / side } else { 0.0 });
        let texture = scene::Texture {
            wrap: [Wrap::Clamp; 2],
            uv_transform: [[scale.x, 0.0, -low.x * scale.x], [0.0, scale.y, -low.y * scale.y]],
            ..scene::Texture::new(bitmap)
        };
        Ok((texture, Paint { color: Color::opaque(DVec3::ONE), pattern: None, has_alpha }))
    }

    fn bake(&mut self, pattern: &Pattern, [low, high]: [DVec2; 2]) -> Result<(Arc<Bitmap>, bool)> {
        self.warn_of(pattern.first_lack());
        let span = high - low;
        let size = match span.to_array().map(|side| side > 0.0) {
            [true, true] => [BAKED_SIDE; 2],
            varies => varies.map(|varies| if varies { BAKED_LINE } else { 1 }),
        };
        let count = (size[0] * size[1]) as usize;
        self.allowance.work(count.saturating_mul(pattern.map.levels.pow(2)))?;
        if pattern.map.levels > 1 || matches!(pattern.rule, Rule::Average) {
            self.allowance.work(count.saturating_mul(pattern.map.cost) / 64)?;
        }
        let mut texels = self.allowance.list(count)?;
        for index in 0..count as u32 {
            let cell = DVec2::new((index % size[0]).into(), (index / size[0]).into()) + 0.5;
            let color = pattern
                .color_at((low + cell / DVec2::from(size.map(f64::from)) * span).extend(0.0));
            if color.filter != 0.0 || color.rgb.max_element() > 1.01 {
                self.lack("filter or a colour above 1 under uv_mapping", pattern.at);
            }
            let [r, g, b] = color.rgb.to_array().map(|light| byte(srgb::encode(light)));
            texels.push([r, g, b, byte(1.0 - color.transmit)]);
        }
        let has_alpha = texels.iter().any(|texel| texel[3] < u8::MAX);
        Ok((Arc::new(Bitmap::new(size, texels)), has_alpha))
    }

    /// Texels are decoded as sRGB, so they are made to decode to the scene's own values.
    fn bitmap(&mut self, image: &ImageMap, pattern: &Pattern) -> Result<(Arc<Bitmap>, bool)> {
        self.warn_of(image.lack.into_iter().chain(pattern.lack));
        self.allowance.work(STEPS_AN_IMAGE)?;
        let decoded = self.context.image::<TextureImage>(&image.file).map_err(|error| {
            self.sources.error(pattern.at, format!("image_map: {}", error.on_one_line()))
        })?;
        let stored =
            decoded.bitmap(if image.gamma.is_some() { Purpose::Data } else { Purpose::Color });
        let (own, working) = (image.gamma.unwrap_or(Gamma::Srgb), self.description.working_gamma());
        let levels: Levels = std::array::from_fn(|level| {
            byte(srgb::encode(own.convert(level as f64 / 255.0, working)))
        });
        let key = (Arc::as_ptr(&stored), levels);
        if let Some(known) = self.images.converted.get(&key) {
            return Ok(known.clone());
        }
        let has_alpha = stored.texels.iter().any(|texel| texel[3] < u8::MAX);
        let bitmap = if (0..=u8::MAX).eq(levels) {
            stored
        } else {
            self.context.budget.bake(stored.texels.len() as u64)?;
            let level = |value: u8| levels[usize::from(value)];
            let texels =
                stored.texels.iter().map(|&[r, g, b, a]| [level(r), level(g), level(b), a]);
            Arc::new(Bitmap::new(stored.size, texels.collect()))
        };
        Ok(self.images.converted.entry(key).or_insert((bitmap, has_alpha)).clone())
    }
}

fn white_of(image: &ImageMap) -> Color {
    Color { rgb: DVec3::ONE, filter: image.filter, transmit: image.transmit }
}

fn byte(value: f64) -> u8 {
    (value * 255.0).round() as u8
}
