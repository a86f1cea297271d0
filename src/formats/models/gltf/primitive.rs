//! One primitive's accessors into triangles, lines or points.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::deform::{Geometry, Influences, MorphTarget};
use super::draco::Unpacked;
use super::schema::{self, Attributes, item};
use super::within;
use crate::mesh::faces::check_count;
use crate::mesh::tangents::{self, Basis};
use crate::scene::Mesh;
use crate::{Error, Result};

const POINTS: u32 = 0;
const LINES: u32 = 1;
const LINE_LOOP: u32 = 2;
const LINE_STRIP: u32 = 3;
const TRIANGLES: u32 = 4;
const STRIP: u32 = 5;
const FAN: u32 = 6;

/// What a primitive's material needs of its vertices.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Needs {
    pub uv_sets: [Option<usize>; 2],
    pub tangents: Option<Basis>,
}

/// `None` if there is nothing that can be drawn.
pub(super) fn read(
    buffers: &Buffers,
    json: &schema::Primitive,
    needs: Needs,
    warn: &mut dyn FnMut(&str),
) -> Result<Option<Geometry>> {
    let mode = json.mode.unwrap_or(TRIANGLES);
    if mode > FAN {
        return Err(Error::input(format!("unknown mode {mode}")));
    }
    let draco = json.extensions.draco.as_ref();
    let draco = draco.map(|draco| Unpacked::decode(buffers, draco)).transpose()?;
    let source = Source { buffers, attributes: &json.attributes, draco: draco.as_ref() };
    let Some(positions) = source.open("POSITION", 3..=4)? else {
        warn("skipped a primitive that has no positions");
        return Ok(None);
    };
    let (mut indices, mode) = match &draco {
        Some(draco) if mode != POINTS => (draco.indices(), TRIANGLES),
        Some(_) => (read_indices(buffers, None, positions.count, mode)?, mode),
        None => (read_indices(buffers, json.indices, positions.count, mode)?, mode),
    };
    if mode == POINTS {
        let count = indices.len();
        let is_missing =
            |v: usize| v < positions.count && !DVec3::from(positions.get(v)).is_finite();
        indices.retain(|&vertex| !is_missing(vertex as usize));
        if indices.len() < count {
            warn("skipped points that are NaN or infinite");
        }
    }
    let (used, indices) = compact(indices, positions.count, mode == POINTS)?;
    if mode == TRIANGLES && !indices.len().is_multiple_of(3) {
        warn("skipped a triangle that has fewer than three corners");
    }
    let triangles = assemble(mode, &indices);
    let lines = pair_up(mode, &indices);
    if indices.is_empty() || (triangles.is_empty() && lines.is_empty() && mode != POINTS) {
        return Ok(None);
    }

    let mut vertices = Vertices { source, used, count: positions.count };
    buffers.budget.spend(vertices.used.len(), 12)?;
    let points: Vec<[f64; 3]> = vertices.used.iter().map(|&v| positions.get(v as usize)).collect();
    if let Some(bad) = points.iter().position(|&point| !DVec3::from(point).is_finite()) {
        return Err(Error::input(format!("vertex {} is NaN or infinite", vertices.used[bad])));
    }
    let mut mesh = Mesh::new(&points, triangles);
    drop(points);
    mesh.normals = vertices.gather("NORMAL", 3..=4, warn)?;
    mesh.colors = vertices.gather("COLOR_0", 3..=4, warn)?;
    mesh.colors.iter_mut().flatten().for_each(|channel| *channel = channel.max(0.0));
    let uv_sets = needs.uv_sets.map(|set| set.map(|set| format!("TEXCOORD_{set}")));
    if uv_sets[0].is_some() && mode == POINTS {
        warn("textured points show a single texel");
    } else {
        mesh.uvs = vertices.uvs(uv_sets[0].as_deref(), warn)?;
        mesh.second_uvs = vertices.uvs(uv_sets[1].as_deref(), warn)?;
    }
    if let Some(basis) = needs.tangents.filter(|_| !mesh.triangles.is_empty()) {
        vertices.add_tangents(&mut mesh, basis, warn)?;
    }
    for name in uv_sets.iter().flatten().map(String::as_str).chain(["COLOR_0"]) {
        if json.targets.iter().any(|target| target.contains_key(name)) {
            warn(&format!("skipped the morphing of {name}"));
        }
    }
    let has_tangents = !mesh.tangents.is_empty();
    let target = |(index, target)| {
        vertices.target(target, has_tangents).map_err(within("morph target", index))
    };
    let targets = json.targets.iter().enumerate().map(target).collect::<Result<_>>()?;
    Ok(Some(Geometry {
        mesh: Arc::new(mesh),
        lines,
        targets,
        influences: vertices.influences(warn)?,
    }))
}

fn read_indices(
    buffers: &Buffers,
    accessor: Option<usize>,
    vertices: usize,
    mode: u32,
) -> Result<Vec<u32>> {
    let accessor = accessor.map(|index| Accessor::open(buffers, index, 1..=1));
    let accessor = accessor.transpose()?.map(Accessor::whole);
    let count = accessor.as_ref().map_or(vertices, |accessor| accessor.count);
    match mode {
        POINTS => check_count(count as u64, "points")?,
        TRIANGLES => check_count(count as u64 / 3, "triangles")?,
        _ => check_count(count.saturating_sub(2) as u64, "triangles")?,
    }
    buffers.budget.spend(count, 12)?;
    Ok(match accessor {
        // A negative index wraps, to be refused as out of range.
        Some(accessor) => (0..count).map(|i| accessor.get::<1>(i)[0] as i64 as u32).collect(),
        None => (0..count as u32).collect(),
    })
}

/// The vertices to keep, and the indices counted among those. Many primitives may share one long
/// list of vertices, and each then keeps only its own.
fn compact(mut indices: Vec<u32>, vertices: usize, always: bool) -> Result<(Vec<u32>, Vec<u32>)> {
    if let Some(index) = indices.iter().find(|&&index| index as usize >= vertices) {
        let message = format!("index {index} is out of range: there are {vertices} vertices");
        return Err(Error::input(message));
    }
    if vertices <= indices.len() && !always {
        return Ok(((0..vertices as u32).collect(), indices));
    }
    let mut used = indices.clone();
    used.sort_unstable();
    used.dedup();
    for index in &mut indices {
        *index = used.partition_point(|vertex| vertex < index) as u32;
    }
    Ok((used, indices))
}

fn assemble(mode: u32, indices: &[u32]) -> Vec<[u32; 3]> {
    let runs = indices.windows(3);
    match mode {
        TRIANGLES => indices.as_chunks().0.to_vec(),
        STRIP => {
            runs.enumerate().map(|(i, run)| [run[0], run[1 + i % 2], run[2 - i % 2]]).collect()
        }
        FAN => runs.map(|run| [run[1], run[2], indices[0]]).collect(),
        _ => Vec::new(),
    }
}

fn pair_up(mode: u32, indices: &[u32]) -> Vec<[u32; 2]> {
    let joined = indices.windows(2).map(|pair| [pair[0], pair[1]]);
    match (mode, indices) {
        (LINES, _) => indices.as_chunks().0.to_vec(),
        (LINE_LOOP, &[first, _, .., last]) => joined.chain([[last, first]]).collect(),
        (LINE_LOOP | LINE_STRIP, _) => joined.collect(),
        _ => Vec::new(),
    }
}

/// Where attributes come from.
struct Source<'a> {
    buffers: &'a Buffers<'a>,
    attributes: &'a Attributes,
    draco: Option<&'a Unpacked<'a>>,
}

impl<'a> Source<'a> {
    fn open(&self, name: &str, widths: RangeInclusive<usize>) -> Result<Option<Accessor<'a>>> {
        let Some(&index) = self.attributes.get(name) else { return Ok(None) };
        let open = || {
            let declared = item(&self.buffers.root.accessors, index, "accessor")?;
            let packed = self.draco.map(|d| d.attribute(self.buffers, name, declared, &widths));
            match packed.transpose()?.flatten() {
                Some(accessor) => Ok(accessor),
                None => Accessor::open(self.buffers, index, widths),
            }
        };
        let accessor = open().map_err(within("attribute", name))?;
        Ok(Some(match name.split('_').next() {
            Some("COLOR") => accessor.normalized(),
            Some("JOINTS") => accessor.whole(),
            _ => accessor,
        }))
    }
}

/// The vertices that a primitive keeps, out of the `count` that its accessors hold.
struct Vertices<'a> {
    source: Source<'a>,
    used: Vec<u32>,
    count: usize,
}

impl Vertices<'_> {
    fn values<const N: usize>(
        &self,
        name: &str,
        accessor: &Accessor,
    ) -> Result<impl Iterator<Item = [f32; N]>> {
        if accessor.count < self.count {
            let (values, vertices) = (accessor.count, self.count);
            return Err(Error::input(format!(
                "{name} has {values} values for {vertices} vertices"
            )));
        }
        Ok(self.used.iter().map(move |&vertex| accessor.get(vertex as usize).map(|v| v as f32)))
    }

    /// Empty if there is no such attribute.
    fn gather<const N: usize>(
        &self,
        name: &str,
        widths: RangeInclusive<usize>,
        warn: &mut dyn FnMut(&str),
    ) -> Result<Vec<[f32; N]>> {
        let Some(accessor) = self.source.open(name, widths)? else { return Ok(Vec::new()) };
        self.source.buffers.budget.spend(self.used.len(), 4 * N)?;
        let mut values: Vec<[f32; N]> = self.values(name, &accessor)?.collect();
        let broken = values.iter_mut().filter(|value| !value.iter().all(|v| v.is_finite()));
        if broken.map(|value| value.fill(0.0)).count() > 0 {
            warn(&format!("took NaN or infinite values of {name} for zero"));
        }
        Ok(values)
    }

    /// Empty if no set is named.
    fn uvs(&self, name: Option<&str>, warn: &mut dyn FnMut(&str)) -> Result<Vec<[f32; 2]>> {
        let Some(name) = name else { return Ok(Vec::new()) };
        let mut uvs = self.gather(name, 2..=4, warn)?;
        if uvs.is_empty() {
            warn(&format!("a textured primitive has no {name}, and shows a single texel"));
            uvs.resize(self.used.len(), [0.0; 2]);
        }
        Ok(uvs)
    }

    /// The file's, or else MikkTSpace's. Without normals, glTF has the file's ignored.
    fn add_tangents(
        &mut self,
        mesh: &mut Mesh,
        basis: Basis,
        warn: &mut dyn FnMut(&str),
    ) -> Result<()> {
        /// A vertex with all its attributes.
        const VERTEX_BYTES: usize = 72;
        if !mesh.normals.is_empty() {
            mesh.tangents = self.gather("TANGENT", 3..=4, warn)?;
        }
        if !mesh.tangents.is_empty() {
            return Ok(());
        }
        // Anisotropy follows texture coordinates though it has no texture.
        if mesh.uvs.is_empty() {
            mesh.uvs = self.gather("TEXCOORD_0", 2..=4, warn)?;
        }
        let originals = tangents::generate(mesh, basis);
        tangents::append_copies(&mut self.used, &originals);
        self.source.buffers.budget.spend(mesh.tangents.len(), size_of::<[f32; 4]>())?;
        self.source.buffers.budget.spend(originals.len(), VERTEX_BYTES)
    }

    fn target(&self, attributes: &Attributes, has_tangents: bool) -> Result<MorphTarget> {
        let source = Source { attributes, draco: None, ..self.source };
        let offsets = |name: &str| {
            let Some(accessor) = source.open(name, 3..=4)? else { return Ok(Vec::new()) };
            source.buffers.budget.spend(self.used.len(), 1)?;
            let all = (0..).zip(self.values(name, &accessor)?.map(Vec3::from));
            let moved: Vec<_> = all.filter(|&(_, offset)| offset != Vec3::ZERO).collect();
            source.buffers.budget.spend(moved.len(), 16)?;
            if moved.iter().any(|(_, offset)| !offset.is_finite()) {
                return Err(Error::input(format!("{name} is NaN or infinite")));
            }
            Ok(moved)
        };
        let tangents = if has_tangents { offsets("TANGENT")? } else { Vec::new() };
        Ok(MorphTarget { positions: offsets("POSITION")?, normals: offsets("NORMAL")?, tangents })
    }

    fn influences(&self, warn: &mut dyn FnMut(&str)) -> Result<Vec<Influences>> {
        let mut sets = Vec::new();
        loop {
            let joints = self.gather::<4>(&format!("JOINTS_{}", sets.len()), 4..=4, warn)?;
            let weights = self.gather(&format!("WEIGHTS_{}", sets.len()), 4..=4, warn)?;
            if joints.is_empty() || weights.is_empty() {
                return Ok(sets);
            }
            let joints = joints.iter().map(|four| four.map(|joint| joint as u32)).collect();
            sets.push(Influences { joints, weights });
        }
    }
}
