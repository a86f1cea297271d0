//! The tables of image textures.

use glam::{DAffine2, DVec2};

use super::read::{At, MainKey, Read, Short, assign, schema, table};
use super::side_files::SideFiles;
use super::source::{Checked, Node, Value};
use super::values::{Real, Whole, Word, words};
use crate::formats::common::images::Purpose;
use crate::scene::{Texture, Wrap};

words!(Wrap: "repeat" Repeat, "clamp" Clamp, "mirror" Mirror);

table! {
    /// An image laid on a surface.
    TextureTable {
        /// A PNG, JPEG, WebP, TGA, BMP or GIF file.
        file: At<String>,
        /// What lies beyond the edges: one word, or one for u and one for v.
        wrap: Option<Both<Word<Wrap>>>,
        /// How many times the image repeats: one number, or one for u and one for v.
        scale: Option<Both<Real>>,
        /// Degrees by which the image is turned counter-clockwise.
        rotate: Option<Real>,
        /// Added to u and v, last.
        offset: Option<[Real; 2]>,
        /// 1 for a mesh's second set of texture coordinates.
        uv_set: Option<Whole<0, 1>>,
        /// Show magnified texels as squares instead of blending them.
        nearest: Option<bool>,
        /// How strongly a normal or occlusion map acts.
        strength: Option<Real>,
    }
}

impl MainKey for TextureTable {
    const KEY: &str = "file";
    type Value = String;
}

/// One value for both u and v, or one for each.
#[derive(Clone, Copy)]
pub(super) struct Both<T>(pub [T; 2]);

impl<T: Read + Copy> Read for Both<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        match node.value {
            Value::List(_) => Read::read(node, name).map(Self),
            _ => Ok(Self([T::read(node, name)?; 2])),
        }
    }
}

schema!([T: schemars::JsonSchema] Both<T>,
    |generator| { "anyOf": [generator.subschema_for::<T>(), generator.subschema_for::<[T; 2]>()] });

/// The value of a key that names a map.
pub(super) type MapKey = Option<Short<TextureTable>>;

pub(super) fn load(
    key: &MapKey,
    files: &mut SideFiles<'_>,
    purpose: Purpose,
) -> Checked<Option<Texture>> {
    key.as_ref().map_or(Ok(None), |table| table.0.texture(files, purpose))
}

impl TextureTable {
    /// `None`, after a warning, if the file is missing.
    fn texture(&self, files: &mut SideFiles<'_>, purpose: Purpose) -> Checked<Option<Texture>> {
        let Some(image) = files.bitmap(&self.file, purpose)? else { return Ok(None) };
        let mut texture = Texture::new(image);
        assign(&mut texture.wrap, self.wrap.map(|both| both.0.map(Wrap::from)));
        assign(&mut texture.uv_set, self.uv_set.map(|set| set.0 as u8));
        assign(&mut texture.nearest, self.nearest);
        assign(&mut texture.strength, self.strength);
        let pair = |pair: [Real; 2]| DVec2::from(pair.map(f64::from));
        let DAffine2 { matrix2, translation } = DAffine2::from_scale_angle_translation(
            self.scale.map_or(DVec2::ONE, |both| pair(both.0)),
            self.rotate.map_or(0.0, |degrees| degrees.0.to_radians()),
            self.offset.map_or(DVec2::ZERO, pair),
        );
        texture.uv_transform = [0, 1].map(|row| matrix2.row(row).extend(translation[row]).into());
        Ok(Some(texture))
    }
}
