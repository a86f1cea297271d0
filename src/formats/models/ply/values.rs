//! The numbers after a PLY header, one at a time.

use super::header::Scalar;
use crate::Error;
use crate::formats::common::text::{Text, parse_number};
use crate::formats::common::words::Words;

/// Why a value could not be read. The caller adds the record.
pub(super) type Reading<T> = Result<T, String>;

const TRUNCATED: &str = "the file is truncated";

/// A source of numbers.
pub(super) trait Values {
    /// The next number. It may be NaN or infinite.
    fn next(&mut self, scalar: Scalar) -> Reading<f64>;

    fn end_record(&mut self) -> Reading<()>;

    /// Nothing but padding is left.
    fn is_spent(&self) -> bool;

    /// A mistake in the number last read.
    fn error(&self, message: String) -> Error;
}

pub(super) struct Binary<'a, const BIG_ENDIAN: bool> {
    rest: &'a [u8],
    file_length: usize,
}

impl<'a, const BIG_ENDIAN: bool> Binary<'a, BIG_ENDIAN> {
    pub fn new(file: &'a [u8], start: usize) -> Self {
        Self { rest: &file[start..], file_length: file.len() }
    }

    /// The next bytes, in little-endian order.
    #[inline]
    fn take<const N: usize>(&mut self) -> Reading<[u8; N]> {
        let Some((&(mut bytes), rest)) = self.rest.split_first_chunk::<N>() else {
            return Err(TRUNCATED.to_owned());
        };
        self.rest = rest;
        if BIG_ENDIAN {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

impl<const BIG_ENDIAN: bool> Values for Binary<'_, BIG_ENDIAN> {
    #[inline]
    fn next(&mut self, scalar: Scalar) -> Reading<f64> {
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.take()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.take()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.take()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.take()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.take()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.take()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.take()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.take()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.take()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.take()?),
        })
    }

    #[inline]
    fn end_record(&mut self) -> Reading<()> {
        Ok(())
    }

    fn is_spent(&self) -> bool {
        self.rest.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace())
    }

    fn error(&self, message: String) -> Error {
        Error::input(format!("{message} (byte {})", self.file_length - self.rest.len()))
    }
}

pub(super) struct Ascii<'a> {
    text: &'a Text,
    words: Words<'a>,
    last: &'a str,
    /// Each record must fill one line, which shows up a header that does not fit the data.
    by_line: bool,
    in_record: bool,
}

impl<'a> Ascii<'a> {
    pub fn new(text: &'a Text, start: usize, by_line: bool) -> Self {
        let data = &text.as_str()[start..];
        Self { text, words: Words::new(data), last: data, by_line, in_record: false }
    }

    fn skip_comments(&mut self) {
        while self.words.rest().starts_with('#') {
            let rest = self.words.rest();
            self.words = Words::new(&rest[rest.find('\n').unwrap_or(rest.len())..]);
        }
    }

    fn at_line_end(&self) -> bool {
        self.words.at_line_end() || { self.words }.rest().starts_with('#')
    }
}

impl Values for Ascii<'_> {
    fn next(&mut self, _: Scalar) -> Reading<f64> {
        let line_is_short = self.by_line && self.in_record && self.at_line_end();
        self.skip_comments();
        let word = self.words.next().ok_or(TRUNCATED)?;
        if line_is_short {
            return Err("the line has fewer numbers than the header calls for".to_owned());
        }
        (self.last, self.in_record) = (word, true);
        // Whether NaN matters depends on the property.
        parse_number(word).or_else(|cause| match word.parse::<f64>() {
            Ok(number) => Ok(number),
            Err(_) if cause.contains("NaN") => Ok(f64::NAN),
            Err(_) => Err(cause),
        })
    }

    fn end_record(&mut self) -> Reading<()> {
        self.in_record = false;
        if self.by_line && !self.at_line_end() {
            self.last = self.words.rest();
            return Err("the line has more numbers than the header calls for".to_owned());
        }
        Ok(())
    }

    fn is_spent(&self) -> bool {
        let is_blank = |line| Words::new(line).next().is_none_or(|word| word.starts_with('#'));
        { self.words }.rest().lines().all(is_blank)
    }

    fn error(&self, message: String) -> Error {
        self.text.error_at(self.last, message)
    }
}
