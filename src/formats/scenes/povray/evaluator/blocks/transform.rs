//! Transforms.

use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::super::Evaluator;
use super::super::stream::take_declared;
use super::super::value::Value;
use crate::Result;
use crate::scene::Transform;

impl Evaluator<'_> {
    /// What follows `word`, if that is a transform's.
    pub(super) fn transform_item(&mut self, word: &str) -> Result<Option<DAffine3>> {
        Ok(Some(match word {
            "translate" => DAffine3::from_translation(self.vector()?),
            "rotate" => Transform::rotate(self.vector()?.into()).0,
            "scale" => {
                // A factor of 0 leaves its axis alone, so that `scale 2 * x` works.
                let factors = self.vector()?;
                DAffine3::from_scale(DVec3::select(factors.cmpeq(DVec3::ZERO), DVec3::ONE, factors))
            }
            "matrix" => self.nested(Self::matrix)?,
            "transform" => self.transform()?,
            _ => return Ok(None),
        }))
    }

    /// After `transform`.
    pub(in super::super) fn transform(&mut self) -> Result<DAffine3> {
        if let Some(declared) = take_declared!(self, Transform)? {
            return Ok(*declared);
        }
        self.block(|e| {
            let (mut all, mut is_inverse) = (DAffine3::IDENTITY, false);
            while !e.is_at_end_of_block()? {
                let next = match take_declared!(e, Transform)?.map(Rc::unwrap_or_clone) {
                    Some(declared) => declared,
                    None if e.eat_word("inverse")? => {
                        is_inverse = true;
                        continue;
                    }
                    None => {
                        let word = e.word("a transform")?;
                        e.transform_item(word)?.ok_or_else(|| e.stray(word, "transform"))?
                    }
                };
                all = next * all;
            }
            Ok(if is_inverse { all.inverse() } else { all })
        })
    }

    fn matrix(&mut self) -> Result<DAffine3> {
        let (at, mut entries) = (self.spot, [0.0; 12]);
        self.expect('<')?;
        for entry in &mut entries {
            *entry = self.number_and_comma()?;
        }
        self.expect('>')?;
        let matrix = DAffine3::from_cols_array(&entries);
        if matrix.matrix3.determinant() == 0.0 {
            return Err(self.sources.error(at, "this matrix is singular: it flattens space"));
        }
        Ok(matrix)
    }
}
