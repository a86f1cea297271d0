//! PLY files: meshes, edges and point clouds, in ASCII and both byte orders.

mod contents;
mod elements;
mod header;
mod records;
mod splats;
#[cfg(test)]
mod tests;
mod values;
mod vertices;

use std::mem::take;
use std::path::Path;
use std::sync::Arc;

use self::contents::{Colors, Contents};
use self::header::{Format, Header};
use self::values::{Ascii, Binary};
use crate::formats::common::context::Context;
use crate::formats::common::images::Purpose;
use crate::formats::common::text::{Text, utf16_order};
use crate::formats::common::words::Words;
use crate::formats::models::model::{Lines, Model};
use crate::mesh::faces::{Indexed, Patchwork, linear_colors};
use crate::mesh::normals::{Smoothing, corner_normals, gather, smooth_by};
use crate::mesh::points;
use crate::mesh::weld::Welder;
use crate::scene::{Material, Mesh, Object, Shape, Texture};
use crate::{Error, Result};

/// Reads a mesh for each texture, or a point cloud if there are no faces.
pub(super) fn read(file: &Path, bytes: Vec<u8>, context: &mut Context) -> Result<Model> {
    parse(file, bytes, context)
        .and_then(|(header, contents)| model(&header, contents, file, context))
        .map_err(|error| error.in_file(file))
}

fn parse(file: &Path, mut bytes: Vec<u8>, context: &mut Context) -> Result<(Header, Contents)> {
    if utf16_order(&bytes).is_some() {
        bytes = Text::decode(file, bytes)?.as_str().into();
    }
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    if !Words::new(&start).next().is_some_and(|word| word.eq_ignore_ascii_case("ply")) {
        return Err(Error::input("this is not a PLY file: it does not begin with `ply`"));
    }
    let unended = || Error::input("the file is truncated: the header has no `end_header`");
    let start = header::length(&bytes);
    let text = Text::decode(file, bytes[..start.unwrap_or(bytes.len())].to_vec());
    context.files.report(file, text.iter().flat_map(|text| header::textures(text, file)));
    let (start, text) = (start.ok_or_else(unended)?, text?);
    let header = Header::parse(&text, file)?;
    header.check_counts(&text, bytes.len() - start)?;
    let contents = match header.format {
        Format::LittleEndian => elements::read(&header, &mut Binary::<false>::new(&bytes, start)),
        Format::BigEndian => elements::read(&header, &mut Binary::<true>::new(&bytes, start)),
        Format::Ascii => {
            let text = Text::decode(file, bytes)?;
            let start = header::length(text.as_str().as_bytes()).ok_or_else(unended)?;
            let read = |by_line| elements::read(&header, &mut Ascii::new(&text, start, by_line));
            // Records may run over lines, if the numbers then come out exactly even.
            read(true).or_else(|error| read(false).ok().filter(|all| !all.has_excess).ok_or(error))
        }
    }?;
    Ok((header, contents))
}

fn model(
    header: &Header,
    mut contents: Contents,
    file: &Path,
    context: &mut Context,
) -> Result<Model> {
    for warning in &contents.warnings {
        context.warn(file, warning);
    }
    if contents.has_excess {
        context.warn(file, "the file holds more data than its header counts; the rest is skipped");
    }
    let colors = linear(take(&mut contents.colors));
    let mut model = Model { z_up: header.z_up, ..Model::default() };
    let edges = (!contents.edges.is_empty()).then(|| edges(&mut contents, &colors));
    if !contents.polygons.sizes.is_empty() {
        model.objects = meshes(header, contents, colors, file, context)?;
    } else {
        // The ends of edges are drawn as part of them.
        contents
            .edges
            .iter()
            .flatten()
            .for_each(|&end| contents.points[end as usize] = [f64::NAN; 3]);
        if contents.points.iter().any(|point| !point[0].is_nan()) {
            model.objects.push(points::cloud(&contents.points, &colors)?);
        }
    }
    if let Some((vertices, pairs)) = &edges {
        model.add_still_lines(vec![Lines::new(vertices, pairs)], &context.budget)?;
    }
    Ok(model)
}

/// Two vertices for each edge, in its own colour or else in theirs, and their pairs.
fn edges(contents: &mut Contents, vertex_colors: &[[f32; 4]]) -> (Mesh, Vec<[u32; 2]>) {
    let (own, ends) = (linear(take(&mut contents.edge_colors)), contents.edges.as_flattened());
    let colors = match own.is_empty() {
        true => gather(vertex_colors, ends),
        false => own.into_iter().flat_map(|color| [color; 2]).collect(),
    };
    let pairs = (0..contents.edges.len() as u32).map(|edge| [2 * edge, 2 * edge + 1]).collect();
    (Mesh { colors, ..Mesh::new(&gather(&contents.points, ends), Vec::new()) }, pairs)
}

fn meshes(
    header: &Header,
    contents: Contents,
    vertex_colors: Vec<[f32; 4]>,
    file: &Path,
    context: &mut Context,
) -> Result<Vec<Object>> {
    let (mut mesh, cut) = contents.polygons.into_mesh(&{ contents.points })?;
    let mut patchwork = Patchwork::default();
    if contents.normals.iter().any(|&normal| normal != [0.0; 3]) {
        mesh.normals = contents.normals;
    }
    if contents.distinct_uvs.is_empty() {
        mesh.uvs = contents.uvs;
    } else {
        let corners = cut.by_corner(contents.corner_uvs);
        patchwork.uvs = Indexed { values: contents.distinct_uvs, corners };
    }
    // Editors write both kinds of colour, and fill the unused kind with one value.
    let face_colors = linear(contents.face_colors);
    let varies = |colors: &[[f32; 4]]| colors.iter().any(|color| *color != colors[0]);
    if vertex_colors.is_empty() || (varies(&face_colors) && !varies(&vertex_colors)) {
        let mut palette = Welder::with_capacity(0);
        let numbers = face_colors.iter().map(|color| palette.number(color.map(f32::to_bits)));
        let corners = cut.by_face(numbers.collect()).into_iter().map(|n| [n; 3]).collect();
        let values = palette.into_keys().into_iter().map(|bits| bits.map(f32::from_bits)).collect();
        patchwork.colors = Indexed { values, corners };
    } else {
        mesh.colors = vertex_colors;
    }
    let parts = cut.by_face(contents.face_textures);
    drop((cut, face_colors));

    let plain = patchwork.uvs.corners.is_empty() && patchwork.colors.corners.is_empty();
    if mesh.normals.is_empty() && plain {
        smooth_by(&mut mesh, Smoothing::Automatic);
    } else if mesh.normals.is_empty() {
        let smoothed = corner_normals(&mesh.positions, &mesh.triangles, Smoothing::Automatic);
        patchwork.normals = Indexed { values: smoothed.normals, corners: smoothed.corners };
    }
    patchwork.mesh = mesh;

    let mut objects = Vec::new();
    for (part, mut mesh) in patchwork.split(&parts) {
        let image = match header.textures.get(part as usize) {
            Some(name) if !mesh.uvs.is_empty() => context.texture(file, name)?,
            _ => None,
        };
        let material = image.map(|image| {
            // Colours beside a texture are a filler or the same picture again, not a tint.
            mesh.colors = Vec::new();
            let mut material = Material { diffuse: [1.0; 3], ..Material::default() };
            material.maps.diffuse = Some(Texture {
                nearest: context.nearest,
                ..Texture::new(image.bitmap(Purpose::Color))
            });
            Arc::new(material)
        });
        objects.push(Object { material, ..Object::new(Shape::Mesh(Arc::new(mesh))) });
    }
    Ok(objects)
}

fn linear(Colors { values, white }: Colors) -> Vec<[f32; 4]> {
    // Sixteen-bit properties often hold eight-bit colours.
    let only_bytes = || values.as_flattened().iter().all(|&value| value <= 255.0);
    let white = white.map(|white| if white > 255.0 && only_bytes() { 255.0 } else { white });
    linear_colors(&values, white)
}
