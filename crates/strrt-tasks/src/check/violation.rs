//! What can be wrong with a plan.

use std::fmt;

use spacetime_core::{Contact, LimitViolation};

use crate::error::Printable;
use crate::failure::ToolMove;

/// Absolute for positions, times and end velocities; relative for the other limits.
pub(super) const SLACK: f64 = 1e-6;

/// The share of its limit by which an acceleration may differ from the one that is due.
pub(super) const ACCELERATION_SLACK: f64 = 1e-3;

/// Why a plan is invalid. It prints as a sentence.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    kind: ViolationKind,
    robot: Option<String>,
    time: Option<f64>,
    message: String,
}

/// What a [`Violation`] breaks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ViolationKind {
    /// The plan is not one for this scene, or contradicts itself: its status, robots, joints,
    /// `goal_times`, `events` or `arrival_time`.
    Mismatch,
    /// It does not begin at the start's configuration, time, velocity or acceleration.
    Start,
    /// It is not at a goal when it should be, not at rest there, or leaves before its dwell is over.
    Goal,
    /// It arrives outside the goal's window.
    Window,
    /// It reaches a goal before one that this waits for is done.
    Wait,
    /// It exceeds a limit.
    Limit(LimitViolation),
    /// Two bodies touch, or come closer than the scene's clearance.
    Collision(Contact),
    /// The tool leaves its line, or the pose that it is to follow.
    ToolMove(ToolMove),
    /// A link tilts further than a goal's `upright` allows.
    Tilt,
    /// A link is faster than its `max_link_speed`.
    LinkSpeed,
}

impl Violation {
    /// What is broken.
    pub fn kind(&self) -> &ViolationKind {
        &self.kind
    }

    /// The robot at fault, unless it is the plan as a whole.
    pub fn robot(&self) -> Option<&str> {
        self.robot.as_deref()
    }

    /// When, on the scene's clock; a [`ViolationKind::Mismatch`] has no time.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    pub(super) fn new(kind: ViolationKind, robot: &str, time: f64, message: String) -> Self {
        Self { kind, robot: Some(robot.to_owned()), time: Some(time), message }
    }

    /// The first in time, and of those the first in order.
    pub(super) fn earliest(all: impl IntoIterator<Item = Self>) -> Option<Self> {
        all.into_iter().reduce(|first, next| if next.time < first.time { next } else { first })
    }

    #[doc(hidden)]
    pub fn mismatch(robot: Option<&str>, message: String) -> Self {
        Self { kind: ViolationKind::Mismatch, robot: robot.map(str::to_owned), time: None, message }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(&self.message).fmt(f)
    }
}
