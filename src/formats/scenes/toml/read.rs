//! Typed values out of plain ones. One declaration gives a table its reader and its JSON Schema.
//!
//! Serde is not used, because it loses the place of a value that may take several forms.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use super::source::{Checked, Entry, Node, Origin, Value};
use crate::formats::common::text::quoted;

/// What can be the value of a key.
pub(super) trait Read: Sized {
    /// `name` is the key, for messages.
    fn read(node: &Node, name: &str) -> Checked<Self>;

    /// The value of a key that is left out, unless it is required.
    fn absent() -> Option<Self> {
        None
    }
}

/// Declares a table: a struct whose fields are its keys, with the table's own `origin` added.
macro_rules! table {
    ($(#[$doc:meta])* $table:ident { $($(#[$key_doc:meta])* $key:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(schemars::JsonSchema)]
        #[schemars(deny_unknown_fields)]
        pub(super) struct $table {
            #[schemars(skip)]
            pub origin: super::source::Origin,
            $($(#[$key_doc])* pub $key: $type,)*
        }

        impl super::read::Read for $table {
            fn read(node: &super::source::Node, name: &str) -> super::source::Checked<Self> {
                super::read::check_keys(node, name, &[$(stringify!($key)),*])?;
                Ok(Self {
                    origin: node.origin,
                    $($key: super::read::read_key(node, name, stringify!($key))?,)*
                })
            }
        }

        impl super::read::Table for $table {
            fn origin(&self) -> super::source::Origin {
                self.origin
            }
        }
    };
}

/// Implements `JsonSchema` for a value that has its own `Read`.
macro_rules! schema {
    ([$($generics:tt)*] $type:ty, |$generator:pat_param| $($schema:tt)+) => {
        impl<$($generics)*> schemars::JsonSchema for $type {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> std::borrow::Cow<'static, str> {
                std::any::type_name::<Self>().into()
            }

            fn json_schema($generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!($($schema)+)
            }
        }
    };
}

pub(super) use {schema, table};

/// What `table!` declares.
pub(super) trait Table {
    fn origin(&self) -> Origin;

    /// Blames the table for a failed check of what was built from it.
    fn check(&self, name: &str, check: Result<(), String>) -> Checked<()> {
        check.map_err(|cause| self.origin().mistake(format!("{name}: {cause}")))
    }
}

/// A field's name as a key: `box` is a Rust keyword.
pub(super) fn key_of(field: &str) -> &str {
    field.trim_start_matches("r#")
}

fn entries<'a>(node: &'a Node, name: &str) -> Checked<&'a [Entry]> {
    match &node.value {
        Value::Table(entries) => Ok(entries),
        Value::List(_) if matches!(node.origin, Origin::File(_)) => Err(node
            .must_be(name, "a table")
            .help("a table has single brackets in its heading, or braces around its keys")),
        _ => Err(node.must_be(name, "a table")),
    }
}

pub(super) fn check_keys(node: &Node, name: &str, fields: &[&str]) -> Checked<()> {
    let known = || fields.iter().map(|field| key_of(field));
    let mut entries = entries(node, name)?.iter();
    let Some(entry) = entries.find(|entry| known().all(|key| key != entry.key)) else {
        return Ok(());
    };
    let inside = if name.is_empty() { String::new() } else { format!(" in `{name}`") };
    let mistake = entry.origin.mistake(format!("unknown key {}{inside}", quoted(&entry.key)));
    if let Some(help) = as_material(entry).filter(|_| is_shape(fields)) {
        return Err(mistake.help(help));
    }
    let synonym = SYNONYMS
        .iter()
        .find(|(other, ours)| *other == entry.key && known().any(|key| key == *ours));
    Err(mistake.suggest(synonym.map_or(&entry.key, |(_, ours)| ours), known()))
}

fn is_shape(fields: &[&str]) -> bool {
    fields.contains(&"material") && fields.contains(&"transform")
}

/// How to write a key that people put on a shape, and that belongs in its material.
fn as_material(entry: &Entry) -> Option<String> {
    const KEYS: [&str; 10] = [
        "diffuse",
        "diffuse_map",
        "emission",
        "ior",
        "metallic",
        "mirror",
        "opacity",
        "pattern",
        "roughness",
        "transmit",
    ];
    let synonym = SYNONYMS.iter().find(|(other, _)| *other == entry.key);
    let key = synonym.map_or(entry.key.as_str(), |(_, ours)| ours);
    let value = match &entry.node.value {
        Value::List(items) if items.len() == 3 => {
            format!("[{}]", items.iter().map(Node::describe).collect::<Vec<_>>().join(", "))
        }
        Value::List(_) | Value::Table(_) => "...".into(),
        _ => entry.node.describe(),
    };
    KEYS.contains(&key)
        .then(|| format!("it belongs in the material: write material = {{ {key} = {value} }}"))
}

/// What other programs call our keys, where spelling gives no hint.
const SYNONYMS: &[(&str, &str)] = &[
    ("color", "diffuse"),
    ("colour", "diffuse"),
    ("albedo", "diffuse"),
    ("base_color", "diffuse"),
    ("texture", "diffuse_map"),
    ("position", "center"),
    ("pos", "position"),
    ("eye", "position"),
    ("location", "position"),
    ("target", "look_at"),
    ("path", "file"),
    ("cube", "box"),
    ("resolution", "size"),
    ("width", "size"),
    ("height", "size"),
    ("depth", "max_depth"),
    ("type", "kind"),
    ("transparency", "transmit"),
    ("clearcoat", "coat"),
    ("diffuse_transmission", "translucency"),
];

pub(super) fn read_key<T: Read>(table: &Node, name: &str, field: &str) -> Checked<T> {
    let key = key_of(field);
    match table.get(key) {
        Some(node) => T::read(node, key),
        None => T::absent().ok_or_else(|| table.origin.mistake(format!("`{name}` needs `{key}`"))),
    }
}

impl<T: Read> Read for Option<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        T::read(node, name).map(Some)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

impl Read for bool {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        match node.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(node.must_be(name, "true or false")),
        }
    }
}

impl Read for String {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        match &node.value {
            Value::Text(text) => Ok(text.clone()),
            _ => Err(node.must_be(name, "text in quotes")),
        }
    }
}

impl<T: Read> Read for Vec<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        match (&node.value, node.origin) {
            (Value::List(_), _) => node.each_item().map(|item| T::read(&item, name)).collect(),
            (Value::Table(_), Origin::File(_)) => Err(node
                .must_be(name, "a list")
                .help(format!("write [[{name}]] as the heading, or {name} = [{{ ... }}]"))),
            (Value::Table(_), Origin::Override(_)) => {
                Err(node.must_be(name, "a list").help(format!("give an index, as in {name}.0")))
            }
            _ => Err(node.must_be(name, "a list in square brackets")),
        }
    }
}

impl<T: Read, const N: usize> Read for [T; N] {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        let wrong = || node.must_be(name, &format!("a list of {N}"));
        let Value::List(items) = &node.value else { return Err(wrong()) };
        let whole = |item: &Node| matches!(item.value, Value::Number(n) if n.fract() == 0.0);
        if (N + 1..=2 * N).contains(&items.len()) && items.iter().all(whole) {
            return Err(wrong().help("a decimal comma splits a number in two; write 0.5, not 0,5"));
        }
        if items.len() != N {
            return Err(wrong());
        }
        Vec::read(node, name)?.try_into().map_err(|_| wrong())
    }
}

/// Tables under names of the user's choice.
impl<T: Read> Read for BTreeMap<String, T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        let named = entries(node, name)?.iter().map(|entry| {
            if !matches!(entry.node.value, Value::Table(_)) {
                let mistake = entry.origin.mistake(format!("a {name} needs a name"));
                return Err(mistake.help(format!("write its keys under [{name}.NAME]")));
            }
            Ok((entry.key.clone(), T::read(&entry.node, &format!("{name}.{}", entry.key))?))
        });
        named.collect()
    }
}

/// A value that is checked later, and so keeps its origin.
pub(super) struct At<T> {
    pub origin: Origin,
    pub value: T,
}

impl<T: Read> Read for At<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        Ok(Self { origin: node.origin, value: T::read(node, name)? })
    }
}

schema!([T: JsonSchema] At<T>, |generator| { "allOf": [generator.subschema_for::<T>()] });

/// A value that has been checked, and is read again when it is used. A file may have so many that
/// they should not all be held at once.
pub(super) struct Sound<T>(PhantomData<T>);

impl<T: Read> Read for Sound<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        T::read(node, name).map(|_| Self(PhantomData))
    }
}

impl<T: JsonSchema> JsonSchema for Sound<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        format!("Sound{}", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        generator.subschema_for::<T>()
    }
}

/// A table that may be written as the text of its main key alone.
pub(super) struct Short<T>(pub T);

pub(super) trait MainKey {
    const KEY: &str;
    type Value: JsonSchema;
}

/// The table whose one key has this value.
pub(super) fn under_key(node: &Node, key: &'static str) -> Node {
    let entry = Entry { key: key.into(), origin: node.origin, node: node.clone() };
    Node { origin: node.origin, value: Value::Table(vec![entry]) }
}

impl<T: Read + MainKey> Read for Short<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        match node.value {
            Value::Text(_) => T::read(&under_key(node, T::KEY), name).map(Self),
            Value::Table(_) => T::read(node, name).map(Self),
            _ => Err(node.must_be(name, &format!("the {} in quotes, or a table", T::KEY))),
        }
    }
}

impl<T: JsonSchema + MainKey> JsonSchema for Short<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("Short{}", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "anyOf": [generator.subschema_for::<T::Value>(), generator.subschema_for::<T>()]
        })
    }
}

/// Replaces `target` if the key was given.
pub(super) fn assign<T, V: Copy + Into<T>>(target: &mut T, given: Option<V>) {
    if let Some(value) = given {
        *target = value.into();
    }
}
