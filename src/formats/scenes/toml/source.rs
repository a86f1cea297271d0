//! The values of a scene file, each with where it came from, and mistakes in them.

use std::path::PathBuf;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::formats::common::files::Files;
use crate::formats::common::text::Text;
use crate::{Error, Place};

/// Where a value was written. Origins order as the file does, overrides last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// A byte offset.
    File(usize),
    /// An index among the overrides.
    Override(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub origin: Origin,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<Entry>),
    /// A table in a list; see [`Node::each_item`].
    Packed(Box<[u8]>),
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: String,
    /// Of the key.
    pub origin: Origin,
    pub node: Node,
}

/// A failure that is not yet tied to a file's text.
#[derive(Debug)]
pub(super) enum Mistake {
    At {
        origin: Origin,
        cause: String,
        help: Option<String>,
    },
    /// In another file, which the error names.
    Elsewhere(Error),
}

pub(super) type Checked<T> = Result<T, Mistake>;

impl Origin {
    pub fn mistake(self, cause: impl Into<String>) -> Mistake {
        Mistake::At { origin: self, cause: cause.into(), help: None }
    }
}

impl Mistake {
    pub fn help(mut self, text: impl Into<String>) -> Self {
        if let Self::At { help, .. } = &mut self {
            *help = Some(text.into());
        }
        self
    }

    /// Offers the known name nearest to `wrong`, or else lists them.
    pub fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        const LISTED: usize = 40;
        let known: Vec<&str> = known.into_iter().collect();
        let wrong: String = wrong.to_lowercase().replace('-', "_").chars().take(64).collect();
        let likeness = |name: &str| {
            let name = name.to_lowercase().replace('-', "_");
            strsim::jaro_winkler(&wrong, &name)
                .midpoint(strsim::normalized_damerau_levenshtein(&wrong, &name))
        };
        let ranked = known.iter().rev().map(|&name| (likeness(name), name));
        let Some((likeness, nearest)) = ranked.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return self;
        };
        if likeness > 0.62 {
            return self.help(format!("did you mean `{nearest}`?"));
        }
        let more = if known.len() > LISTED { ", ..." } else { "" };
        let listed = known[..known.len().min(LISTED)].join(", ");
        self.help(format!("the nearest is `{nearest}`; the choices are {listed}{more}"))
    }
}

impl From<Error> for Mistake {
    fn from(error: Error) -> Self {
        Self::Elsewhere(error)
    }
}

impl Node {
    pub fn empty_table(origin: Origin) -> Self {
        Self { origin, value: Value::Table(Vec::new()) }
    }

    pub fn entries(&self) -> &[Entry] {
        match &self.value {
            Value::Table(entries) => entries,
            _ => &[],
        }
    }

    pub fn items(&self) -> &[Self] {
        match &self.value {
            Value::List(items) => items,
            _ => &[],
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| entry.key == key).map(|entry| &entry.node)
    }

    /// Visits each string among the values, at any depth.
    pub fn each_text(&self, visit: &mut impl FnMut(&str)) {
        match &self.value {
            Value::Text(text) => visit(text),
            Value::List(_) => self.each_item().for_each(|item| item.each_text(visit)),
            _ => self.entries().iter().for_each(|entry| entry.node.each_text(visit)),
        }
    }

    /// The value as a message names it.
    pub fn describe(&self) -> String {
        match &self.value {
            Value::Number(number) if number.abs() >= 1e16 => format!("{number:e}"),
            Value::Number(number) => number.to_string(),
            Value::Text(text) => format!("{:?}", text.chars().take(60).collect::<String>()),
            Value::Flag(flag) => flag.to_string(),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) | Value::Packed(_) => "a table".into(),
        }
    }

    /// Says that the value of the key `name` must be something else.
    pub fn must_be(&self, name: &str, expected: &str) -> Mistake {
        self.origin.mistake(format!("`{name}` must be {expected}, not {}", self.describe()))
    }

    /// `origin` takes a byte offset in the parsed text to an origin.
    pub fn from_toml(
        parsed: Spanned<DeValue<'_>>,
        origin: &dyn Fn(usize) -> Origin,
        depth: usize,
    ) -> Checked<Self> {
        // The parser bounds brackets and dotted keys apart, but not the two together.
        const DEEPEST: usize = 256;
        let here = origin(parsed.span().start);
        if depth > DEEPEST {
            return Err(here.mistake(format!("values nest deeper than the limit of {DEEPEST}")));
        }
        let number = |number: Option<f64>| {
            number.map(Value::Number).ok_or_else(|| here.mistake("this number cannot be read"))
        };
        let value = match parsed.into_inner() {
            DeValue::String(text) => Value::Text(text.into_owned()),
            DeValue::Boolean(flag) => Value::Flag(flag),
            DeValue::Float(float) => number(float.as_str().parse().ok())?,
            DeValue::Integer(whole) => number(
                i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64),
            )?,
            DeValue::Datetime(date) => Value::Text(date.to_string()),
            DeValue::Array(items) => {
                let mut nodes = Vec::with_capacity(items.len());
                for item in items {
                    nodes.push(Self::from_toml(item, origin, depth + 1)?);
                }
                Value::List(nodes)
            }
            DeValue::Table(table) => {
                let mut entries = Vec::with_capacity(table.len());
                for (key, item) in table {
                    let node = Self::from_toml(item, origin, depth + 1)?;
                    let origin = origin(key.span().start);
                    entries.push(Entry { key: key.into_inner().into_owned(), origin, node });
                }
                entries.sort_by_key(|entry| entry.origin);
                Value::Table(entries)
            }
        };
        Ok(Self { origin: here, value })
    }
}

/// What origins point into.
pub(super) struct Source {
    pub path: PathBuf,
    /// `None` when the input is not a scene file, and there are only overrides.
    pub text: Option<Text>,
    pub overrides: Vec<(String, String)>,
}

impl Source {
    /// The file's values, without the overrides. It reports what may be the names of files.
    pub fn parse(&self, files: &mut Files) -> Checked<Node> {
        let text = self.text.as_ref().map_or("", Text::as_str);
        let (table, errors) = DeTable::parse_recoverable(text);
        files.report(&self.path, dotted_strings(table.get_ref()));
        if let Some(error) = errors.first() {
            return Err(syntax_mistake(text, error));
        }
        let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        Node::from_toml(root, &Origin::File, 0)
    }

    pub fn place(&self, origin: Origin) -> Option<Place> {
        match origin {
            Origin::File(offset) => self.text.as_ref().map(|text| text.place(offset)),
            Origin::Override(_) => None,
        }
    }

    pub fn error(&self, mistake: Mistake) -> Error {
        let (origin, cause, help) = match mistake {
            Mistake::At { origin, cause, help } => (origin, cause, help),
            Mistake::Elsewhere(error) => return self.with_line(error).in_file(&self.path),
        };
        let error = match (origin, &self.text) {
            (Origin::File(offset), Some(text)) => text.error(offset, cause),
            (Origin::File(_), None) => Error::input(cause),
            (Origin::Override(index), _) => {
                let (key, value) = &self.overrides[index];
                Error::input(format!("cannot set {key}={value}: {cause}"))
            }
        };
        help.into_iter().fold(error.in_file(&self.path), Error::with_help)
    }

    /// Adds the line to an error that has only a place in this file.
    fn with_line(&self, error: Error) -> Error {
        let place = error.place().filter(|place| *place.file == self.path);
        let text = self.text.as_ref().map_or("", Text::as_str);
        let line = place.and_then(|place| text.lines().nth(place.line as usize - 1));
        line.into_iter().fold(error, Error::with_excerpt)
    }
}

/// Under any key, since the key may be what is misspelt.
fn dotted_strings<'a>(root: &'a DeTable) -> Vec<&'a str> {
    let (mut waiting, mut strings) = (Vec::from_iter(root.values()), Vec::new());
    while let Some(value) = waiting.pop() {
        match value.get_ref() {
            DeValue::String(string) if string.contains('.') => strings.push(&**string),
            DeValue::Array(items) => waiting.extend(items.iter()),
            DeValue::Table(table) => waiting.extend(table.values()),
            _ => {}
        }
    }
    strings
}

/// Says what the user meant, for the slips whose TOML message does not.
fn syntax_mistake(text: &str, error: &toml::de::Error) -> Mistake {
    let offset = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    if let Some(comma) = decimal_comma(line) {
        let mistake = Origin::File(start + comma).mistake("this number has a decimal comma");
        return mistake.help("write a point, as in 0.5");
    }
    let message = error.message().trim_end();
    let mistake = Origin::File(offset).mistake(format!("this is not valid TOML: {message}"));
    if message.contains("recurs") {
        let mistake = Origin::File(offset).mistake("brackets or keys nest past the limit of 80");
        mistake.help("move inner levels into a [group.NAME], and place it with `instance`")
    } else if message.contains("escape") || message.contains("unicode") {
        mistake.help(r"put a path with backslashes in single quotes, as in 'models\part.stl'")
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        mistake.help("the line has a no-break or other special space; type a plain one")
    } else if line.contains(['\u{2018}', '\u{2019}', '\u{201c}', '\u{201d}', '\u{2212}']) {
        mistake.help("the line has curly quotes or a typographic minus; type plain ones")
    } else if has_bare_point(line) {
        mistake.help("a number needs a digit on each side of its point, as in 0.5 or 1.0")
    } else if line.replace(' ', "").contains("=#") {
        mistake.help("a colour needs quotes, as in \"#ff8800\"")
    } else {
        mistake
    }
}

/// The offset of the comma in a value such as `= 0,5`.
fn decimal_comma(line: &str) -> Option<usize> {
    let code = line.split(['#', '"', '\'']).next().unwrap_or_default();
    let code = if line[code.len()..].starts_with('#') { code } else { line };
    code.match_indices('=').find_map(|(equals, _)| {
        let is_digit = |c: char| c.is_ascii_digit();
        let number = code[equals + 1..].trim_start().trim_start_matches(['-', '+']);
        let rest = number.trim_start_matches(is_digit);
        let decimals = rest.strip_prefix(',').filter(|decimals| decimals.starts_with(is_digit))?;
        let is_keyframe = decimals.trim_start_matches(is_digit).trim_start().starts_with('=');
        (rest.len() < number.len() && !is_keyframe).then_some(code.len() - rest.len())
    })
}

fn has_bare_point(line: &str) -> bool {
    line.split([' ', '\t', '=', ',', '[', ']', '{', '}']).any(|word| {
        let bare = word.trim_start_matches(['-', '+']).starts_with('.') || word.ends_with('.');
        bare && word.parse::<f64>().is_ok()
    })
}
