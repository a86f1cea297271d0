//! How a command fails.

use std::fmt::Display;
use std::path::Path;

use crate::{Error, ErrorKind};

/// Why a command did not finish.
#[derive(Debug)]
pub(super) enum Failure {
    /// The arguments cannot mean anything.
    Usage(String),
    Failed(Error),
    /// The user has been told already.
    Reported,
}

pub(super) type CommandResult<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) fn usage<T>(message: impl ToString) -> CommandResult<T> {
    Err(Failure::Usage(message.to_string()))
}

pub(super) fn input_error(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message)
}

/// `action` completes "cannot ...", as in `"read it"`.
pub(super) fn io_error(action: &str, file: &Path, cause: impl Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action}: {cause}")).in_file(file)
}
