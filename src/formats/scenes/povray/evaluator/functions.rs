//! Reading and calling user functions and splines.

use std::rc::Rc;

use super::super::sources::Lack;
use super::super::tokenizer::Token;
use super::Evaluator;
use super::formula::{Body, Function, Step};
use super::math::{self, Parts};
use super::spline::{Spline, SplineKind};
use super::stream::take_declared;
use super::value::{Numbers, Value};
use crate::Result;

/// From the loosest to the tightest.
const OPERATORS: [&[char]; 5] =
    [&['|'], &['&'], &['<', '>', '≤', '≥', '=', '≠'], &['+', '-'], &['*', '/']];

/// A formula that is being read.
struct Draft {
    variables: Vec<Token>,
    steps: Vec<Step>,
    levels: usize,
}

impl Evaluator<'_> {
    /// After `spline`.
    pub(super) fn spline(&mut self) -> Result<Rc<Spline>> {
        self.block(|e| {
            let mut spline =
                take_declared!(e, Spline)?.map(Rc::unwrap_or_clone).unwrap_or_default();
            let mut points = Vec::new();
            while e.peek()? != Token::Mark('}') {
                if let Some(kind) = SplineKind::named(e.peek_word()?) {
                    e.advance();
                    spline.kind = kind;
                    continue;
                }
                let (time, value) = (e.number_and_comma()?, e.numbers()?);
                e.comma()?;
                spline.count = spline.count.max(value.count).max(2);
                e.allowance.push(&mut points, (time, value.widened(spline.count).parts))?;
            }
            e.allowance.store::<[Parts; 3]>(spline.len() + points.len())?;
            spline.extend(points);
            if spline.len() == 0 {
                e.expected("a point of the spline")
            } else {
                Ok(Rc::new(spline))
            }
        })
    }

    pub(super) fn call_spline(&mut self, spline: &Spline) -> Result<Numbers> {
        self.bracketed(|e| {
            let time = e.number_and_comma()?;
            let kind = SplineKind::named(e.peek_word()?).inspect(|_| e.advance());
            Ok(Numbers { parts: spline.at(time, kind.unwrap_or(spline.kind)), count: spline.count })
        })
    }

    pub(super) fn call_function(&mut self, function: &Function) -> Result<Numbers> {
        let arguments = match function.body {
            Body::Missing(lack) => return Err(self.sources.refusal(lack)),
            _ => self.arguments([function.parameters; 2])?,
        };
        let parts = function.call(&arguments, self.allowance, self.sources)?;
        Ok(match function.count() {
            1 => parts[0].into(),
            count => Numbers { parts, count },
        })
    }

    /// After `function`.
    pub(super) fn function(&mut self) -> Result<Function> {
        let mut variables = Vec::new();
        if self.eat('(')? {
            while variables.is_empty() || !self.eat_written(')')? {
                let variable = self.variable_of_formula()?;
                self.allowance.push(&mut variables, variable)?;
                self.eat_written(',')?;
            }
        } else {
            variables.extend(["x", "y", "z"].map(Token::Word));
        }
        self.block(|e| {
            let function = |parameters, body| Ok(Function { parameters, body, levels: 1 });
            let (word, at) = (e.peek_word()?, e.spot);
            if matches!(word, "transform" | "spline" | "pigment" | "pattern" | "internal") {
                e.advance();
            }
            match word {
                "transform" => function(3, Body::Transform(e.transform()?)),
                "spline" => function(1, Body::Spline(e.spline()?)),
                "pigment" => {
                    let pigment = e.pigment(None)?;
                    let lack = pigment.pattern().and_then(|pattern| pattern.first_lack());
                    function(3, lack.map_or(Body::Pigment(pigment), Body::Missing))
                }
                "pattern" | "internal" => {
                    if word == "pattern" {
                        e.skip_block()
                    } else {
                        e.bracketed_number().map(drop)
                    }?;
                    let feature =
                        if word == "pattern" { "function pattern" } else { "internal function" };
                    function(3, Body::Missing(Lack { feature, at }))
                }
                _ => {
                    let parameters = variables.len();
                    let mut draft = Draft { variables, steps: Vec::new(), levels: 1 };
                    e.formula(&mut draft, 0)?;
                    e.check_levels(draft.levels)?;
                    Ok(Function {
                        parameters,
                        body: Body::Formula(draft.steps),
                        levels: draft.levels,
                    })
                }
            }
        })
    }

    fn variable_of_formula(&mut self) -> Result<Token> {
        match self.take_written()? {
            token @ (Token::Name(_) | Token::Word("x" | "y" | "z" | "u" | "v")) => {
                Ok(unaliased(token))
            }
            other => Err(self.unexpected(other, "the name of a parameter")),
        }
    }

    fn emit(&mut self, draft: &mut Draft, step: Step) -> Result<()> {
        self.allowance.push(&mut draft.steps, step)
    }

    /// With no operators looser than those of this rank in [`OPERATORS`].
    fn formula(&mut self, draft: &mut Draft, rank: usize) -> Result<()> {
        self.nested(|e| e.operand(draft))?;
        while let Token::Mark(mark) = self.peek()?
            && let Some(own) = (rank..OPERATORS.len()).find(|&own| OPERATORS[own].contains(&mark))
        {
            self.advance();
            self.formula(draft, own + 1)?;
            self.emit(draft, Step::Operator(mark))?;
        }
        Ok(())
    }

    fn operand(&mut self, draft: &mut Draft) -> Result<()> {
        let (token, word) = (self.peek()?, self.peek_word()?);
        let variable = draft.variables.iter().rposition(|&known| known == unaliased(token));
        self.allowance.work(draft.variables.len() / 16)?;
        if let Some(index) = variable {
            self.advance();
            return self.emit(draft, Step::Variable(index));
        }
        if let Some(math) = math::function(word) {
            self.advance();
            let count = self.operands(draft, math.takes)?;
            return self.emit(draft, Step::Math(math, count));
        }
        let step = match token {
            Token::Mark('(') => return self.operands(draft, [1, 1]).map(drop),
            Token::Mark(mark @ ('-' | '+' | '!')) => {
                self.advance();
                if mark != '!' {
                    self.emit(draft, Step::Constant(0.0))?;
                }
                self.nested(|e| e.operand(draft))?;
                if mark == '!' { Step::Not } else { Step::Operator(mark) }
            }
            Token::Word("sum") => self.series(draft, '+')?,
            Token::Word("prod") => self.series(draft, '*')?,
            _ => match take_declared!(self, Function)? {
                Some(function) => self.inner_call(draft, function)?,
                None => match self.factor()? {
                    Numbers { parts, count: 1 } => Step::Constant(parts[0]),
                    _ => return Err(self.error("a function's formula takes numbers, not vectors")),
                },
            },
        };
        self.emit(draft, step)
    }

    /// Formulas in brackets. Tells how many there were.
    fn operands(&mut self, draft: &mut Draft, [fewest, most]: [usize; 2]) -> Result<usize> {
        self.expect('(')?;
        let mut count = 0;
        while count < fewest || (count < most && self.peek()? != Token::Mark(')')) {
            self.formula(draft, 0)?;
            self.comma()?;
            count += 1;
        }
        self.expect(')').map(|()| count)
    }

    fn inner_call(&mut self, draft: &mut Draft, function: Rc<Function>) -> Result<Step> {
        let is_missing = matches!(function.body, Body::Missing(_));
        let takes = if is_missing { [1, usize::MAX] } else { [function.parameters; 2] };
        let parameters = self.operands(draft, takes)?;
        let word = if self.eat('.')? { self.word("the name of a part")? } else { "x" };
        let Some((pick, _)) = math::part(word) else {
            return Err(self.error(format!("a function's result has no `{word}`")));
        };
        draft.levels = draft.levels.max(function.levels + 1);
        Ok(match function.body {
            // How many arguments it takes is not known.
            Body::Missing(lack) => Step::Call(
                Rc::new(Function { parameters, body: Body::Missing(lack), levels: 1 }),
                pick,
            ),
            _ => Step::Call(function, pick),
        })
    }

    fn series(&mut self, draft: &mut Draft, operator: char) -> Result<Step> {
        self.advance();
        self.expect('(')?;
        let counter = self.variable_of_formula()?;
        for _ in 0..2 {
            self.comma()?;
            self.formula(draft, 0)?;
        }
        self.comma()?;
        let outer = std::mem::take(&mut draft.steps);
        draft.variables.push(counter);
        self.formula(draft, 0)?;
        draft.variables.pop();
        draft.levels += 1;
        self.expect(')')?;
        Ok(Step::Series(operator, std::mem::replace(&mut draft.steps, outer)))
    }
}

/// In a formula, u and v are other names for x and y.
fn unaliased(token: Token) -> Token {
    match token {
        Token::Word("u") => Token::Word("x"),
        Token::Word("v") => Token::Word("y"),
        other => other,
    }
}
