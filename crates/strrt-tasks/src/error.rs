//! The error type, and what the crates above use to say where a fault lies. Only [`Error`] is part of the API.

use std::fmt::{self, Display, Write};
use std::path::{Path, PathBuf};

/// Bad input, or a file that cannot be read or written: which file, where in it, and why.
///
/// It prints as `cell.yaml:12: robots[0].start: has 6 values, but needs 7`, with any control
/// character from the file escaped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    path: Option<PathBuf>,
    line: Option<usize>,
    place: String,
    why: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[doc(hidden)]
    pub fn new(why: impl Into<String>) -> Self {
        Self::at("", why)
    }

    #[doc(hidden)]
    pub fn at(place: impl Into<String>, why: impl Into<String>) -> Self {
        Self { path: None, line: None, place: place.into(), why: why.into() }
    }

    #[doc(hidden)]
    pub fn on_line(self, line: Option<usize>) -> Self {
        Self { line, ..self }
    }

    #[doc(hidden)]
    pub fn in_file(self, path: Option<&Path>) -> Self {
        Self { path: path.map(Path::to_owned), ..self }
    }

    /// Adds to the cause.
    #[doc(hidden)]
    pub fn hint(self, hint: impl Display) -> Self {
        Self { why: format!("{}; {hint}", self.why), ..self }
    }

    /// The same fault at another place.
    #[doc(hidden)]
    pub fn moved_to(self, place: impl Into<String>) -> Self {
        Self { place: place.into(), ..self }
    }

    /// The file, unless the input was a string.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line, counted from 1, if the fault has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The keys that lead to the fault, such as `robots[0].start[2]`; empty for the file as a whole.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// The cause.
    pub fn why(&self) -> &str {
        &self.why
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = match (&self.path, self.line) {
            (Some(path), Some(line)) => format!("{}:{line}: ", path.display()),
            (Some(path), None) => format!("{}: ", path.display()),
            (None, Some(line)) => format!("line {line}: "),
            (None, None) => String::new(),
        };
        let colon = if self.place.is_empty() { "" } else { ": " };
        write!(f, "{}", Printable(&format!("{file}{}{colon}{}", self.place, self.why)))
    }
}

impl std::error::Error for Error {}

impl From<spacetime_core::Error> for Error {
    fn from(error: spacetime_core::Error) -> Self {
        Self::at(error.what(), error.why())
    }
}

impl From<strrt_collision::Error> for Error {
    fn from(error: strrt_collision::Error) -> Self {
        match error {
            strrt_collision::Error::Value { what, why, .. } => Self::at(what, why),
            other => Self::new(other.to_string()),
        }
    }
}

/// Puts a key in front of the place of a failure.
pub trait Within<T> {
    fn within(self, key: impl Display) -> Result<T>;
}

impl<T, E: Into<Error>> Within<T> for std::result::Result<T, E> {
    fn within(self, key: impl Display) -> Result<T> {
        self.map_err(|error| {
            let error: Error = error.into();
            let dot = if error.place.is_empty() || error.place.starts_with('[') { "" } else { "." };
            Error { place: format!("{key}{dot}{}", error.place), ..error }
        })
    }
}

/// Text from a file, shown so that it cannot steer a terminal or forge a line of a log.
pub struct Printable<'a>(pub &'a str);

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            c if c.is_control() && c != '\n' => write!(f, "{}", c.escape_default()),
            // Causes may span lines; the indent keeps each of them part of this message.
            '\n' => f.write_str("\n  "),
            c => f.write_char(c),
        })
    }
}

/// The one of `known` that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(100).flat_map(char::to_lowercase).collect();
    let scored = known.into_iter().map(|name| (strsim::jaro_winkler(&word, &name.to_lowercase()), name));
    scored.filter(|(score, _)| *score > 0.8).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}

/// `name` is not among the `known` things of its `kind`.
pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let (error, known) = (Error::new(format!("there is no {kind} `{name}`")), Vec::from_iter(known));
    match nearest(name, known.iter().copied()) {
        Some(meant) => error.hint(format_args!("did you mean `{meant}`?")),
        None if (1..=12).contains(&known.len()) => {
            error.hint(format_args!("known here: {}", known.join(", ")))
        }
        None => error,
    }
}
