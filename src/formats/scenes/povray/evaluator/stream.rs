//! The tokens that are left once directives and macro calls have been carried out.

use std::rc::Rc;

use super::super::sources::Spot;
use super::super::tokenizer::{Found, Name, Token};
use super::Evaluator;
use super::value::Value;
use super::variables::Variable;
use crate::limits::{NESTING, PROGRAM_CALLS};
use crate::{Error, Result};

/// A macro or an included file that is being read.
pub(super) struct Frame {
    /// `None` for a file.
    pub macro_name: Option<Name>,
    pub called_at: Spot,
    pub resume_at: Spot,
    /// How many directives were open before it.
    pub open_before: usize,
    /// How many frames up to this one are macros.
    pub macros: usize,
    pub lent: Vec<Lent>,
}

/// An element of an array that was passed to a macro, which may change it.
pub(super) struct Lent {
    pub array: Rc<Variable>,
    pub indices: Vec<usize>,
    pub copy: Rc<Variable>,
}

/// Takes the next token if it names a value of this kind, and gives what that holds.
macro_rules! take_declared {
    ($evaluator:expr, $kind:ident) => {
        $evaluator.take_value(|value| match value {
            Value::$kind(held) => Some(held.clone()),
            _ => None,
        })
    };
}
pub(super) use take_declared;

impl Evaluator<'_> {
    /// The token at the cursor as it is written, which is not taken.
    pub(super) fn scan(&mut self, at: Spot) -> Result<Found> {
        match self.tokenizer.next(self.sources.text(at), at.offset as usize) {
            Ok(found) => {
                self.allowance.work(1 + (found.end - at.offset as usize) / 16)?;
                Ok(found)
            }
            Err((offset, cause)) => {
                Err(self.sources.error(Spot { offset: offset as u32, ..at }, cause))
            }
        }
    }

    /// Takes the token at the cursor as it is written.
    pub(super) fn take_written(&mut self) -> Result<Token> {
        let found = self.scan(self.cursor)?;
        self.spot = Spot { offset: found.start as u32, ..self.cursor };
        self.cursor.offset = found.end as u32;
        Ok(found.token)
    }

    /// Takes this mark if it comes next, without carrying out anything to find out.
    pub(super) fn eat_written(&mut self, mark: char) -> Result<bool> {
        let is_next = match self.ahead {
            Some(token) => token == Token::Mark(mark),
            None => self.scan(self.cursor)?.token == Token::Mark(mark),
        };
        Ok(is_next && self.eat(mark)?)
    }

    /// A name that is being declared or asked about, and so is not looked up.
    pub(super) fn written_name(&mut self) -> Result<Name> {
        match self.take_written()? {
            Token::Name(name) => Ok(name),
            Token::Word(word) => Err(self.error(format!("`{word}` is reserved; use another name"))),
            other => Err(self.unexpected(other, "a name")),
        }
    }

    #[inline]
    pub(super) fn peek(&mut self) -> Result<Token> {
        self.ahead.map_or_else(|| self.fetch(false), Ok)
    }

    /// For where a value may be whole already. If it is being declared, this stops at a macro or a
    /// directive that could use it, and gives `#`.
    #[inline]
    pub(super) fn peek_after_value(&mut self) -> Result<Token> {
        self.ahead.map_or_else(|| self.fetch(true), Ok)
    }

    fn fetch(&mut self, is_after_value: bool) -> Result<Token> {
        loop {
            // A directive may have looked one token past its end.
            if let Some(token) = self.ahead {
                return Ok(token);
            }
            match self.take_written()? {
                token if is_after_value && self.ends_declaration(token)? => {
                    self.cursor = self.spot;
                    return Ok(Token::Mark('#'));
                }
                Token::Mark('#') => self.nested(Self::directive)?,
                Token::Name(name) if self.is_macro(name) => self.nested(|e| e.call_macro(name))?,
                Token::End => match self.open.last().filter(|_| self.is_within_directive()) {
                    Some(open) => return Err(self.never_ended(open.at)),
                    None if self.frames.is_empty() => self.ahead = Some(Token::End),
                    None => self.leave_frame()?,
                },
                token => self.ahead = Some(token),
            }
        }
    }

    fn ends_declaration(&mut self, token: Token) -> Result<bool> {
        let is_outermost = self
            .declaring
            .is_some_and(|(depth, macros)| depth == self.depth && self.macros_running() <= macros);
        Ok(match token {
            Token::Name(name) => is_outermost && self.is_macro(name),
            Token::Mark('#') if is_outermost => matches!(
                self.scan(self.cursor)?.token,
                Token::Word(
                    "declare"
                        | "local"
                        | "macro"
                        | "include"
                        | "undef"
                        | "default"
                        | "version"
                        | "debug"
                        | "warning"
                        | "error"
                        | "write"
                )
            ),
            _ => false,
        })
    }

    /// Takes the token that was looked at.
    #[inline]
    pub(super) fn advance(&mut self) {
        (self.ahead, self.ahead_value) = (None, None);
    }

    #[inline]
    pub(super) fn eat(&mut self, mark: char) -> Result<bool> {
        let is_next = matches!(self.peek()?, Token::Mark(next) if next == mark);
        if is_next {
            self.advance();
        }
        Ok(is_next)
    }

    pub(super) fn eat_word(&mut self, word: &str) -> Result<bool> {
        let is_next = self.peek_word()? == word;
        if is_next {
            self.advance();
        }
        Ok(is_next)
    }

    /// The next token if it is a keyword, or else nothing.
    pub(super) fn peek_word(&mut self) -> Result<&'static str> {
        Ok(if let Token::Word(word) = self.peek()? { word } else { "" })
    }

    /// Takes a keyword. `what` should stand here.
    pub(super) fn word(&mut self, what: &str) -> Result<&'static str> {
        let Token::Word(word) = self.peek()? else { return self.expected(what) };
        self.advance();
        Ok(word)
    }

    pub(super) fn expect(&mut self, mark: char) -> Result<()> {
        if self.eat(mark)? { Ok(()) } else { self.expected(&format!("`{mark}`")) }
    }

    /// Commas may be left out wherever no expression runs on without them.
    pub(super) fn comma(&mut self) -> Result<()> {
        self.eat(',').map(drop)
    }

    /// What the next token stands for, with any indices after it, if it is a name.
    pub(super) fn peek_value(&mut self) -> Result<Option<&Value>> {
        if let Token::Name(name) = self.peek()?
            && self.ahead_value.is_none()
        {
            let spot = self.spot;
            let mut value = self.variable(name)?.get();
            self.advance();
            if matches!(value, Value::Array(_)) {
                let indices = self.indices()?;
                value = self.element(value, &indices)?.ok_or_else(|| {
                    self.sources.error(spot, "this element of the array has no value yet")
                })?;
            }
            (self.spot, self.ahead, self.ahead_value) =
                (spot, Some(Token::Name(name)), Some(value));
        }
        Ok(self.ahead_value.as_ref())
    }

    /// Takes the next token if it is a name and `pick` finds something in its value.
    pub(super) fn take_value<T>(
        &mut self,
        pick: impl Fn(&Value) -> Option<T>,
    ) -> Result<Option<T>> {
        let picked = self.peek_value()?.and_then(pick);
        if picked.is_some() {
            self.advance();
        }
        Ok(picked)
    }

    pub(super) fn variable(&self, name: Name) -> Result<&Rc<Variable>> {
        self.variables.get(name).ok_or_else(|| self.undeclared(name))
    }

    /// Runs what may come back here, so that no scene overflows the stack.
    #[inline]
    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        self.check_levels(self.depth)?;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    pub(super) fn check_levels(&self, levels: usize) -> Result<()> {
        if levels < NESTING {
            return Ok(());
        }
        Err(self.error(format!("nesting is past the limit of {NESTING} levels")))
    }

    /// Goes on reading at `start`, in a new scope.
    pub(super) fn enter_frame(
        &mut self,
        start: Spot,
        macro_name: Option<Name>,
        called_at: Spot,
    ) -> Result<()> {
        if self.frames.len() == PROGRAM_CALLS {
            let cause = format!("macros and includes are past the limit of {PROGRAM_CALLS} levels");
            return Err(self.sources.error(called_at, cause));
        }
        self.frames.push(Frame {
            macro_name,
            called_at,
            resume_at: self.cursor,
            open_before: self.open.len(),
            macros: self.macros_running() + usize::from(macro_name.is_some()),
            lent: Vec::new(),
        });
        self.variables.enter();
        self.cursor = start;
        Ok(())
    }

    pub(super) fn leave_frame(&mut self) -> Result<()> {
        let Some(frame) = self.frames.pop() else { return Ok(()) };
        self.variables.leave();
        self.cursor = frame.resume_at;
        let mut changed = frame.lent.iter().filter(|lent| lent.copy.is_changed.get());
        changed.try_for_each(|lent| self.set_element(&lent.array, &lent.indices, lent.copy.get()))
    }

    pub(super) fn macros_running(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.macros)
    }

    /// Whether this macro or file has opened a directive and not ended it.
    pub(super) fn is_within_directive(&self) -> bool {
        self.open.len() > self.frames.last().map_or(0, |frame| frame.open_before)
    }

    pub(super) fn never_ended(&self, directive: Spot) -> Error {
        self.sources.error(directive, "this has no `#end`")
    }
}
