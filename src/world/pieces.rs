//! Several small boxes in place of one large one, for a slanting cone or cylinder.

use glam::DAffine3;

use crate::scene::bounds::Bounds;
use crate::scene::form::{Form, cone_slice_bounds};

/// Each piece is a leaf, so this bounds the growth of the BVH.
const MOST_PIECES: u32 = 4;
/// Pieces are halved only if that leaves at most this share of their boxes' area.
const WORTHWHILE: f64 = 0.8;

/// Boxes that between them hold the form, whose one box is `whole`.
pub(super) fn boxes(form: &Form, transform: &DAffine3, whole: Bounds) -> Vec<Bounds> {
    let mut best = vec![whole];
    let &Form::Cone { slope, .. } = form else { return best };
    let area = |boxes: &[Bounds]| boxes.iter().map(Bounds::half_area).sum::<f64>();
    for count in (1..=MOST_PIECES.ilog2()).map(|halvings| 1 << halvings) {
        let height = |cut: u32| 2.0 * f64::from(cut) / f64::from(count) - 1.0;
        let slice = |piece| cone_slice_bounds(slope, transform, [height(piece), height(piece + 1)]);
        let halves: Vec<Bounds> = (0..count).map(slice).collect();
        if area(&halves) >= WORTHWHILE * area(&best) {
            break;
        }
        best = halves;
    }
    best
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;
    use crate::scene::form::cone_radius;

    #[test]
    fn a_slanting_rod_is_cut_up_and_an_upright_one_is_not() {
        let slope = 0.3;
        let form = Form::Cone { slope, open: false };
        let upright = DAffine3::from_scale(DVec3::new(0.01, 1.0, 0.01));
        assert_eq!(boxes(&form, &upright, form.bounds(&upright)).len(), 1);

        let turn = DQuat::from_rotation_arc(DVec3::Y, DVec3::ONE.normalize());
        let slanting = DAffine3::from_quat(turn) * upright;
        let pieces = boxes(&form, &slanting, form.bounds(&slanting));
        assert_eq!(pieces.len(), MOST_PIECES as usize);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (y, (sin, cos)) = (2.0 * random.f64() - 1.0, (7.0 * random.f64()).sin_cos());
            let side = DVec3::new(cos, 0.0, sin) * cone_radius(slope, y) + DVec3::Y * y;
            assert!(pieces.iter().any(|piece| piece.contains(slanting.transform_point3(side))));
        }
    }
}
