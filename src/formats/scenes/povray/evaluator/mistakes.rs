//! The words for a scene's mistakes.

use super::super::tokenizer::{KEYWORDS, Name, Token};
use super::Evaluator;
use crate::formats::common::text::quoted;
use crate::{Error, Result};

/// More would bury the mistake itself.
const SHOWN_FRAMES: usize = 12;

impl Evaluator<'_> {
    pub(super) fn undeclared(&self, name: Name) -> Error {
        let word = self.tokenizer.spelling(name);
        let error = self.error(format!("{} has not been declared", quoted(word)));
        let is_near = |known: &&str| {
            known.len() > 4 && word.len() < 32 && strsim::osa_distance(known, word) <= 1
        };
        match KEYWORDS.split(' ').find(is_near) {
            Some(keyword) => error.with_help(format!("did you mean `{keyword}`?")),
            None if self.streams.has_built_in => error.with_help(
                "the built-in include files have only some of POV-Ray's names; \
                     install its own, or name their folder with +L",
            ),
            None => error,
        }
    }

    /// The mistake that `what` should come next.
    pub(super) fn expected<T>(&mut self, what: &str) -> Result<T> {
        let token = self.peek()?;
        self.peek_value()?;
        Err(self.unexpected(token, what))
    }

    pub(super) fn unexpected(&self, token: Token, what: &str) -> Error {
        let found = match token {
            Token::Number(_) => "a number".into(),
            Token::Word(word) => format!("`{word}`"),
            Token::Name(name) => {
                let kind = self.ahead_value.as_ref().map(|value| format!(", {}", value.kind()));
                quoted(self.tokenizer.spelling(name)) + &kind.unwrap_or_default()
            }
            Token::Quoted(_) => "a string".into(),
            Token::Mark('≤') => "`<=`".into(),
            Token::Mark('≥') => "`>=`".into(),
            Token::Mark('≠') => "`!=`".into(),
            Token::Mark(mark) => format!("`{mark}`"),
            Token::End => "the end of the file".into(),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// Adds the place if there is none, and the macro calls and includes that led there.
    pub(super) fn with_chain(&self, error: Error) -> Error {
        let mut lines: Vec<String> = error.help().into_iter().map(Into::into).collect();
        lines.extend(self.frames.iter().rev().take(SHOWN_FRAMES).map(|frame| {
            let place = self.sources.place(frame.called_at);
            match frame.macro_name.map(|name| quoted(self.tokenizer.spelling(name))) {
                Some(name) => format!("in the macro {name}, called at {place}"),
                None => format!("in the file included at {place}"),
            }
        }));
        if self.frames.len() > SHOWN_FRAMES {
            lines.push(format!("and {} more", self.frames.len() - SHOWN_FRAMES));
        }
        let error = error.at(self.sources.place(self.spot));
        if lines.is_empty() { error } else { error.with_help(lines.join("\n        ")) }
    }
}
