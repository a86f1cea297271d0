//! Which part of a model the picture is of. The rest is still rendered, but decides no framing.
//!
//! Each step leaves a model alone unless the rest of it would then be shown clearly larger.

mod pieces;
mod scenery;
mod strays;
mod tiles;
mod unseen;

pub(super) use self::unseen::without_unseen;
use crate::formats::models::Model;
use crate::scene::{Object, Shape};

/// Past this many triangles or vertices, counting each placing of a mesh, all is framed.
const MOST_ELEMENTS: usize = 16_000_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Focus {
    pub framed: Vec<Object>,
    /// Floors, backdrops and painted shadows, which the ground must not hide.
    pub setting: Vec<Object>,
    /// Where to stand so that no backdrop is in the way.
    pub quarter: scenery::Quarter,
    /// A shell keeps the sun off what is framed.
    pub roofed: bool,
    /// Something clear is left out.
    pub has_unseen: bool,
    /// In words, each thing that can be seen and is left out.
    pub left_out: Vec<String>,
}

impl Focus {
    /// With `everything`, only what cannot be seen is left out.
    pub fn find(model: &Model, everything: bool) -> Self {
        let mut focus = Self { framed: model.objects.clone(), ..Self::default() };
        if model.objects.iter().map(elements).sum::<usize>() > MOST_ELEMENTS {
            return focus;
        }
        if let Some(seen) = without_unseen(&focus.framed) {
            (focus.framed, focus.setting, focus.has_unseen) = (seen.objects, seen.shadows, true);
        }
        if everything {
            return focus;
        }
        focus.leave_strays();
        let split = scenery::split(&focus.framed, &model.lights);
        if let Some(split) = split.or_else(|| tiles::split(&focus.framed)) {
            (focus.framed, focus.quarter, focus.roofed) =
                (split.subject, split.quarter, split.roofed);
            focus.setting.extend(split.scenery);
            focus.left_out.push("most of a wide floor or backdrop".into());
            focus.leave_strays();
        }
        focus
    }

    pub fn is_whole(&self) -> bool {
        !self.has_unseen && self.left_out.is_empty()
    }

    fn leave_strays(&mut self) {
        let Some((rest, strays)) = strays::split(&self.framed) else { return };
        self.framed = rest;
        for (count, noun) in [(strays.triangles, "triangle"), (strays.points, "point")] {
            let plural = if count == 1 { "" } else { "s" };
            self.left_out.extend((count > 0).then(|| format!("{count} outlying {noun}{plural}")));
        }
    }
}

fn elements(object: &Object) -> usize {
    match &object.shape {
        Shape::Mesh(mesh) => mesh.triangles.len().max(mesh.positions.len()),
        Shape::Points(cloud) => cloud.positions.len(),
        _ => 1,
    }
}
