//! What a robot to plan is asked to do.

use spacetime_core::{Goal, Problem};
use strrt_collision::PoseGoal;

/// A goal of a scene: which of the robots to plan, and which of its goals.
pub(crate) type StopId = (usize, usize);

#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// The start, the limits and the last goal.
    pub problem: Problem,
    /// The goals in turn; there is at least one.
    pub stops: Vec<Stop>,
}

#[derive(Clone, Debug)]
pub(crate) struct Stop {
    pub name: Option<String>,
    /// Its stay is the dwell, unless it is the last goal and held.
    pub goal: Goal,
    /// The goal once more, if it is a pose, for messages about it.
    pub pose: Option<PoseGoal>,
    /// Seconds from the arrival until the goal is done.
    pub dwell: f64,
    /// The goals that must be done before this one is reached.
    pub after: Vec<StopId>,
    /// The goals that have this one in `after`.
    pub waiters: Vec<StopId>,
}

impl Job {
    /// A goal in a sentence about its robot.
    pub fn goal_name(&self, stop: usize) -> String {
        match &self.stops[stop].name {
            Some(name) => format!("its goal `{name}`"),
            None if self.stops.len() > 1 => format!("its goals[{stop}]"),
            None => "its goal".to_owned(),
        }
    }

    /// A goal as another robot refers to it.
    pub fn label(&self, robot: &str, stop: usize) -> String {
        match &self.stops[stop].name {
            Some(name) => format!("{robot}/{name}"),
            None if stop + 1 < self.stops.len() => format!("{robot}/goals[{stop}]"),
            None => robot.to_owned(),
        }
    }
}
