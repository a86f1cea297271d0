//! The values of options. An `Err` is the cause, which clap puts after the option's name.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::scene::{Color, Samples};
use crate::{Region, limits, parse_color};

pub(in crate::cli) type Parsed<T> = Result<T, String>;

/// The words of an option, each with what it stands for.
pub(in crate::cli) type Words<T> = &'static [(&'static str, T)];

pub(in crate::cli) fn one_of<T>(words: Words<T>) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(words.iter().map(|(word, _)| word)).try_map(move |given| {
        let found = words.iter().find(|(word, _)| *word == given);
        found.map(|&(_, value)| value).ok_or("not one of the possible values")
    })
}

pub(in crate::cli) fn word_for<T: PartialEq>(words: Words<T>, value: &T) -> &'static str {
    words.iter().find(|(_, meaning)| meaning == value).map_or("", |(word, _)| word)
}

/// Exactly `N` numbers.
pub(in crate::cli) fn list<T: FromStr, const N: usize>(
    text: &str,
    separators: &[char],
) -> Option<[T; N]> {
    let numbers: Option<Vec<T>> = text.split(separators).map(|n| n.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}

pub(in crate::cli) fn size(text: &str) -> Parsed<[u32; 2]> {
    let size: [u32; 2] = list(text, &['x', 'X', '×'])
        .or_else(|| Some([text.trim().parse().ok()?; 2]))
        .ok_or("expected WxH, such as 1920x1080, or the side of a square")?;
    if size.iter().any(|side| !(1..=limits::PICTURE_SIDE).contains(side)) {
        return Err(format!("each side must be from 1 to {} pixels", limits::PICTURE_SIDE));
    }
    if u64::from(size[0]) * u64::from(size[1]) > limits::PICTURE_PIXELS {
        return Err(format!("a picture may have at most {} pixels", limits::PICTURE_PIXELS));
    }
    Ok(size)
}

pub(in crate::cli) fn samples(text: &str) -> Parsed<Samples> {
    match text.parse() {
        Ok(count @ 1..=limits::SAMPLES) => Ok(Samples::Count(count)),
        _ if text == "auto" => Ok(Samples::Auto),
        _ => Err(format!("expected `auto` or a count from 1 to {}", limits::SAMPLES)),
    }
}

pub(in crate::cli) fn region(text: &str) -> Parsed<Region> {
    match list(text, &[',']) {
        Some([x, y, width @ (1..), height @ (1..)]) => Ok(Region { x, y, width, height }),
        Some(_) => Err("the width and the height must be at least 1".into()),
        None => Err("expected X,Y,W,H in pixels, such as 0,0,640,360".into()),
    }
}

pub(in crate::cli) fn pixel(text: &str) -> Parsed<[u32; 2]> {
    list(text, &[',']).ok_or_else(|| "expected X,Y in pixels from the top left".into())
}

pub(in crate::cli) fn number(text: &str) -> Parsed<f64> {
    match text.trim().parse::<f64>() {
        // Adding zero turns -0 into 0.
        Ok(number) if number.is_finite() => Ok(number + 0.0),
        _ if text.contains(',') => Err("write decimals with a point, not a comma".into()),
        _ => Err("expected a finite number".into()),
    }
}

pub(in crate::cli) fn positive(text: &str) -> Parsed<f64> {
    Some(number(text)?).filter(|&number| number > 0.0).ok_or_else(|| "must be above 0".into())
}

pub(in crate::cli) fn between(low: f64, high: f64) -> impl Fn(&str) -> Parsed<f64> + Clone {
    move |text| match number(text)? {
        number if (low..=high).contains(&number) => Ok(number),
        _ => Err(format!("must be from {low} to {high}")),
    }
}

/// The forms of the scene file.
pub(in crate::cli) fn color(text: &str) -> Parsed<Color> {
    let light = parse_color(text)
        // Without its `#`, which shells take for a comment, 202020 is still no grey level.
        .or_else(|| parse_color(&format!("#{text}")))
        .or_else(|| list(text.trim_matches(['[', ']']), &[',']))
        .or_else(|| Some([text.parse().ok()?; 3]));
    let within = |most: f64| light.filter(|light| light.iter().all(|v| (0.0..=most).contains(v)));
    within(1.0).ok_or_else(|| match within(255.0).map(|light| light.map(|v| v.round() as u8)) {
        Some([r, g, b]) => {
            format!(
                "numbers go from 0 to 1; if these are out of 255, write '#{r:02x}{g:02x}{b:02x}'"
            )
        }
        None if text == "transparent" => "for no background, use --transparent".into(),
        None => "expected a CSS colour name, '#rrggbb' in sRGB, or a grey level or R,G,B \
                 from 0 to 1 in linear light"
            .into(),
    })
}

pub(in crate::cli) fn assignment(text: &str) -> Parsed<(String, String)> {
    match text.split_once('=') {
        Some((key, value)) if !key.trim().is_empty() => Ok((key.trim().into(), value.into())),
        _ => Err("expected KEY=VALUE, such as camera.fov=30".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_take_every_form() {
        for white in ["white", "White", "#ffffff", "FFFFFF", "1", "1,1,1", "[1, 1, 1]"] {
            assert_eq!(color(white), Ok([1.0; 3]), "{white}");
        }
        assert!((color("808080").unwrap()[0] - 0.215_86).abs() < 1e-5);
        assert_eq!(color("rebeccapurple"), color("663399"));
        assert!(color("255,128,0").unwrap_err().contains("'#ff8000'"));
        for wrong in ["#fff", "-1", "nan", "1,1", "mauve", ""] {
            assert!(color(wrong).is_err(), "{wrong}");
        }
    }
}
