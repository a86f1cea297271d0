//! A `sphere_sweep` as balls and the cones that touch each two.

use glam::DVec4;

use crate::scene::Shape;

/// A curve is cut into straight pieces that turn by no more than this many degrees...
const TURN: f64 = 2.5;
/// ...or into this many between two of its points.
const MOST_PIECES: f64 = 32.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    Linear,
    CatmullRom,
    BSpline,
}

/// `controls` are centres with their radii. The sweep is the union of the shapes.
pub(crate) fn sweep(curve: Curve, controls: &[DVec4]) -> impl Iterator<Item = Shape> {
    let segments = controls.windows(4).filter(move |_| curve != Curve::Linear).enumerate();
    let curved = segments.flat_map(move |(index, four)| {
        let at = move |share: f64| point_on(curve, four, share);
        let pieces = pieces(at);
        (u32::from(index > 0)..=pieces).map(move |end| at(f64::from(end) / f64::from(pieces)))
    });
    let straight = controls.iter().copied().filter(move |_| curve == Curve::Linear);
    let mut last = None;
    straight.chain(curved).flat_map(move |ball| {
        let ball = ball.with_w(ball.w.abs());
        let sphere = (ball.w > 0.0).then(|| Shape::sphere(ball.truncate().into(), ball.w));
        last.replace(ball).and_then(|last| tangent_cone(last, ball)).into_iter().chain(sphere)
    })
}

/// Between the middle two of four controls.
fn point_on(curve: Curve, four: &[DVec4], t: f64) -> DVec4 {
    let s = 1.0 - t;
    let weights = if curve == Curve::BSpline {
        let inner = |t: f64| (3.0 * t - 6.0) * t * t + 4.0;
        [s * s * s, inner(t), inner(s), t * t * t].map(|weight| weight / 6.0)
    } else {
        let inner = |t: f64| (3.0 * t - 5.0) * t * t + 2.0;
        [-t * s * s, inner(t), inner(s), -s * t * t].map(|weight| weight / 2.0)
    };
    four.iter().zip(weights).map(|(&control, weight)| control * weight).sum()
}

fn pieces(at: impl Fn(f64) -> DVec4) -> u32 {
    let heading = |eighth: u8| {
        let start = f64::from(eighth) / 8.0;
        (at(start + 0.125) - at(start)).normalize_or_zero()
    };
    let turns = (1..8).map(|next| heading(next).distance(heading(next - 1)));
    (turns.sum::<f64>().to_degrees() / TURN).ceil().clamp(1.0, MOST_PIECES).max(1.0) as u32
}

/// `None` if one ball holds the other.
fn tangent_cone(a: DVec4, b: DVec4) -> Option<Shape> {
    let (axis, length) = (b - a).truncate().normalize_and_length();
    let sine = (a.w - b.w) / length;
    let cosine = (1.0 - sine * sine).sqrt();
    let rim = |ball: DVec4| (ball.truncate() + axis * ball.w * sine).into();
    (cosine > 1e-6 && a.w + b.w > 0.0)
        .then(|| Shape::cone(rim(a), rim(b), a.w * cosine, b.w * cosine))
}
