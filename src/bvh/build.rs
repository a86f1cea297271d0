//! Builds a BVH from the top down, on all cores.

use rayon::prelude::*;

use super::split::{Spread, split};
use super::{Aabb, Bvh, Bvh4, Child, Item, MAX_DEPTH, Node, WIDTH};

/// A subtree of fewer items than this is one task.
const TASK_ITEMS: usize = 1 << 12;
/// Levels kept for the open nodes above the boxed ones, enough for 2^24 endless items.
const OPEN_DEPTH: usize = 12;

/// A BVH over the items, and their numbers in the order of its leaves.
/// The result does not depend on the number of threads.
pub(crate) fn build(mut items: Vec<Item>, method: Bvh) -> (Bvh4, Vec<u32>) {
    let unboxed = if method == Bvh::None { items.len() } else { lift_outsized(&mut items) };
    let mut bvh = Bvh4 { nodes: Vec::new(), root: 0, depth: 0, bounds: Aabb::EMPTY };
    let mut tops: Vec<Child> = (0..unboxed).map(Child::leaf).collect();
    if unboxed < items.len() {
        let spread = Spread::of(&items[unboxed..]);
        let set = Set { items: &mut items[unboxed..], first: unboxed, spread };
        let subtree = set.grow_in_parallel(method, MAX_DEPTH - OPEN_DEPTH);
        bvh.bounds = spread.bounds;
        bvh.depth = subtree.depth;
        bvh.nodes = subtree.joined(unboxed + OPEN_DEPTH);
        tops.push(Child::node(0));
    }
    bvh.root = gather_under_open_nodes(&mut bvh, tops);
    (bvh, items.iter().map(Item::id).collect())
}

/// Moves to the front the items that every ray should test, and counts them: endless ones, and a
/// few that dwarf all the rest, such as a floor, which would coarsen a quantised BVH.
fn lift_outsized(items: &mut [Item]) -> usize {
    const MOST_LIFTED: usize = 4;
    let endless = move_to_front(items, |item| !item.bounds().is_finite());
    let finite = &mut items[endless..];
    let width = |bounds: Aabb| bounds.size().max_element();
    let whole = width(Spread::of(finite).bounds);
    let is_large = |item: &Item| width(item.bounds()) > whole / 4.0;
    let rest = finite.iter().filter(|item| !is_large(item));
    let (count, rest) = rest.fold((0, Aabb::EMPTY), |(n, all), i| (n + 1, all.union(i.bounds())));
    let dwarfed = count > 0 && finite.len() - count <= MOST_LIFTED && width(rest) < whole / 256.0;
    endless + if dwarfed { move_to_front(finite, is_large) } else { 0 }
}

fn move_to_front(items: &mut [Item], chosen: impl Fn(&Item) -> bool) -> usize {
    let mut count = 0;
    for i in 0..items.len() {
        if chosen(&items[i]) {
            items.swap(count, i);
            count += 1;
        }
    }
    count
}

/// Adds levels of open nodes until one node is above all of `tops`, and returns it.
fn gather_under_open_nodes(bvh: &mut Bvh4, mut tops: Vec<Child>) -> u32 {
    loop {
        if let [only] = tops[..]
            && !only.is_leaf()
        {
            return only.index() as u32;
        }
        let mut gather = |children: &[Child]| {
            let mut node = Node::EMPTY;
            for (slot, &child) in children.iter().enumerate() {
                node.set(slot, child, Aabb::EVERYTHING);
            }
            bvh.nodes.push(node);
            Child::node(bvh.nodes.len() as u32 - 1)
        };
        tops = if tops.is_empty() {
            vec![gather(&[])]
        } else {
            tops.chunks(WIDTH).map(gather).collect()
        };
        bvh.depth += 1;
    }
}

/// Nodes in depth-first order. A child's index counts from its parent, so that pieces made by
/// different threads can be laid end to end.
struct Subtree {
    pieces: Vec<Vec<Node>>,
    depth: usize,
}

impl Subtree {
    fn len(&self) -> usize {
        self.pieces.iter().map(Vec::len).sum()
    }

    fn joined(self, spare: usize) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(self.len() + spare);
        for mut node in self.pieces.into_iter().flatten() {
            for child in node.children.iter_mut().filter(|child| !child.is_leaf()) {
                *child = Child::node((nodes.len() + child.index()) as u32);
            }
            nodes.push(node);
        }
        nodes
    }
}

/// Items that will share a subtree.
struct Set<'a> {
    items: &'a mut [Item],
    /// The place of the first among all the leaves.
    first: usize,
    spread: Spread,
}

impl Set<'_> {
    fn grow_in_parallel(self, method: Bvh, levels: usize) -> Subtree {
        if self.items.len() < TASK_ITEMS {
            let mut nodes = Vec::with_capacity(self.items.len() / 2 + 1);
            let depth = self.grow(method, levels, &mut nodes);
            return Subtree { pieces: vec![nodes], depth };
        }
        let grow = |set: Self| {
            let (first, bounds) = (set.first, set.spread.bounds);
            (first, bounds, (set.items.len() > 1).then(|| set.grow_in_parallel(method, levels - 1)))
        };
        let children: Vec<_> =
            self.quarter(method, levels).into_par_iter().flatten().map(grow).collect();
        let mut whole = Subtree { pieces: vec![vec![Node::EMPTY]], depth: 1 };
        for (slot, (first, bounds, subtree)) in children.into_iter().enumerate() {
            let child =
                subtree.as_ref().map_or(Child::leaf(first), |_| Child::node(whole.len() as u32));
            whole.pieces[0][0].set(slot, child, bounds);
            if let Some(subtree) = subtree {
                whole.depth = whole.depth.max(subtree.depth + 1);
                whole.pieces.extend(subtree.pieces);
            }
        }
        whole
    }

    /// Appends the subtree, which has at most `levels` levels, and returns its depth.
    fn grow(self, method: Bvh, levels: usize, nodes: &mut Vec<Node>) -> usize {
        let index = nodes.len();
        nodes.push(Node::EMPTY);
        if self.items.len() <= WIDTH {
            for (slot, item) in self.items.iter().enumerate() {
                nodes[index].set(slot, Child::leaf(self.first + slot), item.bounds());
            }
            return 1;
        }
        let mut depth = 0;
        for (slot, set) in self.quarter(method, levels).into_iter().flatten().enumerate() {
            let bounds = set.spread.bounds;
            let mut child = Child::leaf(set.first);
            if set.items.len() > 1 {
                child = Child::node((nodes.len() - index) as u32);
                depth = depth.max(set.grow(method, levels - 1, nodes));
            }
            nodes[index].set(slot, child, bounds);
        }
        depth + 1
    }

    /// Splits the widest part until there are four. Where an uneven split might need more than
    /// `levels` levels, it makes even ones.
    fn quarter(self, method: Bvh, levels: usize) -> [Option<Self>; WIDTH] {
        let even = self.items.len() as u64 > (WIDTH as u64).pow(levels as u32 - 1);
        let urgency = |set: &Self| match set.items.len() {
            1 => (0, 0),
            count if even => (0, count),
            // Areas are not negative, so their bits sort as they do.
            count => (set.spread.bounds.half_area().to_bits(), count),
        };
        let mut parts = [Some(self), None, None, None];
        for free in 1..WIDTH {
            let urgencies = parts.iter().flatten().map(urgency).enumerate();
            let Some((slot, _)) = urgencies.max_by_key(|&(_, urgency)| urgency) else { break };
            let Some(set) = parts[slot].take() else { break };
            let cut = split(set.items, &set.spread, if even { Bvh::Median } else { method });
            let (near, far) = set.items.split_at_mut(cut.count);
            parts[slot] = Some(Self { items: near, first: set.first, spread: cut.sides[0] });
            parts[free] =
                Some(Self { items: far, first: set.first + cut.count, spread: cut.sides[1] });
        }
        parts
    }
}
