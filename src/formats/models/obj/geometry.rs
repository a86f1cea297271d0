//! The statements of an OBJ file, as it lists them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::comments;
use super::statements::{arguments, lower_case, statements, tidy_name};
use crate::formats::common::text::{
    Text, coordinate_fault, listed, non_finite, parse_number, quoted,
};
use crate::mesh::faces::{ABSENT, Polygons};
use crate::scene::Vector;
use crate::{Error, Result};

/// Stands for the colour of a vertex that has none. It clamps to white on any scale.
const UNCOLORED: [f32; 3] = [f32::MAX; 3];
/// What the three indices of a corner refer to.
const INDEX_NAMES: [&str; 3] = ["vertex", "texture coordinate", "normal"];
/// Kinds of skipped statement that are told apart.
const MOST_SKIPPED: usize = 64;

#[derive(Default)]
pub(super) struct Geometry {
    pub points: Vec<Vector>,
    /// Empty, or sRGB for each point.
    pub colors: Vec<[f32; 3]>,
    pub uvs: Vec<[f32; 2]>,
    pub normals: Vec<[f32; 3]>,
    pub polygons: Polygons,
    /// Empty, or an index for each corner.
    pub corner_uvs: Vec<u32>,
    /// Empty, or an index for each corner.
    pub corner_normals: Vec<u32>,
    /// For each face, 0 or its place in `material_names` counted from 1.
    pub materials: Vec<u32>,
    pub material_names: Vec<String>,
    /// The vertices of each straight piece of a line, by the same numbers as in `materials`.
    pub lines: BTreeMap<u32, Vec<[u32; 2]>>,
    pub z_up: bool,
    /// Empty, or each face's smoothing group, with 0 for none.
    pub groups: Vec<u32>,
    /// The file has an `s` statement.
    pub mentions_smoothing: bool,
    /// The keywords of statements that were skipped, in lower case.
    pub skipped: Vec<String>,
    pub warnings: Vec<String>,
}

impl Geometry {
    /// Nothing joins the vertices.
    pub fn is_cloud(&self) -> bool {
        self.polygons.sizes.is_empty() && self.lines.is_empty()
    }
}

/// `libraries` gets the arguments of each `mtllib`, also of those after a mistake.
pub(super) fn parse(text: &Text, libraries: &mut Vec<String>) -> Result<Geometry> {
    let mut parser = Parser {
        text,
        geometry: Geometry::default(),
        material: 0,
        material_numbers: FxHashMap::default(),
        group: 0,
        farthest: [(0, ""); 3],
        short_faces: None,
        unusable_normals: None,
        unusable_uvs: None,
        unusable_points: None,
    };
    let mut buffer = [0; 16];
    let mut parsed = Ok(());
    for (keyword, rest) in statements(text.as_str()) {
        match lower_case(keyword, &mut buffer) {
            b"mtllib" => libraries.push(rest.trim_end().to_owned()),
            _ if parsed.is_err() => {}
            b"v" => parsed = parser.vertex(keyword, rest),
            b"vt" => parsed = parser.texture_coordinate(keyword, rest),
            b"vn" => parsed = parser.normal(keyword, rest),
            b"f" | b"fo" => parsed = parser.face(keyword, rest),
            b"l" => parsed = parser.line(keyword, rest),
            b"s" => parser.smoothing_group(rest),
            b"usemtl" => parser.use_material(rest),
            b"g" | b"o" | b"mg" => {}
            _ => parsed = parser.skip(keyword),
        }
    }
    parsed?;
    parser.finish()
}

struct Parser<'a> {
    text: &'a Text,
    geometry: Geometry,
    material: u32,
    material_numbers: FxHashMap<String, u32>,
    group: u32,
    /// The largest index of each kind, from 1, and its corner. It may come before its vertex.
    farthest: [(u32, &'a str); 3],
    /// The first of them.
    short_faces: Option<&'a str>,
    /// The first of them.
    unusable_normals: Option<&'a str>,
    /// The first of them.
    unusable_uvs: Option<&'a str>,
    /// The first of them, and the mistake that it is unless the file is a cloud.
    unusable_points: Option<(&'a str, Error)>,
}

impl<'a> Parser<'a> {
    fn vertex(&mut self, keyword: &'a str, rest: &str) -> Result<()> {
        let mut numbers = [0.0; 7];
        let count = match self.numbers(rest, &mut numbers) {
            Ok(count) => count,
            Err(error) if self.is_non_finite(rest) => {
                self.unusable_points.get_or_insert((keyword, error));
                numbers = [f64::NAN; 7];
                3
            }
            Err(error) => return Err(error),
        };
        let [x, y, z, red, green, blue, _] = numbers;
        let geometry = &mut self.geometry;
        match count {
            // A fourth number is a weight for curves, and a seventh is alpha.
            3 | 4 => {}
            6 | 7 => {
                geometry.colors.resize(geometry.points.len(), UNCOLORED);
                geometry.colors.push([red as f32, green as f32, blue as f32]);
            }
            _ => {
                return self.miscounted(
                    keyword,
                    rest,
                    "a vertex needs x, y and z, or those and a colour",
                );
            }
        }
        geometry.points.push([x, y, z]);
        Ok(())
    }

    fn texture_coordinate(&mut self, keyword: &'a str, rest: &str) -> Result<()> {
        let mut uv = [0.0; 2];
        match self.numbers(rest, &mut uv) {
            Ok(1..=3) => {}
            Ok(_) => {
                return self.miscounted(keyword, rest, "a texture coordinate needs 1 to 3 numbers");
            }
            Err(_) if self.is_non_finite(rest) => _ = self.unusable_uvs.get_or_insert(keyword),
            Err(error) => return Err(error),
        }
        self.geometry.uvs.push([uv[0] as f32, (1.0 - uv[1]) as f32]);
        Ok(())
    }

    fn normal(&mut self, keyword: &'a str, rest: &str) -> Result<()> {
        let mut normal = [0.0; 3];
        match self.numbers(rest, &mut normal) {
            Ok(3) => {}
            Ok(_) => return self.miscounted(keyword, rest, "a normal needs 3 numbers"),
            // Exporters divide by zero at faces with no area.
            Err(_) if self.is_non_finite(rest) => {
                self.unusable_normals.get_or_insert(keyword);
                normal = [0.0; 3];
            }
            Err(error) => return Err(error),
        }
        self.geometry.normals.push(normal.map(|value| value as f32));
        Ok(())
    }

    /// The first argument that is no coordinate is NaN or infinite.
    fn is_non_finite(&self, rest: &str) -> bool {
        let is_unfit =
            |word: &&str| !parse_number(word).is_ok_and(|n| coordinate_fault(n).is_none());
        arguments(rest).find(is_unfit).and_then(non_finite).is_some()
    }

    /// Fills `numbers` as far as they go, and counts all that the statement has.
    #[inline]
    fn numbers(&self, rest: &str, numbers: &mut [f64]) -> Result<usize> {
        let mut count = 0;
        for word in arguments(rest) {
            let number = self.text.coordinate(word)?;
            if let Some(slot) = numbers.get_mut(count) {
                *slot = number;
            }
            count += 1;
        }
        Ok(count)
    }

    fn miscounted(&self, keyword: &str, rest: &str, need: &str) -> Result<()> {
        let count = arguments(rest).count();
        let cut = if self.ends_file(rest) { "the file is truncated: " } else { "" };
        Err(self.text.error_at(keyword, format!("{cut}{need}, and this one has {count}")))
    }

    fn ends_file(&self, rest: &str) -> bool {
        self.text.as_str()[self.text.offset_of(rest) + rest.len()..].trim_start().is_empty()
    }

    fn face(&mut self, keyword: &'a str, rest: &'a str) -> Result<()> {
        let first = self.geometry.polygons.vertices.len();
        for word in arguments(rest) {
            let [vertex, uv, normal] = self.corner(word)?;
            let Geometry { polygons, corner_uvs, corner_normals, .. } = &mut self.geometry;
            push_sparse(corner_uvs, polygons.vertices.len(), uv, ABSENT);
            push_sparse(corner_normals, polygons.vertices.len(), normal, ABSENT);
            polygons.vertices.push(vertex);
        }
        let size = self.geometry.polygons.vertices.len() - first;
        if size < 3 && self.ends_file(rest) {
            return self.miscounted(keyword, rest, "a face needs 3 corners");
        }
        let geometry = &mut self.geometry;
        if size < 3 {
            self.short_faces.get_or_insert(keyword);
            geometry.polygons.vertices.truncate(first);
            geometry.corner_uvs.truncate(first);
            geometry.corner_normals.truncate(first);
            return Ok(());
        }
        push_sparse(&mut geometry.groups, geometry.materials.len(), self.group, 0);
        geometry.materials.push(self.material);
        geometry.polygons.sizes.push(size as u32);
        Ok(())
    }

    fn line(&mut self, keyword: &str, rest: &'a str) -> Result<()> {
        let corners = arguments(rest).map(|word| Ok(self.corner(word)?[0]));
        let vertices = corners.collect::<Result<Vec<u32>>>()?;
        if vertices.len() < 2 && self.ends_file(rest) {
            return self.miscounted(keyword, rest, "a line needs 2 vertices");
        }
        for pair in vertices.windows(2) {
            self.geometry.lines.entry(self.material).or_default().push([pair[0], pair[1]]);
        }
        Ok(())
    }

    /// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn` into indices from 0.
    #[inline]
    fn corner(&mut self, word: &'a str) -> Result<[u32; 3]> {
        let Some(numbers) = split_corner(word.as_bytes()) else {
            let message = format!("{} is no corner: write v, v/vt, v//vn or v/vt/vn", quoted(word));
            return Err(self.text.error_at(word, message));
        };
        let counts = self.counts();
        let mut indices = [ABSENT; 3];
        for kind in 0..3 {
            let number = numbers[kind];
            // Exporters write 0 or -1 for an attribute that the file does not have.
            if kind > 0 && (number == 0 || (number < 0 && counts[kind] == 0)) {
                continue;
            }
            let from_one = if number < 0 { counts[kind] as i64 + 1 + number } else { number };
            if !(1..i64::from(ABSENT)).contains(&from_one) {
                return Err(self.out_of_range(word, kind));
            }
            if from_one as u32 > self.farthest[kind].0 {
                self.farthest[kind] = (from_one as u32, word);
            }
            indices[kind] = from_one as u32 - 1;
        }
        Ok(indices)
    }

    #[inline]
    fn counts(&self) -> [usize; 3] {
        [self.geometry.points.len(), self.geometry.uvs.len(), self.geometry.normals.len()]
    }

    fn out_of_range(&self, corner: &str, kind: usize) -> Error {
        let index = quoted(corner.split('/').nth(kind).unwrap_or(corner));
        let (name, count) = (INDEX_NAMES[kind], self.counts()[kind]);
        let message =
            format!("{name} index {index} is out of range: there are {count}, numbered from 1");
        self.text.error_at(corner, message)
    }

    fn smoothing_group(&mut self, rest: &str) {
        self.geometry.mentions_smoothing = true;
        let word = arguments(rest).next().unwrap_or("off");
        self.group = word.parse().unwrap_or(u32::from(word.eq_ignore_ascii_case("on")));
    }

    fn use_material(&mut self, rest: &str) {
        let names = &mut self.geometry.material_names;
        self.material = *self.material_numbers.entry(tidy_name(rest)).or_insert_with_key(|name| {
            names.push(name.clone());
            names.len() as u32
        });
    }

    fn skip(&mut self, keyword: &str) -> Result<()> {
        // Skipping a garbled vertex would shift every index after it, and a stray number is the
        // end of a broken line.
        let lower = keyword.to_ascii_lowercase();
        let after = ["vt", "vn", "v", "f"].iter().find_map(|start| lower.strip_prefix(start));
        let garbled = after.is_some_and(|after| !after.starts_with(|c: char| c.is_alphabetic()));
        if garbled || parse_number(keyword.split('/').next().unwrap_or(keyword)).is_ok() {
            let message = format!("expected a keyword and a space, found {}", quoted(keyword));
            return Err(self.text.error_at(keyword, message));
        }
        let skipped = &mut self.geometry.skipped;
        if skipped.len() < MOST_SKIPPED && !skipped.contains(&lower) {
            skipped.push(lower);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Geometry> {
        for (kind, count) in self.counts().into_iter().enumerate() {
            let (farthest, corner) = self.farthest[kind];
            if farthest as usize <= count {
                continue;
            }
            if kind == 0 || count > 0 {
                return Err(self.out_of_range(corner, kind));
            }
            let name = INDEX_NAMES[kind];
            self.warn(corner, &format!("the file has no {name}s, so their indices are skipped"));
            let Geometry { corner_uvs, corner_normals, .. } = &mut self.geometry;
            *(if kind == 1 { corner_uvs } else { corner_normals }) = Vec::new();
        }
        if let Some(first) = self.short_faces {
            self.warn(first, "faces with under 3 corners are skipped");
        }
        if let Some(first) = self.unusable_normals {
            self.warn(first, "normals that are NaN or infinite are worked out afresh");
        }
        if let Some(first) = self.unusable_uvs {
            self.warn(first, "texture coordinates that are NaN or infinite are taken for 0");
        }
        match self.unusable_points.take() {
            Some((_, error)) if !self.geometry.is_cloud() => return Err(error),
            Some((first, _)) => self.warn(first, "points that are NaN or infinite are skipped"),
            None => {}
        }
        let mut geometry = self.geometry;
        geometry.z_up = comments::say_z_is_up(self.text.as_str());
        let (painted, count) = (comments::polypaint(self.text.as_str()), geometry.points.len());
        if !geometry.colors.is_empty() {
            geometry.colors.resize(count, UNCOLORED);
        } else if painted.is_empty() || painted.len() == count {
            geometry.colors = painted;
        } else {
            let counts = format!("there are {} for {count} vertices", painted.len());
            geometry.warnings.push(format!("the `#MRGB` colours are skipped: {counts}"));
        }
        if !geometry.skipped.is_empty() && !geometry.is_cloud() {
            let skipped = listed(&geometry.skipped);
            geometry
                .warnings
                .push(format!("only faces and lines are drawn; these are skipped: {skipped}"));
        }
        Ok(geometry)
    }

    fn warn(&mut self, first: &str, message: &str) {
        let line = self.text.place(self.text.offset_of(first)).line;
        self.geometry.warnings.push(format!("{message} (see line {line})"));
    }
}

/// Sets item `at` of a list that stays empty for as long as all its items are `usual`.
#[inline]
fn push_sparse(list: &mut Vec<u32>, at: usize, value: u32, usual: u32) {
    if list.is_empty() {
        if value == usual {
            return;
        }
        list.resize(at, usual);
    }
    list.push(value);
}

/// Up to three whole numbers between slashes. One that is left out is 0.
#[inline]
fn split_corner(bytes: &[u8]) -> Option<[i64; 3]> {
    let mut numbers = [0; 3];
    let mut at = 0;
    for number in &mut numbers {
        let negative = at < bytes.len() && bytes[at] == b'-';
        at += usize::from(negative || (at < bytes.len() && bytes[at] == b'+'));
        while at < bytes.len() && bytes[at].is_ascii_digit() {
            // Capped far past any index, so that it cannot overflow.
            *number = (*number * 10 + i64::from(bytes[at] - b'0')).min(1 << 40);
            at += 1;
        }
        if negative {
            *number = -*number;
        }
        match bytes.get(at) {
            None => return Some(numbers),
            Some(b'/') => at += 1,
            Some(_) => return None,
        }
    }
    None
}
