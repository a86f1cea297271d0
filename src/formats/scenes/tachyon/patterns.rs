//! `TexFunc`: procedural textures, and images laid on by place. All lie in the world's space.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::FxHashMap;

use super::images::{Image, Images};
use super::tokens::Tokens;
use crate::Result;
use crate::formats::common::context::Context;
use crate::scene::{
    Bitmap, Color, ColorStop, ImageProjection, Pattern, PatternKind, ProjectedImage, Transform,
};

const CHECKER: [Color; 2] = [[0.0, 0.2, 1.0], [1.0, 0.2, 0.0]];

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Checker,
    Grit,
    Marble,
    Wood,
    /// Noise, which Tachyon clamps until nothing is left of it.
    Noise,
    CylinderChecker,
    Image(ImageProjection),
}

const FUNCTIONS: [(&str, Option<Function>); 11] = [
    ("0", None),
    ("1", Some(Function::Checker)),
    ("2", Some(Function::Grit)),
    ("3", Some(Function::Marble)),
    ("4", Some(Function::Wood)),
    ("5", Some(Function::Noise)),
    ("6", Some(Function::CylinderChecker)),
    ("7", Some(Function::Image(ImageProjection::Cylindrical))),
    ("8", Some(Function::Image(ImageProjection::Spherical))),
    ("9", Some(Function::Image(ImageProjection::Planar))),
    ("10", Some(Function::Image(ImageProjection::Volume))),
];

struct Placement {
    center: DVec3,
    /// `Rotate`, which is added to an image's coordinates.
    offset: DVec3,
    scale: DVec3,
    /// Their dot products with a point are a flat or solid image's coordinates.
    axes: [DVec3; 3],
}

pub(super) struct Patterns<'a> {
    pub list: Vec<Pattern>,
    pub images: Images<'a>,
    /// By the text after `TexFunc`, and the texture's colour.
    numbers: FxHashMap<(&'a str, [u64; 3]), Option<usize>>,
}

impl<'a> Patterns<'a> {
    pub fn new(context: &'a mut Context) -> Self {
        Self { list: Vec::new(), images: Images::new(context), numbers: FxHashMap::default() }
    }

    /// The pattern's place in the list, or `None` if the colour stands.
    pub fn read(&mut self, tokens: &mut Tokens<'a>, color: Color) -> Result<Option<usize>> {
        let Some(function) = tokens.one_of(&FUNCTIONS)? else { return Ok(None) };
        let start = tokens.last;
        let name = match function {
            Function::Image(_) => tokens.word("the image's name")?,
            _ => "",
        };
        let placement = Placement::read(tokens, function)?;
        let color =
            if matches!(function, Function::Grit | Function::Noise) { color } else { [0.0; 3] };
        let key = (tokens.since(start), color.map(f64::to_bits));
        if let Some(&known) = self.numbers.get(&key) {
            return Ok(known);
        }
        let centered = Transform::translate(placement.center.into());
        let pattern = match function {
            Function::Checker => Some(checker(centered)),
            Function::Grit => Some(grit(color)),
            Function::Marble => Some(marble()),
            Function::Wood => Some(wood()),
            Function::Noise => None,
            Function::CylinderChecker => Some(cylinder_checker(centered)),
            Function::Image(projection) => {
                Some(placement.lay(self.images.find(tokens.text, name)?, projection))
            }
        };
        let number = pattern.is_some().then_some(self.list.len());
        self.list.extend(pattern);
        self.numbers.insert(key, number);
        Ok(number)
    }
}

impl Placement {
    fn read(tokens: &mut Tokens, function: Function) -> Result<Self> {
        let center = tokens.key("Center")?.vector()?;
        let offset = tokens.key("Rotate")?.vector()?;
        let scale = tokens.key("Scale")?.vector()?;
        let count = match function {
            Function::Image(ImageProjection::Planar) => 2,
            Function::Image(ImageProjection::Volume) => 3,
            _ => 0,
        };
        let mut axes = [DVec3::ZERO; 3];
        for (axis, keyword) in axes.iter_mut().zip(["Uaxis", "Vaxis", "Waxis"]).take(count) {
            *axis = tokens.key(keyword)?.vector()?;
        }
        Ok(Self { center, offset, scale, axes })
    }

    fn lay(&self, image: Image, projection: ImageProjection) -> Pattern {
        let mut laid = ProjectedImage::new(image.bitmap, projection);
        (laid.layers, laid.srgb, laid.edge_to_edge) = (image.layers, false, true);
        if projection == ImageProjection::Planar {
            laid.blur = 0.05 * self.scale.truncate().abs().max_element();
        }
        let is_flipped = image.starts_at_top && projection != ImageProjection::Volume;
        let v = if is_flipped { -1.0 } else { 1.0 };
        let transform = match projection {
            ImageProjection::Planar | ImageProjection::Volume => {
                laid.tiles = [1.0, v];
                self.by_axes()
            }
            _ => {
                laid.tiles = [self.scale.x, v * self.scale.y];
                laid.offset = [self.offset.x, v * self.offset.y];
                Transform::translate(self.center.into())
            }
        };
        showing(laid, transform)
    }

    /// From an image's coordinates to the world. An axis that is zero, or lies in the span of the
    /// others, is tilted out of it by a hair, so that there is such a map.
    fn by_axes(&self) -> Transform {
        const HAIR: f64 = 1e-9;
        /// Keeps a coordinate of 0 from wrapping round to 1 by that hair.
        const MARGIN: f64 = 1e-4;
        let mut rows = [0, 1, 2].map(|axis| self.axes[axis] * self.scale[axis]);
        let (mut basis, mut dependent) = (Vec::<DVec3>::new(), Vec::new());
        for (axis, row) in rows.into_iter().enumerate() {
            let own = basis.iter().fold(row, |rest, &unit| rest.reject_from_normalized(unit));
            match own.length() > HAIR * row.length().max(1.0) {
                true => basis.push(own.normalize()),
                false => dependent.push(axis),
            }
        }
        let mut offset = self.offset;
        for axis in dependent {
            let fresh = match basis[..] {
                [] => DVec3::X,
                [one] => one.any_orthonormal_vector(),
                [one, other, ..] => one.cross(other),
            };
            basis.push(fresh);
            rows[axis] += fresh * 2.0 * HAIR * rows[axis].length().max(1.0);
            offset[axis] += MARGIN;
        }
        let to_world = DMat3::from_cols(rows[0], rows[1], rows[2]).transpose().inverse();
        Transform(DAffine3::from_mat3_translation(to_world, self.center - to_world * offset))
    }
}

fn showing(image: ProjectedImage, transform: Transform) -> Pattern {
    let plain = Pattern::new(PatternKind::Checker, [[1.0; 3]; 2], 1.0);
    Pattern { image: Some(Arc::new(image)), transform, ..plain }
}

/// The middle of a blue cube is at the centre.
fn checker(centered: Transform) -> Pattern {
    let cubes = Pattern::new(PatternKind::Checker, CHECKER, 1.0 / 3.0);
    let transform = Transform::translate([-0.5; 3]).then(cubes.transform).then(centered);
    Pattern { transform, ..cubes }
}

/// Eighteen fields around Z, each a tenth high.
fn cylinder_checker(centered: Transform) -> Pattern {
    let [blue, red] = CHECKER.map(|[r, g, b]| [r, g, b, 1.0].map(|value| (value * 255.0) as u8));
    let fields = Arc::new(Bitmap::new([2, 2], vec![red, blue, blue, red]));
    let mut image = ProjectedImage::new(fields, ImageProjection::Cylindrical);
    (image.srgb, image.nearest, image.tiles) = (false, true, [9.0, 5.0]);
    let upright = Transform(DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::Y, DVec3::ZERO));
    showing(image, upright.then(centered))
}

fn grit(color: Color) -> Pattern {
    Pattern::new(PatternKind::Noise, [color.map(|channel| 0.8 * channel), color], 0.005)
}

/// Thin, winding bands, which the engine's wood comes nearest to.
fn marble() -> Pattern {
    let stops = [(0.0, [0.5, 0.23, 0.71]), (0.12, [0.35, 0.6, 0.07]), (0.6, [0.21, 0.93, 0.2])];
    let ramp = stops.map(|(position, color)| ColorStop::new(position, color));
    Pattern { ramp: Some(ramp.into()), ..Pattern::new(PatternKind::Wood, [[1.0; 3]; 2], 0.06) }
}

/// The inside of its first ring, which reaches 40 from the axis.
fn wood() -> Pattern {
    Pattern::new(PatternKind::Gradient, [[0.8, 1.0, 0.2]; 2], 1.0)
}
