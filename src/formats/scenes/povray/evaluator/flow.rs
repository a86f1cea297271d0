//! Conditions and loops.

use std::rc::Rc;

use super::super::sources::Spot;
use super::super::tokenizer::Token;
use super::Evaluator;
use super::math::{TOLERANCE, is_true};
use super::value::Value;
use super::variables::Variable;
use crate::Result;

/// A directive whose `#end` is yet to come.
pub(super) struct Open {
    kind: Kind,
    pub at: Spot,
}

enum Kind {
    If,
    Switch,
    /// With the scene's count of changes when this pass began.
    While {
        condition: Spot,
        changes: u64,
    },
    For {
        counter: Rc<Variable>,
        last: f64,
        step: f64,
        body: Spot,
    },
}

impl Evaluator<'_> {
    /// Carries out the directive `word`, which stands at `at`. False if it is of another sort.
    pub(super) fn flow_directive(&mut self, word: &str, at: Spot) -> Result<bool> {
        let innermost = self.open.last().filter(|_| self.is_within_directive());
        match (word, innermost.map(|open| &open.kind)) {
            ("if", _) => self.test().and_then(|holds| self.branch(holds, at))?,
            ("ifdef", _) => self.is_defined().and_then(|holds| self.branch(holds, at))?,
            ("ifndef", _) => self.is_defined().and_then(|holds| self.branch(!holds, at))?,
            ("else" | "elseif", Some(Kind::If)) => self.abandon()?,
            ("switch", _) => self.switch(at)?,
            ("case" | "range", Some(Kind::Switch)) => _ = self.label(word)?,
            ("else", Some(Kind::Switch)) => {}
            ("while", _) => self.repeat_while(self.cursor, at)?,
            ("for", _) => self.start_for(at)?,
            ("break", _) => self.break_out(at)?,
            ("end", Some(_)) => self.end()?,
            ("end", None) if self.is_in_macro() => self.leave_frame()?,
            ("else" | "elseif" | "case" | "range" | "end", _) => {
                return Err(self.sources.error(at, format!("this `#{word}` belongs to nothing")));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn is_in_macro(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.macro_name.is_some())
    }

    fn test(&mut self) -> Result<bool> {
        Ok(is_true(self.bracketed_number()?))
    }

    fn begin(&mut self, kind: Kind, at: Spot) {
        self.open.push(Open { kind, at });
    }

    fn branch(&mut self, mut holds: bool, at: Spot) -> Result<()> {
        while !holds {
            holds = match self.skip_clause(at)? {
                "end" => return Ok(()),
                "elseif" => self.test()?,
                word => word == "else",
            };
        }
        self.begin(Kind::If, at);
        Ok(())
    }

    fn switch(&mut self, at: Spot) -> Result<()> {
        let value = self.bracketed_number()?;
        loop {
            match self.skip_clause(at)? {
                "end" => return Ok(()),
                "else" => break,
                word => {
                    let [low, high] = self.label(word)?;
                    if (low - TOLERANCE..=high + TOLERANCE).contains(&value) {
                        break;
                    }
                }
            }
        }
        self.begin(Kind::Switch, at);
        Ok(())
    }

    /// The least and the most that a `#case` or a `#range` stands for.
    fn label(&mut self, word: &str) -> Result<[f64; 2]> {
        if word != "range" {
            return Ok([self.bracketed_number()?; 2]);
        }
        self.bracketed(|e| Ok([e.number_and_comma()?, e.number()?]))
    }

    fn repeat_while(&mut self, condition: Spot, at: Spot) -> Result<()> {
        let changes = self.changes;
        if !self.test()? {
            return self.skip_to_end(at);
        }
        self.begin(Kind::While { condition, changes }, at);
        Ok(())
    }

    fn start_for(&mut self, at: Spot) -> Result<()> {
        self.changes += 1;
        let scope = self.variables.scope();
        let (name, first, last, step) = self.bracketed(|e| {
            let name = e.written_name()?;
            e.comma()?;
            let (first, last) = (e.number_and_comma()?, e.number_and_comma()?);
            Ok((name, first, last, e.optional_number()?.unwrap_or(1.0)))
        })?;
        if !is_true(step) {
            return Err(self.sources.error(at, "the step of this `#for` is 0"));
        }
        let counter = self.variables.set(name, Value::Numbers(first.into()), scope);
        if is_past(first, last, step) {
            return self.skip_to_end(at);
        }
        self.begin(Kind::For { counter, last, step, body: self.cursor }, at);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let Some(Open { kind, at }) = self.open.pop() else { return Ok(()) };
        match kind {
            Kind::If | Kind::Switch => {}
            Kind::While { changes, .. } if changes == self.changes => {
                let cause = "this loop changes nothing, so it would run past any limit";
                return Err(self.sources.error(at, cause));
            }
            Kind::While { condition, .. } => {
                self.cursor = condition;
                self.repeat_while(condition, at)?;
            }
            Kind::For { ref counter, last, step, body } => {
                let Value::Numbers(count) = counter.get() else {
                    return Err(self
                        .sources
                        .error(at, "this loop's counter is no longer a number"));
                };
                let next = count.parts[0] + step;
                counter.set(Value::Numbers(next.into()));
                if !is_past(next, last, step) {
                    self.cursor = body;
                    self.begin(kind, at);
                }
            }
        }
        Ok(())
    }

    /// Leaves the innermost switch, loop or macro.
    fn break_out(&mut self, at: Spot) -> Result<()> {
        while self.is_within_directive() {
            let is_condition = matches!(self.open.last(), Some(Open { kind: Kind::If, .. }));
            self.abandon()?;
            if !is_condition {
                return Ok(());
            }
        }
        if !self.is_in_macro() {
            return Err(self.sources.error(at, "this `#break` belongs to nothing"));
        }
        self.leave_frame()
    }

    /// Skips the rest of the innermost open directive.
    fn abandon(&mut self) -> Result<()> {
        self.open.pop().map_or(Ok(()), |open| self.skip_to_end(open.at))
    }

    /// Skips past the `#end` of the directive at `at`.
    pub(super) fn skip_to_end(&mut self, at: Spot) -> Result<()> {
        while self.skip_clause(at)? != "end" {}
        Ok(())
    }

    /// Skips past the next `#else`, `#elseif`, `#case`, `#range` or `#end` of the directive at
    /// `at`, and tells which it was.
    fn skip_clause(&mut self, at: Spot) -> Result<&'static str> {
        let start = self.cursor;
        if let Some(&(end, word)) = self.jumps.get(&start) {
            self.cursor = end;
            return Ok(word);
        }
        let mut inner = 0_u32;
        loop {
            match self.take_written()? {
                Token::End => return Err(self.never_ended(at)),
                Token::Mark('#') => {}
                _ => continue,
            }
            match self.take_written()? {
                Token::Word("if" | "ifdef" | "ifndef" | "switch" | "while" | "for" | "macro") => {
                    inner += 1;
                }
                Token::Word("end") if inner > 0 => inner -= 1,
                Token::Word(word @ ("else" | "elseif" | "case" | "range" | "end"))
                    if inner == 0 =>
                {
                    self.jumps.insert(start, (self.cursor, word));
                    return Ok(word);
                }
                _ => {}
            }
        }
    }
}

fn is_past(count: f64, last: f64, step: f64) -> bool {
    (count - last) * step.signum() > TOLERANCE
}
