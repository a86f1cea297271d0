//! Lists of points, one a line. A molecule's `.xyz` is another format, and is told apart.

mod columns;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::columns::Table;
use crate::formats::common::context::Context;
use crate::formats::common::text::{Text, non_finite, parse_number};
use crate::formats::common::words::Words;
use crate::formats::models::{Model, upright};
use crate::mesh::points;
use crate::{Error, Result};

/// Titles, counts and names of columns that may come before the first point.
const MOST_HEADER_LINES: usize = 16;
/// What a spreadsheet writes for a failed formula. It is a broken point, not a comment.
const ERROR_CELLS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];

/// What the start of a text shows it to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Points,
    Molecule,
    Other,
}

pub(super) fn read(file: &Path, bytes: Vec<u8>, context: &mut Context) -> Result<Model> {
    let text = Text::decode(file, bytes)?;
    parse(&text, file, context).map_err(|error| error.in_file(file))
}

/// Takes the whole text, or its first lines.
pub(crate) fn kind(text: &str) -> Kind {
    if is_molecule(text) {
        return Kind::Molecule;
    }
    let mut fields = Vec::new();
    let mut lines =
        data_start(text).into_iter().flat_map(|start| rows(&text[start..])).take(8).peekable();
    let are_points = lines.peek().is_some() && lines.all(|line| is_point(split(line, &mut fields)));
    if are_points { Kind::Points } else { Kind::Other }
}

pub(crate) fn molecule() -> Error {
    Error::input("this .xyz file is a molecule, which is not supported: only lists of points are")
        .with_help("export it as glTF or OBJ from a molecule viewer")
}

fn parse(text: &Text, file: &Path, context: &mut Context) -> Result<Model> {
    if is_molecule(text.as_str()) {
        return Err(molecule());
    }
    let start = data_start(text.as_str()).ok_or_else(|| {
        Error::input("this is no list of points: none of its first lines begins with x, y and z")
    })?;
    let (header, data) = text.as_str().split_at(start);
    let mut fields = Vec::new();
    // A broken first point must not pass for a title.
    if let Some(line) = rows(header).find(|line| is_broken_point(split(line, &mut fields))) {
        coordinates(text, line, split(line, &mut fields))?;
    }
    let names = header.lines().rfind(|line| !line.trim().is_empty()).unwrap_or_default();
    let names = split(names.trim_start_matches(['#', '/', ' ']), &mut fields).to_vec();
    let mut table =
        Table::new(split(rows(data).next().unwrap_or_default(), &mut fields).len(), &names);
    let mut points = Vec::new();
    for line in rows(data) {
        let fields = split(line, &mut fields);
        // Several scans in one file each begin with their count.
        if count_in(fields).is_some() && count_of(header).is_some() {
            continue;
        }
        if fields.len() != table.width {
            let (found, wanted) = (fields.len(), table.width);
            return Err(text.error_at(
                line,
                format!("the first point has {wanted} columns, and this line has {found}"),
            ));
        }
        points.push(coordinates(text, line, &table.position.map(|column| fields[column]))?);
        table.add(fields);
    }
    if let Some(count) = count_of(header).filter(|&count| count > points.len()) {
        let counts = format!("it counts {count} points and holds {}", points.len());
        context.warn(file, format_args!("the file may be truncated: {counts}"));
    }
    let missing =
        points.iter().filter(|point| point.iter().any(|value| !value.is_finite())).count();
    if missing > 0 {
        context.warn(file, format_args!("points that are NaN or infinite are skipped ({missing})"));
    }
    let colors = table.colors(&mut |message| context.warn(file, message));
    let z_up = !upright::comments_say_y(header.lines());
    Ok(Model { objects: vec![points::cloud(&points, &colors)?], z_up, ..Model::default() })
}

fn coordinates(text: &Text, line: &str, fields: &[&str]) -> Result<[f64; 3]> {
    let &[x, y, z, ..] = fields else {
        return Err(text.error_at(line, "a point needs x, y and z"));
    };
    let coordinate = |word| match parse_number(word).err().and_then(|_| non_finite(word)) {
        Some(missing) => Ok(missing),
        None => text.coordinate(word),
    };
    Ok([coordinate(x)?, coordinate(y)?, coordinate(z)?])
}

/// The lines that are neither comments nor blank, as a spreadsheet's empty rows are too.
fn rows(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| {
        let rest = line.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';'));
        let is_comment = rest.starts_with(['#', '%']) || rest.starts_with("//");
        !rest.is_empty() && (!is_comment || ERROR_CELLS.iter().any(|cell| rest.starts_with(cell)))
    })
}

fn data_start(text: &str) -> Option<usize> {
    let mut fields = Vec::new();
    let first =
        rows(text).take(MOST_HEADER_LINES).find(|line| is_point(split(line, &mut fields)))?;
    Some(first.as_ptr().addr() - text.as_ptr().addr())
}

/// Cuts at semicolons, else at blanks, else at commas, which are otherwise decimal commas.
fn split<'a, 'b>(line: &'a str, fields: &'b mut Vec<&'a str>) -> &'b [&'a str] {
    let line = line.split_once(" #").map_or(line, |(data, _comment)| data);
    fields.clear();
    fields.extend(Words::new(line));
    let has_loose_comma = || {
        fields.iter().any(|word| {
            word.starts_with(',') || word.ends_with(',') || word.matches(',').nth(1).is_some()
        })
    };
    let separator = if line.contains(';') {
        Some(';')
    } else {
        (line.contains(',') && (fields.len() < 3 || has_loose_comma())).then_some(',')
    };
    if let Some(separator) = separator {
        fields.clear();
        fields.extend(line.trim_end().trim_end_matches(separator).split(separator));
    }
    fields.iter_mut().for_each(|field| *field = field.trim().trim_matches('"'));
    fields
}

fn is_number(word: &str) -> bool {
    parse_number(word).is_ok() || non_finite(word).is_some()
}

fn is_point(fields: &[&str]) -> bool {
    fields.len() >= 3 && fields[..3].iter().all(|field| is_number(field))
}

fn is_broken_point(fields: &[&str]) -> bool {
    fields.iter().take(3).filter(|field| is_number(field)).count() == 2
}

fn count_in(fields: &[&str]) -> Option<usize> {
    if let [count] = fields { count.parse().ok() } else { None }
}

/// The number that stands alone on the first line.
fn count_of(text: &str) -> Option<usize> {
    count_in(split(rows(text).next()?, &mut Vec::new()))
}

/// A count, a title, and then an element and a place for each atom. Some leave out the first two.
fn is_molecule(text: &str) -> bool {
    const ELEMENTS: u8 = 118;
    let is_symbol = |word: &str| {
        let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
        (1..=2).contains(&letters.len()) && letters.chars().all(|c| c.is_ascii_alphabetic())
    };
    let mut lines = text.trim_start().lines().map(|line| Words::new(line).collect::<Vec<_>>());
    let [first, second, third] = [(); 3].map(|()| lines.next().unwrap_or_default());
    let is_atom = |words: &[&str]| {
        words.split_first().is_some_and(|(name, place)| is_symbol(name) && is_point(place))
    };
    let is_numbered_atom = third.len() == 4
        && is_point(&third[1..])
        && !is_point(&second)
        && third[0].parse().is_ok_and(|number| (1..=ELEMENTS).contains(&number));
    // Tinker's dialect numbers its atoms, and has no line for a title.
    let is_tinker = second.first() == Some(&"1") && is_atom(&second[1..]);
    let has_count =
        first.first().is_some_and(|count| count.parse::<usize>().is_ok()) && !is_point(&first);
    (has_count && (is_atom(&third) || is_numbered_atom || is_tinker))
        || (is_atom(&first) && is_atom(&second))
}
