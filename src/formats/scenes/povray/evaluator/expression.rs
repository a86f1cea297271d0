//! Expressions of numbers, vectors and colours.
//!
//! Comparisons, logic and `?:` count only within brackets, since elsewhere `<` begins a vector.

use glam::DVec3;

use super::super::tokenizer::Token;
use super::Evaluator;
use super::math::{self, is_true, operate};
use super::value::{Numbers, Value};
use crate::Result;

const COMPARISONS: &[char] = &['<', '>', '≤', '≥', '=', '≠'];

impl Evaluator<'_> {
    pub(super) fn starts_numbers(&mut self) -> Result<bool> {
        Ok(match self.peek()? {
            Token::Number(_) | Token::Mark('(' | '<' | '-' | '+' | '!') => true,
            Token::Word(word) => Self::is_color_word(word) || Self::is_built_in(word),
            Token::Name(_) => match self.peek_value()? {
                Some(Value::Numbers(_)) => true,
                Some(Value::Function(_) | Value::Spline(_)) => {
                    self.scan(self.cursor)?.token == Token::Mark('(')
                }
                _ => false,
            },
            _ => false,
        })
    }

    pub(super) fn number(&mut self) -> Result<f64> {
        self.peek()?;
        let at = self.spot;
        match self.sum()? {
            Numbers { parts, count: 1 } => Ok(parts[0]),
            _ => Err(self.sources.error(at, "expected a number, found a vector or a colour")),
        }
    }

    pub(super) fn number_and_comma(&mut self) -> Result<f64> {
        let number = self.number()?;
        self.comma().map(|()| number)
    }

    /// A colour does not count, since one may follow where a number is left out.
    pub(super) fn optional_number(&mut self) -> Result<Option<f64>> {
        let is_color = Self::is_color_word(self.peek_word()?)
            || matches!(self.peek_value()?, Some(Value::Numbers(Numbers { count: 5, .. })))
                && self.scan(self.cursor)?.token != Token::Mark('.');
        if !is_color && self.starts_numbers()? { self.number().map(Some) } else { Ok(None) }
    }

    /// After a keyword that is on unless a number says otherwise.
    pub(super) fn flag(&mut self) -> Result<bool> {
        Ok(self.optional_number()?.is_none_or(is_true))
    }

    pub(super) fn vector(&mut self) -> Result<DVec3> {
        self.sum().map(Numbers::vector)
    }

    pub(super) fn vector_and_comma(&mut self) -> Result<DVec3> {
        let vector = self.vector()?;
        self.comma().map(|()| vector)
    }

    pub(super) fn bracketed<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nested(|e| {
            e.expect('(')?;
            let result = inner(e)?;
            e.expect(')').map(|()| result)
        })
    }

    pub(super) fn bracketed_number(&mut self) -> Result<f64> {
        self.bracketed(Self::choice).map(|numbers| numbers.parts[0])
    }

    /// Numbers in brackets, with commas between them.
    pub(super) fn arguments(&mut self, [fewest, most]: [usize; 2]) -> Result<Vec<f64>> {
        self.bracketed(|e| {
            let mut arguments = Vec::new();
            while arguments.len() < fewest
                || (arguments.len() < most && e.peek()? != Token::Mark(')'))
            {
                match e.choice()? {
                    Numbers { parts, count: 1 } => {
                        e.allowance.work(1).map(|()| arguments.push(parts[0]))?
                    }
                    _ => return Err(e.error("this function takes numbers, not vectors")),
                }
                e.comma()?;
            }
            Ok(arguments)
        })
    }

    /// A whole expression, as it may stand within brackets.
    fn choice(&mut self) -> Result<Numbers> {
        let mut left = self.comparison()?;
        while let Some(mark) = self.operator(&['&', '|'])? {
            left = left.combine(self.comparison()?, |a, b| operate(mark, a, b));
        }
        if !self.eat('?')? {
            return Ok(left);
        }
        let if_true = self.nested(Self::choice)?;
        self.expect(':')?;
        let if_false = self.nested(Self::choice)?;
        Ok(if is_true(left.parts[0]) { if_true } else { if_false })
    }

    fn comparison(&mut self) -> Result<Numbers> {
        let mut left =
            if self.starts_string()? { self.string_comparison() } else { self.numbers() }?;
        while let Some(mark) = self.operator(COMPARISONS)? {
            left = left.combine(self.sum()?, |a, b| operate(mark, a, b));
        }
        Ok(left)
    }

    fn string_comparison(&mut self) -> Result<Numbers> {
        let left = self.string()?;
        let Some(mark) = self.operator(COMPARISONS)? else { return self.expected("a comparison") };
        let order = left.cmp(&self.string()?) as i8;
        Ok(operate(mark, order.into(), 0.0).into())
    }

    pub(super) fn sum(&mut self) -> Result<Numbers> {
        let mut left = self.product()?;
        while let Some(mark) = self.operator(&['+', '-'])? {
            left = left.combine(self.product()?, |a, b| operate(mark, a, b));
        }
        Ok(left)
    }

    fn product(&mut self) -> Result<Numbers> {
        let mut left = self.factor()?;
        while let Some(mark) = self.operator(&['*', '/'])? {
            left = left.combine(self.factor()?, |a, b| operate(mark, a, b));
        }
        Ok(left)
    }

    /// Takes the next token if it is one of these.
    #[inline]
    pub(super) fn operator(&mut self, marks: &[char]) -> Result<Option<char>> {
        match self.peek_after_value()? {
            Token::Mark(mark) if marks.contains(&mark) => {
                self.advance();
                Ok(Some(mark))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn factor(&mut self) -> Result<Numbers> {
        let value = match self.peek()? {
            Token::Number(number) => {
                self.advance();
                return Ok(number.into());
            }
            Token::Mark('-' | '+' | '!') => return self.signed_factor(),
            Token::Mark('(') => self.bracketed(Self::choice)?,
            Token::Mark('<') => self.nested(Self::vector_literal)?,
            Token::Word(word) if Self::is_color_word(word) => return self.color_literal(word),
            Token::Word(word) if Self::is_built_in(word) => self.built_in(word)?,
            _ => self.named_factor()?,
        };
        if self.operator(&['.'])?.is_none() {
            return Ok(value);
        }
        let word = self.word("the name of a part")?;
        match math::part(word) {
            Some((pick, parts)) if parts <= value.count => Ok(pick(&value.parts).into()),
            _ => Err(self.error(format!("what stands before the dot has no `{word}`"))),
        }
    }

    fn signed_factor(&mut self) -> Result<Numbers> {
        let mut marks = Vec::new();
        while let Token::Mark(mark @ ('-' | '+' | '!')) = self.peek()? {
            self.advance();
            if mark == '-' && matches!(self.peek()?, Token::Number(_)) && marks.is_empty() {
                return Ok((-self.factor()?.parts[0]).into());
            }
            marks.push(mark);
        }
        let apply = |value: Numbers, &mark: &char| match mark {
            '!' => value.combine(value, |a, _| (!is_true(a)).into()),
            '-' => value.combine(value, |a, _| -a),
            _ => value,
        };
        Ok(marks.iter().rev().fold(self.factor()?, apply))
    }

    fn vector_literal(&mut self) -> Result<Numbers> {
        self.advance();
        let mut vector = Numbers { parts: [0.0; 5], count: 0 };
        while vector.count < 2 || (vector.count < 5 && self.peek()? != Token::Mark('>')) {
            vector.parts[usize::from(vector.count)] = self.number_and_comma()?;
            vector.count += 1;
            // In `<1, 2>=A` the end of the vector was read together with what follows it.
            if self.peek()? == Token::Mark('≥') {
                self.ahead = Some(Token::Mark('='));
                return Ok(vector);
            }
        }
        self.expect('>').map(|()| vector)
    }

    fn named_factor(&mut self) -> Result<Numbers> {
        let is_numeric = |value: &Value| {
            matches!(value, Value::Numbers(_) | Value::Function(_) | Value::Spline(_))
        };
        match self.take_value(|value| is_numeric(value).then(|| value.clone()))? {
            Some(Value::Numbers(numbers)) => Ok(numbers),
            Some(Value::Function(function)) => self.call_function(&function),
            Some(Value::Spline(spline)) => self.call_spline(&spline),
            _ => self.expected("a number or a vector"),
        }
    }
}
