//! The texts of one scene, and places in them.

use std::path::Path;

use crate::formats::common::text::Text;
use crate::{Error, Place, Result};

/// A byte of a text. Its line and column are worked out only when they are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Spot {
    pub source: u32,
    pub offset: u32,
}

/// A feature that is not supported, and where a scene asks for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lack {
    pub feature: &'static str,
    pub at: Spot,
}

#[derive(Default)]
pub(crate) struct Sources(Vec<Text>);

impl Sources {
    /// The start of a new text.
    pub fn add(&mut self, file: &Path, bytes: Vec<u8>) -> Result<Spot> {
        let text = Text::decode(file, bytes)?;
        if u32::try_from(text.as_str().len()).is_err() {
            return Err(Error::past_limit("the file is past the limit of 4 GiB").in_file(file));
        }
        self.0.push(text);
        Ok(Spot { source: self.0.len() as u32 - 1, offset: 0 })
    }

    /// The whole text that the spot is in.
    pub fn text(&self, spot: Spot) -> &str {
        self.0[spot.source as usize].as_str()
    }

    pub fn place(&self, spot: Spot) -> Place {
        self.0[spot.source as usize].place(spot.offset as usize)
    }

    pub fn error(&self, spot: Spot, message: impl Into<String>) -> Error {
        self.0[spot.source as usize].error(spot.offset as usize, message)
    }

    pub fn refusal(&self, Lack { feature, at }: Lack) -> Error {
        self.error(at, format!("`{feature}` is not supported"))
    }
}
