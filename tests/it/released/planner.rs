//! `strrt-planner` as released.

use std::fmt::{Debug, Display};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use spacetime_core::{Contact, Problem, State, Trajectory};
use strrt_collision::Checker;
use strrt_planner::{
    BaselineSettings, Error, Improvement, Outcome, Planner, RrtConnect, RrtStar, Settings, StRrtStar, Status,
    Termination, TreeNode,
};

use super::{Plain, has};

released! { BaselineSettings: [Plain + Clone + Debug + PartialEq]
    fn new(time_bound: f64) -> BaselineSettings;
    fn seed(this: BaselineSettings, seed: u64) -> BaselineSettings;
    fn step(this: BaselineSettings, step: f64) -> BaselineSettings;
}

const _: fn(Error) = |value| match value {
    Error::Setting { name, why, .. } => has::<(&'static str, String)>((name, why)),
    Error::NeverSettles => {}
    _ => {}
};

released! { Error: [Plain + Clone + Debug + PartialEq + Eq + std::error::Error + Display] }

const _: fn(Improvement) = |Improvement { seconds, arrival, .. }| {
    let _: f64 = seconds;
    let _: f64 = arrival;
};

released! { Improvement: [Plain + Clone + Copy + Debug + PartialEq]
    fn new(seconds: f64, arrival: f64) -> Improvement;
}

released! { Outcome: [Plain + Clone + Debug]
    fn status(this: &'s Outcome) -> &'s Status;
    fn trajectory(this: &'s Outcome) -> Option<&'s Trajectory>;
    fn arrival(this: &Outcome) -> Option<f64>;
    fn lower_bound(this: &Outcome) -> f64;
    fn improvements(this: &'s Outcome) -> &'s [Improvement];
    fn iterations(this: &Outcome) -> u64;
}

released! { dyn Planner =>
    fn solve_with(
        this: &mut dyn Planner,
        stop: &Termination,
        on_plan: &mut dyn FnMut(&Improvement, &Trajectory),
    ) -> Outcome;
    fn solve(this: &mut dyn Planner, stop: &Termination) -> Outcome;
    fn trees(this: &dyn Planner) -> Vec<TreeNode>;
}

released! { RrtConnect<Checker>: [Send + Sync + Unpin + Debug + Planner]
    fn new(
        problem: Problem,
        validity: Checker,
        settings: BaselineSettings,
    ) -> Result<RrtConnect<Checker>, Error>;
}

released! { RrtStar<Checker>: [Send + Sync + Unpin + Debug + Planner]
    fn new(
        problem: Problem,
        validity: Checker,
        settings: BaselineSettings,
    ) -> Result<RrtStar<Checker>, Error>;
}

released! { Settings: [Plain + Clone + Debug + PartialEq + Default]
    fn paper() -> Settings;
    fn seed(this: Settings, seed: u64) -> Settings;
    fn threads(this: Settings, threads: usize) -> Settings;
    fn range_factor(this: Settings, range_factor: f64) -> Settings;
    fn initial_batch_size(this: Settings, initial_batch_size: usize) -> Settings;
    fn sample_ratio(this: Settings, sample_ratio: f64) -> Settings;
    fn goal_probability(this: Settings, goal_probability: f64) -> Settings;
    fn step(this: Settings, step: f64) -> Settings;
    fn conditional_sampling(this: Settings, conditional_sampling: bool) -> Settings;
    fn weighted_batches(this: Settings, weighted_batches: bool) -> Settings;
    fn rewiring(this: Settings, rewiring: bool) -> Settings;
    fn guided_steps(this: Settings, guided_steps: bool) -> Settings;
    fn shortcuts(this: Settings, shortcuts: bool) -> Settings;
    fn sprints(this: Settings, sprints: bool) -> Settings;
}

released! { StRrtStar<Checker>: [Send + Sync + Unpin + Debug + Planner]
    fn new(problem: Problem, validity: Checker, settings: Settings) -> Result<StRrtStar<Checker>, Error>;
}

const _: fn(Status) = |value| match value {
    Status::Solved => {}
    Status::Timeout => {}
    Status::Infeasible => {}
    Status::StartInCollision(a) => has::<Option<Contact>>(a),
    Status::GoalNeverFree(a) => has::<Option<Contact>>(a),
    Status::TimeBoundTooEarly => {}
    _ => {}
};

released! { Status: [Plain + Clone + Debug + PartialEq + Display] }

released! { Termination: [Plain + Clone + Debug]
    fn never() -> Termination;
    fn after(duration: Duration) -> Termination;
    fn iterations(count: u64) -> Termination;
    fn or_after(this: Termination, duration: Duration) -> Termination;
    fn or_iterations(this: Termination, count: u64) -> Termination;
    fn or_first_solution(this: Termination) -> Termination;
    fn or_cancelled(this: Termination, flag: Arc<AtomicBool>) -> Termination;
    fn remainder(this: &Termination, began: Instant, iterations: u64) -> Termination;
    fn is_met(this: &Termination, iterations: u64, has_plan: bool) -> bool;
    fn is_interrupted(this: &Termination, began: Instant) -> bool;
}

const _: fn(TreeNode) = |TreeNode { state, parent, in_start_tree, .. }| {
    let _: State = state;
    let _: Option<usize> = parent;
    let _: bool = in_start_tree;
};

released! { TreeNode: [Plain + Clone + Debug + PartialEq] }
