//! The vertices, faces and edges of a PLY file, as it lists them.

use super::header::{Element, Header, Scalar};
use super::records::{columns, each_record, finite, list_length, read_row, skip};
use super::splats::{self, Chunk};
use super::values::{Reading, Values};
use crate::formats::common::text::listed;
use crate::mesh::faces::{ABSENT, Polygons, check_count};
use crate::mesh::weld::Welder;
use crate::scene::Vector;
use crate::{Error, Result};

const VERTEX: [&str; 2] = ["vertex", "vertices"];
const INDICES: [&str; 2] = ["vertex_indices", "vertex_index"];
const FACES: [&str; 3] = ["face", "faces", "tristrips"];
const EDGES: [&str; 2] = ["edge", "edges"];
const EDGE_ENDS: [&[&str]; 2] = [&["vertex1", "vertex_1", "v1"], &["vertex2", "vertex_2", "v2"]];
const UNUSABLE_UVS: &str = "texture coordinates that are NaN or infinite are taken for 0";

/// sRGB colours as the file gives them.
#[derive(Default)]
pub(super) struct Colors {
    pub values: Vec<[f32; 3]>,
    /// The full value, if the type tells it.
    pub white: Option<f32>,
}

#[derive(Default)]
pub(super) struct Contents {
    pub points: Vec<Vector>,
    pub normals: Vec<[f32; 3]>,
    pub uvs: Vec<[f32; 2]>,
    pub colors: Colors,
    pub polygons: Polygons,
    pub face_colors: Colors,
    /// Each face's place in the header's list of textures.
    pub face_textures: Vec<u32>,
    /// Each corner's place in `distinct_uvs`.
    pub corner_uvs: Vec<u32>,
    pub distinct_uvs: Vec<[f32; 2]>,
    pub edges: Vec<[u32; 2]>,
    pub edge_colors: Colors,
    chunks: Vec<Chunk>,
    pub warnings: Vec<String>,
    /// Data follows the last element.
    pub has_excess: bool,
}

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

fn color_columns(element: &Element, colors: &mut Colors) -> Option<[usize; 3]> {
    let red = ["red", "r", "diffuse_red"];
    let found =
        columns(element, [&red, &["green", "g", "diffuse_green"], &["blue", "b", "diffuse_blue"]])?;
    colors.white = match element.properties[found[0]].scalar {
        Scalar::F32 | Scalar::F64 => None,
        Scalar::U16 => Some(65_535.0),
        _ => Some(255.0),
    };
    Some(found)
}

/// Which properties must be finite.
fn marks(element: &Element, used: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut marks = vec![false; element.properties.len()];
    used.into_iter().for_each(|column| marks[column] = true);
    marks
}

/// A check for [`read_row`] that these columns are finite.
fn finite_in(
    element: &Element,
    used: impl IntoIterator<Item = usize>,
) -> impl Fn(usize, f64) -> Reading<f64> {
    let used = marks(element, used);
    move |column, value| {
        if used[column] { finite(&element.properties[column], value) } else { Ok(value) }
    }
}

/// Zeros, which are counted, in place of values that are not all finite.
fn usable<const N: usize>(values: [f32; N], unusable: &mut usize) -> [f32; N] {
    let are_finite = values.iter().all(|value| value.is_finite());
    *unusable += usize::from(!are_finite);
    if are_finite { values } else { [0.0; N] }
}

impl Contents {
    fn read_vertices(
        &mut self,
        element: &Element,
        values: &mut impl Values,
        is_cloud: bool,
    ) -> Result<()> {
        let [x, y, z] = columns(element, [&["x"], &["y"], &["z"]])
            .ok_or_else(|| Error::input("the vertices lack one of the properties x, y and z"))?;
        let normal =
            columns(element, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let u = ["s", "u", "texture_u", "texture_s"];
        let uv = columns(element, [&u, &["t", "v", "texture_v", "texture_t"]]);
        let color = color_columns(element, &mut self.colors);
        let splat =
            columns(element, [&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]]).filter(|_| color.is_none());
        let is_splat = splat.is_some() || element.scalar(&["scale_0"]).is_some();
        let opacity = element.scalar(&["opacity"]).filter(|_| is_splat && is_cloud);
        if splat.is_some() {
            self.colors.white = Some(1.0);
        }
        let tints = color.or(splat).into_iter().flatten();
        let used = marks(element, [x, y, z].into_iter().chain(tints));
        // A scanner writes NaN where no light came back, and the point is then left out.
        let check =
            |column: usize, value: f64| match used[column] && (value.is_finite() || !is_cloud) {
                true => finite(&element.properties[column], value),
                false => Ok(value),
            };

        let mut row = vec![0.0; element.properties.len()];
        let [mut missing, mut clear, mut unusable_normals, mut unusable_uvs] = [0; 4];
        self.points.reserve_exact(element.count as usize);
        each_record(element, values, |values| {
            read_row(element, values, &mut row, check)?;
            let at = |column: usize| row[column] as f32;
            let is_missing =
                is_cloud && row.iter().zip(&used).any(|(value, &used)| used && !value.is_finite());
            if is_missing {
                missing += 1;
                return Ok(());
            }
            if opacity.is_some_and(|column| splats::is_clear(row[column])) {
                clear += 1;
                return Ok(());
            }
            self.points.push([row[x], row[y], row[z]]);
            self.normals
                .extend(normal.map(|columns| usable(columns.map(at), &mut unusable_normals)));
            let uv = uv.map(|columns| usable(columns.map(at), &mut unusable_uvs));
            self.uvs.extend(uv.map(|[u, v]| [u, 1.0 - v]));
            self.colors.values.extend(color.map(|columns| columns.map(at)));
            self.colors.values.extend(splat.map(|columns| columns.map(at).map(splats::color)));
            Ok(())
        })?;
        self.count("points that are NaN or infinite are skipped", missing);
        self.count("normals that are NaN or infinite are skipped", unusable_normals);
        self.count(UNUSABLE_UVS, unusable_uvs);
        if splat.is_some() || opacity.is_some() {
            self.warn_of_splats(clear);
        }
        self.require_points()
    }

    fn read_chunks(&mut self, element: &Element, values: &mut impl Values) -> Result<()> {
        let ranges = splats::RANGES.map(|[least, most]| columns(element, [&[least], &[most]]));
        if ranges[..3].contains(&None) {
            return Err(Error::input("the chunks of packed splats lack the range of x, y or z"));
        }
        let check = finite_in(element, ranges.into_iter().flatten().flatten());
        let mut row = vec![0.0; element.properties.len()];
        each_record(element, values, |values| {
            read_row(element, values, &mut row, &check)?;
            self.chunks
                .push(ranges.map(|range| range.map_or([0.0, 1.0], |ends| ends.map(|at| row[at]))));
            Ok(())
        })
    }

    fn read_packed_splats(&mut self, element: &Element, values: &mut impl Values) -> Result<()> {
        let words = columns(element, [&["packed_position"], &["packed_color"]])
            .ok_or_else(|| Error::input("the packed splats have no `packed_color`"))?;
        self.colors.white = Some(1.0);
        let (mut row, mut clear) = (vec![0.0; element.properties.len()], 0);
        each_record(element, values, |values| {
            read_row(element, values, &mut row, |_, value| Ok(value))?;
            let [position, color] = words.map(|column| row[column] as i64 as u32);
            let splat = splats::unpack(&self.chunks, self.points.len() + clear, position, color)
                .ok_or("no `chunk` before it gives its range")?;
            if splat.is_clear {
                clear += 1;
            } else {
                self.points.push(splat.position);
                self.colors.values.push(splat.color);
            }
            Ok(())
        })?;
        self.warn_of_splats(clear);
        self.require_points()
    }

    fn warn_of_splats(&mut self, clear: usize) {
        let but = if clear > 0 {
            format!(", without the {clear} that are nearly clear")
        } else {
            String::new()
        };
        self.warnings.push(format!("Gaussian splats are drawn as plain points{but}"));
    }

    fn require_points(&self) -> Result<()> {
        match self.points.is_empty() {
            true => Err(Error::input("every point is NaN, infinite or a nearly clear splat")),
            false => Ok(()),
        }
    }

    /// Warns of what happened this many times, if it did.
    fn count(&mut self, warning: &str, times: usize) {
        if times > 0 {
            self.warnings.push(format!("{warning} ({times})"));
        }
    }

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
