//! How a replanner works.

use crate::error::{Error, Result};
use crate::planners::PlanOptions;

/// The seconds that a commitment and a horizon may last.
const DURATIONS: std::ops::RangeInclusive<f64> = 0.0..=1e6;

/// How a [`Replanner`](crate::Replanner) works.
///
/// ```
/// use strrt_tasks::{PlanOptions, ReplanOptions};
///
/// let options = ReplanOptions::default().commitment(0.1).planning(PlanOptions::default().seed(7));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct ReplanOptions {
    pub(super) commitment: f64,
    pub(super) horizon: f64,
    pub(super) planning: PlanOptions,
}

impl Default for ReplanOptions {
    fn default() -> Self {
        Self { commitment: 0.05, horizon: 1.0, planning: PlanOptions::default() }
    }
}

impl ReplanOptions {
    /// For how many seconds from a cycle's time on the motion stays as it was. It must cover the cycle's budget,
    /// and the time that a new motion takes to reach the drives. Default 0.05.
    pub fn commitment(self, seconds: f64) -> Self {
        Self { commitment: seconds, ..self }
    }

    /// Without a way to its goal, a robot steps aside from what would hit it within this many seconds. Default 1.
    pub fn horizon(self, seconds: f64) -> Self {
        Self { horizon: seconds, ..self }
    }

    /// The planner, its seed and its threads.
    pub fn planning(self, planning: PlanOptions) -> Self {
        Self { planning, ..self }
    }

    pub(super) fn validate(&self) -> Result<()> {
        let durations = [("commitment", self.commitment), ("horizon", self.horizon)];
        match durations.into_iter().find(|(_, seconds)| !DURATIONS.contains(seconds)) {
            Some((key, seconds)) => Err(Error::at(key, format!("{seconds} is not a duration"))),
            None if self.planning.is_baseline() => {
                Err(Error::at("planner", "a baseline searches up to a fixed time bound, so it cannot replan"))
            }
            None => Ok(()),
        }
    }
}
