//! The shapes, up to their modifiers.

use glam::DVec3;

use super::super::super::description::{Curve, Object, Operation, Shape, polygon, sweep};
use super::super::super::sources::{Lack, Spot};
use super::super::super::tokenizer::Token;
use super::super::Evaluator;
use crate::Result;
use crate::scene;
use crate::scene::validate::has_length;

fn is_missing(word: &str) -> bool {
    matches!(
        word,
        "bicubic_patch"
            | "blob"
            | "cubic"
            | "height_field"
            | "isosurface"
            | "julia_fractal"
            | "lathe"
            | "ovus"
            | "parametric"
            | "poly"
            | "polynomial"
            | "prism"
            | "quartic"
            | "sor"
            | "superellipsoid"
            | "text"
    )
}

/// A shape that has no size draws nothing.
fn sized(has_size: bool, shape: scene::Shape) -> Shape {
    if has_size { Shape::Analytic(shape) } else { Shape::Nothing }
}

impl Evaluator<'_> {
    pub(super) fn is_shape(word: &str) -> bool {
        is_missing(word)
            || matches!(
                word,
                "box"
                    | "composite"
                    | "cone"
                    | "cylinder"
                    | "difference"
                    | "disc"
                    | "intersection"
                    | "light_group"
                    | "light_source"
                    | "merge"
                    | "mesh"
                    | "mesh2"
                    | "object"
                    | "plane"
                    | "polygon"
                    | "quadric"
                    | "smooth_triangle"
                    | "sphere"
                    | "sphere_sweep"
                    | "torus"
                    | "triangle"
                    | "union"
            )
    }

    /// After the opening brace of the keyword at `at`.
    pub(super) fn shape(&mut self, word: &'static str, at: Spot) -> Result<Shape> {
        Ok(match word {
            "sphere" => {
                let (center, radius) = (self.vector_and_comma()?, self.number()?.abs());
                sized(radius != 0.0, scene::Shape::sphere(center.into(), radius))
            }
            "box" => {
                let (a, b) = (self.vector_and_comma()?, self.vector()?);
                sized(a != b, scene::Shape::cuboid(a.min(b).into(), a.max(b).into()))
            }
            "cylinder" => {
                let (base, top) = (self.vector_and_comma()?, self.vector_and_comma()?);
                let radius = self.number()?;
                self.cone([base, top], [radius; 2], at)
            }
            "cone" => {
                let (base, base_radius) = (self.vector_and_comma()?, self.number_and_comma()?);
                let (top, top_radius) = (self.vector_and_comma()?, self.number()?);
                self.cone([base, top], [base_radius, top_radius], at)
            }
            "plane" => {
                let (normal, distance) = (self.vector_and_comma()?, self.number()?);
                let point = normal.normalize_or_zero() * distance;
                Shape::Analytic(scene::Shape::plane(point.into(), normal.into()))
            }
            "disc" => {
                let (center, normal) = (self.vector_and_comma()?, self.vector_and_comma()?);
                let radius = self.number_and_comma()?.abs();
                let hole = self.optional_number()?.unwrap_or(0.0).abs();
                sized(hole < radius, scene::Shape::disc(center.into(), normal.into(), radius, hole))
            }
            "torus" => match (self.number_and_comma()?.abs(), self.number()?.abs()) {
                (major, minor) if minor > major => {
                    Shape::Missing(Lack { feature: "torus that crosses its axis", at })
                }
                (major, minor) => sized(
                    minor != 0.0,
                    scene::Shape::torus([0.0; 3], [0.0, 1.0, 0.0], major, minor),
                ),
            },
            "quadric" => {
                let mut coefficients = [0.0; 10];
                for three in coefficients.chunks_exact_mut(3) {
                    self.vector_and_comma()?.write_to_slice(three);
                }
                coefficients[9] = self.number()?;
                Shape::Analytic(scene::Shape::Quadric(coefficients))
            }
            "polygon" => {
                let points = self.counted(Self::vector)?;
                let mesh = polygon(&points, self.allowance)?;
                self.mesh_shape(mesh)?
            }
            "triangle" | "smooth_triangle" => self.lone_triangle(word)?,
            "mesh" => self.mesh()?,
            "mesh2" => self.mesh2()?,
            "sphere_sweep" => self.sphere_sweep(at)?,
            _ => self.skip_rest_of_block().map(|()| Shape::Missing(Lack { feature: word, at }))?,
        })
    }

    fn cone(&mut self, [base, top]: [DVec3; 2], radii: [f64; 2], at: Spot) -> Shape {
        let has_axis = has_length(top - base) || !(top - base).is_finite();
        if !has_axis {
            self.warn(at, "this has no length, and is left out");
        }
        let shape = scene::Shape::cone(base.into(), top.into(), radii[0].abs(), radii[1].abs());
        sized(has_axis && radii != [0.0; 2], shape)
    }

    fn sphere_sweep(&mut self, at: Spot) -> Result<Shape> {
        const CURVES: &str = "`linear_spline`, `cubic_spline` or `b_spline`";
        let (curve, fewest) = match self.word(CURVES)? {
            "linear_spline" => (Curve::Linear, 2),
            "cubic_spline" => (Curve::CatmullRom, 4),
            "b_spline" => (Curve::BSpline, 4),
            word => return Err(self.unexpected(Token::Word(word), CURVES)),
        };
        self.comma()?;
        let controls = self.counted(|e| Ok(e.vector_and_comma()?.extend(e.number()?)))?;
        if controls.len() < fewest {
            return Err(self.sources.error(at, format!("this takes at least {fewest} spheres")));
        }
        if self.eat_word("tolerance")? {
            self.number()?;
        }
        let mut pieces = Vec::new();
        for piece in sweep(curve, &controls) {
            self.allowance.push(&mut pieces, Object::new(Shape::Analytic(piece), at))?;
        }
        if pieces.is_empty() {
            return Ok(Shape::Nothing);
        }
        self.combine(Operation::Merge, pieces).map(Shape::Combination)
    }

    /// A count, and that many items.
    pub(super) fn counted<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = self.number_and_comma()? as usize;
        let mut items = self.allowance.list(count)?;
        for _ in 0..count {
            items.push(item(self)?);
            self.comma()?;
        }
        Ok(items)
    }
}
