//! What comes of one cycle.

use std::fmt;

use crate::failure::Failure;
use crate::robot_plan::RobotPlan;

/// What the robots are to do after one call to a [`Replanner`](crate::Replanner).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cycle {
    /// What kind of motion it is.
    pub status: CycleStatus,
    /// A trajectory for each robot to plan, whatever the status. It covers the cycle's time, and ends at rest.
    pub robots: Vec<RobotPlan>,
    /// When the last robot arrives, or has arrived. `None` without a way to the goals.
    pub arrival_time: Option<f64>,
    /// From the cycle's time up to this one, the motion is proven free in the world as it was given. Infinite if it is
    /// for ever; before the cycle's time if a robot is in contact already.
    pub proven_until: f64,
    /// Up to this time the motion is that of the cycle before.
    pub committed_until: f64,
    /// Whether it differs from that motion afterwards.
    pub is_new: bool,
    /// Why there is no way to the goals.
    pub failure: Option<Failure>,
    /// How long the call took.
    pub seconds: f64,
    /// How many iterations its searches ran.
    pub iterations: u64,
}

/// What kind of motion a [`Cycle`] has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CycleStatus {
    /// A proven way through all goals.
    Planned,
    /// All goals are done.
    Arrived,
    /// No way to the goals was found. The robots stop or step aside, and are proven free until after they stand.
    Safe,
    /// No safe motion was found for some robot. It makes its quickest stop, which is **not proven** free.
    Unproven,
}

impl fmt::Display for CycleStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Planned => "planned",
            Self::Arrived => "arrived",
            Self::Safe => "safe",
            Self::Unproven => "unproven",
        })
    }
}
