//! Ways to part a set of items in two.

use glam::{UVec3, Vec3A};
use rayon::prelude::*;

use super::{Aabb, Bvh, Item};

const BINS: usize = 32;
/// Sets larger than this are binned on all cores.
const PARALLEL_ITEMS: usize = 1 << 16;

/// The box around some items, and the box around their doubled centres.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub bounds: Aabb,
    centers: Aabb,
}

impl Spread {
    const EMPTY: Self = Self { bounds: Aabb::EMPTY, centers: Aabb::EMPTY };

    pub fn of(items: &[Item]) -> Self {
        items.iter().fold(Self::EMPTY, Self::with)
    }

    fn with(self, item: &Item) -> Self {
        let center = item.doubled_center();
        Self {
            bounds: self.bounds.union(item.bounds()),
            centers: self.centers.union(Aabb { min: center, max: center }),
        }
    }
}

/// Items reordered so that the first `count` are one side. Neither side is empty.
pub(super) struct Split {
    pub count: usize,
    pub sides: [Spread; 2],
}

/// Parts two or more items. Where `method` cannot, as when their centres coincide, it halves them.
pub(super) fn split(items: &mut [Item], spread: &Spread, method: Bvh) -> Split {
    let axis = spread.centers.size().max_position();
    let found = match method {
        Bvh::Sah if items.len() > 2 => by_surface_area(items, spread),
        Bvh::Midpoint => {
            let middle = spread.centers.min[axis].midpoint(spread.centers.max[axis]);
            Some(partition(items, |item| item.doubled_center()[axis] < middle))
        }
        _ => None,
    };
    found.filter(|split| (1..items.len()).contains(&split.count)).unwrap_or_else(|| {
        let count = items.len() / 2;
        let position = |item: &Item| item.doubled_center()[axis];
        items.select_nth_unstable_by(count, |a, b| position(a).total_cmp(&position(b)));
        Split { count, sides: [Spread::of(&items[..count]), Spread::of(&items[count..])] }
    })
}

fn by_surface_area(items: &mut [Item], spread: &Spread) -> Option<Split> {
    // Clearing and sweeping the bins would outweigh the work on a small set.
    match items.len() {
        ..=8 => by_bins::<6>(items, spread),
        9..=64 => by_bins::<12>(items, spread),
        _ => by_bins::<BINS>(items, spread),
    }
}

fn by_bins<const N: usize>(items: &mut [Item], spread: &Spread) -> Option<Split> {
    let low = spread.centers.min;
    let size = spread.centers.size();
    let scale = Vec3A::select(size.cmpgt(Vec3A::splat(1e-30)), N as f32 / size, Vec3A::ZERO);
    let position = |item: &Item| (item.doubled_center() - low) * scale;
    let fill = |items: &[Item]| {
        let mut bins = Bins::<N>::EMPTY;
        for item in items {
            bins.add(position(item).min(Vec3A::splat(N as f32 - 1.0)).as_uvec3(), item.bounds());
        }
        bins
    };
    let bins = if items.len() > PARALLEL_ITEMS {
        items.par_chunks(PARALLEL_ITEMS / 2).map(fill).reduce(|| Bins::EMPTY, Bins::merged)
    } else {
        fill(items)
    };
    let (axis, boundary) = bins.cheapest_boundary()?;
    let (limit, bit) = (Vec3A::splat(boundary as f32), 1 << axis);
    Some(partition(items, |item| position(item).cmplt(limit).bitmask() & bit != 0))
}

/// For each axis, the items in each of N slabs.
struct Bins<const N: usize> {
    bounds: [[Aabb; N]; 3],
    counts: [[u32; N]; 3],
}

impl<const N: usize> Bins<N> {
    const EMPTY: Self = Self { bounds: [[Aabb::EMPTY; N]; 3], counts: [[0; N]; 3] };

    fn add(&mut self, slabs: UVec3, bounds: Aabb) {
        for (axis, slab) in slabs.to_array().into_iter().enumerate() {
            let slab = slab as usize;
            self.bounds[axis][slab] = self.bounds[axis][slab].union(bounds);
            self.counts[axis][slab] += 1;
        }
    }

    fn merged(mut self, other: Self) -> Self {
        for axis in 0..3 {
            for slab in 0..N {
                self.bounds[axis][slab] = self.bounds[axis][slab].union(other.bounds[axis][slab]);
                self.counts[axis][slab] += other.counts[axis][slab];
            }
        }
        self
    }

    /// The axis, and the first slab of the far side, that least sum area times count.
    fn cheapest_boundary(&self) -> Option<(usize, usize)> {
        let (mut best, mut least) = (None, f32::INFINITY);
        for (axis, (bounds, counts)) in self.bounds.iter().zip(&self.counts).enumerate() {
            // An empty side has an infinite area and no count; the NaN that follows never wins.
            let mut far_costs = [0.0; N];
            let (mut side, mut count) = (Aabb::EMPTY, 0);
            for slab in (1..N).rev() {
                (side, count) = (side.union(bounds[slab]), count + counts[slab]);
                far_costs[slab] = side.half_area() * count as f32;
            }
            (side, count) = (Aabb::EMPTY, 0);
            for slab in 1..N {
                (side, count) = (side.union(bounds[slab - 1]), count + counts[slab - 1]);
                let cost = side.half_area() * count as f32 + far_costs[slab];
                if cost < least {
                    (best, least) = (Some((axis, slab)), cost);
                }
            }
        }
        best
    }
}

/// Swaps every item, with no branch on the side that it falls on, which cannot be predicted.
fn partition(items: &mut [Item], is_near: impl Fn(&Item) -> bool) -> Split {
    let mut count = 0;
    for i in 0..items.len() {
        let near = is_near(&items[i]);
        items.swap(count, i);
        count += usize::from(near);
    }
    Split { count, sides: [Spread::of(&items[..count]), Spread::of(&items[count..])] }
}
