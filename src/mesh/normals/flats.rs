//! The flat faces of a mesh: triangles that touch and lie in one plane.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::rings::Rings;

/// Unit normals this close, about a tenth of a degree, are one plane's with rounding errors.
const SAME_PLANE: f32 = 0.002;
/// Planes told apart at one position, which bounds the work at the tip of a cone.
const PLANES_AT_A_POSITION: usize = 8;
/// A flat face with this share of the whole area is large enough for false curvature to show.
const LARGE_SHARE: f64 = 0.005;
/// Faces within this factor in area could be strips of one curved surface.
const PEER_RATIO: f32 = 4.0;

/// The size of the flat face that each triangle is part of.
pub(super) struct Flats {
    /// The whole face's area.
    areas: Vec<f32>,
    /// The face has other triangles too.
    shared: Vec<bool>,
    /// The share of the mesh's area that is in such faces.
    shared_area: f64,
    total_area: f64,
    /// The face's first triangle.
    leaders: Vec<u32>,
    /// Empty, or whether the face keeps its own normal.
    pinned: Vec<bool>,
}

impl Flats {
    /// Takes each triangle's normal and area.
    pub fn new(rings: &Rings, facings: &[Vec3], mut areas: Vec<f32>) -> Self {
        let leaders = join_coplanar(rings, facings);
        let mut shared = vec![false; areas.len()];
        for (triangle, &leader) in leaders.iter().enumerate() {
            if leader as usize != triangle {
                shared[triangle] = true;
                shared[leader as usize] = true;
            }
        }
        let (mut total, mut in_flats) = (0.0, 0.0);
        for (triangle, &leader) in leaders.iter().enumerate() {
            total += f64::from(areas[triangle]);
            if shared[triangle] {
                in_flats += f64::from(areas[triangle]);
            }
            if leader as usize != triangle {
                areas[leader as usize] += areas[triangle];
            }
        }
        for (triangle, &leader) in leaders.iter().enumerate() {
            areas[triangle] = areas[leader as usize];
        }
        let shared_area = in_flats / total;
        Self { areas, shared, shared_area, total_area: total, leaders, pinned: Vec::new() }
    }

    /// Keeps flat the large faces that meet in a lone shallow fold, as at a ramp or a taper.
    /// A strip of a curved surface has peers that lean away on both sides, or is beside one that has.
    pub fn pin_folds(&mut self, rings: &Rings, facings: &[Vec3], crease_cosine: f32) {
        /// Fewer make no machined part, but a patch that is meant to bend.
        const FEWEST_TRIANGLES: usize = 8;
        let large = (LARGE_SHARE * self.total_area) as f32;
        let is_large = |triangle: usize| self.shared[triangle] && self.areas[triangle] >= large;
        if facings.len() < FEWEST_TRIANGLES || !(0..facings.len()).any(is_large) {
            return;
        }
        // For each large face with peers, one of them, or `None` if they lean different ways.
        let mut peers: FxHashMap<u32, Option<usize>> = FxHashMap::default();
        let mut faces = Vec::new();
        for ring in 0..rings.len() {
            let triangles = rings.corners(ring).iter().map(|&corner| corner as usize / 3);
            faces.clear();
            faces.extend(triangles.clone().filter(|&t| is_large(t)).map(|t| self.leaders[t]));
            faces.sort_unstable();
            faces.dedup();
            for &face in &faces {
                let own = face as usize;
                let is_peer = |&other: &usize| {
                    self.leaders[other] != face
                        && self.areas[other] * PEER_RATIO >= self.areas[own]
                        && facings[other].dot(facings[own]) >= crease_cosine
                };
                for other in triangles.clone().filter(is_peer) {
                    let peer = peers.entry(face).or_insert(Some(other));
                    *peer =
                        peer.filter(|&first| facings[first].distance(facings[other]) < SAME_PLANE);
                }
            }
        }
        // A much larger peer has none of its own, and outweighs the face as it does a fillet.
        let only_peer = |face: u32| peers.get(&face).copied().flatten();
        let is_pinned = |&face: &u32| {
            is_large(face as usize)
                && only_peer(face).is_some_and(|peer| only_peer(self.leaders[peer]).is_some())
        };
        self.pinned = self.leaders.iter().map(is_pinned).collect();
    }

    #[inline]
    pub fn is_pinned(&self, triangle: usize) -> bool {
        self.pinned.get(triangle) == Some(&true)
    }

    /// Many triangles, and few of them in flat faces or in the flat strips of a cylinder.
    pub fn look_organic(&self, rings: &Rings, facings: &[Vec3]) -> bool {
        const MANY: usize = 200;
        // A face that is written once for each side counts once.
        let is_many = facings.len() >= 2 * MANY
            || facings.len() - doubled_corners(rings, facings) / 6 >= MANY;
        is_many && self.shared_area < 0.25
    }

    #[inline]
    pub fn area(&self, triangle: usize) -> f32 {
        self.areas[triangle]
    }

    #[inline]
    pub fn is_shared(&self, triangle: usize) -> bool {
        self.shared[triangle]
    }
}

/// How many corners have one at the same position that faces the opposite way.
fn doubled_corners(rings: &Rings, facings: &[Vec3]) -> usize {
    let facing = |corner: &u32| facings[*corner as usize / 3];
    let in_ring = |ring: usize| {
        let all = || rings.corners(ring).iter().map(facing);
        all().filter(|&own| all().any(|other| own.distance(-other) < SAME_PLANE)).count()
    };
    (0..rings.len()).map(in_ring).sum()
}

/// For each triangle, the first triangle of its flat face.
fn join_coplanar(rings: &Rings, facings: &[Vec3]) -> Vec<u32> {
    let mut leaders: Vec<u32> = (0..facings.len() as u32).collect();
    let mut planes: Vec<(Vec3, u32)> = Vec::new();
    for ring in 0..rings.len() {
        planes.clear();
        for &corner in rings.corners(ring) {
            let triangle = corner / 3;
            let facing = facings[triangle as usize];
            let same = |plane: &&(Vec3, u32)| plane.0.distance_squared(facing) < SAME_PLANE.powi(2);
            if let Some(&(_, other)) = planes.iter().find(same) {
                let (a, b) = (leader(&mut leaders, triangle), leader(&mut leaders, other));
                // Or small steps would add up, and a gentle dome pass for a plane.
                if facings[a as usize].distance_squared(facings[b as usize]) < SAME_PLANE.powi(2) {
                    leaders[a.max(b) as usize] = a.min(b);
                }
            } else if planes.len() < PLANES_AT_A_POSITION && facing != Vec3::ZERO {
                planes.push((facing, triangle));
            }
        }
    }
    // A leader comes before its followers, so one pass flattens every chain.
    for triangle in 0..leaders.len() {
        leaders[triangle] = leaders[leaders[triangle] as usize];
    }
    leaders
}

#[inline]
fn leader(leaders: &mut [u32], mut triangle: u32) -> u32 {
    while leaders[triangle as usize] != triangle {
        let above = leaders[leaders[triangle as usize] as usize];
        leaders[triangle as usize] = above;
        triangle = above;
    }
    triangle
}
