//! The elements of a PLY file in turn, and the faces and edges among them.

use super::contents::{Contents, UNUSABLE_UVS, color_columns};
use super::header::{Element, Header};
use super::records::{
    columns, each_record, finite, finite_in, list_length, marks, read_row, skip, usable,
};
use super::splats;
use super::values::{Reading, Values};
use crate::formats::common::text::listed;
use crate::mesh::faces::{ABSENT, check_count};
use crate::mesh::weld::Welder;
use crate::{Error, Result};

const VERTEX: [&str; 2] = ["vertex", "vertices"];
const INDICES: [&str; 2] = ["vertex_indices", "vertex_index"];
const FACES: [&str; 3] = ["face", "faces", "tristrips"];
const EDGES: [&str; 2] = ["edge", "edges"];
const EDGE_ENDS: [&[&str]; 2] = [&["vertex1", "vertex_1", "v1"], &["vertex2", "vertex_2", "v2"]];

/// The header's counts must have been checked against the length of the data.
pub(super) fn read(header: &Header, values: &mut impl Values) -> Result<Contents> {
    let is_vertex = |element: &Element| VERTEX.contains(&element.name.as_str());
    let vertex_count = header.elements.iter().find(|e| is_vertex(e)).map_or(0, |e| e.count);
    check_count(vertex_count, "vertices")?;
    let is_edge = |e: &Element| EDGES.contains(&e.name.as_str()) && columns(e, EDGE_ENDS).is_some();
    let joins = |e: &Element| e.count > 0 && (FACES.contains(&e.name.as_str()) || is_edge(e));
    let is_cloud = !header.elements.iter().any(joins);
    let is_packed =
        is_cloud && header.elements.iter().any(|e| is_vertex(e) && splats::are_packed(e));
    let mut contents = Contents::default();
    let mut skipped = Vec::new();
    for element in header.elements.iter().filter(|element| element.count > 0) {
        let no_faces_yet = contents.polygons.sizes.is_empty();
        match element.name.as_str() {
            _ if is_vertex(element)
                && element.count == vertex_count
                && contents.points.is_empty() =>
            {
                match is_packed {
                    true => contents.read_packed_splats(element, values)?,
                    false => contents.read_vertices(element, values, is_cloud)?,
                }
            }
            "chunk" if is_packed => contents.read_chunks(element, values)?,
            _ if is_edge(element) && contents.edges.is_empty() => {
                contents.read_edges(element, values, vertex_count)?
            }
            name if FACES.contains(&name) && no_faces_yet => {
                contents.read_faces(element, values, vertex_count, header.textures.len())?;
            }
            name => {
                // The colours of packed splats from other directions, like `f_rest` in plain ones.
                if !(is_packed && name == "sh") {
                    skipped.push(name);
                }
                if !element.properties.is_empty() {
                    each_record(element, values, |values| {
                        element.properties.iter().try_for_each(|property| skip(property, values))
                    })?;
                }
            }
        }
    }
    if contents.points.is_empty() {
        return Err(Error::input("the file has no vertices"));
    }
    if !skipped.is_empty() {
        contents.warnings.push(format!("these elements are skipped: {}", listed(&skipped)));
    }
    contents.has_excess = !values.is_spent();
    Ok(contents)
}

impl Contents {
    fn read_edges(
        &mut self,
        element: &Element,
        values: &mut impl Values,
        vertex_count: u64,
    ) -> Result<()> {
        let ends = columns(element, EDGE_ENDS).unwrap_or_default();
        let color = color_columns(element, &mut self.edge_colors);
        let check = finite_in(element, color.into_iter().flatten());
        let mut row = vec![0.0; element.properties.len()];
        each_record(element, values, |values| {
            read_row(element, values, &mut row, &check)?;
            self.edges
                .push([index(row[ends[0]], vertex_count)?, index(row[ends[1]], vertex_count)?]);
            self.edge_colors.values.extend(color.map(|columns| columns.map(|at| row[at] as f32)));
            Ok(())
        })
    }

    fn read_faces(
        &mut self,
        element: &Element,
        values: &mut impl Values,
        vertex_count: u64,
        texture_count: usize,
    ) -> Result<()> {
        check_count(element.count, "faces")?;
        let indices = element
            .list(&INDICES)
            .ok_or_else(|| Error::input("the faces have no list named `vertex_indices`"))?;
        let strips = element.name == "tristrips";
        let texcoord = element.list(&["texcoord", "texcoords"]).filter(|_| !strips);
        let texture = element.scalar(&["texnumber"]);
        let color = color_columns(element, &mut self.face_colors);
        let used = marks(element, color.into_iter().flatten());

        let mut row = vec![0.0; element.properties.len()];
        let (mut corners, mut coordinates) = (Vec::new(), Vec::new());
        let mut uvs = Welder::with_capacity(0);
        let (mut too_short, mut unusable_uvs) = (0, 0);
        each_record(element, values, |values| {
            corners.clear();
            coordinates.clear();
            for (column, property) in element.properties.iter().enumerate() {
                let Some(length) = property.list else {
                    let value = values.next(property.scalar)?;
                    row[column] = if used[column] { finite(property, value)? } else { value };
                    continue;
                };
                for _ in 0..list_length(length, values)? {
                    let value = values.next(property.scalar)?;
                    if column == indices {
                        let restart = strips && value == -1.0;
                        corners.push(if restart { ABSENT } else { index(value, vertex_count)? });
                    } else if Some(column) == texcoord {
                        coordinates.extend(usable([value as f32], &mut unusable_uvs));
                    }
                }
            }
            if strips {
                self.add_strips(&corners);
            } else if corners.len() < 3 {
                too_short += 1;
                return Ok(());
            } else {
                self.polygons.sizes.push(corners.len() as u32);
                self.polygons.vertices.extend_from_slice(&corners);
            }
            if texcoord.is_some() {
                if !coordinates.is_empty() && coordinates.len() != 2 * corners.len() {
                    return Err("`texcoord` does not have two numbers for each corner".to_owned());
                }
                let number = |&[u, v]: &[f32; 2]| uvs.number((u.to_bits(), v.to_bits()));
                self.corner_uvs.extend(coordinates.as_chunks().0.iter().map(number));
                self.corner_uvs.resize(self.polygons.vertices.len(), ABSENT);
            }
            let faces = self.polygons.sizes.len();
            if let Some(color) = color {
                self.face_colors.values.resize(faces, color.map(|column| row[column] as f32));
            }
            if let Some(texture) = texture {
                // A face with no texture has -1, and goes one past the list.
                let named = (0.0..texture_count as f64).contains(&row[texture]);
                let number = if named { row[texture] as u32 } else { texture_count as u32 };
                self.face_textures.resize(faces, number);
            }
            Ok(())
        })?;
        let flipped = |(u, v)| [f32::from_bits(u), 1.0 - f32::from_bits(v)];
        self.distinct_uvs = uvs.into_keys().into_iter().map(flipped).collect();
        self.count("faces with under 3 corners are skipped", too_short);
        self.count(UNUSABLE_UVS, unusable_uvs);
        Ok(())
    }

    fn add_strips(&mut self, corners: &[u32]) {
        for strip in corners.split(|&corner| corner == ABSENT) {
            for (step, v) in strip.windows(3).enumerate() {
                let triangle = if step % 2 == 0 { [v[0], v[1], v[2]] } else { [v[1], v[0], v[2]] };
                self.polygons.sizes.push(3);
                self.polygons.vertices.extend(triangle);
            }
        }
    }
}

#[inline]
fn index(value: f64, vertex_count: u64) -> Reading<u32> {
    let index = value as u32;
    if f64::from(index) == value && u64::from(index) < vertex_count {
        return Ok(index);
    }
    Err(format!("vertex index {value} is out of range: there are {vertex_count}, numbered from 0"))
}
