//! Evidence that a drawn problem is solvable, and not trivial.

use spacetime_core::{Problem, Target, Trajectory, Validity};
use strrt_planner::{Planner, Settings, StRrtStar, Termination};

use strrt_tasks::error::{Error, Result};

/// A problem with no plan after this many iterations is given up.
const TO_FIND: u64 = 10_000;
/// Iterations after the first plan, so that earlier agents move with purpose.
const TO_IMPROVE: u64 = 1_000;

/// A plan within an iteration budget, so that the seed alone decides it.
pub(super) fn search(problem: &Problem, validity: impl Validity, seed: u64) -> Result<Option<Trajectory>> {
    let mut planner = StRrtStar::new(problem.clone(), validity, Settings::default().seed(seed))
        .map_err(|error| Error::new(error.to_string()))?;
    if planner.solve(&Termination::iterations(TO_FIND).or_first_solution()).trajectory().is_none() {
        return Ok(None);
    }
    Ok(planner.solve(&Termination::iterations(TO_IMPROVE)).trajectory().cloned())
}

/// The motion straight to the goal, at full speed.
pub(super) fn straight_line(problem: &Problem) -> Result<Trajectory> {
    let Target::Configurations(goals) = problem.goal().target() else {
        unreachable!("generated goals are configurations")
    };
    let (start, goal) = (problem.start(), &goals[0][..]);
    let arrival = start.t() + problem.space().travel_time(start.q(), goal);
    Ok(Trajectory::new([start.t(), arrival], [start.q(), goal])?)
}
