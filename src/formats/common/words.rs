//! Splits text into words without copying it, so that a word still tells where it stands.

/// The words of some text.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text)
    }

    /// What has not been read, from its first word on.
    #[inline]
    pub fn rest(&mut self) -> &'a str {
        let bytes = self.0.as_bytes();
        let mut at = 0;
        while at < bytes.len() {
            match blank_length(bytes, at) {
                0 => break,
                length => at += length,
            }
        }
        self.0 = &self.0[at..];
        self.0
    }

    /// Nothing but blanks is left before the next line end.
    pub fn at_line_end(&self) -> bool {
        let rest = { *self }.rest();
        rest.is_empty() || self.0[..self.0.len() - rest.len()].contains('\n')
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.rest().as_bytes();
        let mut end = 0;
        while end < bytes.len() && blank_length(bytes, end) == 0 {
            end += 1;
        }
        let (word, rest) = self.0.split_at(end);
        self.0 = rest;
        (end > 0).then_some(word)
    }
}

/// The bytes that a blank takes, or 0. Pasted text brings no-break spaces, joined files bring
/// byte-order marks, and a backslash that ends a line only continues it.
#[inline(always)]
fn blank_length(bytes: &[u8], at: usize) -> usize {
    match bytes[at] {
        0..=b' ' => 1,
        b'\\' | 0xc2 | 0xef => rare_blank_length(&bytes[at..]),
        _ => 0,
    }
}

#[cold]
fn rare_blank_length(bytes: &[u8]) -> usize {
    match bytes {
        [0xc2, 0xa0, ..] => 2,
        [0xef, 0xbb, 0xbf, ..] => 3,
        [b'\\', rest @ ..] => {
            usize::from(rest.iter().find(|&&byte| !matches!(byte, b' ' | b'\t')) == Some(&b'\n'))
        }
        _ => 0,
    }
}
