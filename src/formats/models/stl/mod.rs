//! STL files, binary and ASCII.

mod ascii;
mod binary;
mod colors;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use crate::formats::common::context::Context;
use crate::formats::common::text::{Text, utf16_order};
use crate::formats::models::Model;
use crate::mesh::normals::{Smoothing, smooth_by};
use crate::scene::{Object, Shape};
use crate::{Error, Result};

/// Reads all the solids of a file as one mesh.
pub(super) fn read(file: &Path, bytes: Vec<u8>, context: &mut Context) -> Result<Model> {
    let mesh = if is_text(&bytes) {
        ascii::read(&Text::decode(file, bytes)?, file, context)
    } else {
        binary::read(bytes, file, context)
    };
    let mut mesh = mesh.map_err(|error| error.in_file(file))?;
    if mesh.triangles.is_empty() {
        return Err(Error::input("the file has no triangles").in_file(file));
    }
    smooth_by(&mut mesh, Smoothing::Automatic);
    let objects = vec![Object::new(Shape::Mesh(Arc::new(mesh)))];
    Ok(Model { objects, z_up: true, ..Model::default() })
}

/// For a file whose name does not tell: a few bytes may follow the triangles, and no more.
pub(crate) fn is_binary_stl(bytes: &[u8]) -> bool {
    (0..50.min(bytes.len())).any(|extra| {
        let counted = &bytes[..bytes.len() - extra];
        counted.len() > binary::FIRST_RECORD && binary::has_stated_length(counted)
    })
}

/// The word `solid` tells nothing, since binary files begin with it too. Zero bytes do.
fn is_text(bytes: &[u8]) -> bool {
    if binary::has_stated_length(bytes) {
        return false;
    }
    let unpadded = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let start = &bytes[..unpadded.min(1024)];
    match utf16_order(start) {
        Some(encoding) => !encoding.decode(start).0.contains('\0'),
        None => !start.contains(&0),
    }
}
