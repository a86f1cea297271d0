//! The material variants of an input's models, and the choice among them.

use super::text::quoted;
use crate::{Error, Result};

/// More names would bury the message.
const MOST_LISTED: usize = 20;

#[derive(Debug, Default)]
pub(crate) struct Variants {
    pub wanted: Option<String>,
    /// Of all the models so far.
    pub names: Vec<String>,
    is_found: bool,
}

impl Variants {
    /// Takes one model's names, and returns the place of the wanted one. Letter case counts only
    /// among names that differ in nothing else.
    pub fn offer(&mut self, names: Vec<String>) -> Option<usize> {
        let chosen = self.wanted.as_ref().and_then(|wanted| {
            let (exact, lower) =
                (names.iter().position(|name| name == wanted), wanted.to_lowercase());
            exact.or_else(|| names.iter().position(|name| name.to_lowercase() == lower))
        });
        self.is_found |= chosen.is_some();
        self.names.extend(names);
        chosen
    }

    /// Fails if a variant is wanted that no model has.
    pub fn check(&self) -> Result<()> {
        let Some(wanted) = self.wanted.as_ref().filter(|_| !self.is_found) else { return Ok(()) };
        let listed: Vec<_> = self.names.iter().take(MOST_LISTED).map(|name| quoted(name)).collect();
        let help = match self.names.len() {
            0 => "it has no material variants".into(),
            1..=MOST_LISTED => format!("its variants are {}", listed.join(", ")),
            count => format!("its {count} variants begin with {}", listed.join(", ")),
        };
        Err(Error::input(format!("there is no variant {}", quoted(wanted))).with_help(help))
    }
}
