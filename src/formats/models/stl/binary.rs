//! Binary STL: 80 bytes of header, a count, and 50 bytes a triangle.

use std::hash::BuildHasher;
use std::path::Path;

use glam::Vec3;
use rustc_hash::FxBuildHasher;

use super::colors;
use crate::formats::common::context::Context;
use crate::formats::common::text::coordinate_fault;
use crate::limits::MESH_ELEMENTS;
use crate::mesh::faces::{Patchwork, check_count};
use crate::mesh::weld::Welder;
use crate::scene::Mesh;
use crate::{Error, Result};

const HEADER: usize = 80;
pub(super) const FIRST_RECORD: usize = HEADER + 4;
const RECORD: usize = 50;

/// A normal, three corners and an attribute word.
type Record = [u8; RECORD];

/// The length is just what the count calls for.
pub(super) fn has_stated_length(bytes: &[u8]) -> bool {
    stated_count(bytes)
        .is_some_and(|count| (bytes.len() - FIRST_RECORD) as u64 == count as u64 * RECORD as u64)
}

fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER..)?.first_chunk()?) as usize)
}

pub(super) fn read(bytes: Vec<u8>, file: &Path, context: &mut Context) -> Result<Mesh> {
    let stated = stated_count(&bytes).ok_or_else(|| {
        Error::input("the file is truncated: it ends inside the header of a binary STL file")
    })?;
    let (records, odd_bytes) = bytes[FIRST_RECORD..].as_chunks::<RECORD>();
    let held = records.len();
    let truncated = || {
        Error::input(format!(
            "the file is truncated, or is not STL: its header claims {stated} triangles, \
             and it holds {held}"
        ))
    };
    if stated > held && (stated > MESH_ELEMENTS || held == 0 || !odd_bytes.is_empty()) {
        return Err(truncated());
    }
    let count = if stated < held && !are_triangles(&records[stated..]) { stated } else { held };
    check_count(count as u64, "triangles")?;
    let mesh = weld(&records[..count])?;
    // Only a closed surface shows that the count is wrong, and not the file cut short.
    if stated > held && !is_closed(&mesh.triangles) {
        return Err(truncated());
    }
    if count != stated {
        let counts = format!("the header counts {stated} triangles, but the file holds {count}");
        context.warn(file, format_args!("{counts}, which are all read"));
    } else if count < held {
        let skipped = bytes.len() - FIRST_RECORD - count * RECORD;
        context.warn(file, format_args!("{skipped} bytes after the last triangle are skipped"));
    }
    let words = records[..count].iter().map(|record| u16::from_le_bytes([record[48], record[49]]));
    let colors = colors::read(&bytes[..HEADER], words);
    drop(bytes);
    Ok(Patchwork { mesh, colors, ..Patchwork::default() }.split(&[]).remove(0).1)
}

/// The normal is vector 0, and the corners follow.
#[inline]
fn vector(record: &Record, which: usize) -> [f32; 3] {
    let words = record.as_chunks::<4>().0;
    let value = |axis: usize| f32::from_le_bytes(words[3 * which + axis]);
    [value(0), value(1), value(2)]
}

fn weld(records: &[Record]) -> Result<Mesh> {
    let mut welder = Welder::with_capacity(records.len() / 2 + 2);
    let mut triangles = Vec::with_capacity(records.len());
    for record in records {
        let mut vertex = |which: usize| {
            let [x, y, z] = vector(record, which);
            // Adding zero turns -0 into 0, so that the two weld.
            welder.number(((x + 0.0).to_bits(), (y + 0.0).to_bits(), (z + 0.0).to_bits()))
        };
        triangles.push([vertex(1), vertex(2), vertex(3)]);
    }
    let floats = |(x, y, z)| [f32::from_bits(x), f32::from_bits(y), f32::from_bits(z)];
    let positions: Vec<[f32; 3]> = welder.into_keys().into_iter().map(floats).collect();
    for (index, &value) in positions.as_flattened().iter().enumerate() {
        if let Some(fault) = coordinate_fault(value.into()) {
            let before = triangles.iter().take_while(|t| !t.contains(&(index as u32 / 3))).count();
            let (number, byte) = (before + 1, FIRST_RECORD + before * RECORD);
            let message = format!("a coordinate of triangle {number} (byte {byte}) {fault}");
            return Err(Error::input(message));
        }
    }
    Ok(Mesh { positions, triangles, ..Mesh::default() })
}

/// Tells uncounted triangles from padding or a trailer, by their normals.
fn are_triangles(records: &[Record]) -> bool {
    let mut any_has_area = false;
    let all_are_sound = records.iter().all(|record| {
        let [normal, a, b, c] =
            [0, 1, 2, 3].map(|which| Vec3::from(vector(record, which)).as_dvec3());
        let across = (b - a).cross(c - a);
        let facing = across.normalize_or_zero();
        any_has_area |= facing.length() > 0.0;
        let agrees = normal.length() == 0.0
            || (normal.length() - 1.0).abs() < 0.01
            || normal.normalize_or_zero().dot(facing) > 0.9999;
        across.is_finite() && (agrees || across.length() == 0.0)
    });
    all_are_sound && any_has_area
}

/// Every edge is run through once each way, as far as a checksum can tell.
fn is_closed(triangles: &[[u32; 3]]) -> bool {
    let mark = |from: u32, to: u32| {
        let hash = FxBuildHasher.hash_one((from, to));
        hash.wrapping_mul(hash >> 32)
    };
    let edges = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    edges.fold(0_u64, |sum, (a, b)| sum.wrapping_add(mark(a, b)).wrapping_sub(mark(b, a))) == 0
}
