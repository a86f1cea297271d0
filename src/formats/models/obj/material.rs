//! MTL values into materials that look as they were meant to. `docs/formats.md` has the mapping.

use std::sync::Arc;

use super::maps::MapLoader;
use super::mtl::{Entry, Map, Values};
use crate::Result;
use crate::formats::common::images::Purpose;
use crate::formats::common::text::quoted;
use crate::scene::{AlphaMode, Color, Layers, Material, Mesh, Shading, Texture};

/// Highlights with a smaller exponent are dimmed in step, or they would wash the colour out.
const FULL_HIGHLIGHT_EXPONENT: f64 = 32.0;
/// MTL has no number for it.
const SHEEN_ROUGHNESS: f64 = 0.5;
const WHITE: Color = [1.0; 3];
const BLACK: Color = [0.0; 3];

pub(super) fn convert(entry: &Entry, mesh: &Mesh, loader: &mut MapLoader) -> Result<Material> {
    let values = &entry.values;
    let mut material = Material::default();
    load_maps(entry, mesh, loader, &mut material)?;
    let maps = &material.maps;

    // Black beside a map means that the map alone gives the colour.
    let painted = maps.diffuse.is_some() || !mesh.colors.is_empty();
    material.diffuse = match values.diffuse {
        None | Some(BLACK) if painted => WHITE,
        Some(BLACK) if values.diffuse_map.is_some() => material.diffuse,
        color => color.map_or(material.diffuse, reflectance),
    };
    material.emission = match values.emission {
        None | Some(BLACK) if maps.emission.is_some() => WHITE,
        // Without its map, the whole surface would glow.
        _ if values.emission_map.is_some() && maps.emission.is_none() => BLACK,
        color => color.unwrap_or(BLACK),
    };
    let has_physical_parts = maps.metallic_roughness.is_some() || material.layers.is_some();
    if values.roughness.or(values.metallic).is_some() || has_physical_parts {
        make_physical(values, &mut material);
    } else {
        add_highlights(values, &mut material);
    }
    add_transparency(values, &mut material);
    recognize_metal(&mut material);
    if material.opacity == 0.0 {
        let name = quoted(&entry.name);
        loader.context.warn(&entry.file, format_args!("{name} has `d 0`, so it is invisible"));
    }
    Ok(material)
}

/// Lines have no surface to show a texture or a finish, so they take the colours alone.
pub(super) fn for_lines(entry: &Entry, vertices: &Mesh) -> Material {
    let (values, plain) = (&entry.values, Material::default());
    let diffuse = match values.diffuse {
        None | Some(BLACK) if !vertices.colors.is_empty() => WHITE,
        color => color.map_or(plain.diffuse, reflectance),
    };
    let emission = values.emission.filter(|_| values.emission_map.is_none()).unwrap_or(BLACK);
    Material { diffuse, emission, ..plain }
}

/// Also sets the layers, and `roughness` and `metallic` to 1 where a map gives them.
fn load_maps(
    entry: &Entry,
    mesh: &Mesh,
    loader: &mut MapLoader,
    material: &mut Material,
) -> Result<()> {
    let values = &entry.values;
    let mut load = |map: &Option<Map>, purpose| match map {
        Some(_) if mesh.uvs.is_empty() => {
            let message = "textures are left out where faces have no texture coordinates";
            loader.context.warn(&entry.file, message);
            Ok(None)
        }
        Some(map) => loader.load(&entry.file, map, purpose),
        None => Ok(None),
    };
    let maps = &mut material.maps;
    let diffuse = load(&values.diffuse_map, Purpose::Color)?;
    maps.diffuse = diffuse.as_ref().map(|map| map.texture.clone());
    maps.specular = load(&values.specular_map, Purpose::Color)?.map(|map| map.texture);
    maps.emission = load(&values.emission_map, Purpose::Color)?.map(|map| map.texture);
    let normals = load(&values.normal_map, Purpose::Data)?;
    let bump = if normals.is_none() { load(&values.bump_map, Purpose::Data)? } else { None };
    let dissolve = load(&values.dissolve_map, Purpose::Data)?;
    let physical =
        [load(&values.roughness_map, Purpose::Data)?, load(&values.metallic_map, Purpose::Data)?];
    let mut texture = |map, purpose| load(map, purpose).map(|map| map.map(|map| map.texture));
    let layer_maps = [
        texture(&values.sheen_map, Purpose::Color)?,
        texture(&values.coat_map, Purpose::Data)?,
        texture(&values.coat_roughness_map, Purpose::Data)?,
    ];
    material.layers = layers(values, layer_maps).map(Arc::new);

    let tilting = if normals.is_some() { &values.normal_map } else { &values.bump_map };
    let from_bump = bump.map(|map| loader.normals_from_bump(map)).transpose()?;
    maps.normal = normals.map(|map| map.texture).or(from_bump);
    if let (Some(texture), Some(map)) = (&mut maps.normal, tilting) {
        texture.strength = map.bump_strength.clamp(0.0, 10.0);
    }
    let diffuse_image = maps.diffuse.as_ref().map(|texture| &texture.image);
    if let Some(map) = dissolve {
        let is_diffuse_map = diffuse.is_some_and(|diffuse| Arc::ptr_eq(&diffuse.image, &map.image));
        maps.opacity = loader.opacity(map, is_diffuse_map)?;
    } else if diffuse_image.is_some_and(|image| loader.is_cut_out(image)) {
        material.alpha_mode = AlphaMode::Mask(0.5);
    }
    [material.roughness, material.metallic] = physical.each_ref().map(|map| map.is_some().into());
    maps.metallic_roughness = loader.roughness_and_metallic(physical)?;
    Ok(())
}

/// `None` if there are none. A map stands in for its number.
fn layers(values: &Values, maps: [Option<Texture>; 3]) -> Option<Layers> {
    let [sheen_map, coat_map, roughness_map] = maps;
    let share = |number: Option<f64>, map: &Option<Texture>| {
        if map.is_some() { 1.0 } else { number.unwrap_or(0.0).clamp(0.0, 1.0) }
    };
    let mut layers = Layers::default();
    let Layers { coat, sheen, anisotropy, .. } = &mut layers;
    (sheen.color, sheen.roughness) = ([share(values.sheen, &sheen_map); 3], SHEEN_ROUGHNESS);
    coat.strength = share(values.coat, &coat_map);
    coat.roughness = share(values.coat_roughness, &roughness_map);
    (sheen.color_map, coat.map, coat.roughness_map) = (sheen_map, coat_map, roughness_map);
    anisotropy.strength = share(values.anisotropy, &None);
    anisotropy.rotation = values.anisotropy_rotation.unwrap_or(0.0).fract() * 360.0;
    (sheen.color[0] + coat.strength + anisotropy.strength > 0.0).then_some(layers)
}

fn make_physical(values: &Values, material: &mut Material) {
    material.shading = Some(Shading::Physical);
    material.maps.specular = None;
    // A map stands in for its number. Without `Pr`, `Ns` is read as Blender writes it.
    if material.roughness == 0.0 {
        let from_exponent = |exponent: f64| 1.0 - (exponent.max(0.0) / 1000.0).sqrt();
        let roughness = values.roughness.or(values.shininess.map(from_exponent));
        material.roughness = roughness.unwrap_or(0.5).clamp(0.0, 1.0);
    }
    if material.metallic == 0.0 {
        material.metallic = values.metallic.unwrap_or(0.0).clamp(0.0, 1.0);
    }
}

fn add_highlights(values: &Values, material: &mut Material) {
    let specular = match values.specular {
        None | Some(BLACK) if material.maps.specular.is_some() => WHITE,
        color => color.map_or(BLACK, reflectance),
    };
    let exponent = values.shininess.unwrap_or(material.shininess).max(0.0);
    material.shininess = exponent.clamp(1.0, 100_000.0);
    if illumination(values) >= 2 {
        let share = (exponent / FULL_HIGHLIGHT_EXPONENT).min(1.0);
        material.specular = specular.map(|channel| channel * share);
    }
    if matches!(illumination(values), 3 | 5 | 8) && material.maps.specular.is_none() {
        material.mirror = specular;
    }
}

/// Only metal tints its highlights and has no diffuse colour. With highlights alone it is black.
fn recognize_metal(material: &mut Material) {
    let [red, green, blue] = material.specular;
    let highlights_alone = [material.diffuse, material.mirror, material.transmit] == [BLACK; 3];
    if highlights_alone && (red != green || green != blue) {
        material.shading = Some(Shading::Physical);
        material.diffuse = std::mem::take(&mut material.specular);
        material.metallic = 1.0;
        material.roughness = (2.0 / (material.shininess + 2.0)).powf(0.25);
        material.maps.diffuse = material.maps.specular.take();
    }
}

fn add_transparency(values: &Values, material: &mut Material) {
    let solid = match (values.dissolve, values.transparency) {
        (Some(0.0), _) if material.maps.opacity.is_some() => 1.0,
        (Some(dissolve), _) => dissolve.clamp(0.0, 1.0),
        // Some exporters write `Tr` for `d`, and none means a surface that cannot be seen.
        (None, Some(transparency)) if transparency < 1.0 => 1.0 - transparency.max(0.0),
        (None, _) => 1.0,
    };
    let ior = values.ior.filter(|&ior| ior > 1.0);
    let refracts = matches!(illumination(values), 6 | 7) && ior.is_some();
    // Maya writes `illum 4` for everything, so that alone makes no glass.
    let clear = match illumination(values) {
        4 | 6 | 7 | 9 if solid < 1.0 => 1.0 - solid,
        _ if refracts && material.maps.opacity.is_none() && material.maps.diffuse.is_none() => 1.0,
        _ => return material.opacity = solid,
    };
    // A dark grey filter is an exporter's way to say how little is stopped.
    let is_tint = |&[r, g, b]: &Color| r != g || g != b || r > 0.2;
    let filter = values.filter.filter(is_tint).map_or(WHITE, reflectance);
    material.transmit = filter.map(|channel| channel * clear);
    material.ior = ior.unwrap_or(material.ior).min(10.0);
    material.thin = !refracts;
    if material.shading != Some(Shading::Physical) {
        material.diffuse = material.diffuse.map(|channel| channel * (1.0 - clear));
    }
}

fn illumination(values: &Values) -> u8 {
    values.illumination.map_or(2, |model| model as u8)
}

/// A colour from 0 to 1, from one that may be given from 0 to 255.
fn reflectance(color: Color) -> Color {
    let bytes = color.iter().any(|&channel| channel > 10.0);
    color.map(|channel| (if bytes { channel / 255.0 } else { channel }).min(1.0))
}
