//! ASCII STL.

use std::path::Path;

use crate::formats::common::context::Context;
use crate::formats::common::text::{Text, quoted};
use crate::formats::common::words::Words;
use crate::mesh::faces::Polygons;
use crate::mesh::weld::Welder;
use crate::scene::{Mesh, Vector};
use crate::{Error, Result};

pub(super) fn read(text: &Text, file: &Path, context: &mut Context) -> Result<Mesh> {
    let mut reader = Reader {
        text,
        words: Words::new(text.as_str()),
        welder: Welder::with_capacity(0),
        polygons: Polygons::default(),
    };
    let mut in_solid = false;
    while let Some(word) = reader.words.next() {
        if is(word, "facet") {
            reader.facet(word)?;
        } else if is(word, "solid") || is(word, "endsolid") || is(word, "end") {
            in_solid = is(word, "solid");
            reader.skip_name();
        } else if is(word, "color") {
            context.warn(file, "`color` lines are skipped");
            reader.skip_name();
        } else if word.starts_with(['#', ';']) || word.starts_with("//") {
            reader.skip_line();
        } else {
            return Err(reader.unexpected(word, "`solid`, `facet` or `endsolid`"));
        }
    }
    if in_solid {
        context.warn(file, "there is no `endsolid`, so the file may be truncated");
    }
    let points: Vec<Vector> =
        reader.welder.into_keys().into_iter().map(|bits| bits.map(f64::from_bits)).collect();
    Ok(reader.polygons.into_mesh(&points)?.0)
}

fn is(word: &str, keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword)
}

struct Reader<'a> {
    text: &'a Text,
    words: Words<'a>,
    welder: Welder<[u64; 3]>,
    polygons: Polygons,
}

impl<'a> Reader<'a> {
    /// A name runs to the end of its line, unless the whole file is on that line.
    fn skip_name(&mut self) {
        while !self.words.at_line_end() {
            let mut ahead = self.words;
            let mut next_is = |keyword| ahead.next().is_some_and(|word| is(word, keyword));
            if next_is("facet") && next_is("normal") {
                return;
            }
            self.words.next();
        }
    }

    fn skip_line(&mut self) {
        while !self.words.at_line_end() {
            self.words.next();
        }
    }

    fn facet(&mut self, start: &str) -> Result<()> {
        let mut word = self.word()?;
        // The stored normal is often zero or NaN, and the corners' order says the same.
        for _ in 0..4 {
            if !["outer", "outerloop", "vertex"].iter().any(|keyword| is(word, keyword)) {
                word = self.word()?;
            }
        }
        let mut size = 0;
        while !is(word, "endfacet") {
            if is(word, "vertex") {
                let point = [self.coordinate()?, self.coordinate()?, self.coordinate()?];
                self.polygons.vertices.push(self.welder.number(point.map(f64::to_bits)));
                size += 1;
            } else if is(word, "end") {
                if is(self.word()?, "facet") {
                    break;
                }
            } else if !["outer", "loop", "endloop", "outerloop"].iter().any(|k| is(word, k)) {
                return Err(self.unexpected(word, "`vertex`, `endloop` or `endfacet`"));
            }
            word = self.word()?;
        }
        if size < 3 {
            let message = format!("a facet needs 3 vertices, and this one has {size}");
            return Err(self.text.error_at(start, message));
        }
        self.polygons.sizes.push(size);
        Ok(())
    }

    fn coordinate(&mut self) -> Result<f64> {
        // Adding zero turns -0 into 0, so that the two weld.
        Ok(self.text.coordinate(self.word()?)? + 0.0)
    }

    fn word(&mut self) -> Result<&'a str> {
        self.words.next().ok_or_else(|| self.truncated())
    }

    fn truncated(&self) -> Error {
        let end = self.text.as_str().trim_end().len();
        self.text.error(end, "the file is truncated: it ends inside a facet")
    }

    fn unexpected(&self, word: &str, expected: &str) -> Error {
        if !self.polygons.vertices.is_empty() && { self.words }.next().is_none() {
            let message = format!("the file is truncated or damaged: it ends in {}", quoted(word));
            return self.text.error_at(word, message);
        }
        self.text.error_at(word, format!("expected {expected}, found {}", quoted(word)))
    }
}
