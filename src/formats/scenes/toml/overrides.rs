//! Replaces values of a scene file by dotted path, before they are read.

use std::borrow::Cow;

use toml::de::DeValue;

use super::source::{Checked, Entry, Node, Origin, Value};

/// The keys and indices of a path such as `light.0.color`, `light[0].color` or `material."a.b"`.
pub(super) fn segments(path: &str) -> Vec<String> {
    let mut segments = vec![String::new()];
    let mut quoted = false;
    for c in path.trim().chars() {
        match c {
            '"' => quoted = !quoted,
            '.' | '[' if !quoted => segments.push(String::new()),
            ']' if !quoted => {}
            c => segments.last_mut().into_iter().for_each(|last| last.push(c)),
        }
    }
    segments
}

/// Sets one value, making the tables and lists on the way to it.
pub(super) fn set(root: &mut Node, path: &[String], value: &str, origin: Origin) -> Checked<()> {
    const LONGEST: usize = 256;
    if path.iter().any(String::is_empty) || path.len() > LONGEST {
        return Err(origin.mistake("the key must be names and indices joined by dots"));
    }
    let mut node = root;
    for (depth, segment) in path.iter().enumerate() {
        let holds_names = depth == 0 && ["material", "group"].contains(&segment.as_str());
        let indexed = path.get(depth + 1).is_some_and(|next| next.parse::<usize>().is_ok());
        let blank = if indexed && !holds_names {
            Node { origin, value: Value::List(Vec::new()) }
        } else {
            Node::empty_table(origin)
        };
        node = child(node, &path[..depth].join("."), segment, blank)?;
    }
    *node = parse_value(value.trim(), origin)?;
    Ok(())
}

/// The part of `parent` that `segment` names, which starts as `blank` if it is new.
fn child<'a>(
    parent: &'a mut Node,
    name: &str,
    segment: &str,
    blank: Node,
) -> Checked<&'a mut Node> {
    let origin = blank.origin;
    let described = parent.describe();
    match &mut parent.value {
        Value::Table(entries) => {
            let index =
                entries.iter().position(|entry| entry.key == segment).unwrap_or_else(|| {
                    entries.push(Entry { key: segment.into(), origin, node: blank });
                    entries.len() - 1
                });
            Ok(&mut entries[index].node)
        }
        Value::List(items) => {
            let Ok(index) = segment.parse::<usize>() else {
                let cause = format!("`{name}` is a list, so an index must follow it");
                return Err(origin.mistake(cause).help(format!("as in {name}.0.{segment}")));
            };
            if index > items.len() {
                let cause =
                    format!("`{name}` has {} items, so none has index {index}", items.len());
                return Err(origin.mistake(cause).help("indices count from 0"));
            }
            if index == items.len() {
                items.push(blank);
            }
            if let Cow::Owned(unpacked) = items[index].unpacked() {
                items[index] = unpacked;
            }
            Ok(&mut items[index])
        }
        _ => Err(origin
            .mistake(format!("`{name}` is {described}, which has no part `{segment}`"))
            .help(format!("set `{name}` as a whole"))),
    }
}

/// A TOML value, or else a bare word, since shells eat quotes.
fn parse_value(text: &str, origin: Origin) -> Checked<Node> {
    let value = match (text.parse::<f64>(), text.parse::<bool>()) {
        (Ok(number), _) => Value::Number(number),
        (_, Ok(flag)) => Value::Flag(flag),
        _ if text.starts_with(['[', '{', '"', '\'']) => {
            let parsed = DeValue::parse(text).map_err(|error| {
                origin.mistake(format!("the value is not valid TOML: {}", error.message()))
            })?;
            return Node::from_toml(parsed, &|_| origin, 0);
        }
        _ => Value::Text(text.into()),
    };
    Ok(Node { origin, value })
}
