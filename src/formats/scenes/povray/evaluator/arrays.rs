//! Arrays. They are values: a copy is made when one that is shared is changed.

use std::rc::Rc;

use super::Evaluator;
use super::value::{Array, Value};
use super::variables::Variable;
use crate::Result;

const MOST_DIMENSIONS: usize = 5;

impl Evaluator<'_> {
    /// After `array`.
    pub(super) fn array(&mut self) -> Result<Array> {
        let sizes = self.indices()?;
        if !(1..=MOST_DIMENSIONS).contains(&sizes.len()) || sizes.contains(&0) {
            let cause = format!("an array has 1 to {MOST_DIMENSIONS} sizes, each at least 1");
            return Err(self.error(cause));
        }
        let count = sizes.iter().fold(1, |count: usize, &size| count.saturating_mul(size));
        let mut elements = self.allowance.list(count)?;
        if self.eat_written('{')? {
            self.initial_values(&sizes, &mut elements)?;
        }
        let levels = elements.iter().flatten().map(levels).max().unwrap_or(0) + 1;
        self.check_levels(levels)?;
        elements.resize(count, None);
        Ok(Array { sizes, elements, levels })
    }

    /// After a `{`.
    fn initial_values(&mut self, sizes: &[usize], elements: &mut Vec<Option<Value>>) -> Result<()> {
        for _ in 0..sizes[0] {
            if sizes.len() == 1 {
                elements.push(Some(self.layered_value()?));
            } else {
                self.expect('{')?;
                self.initial_values(&sizes[1..], elements)?;
            }
            self.comma()?;
        }
        self.expect('}')
    }

    /// Any that follow, each in square brackets.
    pub(super) fn indices(&mut self) -> Result<Vec<usize>> {
        let mut indices = Vec::new();
        while self.eat_written('[')? {
            let index = self.nested(Self::number)?;
            if index <= -1.0 || index.is_nan() {
                return Err(self.error(format!("an index or a size cannot be {index}")));
            }
            // Sums of tenths fall just short of the whole number that they mean.
            indices.push((index + 1e-8) as usize);
            self.expect(']')?;
        }
        Ok(indices)
    }

    /// The value itself if there are no indices.
    pub(super) fn element(&self, mut value: Value, mut indices: &[usize]) -> Result<Option<Value>> {
        while !indices.is_empty() {
            let Value::Array(array) = &value else { return Err(self.error(TOO_MANY)) };
            let position;
            (position, indices) = self.locate(array, indices)?;
            let Some(element) = array.elements[position].clone() else { return Ok(None) };
            value = element;
        }
        Ok(Some(value))
    }

    /// Sets the variable itself if there are no indices.
    pub(super) fn set_element(
        &mut self,
        variable: &Variable,
        indices: &[usize],
        value: Value,
    ) -> Result<()> {
        variable.is_changed.set(true);
        self.store(&mut variable.value.borrow_mut(), indices, value)
    }

    fn store(&mut self, target: &mut Value, indices: &[usize], value: Value) -> Result<()> {
        if indices.is_empty() {
            *target = value;
            return Ok(());
        }
        let Value::Array(array) = target else { return Err(self.error(TOO_MANY)) };
        let (position, rest) = self.locate(array, indices)?;
        if Rc::strong_count(array) > 1 {
            self.allowance.store::<Option<Value>>(array.elements.len())?;
        }
        let array = Rc::make_mut(array);
        let element = match &mut array.elements[position] {
            Some(inner) => self.store(inner, rest, value).map(|()| inner)?,
            empty if rest.is_empty() => empty.insert(value),
            None => return Err(self.error("this element of the array has no value yet")),
        };
        array.levels = array.levels.max(levels(element) + 1);
        self.check_levels(array.levels)
    }

    /// The position of an element, and the indices that are left for what it holds.
    fn locate<'i>(&self, array: &Array, indices: &'i [usize]) -> Result<(usize, &'i [usize])> {
        let count = array.sizes.len();
        let (own, rest) = indices
            .split_at_checked(count)
            .ok_or_else(|| self.error(format!("this array takes {count} indices")))?;
        let mut position = 0;
        for (&index, &size) in own.iter().zip(&array.sizes) {
            if index >= size {
                let last = size - 1;
                return Err(self.error(format!("the index is {index}, and the last is {last}")));
            }
            position = position * size + index;
        }
        Ok((position, rest))
    }
}

const TOO_MANY: &str = "there is an index after what is not an array";

fn levels(value: &Value) -> usize {
    if let Value::Array(array) = value { array.levels } else { 0 }
}
