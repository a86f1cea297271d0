//! Primitives packed by `KHR_draco_mesh_compression`.

use std::ops::RangeInclusive;

use draco_core::{DataType, DecodeLimits, DecoderBuffer, ErrorKind, Mesh, MeshDecoder};

use super::accessor::{Accessor, Component};
use super::buffers::Buffers;
use super::{schema, within};
use crate::formats::common::budget::overspent;
use crate::mesh::faces::check_count;
use crate::{Error, Result};

/// Roughly what the decoder needs for each face or point, in bytes.
const WORKING_BYTES: u64 = 64;

pub(super) struct Unpacked<'a> {
    json: &'a schema::Draco,
    mesh: Mesh,
}

impl<'a> Unpacked<'a> {
    pub fn decode(buffers: &Buffers, json: &'a schema::Draco) -> Result<Self> {
        let most = buffers.budget.left() / WORKING_BYTES;
        let limits = DecodeLimits::default()
            .with_max_points(most)
            .with_max_faces(most)
            .with_max_decoded_bytes(buffers.budget.left());
        let mut stream = DecoderBuffer::new(buffers.view(json.buffer_view)?).with_limits(limits);
        let mut mesh = Mesh::new();
        let decoded = MeshDecoder::new().decode(&mut stream, &mut mesh);
        let decoded = decoded.map_err(|cause| match cause.kind() {
            ErrorKind::LimitExceeded => overspent("its Draco triangles and vertices"),
            _ => Error::input(format!("bad Draco data: {cause}")),
        });
        decoded.map_err(within("buffer view", json.buffer_view))?;
        check_count(mesh.num_faces() as u64, "triangles")?;
        // Vertices are paid for as they are read, but a few of them can carry any number of faces.
        buffers.budget.spend(mesh.num_faces(), size_of::<[u32; 3]>())?;
        Ok(Self { json, mesh })
    }

    /// Three vertices for each triangle.
    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().iter().flatten().map(|point| point.0).collect()
    }

    /// `None` if the attribute is not among the compressed ones.
    pub fn attribute(
        &self,
        buffers: &Buffers,
        name: &str,
        declared: &schema::Accessor,
        widths: &RangeInclusive<usize>,
    ) -> Result<Option<Accessor<'static>>> {
        let Some(&id) = self.json.attributes.get(name) else { return Ok(None) };
        let attribute = (self.mesh.attribute_by_unique_id(id))
            .filter(|attribute| widths.contains(&attribute.num_components().into()))
            .ok_or_else(|| Error::input(format!("the Draco data has no fitting attribute {id}")))?;
        let (count, width) = (self.mesh.num_points(), attribute.num_components().into());
        buffers.budget.spend(count, 4 * width)?;
        let whole = !matches!(attribute.data_type(), DataType::Float32 | DataType::Float64);
        let fraction = whole && (declared.normalized || name.starts_with("COLOR"));
        let unit =
            if fraction { Component::from_code(declared.component_type)?.unit() } else { 1.0 };
        Ok(Some(Accessor::from_floats(&attribute.read_f32s(count, width), width, unit)))
    }
}
