//! Colours that are written from 0 to 255, as other programs take them.

use super::source::{Node, Origin, Value};

/// The keys of colours that are shares of light, or seen as they are. A lamp may be any brightness.
const KEYS: [&str; 8] =
    ["diffuse", "ambient", "specular", "reflect", "mirror", "transmit", "colors", "background"];

/// Values a little above 1 may be meant, and a tight highlight takes more to look bright.
fn is_suspect(key: &str, brightest: f64) -> bool {
    let least = if key == "specular" { 32.0 } else { 4.0 };
    KEYS.contains(&key) && (least..=255.0).contains(&brightest)
}

/// A warning for each such colour under `node`, which is the value of `key`.
pub(super) fn find(node: &Node, key: &str, warn: &mut impl FnMut(Origin, &str)) {
    match (levels(node), &node.value) {
        (Some(levels), _) => {
            if is_suspect(key, levels.into_iter().fold(0.0, f64::max)) {
                let [r, g, b] = levels.map(|level| level.round() as u8);
                let message = format!(
                    "`{key}` is linear light, where 1 is white; \
                     if its numbers are out of 255, write \"#{r:02x}{g:02x}{b:02x}\""
                );
                warn(node.origin, &message);
            }
        }
        (None, Value::List(_)) => node.each_item().for_each(|item| find(&item, key, warn)),
        (None, _) => node.entries().iter().for_each(|entry| find(&entry.node, &entry.key, warn)),
    }
}

fn levels(node: &Node) -> Option<[f64; 3]> {
    let number = |node: &Node| match node.value {
        Value::Number(number) => Some(number),
        _ => None,
    };
    match &node.value {
        Value::List(items) => items.iter().map(number).collect::<Option<Vec<_>>>()?.try_into().ok(),
        _ => number(node).map(|grey| [grey; 3]),
    }
}
