//! The last step of planning: each way is calmed, with what the checker knows about distances.

use std::cell::OnceCell;
use std::time::Duration;

use spacetime_core::{Goal, Motion, Trajectory};
use strrt_planner::Termination;

use crate::error::Result;
use crate::job::Job;
use crate::pieces::Knot;
use crate::stage::StageChecker;

/// The metres beyond the clearance from which a robot keeps well clear.
const WELL_CLEAR: f64 = 0.16;
/// That gap is halved this often. Each halving that a motion needs doubles its crowding.
const HALVINGS: usize = 4;
/// The share of a call's time that is kept for calming its plan, and the most for each robot.
const RESERVED: (f64, Duration) = (0.04, Duration::from_millis(30));

/// The conditions for the search of a call whose plan is then calmed.
pub(crate) fn before_calming(stop: &Termination, robots: usize) -> Termination {
    stop.sooner_by(RESERVED.0, RESERVED.1 * robots as u32)
}

/// A calmer `way` to the goal `index`, if one is found. `checker` makes a check of the robot among all else.
pub(crate) fn calmed(
    (job, index): (&Job, usize),
    way: &Trajectory,
    checker: &dyn Fn() -> Result<StageChecker>,
    budget: (u64, &Termination),
) -> Result<Option<Trajectory>> {
    if way.times().len() < 2 {
        return Ok(None);
    }
    let from = if way.start_time() == job.problem.start().t() { job.start() } else { Knot::of(way, 0) };
    let problem = job.leg(&from, Goal::configuration(Knot::last(way).q).hold(false))?;
    let (plain, wider) = (OnceCell::new(), [const { OnceCell::new() }; HALVINGS + 1]);
    let crowding = |motion: Motion<'_>| {
        let Ok(plain) = plain.get_or_init(checker) else { return 0.0 };
        let keeps = |k: usize| {
            wider[k].get_or_init(|| plain.keeps_clear(WELL_CLEAR / f64::from(1 << k), way.motion()))(motion)
        };
        match (0..=HALVINGS).position(keeps).unwrap_or(HALVINGS + 1) {
            0 => 0.0,
            level => f64::from(1 << level) / f64::from(2 << HALVINGS),
        }
    };
    let validity = job.constraints(index).over(checker()?.boxed());
    Ok(strrt_planner::calm(&problem, way, (&*validity, &crowding), budget))
}
