//! Wavefront OBJ files and their MTL material libraries.

mod comments;
mod geometry;
mod library;
mod maps;
mod material;
mod mtl;
mod statements;
#[cfg(test)]
mod tests;

use std::mem::take;
use std::path::Path;
use std::sync::Arc;

use self::geometry::Geometry;
use self::library::Library;
use self::maps::MapLoader;
use self::mtl::Entry;
use crate::formats::common::context::Context;
use crate::formats::common::text::{Text, listed};
use crate::formats::models::model::{Lines, Model};
use crate::mesh::faces::{ABSENT, Indexed, Patchwork, linear_colors};
use crate::mesh::normals::{Smoothing, corner_normals, smooth_by};
use crate::mesh::points;
use crate::mesh::tangents::{self, Basis};
use crate::scene::{Mesh, Object, Shape};
use crate::{Error, Result};

/// With fewer triangles, `s off` throughout is taken for a faceted look that is meant.
const DENSE_TRIANGLES: usize = 1000;

/// Reads a mesh for each material, with tubes for lines, or a point cloud if there are only vertices.
pub(super) fn read(file: &Path, bytes: Vec<u8>, context: &mut Context) -> Result<Model> {
    let mut libraries = Vec::new();
    let geometry = geometry::parse(&Text::decode(file, bytes)?, &mut libraries);
    if !geometry.as_ref().is_ok_and(|geometry| !geometry.is_cloud()) {
        library::report_unused(&libraries, file, context);
    }
    let geometry = geometry?;
    for warning in &geometry.warnings {
        context.warn(file, warning);
    }
    let z_up = geometry.z_up;
    let model = if geometry.is_cloud() {
        cloud(&geometry, file, context)
            .map(|cloud| Model { objects: vec![cloud], ..Model::default() })
    } else {
        faces_and_lines(geometry, &libraries, file, context)
    };
    Ok(Model { z_up, ..model.map_err(|error| error.in_file(file))? })
}

fn cloud(geometry: &Geometry, file: &Path, context: &mut Context) -> Result<Object> {
    if geometry.points.is_empty() {
        return Err(Error::input("the file has no vertices or faces: it is empty, or is not OBJ"));
    }
    if geometry.skipped.iter().any(|keyword| keyword != "p") {
        let skipped = listed(&geometry.skipped);
        return Err(Error::input(format!(
            "the file has no faces, and these are not drawn: {skipped}"
        ))
        .with_help("export curves and surfaces as polygons"));
    }
    if geometry.skipped.is_empty() {
        let message =
            "there are no faces (is the file truncated?), so vertices are drawn as points";
        context.warn(file, message);
    }
    points::cloud(&geometry.points, &linear_colors(&geometry.colors, None))
}

fn faces_and_lines(
    mut geometry: Geometry,
    libraries: &[String],
    file: &Path,
    context: &mut Context,
) -> Result<Model> {
    let library = Library::read(libraries, !geometry.material_names.is_empty(), file, context)?;
    let mut lines: Vec<_> = take(&mut geometry.lines).into_iter().collect();
    if geometry.material_names.is_empty()
        && let Some(name) = library.only_name(file, context)
    {
        geometry.material_names.push(name);
        geometry.materials.fill(1);
        lines.iter_mut().for_each(|(material, _)| *material = 1);
    }
    let used = geometry.materials.iter().copied().chain(lines.iter().map(|lines| lines.0));
    let entries = library.look_up(&geometry.material_names, used, file, context);
    let vertices = (!lines.is_empty()).then(|| Mesh {
        colors: linear_colors(&geometry.colors, None),
        ..Mesh::new(&geometry.points, Vec::new())
    });

    let (mut model, mut loader) = (Model::default(), MapLoader::new(context));
    if !geometry.polygons.sizes.is_empty() {
        model.objects = meshes(geometry, &entries, &mut loader)?;
    }
    if let Some(vertices) = &vertices {
        let mut all = Vec::new();
        for (number, pairs) in &lines {
            let material =
                entries[*number as usize].map(|entry| material::for_lines(entry, vertices).into());
            all.push(Lines { material, ..Lines::new(vertices, pairs) });
        }
        model.add_still_lines(all, &context.budget)?;
    }
    library::warn_of_skipped(&entries, context);
    Ok(model)
}

/// `entries` has the material for each of the geometry's numbers.
fn meshes(
    geometry: Geometry,
    entries: &[Option<&Entry>],
    loader: &mut MapLoader,
) -> Result<Vec<Object>> {
    // Faces whose material is unknown join those that have none.
    let mut parts = geometry.materials;
    parts.iter_mut().filter(|part| entries[**part as usize].is_none()).for_each(|part| *part = 0);

    let (mut mesh, cut) = geometry.polygons.into_mesh(&{ geometry.points })?;
    mesh.colors = linear_colors(&{ geometry.colors }, None);
    let mut patchwork = Patchwork {
        mesh,
        normals: Indexed {
            values: geometry.normals,
            corners: cut.by_corner(geometry.corner_normals),
        },
        uvs: Indexed { values: geometry.uvs, corners: cut.by_corner(geometry.corner_uvs) },
        ..Patchwork::default()
    };
    let (parts, groups) = (cut.by_face(parts), cut.by_face(geometry.groups));
    drop(cut);
    if !groups.is_empty() {
        fill_normals(&mut patchwork, Smoothing::Groups(&groups));
    } else if !geometry.mentions_smoothing || parts.len() >= DENSE_TRIANGLES {
        fill_normals(&mut patchwork, Smoothing::Automatic);
    }

    let mut objects = Vec::new();
    for (part, mut mesh) in patchwork.split(&parts) {
        let material = entries[part as usize]
            .map(|entry| material::convert(entry, &mesh, loader).map(Arc::new))
            .transpose()?;
        // Colours beside a texture are a filler or the same picture again, not a tint.
        if material.as_ref().is_some_and(|material| material.maps.diffuse.is_some()) {
            mesh.colors = Vec::new();
        }
        if let Some(basis) = material.as_deref().and_then(Basis::of) {
            tangents::generate(&mut mesh, basis);
        }
        objects.push(Object { material, ..Object::new(Shape::Mesh(Arc::new(mesh))) });
    }
    Ok(objects)
}

/// Gives a normal to each corner that has none, or a zero one.
fn fill_normals(Patchwork { mesh, normals, uvs, .. }: &mut Patchwork, smoothing: Smoothing) {
    if normals.corners.is_empty() && uvs.corners.is_empty() {
        return smooth_by(mesh, smoothing);
    }
    let Indexed { values, corners } = normals;
    corners.resize(mesh.triangles.len(), [ABSENT; 3]);
    let lacking = |index: u32| values.get(index as usize).is_none_or(|&normal| normal == [0.0; 3]);
    if !corners.as_flattened().iter().any(|&index| lacking(index)) {
        return;
    }
    let smoothed = corner_normals(&mesh.positions, &mesh.triangles, smoothing);
    for (index, fresh) in corners.as_flattened_mut().iter_mut().zip(smoothed.corners.as_flattened())
    {
        if lacking(*index) {
            *index = values.len() as u32 + fresh;
        }
    }
    values.extend(smoothed.normals);
}
