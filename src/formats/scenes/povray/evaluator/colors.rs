//! The words that make colours of expressions.

use glam::DVec3;

use super::super::description::{Color, Gamma};
use super::super::tokenizer::Token;
use super::Evaluator;
use super::value::Numbers;
use crate::Result;

impl Evaluator<'_> {
    pub(super) fn is_color_word(word: &str) -> bool {
        let is_literal = matches!(word.trim_start_matches('s'), "rgb" | "rgbf" | "rgbt" | "rgbft");
        is_literal || matches!(word, "color" | "colour") || channel(word).is_some()
    }

    pub(super) fn color(&mut self) -> Result<Color> {
        self.numbers().map(Numbers::color)
    }

    pub(super) fn rgb(&mut self) -> Result<DVec3> {
        self.numbers().map(Numbers::vector)
    }

    /// An expression, and any channels that are set by name after it.
    pub(super) fn numbers(&mut self) -> Result<Numbers> {
        let value = self.sum()?;
        self.with_channels(value)
    }

    fn with_channels(&mut self, mut value: Numbers) -> Result<Numbers> {
        while let Token::Word(word) = self.peek_after_value()?
            && let Some(channel) = channel(word)
        {
            self.advance();
            value = value.widened(5);
            value.parts[channel] = self.as_part_of_value(Self::number)?;
        }
        Ok(value)
    }

    /// At a word for which [`Self::is_color_word`] holds.
    pub(super) fn color_literal(&mut self, word: &str) -> Result<Numbers> {
        if channel(word).is_some() {
            return self.with_channels(Color::default().into());
        }
        self.advance();
        let value = self.as_part_of_value(Self::sum)?;
        let mut parts = match word.trim_start_matches('s') {
            "rgb" => value.widened(3).parts,
            "rgbf" => value.widened(4).parts,
            "rgbt" => {
                let [red, green, blue, transmit, _] = value.widened(4).parts;
                [red, green, blue, 0.0, transmit]
            }
            _ => value.widened(5).parts,
        };
        if word.starts_with('s') {
            let working = self.description.working_gamma();
            parts[..3].iter_mut().for_each(|part| *part = Gamma::Srgb.convert(*part, working));
        }
        Ok(Numbers { parts, count: 5 })
    }

    /// Nests without brackets, so that a declaration may still end where `inner` does.
    fn as_part_of_value<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.declaring;
        self.declaring = outer.map(|(depth, macros)| (depth + 1, macros));
        let result = self.nested(inner);
        self.declaring = outer;
        result
    }
}

fn channel(word: &str) -> Option<usize> {
    match word {
        "red" => Some(0),
        "green" => Some(1),
        "blue" => Some(2),
        "filter" | "alpha" => Some(3),
        "transmit" => Some(4),
        _ => None,
    }
}
