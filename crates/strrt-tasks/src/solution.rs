//! What comes of planning a cell.

use std::fmt;
use std::time::Instant;

use strrt_planner::Improvement;

use crate::failure::Failure;
use crate::robot_plan::RobotPlan;

/// What [`Cell::plan`](crate::Cell::plan) has found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// A trajectory for each robot to plan; empty where there is no plan.
    pub robots: Vec<RobotPlan>,
    /// Why there is no plan.
    pub failure: Option<Failure>,
    /// A time before which no plan can arrive.
    pub lower_bound: Option<f64>,
    /// How long planning took.
    pub seconds: f64,
    /// How many iterations the search ran, if there was one.
    pub iterations: Option<u64>,
    /// Each better plan in turn; the last is this one.
    pub improvements: Vec<Improvement>,
}

impl Solution {
    /// How planning ended.
    pub fn status(&self) -> PlanStatus {
        match &self.failure {
            None if !self.robots.is_empty() => PlanStatus::Solved,
            Some(failure) if failure.is_proven() => PlanStatus::Infeasible,
            _ => PlanStatus::Timeout,
        }
    }

    /// When the last robot arrives.
    pub fn arrival_time(&self) -> Option<f64> {
        RobotPlan::last_arrival(&self.robots)
    }

    /// The answer of a call that began at `began` and saw no use in searching.
    pub(crate) fn refusal(failure: Failure, began: Instant) -> Self {
        Self { failure: Some(failure), seconds: began.elapsed().as_secs_f64(), ..Self::default() }
    }
}

/// How planning ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlanStatus {
    /// There is a plan.
    Solved,
    /// The search was stopped before it found one.
    Timeout,
    /// It is proven that there is none.
    Infeasible,
}

/// The word in the plan file.
impl fmt::Display for PlanStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Solved => "solved",
            Self::Timeout => "timeout",
            Self::Infeasible => "infeasible",
        })
    }
}
