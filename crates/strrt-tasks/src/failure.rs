//! Why there is no plan.

use std::fmt;

use spacetime_core::Contact;
use strrt_planner::Status;

/// Why there is no plan: which robot, at which goal, and the cause. It prints as a sentence.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    cause: Cause,
    robot: Option<String>,
    goal: Option<usize>,
    is_proven: bool,
    message: String,
}

/// What kept a robot from its goal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cause {
    /// The search for this robot's way ended so.
    Search(Status),
    /// No configuration was found that puts the link at its pose.
    OutOfReach,
    /// Each configuration that was found for the pose is blocked, one of them by this contact.
    PoseBlocked(Contact),
    /// There is a way, but these robots are on it.
    Teammates(Vec<String>),
    /// Two robots would have this contact if both held their last goals.
    GoalsCollide(Contact),
    /// The tool cannot make this move at its goal, in any posture that was tried.
    ToolMove(ToolMove),
    /// The robot is tilted where it must be upright.
    Tilt,
}

/// A stage of a goal in which the tool's path is prescribed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ToolMove {
    /// The whole way to a [straight](crate::Step::straight) goal.
    Straight,
    /// The line to the pose.
    Approach,
    /// The time at the pose.
    Dwell,
    /// The line away from it.
    Retreat,
}

impl fmt::Display for ToolMove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Straight => "straight move",
            Self::Approach => "approach",
            Self::Dwell => "dwell",
            Self::Retreat => "retreat",
        })
    }
}

impl Failure {
    pub(crate) fn new(cause: Cause, is_proven: bool, message: impl Into<String>) -> Self {
        Self { cause, robot: None, goal: None, is_proven, message: message.into() }
    }

    /// Of a search whose problem was the robot's whole task, so that what it proves holds.
    pub(crate) fn of_search(status: &Status) -> Self {
        let is_proven = status.is_infeasible();
        Self::new(Cause::Search(status.clone()), is_proven, status.to_string())
    }

    /// Gives the name of a coordinate that the cause has only the number of.
    pub(crate) fn naming(self, joints: &[String]) -> Self {
        let Cause::Search(Status::CannotBrake(i)) = self.cause else { return self };
        Self {
            message: format!("`{}` starts too fast to brake before its position limit", joints[i]),
            ..self
        }
    }

    pub(crate) fn at(self, robot: &str, goal: Option<usize>) -> Self {
        Self { robot: Some(robot.to_owned()), goal, ..self }
    }

    /// Puts `words` in front of the message.
    pub(crate) fn after(self, words: impl fmt::Display) -> Self {
        Self { message: format!("{words}{}", self.message), ..self }
    }

    /// What kept the robot from its goal.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// The robot that found no way, if one is known.
    pub fn robot(&self) -> Option<&str> {
        self.robot.as_deref()
    }

    /// Which of that robot's goals it did not reach, counted from 0; `None` for a fault at its start.
    pub fn goal(&self) -> Option<usize> {
        self.goal
    }

    /// Whether no plan can exist. Otherwise more time may find one.
    pub fn is_proven(&self) -> bool {
        self.is_proven
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
