//! Indices, stored as references to recent edges and vertices, or as differences.

use super::{Decoded, Stream, unzigzag};

/// The last sixteen items.
#[derive(Default)]
struct Recent<T> {
    items: [T; 16],
    pushed: usize,
}

impl<T: Copy> Recent<T> {
    fn push(&mut self, item: T) {
        self.items[self.pushed % 16] = item;
        self.pushed += 1;
    }

    /// Age 0 is the newest.
    fn get(&self, age: u8) -> Decoded<T> {
        let at = self.pushed.checked_sub(usize::from(age) + 1);
        Ok(self.items[at.ok_or("it refers to a triangle before the first")? % 16])
    }
}

struct Decoder<'a> {
    data: Stream<'a>,
    table: &'a [u8],
    edges: Recent<[u32; 2]>,
    vertices: Recent<u32>,
    /// The lowest vertex that is not yet used.
    next: u32,
    /// The vertex that was last spelled out.
    last: u32,
}

impl Decoder<'_> {
    fn fresh(&mut self) -> u32 {
        let vertex = self.next;
        self.next = vertex.wrapping_add(1);
        vertex
    }

    fn step(&mut self, delta: u32) -> u32 {
        self.last = self.last.wrapping_add(delta);
        self.last
    }

    fn explicit(&mut self) -> Decoded<u32> {
        let delta = unzigzag(self.data.varint()?);
        Ok(self.step(delta))
    }

    fn on_recent_edge(&mut self, age: u8, third: u8) -> Decoded<[u32; 3]> {
        let [a, b] = self.edges.get(age)?;
        let c = match third {
            0 => self.fresh(),
            13 => self.step(u32::MAX),
            14 => self.step(1),
            15 => self.explicit()?,
            _ => return Ok([a, b, self.vertices.get(third)?]),
        };
        self.vertices.push(c);
        Ok([a, b, c])
    }

    fn apart(&mut self, code: u8) -> Decoded<[u32; 3]> {
        let others = if code < 14 { self.table[usize::from(code)] } else { self.data.byte()? };
        if code >= 14 && others == 0 {
            self.next = 0;
        }
        let sources = [if code == 15 { 15 } else { 0 }, others >> 4, others & 15];
        let mut corners = [0; 3];
        for (corner, source) in corners.iter_mut().zip(sources) {
            *corner = match source {
                0 => self.fresh(),
                15 => self.explicit()?,
                _ => self.vertices.get(source - 1)?,
            };
        }
        for (corner, source) in corners.into_iter().zip(sources) {
            if source == 0 || source == 15 {
                self.vertices.push(corner);
            }
        }
        self.edges.push([corners[1], corners[0]]);
        Ok(corners)
    }
}

pub(super) fn triangles(bytes: &[u8], count: usize) -> Decoded<Vec<u32>> {
    let mut data = Stream(bytes);
    if data.byte()? != 0xe1 {
        return Err("its header is unknown");
    }
    if !count.is_multiple_of(3) {
        return Err("its count is not a multiple of 3");
    }
    let (codes, table) = (data.take(count / 3)?, data.take_last(16)?);
    let (edges, vertices) = Default::default();
    let mut decoder = Decoder { data, table, edges, vertices, next: 0, last: 0 };
    let mut indices = Vec::with_capacity(count);
    for code in codes {
        let [a, b, c] = match code >> 4 {
            15 => decoder.apart(code & 15)?,
            age => decoder.on_recent_edge(age, code & 15)?,
        };
        decoder.edges.push([c, b]);
        decoder.edges.push([a, c]);
        indices.extend([a, b, c]);
    }
    decoder.data.finish()?;
    Ok(indices)
}

pub(super) fn sequence(bytes: &[u8], count: usize) -> Decoded<Vec<u32>> {
    let mut data = Stream(bytes);
    if data.byte()? != 0xd1 {
        return Err("its header is unknown");
    }
    data.take_last(4)?;
    let mut baselines = [0u32; 2];
    let mut indices = Vec::new();
    for _ in 0..count {
        let code = data.varint()?;
        let baseline = &mut baselines[(code & 1) as usize];
        *baseline = baseline.wrapping_add(unzigzag(code >> 1));
        indices.push(*baseline);
    }
    data.finish()?;
    Ok(indices)
}
