//! `VertexArray`: vertices, and the meshes and strips that use them.

use glam::DVec3;

use super::batch::{Kind, Vertex};
use super::finish::Finish;
use super::shapes::Shapes;
use super::textures::{Paint, WHITE};
use super::tokens::Tokens;
use crate::Result;
use crate::scene::Color;

#[derive(Clone, Copy)]
enum Part {
    Colors,
    Texture,
    Mesh,
    Strip,
    End,
}

const PARTS: [(&str, Part); 5] = [
    ("Colors", Part::Colors),
    ("Texture", Part::Texture),
    ("TriMesh", Part::Mesh),
    ("TriStrip", Part::Strip),
    ("End_VertexArray", Part::End),
];

struct Array {
    positions: Vec<DVec3>,
    normals: Vec<DVec3>,
    colors: Option<Vec<Color>>,
    paint: Paint,
    /// Goes up when the colours or the texture change.
    round: usize,
    /// The round in which each vertex was last put into a batch, and its index there.
    placed: Vec<(usize, u32)>,
}

pub(super) fn read(shapes: &mut Shapes) -> Result<()> {
    let tokens = &mut shapes.tokens;
    let count = tokens.key("NumVerts")?.count()?;
    let positions = list(tokens.key("Coords")?, count, Tokens::point)?;
    let mut array = Array {
        normals: list(tokens.key("Normals")?, count, Tokens::point)?,
        colors: None,
        paint: shapes.textures.paint(Finish::fallback(), WHITE),
        round: 1,
        placed: vec![(0, 0); positions.len()],
        positions,
    };
    loop {
        let tokens = &mut shapes.tokens;
        match tokens.one_of(&PARTS)? {
            Part::End => return Ok(()),
            Part::Colors => {
                array.colors = Some(list(tokens, count, Tokens::color)?);
                array.round += 1;
            }
            Part::Texture => {
                array.paint = shapes.textures.body(tokens.key("Ambient")?)?;
                array.round += 1;
            }
            part => {
                let (keyword, length) = (tokens.last, tokens.count()?);
                let index = |tokens: &mut Tokens| index(tokens, count);
                let triangles = match part {
                    Part::Strip => strip(&list(tokens, length, index)?),
                    _ => list(tokens, length, |all| Ok([index(all)?, index(all)?, index(all)?]))?,
                };
                array.add(triangles, keyword, shapes);
            }
        }
    }
}

impl Array {
    fn add<'a>(
        &mut self,
        mut triangles: Vec<[usize; 3]>,
        keyword: &'a str,
        shapes: &mut Shapes<'a>,
    ) {
        // Strips are joined by triangles that repeat a vertex.
        triangles.retain(|&[a, b, c]| a != b && b != c && c != a);
        triangles
            .retain(|corners| shapes.is_finite(keyword, &corners.map(|c| self.positions[c]), 1.0));
        triangles.iter().for_each(|&[first, ..]| shapes.objects.count_in(self.positions[first]));
        let paint = match self.colors {
            Some(_) => shapes.textures.colorless(self.paint),
            None => self.paint,
        };
        let batch = shapes.objects.batch(Kind::SmoothTriangles, paint);
        for corners in triangles {
            let triangle = corners.map(|corner| {
                if self.placed[corner].0 != self.round {
                    let vertex = Vertex {
                        position: self.positions[corner],
                        normal: Some(self.normals[corner] * shapes.normal_sign),
                        color: self.colors.as_ref().map_or(paint.color, |colors| colors[corner]),
                    };
                    self.placed[corner] = (self.round, batch.add_vertex(vertex));
                }
                self.placed[corner].1
            });
            batch.triangles.push(triangle);
        }
    }
}

/// It grows as it is read, so that a false count takes no memory.
fn list<'a, T>(
    tokens: &mut Tokens<'a>,
    count: u32,
    read: impl Fn(&mut Tokens<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    (0..count).map(|_| read(tokens)).collect()
}

fn index(tokens: &mut Tokens, vertices: u32) -> Result<usize> {
    match tokens.count()? {
        index if index < vertices => Ok(index as usize),
        index => Err(tokens.error(format!("there is no vertex {index}: the array has {vertices}"))),
    }
}

/// Every other triangle is turned, so that all wind alike.
fn strip(indices: &[usize]) -> Vec<[usize; 3]> {
    let triangle = |(number, at): (usize, &[usize])| match number % 2 {
        0 => [at[0], at[1], at[2]],
        _ => [at[1], at[0], at[2]],
    };
    indices.windows(3).enumerate().map(triangle).collect()
}
