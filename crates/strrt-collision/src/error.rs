use std::path::PathBuf;

/// Why a robot, a shape or a world could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is missing, unreadable or wrong.
    #[error("{}{}: {why}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1, if the fault has one.
        line: Option<usize>,
        /// The cause, with the link or joint that it concerns.
        why: String,
    },
    /// A value makes no sense.
    #[error("{what}: {why}")]
    #[non_exhaustive]
    Value {
        /// The value at fault, such as `radius` or `joints[2]`.
        what: String,
        /// What is wrong with it.
        why: String,
    },
}

impl Error {
    /// `name` is not among the `known` things of its `kind`.
    pub(crate) fn unknown<'a>(
        what: impl Into<String>,
        kind: &str,
        name: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> Self {
        Self::value(what, format!("there is no {kind} `{name}`{}", crate::spelling::suggestion(name, known)))
    }

    pub(crate) fn value(what: impl Into<String>, why: impl Into<String>) -> Self {
        Self::Value { what: what.into(), why: why.into() }
    }
}
