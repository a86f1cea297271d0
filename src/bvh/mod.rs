//! Bounding volume hierarchies (BVHs), four children to a node. Nothing here knows what the boxes hold.

mod aabb;
mod build;
mod item;
mod split;
#[cfg(test)]
mod tests;

pub(crate) use aabb::Aabb;
pub(crate) use build::build;
pub(crate) use item::Item;

/// Children of a node.
pub(crate) const WIDTH: usize = 4;

/// No path from the root passes more nodes than this, whatever the boxes.
pub(crate) const MAX_DEPTH: usize = 40;

/// How the bounding volume hierarchy over a scene's primitives is split. All ways give the same picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bvh {
    /// By the surface-area heuristic, which traces fastest.
    #[default]
    Sah,
    /// Into halves of equal count along the longest axis.
    Median,
    /// At the middle of the longest axis.
    Midpoint,
    /// Not at all: every ray tests every primitive.
    None,
}

/// A BVH whose leaves are single items, numbered by their place in [`build`]'s order.
#[derive(Debug)]
pub(crate) struct Bvh4 {
    pub nodes: Vec<Node>,
    pub root: u32,
    /// The most nodes on any path.
    pub depth: usize,
    /// Around every item that is under a box test.
    pub bounds: Aabb,
}

impl Bvh4 {
    /// Gives leaf i the number `numbers[i]`.
    pub fn renumber_leaves(&mut self, numbers: &[u32]) {
        let children = self.nodes.iter_mut().flat_map(|node| &mut node.children);
        for leaf in children.filter(|child| child.is_leaf() && **child != Child::NONE) {
            *leaf = Child::leaf(numbers[leaf.index()] as usize);
        }
    }
}

/// Up to four children, in the first slots, with their boxes laid out for SIMD.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(16))]
pub(crate) struct Node {
    /// The low x, y and z of each child, then the high ones.
    pub sides: [[f32; WIDTH]; 6],
    pub children: [Child; WIDTH],
}

impl Node {
    const EMPTY: Self = {
        let (low, high) = ([f32::INFINITY; WIDTH], [f32::NEG_INFINITY; WIDTH]);
        Self { sides: [low, low, low, high, high, high], children: [Child::NONE; WIDTH] }
    };

    fn set(&mut self, slot: usize, child: Child, bounds: Aabb) {
        self.children[slot] = child;
        for axis in 0..3 {
            self.sides[axis][slot] = bounds.min[axis];
            self.sides[axis + 3][slot] = bounds.max[axis];
        }
    }

    pub fn children(&self) -> &[Child] {
        &self.children[..self.children.iter().take_while(|&&c| c != Child::NONE).count()]
    }

    pub fn child_bounds(&self, slot: usize) -> Aabb {
        let corner =
            |first: usize| std::array::from_fn(|axis| self.sides[first + axis][slot]).into();
        Aabb { min: corner(0), max: corner(3) }
    }

    /// Every ray visits all the children of an open node: their boxes are endless.
    pub fn is_open(&self) -> bool {
        self.sides[0][0] == f32::NEG_INFINITY
    }
}

/// A node or a leaf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Child(u32);

impl Child {
    const LEAF: u32 = 1 << 31;
    pub const NONE: Self = Self(u32::MAX);

    pub fn node(index: u32) -> Self {
        Self(index)
    }

    fn leaf(index: usize) -> Self {
        Self(index as u32 | Self::LEAF)
    }

    pub fn is_leaf(self) -> bool {
        self.0 & Self::LEAF != 0
    }

    pub fn index(self) -> usize {
        (self.0 & !Self::LEAF) as usize
    }
}
