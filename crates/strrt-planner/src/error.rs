/// Why a planner could not be set up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of its range.
    #[error("{name}: {why}")]
    #[non_exhaustive]
    Setting {
        /// The setting.
        name: &'static str,
        /// What is wrong with it.
        why: String,
    },
    /// The goal is to be held for ever, but the validity check never says that the world settles.
    #[error(
        "a goal can only be held if the validity check says when the world settles; say so, or use hold(false)"
    )]
    NeverSettles,
}

/// Fails with "`value` is not `expected`" unless `holds`.
pub(crate) fn require(name: &'static str, value: f64, holds: bool, expected: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Setting { name, why: format!("{value} is not {expected}") }) }
}
