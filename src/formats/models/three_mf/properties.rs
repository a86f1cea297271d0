//! The groups of colours and texture coordinates that triangles refer to.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::xml::{Attribute, Element, Xml};
use crate::formats::common::text::quoted;
use crate::scene::Wrap;
use crate::{Error, Result, srgb};

/// More than any printer lays down.
const MOST_LAYERS: usize = 16;

/// By their ids.
#[derive(Default)]
pub(super) struct Properties {
    groups: FxHashMap<u32, Group>,
    pub textures: FxHashMap<u32, TextureResource>,
}

pub(super) struct TextureResource {
    pub part: String,
    pub wrap: [Wrap; 2],
    pub nearest: bool,
}

enum Group {
    /// Linear, with alpha.
    Colors(Vec<[f32; 4]>),
    Coordinates {
        texture: u32,
        uvs: Vec<[f32; 2]>,
    },
    /// Each entry has an index into each layer's group, from the bottom up.
    Layers {
        layers: Vec<(u32, Blend)>,
        entries: Vec<Vec<u32>>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Blend {
    Mix,
    Multiply,
}

/// What one corner looks like.
#[derive(Clone, Copy, Default)]
pub(super) struct Look {
    /// Linear. With a texture, what lies under it.
    pub color: Option<[f32; 3]>,
    pub texture: Option<(u32, [f32; 2], Blend)>,
    /// Layers above the texture are left out.
    pub is_partial: bool,
}

impl Blend {
    pub fn apply(self, under: [f32; 3], [red, green, blue, alpha]: [f32; 4]) -> [f32; 3] {
        let (under, over) = (Vec3::from(under), Vec3::new(red, green, blue));
        match self {
            Self::Mix => under.lerp(over, alpha).into(),
            Self::Multiply => (under * over).into(),
        }
    }
}

impl Properties {
    /// Takes any resource but an object, and passes over those that give no colour.
    pub fn read(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
        let [id] = element.attributes(["id"])?;
        let group = match element.name() {
            "basematerials" => Group::Colors(list(xml, element, "base", "displaycolor", color)?),
            "colorgroup" => Group::Colors(list(xml, element, "color", "color", color)?),
            "compositematerials" => self.composites(xml, element)?,
            "texture2dgroup" => coordinates(xml, element)?,
            "multiproperties" => layers(xml, element)?,
            "texture2d" => {
                self.textures.insert(id.index()?, texture(element)?);
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.groups.insert(id.index()?, group);
        Ok(())
    }

    /// Mixtures of base materials, whose colours mix in the same shares.
    fn composites(&self, xml: &mut Xml, element: &Element) -> Result<Group> {
        let [base, indices] = element.attributes(["matid", "matindices"])?;
        let Some(Group::Colors(colors)) = self.groups.get(&base.index()?) else {
            return Err(base.error("no base materials before it have this id".into()));
        };
        let parts = indices.indices()?.into_iter().map(|index| entry(colors, index).copied());
        let parts = parts
            .collect::<Result<Vec<_>>>()
            .map_err(|error| indices.error(error.message().into()))?;
        let mixed = |shares: &Attribute| {
            let shares: Vec<f32> =
                shares.numbers()?.iter().map(|&share| share.clamp(0.0, 1.0) as f32).collect();
            let total = shares.iter().take(parts.len()).sum::<f32>().max(f32::MIN_POSITIVE);
            let channel = |at: usize| {
                parts.iter().zip(&shares).map(|(part, share)| part[at] * share / total).sum()
            };
            Ok([0, 1, 2, 3].map(channel))
        };
        list(xml, element, "composite", "values", mixed).map(Group::Colors)
    }

    /// `None` if no group of a known kind has the id.
    pub fn look(&self, group: u32, index: u32) -> Result<Option<Look>> {
        let mut look = Look::default();
        match self.groups.get(&group) {
            None => return Ok(None),
            Some(Group::Layers { layers, entries }) => {
                let indices = entry(entries, index)?.iter().copied().chain(std::iter::repeat(0));
                for (&(group, blend), index) in layers.iter().zip(indices) {
                    self.add_layer(&mut look, group, index, blend)?;
                }
            }
            Some(_) => self.add_layer(&mut look, group, index, Blend::Mix)?,
        }
        Ok(Some(look))
    }

    /// The lowest layer is opaque, whatever its alpha.
    fn add_layer(&self, look: &mut Look, group: u32, index: u32, blend: Blend) -> Result<()> {
        match self.groups.get(&group).filter(|_| look.texture.is_none()) {
            Some(Group::Colors(colors)) => {
                let over @ [red, green, blue, _] = *entry(colors, index)?;
                look.color =
                    Some(look.color.map_or([red, green, blue], |under| blend.apply(under, over)));
            }
            Some(Group::Coordinates { texture, uvs }) => {
                look.texture = Some((*texture, *entry(uvs, index)?, blend))
            }
            _ => look.is_partial = true,
        }
        Ok(())
    }
}

fn entry<T>(entries: &[T], index: u32) -> Result<&T> {
    entries.get(index as usize).ok_or_else(|| {
        let count = entries.len();
        Error::input(format!(
            "property index {index} is out of range: there are {count}, numbered from 0"
        ))
    })
}

/// One attribute of each child that has the name.
fn list<T>(
    xml: &mut Xml,
    parent: &Element,
    child: &str,
    attribute: &'static str,
    read: impl Fn(&Attribute) -> Result<T>,
) -> Result<Vec<T>> {
    let mut all = Vec::new();
    xml.each(parent, child, |element| {
        all.push(read(&element.attributes([attribute])?[0])?);
        Ok(())
    })?;
    Ok(all)
}

fn color(attribute: &Attribute) -> Result<[f32; 4]> {
    let written = attribute.required()?;
    let decode = || {
        let (color, alpha) = written.strip_prefix('#')?.split_at_checked(6)?;
        let alpha = if alpha.is_empty() { u8::MAX } else { u8::from_str_radix(alpha, 16).ok()? };
        let [red, green, blue] = srgb::decode_hex(color)?.map(|light| light as f32);
        Some([red, green, blue, f32::from(alpha) / 255.0])
    };
    decode().ok_or_else(|| {
        attribute.error(format!("{} is no colour: write #RRGGBB or #RRGGBBAA", quoted(written)))
    })
}

fn coordinates(xml: &mut Xml, element: &Element) -> Result<Group> {
    let mut uvs = Vec::new();
    xml.each(element, "tex2coord", |point| {
        let [u, v] = point.attributes(["u", "v"])?;
        uvs.push([u.number()? as f32, (1.0 - v.number()?) as f32]);
        Ok(())
    })?;
    Ok(Group::Coordinates { texture: element.attributes(["texid"])?[0].index()?, uvs })
}

fn layers(xml: &mut Xml, element: &Element) -> Result<Group> {
    let [groups, methods] = element.attributes(["pids", "blendmethods"])?;
    let blend = |name| if name == "multiply" { Blend::Multiply } else { Blend::Mix };
    let blends = methods.value.unwrap_or_default().split_whitespace().map(blend);
    let blends = [Blend::Mix].into_iter().chain(blends).chain(std::iter::repeat(Blend::Mix));
    let layers: Vec<_> = groups.indices()?.into_iter().zip(blends).collect();
    if layers.len() > MOST_LAYERS {
        return Err(
            groups.error(format!("{} layers are past the limit of {MOST_LAYERS}", layers.len()))
        );
    }
    let entries = list(xml, element, "multi", "pindices", |indices| indices.indices())?;
    Ok(Group::Layers { layers, entries })
}

fn texture(element: &Element) -> Result<TextureResource> {
    let [part, filter, styles @ ..] =
        element.attributes(["path", "filter", "tilestyleu", "tilestylev"])?;
    part.required()?;
    let wrap = styles.map(|style| match style.value {
        Some("mirror") => Wrap::Mirror,
        Some("clamp" | "none") => Wrap::Clamp,
        _ => Wrap::Repeat,
    });
    Ok(TextureResource {
        part: part.text().unwrap_or_default(),
        wrap,
        nearest: filter.value == Some("nearest"),
    })
}
