//! BVHs and primitives as records in a heap of 16-byte cells.
//!
//! A node's children lie side by side, whatever their kinds, so one address finds them all.
//!
//! | Record | Cells |
//! |---|---|
//! | BVH | its grid; then its root node |
//! | Node | see [`super::node`] |
//! | Sphere | centre, radius; colour, tag |
//! | Triangles | two tags, address of their vertex data, `CARRIES_` bits of each and the first's cells of data; x, y and z of the first's corners and the second's own. A lone triangle repeats a corner |
//! | Vertex data | one of normals, two of colours, two of each set of texture coordinates and one of tangents and their hand, where carried |
//! | Solid | tag, parameter or address of its data, face count and first step or address of its colour, address of its boolean; three rows of the map to its form |
//! | Instance | tag, address of its root, address of its keys, their count; three rows of the map to its BVH |
//!
//! A tag has a part's number, class and flags, and a `FORM_`.

use glam::{DVec3, Vec4};
use rayon::prelude::*;

use super::heap::{Cell, Heap, floats, with_word};
use super::node::Grid;
use crate::bvh::Child;
use crate::gpu::codes::*;
use crate::scene::Mesh;
use crate::world::{Geometry, Primitive, Sides, Source, Triangle, World};

pub(super) fn tag(world: &World, part: u32) -> u32 {
    let own = &world.parts[part as usize];
    let bits = [(TAG_BLOCKS_LIGHT, own.blocks_light), (TAG_SINGLE_SIDED, own.sides != Sides::Both)];
    part << TAG_PART_SHIFT | own.class as u32 | flags(bits)
}

/// Writes one BVH.
pub(super) struct BvhWriter<'a> {
    pub world: &'a World,
    pub geometry: &'a Geometry,
    /// The records of the world's solids and instances.
    pub solids: &'a [[Cell; 4]],
    pub instances: &'a [[Cell; 4]],
}

impl BvhWriter<'_> {
    /// Returns the address of the root.
    pub fn write(&self, heap: &mut Heap) -> u32 {
        const TASK_NODES: usize = 1 << 12;
        let bvh = &self.geometry.bvh;
        let grid = Grid::over(bvh.bounds);
        // Each node has a block: its children's records, then their vertex data.
        let size = |child: Child| {
            record_size(self.kind(child)) + self.triangles(child).map(|c| c.size()).sum::<u32>()
        };
        let sizes = bvh
            .nodes
            .par_iter()
            .with_min_len(TASK_NODES)
            .map(|n| n.children().iter().map(|&c| size(c)).sum());
        let mut blocks: Vec<u32> = sizes.chain([0]).collect();
        let mut end = heap.end() + 3;
        for block in &mut blocks {
            (*block, end) = (end, end.saturating_add(*block));
        }
        let node_record = |index: usize| {
            let node = &bvh.nodes[index];
            grid.encode(node, blocks[index], node.children().iter().map(|&child| self.kind(child)))
        };

        heap.add([floats(grid.to_array())]);
        let root = heap.add(node_record(bvh.root as usize));
        let first = heap.cells.len();
        heap.cells.resize(end as usize - heap.start, [0; 4]);
        let mut rest = &mut heap.cells[first..];
        let mut tasks = Vec::new();
        for start in (0..bvh.nodes.len()).step_by(TASK_NODES) {
            let nodes = start..(start + TASK_NODES).min(bvh.nodes.len());
            let cells;
            (cells, rest) = rest.split_at_mut((blocks[nodes.end] - blocks[start]) as usize);
            tasks.push((nodes, cells));
        }
        tasks.into_par_iter().for_each(|(nodes, cells)| {
            let mut out = Heap {
                start: blocks[nodes.start] as usize,
                cells: Vec::with_capacity(cells.len()),
            };
            for node in &bvh.nodes[nodes] {
                let records: u32 = node.children().iter().map(|&c| record_size(self.kind(c))).sum();
                let mut data = Heap { start: (out.end() + records) as usize, cells: Vec::new() };
                for &child in node.children() {
                    if child.is_leaf() {
                        self.write_leaf(child, &mut out, &mut data);
                    } else {
                        out.add(node_record(child.index()));
                    }
                }
                out.add(data.cells);
            }
            cells.copy_from_slice(&out.cells);
        });
        root
    }

    /// Returns the siblings that a walk begins with, and their queue: the root, or if it is open
    /// its children, which spares every ray a node.
    pub fn write_top(&self, heap: &mut Heap) -> (u32, u32) {
        let address = self.write(heap);
        let root = &self.geometry.bvh.nodes[self.geometry.bvh.root as usize];
        if !root.is_open() {
            return (address, QUEUED | KIND_NODE);
        }
        let (mut queue, mut offset) = ([0; 4], 0);
        for (byte, &child) in queue.iter_mut().zip(root.children()) {
            *byte = (QUEUED | offset << 2 | self.kind(child)) as u8;
            offset += record_size(self.kind(child));
        }
        (heap.cells[address as usize - heap.start][3] & NODE_ADDRESS, u32::from_le_bytes(queue))
    }

    fn kind(&self, child: Child) -> u32 {
        match child.is_leaf().then(|| &self.geometry.primitives[child.index()]) {
            None => KIND_NODE,
            Some(Primitive::Sphere { .. }) => KIND_SPHERE,
            Some(Primitive::Triangle(_)) => KIND_TRIANGLES,
            Some(Primitive::Solid(_) | Primitive::Instance(_)) => KIND_OTHER,
        }
    }

    /// A child's triangles, with their meshes.
    fn triangles(&self, child: Child) -> impl Iterator<Item = Carried<'_>> {
        let primitives = if child.is_leaf() { self.geometry.leaf(child) } else { &[] };
        primitives.iter().filter_map(|primitive| {
            let Primitive::Triangle(triangle) = primitive else { return None };
            let own = self.geometry.source.as_ref();
            let source = own.unwrap_or_else(|| &self.world.parts[triangle.part as usize].source);
            let Source::Mesh { mesh, .. } = source else { return None };
            Some(Carried { source, mesh, triangle })
        })
    }

    fn write_leaf(&self, child: Child, out: &mut Heap, data: &mut Heap) {
        match self.geometry.primitives[child.index()] {
            Primitive::Triangle(Triangle { corners: [a, b, c], .. }) => {
                let (mut header, mut fourth) = ([0, 0, data.end(), 0], b);
                for (half, carried) in self.triangles(child).enumerate() {
                    if half == 1 {
                        fourth = carried.triangle.corners[0];
                        header[3] |= (data.end() - header[2]) << 16;
                    }
                    if self.geometry.source.is_none() {
                        header[half] = tag(self.world, carried.triangle.part);
                    }
                    header[3] |= carried.write(data) << (8 * half);
                }
                out.add([header]);
                out.add([0, 1, 2].map(|axis| floats([a, b, c, fourth].map(|corner| corner[axis]))))
            }
            Primitive::Sphere { center, radius, part, index } => {
                let color = self.world.parts[part as usize].source.point_color(index);
                out.add([
                    floats(center.extend(radius).as_vec4()),
                    with_word(color, tag(self.world, part)),
                ])
            }
            Primitive::Solid(number) => out.add(self.solids[number as usize]),
            Primitive::Instance(number) => out.add(self.instances[number as usize]),
        };
    }
}

fn record_size(kind: u32) -> u32 {
    if kind < KIND_TRIANGLES { 2 } else { 4 }
}

/// The vertex data of one triangle.
struct Carried<'a> {
    source: &'a Source,
    mesh: &'a Mesh,
    triangle: &'a Triangle,
}

impl Carried<'_> {
    fn size(&self) -> u32 {
        let Mesh { normals, colors, uvs, second_uvs, tangents, .. } = self.mesh;
        u32::from(!normals.is_empty())
            + 2 * u32::from(!colors.is_empty())
            + 2 * u32::from(!uvs.is_empty())
            + 2 * u32::from(!second_uvs.is_empty())
            + u32::from(!tangents.is_empty())
    }

    /// Writes [`Carried::size`] cells, and returns the `CARRIES_` bits.
    fn write(&self, data: &mut Heap) -> u32 {
        let Mesh { colors, uvs, second_uvs, .. } = self.mesh;
        let end = data.cells.len() + self.size() as usize;
        let Some(vertices) = self.triangle.vertices(self.source) else { return 0 };
        let normals = self.source.unit_normals(vertices);
        if let Some([a, b, c]) = normals.map(|normals| normals.map(fold_normal)) {
            data.add([[a, b, c, 0]]);
        }
        if !colors.is_empty() {
            let [a, b, c] = vertices.map(|vertex| {
                let [r, g, b, a] =
                    (Vec4::from(colors[vertex]).saturate() * 65535.0 + 0.5).as_uvec4().into();
                [r | g << 16, b | a << 16]
            });
            data.add([[a[0], a[1], b[0], b[1]], [c[0], c[1], 0, 0]]);
        }
        for uvs in [uvs, second_uvs].into_iter().filter(|uvs| !uvs.is_empty()) {
            let [a, b, c] = vertices.map(|vertex| uvs[vertex]);
            data.add([floats([a[0], a[1], b[0], b[1]]), floats([c[0], c[1], 0.0, 0.0])]);
        }
        let tangents = self.source.unit_tangents(vertices);
        if let Some((tangents, hand)) = tangents {
            let [a, b, c] = tangents.map(fold_normal);
            data.add([[a, b, c, (hand as f32).to_bits()]]);
        }
        data.cells.resize(end, [0; 4]);
        flags([
            (CARRIES_NORMALS, normals.is_some()),
            (CARRIES_COLORS, !colors.is_empty()),
            (CARRIES_UVS, !uvs.is_empty()),
            (CARRIES_SECOND_UVS, !second_uvs.is_empty()),
            (CARRIES_TANGENTS, tangents.is_some()),
        ])
    }
}

/// Two 16-bit coordinates on an unfolded octahedron, good to 4e-5 radians.
fn fold_normal(normal: DVec3) -> u32 {
    let n = normal / normal.abs().element_sum();
    let [x, y] = [n.x, n.y].map(|c| {
        let folded = c + (-n.z).max(0.0).copysign(c);
        u32::from((folded * 32767.0 + 0.5f64.copysign(c)) as i16 as u16)
    });
    x | y << 16
}
