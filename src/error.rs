//! What went wrong, where, and why.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// A file or a scene is malformed, or past a limit.
    Input,
    /// There is no such device, or it failed.
    Device,
    /// The caller stopped the render.
    Cancelled,
}

/// A position in a text file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file.
    pub file: Arc<Path>,
    /// Counted from 1.
    pub line: u32,
    /// In characters, counted from 1.
    pub column: u32,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file.display(), self.line, self.column)
    }
}

/// A failure. Its `Display` form names the file, the place and the cause.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    /// The input was refused for its size, and may well be sound.
    is_past_limit: bool,
    message: String,
    file: Option<Arc<Path>>,
    place: Option<Place>,
    excerpt: Option<String>,
    help: Option<String>,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause in words, without the file or the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file at fault, which may be a side file of the input.
    ///
    /// ```
    /// let error = whitted::load("missing.obj").unwrap_err();
    /// assert_eq!(error.file(), Some("missing.obj".as_ref()));
    /// ```
    pub fn file(&self) -> Option<&Path> {
        self.0.place.as_ref().map(|place| &*place.file).or(self.0.file.as_deref())
    }

    /// What to do about it, if that is known.
    ///
    /// ```
    /// use whitted::{Document, LoadOptions};
    ///
    /// let misspelt = "[[sphere]]\nraduis = 2";
    /// let error = Document::from_bytes("a.toml", misspelt, &LoadOptions::default()).unwrap_err();
    /// assert_eq!(error.help(), Some("did you mean `radius`?"));
    /// ```
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where the mistake is, if it is in a text file.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// An error of the caller's own, to be shown as the library's are.
    ///
    /// ```
    /// use whitted::{Error, ErrorKind};
    ///
    /// let error = Error::new(ErrorKind::Input, "it is empty").in_file("a.obj".as_ref());
    /// let shown = error.with_help("export it again").to_string();
    /// assert_eq!(shown, "a.obj: it is empty\n  help: export it again");
    /// ```
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            is_past_limit: false,
            message: harmless(&message.into()),
            file: None,
            place: None,
            excerpt: None,
            help: None,
        }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// An image that is merely damaged can be left out, but one that is too large is an error.
    pub(crate) fn past_limit(message: impl Into<String>) -> Self {
        let mut error = Self::input(message);
        error.0.is_past_limit = true;
        error
    }

    pub(crate) fn is_past_limit(&self) -> bool {
        self.0.is_past_limit
    }

    pub(crate) fn device(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Device, message)
    }

    /// `action` completes "cannot ...", as in `"read it"`.
    pub(crate) fn io(action: &str, file: &Path, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action}: {cause}")).in_file(file)
    }

    /// Names the file, unless an inner step has named one.
    #[must_use]
    pub fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Names the place, unless an inner step has named one.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// Makes this the cause of a failure of `item`, as in "mesh 2: ...", in a file yet to be named.
    pub(crate) fn within(mut self, item: impl fmt::Display) -> Self {
        self.0.message = harmless(&format!("{item}: {}", self.headline()));
        (self.0.file, self.0.place, self.0.excerpt) = (None, None, None);
        self
    }

    /// All but the excerpt, as a warning quotes it.
    pub(crate) fn on_one_line(&self) -> String {
        match self.help() {
            Some(help) => format!("{}; {help}", self.headline()),
            None => self.headline(),
        }
    }

    fn headline(&self) -> String {
        match (self.place(), self.file()) {
            (Some(place), _) => format!("{place}: {}", self.message()),
            (None, Some(file)) => format!("{}: {}", file.display(), self.message()),
            (None, None) => self.message().to_owned(),
        }
    }

    /// Adds the line that holds the mistake, to be shown with a caret under the column.
    pub(crate) fn with_excerpt(mut self, line: &str) -> Self {
        self.0.excerpt = Some(line.to_owned());
        self
    }

    /// Adds what the user can do about it.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(harmless(&help.into()));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.0;
        f.write_str(&self.headline())?;
        if let (Some(place), Some(excerpt)) = (&details.place, &details.excerpt) {
            write_excerpt(f, place, excerpt)?;
        }
        match &details.help {
            Some(help) => write!(f, "\n  help: {help}"),
            None => Ok(()),
        }
    }
}

/// Messages repeat a file's words, which must not reach a terminal as its escape codes.
fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// Shows only the neighbourhood of the column, since a generated file may be one huge line.
fn write_excerpt(f: &mut fmt::Formatter<'_>, place: &Place, line: &str) -> fmt::Result {
    const BEFORE: usize = 70;
    const SHOWN: usize = 110;
    let column = (place.column as usize).saturating_sub(1);
    let skipped = column.saturating_sub(BEFORE);
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = line.chars().skip(skipped).take(SHOWN).map(printable).collect();
    let gutter = place.line.to_string();
    write!(f, "\n  {gutter} | {}", shown.trim_end())?;
    write!(f, "\n  {:2$} | {:3$}^", "", "", gutter.len(), column - skipped)
}

impl std::error::Error for Error {}
