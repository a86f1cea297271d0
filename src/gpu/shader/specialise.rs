//! Gives the shader's overrides their values, and cuts out the code that they switch off.
//!
//! Drivers would remove that code too, but only after inlining all of it, which on lavapipe is most
//! of the time that a small picture takes.

use naga::back::wgsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{
    Arena, BinaryOperator, Block, Constant, Expression, Function, Handle, Literal, LocalVariable,
    Module, Statement, UnaryOperator,
};
use rustc_hash::FxHashMap;

use crate::{Error, Result};

/// Returns WGSL, since wgpu takes naga's IR only with a feature that brings in a terminal crate.
pub(super) fn specialise(module: &Module, overrides: &[(&str, u32)]) -> Result<String> {
    let broken =
        |cause: &dyn std::fmt::Debug| Error::device(format!("the shader is not valid: {cause:?}"));
    // wgpu validates the result in full.
    let inspect = |module: &Module| {
        Validator::new(ValidationFlags::empty(), Capabilities::all())
            .validate(module)
            .map_err(|e| broken(&e))
    };
    let info = inspect(module)?;
    let values = overrides.iter().map(|&(name, value)| (name.to_owned(), value.into())).collect();
    let (module, _) =
        naga::back::pipeline_constants::process_overrides(module, &info, None, &values)
            .map_err(|e| broken(&e))?;
    let mut module = module.into_owned();

    let functions = module.functions.iter_mut().map(|(_, function)| function);
    for function in functions.chain(module.entry_points.iter_mut().map(|entry| &mut entry.function))
    {
        let Function { expressions, local_variables, body, named_expressions, .. } = function;
        let mut pruner = Pruner {
            expressions,
            local_variables,
            constants: &module.constants,
            global_expressions: &module.global_expressions,
            settled: FxHashMap::default(),
        };
        pruner.prune(body);
        // A name would keep an expression whose statement has gone.
        named_expressions.clear();
    }
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    wgsl::write_string(&module, &inspect(&module)?, wgsl::WriterFlags::empty())
        .map_err(|e| broken(&e))
}

struct Pruner<'a> {
    expressions: &'a Arena<Expression>,
    local_variables: &'a Arena<LocalVariable>,
    constants: &'a Arena<Constant>,
    global_expressions: &'a Arena<Expression>,
    /// naga writes `a && b` as a branch that sets a nameless variable. These have only one value.
    settled: FxHashMap<Handle<LocalVariable>, bool>,
}

impl Pruner<'_> {
    /// Replaces each branch whose condition is known with the side that is taken.
    fn prune(&mut self, block: &mut Block) {
        for statement in block.iter_mut() {
            match statement {
                Statement::If { condition, accept, reject } => match self.known(*condition) {
                    Some(holds) => {
                        let mut taken = std::mem::take(if holds { accept } else { reject });
                        self.prune(&mut taken);
                        self.settle(&taken);
                        *statement = Statement::Block(taken);
                    }
                    None => [accept, reject].into_iter().for_each(|side| self.prune(side)),
                },
                Statement::Block(inner) => self.prune(inner),
                Statement::Loop { body, continuing, .. } => {
                    [body, continuing].into_iter().for_each(|part| self.prune(part))
                }
                Statement::Switch { cases, .. } => {
                    cases.iter_mut().for_each(|case| self.prune(&mut case.body))
                }
                _ => {}
            }
        }
    }

    fn settle(&mut self, taken: &Block) {
        if let Some(&Statement::Store { pointer, value }) = taken.last()
            && let Expression::LocalVariable(variable) = self.expressions[pointer]
            && self.local_variables[variable].name.is_none()
            && let Some(value) = self.known(value)
        {
            self.settled.insert(variable, value);
        }
    }

    fn known(&self, handle: Handle<Expression>) -> Option<bool> {
        use BinaryOperator::{And, InclusiveOr, LogicalAnd, LogicalOr};
        match self.expressions[handle] {
            Expression::Literal(Literal::Bool(value)) => Some(value),
            Expression::Constant(constant) => {
                match self.global_expressions[self.constants[constant].init] {
                    Expression::Literal(Literal::Bool(value)) => Some(value),
                    _ => None,
                }
            }
            Expression::Load { pointer } => match self.expressions[pointer] {
                Expression::LocalVariable(variable) => self.settled.get(&variable).copied(),
                _ => None,
            },
            Expression::Unary { op: UnaryOperator::LogicalNot, expr } => {
                self.known(expr).map(|value| !value)
            }
            Expression::Binary {
                op: op @ (And | LogicalAnd | InclusiveOr | LogicalOr),
                left,
                right,
            } => {
                let decisive = Some(matches!(op, InclusiveOr | LogicalOr));
                let (left, right) = (self.known(left), self.known(right));
                if left == decisive || right == decisive { decisive } else { left.and(right) }
            }
            _ => None,
        }
    }
}
