//! The heap of 16-byte cells that holds all of a world but its texels.

use glam::{DAffine3, Vec3};

pub(super) type Cell = [u32; 4];

pub(super) fn floats(values: impl Into<[f32; 4]>) -> Cell {
    values.into().map(f32::to_bits)
}

pub(super) fn with_word(vector: Vec3, word: u32) -> Cell {
    [vector.x.to_bits(), vector.y.to_bits(), vector.z.to_bits(), word]
}

pub(super) fn rows(affine: &DAffine3) -> [Cell; 3] {
    [0, 1, 2].map(|row| floats(affine.matrix3.row(row).extend(affine.translation[row]).as_vec4()))
}

/// Cells from some address of the heap on.
pub(super) struct Heap {
    pub start: usize,
    pub cells: Vec<Cell>,
}

impl Heap {
    /// The address of the next cell. The heap's size is checked before any address is used.
    pub fn end(&self) -> u32 {
        (self.start + self.cells.len()) as u32
    }

    /// Returns the address of the first.
    pub fn add(&mut self, cells: impl IntoIterator<Item = Cell>) -> u32 {
        let address = self.end();
        self.cells.extend(cells);
        address
    }
}
