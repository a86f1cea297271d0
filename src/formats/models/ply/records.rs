//! The records of a PLY element, and the properties in them.

use super::header::{Element, Property, Scalar};
use super::values::{Reading, Values};
use crate::Result;
use crate::formats::common::text::{coordinate_fault, quoted};

pub(super) fn each_record<V: Values>(
    element: &Element,
    values: &mut V,
    mut read: impl FnMut(&mut V) -> Reading<()>,
) -> Result<()> {
    for number in 1..=element.count {
        if let Err(cause) = read(values).and_then(|()| values.end_record()) {
            let (name, count) = (quoted(&element.name), element.count);
            return Err(values.error(format!("{cause}, in {name} {number} of {count}")));
        }
    }
    Ok(())
}

#[inline]
pub(super) fn list_length(scalar: Scalar, values: &mut impl Values) -> Reading<u32> {
    let length = values.next(scalar)?;
    if f64::from(length as u32) != length {
        return Err(format!("{length} is no length for a list"));
    }
    Ok(length as u32)
}

pub(super) fn skip(property: &Property, values: &mut impl Values) -> Reading<()> {
    let length = property.list.map_or(Ok(1), |scalar| list_length(scalar, values))?;
    (0..length).try_for_each(|_| values.next(property.scalar).map(drop))
}

#[inline]
pub(super) fn finite(property: &Property, value: f64) -> Reading<f64> {
    match coordinate_fault(value) {
        None => Ok(value),
        Some(fault) => Err(format!("{} {fault}", quoted(&property.name))),
    }
}

/// The properties with one of each set of names, if all are there.
pub(super) fn columns<const N: usize>(
    element: &Element,
    names: [&[&str]; N],
) -> Option<[usize; N]> {
    let found = names.map(|names| element.scalar(names));
    found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default))
}

/// Reads a record into `row`, skipping lists. `check` sees each value with its column.
#[inline]
pub(super) fn read_row(
    element: &Element,
    values: &mut impl Values,
    row: &mut [f64],
    check: impl Fn(usize, f64) -> Reading<f64>,
) -> Reading<()> {
    for (column, property) in element.properties.iter().enumerate() {
        match property.list {
            Some(_) => skip(property, values)?,
            None => row[column] = check(column, values.next(property.scalar)?)?,
        }
    }
    Ok(())
}

/// Which properties must be finite.
pub(super) fn marks(element: &Element, used: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut marks = vec![false; element.properties.len()];
    used.into_iter().for_each(|column| marks[column] = true);
    marks
}

/// A check for [`read_row`] that these columns are finite.
pub(super) fn finite_in(
    element: &Element,
    used: impl IntoIterator<Item = usize>,
) -> impl Fn(usize, f64) -> Reading<f64> {
    let used = marks(element, used);
    move |column, value| {
        if used[column] { finite(&element.properties[column], value) } else { Ok(value) }
    }
}

/// Zeros, which are counted, in place of values that are not all finite.
pub(super) fn usable<const N: usize>(values: [f32; N], unusable: &mut usize) -> [f32; N] {
    let are_finite = values.iter().all(|value| value.is_finite());
    *unusable += usize::from(!are_finite);
    if are_finite { values } else { [0.0; N] }
}
