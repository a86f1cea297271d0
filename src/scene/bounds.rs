//! Boxes along the axes.

use glam::{BVec3, DAffine3, DVec3, DVec4};

/// A box along the axes. Any side may be infinitely far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
    pub const EVERYTHING: Self = Self { min: DVec3::NEG_INFINITY, max: DVec3::INFINITY };

    pub fn around(center: DVec3, reach: DVec3) -> Self {
        Self { min: center - reach, max: center + reach }
    }

    pub fn of_points(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, p| all.union(Self { min: p, max: p }))
    }

    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    /// False for an empty box too.
    pub fn is_finite(&self) -> bool {
        self.min.is_finite() && self.max.is_finite()
    }

    pub fn center(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    pub fn size(&self) -> DVec3 {
        self.max - self.min
    }

    pub fn diagonal(&self) -> f64 {
        self.size().length()
    }

    pub fn half_area(&self) -> f64 {
        let DVec3 { x, y, z } = self.size();
        x * y + y * z + z * x
    }

    pub fn contains(&self, point: DVec3) -> bool {
        self.min.cmple(point).all() && self.max.cmpge(point).all()
    }

    pub fn encloses(&self, other: Self) -> bool {
        self.union(other) == *self
    }

    /// Whether this is at least so many times as large as `part`, which has a size.
    pub fn dwarfs(&self, part: Self, times: f64) -> bool {
        part.diagonal().is_normal() && self.diagonal() >= times * part.diagonal()
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersection(self, other: Self) -> Self {
        let common = Self { min: self.min.max(other.min), max: self.max.min(other.max) };
        if common.is_empty() { Self::EMPTY } else { common }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The box around this finite box's image.
    pub fn transformed(self, transform: &DAffine3) -> Self {
        let reach = transform.matrix3.abs() * (self.size() / 2.0);
        Self::around(transform.transform_point3(self.center()), reach)
    }

    /// The box around the part of this one where every `plane . (x, y, z, 1) <= 0`.
    /// The planes have unit normals.
    pub fn clipped(self, planes: &[DVec4]) -> Self {
        if self.is_empty() || planes.is_empty() {
            return self;
        }
        if self.is_finite() {
            return self.clipped_finite(planes);
        }
        // A huge box stands in for infinity. It costs digits, so a finite result is clipped again.
        let sides = self.min.to_array().into_iter().chain(self.max.to_array());
        let distances = planes.iter().map(|plane| plane.w).chain(sides).filter(|d| d.is_finite());
        let scale = distances.fold(0.0, |most: f64, d| most.max(d.abs()));
        let far = 1e6 * if scale > 0.0 { scale } else { 1.0 };
        let stand_in = self.intersection(Self::around(DVec3::ZERO, DVec3::splat(far)));
        let rough = stand_in.clipped_finite(planes).grown(far * 1e-12);
        let open = |reached: BVec3, side: DVec3, found: DVec3| DVec3::select(reached, side, found);
        let rough = self.intersection(Self {
            min: open(rough.min.cmplt(DVec3::splat(-far / 2.0)), self.min, rough.min),
            max: open(rough.max.cmpgt(DVec3::splat(far / 2.0)), self.max, rough.max),
        });
        if rough.is_finite() { rough.clipped_finite(planes) } else { rough }
    }

    /// Cuts a large square on each plane down to the face that the other planes leave of it.
    fn clipped_finite(self, planes: &[DVec4]) -> Self {
        let sides = DVec3::AXES.into_iter().flat_map(|axis| {
            [axis.extend(-self.max.dot(axis)), (-axis).extend(self.min.dot(axis))]
        });
        let planes: Vec<DVec4> = sides.chain(planes.iter().copied()).collect();
        let reach = self.size().length();
        let slack = 1e-14 * (reach + self.center().length());
        let corners = planes.iter().flat_map(|plane| {
            let normal = plane.truncate();
            let middle = self.center() - normal * plane.dot(self.center().extend(1.0));
            let (u, v) = normal.any_orthonormal_pair();
            let square = [u + v, u - v, -u - v, v - u].map(|c| middle + c * reach).to_vec();
            planes.iter().fold(square, |face, cutter| clip_polygon(&face, *cutter, slack))
        });
        Self::of_points(corners).intersection(self)
    }
}

fn clip_polygon(polygon: &[DVec3], plane: DVec4, slack: f64) -> Vec<DVec3> {
    let mut kept = Vec::new();
    for (i, &a) in polygon.iter().enumerate() {
        let b = polygon[(i + 1) % polygon.len()];
        let [height_a, height_b] = [a, b].map(|p| plane.dot(p.extend(1.0)) - slack);
        if height_a <= 0.0 {
            kept.push(a);
        }
        if (height_a <= 0.0) != (height_b <= 0.0) {
            kept.push(a.lerp(b, height_a / (height_a - height_b)));
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_octahedron_far_from_the_origin_gets_its_exact_box() {
        let center = DVec3::new(3e6, -2e6, 1e6);
        let planes: Vec<DVec4> = (0..8)
            .map(|i| {
                let signs = [1, 2, 4].map(|bit| if i & bit == 0 { 1.0 } else { -1.0 });
                let normal = DVec3::from(signs).normalize();
                normal.extend(-normal.dot(center) - 1.0 / 3f64.sqrt())
            })
            .collect();
        let bounds = Bounds::EVERYTHING.clipped(&planes);
        assert!(bounds.min.abs_diff_eq(center - 1.0, 1e-6), "{bounds:?}");
        assert!(bounds.max.abs_diff_eq(center + 1.0, 1e-6), "{bounds:?}");
    }

    #[test]
    fn a_half_space_bounds_one_side_and_opposed_ones_leave_nothing() {
        let below_two = DVec4::new(0.0, 1.0, 0.0, -2.0);
        let bounds = Bounds::EVERYTHING.clipped(&[below_two]);
        assert_eq!(bounds.min, DVec3::NEG_INFINITY);
        assert!((bounds.max.y - 2.0).abs() < 1e-4 && bounds.max.x.is_infinite());
        let above_three = DVec4::new(0.0, -1.0, 0.0, 3.0);
        assert!(Bounds::EVERYTHING.clipped(&[below_two, above_three]).is_empty());
    }
}
