//! The cues for a gripper.

use std::fmt;

/// What happens to a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// The robot takes it.
    Attach,
    /// The robot lets go of it.
    Release,
}

/// The word in a scene or plan file.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Attach => "attach",
            Self::Release => "release",
        })
    }
}

/// A cue for a gripper: it may begin to act when the tool arrives, and must be done when the dwell ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    action: Action,
    part: String,
    begin: f64,
    end: f64,
}

impl Event {
    /// `action` on `part`, during the dwell from `begin` to `end`.
    pub fn new(action: Action, part: impl Into<String>, begin: f64, end: f64) -> Self {
        Self { action, part: part.into(), begin, end }
    }

    /// What happens.
    pub fn action(&self) -> Action {
        self.action
    }

    /// The obstacle that changes hands.
    pub fn part(&self) -> &str {
        &self.part
    }

    /// When the tool arrives at its pose.
    pub fn begin(&self) -> f64 {
        self.begin
    }

    /// When the dwell ends, and the part changes hands.
    pub fn end(&self) -> f64 {
        self.end
    }
}
