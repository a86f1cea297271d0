//! What the columns of a point list mean, by their names or else by their values.

use glam::Vec3;

use crate::formats::common::text::parse_number;
use crate::mesh::faces::linear_colors;

/// Later ones are never a colour that goes without a name.
const MOST_COLUMNS: usize = 10;

pub(super) struct Table {
    pub width: usize,
    /// The columns of x, y and z.
    pub position: [usize; 3],
    is_named: bool,
    /// The columns that may hold a colour.
    kept: Vec<usize>,
    /// Their values, row by row. Words are NaN.
    values: Vec<f32>,
}

impl Table {
    /// `names` are the words of the line before the first point.
    pub fn new(width: usize, names: &[&str]) -> Self {
        let find = |wanted: [&[&str]; 3]| {
            let column = |wanted: &[&str]| {
                let unitless = |name: &&'_ str| {
                    name.split([' ', '(', '[']).next().unwrap_or_default().to_lowercase()
                };
                names.iter().map(unitless).position(|name| wanted.contains(&name.as_str()))
            };
            Some([column(wanted[0])?, column(wanted[1])?, column(wanted[2])?])
                .filter(|_| names.len() == width)
        };
        let position = find([&["x", "easting"], &["y", "northing"], &["z", "elevation", "height"]]);
        let color = find([&["r", "red", "rf"], &["g", "green", "gf"], &["b", "blue", "bf"]]);
        let kept = match position {
            Some(_) => color.into_iter().flatten().collect(),
            None => (3..width.min(MOST_COLUMNS)).collect(),
        };
        Self {
            width,
            position: position.unwrap_or([0, 1, 2]),
            is_named: position.is_some(),
            kept,
            values: Vec::new(),
        }
    }

    pub fn add(&mut self, fields: &[&str]) {
        let value =
            |&column: &usize| parse_number(fields[column]).map_or(f32::NAN, |value| value as f32);
        self.values.extend(self.kept.iter().map(value));
    }

    /// Linear, for each row, or none.
    pub fn colors(&self, warn: &mut dyn FnMut(&str)) -> Vec<[f32; 4]> {
        let kept = self.kept.len();
        if kept == 0 {
            return Vec::new();
        }
        let rows = || self.values.chunks_exact(kept);
        let triples =
            |first: usize| rows().map(move |row| [row[first], row[first + 1], row[first + 2]]);
        let known =
            |first: usize| triples(first).map(Vec3::from).filter(|triple| triple.is_finite());
        let are_normals = |first: usize| {
            known(first).all(|triple| (triple.length() - 1.0).abs() < 0.02 || triple == Vec3::ZERO)
        };
        let are_colors = |&first: &usize| {
            let is_level = |triple: Vec3| {
                triple.min_element() >= 0.0
                    && (triple.max_element() <= 1.0
                        || (triple.max_element() <= 65_535.0 && triple.fract() == Vec3::ZERO))
            };
            known(first).all(is_level) && !are_normals(first)
        };
        // A lone column before a colour is an intensity, and a constant one after it is alpha.
        let ends_in_alpha = kept == 4
            && rows().all(|row| row[3] == self.values[3])
            && [1.0, 255.0].contains(&self.values[3]);
        let places: &[usize] = match kept {
            3 => &[0],
            4 if ends_in_alpha => &[0, 1],
            4 => &[1, 0],
            6 => &[0, 3],
            7 => &[1, 0, 4, 3],
            _ => &[],
        };
        let Some(first) =
            (if self.is_named { Some(0) } else { places.iter().copied().find(are_colors) })
        else {
            if kept != 3 || !are_normals(0) {
                warn(
                    "the columns after the third are skipped; a first line such as `x y z r g b` names them",
                );
            }
            return Vec::new();
        };
        let is_deep = known(first).any(|triple| triple.max_element() > 255.0);
        // `max` turns a colour that is missing into black.
        let colors: Vec<_> =
            triples(first).map(|color| color.map(|level| level.max(0.0))).collect();
        linear_colors(&colors, is_deep.then_some(65_535.0))
    }
}
