//! How a command ends.

/// How a command that understood its input ended.
pub enum Answer {
    /// Solved, valid or done.
    Yes,
    /// No plan, or an invalid one.
    No,
}

/// A failure is bad input, or output that cannot be written.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
