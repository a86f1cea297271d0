//! Triangles, `mesh` and `mesh2`.

use std::rc::Rc;

use glam::Vec2;

use super::super::super::description::{ABSENT, Face, Mesh, Shape, Texture};
use super::super::super::tokenizer::Token;
use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::{Numbers, Value};
use crate::Result;

/// A triangle's texture is sought among this many before it, so that equal ones are stored once.
const RECENT_TEXTURES: usize = 16;

impl Evaluator<'_> {
    pub(super) fn mesh_shape(&mut self, mut mesh: Mesh) -> Result<Shape> {
        self.allowance.store::<Mesh>(1)?;
        mesh.measure();
        Ok(Shape::Mesh(Rc::new(mesh)))
    }

    pub(super) fn lone_triangle(&mut self, word: &str) -> Result<Shape> {
        let mut mesh = Mesh::default();
        let face = self.triangle(word, &mut mesh)?;
        self.allowance.push(&mut mesh.faces, face)?;
        self.mesh_shape(mesh)
    }

    /// Adds the corners of a triangle to the lists.
    fn triangle(&mut self, word: &str, mesh: &mut Mesh) -> Result<Face> {
        let next_three = |length: usize| [0, 1, 2].map(|corner| length as u32 + corner);
        let mut face = Face::new(next_three(mesh.positions.len()));
        let is_smooth = word == "smooth_triangle";
        if is_smooth {
            face.normals = next_three(mesh.normals.len());
        }
        for _ in 0..3 {
            let position = self.vector_and_comma()?;
            self.allowance.push(&mut mesh.positions, position)?;
            if is_smooth {
                let normal = self.vector_and_comma()?.normalize_or_zero();
                self.allowance.push(&mut mesh.normals, normal.as_vec3())?;
            }
        }
        if self.eat_word("uv_vectors")? {
            face.uvs = next_three(mesh.uvs.len());
            for _ in 0..3 {
                let uv = self.uv()?;
                self.comma()?;
                self.allowance.push(&mut mesh.uvs, uv)?;
            }
        }
        Ok(face)
    }

    fn uv(&mut self) -> Result<Vec2> {
        Ok(self.vector()?.truncate().as_vec2())
    }

    pub(super) fn mesh(&mut self) -> Result<Shape> {
        let mut mesh = Mesh::default();
        while let word @ ("triangle" | "smooth_triangle") = self.peek_word()? {
            self.advance();
            let face = self.block(|e| {
                let face = e.triangle(word, &mut mesh)?;
                Ok(Face { textures: e.textures_of_triangle(&mut mesh)?, ..face })
            })?;
            self.allowance.push(&mut mesh.faces, face)?;
        }
        self.mesh_shape(mesh)
    }

    fn textures_of_triangle(&mut self, mesh: &mut Mesh) -> Result<[u32; 3]> {
        let first = mesh.textures.len() as u32;
        if self.eat_word("texture")? {
            let texture = self.texture_over(None)?;
            let mut recent = (0..first).zip(&mesh.textures).rev().take(RECENT_TEXTURES);
            if let Some((index, _)) = recent.find(|(_, known)| known.is_same(&texture)) {
                return Ok([index; 3]);
            }
            return self.allowance.push(&mut mesh.textures, texture).map(|()| [first; 3]);
        }
        if !self.eat_word("texture_list")? {
            return Ok(ABSENT);
        }
        self.block(|e| {
            for _ in 0..3 {
                let texture = e.listed_texture()?;
                e.comma()?;
                e.allowance.push(&mut mesh.textures, texture)?;
            }
            Ok([first, first + 1, first + 2])
        })
    }

    fn listed_texture(&mut self) -> Result<Texture> {
        match take_declared!(self, Texture)? {
            Some(declared) => Ok(declared),
            None if self.eat_word("texture")? => self.texture_over(None),
            None => self.expected("a texture"),
        }
    }

    pub(super) fn mesh2(&mut self) -> Result<Shape> {
        let mut mesh = Mesh::default();
        let (mut normals, mut uvs) = (None, None);
        while let word @ ("vertex_vectors" | "normal_vectors" | "uv_vectors" | "texture_list"
        | "face_indices" | "normal_indices" | "uv_indices") = self.peek_word()?
        {
            self.advance();
            self.block(|e| {
                match word {
                    "vertex_vectors" if mesh.faces.is_empty() => {
                        mesh.positions = e.counted(Self::vector)?
                    }
                    "normal_vectors" if normals.is_none() => {
                        mesh.normals =
                            e.counted(|e| Ok(e.vector()?.normalize_or_zero().as_vec3()))?;
                    }
                    "uv_vectors" if uvs.is_none() => mesh.uvs = e.counted(Self::uv)?,
                    "texture_list" if mesh.faces.is_empty() => {
                        mesh.textures = e.counted(Self::listed_texture)?
                    }
                    "face_indices" => mesh.faces = e.counted(|e| e.face(&mesh))?,
                    "normal_indices" => {
                        normals = Some(e.counted(|e| e.corners(mesh.normals.len()))?)
                    }
                    "uv_indices" => uvs = Some(e.counted(|e| e.corners(mesh.uvs.len()))?),
                    _ => {
                        return Err(
                            e.error(format!("`{word}` must come before the indices into it"))
                        );
                    }
                }
                Ok(())
            })?;
        }
        // A list with no indices of its own goes by those of the vertices.
        let pick = |own: &Option<Vec<[u32; 3]>>, length: usize, index: usize, face: &Face| match own
        {
            Some(own) => own.get(index).copied().unwrap_or(ABSENT),
            None if length >= mesh.positions.len() => face.positions,
            None => ABSENT,
        };
        for (index, face) in mesh.faces.iter_mut().enumerate() {
            face.normals = pick(&normals, mesh.normals.len(), index, face);
            face.uvs = pick(&uvs, mesh.uvs.len(), index, face);
        }
        self.mesh_shape(mesh)
    }

    /// Three vertices, and then none, one or three textures.
    fn face(&mut self, mesh: &Mesh) -> Result<Face> {
        let mut face = Face::new(self.corners(mesh.positions.len())?);
        for corner in 0..3 {
            self.comma()?;
            if mesh.textures.is_empty() || !self.starts_index()? {
                break;
            }
            let index = self.number()?;
            face.textures[corner..].fill(self.index(index, mesh.textures.len())?);
        }
        Ok(face)
    }

    /// Whether a number follows, and not the vector of the next face.
    fn starts_index(&mut self) -> Result<bool> {
        let is_vector = self.peek()? == Token::Mark('<')
            || matches!(self.peek_value()?, Some(Value::Numbers(Numbers { count: 2.., .. })))
                && self.scan(self.cursor)?.token != Token::Mark('.');
        Ok(!is_vector && self.starts_numbers()?)
    }

    fn corners(&mut self, length: usize) -> Result<[u32; 3]> {
        self.peek()?;
        let at = self.spot;
        let corners = self.vector()?;
        let after = std::mem::replace(&mut self.spot, at);
        let [a, b, c] = corners.to_array().map(|index| self.index(index, length));
        self.spot = after;
        Ok([a?, b?, c?])
    }

    fn index(&self, index: f64, length: usize) -> Result<u32> {
        if index > -1.0 && index < length as f64 {
            return Ok(index as u32);
        }
        Err(self.error(format!("the index is {index}, counted from 0, but the list has {length}")))
    }
}
