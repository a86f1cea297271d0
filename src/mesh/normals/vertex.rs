//! The normals at one position.

use glam::Vec3;

use super::flats::Flats;

/// A triangle counts fully unless a flat face beside it is this many times as large as its own.
const DWARFED: f32 = 2.5;
/// Bounds the searches through the triangles at one position, so that the work stays linear.
const MOST_SEARCHES: usize = 256;
/// A neighbour this near in direction, about two degrees, leads to no further triangles.
const SAME_DIRECTION: f32 = 0.9994;

/// What is known of the whole mesh.
pub(super) struct Surface<'a> {
    pub positions: &'a [[f32; 3]],
    pub triangles: &'a [[u32; 3]],
    pub facings: &'a [Vec3],
    pub flats: &'a Flats,
    pub groups: Option<&'a [u32]>,
    pub crease_cosine: f32,
    /// The same for triangles that share a position but not a vertex.
    pub seam_cosine: f32,
}

/// A triangle's corner.
#[derive(Clone, Copy)]
struct Wedge {
    facing: Vec3,
    corner: u32,
    vertex: u32,
    group: u32,
    /// Where its choice of normal goes.
    slot: usize,
}

/// Works through positions, collecting normals and each corner's choice among them.
pub(super) struct Blender<'a> {
    surface: &'a Surface<'a>,
    wedges: Vec<Wedge>,
    normals: Vec<[f32; 3]>,
    choices: Vec<u32>,
}

impl<'a> Blender<'a> {
    pub fn new(surface: &'a Surface<'a>, corners: usize) -> Self {
        let choices = Vec::with_capacity(corners);
        Self { surface, wedges: Vec::new(), normals: Vec::new(), choices }
    }

    pub fn finish(self) -> (Vec<[f32; 3]>, Vec<u32>) {
        (self.normals, self.choices)
    }

    /// Chooses a normal for each of the corners that meet at one position.
    pub fn blend(&mut self, corners: &[u32]) {
        let first_normal = self.normals.len();
        self.wedges.clear();
        for &corner in corners {
            let triangle = corner as usize / 3;
            let facing = self.surface.facings[triangle];
            if facing != Vec3::ZERO {
                let group = self.surface.groups.map_or(1, |groups| groups[triangle]);
                let vertex = self.surface.triangles.as_flattened()[corner as usize];
                self.wedges.push(Wedge { facing, corner, vertex, group, slot: self.choices.len() });
            }
            // A triangle with no area keeps this choice.
            self.choices.push(first_normal as u32);
        }
        if self.wedges.is_empty() && !corners.is_empty() {
            self.normals.push([0.0; 3]);
        }
        let (mut start, mut searches) = (0, MOST_SEARCHES);
        while start < self.wedges.len() {
            let end = start + self.surface.gather_sheet(&mut self.wedges[start..], &mut searches);
            self.shade_sheet(start, end);
            start = end;
        }
    }

    fn shade_sheet(&mut self, start: usize, end: usize) {
        let sheet = &self.wedges[start..end];
        let blended = self.surface.mean_normal(sheet);
        let mut shared = None;
        for wedge in sheet {
            let mut add = |normal: Vec3| {
                self.normals.push(normal.into());
                self.normals.len() as u32 - 1
            };
            // Around the tip of a cone all is one sheet, yet no one normal suits it.
            let suits = blended.dot(wedge.facing) >= self.surface.crease_cosine.max(0.05)
                && !self.surface.flats.is_pinned(wedge.corner as usize / 3);
            self.choices[wedge.slot] =
                if suits { *shared.get_or_insert_with(|| add(blended)) } else { add(wedge.facing) };
        }
    }
}

impl Surface<'_> {
    /// Moves to the front the wedges that the first reaches without a crease, and counts them.
    fn gather_sheet(&self, wedges: &mut [Wedge], searches: &mut usize) -> usize {
        let (mut next, mut count) = (0, 1);
        let mut searched = Vec3::ZERO;
        while next < count && count < wedges.len() && *searches > 0 {
            let from = wedges[next];
            next += 1;
            if from.group == 0 || from.facing.dot(searched) > SAME_DIRECTION {
                continue;
            }
            searched = from.facing;
            *searches -= 1;
            let unreached = count..wedges.len();
            for other in unreached {
                let to = &wedges[other];
                let least =
                    if to.vertex == from.vertex { self.crease_cosine } else { self.seam_cosine };
                if to.group == from.group && to.facing.dot(from.facing) >= least {
                    wedges.swap(count, other);
                    count += 1;
                }
            }
        }
        count
    }

    /// Weighted by angle, but a large flat face outweighs the fillet beside it, and so stays flat.
    fn mean_normal(&self, sheet: &[Wedge]) -> Vec3 {
        let mut largest_flat = 0.0_f32;
        for wedge in sheet {
            let triangle = wedge.corner as usize / 3;
            if self.flats.is_shared(triangle) {
                largest_flat = largest_flat.max(self.flats.area(triangle));
            }
        }
        let mut sum = Vec3::ZERO;
        for wedge in sheet {
            let area = DWARFED * self.flats.area(wedge.corner as usize / 3);
            let say = if area < largest_flat { (area / largest_flat).powi(4) } else { 1.0 };
            sum += wedge.facing * (say * self.angle(wedge.corner as usize));
        }
        sum.as_dvec3().normalize_or_zero().as_vec3()
    }

    #[inline]
    fn angle(&self, corner: usize) -> f32 {
        let triangle = &self.triangles[corner / 3];
        let point = |step: usize| {
            Vec3::from(self.positions[triangle[(corner + step) % 3] as usize]).as_dvec3()
        };
        let (a, b) = (point(1) - point(0), point(2) - point(0));
        let cosine = a.dot(b) / (a.length_squared() * b.length_squared()).sqrt();
        (cosine as f32).clamp(-1.0, 1.0).acos().max(1e-6)
    }
}
