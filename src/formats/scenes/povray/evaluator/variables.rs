//! Names and their values, in nested scopes. A name means its most local declaration.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::super::tokenizer::Name;
use super::value::Value;

/// A macro's parameter shares one with the name that was passed to it.
#[derive(Debug)]
pub(super) struct Variable {
    pub value: RefCell<Value>,
    pub is_changed: Cell<bool>,
}

impl Variable {
    pub fn new(value: Value) -> Rc<Self> {
        Rc::new(Self { value: RefCell::new(value), is_changed: Cell::new(false) })
    }

    pub fn get(&self) -> Value {
        self.value.borrow().clone()
    }

    pub fn set(&self, value: Value) {
        self.value.replace(value);
        self.is_changed.set(true);
    }
}

/// Scopes are counted from 0, the global one.
#[derive(Debug, Default)]
pub(super) struct Variables {
    /// For each name, its variables with their scopes, the most local last.
    by_name: Vec<Vec<(usize, Rc<Variable>)>>,
    /// The names of each scope but the global one. Lists past `scope` are kept for their room.
    locals: Vec<Vec<Name>>,
    scope: usize,
}

impl Variables {
    pub fn scope(&self) -> usize {
        self.scope
    }

    pub fn enter(&mut self) {
        self.scope += 1;
        if self.locals.len() < self.scope {
            self.locals.push(Vec::new());
        }
    }

    pub fn leave(&mut self) {
        let scope = self.scope;
        for name in self.locals[scope - 1].drain(..) {
            self.by_name[name.0 as usize].pop_if(|known| known.0 == scope);
        }
        self.scope -= 1;
    }

    pub fn get(&self, name: Name) -> Option<&Rc<Variable>> {
        self.by_name.get(name.0 as usize)?.last().map(|known| &known.1)
    }

    /// `#declare`, as seen from `scope`: changes the variable that there is, or makes a global one.
    pub fn declare(&mut self, name: Name, value: Value, scope: usize) -> Rc<Variable> {
        let mut known = self.variables(name).iter().map(|known| known.0);
        let scope = known.rfind(|&own| own <= scope).unwrap_or(0);
        self.set(name, value, scope)
    }

    /// Changes or makes the variable of exactly this scope.
    pub fn set(&mut self, name: Name, value: Value, scope: usize) -> Rc<Variable> {
        if let Some((_, variable)) = self.variables(name).iter().rfind(|known| known.0 == scope) {
            variable.set(value);
            return variable.clone();
        }
        let variable = Variable::new(value);
        self.bind(name, variable.clone(), scope);
        variable
    }

    /// Nothing happens if the scope has ended, or has the name already.
    pub fn bind(&mut self, name: Name, variable: Rc<Variable>, scope: usize) {
        let innermost = self.scope;
        let variables = self.variables(name);
        let Err(index) = variables.binary_search_by_key(&scope, |known| known.0) else { return };
        if scope <= innermost {
            variables.insert(index, (scope, variable));
            if scope > 0 {
                self.locals[scope - 1].push(name);
            }
        }
    }

    pub fn forget(&mut self, name: Name) {
        self.variables(name).pop();
    }

    fn variables(&mut self, name: Name) -> &mut Vec<(usize, Rc<Variable>)> {
        let index = name.0 as usize;
        if self.by_name.len() <= index {
            self.by_name.resize_with(index + 1, Vec::new);
        }
        &mut self.by_name[index]
    }
}
