//! The words of a scene: keywords in any letter case, names and numbers.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::formats::common::text::{Text, coordinate_fault, non_finite, parse_number, quoted};
use crate::formats::common::words::Words;
use crate::scene::Color;
use crate::scene::validate::has_length;
use crate::{Error, Result};

pub(super) struct Tokens<'a> {
    pub text: &'a Text,
    words: Words<'a>,
    /// The word that was read last.
    pub last: &'a str,
    /// For each kind of thing that was skipped or guessed, where it was first, and how often.
    remarks: BTreeMap<&'static str, (&'a str, usize)>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a Text) -> Self {
        let all = text.as_str();
        Self { text, words: Words::new(all), last: &all[..0], remarks: BTreeMap::new() }
    }

    /// Passes over comments, which begin with a `#` that stands alone.
    #[inline]
    pub fn next(&mut self) -> Option<&'a str> {
        loop {
            self.last = self.words.next()?;
            if self.last != "#" {
                return Some(self.last);
            }
            self.skip_line();
        }
    }

    /// The word that begins a statement. No name can stand here, so any `#` begins a comment.
    pub fn statement(&mut self) -> Option<&'a str> {
        while self.next()?.starts_with('#') {
            self.skip_line();
        }
        Some(self.last)
    }

    fn skip_line(&mut self) {
        let rest = &self.text.as_str()[self.text.offset_of(self.last)..];
        self.words = Words::new(&rest[rest.find('\n').unwrap_or(rest.len())..]);
    }

    /// The text from an earlier word to the end of the last.
    pub fn since(&self, word: &'a str) -> &'a str {
        let end = self.text.offset_of(self.last) + self.last.len();
        &self.text.as_str()[self.text.offset_of(word)..end]
    }

    /// A mistake at the last word.
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.text.error_at(self.last, message)
    }

    /// The refusal of the last word, which Tachyon would take. `what` says what it stands for.
    pub fn unsupported(&self, what: &str) -> Error {
        self.error(format!("{}, {what}, is not supported", quoted(self.last)))
    }

    /// Keeps a warning about the place of a word. Its repeats are only counted.
    pub fn remark(&mut self, word: &'a str, message: &'static str) {
        self.remarks.entry(message).or_insert((word, 0)).1 += 1;
    }

    /// One line each, in the order of the file.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        let mut remarks: Vec<_> = self.remarks.iter().collect();
        remarks.sort_by_key(|(_, (word, _))| self.text.offset_of(word));
        remarks.into_iter().map(|(message, &(word, count))| {
            let line = self.text.place(self.text.offset_of(word)).line;
            let more = if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };
            format!("line {line}: {}: {message}{more}", quoted(word))
        })
    }

    #[inline]
    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        self.next()
            .ok_or_else(|| self.error(format!("the file is truncated: {what} should follow")))
    }

    /// Reads the next word only if it is this one.
    #[inline]
    pub fn accept(&mut self, keyword: &str) -> bool {
        let before = (self.words, self.last);
        let found = self.next().is_some_and(|word| word.eq_ignore_ascii_case(keyword));
        if !found {
            (self.words, self.last) = before;
        }
        found
    }

    /// Gives itself, to read the keyword's value from.
    #[inline]
    pub fn key(&mut self, keyword: &str) -> Result<&mut Self> {
        self.one_of(&[(keyword, ())]).map(|()| self)
    }

    #[inline]
    pub fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T> {
        let word = self.next();
        let is_it = |name: &str| word.is_some_and(|word| word.eq_ignore_ascii_case(name));
        match choices.iter().find(|(name, _)| is_it(name)) {
            Some(&(_, choice)) => Ok(choice),
            None => Err(self.unexpected(word, choices.iter().map(|&(name, _)| name).collect())),
        }
    }

    #[cold]
    fn unexpected(&self, word: Option<&str>, names: Vec<&str>) -> Error {
        let names = names.join("` or `");
        self.error(match word {
            Some(word) => format!("expected `{names}`, not {}", quoted(word)),
            None => format!("the file is truncated: `{names}` should follow"),
        })
    }

    #[inline]
    pub fn number(&mut self) -> Result<f64> {
        let word = self.word("a number")?;
        self.text.coordinate(word)
    }

    pub fn positive(&mut self) -> Result<f64> {
        let value = self.number()?;
        if value > 0.0 { Ok(value) } else { Err(self.error("this must be above 0")) }
    }

    /// A share of light. Tachyon leaves the meaning of one below 0 open.
    #[inline]
    pub fn amount(&mut self) -> Result<f64> {
        let value = self.number()?;
        if value < 0.0 {
            self.remark(self.last, "an amount below 0 is taken for 0");
        }
        Ok(value.max(0.0))
    }

    pub fn count(&mut self) -> Result<u32> {
        let word = self.word("a whole number")?;
        word.parse().map_err(|_| {
            self.error(format!("{} is not a whole number from 0 to {}", quoted(word), u32::MAX))
        })
    }

    /// A number of a shape, or NaN: plots write that where a function has no value.
    #[inline]
    pub fn measure(&mut self) -> Result<f64> {
        let word = self.word("a number")?;
        match parse_number(word) {
            Ok(value) if coordinate_fault(value).is_none() => Ok(value),
            Err(cause) if non_finite(word).is_none() => Err(self.error(cause)),
            _ => Ok(f64::NAN),
        }
    }

    /// Three [measures](Self::measure).
    #[inline]
    pub fn point(&mut self) -> Result<DVec3> {
        Ok(DVec3::new(self.measure()?, self.measure()?, self.measure()?))
    }

    pub fn vector(&mut self) -> Result<DVec3> {
        Ok(DVec3::new(self.number()?, self.number()?, self.number()?))
    }

    /// A vector that is not zero.
    pub fn direction(&mut self) -> Result<DVec3> {
        let keyword = self.last;
        let vector = self.vector()?;
        let zero = || self.text.error_at(keyword, "this is zero, so it points nowhere");
        has_length(vector).then_some(vector).ok_or_else(zero)
    }

    #[inline]
    pub fn color(&mut self) -> Result<Color> {
        Ok([self.amount()?, self.amount()?, self.amount()?])
    }
}
