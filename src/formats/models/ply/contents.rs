//! What a PLY file holds, as it lists it.

use super::header::{Element, Scalar};
use super::records::columns;
use super::splats::Chunk;
use crate::mesh::faces::Polygons;
use crate::scene::Vector;

pub(super) const UNUSABLE_UVS: &str =
    "texture coordinates that are NaN or infinite are taken for 0";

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
    pub chunks: Vec<Chunk>,
    pub warnings: Vec<String>,
    /// Data follows the last element.
    pub has_excess: bool,
}

impl Contents {
    /// Warns of what happened this many times, if it did.
    pub(super) fn count(&mut self, warning: &str, times: usize) {
        if times > 0 {
            self.warnings.push(format!("{warning} ({times})"));
        }
    }
}

pub(super) fn color_columns(element: &Element, colors: &mut Colors) -> Option<[usize; 3]> {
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
