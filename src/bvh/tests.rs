use glam::Vec3A;

use super::*;

const METHODS: [Bvh; 4] = [Bvh::Sah, Bvh::Median, Bvh::Midpoint, Bvh::None];

fn cube(center: Vec3A, half: f32) -> Aabb {
    Aabb { min: center - half, max: center + half }
}

/// Checks that each item is one leaf, inside every box above it, and that the depth is as stated.
fn build_and_validate(boxes: &[Aabb], method: Bvh) -> Bvh4 {
    let items = boxes.iter().zip(0..).map(|(&bounds, id)| Item::new(bounds, id)).collect();
    let (bvh, order) = build(items, method);
    let mut seen = vec![0; boxes.len()];
    let mut deepest = 0;
    let mut pending = vec![(bvh.root as usize, Aabb::EVERYTHING, 1)];
    while let Some((index, outer, depth)) = pending.pop() {
        deepest = deepest.max(depth);
        let node = &bvh.nodes[index];
        for (slot, child) in node.children().iter().enumerate() {
            let bounds = node.child_bounds(slot);
            assert_eq!(outer.union(bounds), outer);
            assert_eq!(node.is_open(), !bounds.is_finite());
            if child.is_leaf() {
                let id = order[child.index()] as usize;
                assert_eq!(bounds.union(boxes[id]), bounds);
                seen[id] += 1;
            } else {
                pending.push((child.index(), bounds, depth + 1));
            }
        }
    }
    assert!(seen.iter().all(|&times| times == 1), "{method:?}");
    assert!(deepest <= bvh.depth && bvh.depth <= MAX_DEPTH, "{method:?}: {}", bvh.depth);
    bvh
}

#[test]
fn random_boxes_make_sound_bvhs() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in [0, 1, 2, 4, 5, 17, 300, 70_000] {
        let mut any = |i: usize| {
            let center = Vec3A::new(random.f32(), random.f32(), random.f32());
            if i % 97 == 3 { Aabb::EVERYTHING } else { cube(center, random.f32() * 0.01) }
        };
        let boxes: Vec<Aabb> = (0..count).map(&mut any).collect();
        for method in METHODS {
            build_and_validate(&boxes, method);
        }
    }
}

#[test]
fn identical_and_exponentially_spread_boxes_stay_within_the_depth() {
    let identical = vec![cube(Vec3A::ONE, 1.0); 10_000];
    let spread = (-120..60).map(|k| cube(Vec3A::X * 2f32.powi(k), 2f32.powi(k - 4)));
    let spread: Vec<Aabb> = spread.cycle().take(5000).collect();
    for method in METHODS {
        assert_eq!(build_and_validate(&identical, method).depth, 7);
        build_and_validate(&spread, method);
    }
}

#[test]
fn a_vast_floor_is_kept_out_of_the_boxed_bvh() {
    let mut boxes: Vec<Aabb> = (0..9).map(|i| cube(Vec3A::X * i as f32, 0.5)).collect();
    boxes.push(cube(Vec3A::ZERO, 1e6));
    assert_eq!(build_and_validate(&boxes, Bvh::Sah).bounds.size().x, 9.0);
}
