//! User functions, as steps of a stack machine.

use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::super::allowance::Allowance;
use super::super::description::Pigment;
use super::super::sources::{Lack, Sources};
use super::math::{Math, Parts, Pick, is_true, operate};
use super::spline::Spline;
use crate::Result;

#[derive(Debug)]
pub(super) struct Function {
    pub parameters: usize,
    pub body: Body,
    /// Levels of calls within it, itself included.
    pub levels: usize,
}

#[derive(Debug)]
pub(super) enum Body {
    Formula(Vec<Step>),
    Transform(DAffine3),
    Spline(Rc<Spline>),
    Pigment(Pigment),
    /// It may be declared, but not called.
    Missing(Lack),
}

/// Each takes its operands from the stack, and leaves its result there.
#[derive(Debug)]
pub(super) enum Step {
    Constant(f64),
    /// A parameter, or after those the counter of a series.
    Variable(usize),
    Operator(char),
    Not,
    /// With the number of its arguments.
    Math(Math, usize),
    /// With what picks a part of the result.
    Call(Rc<Function>, Pick),
    /// A sum or a product, by its operator, of these steps for each count between two operands.
    Series(char, Vec<Step>),
}

impl Function {
    /// How many parts its result has.
    pub fn count(&self) -> u8 {
        match &self.body {
            Body::Formula(_) => 1,
            Body::Transform(_) => 3,
            Body::Spline(spline) => spline.count,
            Body::Pigment(_) | Body::Missing(_) => 5,
        }
    }

    pub fn call(
        &self,
        arguments: &[f64],
        allowance: &mut Allowance,
        sources: &Sources,
    ) -> Result<Parts> {
        let point = || DVec3::from_slice(arguments);
        let padded = |DVec3 { x, y, z }, filter, transmit| [x, y, z, filter, transmit];
        Ok(match &self.body {
            Body::Formula(steps) => [run(steps, &mut arguments.to_vec(), allowance, sources)?; 5],
            Body::Transform(transform) => padded(transform.transform_point3(point()), 0.0, 0.0),
            Body::Spline(spline) => spline.at(arguments[0], spline.kind),
            Body::Pigment(pigment) => {
                allowance.work(pigment.pattern().map_or(1, |pattern| pattern.map.cost))?;
                let color = pigment.color_at(point());
                padded(color.rgb, color.filter, color.transmit)
            }
            Body::Missing(lack) => return Err(sources.refusal(*lack)),
        })
    }
}

fn run(
    steps: &[Step],
    variables: &mut Vec<f64>,
    allowance: &mut Allowance,
    sources: &Sources,
) -> Result<f64> {
    allowance.work(steps.len() + 1)?;
    let mut stack: Vec<f64> = Vec::new();
    for step in steps {
        let top = |count: usize| &stack[stack.len() - count..];
        let (taken, result) = match step {
            Step::Constant(number) => (0, *number),
            Step::Variable(index) => (0, variables[*index]),
            Step::Operator(mark) => (2, operate(*mark, top(2)[0], top(2)[1])),
            Step::Not => (1, (!is_true(top(1)[0])).into()),
            Step::Math(math, count) => (*count, (math.apply)(top(*count))),
            Step::Call(function, pick) => {
                let count = function.parameters;
                (count, pick(&function.call(top(count), allowance, sources)?))
            }
            Step::Series(mark, term) => {
                let (mut count, mut total) = (top(2)[0], f64::from(*mark == '*'));
                while count <= top(2)[1] {
                    variables.push(count);
                    total = operate(*mark, total, run(term, variables, allowance, sources)?);
                    variables.pop();
                    count += 1.0;
                }
                (2, total)
            }
        };
        stack.truncate(stack.len() - taken);
        stack.push(result);
    }
    Ok(stack[0])
}
