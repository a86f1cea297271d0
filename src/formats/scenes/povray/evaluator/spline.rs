//! Curves through values.

use super::math::Parts;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum SplineKind {
    #[default]
    Linear,
    Quadratic,
    Cubic,
    Natural,
}

impl SplineKind {
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "linear_spline" => Some(Self::Linear),
            "quadratic_spline" => Some(Self::Quadratic),
            "cubic_spline" => Some(Self::Cubic),
            "natural_spline" => Some(Self::Natural),
            _ => None,
        }
    }
}

/// It has at least one point by the time that it is used.
#[derive(Clone, Debug, Default)]
pub(super) struct Spline {
    pub kind: SplineKind,
    /// How many parts its values have.
    pub count: u8,
    /// In the order of their times, of which no two are equal.
    points: Vec<(f64, Parts)>,
    /// The second derivatives of the natural spline.
    bends: Vec<Parts>,
}

impl Spline {
    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// A later point replaces one of the same time.
    pub fn extend(&mut self, points: Vec<(f64, Parts)>) {
        self.points.extend(points);
        self.points.reverse();
        self.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.points.dedup_by_key(|point| point.0);
        self.bends = vec![[0.0; 5]; self.len()];
        (0..5).for_each(|part| self.solve_bends(part));
    }

    /// A tridiagonal system, by elimination and back substitution.
    fn solve_bends(&mut self, part: usize) {
        let inner = 1..self.len().saturating_sub(1);
        let mut ratios = vec![0.0; self.len()];
        for i in inner.clone() {
            let (before, after) = (self.span(i - 1), self.span(i));
            let pivot = 2.0 * (before + after) - before * ratios[i - 1];
            let change = 6.0 * (self.slope(i, part) - self.slope(i - 1, part));
            ratios[i] = after / pivot;
            self.bends[i][part] = (change - before * self.bends[i - 1][part]) / pivot;
        }
        for i in inner.rev() {
            self.bends[i][part] -= ratios[i] * self.bends[i + 1][part];
        }
    }

    fn span(&self, segment: usize) -> f64 {
        self.points[segment + 1].0 - self.points[segment].0
    }

    fn slope(&self, segment: usize, part: usize) -> f64 {
        (self.points[segment + 1].1[part] - self.points[segment].1[part]) / self.span(segment)
    }

    /// Beyond its ends it stays put. A cubic spline's outermost points only steer it.
    pub fn at(&self, time: f64, kind: SplineKind) -> Parts {
        let (margin, kind) = match (kind, self.len()) {
            (_, ..3) => (0, SplineKind::Linear),
            (SplineKind::Cubic, _) => (1, kind),
            _ => (0, kind),
        };
        let (first, last) = (margin, self.len() - 1 - margin);
        let next = self.points.partition_point(|point| point.0 <= time);
        if next <= first || next > last {
            return self.points[next.clamp(first, last)].1;
        }
        std::array::from_fn(|part| self.within(next - 1, time, kind, part))
    }

    fn within(&self, segment: usize, time: f64, kind: SplineKind, part: usize) -> f64 {
        let slope = |segment| self.slope(segment, part);
        let (start, span) = (self.points[segment], self.span(segment));
        let (since, until) = (time - start.0, start.0 + span - time);
        // Each kind is the straight line less a bulge that is 0 at both ends.
        let bulge = match kind {
            SplineKind::Linear => 0.0,
            SplineKind::Quadratic => {
                let first = segment.max(1) - 1;
                (slope(first + 1) - slope(first)) / (self.span(first) + self.span(first + 1))
            }
            SplineKind::Cubic => {
                let turns = [segment, segment + 1].map(|point| slope(point) - slope(point - 1));
                (turns[0] * until + turns[1] * since) / (2.0 * span * span)
            }
            SplineKind::Natural => {
                let [early, late] = [segment, segment + 1].map(|point| self.bends[point][part]);
                (early * (span + until) + late * (span + since)) / (6.0 * span)
            }
        };
        start.1[part] + slope(segment) * since - bulge * since * until
    }
}
