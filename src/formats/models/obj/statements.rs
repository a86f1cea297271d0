//! The syntax that OBJ and MTL share: a keyword and its arguments on a line, which may be continued.

use crate::formats::common::words::Words;

/// A line that begins with one of these continues nothing, whatever the one before it ends in.
const COMMON_KEYWORDS: [&str; 9] = ["v", "vt", "vn", "f", "g", "o", "s", "usemtl", "newmtl"];

/// Each statement's keyword and the rest of it, as slices of `text`.
pub(super) fn statements(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    let mut start = 0;
    std::iter::from_fn(move || {
        loop {
            let mut end = ends.next()?;
            let mut line = start;
            while end < text.len() && is_continued(&text[line..end], &text[end + 1..]) {
                line = end + 1;
                end = ends.next()?;
            }
            let mut words = Words::new(&text[start..end]);
            start = end + 1;
            match words.next() {
                Some(keyword) if !keyword.starts_with('#') => return Some((keyword, words.rest())),
                _ => {}
            }
        }
    })
}

#[inline]
fn is_continued(line: &str, following: &str) -> bool {
    line.trim_ascii_end().ends_with('\\') && !line.contains('#') && {
        let next = following.lines().next().and_then(|line| Words::new(line).next());
        !next.is_some_and(|word| COMMON_KEYWORDS.iter().any(|k| word.eq_ignore_ascii_case(k)))
    }
}

/// The words before any comment.
#[inline]
pub(super) fn arguments(rest: &str) -> Words<'_> {
    let end = match memchr::memchr(b'#', rest.as_bytes()) {
        // `1.#INF` is Microsoft's spelling of infinity, not 1 and a comment.
        Some(at) if rest[..at].ends_with("1.") && rest[at + 1..].starts_with(['I', 'Q', 'S']) => {
            rest.len()
        }
        Some(at) => at,
        None => rest.len(),
    };
    Words::new(rest[..end].strip_suffix('\\').unwrap_or(&rest[..end]))
}

/// A name without the comment that may follow it. Names such as `Material #25` exist too.
pub(super) fn without_comment(name: &str) -> &str {
    let comment = name.match_indices('#').find(|(at, _)| name[..*at].ends_with([' ', '\t']));
    name[..comment.map_or(name.len(), |(at, _)| at)].trim()
}

/// A name with one space between its words, and no quotes around it.
pub(super) fn tidy_name(name: &str) -> String {
    Words::new(name.trim().trim_matches('"')).collect::<Vec<_>>().join(" ")
}

/// The keyword in lower case, or nothing if it is longer than any that we know.
#[inline]
pub(super) fn lower_case<'a>(keyword: &str, buffer: &'a mut [u8; 16]) -> &'a [u8] {
    let Some(lower) = buffer.get_mut(..keyword.len()) else { return &[] };
    for (lower, byte) in lower.iter_mut().zip(keyword.bytes()) {
        *lower = byte.to_ascii_lowercase();
    }
    lower
}
