//! Macros: their tokens stand in for the call.

use std::rc::Rc;

use super::super::sources::Spot;
use super::super::tokenizer::{Name, Token};
use super::Evaluator;
use super::stream::Lent;
use super::value::{Macro, Value};
use super::variables::Variable;
use crate::Result;
use crate::formats::common::text::quoted;

impl Evaluator<'_> {
    pub(super) fn define_macro(&mut self, at: Spot) -> Result<()> {
        let name = self.written_name()?;
        self.expect('(')?;
        let mut parameters = Vec::new();
        while !self.eat_written(')')? {
            let parameter = self.written_name()?;
            self.allowance.push(&mut parameters, parameter)?;
            self.eat_written(',')?;
        }
        let definition = Macro { parameters, body: self.cursor };
        self.variables.set(name, Value::Macro(Rc::new(definition)), 0);
        self.skip_to_end(at)
    }

    pub(super) fn is_macro(&self, name: Name) -> bool {
        let variable = self.variables.get(name);
        variable.is_some_and(|variable| matches!(*variable.value.borrow(), Value::Macro(_)))
    }

    pub(super) fn call_macro(&mut self, name: Name) -> Result<()> {
        let called_at = self.spot;
        let Value::Macro(definition) = self.variable(name)?.get() else { return Ok(()) };
        let wanted = definition.parameters.len();
        let (mut arguments, mut lent) = (Vec::with_capacity(wanted), Vec::new());
        self.expect('(')?;
        while arguments.len() <= wanted && !self.eat(')')? {
            arguments.push(self.argument(&mut lent)?);
            self.comma()?;
        }
        if arguments.len() != wanted {
            let name = quoted(self.tokenizer.spelling(name));
            let given = if arguments.len() > wanted { "more" } else { "fewer" };
            let cause = format!("the macro {name} takes {wanted} arguments, and is given {given}");
            return Err(self.sources.error(called_at, cause));
        }
        self.enter_frame(definition.body, Some(name), called_at)?;
        let scope = self.variables.scope();
        for (&parameter, argument) in definition.parameters.iter().zip(arguments) {
            self.variables.bind(parameter, argument, scope);
        }
        self.frames[scope - 1].lent = lent;
        Ok(())
    }

    /// A lone name, or element of an array, is passed so that the macro can change it.
    fn argument(&mut self, lent: &mut Vec<Lent>) -> Result<Rc<Variable>> {
        if let Token::Name(name) = self.peek()?
            && self.ahead_value.is_none()
            && self.is_lone_argument()?
        {
            let array = self.variable(name)?.clone();
            self.advance();
            let indices = self.indices()?;
            if indices.is_empty() {
                return Ok(array);
            }
            let element = self.element(array.get(), &indices)?;
            let missing = || self.error("this element of the array has no value yet");
            let copy = Variable::new(element.ok_or_else(missing)?);
            lent.push(Lent { array, indices, copy: copy.clone() });
            return Ok(copy);
        }
        Ok(Variable::new(self.layered_value()?))
    }

    /// Whether the argument ends here, but for indices.
    fn is_lone_argument(&mut self) -> Result<bool> {
        let (mut at, mut brackets) = (self.cursor, 0_u32);
        loop {
            let found = self.scan(at)?;
            at.offset = found.end as u32;
            match found.token {
                Token::Mark('[') => brackets += 1,
                Token::Mark(']') if brackets > 0 => brackets -= 1,
                token if brackets == 0 || token == Token::End => {
                    return Ok(matches!(token, Token::Mark(',' | ')')));
                }
                _ => {}
            }
        }
    }
}
