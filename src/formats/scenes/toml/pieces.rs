//! Parses a long file in pieces, since the parser holds forty times the text that it is given.
//!
//! The file is cut before headings such as `[[sphere]]`, and long lists between their items. The
//! parser still checks every byte. Where there is a mistake, or a doubt that the pieces mean what
//! the whole does, there is no result, and the caller parses the whole.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::source::{Entry, Node, Origin, Value};

/// The values of a file, from pieces of about `size` bytes.
pub(super) fn parse(text: &str, size: usize) -> Option<Node> {
    u32::try_from(text.len()).ok()?;
    let long_lists = long_lists(text, size);
    let mut hollow = text.to_owned();
    for cuts in &long_lists {
        let inside = cuts[0] + 1..cuts[cuts.len() - 1];
        hollow.replace_range(inside.clone(), &" ".repeat(inside.len()));
    }
    let (mut entries, mut filled) = (Vec::new(), 0);
    for piece in sections(&hollow, size) {
        let table = DeValue::Table(DeTable::parse(&hollow[piece.clone()]).ok()?.into_inner());
        let origin = |offset| Origin::File(piece.start + offset);
        let mut node = Node::from_toml(Spanned::new(0..0, table), &origin, 0).ok()?;
        filled += fill(&mut node, text, &long_lists)?;
        let Value::Table(mut own) = node.value else { return None };
        own.iter_mut().for_each(|entry| entry.node.pack_items());
        entries.extend(own);
    }
    let value = Value::Table(merged(entries, &hollow)?);
    (filled == long_lists.len()).then_some(Node { origin: Origin::File(0), value })
}

/// For each long list that is the whole value of a line's key: the offsets of its opening
/// bracket, of some commas between its items, and of its closing bracket.
fn long_lists(text: &str, size: usize) -> Vec<Vec<usize>> {
    let (mut lists, mut cuts, mut depth) = (Vec::new(), Vec::new(), 0_usize);
    for token in toml_parser::Source::new(text).lex() {
        let at = token.span().start();
        match (token.kind(), depth) {
            (TokenKind::LeftSquareBracket, 0) => (cuts, depth) = (vec![at], 1),
            (TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket, _) => depth += 1,
            (TokenKind::Comma, 1) if cuts.last().is_some_and(|last| at - last > size) => {
                cuts.push(at);
            }
            (TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket, 1) => {
                if cuts.len() > 1 {
                    lists.push([&cuts[..], &[at]].concat());
                }
                cuts.clear();
                depth = 0;
            }
            (TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket, 2..) => depth -= 1,
            _ => {}
        }
    }
    lists
}

/// A cut inside a string or a list leaves a piece that does not parse.
fn sections(text: &str, size: usize) -> Vec<Range<usize>> {
    let (mut sections, mut start) = (Vec::new(), 0);
    for at in memchr::memmem::find_iter(text.as_bytes(), "\n[[").map(|newline| newline + 1) {
        // A heading with a dot may belong to the shape before it.
        let is_top = || !text[at..].chars().take_while(|&c| c != '\n').any(|c| c == '.');
        if at - start > size && is_top() {
            sections.push(start..at);
            start = at;
        }
    }
    sections.push(start..text.len());
    sections
}

/// Joins the entries that have one key, if headings made them and may add to each other.
fn merged(mut entries: Vec<Entry>, text: &str) -> Option<Vec<Entry>> {
    let is_heading = |entry: &Entry| {
        match entry.origin {
            Origin::File(at) => text[..at].rsplit('\n').next().map(str::trim_start),
            Origin::Override(_) => None,
        }
        .is_some_and(|line| line.starts_with('['))
    };
    entries.sort_by(|a, b| (&a.key, a.origin).cmp(&(&b.key, b.origin)));
    let mut joined: Vec<(Entry, bool)> = Vec::new();
    for entry in entries {
        let Some((first, has_grown)) = joined.last_mut().filter(|(last, _)| last.key == entry.key)
        else {
            joined.push((entry, false));
            continue;
        };
        if !is_heading(first) || !is_heading(&entry) {
            return None;
        }
        // `[a.b]` only implies the table `a`, which is then placed at its key.
        let is_implied = entry.node.origin == entry.origin;
        match (&mut first.node.value, entry.node.value) {
            (Value::List(items), Value::List(more)) => items.extend(more),
            (Value::Table(inner), Value::Table(more)) if is_implied => inner.extend(more),
            _ => return None,
        }
        *has_grown = true;
    }
    let mut entries = Vec::with_capacity(joined.len());
    for (mut entry, has_grown) in joined {
        if let (Value::Table(inner), true) = (&mut entry.node.value, has_grown) {
            *inner = merged(std::mem::take(inner), text)?;
        }
        entries.push(entry);
    }
    entries.sort_by_key(|entry| entry.origin);
    Some(entries)
}

/// Gives the long lists under `node` their items, and counts those lists.
fn fill(node: &mut Node, text: &str, long_lists: &[Vec<usize>]) -> Option<usize> {
    let found = long_lists.binary_search_by_key(&node.origin, |cuts| Origin::File(cuts[0]));
    match (&mut node.value, found) {
        (Value::List(items), Ok(index)) => {
            let cuts = &long_lists[index];
            for ends in cuts.windows(2) {
                // With its comma, since a list may end in one but not in two.
                let comma = if Some(&ends[1]) == cuts.last() { "" } else { "," };
                let piece = format!("[{}{comma}]", &text[ends[0] + 1..ends[1]]);
                let origin = |offset| Origin::File(ends[0] + offset);
                let mut node = Node::from_toml(DeValue::parse(&piece).ok()?, &origin, 1).ok()?;
                node.pack_items();
                let Value::List(more) = node.value else { return None };
                items.extend(more);
            }
            Some(1)
        }
        _ if long_lists.is_empty() => Some(0),
        (Value::List(items), _) => items.iter_mut().map(|item| fill(item, text, long_lists)).sum(),
        (Value::Table(entries), _) => {
            entries.iter_mut().map(|entry| fill(&mut entry.node, text, long_lists)).sum()
        }
        _ => Some(0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::scenes::fixtures::mutations;

    fn unpack(node: &mut Node) {
        *node = node.unpacked().into_owned();
        match &mut node.value {
            Value::List(items) => items.iter_mut().for_each(unpack),
            Value::Table(entries) => entries.iter_mut().for_each(|entry| unpack(&mut entry.node)),
            _ => {}
        }
    }

    /// Whether the text is parsed in the smallest pieces. If so, it must be as the whole is.
    #[track_caller]
    fn is_parsed(text: &str) -> bool {
        let Some(mut pieces) = parse(text, 0) else { return false };
        unpack(&mut pieces);
        let whole = DeTable::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let whole = Spanned::new(0..0, DeValue::Table(whole.into_inner()));
        let whole = Node::from_toml(whole, &Origin::File, 0).unwrap();
        assert_eq!(format!("{pieces:?}"), format!("{whole:?}"), "{text}");
        true
    }

    #[test]
    fn pieces_give_the_values_and_places_of_the_whole() {
        let usual = "light = [{ a = [1, 2] }, # ], \n { b = '],', c = true },\n]\n[material.a]\nb = 1\n\
            [[sphere]]\n[sphere.material]\n[[sphere.transform]]\n[[box]]\nmin = [0, 0, 0]\n\
            [material.b]\n[material.a.pattern]\n[[sphere]]\nradius = 2";
        assert!(is_parsed(usual));
        let parsed =
            mutations(usual, 2000).filter(|bytes| str::from_utf8(bytes).is_ok_and(is_parsed));
        assert!(parsed.count() > 50);
    }

    #[test]
    fn any_order_of_statements_is_read_as_a_whole_or_not_at_all() {
        let statements: Vec<_> =
            "[[a]]|[[b]]|[[b]]|[a]|[a.b]|[a.c]|[[a.b]]|[a.b.c]|a = [1, 2]|a = [1,,2]|\
            a = [{}, {},]|a = {}|a.b = 1|b.c = 1|c = 1|c = '''|'''|c = [|]|[[1, 2]],|a = [1, 2}"
                .split('|')
                .collect();
        let random = &mut fastrand::Rng::with_seed(1);
        let mut parsed = 0;
        for _ in 0..20_000 {
            let count = random.usize(2..7);
            let lines: Vec<_> = (0..count).map(|_| *random.choice(&statements).unwrap()).collect();
            parsed += usize::from(is_parsed(&lines.join("\n")));
        }
        assert!(parsed > 1000, "only {parsed} were parsed");
    }
}
