//! The vertices and faces of a PLY file, as it lists them.

use super::header::{Element, Header, Property, Scalar};
use super::values::{Reading, Values};
use crate::formats::common::text::{coordinate_fault, listed, quoted};
use crate::mesh::faces::{ABSENT, Polygons, check_count};
use crate::mesh::weld::Welder;
use crate::scene::Vector;
use crate::{Error, Result};

const VERTEX: [&str; 2] = ["vertex", "vertices"];
const INDICES: [&str; 2] = ["vertex_indices", "vertex_index"];
/// The constant spherical harmonic, in which Gaussian splats give their colour.
const HARMONIC: f32 = 0.282_094_8;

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
    pub warnings: Vec<String>,
    /// Data follows the last element.
    pub has_excess: bool,
}

/// The header's counts must have been checked against the length of the data.
pub(super) fn read(header: &Header, values: &mut impl Values) -> Result<Contents> {
    let is_vertex = |element: &Element| VERTEX.contains(&element.name.as_str());
    let vertex_count = header.elements.iter().find(|e| is_vertex(e)).map_or(0, |e| e.count);
    check_count(vertex_count, "vertices")?;
    let mut contents = Contents::default();
    let mut skipped = Vec::new();
    for element in header.elements.iter().filter(|element| element.count > 0) {
        let no_faces_yet = contents.polygons.sizes.is_empty();
        match element.name.as_str() {
            _ if is_vertex(element)
                && element.count == vertex_count
                && contents.points.is_empty() =>
            {
                contents.read_vertices(element, values)?;
            }
            "face" | "faces" | "tristrips" if no_faces_yet => {
                contents.read_faces(element, values, vertex_count, header.textures.len())?;
            }
            name => {
                skipped.push(name);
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

fn each_record<V: Values>(
    element: &Element,
    values: &mut V,
    mut read: impl FnMut(&mut V) -> Reading<()>,
) -> Result<()> {
    for number in 1..=element.count {
        if let Err(cause) = read(values).and_then(|()| values.end_record()) {
            let (name, count) = (quoted(&element.name), element.count);
            return Err(values.error(format!("{cause}, in {name} {number} of {count}")));
        }
    }
    Ok(())
}

#[inline]
fn list_length(scalar: Scalar, values: &mut impl Values) -> Reading<u32> {
    let length = values.next(scalar)?;
    if f64::from(length as u32) != length {
        return Err(format!("{length} is no length for a list"));
    }
    Ok(length as u32)
}

fn skip(property: &Property, values: &mut impl Values) -> Reading<()> {
    let length = property.list.map_or(Ok(1), |scalar| list_length(scalar, values))?;
    (0..length).try_for_each(|_| values.next(property.scalar).map(drop))
}

#[inline]
fn finite(property: &Property, value: f64) -> Reading<f64> {
    match coordinate_fault(value) {
        None => Ok(value),
        Some(fault) => Err(format!("{} {fault}", quoted(&property.name))),
    }
}

/// The properties with one of each set of names, if all are there.
fn columns<const N: usize>(element: &Element, names: [&[&str]; N]) -> Option<[usize; N]> {
    let found = names.map(|names| element.scalar(names));
    found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default))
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

impl Contents {
    fn read_vertices(&mut self, element: &Element, values: &mut impl Values) -> Result<()> {
        let [x, y, z] = columns(element, [&["x"], &["y"], &["z"]])
            .ok_or_else(|| Error::input("the vertices lack one of the properties x, y and z"))?;
        let normal =
            columns(element, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let u = ["s", "u", "texture_u", "texture_s"];
        let uv = columns(element, [&u, &["t", "v", "texture_v", "texture_t"]]);
        let color = color_columns(element, &mut self.colors);
        let splat =
            columns(element, [&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]]).filter(|_| color.is_none());
        if splat.is_some() {
            self.colors.white = Some(1.0);
            self.warnings.push("Gaussian splats are drawn as plain points".to_owned());
        }
        let tints = color.or(splat).into_iter().flatten();
        let used =
            marks(element, [x, y, z].into_iter().chain(uv.into_iter().flatten()).chain(tints));

        let mut row = vec![0.0; element.properties.len()];
        let mut unusable_normals = 0;
        self.points.reserve_exact(element.count as usize);
        each_record(element, values, |values| {
            for (column, property) in element.properties.iter().enumerate() {
                if property.list.is_some() {
                    skip(property, values)?;
                } else {
                    let value = values.next(property.scalar)?;
                    row[column] = if used[column] { finite(property, value)? } else { value };
                }
            }
            let at = |column: usize| row[column] as f32;
            self.points.push([row[x], row[y], row[z]]);
            if let Some(normal) = normal.map(|columns| columns.map(at)) {
                let usable = normal.iter().all(|value| value.is_finite());
                unusable_normals += usize::from(!usable);
                self.normals.push(if usable { normal } else { [0.0; 3] });
            }
            self.uvs.extend(uv.map(|[u, v]| [at(u), 1.0 - at(v)]));
            self.colors.values.extend(color.map(|columns| columns.map(at)));
            self.colors.values.extend(splat.map(|dc| dc.map(|column| 0.5 + HARMONIC * at(column))));
            Ok(())
        })?;
        if unusable_normals > 0 {
            let warning =
                format!("normals that are NaN or infinite are skipped ({unusable_normals})");
            self.warnings.push(warning);
        }
        Ok(())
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
        let mut too_short = 0;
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
                        coordinates.push(finite(property, value)? as f32);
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
        if too_short > 0 {
            self.warnings.push(format!("faces with under 3 corners are skipped ({too_short})"));
        }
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
