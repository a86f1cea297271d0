//! Floors, backdrops and domes: a few large, plain pieces around a subject that is much smaller.

use glam::{DMat3, DVec3};

use super::pieces::{Piece, pieces};
use crate::scene::bounds::Bounds;
use crate::scene::extent::bounds_of;
use crate::scene::{Light, Object, Shading};
use crate::stage::angles::toward;
use crate::stage::room::Room;
use crate::stage::triangles::{Face, area_vector, faces, mesh_of, with_faces};

/// Six sides, and two more.
const MOST_PIECES: usize = 8;
/// In a model with more triangles than this, the small ones are taken to be of the subject.
const FEW_TRIANGLES: usize = 50_000;
/// As a share of the model's diagonal.
const SMALL: f64 = 0.0025;
/// No scenery is fewer times the size of its subject.
const LEAST_RATIO: f64 = 1.5;

pub(super) struct Split {
    pub subject: Vec<Object>,
    pub scenery: Vec<Object>,
    pub quarter: Quarter,
    pub roofed: bool,
}

/// A corner from which a subject is seen.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::stage) enum Quarter {
    #[default]
    FrontRight,
    FrontLeft,
    BackRight,
    BackLeft,
}

impl Quarter {
    const ALL: [Self; 4] = [Self::FrontRight, Self::FrontLeft, Self::BackRight, Self::BackLeft];

    /// The mirror image, in this quarter, of an azimuth at the front right.
    pub fn azimuth(self, degrees: f64) -> f64 {
        match self {
            Self::FrontRight => degrees,
            Self::FrontLeft => -degrees,
            Self::BackRight => 180.0 - degrees,
            Self::BackLeft => degrees - 180.0,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A floor with no thickness, or one that rises into a wall.
    Floor,
    /// Likewise with no thickness.
    Wall,
    ThickFloor,
    ThickWall,
    /// All around, and no obstacle from outside.
    Dome,
    /// All around and opaque, so the camera has to fit inside.
    Shell,
}

impl Kind {
    /// How many times the subject's size it is, at least. What is thick may well be a base.
    fn ratio(self) -> f64 {
        match self {
            Self::Dome => LEAST_RATIO,
            Self::Floor | Self::Wall => 2.5,
            Self::ThickFloor | Self::ThickWall => 4.0,
            Self::Shell => 12.0,
        }
    }

    fn surrounds(self) -> bool {
        matches!(self, Self::Dome | Self::Shell)
    }
}

pub(super) fn split(objects: &[Object], lights: &[Light]) -> Option<Split> {
    let whole = bounds_of(objects);
    let (mut pieces, mut rest) = large_pieces(objects, whole)?;
    // As much as can be is scenery: the smallest piece is given back to the subject until all fit.
    while let Some(smallest) = pieces.last().map(|piece| piece.bounds) {
        if smallest.dwarfs(rest, LEAST_RATIO)
            && let Some(split) = split_off(objects, &pieces, rest)
        {
            // A room is a subject itself, unless it is very large for what it holds.
            let is_room = || Room::find(objects, lights, whole).is_some();
            let is_roomy = !split.roofed && whole.dwarfs(rest, 3.0);
            return (is_roomy || !is_room()).then_some(split);
        }
        rest = rest.union(smallest);
        pieces.pop();
    }
    None
}

/// The largest pieces, largest first, and the box around all else.
fn large_pieces(objects: &[Object], whole: Bounds) -> Option<(Vec<Piece<'_>>, Bounds)> {
    let count: usize = objects.iter().filter_map(mesh_of).map(|mesh| mesh.triangles.len()).sum();
    let small = if count > FEW_TRIANGLES { SMALL * whole.diagonal() } else { 0.0 };
    let (mut all, mut rest) = (Vec::new(), Bounds::EMPTY);
    let fills = |rest: Bounds| rest.is_finite() && LEAST_RATIO * rest.diagonal() > whole.diagonal();
    for object in objects {
        if mesh_of(object).is_none() {
            rest = rest.union(bounds_of(std::slice::from_ref(object)));
        }
        let mut large: Vec<Face> = Vec::new();
        for face in faces(object, 1) {
            match Bounds::of_points(face.corners) {
                own if own.diagonal() >= small => large.push(face),
                own => rest = rest.union(own),
            }
            if fills(rest) {
                return None;
            }
        }
        all.extend(pieces(&large));
        all.sort_by(|a, b| b.bounds.diagonal().total_cmp(&a.bounds.diagonal()));
        let lesser = all.drain(all.len().min(MOST_PIECES)..);
        rest = lesser.fold(rest, |rest, piece| rest.union(piece.bounds));
    }
    Some((all, rest))
}

/// `None` unless each piece is scenery to the subject, and the subject can be seen past them.
fn split_off(objects: &[Object], pieces: &[Piece], subject: Bounds) -> Option<Split> {
    let kind =
        |piece| kind(piece, subject).filter(|kind| piece.bounds.dwarfs(subject, kind.ratio()));
    let kinds: Vec<Kind> = pieces.iter().map(kind).collect::<Option<_>>()?;
    // With no floor it is a door with its handle, or a screen on its foot.
    let has_floor = kinds.contains(&Kind::Floor) || kinds.contains(&Kind::ThickFloor);
    if kinds.contains(&Kind::ThickWall) && !has_floor {
        return None;
    }
    // Or a solid that is wound inside out, with a crumb in it.
    let is_mere_shell = |(piece, kind): (&Piece, &Kind)| *kind == Kind::Shell && !piece.is_whole();
    if !has_floor && pieces.iter().zip(&kinds).any(is_mere_shell) {
        return None;
    }
    let screens = || pieces.iter().zip(&kinds).filter(|(_, kind)| !kind.surrounds());
    let is_open = |quarter: &Quarter| {
        let views = [30.0, 60.0].map(|degrees| toward(quarter.azimuth(degrees), 10.0));
        let mut triangles = screens().flat_map(|(piece, _)| &piece.triangles);
        !triangles.any(|&corners| views.iter().any(|&view| meets(subject.center(), view, corners)))
    };
    let see_through = || screens().all(|(piece, _)| is_single_sided(piece.object));
    let quarter = Quarter::ALL.into_iter().find(is_open);
    let quarter = quarter.or_else(|| see_through().then(Quarter::default))?;
    let part = |wanted: bool| {
        let is_scenery = |face: &Face| {
            let mut own = pieces.iter().filter(|piece| std::ptr::eq(piece.object, face.object));
            own.any(|piece| piece.indices.binary_search(&face.index).is_ok())
        };
        let objects = objects.iter().filter(|object| !wanted || mesh_of(object).is_some());
        objects.filter_map(|object| with_faces(object, |face| is_scenery(face) == wanted)).collect()
    };
    let roofed = kinds.contains(&Kind::Shell);
    Some(Split { subject: part(false), scenery: part(true), quarter, roofed })
}

fn kind(piece: &Piece, subject: Bounds) -> Option<Kind> {
    let (bounds, center) = (piece.bounds, subject.center());
    let (size, areas) = (bounds.diagonal(), piece.triangles.iter().copied().map(area_vector));
    let total: f64 = areas.clone().map(DVec3::length).sum();
    let share = |counts: &dyn Fn([DVec3; 3], DVec3) -> bool| {
        let faces = piece.triangles.iter().zip(areas.clone());
        let counted = faces.filter(|&(&corners, area)| counts(corners, area.normalize_or_zero()));
        counted.map(|(_, area)| area.length()).sum::<f64>() / total
    };
    // Zero for a closed surface, and 1 for a flat one.
    let openness = areas.clone().sum::<DVec3>().length() / total;
    let faces_subject = share(&|corners, normal| normal.dot(center - corners[0]) > 0.0) > 0.9;

    let normal = areas.clone().max_by(|a, b| a.length().total_cmp(&b.length()))?.try_normalize()?;
    let normal = if openness > 0.9 { areas.clone().sum::<DVec3>().normalize() } else { normal };
    let normal = normal * normal.dot(center - bounds.center()).signum();
    let heights = piece.triangles.as_flattened().iter().map(|corner| normal.dot(*corner - center));
    let (low, high) = heights.fold((f64::MAX, f64::MIN), |(a, b), at| (a.min(at), b.max(at)));
    if high - low < 0.05 * size {
        // A label on a card is no subject, nor is the body between two wings.
        let depth = normal.abs().dot(subject.size());
        let stands_before = depth > 0.05 * subject.diagonal()
            && -low.midpoint(high) > 0.2 * depth
            && bounds.grown(0.01 * size).contains(center + normal * high);
        let is_sheet = high - low < 1e-4 * size || (openness > 0.9 && high - low < 0.02 * size);
        // In one mesh with the subject, all but the thinnest is a base plate.
        let is_apart = piece.is_whole() || high - low < 0.01 * size;
        let is_slab = is_apart && piece.triangles.len() <= 512 && openness < 0.5;
        return match normal.y {
            _ if !stands_before => None,
            ..-0.5 => (is_single_sided(piece.object) && faces_subject).then_some(Kind::Wall),
            0.9.. if is_sheet => Some(Kind::Floor),
            0.9.. => is_slab.then_some(Kind::ThickFloor),
            _ if is_sheet => Some(Kind::Wall),
            _ => is_slab.then_some(Kind::ThickWall),
        };
    }
    if !bounds.grown(0.01 * size).encloses(subject) {
        return None;
    }
    let bottom = bounds.min.y + 0.005 * size;
    let floor = share(&|corners, _| corners.iter().all(|corner| corner.y < bottom));
    let is_faint = piece.object.material.as_ref().is_some_and(|material| material.opacity < 0.5);
    if floor > 0.2 && openness > 0.3 {
        Some(Kind::Floor)
    } else if faces_subject && is_single_sided(piece.object) {
        Some(Kind::Dome)
    } else if is_faint {
        bounds.dwarfs(subject, Kind::Wall.ratio()).then_some(Kind::Dome)
    } else {
        (glows(piece.object) || faces_subject).then_some(Kind::Shell)
    }
}

fn is_single_sided(object: &Object) -> bool {
    object.material.as_ref().is_some_and(|material| material.single_sided)
}

/// As a painted sky does, whichever way it faces.
fn glows(object: &Object) -> bool {
    let material = object.material.as_ref();
    material.is_some_and(|own| own.emission != [0.0; 3] || own.shading == Some(Shading::Unlit))
}

/// Whether the ray meets the triangle.
fn meets(start: DVec3, direction: DVec3, [a, b, c]: [DVec3; 3]) -> bool {
    let system = DMat3::from_cols(b - a, c - a, -direction);
    system.determinant().is_normal() && {
        let DVec3 { x: u, y: v, z: distance } = system.inverse() * (start - a);
        u >= 0.0 && v >= 0.0 && u + v <= 1.0 && distance > 0.0
    }
}
