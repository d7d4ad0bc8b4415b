/// A value that makes no sense: which one, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{what}: {why}")]
pub struct Error {
    what: String,
    why: String,
}

impl Error {
    pub(crate) fn new(what: impl Into<String>, why: impl Into<String>) -> Self {
        Self { what: what.into(), why: why.into() }
    }

    /// The value at fault, such as `times[3]` or `goal.window`.
    pub fn what(&self) -> &str {
        &self.what
    }

    /// What is wrong with it.
    pub fn why(&self) -> &str {
        &self.why
    }
}

/// Requires `values` to be `length` finite numbers. `what` is only rendered on failure.
pub(crate) fn require_finite(
    what: impl std::fmt::Display,
    values: &[f64],
    length: usize,
) -> Result<(), Error> {
    if values.len() != length {
        return Err(Error::new(what.to_string(), format!("has {} values, but needs {length}", values.len())));
    }
    match values.iter().position(|value| !value.is_finite()) {
        Some(i) => Err(Error::new(format!("{what}[{i}]"), format!("{} is not a finite number", values[i]))),
        None => Ok(()),
    }
}
