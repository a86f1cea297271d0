//! Runs a scene, which is a program, and notes down what it describes.
//!
//! Directives and macro calls may stand between any two tokens, so they are carried out as tokens
//! are fetched (`stream`, `directives`, `flow`, `macros`). What reads expressions and `blocks` sees
//! only the tokens that are left.

mod arrays;
mod blocks;
mod built_ins;
mod colors;
mod directives;
mod expression;
mod files;
mod flow;
mod formula;
mod functions;
mod macros;
mod math;
mod mistakes;
mod queries;
mod spline;
mod stream;
mod strings;
mod value;
mod variables;

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::files::Streams;
use self::flow::Open;
use self::stream::Frame;
use self::value::{Numbers, Value};
use self::variables::Variables;
use super::allowance::Allowance;
use super::description::{Description, Finish, Texture};
use super::library::Library;
use super::sources::{Sources, Spot};
use super::switches::Switches;
use super::tokenizer::{Token, Tokenizer};
use crate::formats::common::context::Context;
use crate::formats::common::text::quoted;
use crate::{Error, Result};

const STEPS_A_WARNING: u64 = 100;

struct Evaluator<'a> {
    context: &'a mut Context,
    sources: &'a mut Sources,
    allowance: &'a mut Allowance,
    switches: &'a Switches,
    library: Library,
    tokenizer: Tokenizer,

    /// Where the next token is sought.
    cursor: Spot,
    /// The start of the last token that was looked at, which errors point to.
    spot: Spot,
    /// A token that was looked at and not yet taken.
    ahead: Option<Token>,
    /// What that token stands for, if it is a name and that has been asked.
    ahead_value: Option<Value>,
    /// The macros and included files that are being read.
    frames: Vec<Frame>,
    /// The directives whose `#end` is yet to come.
    open: Vec<Open>,
    /// Where skipping from a spot ends, and at which directive.
    jumps: FxHashMap<Spot, (Spot, &'static str)>,
    /// Levels of brackets, blocks and directives.
    depth: usize,
    /// The depth of the value that is being declared, and the macro calls around that.
    declaring: Option<(usize, usize)>,

    /// How many things have been done that could make a pass of a loop differ from the last.
    changes: u64,
    variables: Variables,
    streams: Streams,
    /// The state of each `seed`.
    random: Vec<u32>,
    default_texture: Texture,
    last_finish: Rc<Finish>,
    description: Description,
}

pub(super) fn run(
    path: &Path,
    bytes: Vec<u8>,
    switches: &Switches,
    sources: &mut Sources,
    allowance: &mut Allowance,
    context: &mut Context,
) -> Result<Description> {
    allowance.count_file(bytes.len());
    let start = sources.add(path, bytes)?;
    let mut evaluator = Evaluator {
        context,
        sources,
        allowance,
        switches,
        library: Library::new(path, &switches.library_paths),
        tokenizer: Tokenizer::new(),
        cursor: start,
        spot: start,
        ahead: None,
        ahead_value: None,
        frames: Vec::new(),
        open: Vec::new(),
        jumps: FxHashMap::default(),
        depth: 0,
        declaring: None,
        changes: 0,
        variables: Variables::default(),
        streams: Streams::default(),
        random: Vec::new(),
        default_texture: Texture::default(),
        last_finish: Rc::default(),
        description: Description { version: switches.version, ..Description::default() },
    };
    match evaluator.obey_switches().and_then(|()| evaluator.statements()) {
        Ok(()) => Ok(evaluator.description),
        Err(error) => Err(evaluator.with_chain(error)),
    }
}

impl Evaluator<'_> {
    fn obey_switches(&mut self) -> Result<()> {
        for (word, number) in &self.switches.declares {
            let Token::Name(name) = self.tokenizer.word(word) else {
                return Err(
                    self.error(format!("{} is reserved, so cannot be declared", quoted(word)))
                );
            };
            self.variables.declare(name, Value::Numbers(Numbers::from(*number)), 0);
        }
        self.switches.header.iter().try_for_each(|header| self.include(header))
    }

    fn error(&self, message: impl Into<String>) -> Error {
        self.sources.error(self.spot, message)
    }

    fn warn(&mut self, at: Spot, message: impl std::fmt::Display) {
        self.allowance.steps = self.allowance.steps.saturating_sub(STEPS_A_WARNING);
        self.context.warn_at(&self.sources.place(at), message);
    }
}
