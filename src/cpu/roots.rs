//! Where a ray's line crosses an analytic shape.

use glam::{DVec3, DVec4, Vec3Swizzles};

use crate::scene::form::{Form, Quadric, cone_radius};

/// Stands for a crossing that does not exist: it is behind every ray.
const NEVER: f64 = -1e150;

/// Distances along a line. Even slots enter the form and odd slots leave it.
pub(super) struct Crossings {
    pub distances: [f64; 4],
    /// The face that the line enters by, and the one that it leaves by.
    pub faces: [u32; 2],
}

/// The part of a line that is inside a convex form.
#[derive(Clone, Copy)]
struct Span {
    ends: [f64; 2],
    faces: [u32; 2],
}

impl Span {
    const ALL: Self = Self::between(NEVER, -NEVER);
    const NONE: Self = Self::between(-NEVER, NEVER);

    const fn between(enter: f64, leave: f64) -> Self {
        Self { ends: [enter, leave], faces: [0; 2] }
    }

    /// Keeps what is behind a face. The line starts `height` above it, and rises at `rate`.
    fn clipped(mut self, height: f64, rate: f64, face: u32) -> Self {
        if rate == 0.0 {
            return if height > 0.0 { Self::NONE } else { self };
        }
        let (distance, end) = (-height / rate, usize::from(rate > 0.0));
        if (distance - self.ends[end]) * rate < 0.0 {
            (self.ends[end], self.faces[end]) = (distance, face);
        }
        self
    }

    fn crossings(self) -> Crossings {
        let [enter, leave] = if self.ends[0] <= self.ends[1] { self.ends } else { [NEVER; 2] };
        Crossings { distances: [enter, leave, NEVER, NEVER], faces: self.faces }
    }
}

/// Entry and exit of a sphere whose centre is `offset` behind the ray's origin.
///
/// The discriminant comes from the closest approach, which keeps its digits when the sphere is
/// small and far away (Haines et al., Ray Tracing Gems, 2019).
pub(super) fn sphere(offset: DVec3, direction: DVec3, radius: f64) -> Option<[f64; 2]> {
    let inverse_square = direction.length_squared().recip();
    let closest = -offset.dot(direction) * inverse_square;
    let room = radius * radius - (offset + direction * closest).length_squared();
    (room >= 0.0).then(|| {
        let half_chord = (room * inverse_square).sqrt();
        [closest - half_chord, closest + half_chord]
    })
}

pub(super) fn crossings(form: &Form, origin: DVec3, direction: DVec3) -> Crossings {
    let by_plane = |span: Span, (plane, face): (DVec4, u32)| {
        span.clipped(plane.dot(origin.extend(1.0)), plane.truncate().dot(direction), face)
    };
    match form {
        Form::Sphere => {
            sphere(origin, direction, 1.0).map_or(Span::NONE, |[a, b]| Span::between(a, b))
        }
        Form::HalfSpace => Span::ALL.clipped(origin.y, direction.y, 0),
        Form::Cube => (0..3).fold(Span::ALL, |span, axis| {
            let (start, rate, face) = (origin[axis], direction[axis], 2 * axis as u32);
            span.clipped(start - 1.0, rate, face).clipped(-start - 1.0, -rate, face + 1)
        }),
        Form::Polyhedron(planes) => planes.iter().copied().zip(0..).fold(Span::ALL, by_plane),
        &Form::Disc { inner_radius } => {
            let radius = (origin - direction * (origin.y / direction.y)).xz().length();
            let hit = (inner_radius..=1.0).contains(&radius);
            if hit { Span::ALL.clipped(origin.y, direction.y, 0) } else { Span::NONE }
        }
        &Form::Cone { slope, open } => {
            return from_closest(origin, direction, |o, d| cone(slope, open, o, d));
        }
        Form::Quadric(shape) => {
            return from_closest(origin, direction, |o, d| quadric(shape, o, d));
        }
        &Form::Torus { minor_radius } => {
            return from_closest(origin, direction, |o, d| torus(minor_radius, o, d));
        }
    }
    .crossings()
}

/// Solves with a unit direction from the line's point nearest the form's centre, where the
/// polynomial's terms are small and do not cancel.
fn from_closest(
    origin: DVec3,
    direction: DVec3,
    solve: impl Fn(DVec3, DVec3) -> Crossings,
) -> Crossings {
    let inverse_length = direction.length_recip();
    let unit = direction * inverse_length;
    let closest = -origin.dot(unit);
    let mut crossings = solve(origin + unit * closest, unit);
    crossings.distances = crossings.distances.map(|t| (t + closest) * inverse_length);
    crossings
}

/// Where `a t^2 + 2 b t + c` falls through 0 and where it rises through 0, each by the formula
/// that does not cancel. A tiny `a` stands in for 0, and sends one root very far away.
fn quadratic(a: f64, b: f64, c: f64) -> Option<[f64; 2]> {
    let a = if a.abs() < 1e-100 { 1e-100 } else { a };
    let discriminant = b * b - a * c;
    (discriminant > 0.0).then(|| {
        let q = -(b + discriminant.sqrt().copysign(b));
        if b.is_sign_negative() { [c / q, q / a] } else { [q / a, c / q] }
    })
}

fn cone(slope: f64, open: bool, origin: DVec3, direction: DVec3) -> Crossings {
    let (radius, widening) = (cone_radius(slope, origin.y), slope * direction.y);
    let a = direction.xz().length_squared() - widening * widening;
    let b = origin.xz().dot(direction.xz()) - radius * widening;
    let c = origin.xz().length_squared() - radius * radius;
    let side = match quadratic(a, b, c) {
        Some([enter, leave]) if enter <= leave => Span::between(enter, leave),
        // The line is steeper than the side, and crosses both nappes: ours is where it widens.
        Some([enter, _]) if widening > 0.0 => Span::between(enter, -NEVER),
        Some([_, leave]) => Span::between(NEVER, leave),
        // Through the very tip.
        None if a < 0.0 => Span::ALL.clipped(-radius, -widening, 0),
        None => Span::NONE,
    };
    let span =
        side.clipped(origin.y - 1.0, direction.y, 1).clipped(-origin.y - 1.0, -direction.y, 2);
    let mut crossings = span.crossings();
    for end in 0..2 {
        if open && span.faces[end] != 0 {
            crossings.distances[end] = NEVER;
        }
    }
    crossings
}

fn quadric(shape: &Quadric, origin: DVec3, direction: DVec3) -> Crossings {
    let half = shape.square * origin;
    let a = direction.dot(shape.square * direction);
    let b = direction.dot(half + shape.linear / 2.0);
    let c = origin.dot(half + shape.linear) + shape.constant;
    let [enter, leave] = quadratic(a, b, c).unwrap_or([NEVER; 2]);
    Crossings { distances: [enter, leave, NEVER, NEVER], faces: [0; 2] }
}

/// The quartic's turning points cut the line into four stretches with at most one root each.
/// Those are bisected on the distance from the ring, which unlike the quartic keeps its digits.
fn torus(minor_radius: f64, origin: DVec3, direction: DVec3) -> Crossings {
    let mut crossings = Span::NONE.crossings();
    let room = (1.0 + minor_radius).powi(2) * 1.01 - origin.length_squared();
    if room <= 0.0 {
        return crossings;
    }
    let reach = room.sqrt();
    // The quartic's derivative is 4 (t^3 + p t + q).
    let p = origin.length_squared() + 1.0
        - minor_radius * minor_radius
        - 2.0 * direction.xz().length_squared();
    let q = -2.0 * origin.xz().dot(direction.xz());
    let [first, second, third] = cubic(p, q).map(|t| t.clamp(-reach, reach));
    let inside = |t: f64| {
        let point = origin + direction * t;
        (point.xz().length() - 1.0).powi(2) + point.y * point.y < minor_radius * minor_radius
    };
    let mut found = 0;
    for [mut near, mut far] in [[-reach, first], [first, second], [second, third], [third, reach]] {
        let starts_inside = inside(near);
        if starts_inside != inside(far) {
            for _ in 0..42 {
                let middle = near.midpoint(far);
                (near, far) =
                    if inside(middle) == starts_inside { (middle, far) } else { (near, middle) };
            }
            crossings.distances[found] = near.midpoint(far);
            found += 1;
        }
    }
    crossings
}

/// The real roots of `t^3 + p t + q` in rising order; a lone one is repeated.
fn cubic(p: f64, q: f64) -> [f64; 3] {
    let discriminant = q * q / 4.0 + p * p * p / 27.0;
    if discriminant >= 0.0 {
        let u = -(q.abs() / 2.0 + discriminant.sqrt()).max(1e-100).cbrt().copysign(q);
        return [u - p / (3.0 * u); 3];
    }
    let radius = (-p / 3.0).sqrt();
    let angle = (-q / (2.0 * radius.powi(3))).clamp(-1.0, 1.0).acos() / 3.0;
    [1.0, 2.0, 0.0].map(|k| 2.0 * radius * (angle + k * std::f64::consts::TAU / 3.0).cos())
}
