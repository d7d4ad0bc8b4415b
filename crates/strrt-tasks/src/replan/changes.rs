//! What a robot's plan is still worth in a cell that has changed.

use std::sync::Arc;

use spacetime_core::Target;
use strrt_collision::Obstacle;

use crate::cell::Cell;
use crate::error::{Error, Result};
use crate::job::{Job, Stop};
use crate::team::Route;

/// Fails unless the two have the same robots to plan, with the same limits.
pub(super) fn require_same_robots(old: &Cell, new: &Cell) -> Result<()> {
    let (old, new) = (old.members()?, new.members()?);
    let refuse = |why: String| Err(Error::at("robots", why).hint("make a new replanner for that"));
    if !old.iter().map(|(robot, _)| robot.name()).eq(new.iter().map(|(robot, _)| robot.name())) {
        return refuse("the robots to plan cannot change between cycles".to_owned());
    }
    for ((robot, job), (changed, its_job)) in old.iter().zip(&new) {
        if robot.joint_names() != changed.joint_names() || job.problem.space() != its_job.problem.space() {
            return refuse(format!("the joints and limits of {} cannot change between cycles", robot.name()));
        }
    }
    Ok(())
}

/// How many of a route's first legs are for goals that `new` still has. Those that are done by `t` need only be
/// for the same thing; the others also on the same terms.
pub(super) fn lasting_legs(route: &Route, jobs @ [old, new]: [&Job; 2], t: f64) -> usize {
    let lasts = |k: &usize| {
        is_for_the_same(&old.stops[*k], &new.stops[*k])
            && (route.marks()[*k].done <= t || is_on_same_terms(jobs, *k))
    };
    (0..route.legs().len().min(new.stops.len())).take_while(lasts).count()
}

/// How many of their first goals two jobs have in common.
pub(super) fn same_goals(jobs @ [old, new]: [&Job; 2]) -> usize {
    let is_same = |k: &usize| is_for_the_same(&old.stops[*k], &new.stops[*k]) && is_on_same_terms(jobs, *k);
    (0..old.stops.len().min(new.stops.len())).take_while(is_same).count()
}

fn is_on_same_terms(jobs: [&Job; 2], k: usize) -> bool {
    let [old, new] = jobs.map(|job| {
        let (stop, is_last) = (&job.stops[k], k + 1 == job.stops.len());
        let times = (stop.goal.earliest(), stop.goal.latest(), stop.goal.stay(), stop.dwell);
        let speeds = Vec::from_iter(job.link_speeds.iter().map(|speed| (speed.tool.name(), speed.limit)));
        // The last visit ends at rest.
        (times, speeds, &stop.after, &stop.upright, stop.ties.follows, stop.work.is_any() && is_last)
    });
    old == new
}

fn is_for_the_same(a: &Stop, b: &Stop) -> bool {
    let is_same_place = match (a.goal.target(), b.goal.target()) {
        (Target::Configurations(a), Target::Configurations(b)) => a == b,
        (Target::Region { lower, upper }, Target::Region { lower: low, upper: high }) => {
            (lower, upper) == (low, high)
        }
        (Target::Sampled(own), Target::Sampled(other)) => match (&a.pose, &b.pose) {
            (Some(own), Some(other)) => own.is_like(other),
            _ => Arc::ptr_eq(own, other),
        },
        _ => false,
    };
    is_same_place && (&a.name, &a.work) == (&b.name, &b.work)
}

/// Fails if one of `dropped`, which are done, has moved a part that `new` still has where it was before.
pub(super) fn require_no_lost_part(
    dropped: &[Stop],
    [old, new]: [&Cell; 2],
    robot: &str,
    now: f64,
) -> Result<()> {
    for (action, name) in dropped.iter().filter_map(|stop| stop.work.hand_over()) {
        let place = |cell: &Cell| {
            let part = cell.obstacles().iter().find(|obstacle| obstacle.name() == name);
            part.map(|part: &Obstacle| (part.motion().clone(), part.pose(now)))
        };
        if place(old) == place(new) {
            let why = format!(
                "{robot} has done the goal to {action} `{name}`, which is no longer among its first goals"
            );
            return Err(Error::at("robots", why)
                .hint("keep the goals that are done, or remove the part, or say where it is now"));
        }
    }
    Ok(())
}
