//! The vertices of a PLY file, which may be the points of a scan or splats.

use super::contents::{Contents, UNUSABLE_UVS, color_columns};
use super::header::Element;
use super::records::{columns, each_record, finite, finite_in, marks, read_row, usable};
use super::splats;
use super::values::Values;
use crate::{Error, Result};

impl Contents {
    pub(super) fn read_vertices(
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

    pub(super) fn read_chunks(
        &mut self,
        element: &Element,
        values: &mut impl Values,
    ) -> Result<()> {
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

    pub(super) fn read_packed_splats(
        &mut self,
        element: &Element,
        values: &mut impl Values,
    ) -> Result<()> {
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
}
