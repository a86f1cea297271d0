//! Text into tokens, one at a time from any offset, so that no file is stored twice.

mod keywords;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(crate) use self::keywords::KEYWORDS;

/// A word that is not reserved, by its number in [`Tokenizer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name(pub u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token {
    Number(f64),
    /// One of the [`KEYWORDS`].
    Word(&'static str),
    Name(Name),
    /// A string, by the number of bytes between its quotes.
    Quoted(usize),
    /// Punctuation. `<=`, `>=` and `!=` are `≤`, `≥` and `≠`.
    Mark(char),
    End,
}

/// A token and the bytes that it covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub token: Token,
    pub start: usize,
    pub end: usize,
}

/// The offset of a mistake, and its cause.
pub(crate) type Fault = (usize, &'static str);

/// Knows every word that it has seen.
pub(crate) struct Tokenizer {
    words: FxHashMap<Rc<str>, Token>,
    names: Vec<Rc<str>>,
}

impl Tokenizer {
    pub fn new() -> Self {
        let words = KEYWORDS.split(' ').map(|word| (word.into(), Token::Word(word)));
        Self { words: words.collect(), names: Vec::new() }
    }

    pub fn spelling(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    pub fn word(&mut self, word: &str) -> Token {
        if let Some(&token) = self.words.get(word) {
            return token;
        }
        let token = Token::Name(Name(self.names.len() as u32));
        let word: Rc<str> = word.into();
        self.names.push(word.clone());
        self.words.insert(word, token);
        token
    }

    /// The first token at or after `offset`.
    pub fn next(&mut self, text: &str, offset: usize) -> Result<Found, Fault> {
        let bytes = text.as_bytes();
        let start = skip_blanks(bytes, offset)?;
        let (token, length) = match bytes[start..] {
            [] => (Token::End, 0),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                let (number, length) = fast_float2::parse_partial(&bytes[start..])
                    .map_err(|_| (start, "this is not a number"))?;
                (Token::Number(number), length)
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let is_letter = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
                let length = bytes[start..].iter().take_while(is_letter).count();
                (self.word(&text[start..start + length]), length)
            }
            [b'"', ..] => {
                let length = quoted_length(&bytes[start + 1..])
                    .ok_or((start, "this string has no closing quote"))?;
                (Token::Quoted(length), length + 2)
            }
            [b'<', b'=', ..] => (Token::Mark('≤'), 2),
            [b'>', b'=', ..] => (Token::Mark('≥'), 2),
            [b'!', b'=', ..] => (Token::Mark('≠'), 2),
            [mark @ ..0x80, ..] => (Token::Mark(mark.into()), 1),
            _ if text[start..].starts_with(char::is_whitespace) => {
                return Err((start, "there is a no-break or other special space here"));
            }
            _ => return Err((start, "only strings and comments may hold what is not ASCII")),
        };
        Ok(Found { token, start, end: start + length })
    }
}

/// The offset after any spaces and comments.
fn skip_blanks(bytes: &[u8], mut offset: usize) -> Result<usize, Fault> {
    loop {
        offset += match bytes[offset..] {
            [..=b' ', ..] => 1,
            [b'/', b'/', ref rest @ ..] => 2 + memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            [b'/', b'*', ..] => {
                comment_length(&bytes[offset..]).ok_or((offset, "this comment is never closed"))?
            }
            _ => return Ok(offset),
        };
    }
}

/// Block comments nest.
fn comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut length, mut depth) = (2, 1);
    while depth > 0 {
        length += memchr::memchr2(b'*', b'/', &bytes[length..])?;
        (length, depth) = match bytes[length..] {
            [b'/', b'*', ..] => (length + 2, depth + 1),
            [b'*', b'/', ..] => (length + 2, depth - 1),
            _ => (length + 1, depth),
        };
    }
    Some(length)
}

fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut length = 0;
    loop {
        length += memchr::memchr2(b'"', b'\\', bytes.get(length..)?)?;
        if bytes[length] == b'"' {
            return Some(length);
        }
        length += 2;
    }
}

#[cfg(test)]
mod tests {
    use super::Token::{Mark, Number, Quoted, Word};
    use super::*;

    fn tokens(text: &str) -> Result<Vec<Token>, Fault> {
        let (mut tokenizer, mut tokens, mut offset) = (Tokenizer::new(), Vec::new(), 0);
        loop {
            match tokenizer.next(text, offset)? {
                Found { token: Token::End, .. } => return Ok(tokens),
                found => (offset, _) = (found.end, tokens.push(found.token)),
            }
        }
    }

    #[test]
    fn tokens_need_no_spaces_between_them() {
        let name = Token::Name(Name(0));
        assert_eq!(
            tokens(r#"A.x<=.5e1>1.A"a\""/* /* é */ */2e//"#).unwrap(),
            [name, Mark('.'), Word("x"), Mark('≤'), Number(5.0), Mark('>'), Number(1.0), name]
                .into_iter()
                .chain([Quoted(3), Number(2.0), Token::Name(Name(1))])
                .collect::<Vec<_>>()
        );
    }

    #[test]
    fn what_is_never_closed_is_blamed_where_it_opens() {
        for text in ["a /* /* */", "a \"b\\\"", "a \"\\", "a \u{a0}", "a é"] {
            assert_eq!(tokens(text).unwrap_err().0, 2, "{text}");
        }
    }
}
