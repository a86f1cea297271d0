//! Strings.

use std::rc::Rc;

use super::super::sources::Lack;
use super::super::tokenizer::Token;
use super::Evaluator;
use super::stream::take_declared;
use super::value::Value;
use crate::Result;

/// Of the width and the decimals that `str` is asked for.
const MOST_DIGITS: f64 = 512.0;

type StringFunction = fn(&mut Evaluator) -> Result<String>;

fn lookup(word: &str) -> Option<StringFunction> {
    Some(match word {
        "concat" => |e| {
            let mut all = String::new();
            while e.peek()? != Token::Mark(')') {
                let piece = e.string()?;
                e.allowance.store::<u8>(piece.len())?;
                all.push_str(&piece);
                e.comma()?;
            }
            Ok(all)
        },
        "str" => |e| Ok(formatted(e.number_and_comma()?, e.number_and_comma()?, e.number()?)),
        "vstr" => |e| {
            let count = e.number_and_comma()?.clamp(2.0, 5.0).max(2.0) as u8;
            let vector = e.numbers()?.widened(count);
            e.comma()?;
            let separator = e.string()?;
            e.comma()?;
            let (width, decimals) = (e.number_and_comma()?, e.number()?);
            e.allowance.store::<[u8; 4]>(separator.len())?;
            let parts = vector.parts.map(|part| formatted(part, width, decimals));
            Ok(parts[..count.into()].join(&separator))
        },
        "chr" => |e| {
            let character = char::from_u32(e.number()? as u32);
            character.map(String::from).ok_or_else(|| e.error("no character has this code"))
        },
        "strupr" => |e| Ok(e.string()?.to_ascii_uppercase()),
        "strlwr" => |e| Ok(e.string()?.to_ascii_lowercase()),
        "substr" => |e| {
            let text = e.string()?;
            e.comma()?;
            let (first, length) = (e.number_and_comma()?.trunc(), e.number()?.trunc());
            if first < 1.0 || length < 0.0 || first + length > text.chars().count() as f64 + 1.0 {
                return Err(e.error("`substr` reaches outside its string"));
            }
            Ok(text.chars().skip((first - 1.0) as usize).take(length as usize).collect())
        },
        "datetime" => |e| {
            let days = e.number_and_comma()?;
            let form = if e.starts_string()? { e.string()? } else { "%Y-%m-%d %H:%M:%SZ".into() };
            let lack = Lack { feature: "this form of datetime", at: e.spot };
            e.allowance.work(500)?;
            date(days, &form).ok_or_else(|| e.sources.refusal(lack))
        },
        _ => return None,
    })
}

/// A negative width pads with zeros, and negative decimals mean six.
fn formatted(number: f64, width: f64, decimals: f64) -> String {
    let columns = width.abs().min(MOST_DIGITS) as usize;
    let decimals = if decimals < 0.0 { 6 } else { decimals.min(MOST_DIGITS) as usize };
    if width < 0.0 {
        format!("{number:0columns$.decimals$}")
    } else {
        format!("{number:columns$.decimals$}")
    }
}

/// A time in days since 2000 began. `None` if it is before that or after 2999, or if the form has
/// more than numbers.
fn date(days: f64, form: &str) -> Option<String> {
    let seconds = (0.0..365_000.0).contains(&days).then_some((days * 86_400.0).round() as u64)?;
    let is_leap = |year: u64| {
        year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400))
    };
    let (mut year, mut month, mut day) = (2000, 0, seconds / 86_400);
    while let Some(rest) = day.checked_sub(365 + u64::from(is_leap(year))) {
        (year, day) = (year + 1, rest);
    }
    let months = [31, 28 + u64::from(is_leap(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    while let Some(rest) = day.checked_sub(months[month]) {
        (month, day) = (month + 1, rest);
    }
    let fields = [
        ("%Y", year),
        ("%y", year % 100),
        ("%m", month as u64 + 1),
        ("%d", day + 1),
        ("%H", seconds / 3600 % 24),
        ("%M", seconds / 60 % 60),
        ("%S", seconds % 60),
    ];
    let fill =
        |text: String, (mark, number): (&str, u64)| text.replace(mark, &format!("{number:02}"));
    Some(fields.into_iter().fold(form.to_owned(), fill)).filter(|text| !text.contains('%'))
}

/// In the name of a file, a backslash is a Windows separator unless it is doubled.
pub(super) fn unescaped(written: &str, is_file_name: bool) -> String {
    let (mut text, mut rest) = (String::with_capacity(written.len()), written);
    while let Some((before, after)) = rest.split_once('\\') {
        text.push_str(before);
        let code = after.strip_prefix('u').and_then(|digits| digits.get(..4));
        let coded = code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
        let (character, length) = match (after.chars().next(), coded) {
            (Some(same @ ('\\' | '"' | '\'')), _) => (same, 1),
            _ if is_file_name => ('\\', 0),
            (_, Some(coded)) => (coded, 5),
            (Some('a'), _) => ('\x07', 1),
            (Some('b'), _) => ('\x08', 1),
            (Some('f'), _) => ('\x0c', 1),
            (Some('n'), _) => ('\n', 1),
            (Some('r'), _) => ('\r', 1),
            (Some('t'), _) => ('\t', 1),
            (Some('v'), _) => ('\x0b', 1),
            _ => ('\\', 0),
        };
        text.push(character);
        rest = &after[length..];
    }
    text + rest
}

impl Evaluator<'_> {
    pub(super) fn starts_string(&mut self) -> Result<bool> {
        Ok(match self.peek()? {
            Token::Quoted(_) | Token::Word("input_file_name") => true,
            Token::Word(word) => lookup(word).is_some(),
            _ => matches!(self.peek_value()?, Some(Value::Text(_))),
        })
    }

    pub(super) fn string(&mut self) -> Result<Rc<str>> {
        self.string_or_name(false)
    }

    pub(super) fn file_name(&mut self) -> Result<Rc<str>> {
        self.string_or_name(true)
    }

    fn string_or_name(&mut self, is_file_name: bool) -> Result<Rc<str>> {
        if let Some(text) = take_declared!(self, Text)? {
            return self.allowance.work(text.len() / 16).map(|()| text);
        }
        let text = match (self.peek()?, lookup(self.peek_word()?)) {
            (Token::Quoted(length), _) => {
                self.advance();
                let start = self.spot.offset as usize + 1;
                unescaped(&self.sources.text(self.spot)[start..start + length], is_file_name)
            }
            (Token::Word("input_file_name"), _) => {
                self.advance();
                self.library.scene().display().to_string()
            }
            (_, Some(function)) => {
                self.advance();
                self.bracketed(function)?
            }
            _ => return self.expected("a string"),
        };
        self.allowance.store::<u8>(text.len() + 32)?;
        Ok(text.into())
    }
}
