//! Where the default search departs from the paper's, apart from its extensions.

use std::time::Duration;

use crate::task::Task;

/// How the times of goal states are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GoalTimes {
    /// Uniformly, from when the limits allow an arrival, up to the end of the goal's window if it has one.
    Uniform,
    /// From when the goal opens, which is tried first. Each doubling of the duration gets the same share, so
    /// a wide range does not starve early times.
    EarlyFirst,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variant {
    /// Whether steps are a fixed share of the space, unless the settings give their length.
    has_fixed_step: bool,
    pub goal_times: GoalTimes,
    /// Whether rewiring, which only improves plans, waits until there is one. Threads can share their nodes
    /// only while no parent changes.
    pub defers_rewiring: bool,
    /// The trees are pruned when the best arrival has dropped by this share of the duration.
    pub worth_pruning: f64,
    /// What pruning a node is taken to cost. A search starts afresh rather than risk its call's deadline.
    pub pruning_time: Option<Duration>,
}

impl Variant {
    pub const PAPER: Self = Self {
        has_fixed_step: true,
        goal_times: GoalTimes::Uniform,
        defers_rewiring: false,
        worth_pruning: 0.0,
        pruning_time: None,
    };

    /// It improves its plan in many small steps, too many to prune after each.
    pub const DEFAULT: Self = Self {
        has_fixed_step: false,
        goal_times: GoalTimes::EarlyFirst,
        defers_rewiring: true,
        worth_pruning: 0.02,
        pruning_time: Some(Duration::from_nanos(600)),
    };

    /// The length of a step in the pseudometric; `None` if steps adapt.
    pub fn step(&self, task: &Task) -> Option<f64> {
        self.has_fixed_step.then_some(task.paper_step)
    }
}
