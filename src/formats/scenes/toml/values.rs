//! Numbers with ranges, vectors, colours and words.

use glam::DVec3;

use super::read::{Read, schema};
use super::source::{Checked, Node, Value};
use crate::scene::validate::has_length;
use crate::scene::{self, Samples, Vector};
use crate::{limits, srgb};

fn finite_number(node: &Node, name: &str) -> Checked<f64> {
    match &node.value {
        Value::Number(number) if number.abs() <= limits::MAGNITUDE => Ok(*number),
        Value::Number(number) if number.is_finite() => {
            Err(node.must_be(name, &format!("within the limit of {:e}", limits::MAGNITUDE)))
        }
        Value::Number(_) => Err(node.must_be(name, "a finite number")),
        Value::Text(text)
            if text.contains(',') && text.replace(',', ".").parse::<f64>().is_ok() =>
        {
            Err(node.must_be(name, "a number").help("write a point for the decimal comma"))
        }
        _ => Err(node.must_be(name, "a number")),
    }
}

/// Declares a number, its range in code and in words, and the same range as schema keywords.
macro_rules! number {
    ($type:ident, |$x:pat_param| $holds:expr, $words:expr $(, $keyword:literal: $bound:expr)*) => {
        #[derive(Clone, Copy)]
        pub(super) struct $type(pub f64);

        impl Read for $type {
            fn read(node: &Node, name: &str) -> Checked<Self> {
                let number = finite_number(node, name)?;
                let $x = number;
                if $holds { Ok(Self(number)) } else { Err(node.must_be(name, $words)) }
            }
        }

        impl From<$type> for f64 {
            fn from(number: $type) -> Self {
                number.0
            }
        }

        schema!([] $type, |_| { "type": "number" $(, $keyword: $bound)* });
    };
}

number!(Real, |_| true, "a number");
number!(Positive, |x| x > 0.0, "above 0", "exclusiveMinimum": 0);
number!(NotNegative, |x| x >= 0.0, "0 or more", "minimum": 0);
number!(Share, |x| (0.0..=1.0).contains(&x), "from 0 to 1", "minimum": 0, "maximum": 1);
number!(Angle, |x| (0.0..=180.0).contains(&x), "from 0 to 180 degrees",
    "minimum": 0, "maximum": 180);
number!(Fov, |x| x > 0.0 && x < 180.0, "above 0 and below 180 degrees",
    "exclusiveMinimum": 0, "exclusiveMaximum": 180);
number!(FilmIor, |x| (1.0..=limits::FILM_IOR).contains(&x),
    &format!("from 1 to {}", limits::FILM_IOR), "minimum": 1, "maximum": limits::FILM_IOR);
number!(Nanometres, |x| (0.0..=limits::FILM_THICKNESS).contains(&x),
    &format!("from 0 to {}", limits::FILM_THICKNESS),
    "minimum": 0, "maximum": limits::FILM_THICKNESS);
number!(Dispersion, |x| (0.0..=limits::DISPERSION).contains(&x),
    &format!("from 0 to {}", limits::DISPERSION), "minimum": 0, "maximum": limits::DISPERSION);
number!(Stops, |x| x.abs() <= limits::EXPOSURE, &format!("from -{0} to {0}", limits::EXPOSURE),
    "minimum": -limits::EXPOSURE, "maximum": limits::EXPOSURE);

/// A whole number in a range.
#[derive(Clone, Copy)]
pub(super) struct Whole<const MIN: u32, const MAX: u32>(pub u32);

impl<const MIN: u32, const MAX: u32> Read for Whole<MIN, MAX> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        match node.value {
            Value::Number(n) if n.fract() == 0.0 && (MIN.into()..=MAX.into()).contains(&n) => {
                Ok(Self(n as u32))
            }
            _ => Err(node.must_be(name, &format!("a whole number from {MIN} to {MAX}"))),
        }
    }
}

impl<const MIN: u32, const MAX: u32> From<Whole<MIN, MAX>> for u32 {
    fn from(whole: Whole<MIN, MAX>) -> Self {
        whole.0
    }
}

schema!([const MIN: u32, const MAX: u32] Whole<MIN, MAX>,
    |_| { "type": "integer", "minimum": MIN, "maximum": MAX });

type SampleCount = Whole<1, { limits::SAMPLES }>;

#[derive(Clone, Copy)]
pub(super) struct Sampling(pub Samples);

impl Read for Sampling {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        if matches!(&node.value, Value::Text(text) if text.eq_ignore_ascii_case("auto")) {
            return Ok(Self(Samples::Auto));
        }
        let expected = format!("\"auto\" or a whole number from 1 to {}", limits::SAMPLES);
        let count = SampleCount::read(node, name).map_err(|_| node.must_be(name, &expected))?;
        Ok(Self(Samples::Count(count.0)))
    }
}

schema!([] Sampling,
    |generator| { "anyOf": [{ "enum": ["auto"] }, generator.subschema_for::<SampleCount>()] });

/// Declares a value of three numbers.
macro_rules! triple {
    ($(#[$doc:meta])* $type:ident, $read:expr, |$generator:pat_param| $schema:tt) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(super) struct $type(pub Vector);

        impl Read for $type {
            fn read(node: &Node, name: &str) -> Checked<Self> {
                $read(node, name).map(Self)
            }
        }

        impl From<$type> for Vector {
            fn from(triple: $type) -> Self {
                triple.0
            }
        }

        schema!([] $type, |$generator| $schema);
    };
}

triple!(
    /// Any three numbers.
    Point, read_point, |generator| { "allOf": [generator.subschema_for::<[Real; 3]>()] });
triple!(
    /// Three numbers, not all zero.
    Direction, read_direction, |generator| { "allOf": [generator.subschema_for::<Point>()] });
triple!(
    /// One factor, or one for each axis.
    Factors, read_factors,
    |generator| { "anyOf": [{ "type": "number" }, generator.subschema_for::<Point>()] });
triple!(
    /// A grey level, three linear channels, `"#rrggbb"` in sRGB, or a CSS name.
    Color, read_color,
    |generator| { "anyOf": [
        generator.subschema_for::<NotNegative>(),
        generator.subschema_for::<[NotNegative; 3]>(),
        { "type": "string", "pattern": "^#[0-9a-fA-F]{6}$" },
        generator.subschema_for::<ColorName>(),
    ] });

/// Has the long list of names stand in the schema once.
struct ColorName;

impl schemars::JsonSchema for ColorName {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "ColorName".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "enum": srgb::color_names().collect::<Vec<_>>() })
    }
}

fn read_point(node: &Node, name: &str) -> Checked<Vector> {
    Ok(<[Real; 3]>::read(node, name)?.map(f64::from))
}

fn read_direction(node: &Node, name: &str) -> Checked<Vector> {
    let vector = read_point(node, name)?;
    if !has_length(DVec3::from(vector)) {
        return Err(node.origin.mistake(format!("`{name}` is zero, so it points nowhere")));
    }
    Ok(vector)
}

fn read_factors(node: &Node, name: &str) -> Checked<Vector> {
    let factors = match node.value {
        Value::List(_) => read_point(node, name)?,
        _ => [finite_number(node, name)?; 3],
    };
    if factors.contains(&0.0) {
        return Err(node.origin.mistake(format!("a `{name}` of 0 is singular: it flattens space")));
    }
    Ok(factors)
}

fn read_color(node: &Node, name: &str) -> Checked<scene::Color> {
    let wrong = || node.must_be(name, "a grey level, [r, g, b], \"#rrggbb\" or a CSS name");
    match &node.value {
        Value::Number(_) => Ok([NotNegative::read(node, name)?.0; 3]),
        Value::List(_) => Ok(<[NotNegative; 3]>::read(node, name)?.map(f64::from)),
        Value::Text(text) => srgb::parse_color(text).ok_or_else(|| {
            if srgb::decode_hex(text).is_some() {
                wrong().help(format!("write \"#{text}\""))
            } else if text.starts_with(char::is_alphabetic) {
                wrong().suggest(text, srgb::color_names())
            } else {
                wrong()
            }
        }),
        _ => Err(wrong()),
    }
}

/// One of a few words.
#[derive(Clone, Copy)]
pub(super) struct Word<T>(pub T);

pub(super) trait Choice: Copy + 'static {
    const WORDS: &[(&str, Self)];
}

/// Gives the variants of an enum their words.
macro_rules! words {
    ($type:ty: $($word:literal $variant:ident),+) => {
        impl super::values::Choice for $type {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant)),+];
        }

        impl From<super::values::Word<$type>> for $type {
            fn from(word: super::values::Word<$type>) -> Self {
                word.0
            }
        }
    };
}

pub(super) use words;

fn words_of<T: Choice>() -> Vec<&'static str> {
    T::WORDS.iter().map(|(word, _)| *word).collect()
}

impl<T: Choice> Read for Word<T> {
    fn read(node: &Node, name: &str) -> Checked<Self> {
        let wrong =
            || node.must_be(name, &format!("one of \"{}\"", words_of::<T>().join("\", \"")));
        let Value::Text(text) = &node.value else { return Err(wrong()) };
        let found = T::WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(text));
        found.map(|&(_, value)| Self(value)).ok_or_else(|| wrong().suggest(text, words_of::<T>()))
    }
}

schema!([T: Choice] Word<T>, |_| { "enum": words_of::<T>() });
