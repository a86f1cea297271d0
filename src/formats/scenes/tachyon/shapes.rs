//! The statements of single shapes, and of clip groups.

use glam::DVec3;

use super::batch::Vertex;
use super::objects::Objects;
use super::textures::{Paint, Textures};
use super::tokens::Tokens;
use crate::Result;
use crate::scene::Shape;
use crate::scene::validate::has_length;

/// All that reading a shape takes.
pub(super) struct Shapes<'a> {
    pub tokens: Tokens<'a>,
    pub textures: Textures<'a>,
    pub objects: Objects,
    /// What vertex normals are multiplied by: 1, or -1 under `-normalfixup flip`.
    pub normal_sign: f64,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Triangle {
    Flat,
    Smooth,
    Colored,
}

impl<'a> Shapes<'a> {
    /// Reads the texture of the shape that began with `keyword`. `None` if there is nothing to
    /// draw: VMD writes lines of no length, and Sage points where a function has no value.
    pub fn paint(
        &mut self,
        keyword: &'a str,
        points: &[DVec3],
        size: f64,
    ) -> Result<Option<Paint>> {
        let paint = self.textures.read(&mut self.tokens)?;
        Ok((self.is_finite(keyword, points, size) && size * size > f64::MIN_POSITIVE)
            .then_some(paint))
    }

    pub fn is_finite(&mut self, keyword: &'a str, points: &[DVec3], size: f64) -> bool {
        let is_finite = !size.is_nan() && !points.iter().any(|point| point.is_nan());
        if !is_finite {
            self.tokens.remark(keyword, "a shape with NaN or an infinite number is left out");
        }
        is_finite
    }

    pub fn sphere(&mut self) -> Result<()> {
        let keyword = self.tokens.last;
        let center = self.tokens.key("Center")?.point()?;
        let radius = self.tokens.key("Rad")?.measure()?.abs();
        if let Some(paint) = self.paint(keyword, &[center], radius)? {
            self.objects.add_sphere(center, radius, paint);
        }
        Ok(())
    }

    /// `FCylinder`, which has no caps.
    pub fn tube(&mut self) -> Result<()> {
        let (keyword, tokens) = (self.tokens.last, &mut self.tokens);
        let starts = [("Base", ()), ("Center", ())];
        let base = tokens.one_of(&starts).and_then(|()| tokens.point())?;
        let from = tokens.one_of(&[("Apex", DVec3::ZERO), ("Axis", base)])?;
        let top = from + tokens.point()?;
        let radius = tokens.key("Rad")?.measure()?.abs();
        if let Some(paint) = self.paint(keyword, &[base, top], radius)?
            && has_length(top - base)
        {
            self.objects.add_tube(base, top, radius, paint);
        }
        Ok(())
    }

    /// Tubes from point to point, with a ball at each.
    pub fn polycylinder(&mut self) -> Result<()> {
        let (keyword, tokens) = (self.tokens.last, &mut self.tokens);
        let count = tokens.key("Points")?.count()?;
        let points = (0..count).map(|_| tokens.point()).collect::<Result<Vec<_>>>()?;
        let radius = tokens.key("Rad")?.measure()?.abs();
        let Some(paint) = self.paint(keyword, &points, radius)? else { return Ok(()) };
        points.iter().for_each(|&point| self.objects.add_sphere(point, radius, paint));
        for pair in points.windows(2).filter(|pair| has_length(pair[1] - pair[0])) {
            self.objects.add_tube(pair[0], pair[1], radius, paint);
        }
        Ok(())
    }

    pub fn endless_cylinder(&mut self) -> Result<()> {
        let (keyword, tokens) = (self.tokens.last, &mut self.tokens);
        let center = tokens.key("Center")?.point()?;
        let axis = tokens.key("Axis")?.direction()?.normalize();
        let radius = tokens.key("Rad")?.measure()?;
        let Some(paint) = self.paint(keyword, &[center], radius)? else { return Ok(()) };
        // |p - foot|^2 - (p . axis)^2 - radius^2, where the foot is the axis's point nearest to 0.
        let foot = center.reject_from_normalized(axis);
        let [xx, yy, zz] = (1.0 - axis * axis).into();
        let [xy, xz, yz] = [axis.x * axis.y, axis.x * axis.z, axis.y * axis.z].map(|c| -2.0 * c);
        let [x, y, z] = (-2.0 * foot).into();
        let constant = foot.length_squared() - radius * radius;
        self.objects.add(Shape::Quadric([xx, yy, zz, xy, xz, yz, x, y, z, constant]), paint);
        Ok(())
    }

    pub fn plane(&mut self) -> Result<()> {
        let keyword = self.tokens.last;
        let center = self.tokens.key("Center")?.point()?;
        let normal = self.tokens.key("Normal")?.direction()?;
        if let Some(paint) = self.paint(keyword, &[center], 1.0)? {
            self.objects.add(Shape::plane(center.into(), normal.into()), paint);
        }
        Ok(())
    }

    pub fn ring(&mut self) -> Result<()> {
        let (keyword, tokens) = (self.tokens.last, &mut self.tokens);
        let center = tokens.key("Center")?.point()?;
        let normal = tokens.key("Normal")?.point()?;
        let inner = tokens.key("Inner")?.measure()?.max(0.0);
        let outer = tokens.key("Outer")?.measure()?;
        if let Some(paint) = self.paint(keyword, &[center, normal], outer)?
            && has_length(normal)
            && inner < outer
        {
            self.objects.count_in(center);
            self.objects.add(Shape::disc(center.into(), normal.into(), outer, inner), paint);
        }
        Ok(())
    }

    pub fn cuboid(&mut self) -> Result<()> {
        let keyword = self.tokens.last;
        let one = self.tokens.key("Min")?.point()?;
        let other = self.tokens.key("Max")?.point()?;
        if let Some(paint) = self.paint(keyword, &[one, other], one.distance(other))? {
            self.objects.count_in(one.midpoint(other));
            self.objects.add(Shape::cuboid(one.min(other).into(), one.max(other).into()), paint);
        }
        Ok(())
    }

    pub fn triangle(&mut self, kind: Triangle) -> Result<()> {
        let (keyword, tokens) = (self.tokens.last, &mut self.tokens);
        let points = three(tokens, ["V0", "V1", "V2"], Tokens::point)?;
        let normals = (kind >= Triangle::Smooth)
            .then(|| three(tokens, ["N0", "N1", "N2"], Tokens::point))
            .transpose()?;
        let (paint, colors) = if kind == Triangle::Colored {
            let colors = three(tokens, ["C0", "C1", "C2"], Tokens::color)?;
            let paint = match tokens.accept("Ambient") {
                true => self.textures.body(tokens),
                false => self.textures.read(tokens),
            }?;
            (self.textures.colorless(paint), colors)
        } else {
            self.textures.read(tokens).map(|paint| (paint, [paint.color; 3]))?
        };
        if self.is_finite(keyword, &points, 1.0) {
            let corner = |index: usize| Vertex {
                position: points[index],
                normal: normals.map(|normals| normals[index] * self.normal_sign),
                color: colors[index],
            };
            self.objects.add_triangle([0, 1, 2].map(corner), paint);
        }
        Ok(())
    }

    /// `Start_ClipGroup`. A plane keeps the points whose dot product with it is below its last number.
    pub fn clip_group(&mut self) -> Result<()> {
        let mut planes = Vec::new();
        for _ in 0..self.tokens.key("NumPlanes")?.count()? {
            let normal = self.tokens.direction()?;
            planes.push(normal.extend(-self.tokens.number()?).into());
        }
        self.objects.clip_by(planes);
        Ok(())
    }
}

fn three<'a, T>(
    tokens: &mut Tokens<'a>,
    [a, b, c]: [&str; 3],
    read: fn(&mut Tokens<'a>) -> Result<T>,
) -> Result<[T; 3]> {
    Ok([read(tokens.key(a)?)?, read(tokens.key(b)?)?, read(tokens.key(c)?)?])
}
