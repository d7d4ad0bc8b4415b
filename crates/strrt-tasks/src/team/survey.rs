//! What is known before any search: a lower bound for each robot, and proofs that there is no plan.

use spacetime_core::{Goal, Motion, Space, Target, Trajectory};
use strrt_planner::{Status, Termination};

use super::members::Team;
use crate::diagnosis;
use crate::error::Result;
use crate::failure::{Cause, Failure};
use crate::pieces::hop_time;
use crate::planners::PlanOptions;
use crate::stage::proven_blocked_at;

/// An arrival meets its bound when it is within this share of its duration.
const TOLERANCE: f64 = 1e-3;

pub(super) struct Survey {
    /// No plan brings a member to its last goal before this time.
    pub bounds: Vec<f64>,
    /// About how long a leg takes, in seconds.
    pub leg_time: f64,
    begin: f64,
}

impl Survey {
    pub fn new(team: &Team<'_>, options: &PlanOptions) -> Result<std::result::Result<Self, Failure>> {
        if let Some(failure) = crowded(team)? {
            return Ok(Err(failure));
        }
        let checkers =
            team.members.iter().map(|(robot, _)| Ok(team.cell.without_parts.checker(robot)?.boxed()));
        let checkers = checkers.collect::<Result<Vec<_>>>()?;
        let (mut bounds, mut leg_time) = (vec![Vec::new(); team.len()], 0.0f64);
        let starts = team.unplanned();
        let open = team.stops.len() - starts.iter().map(|route| route.fixed()).sum::<usize>();
        for &(member, index) in team.stops {
            let job = team.job(member);
            if let Some(reached) = starts[member].reaches(index) {
                bounds[member].push(if index + 1 == job.stops.len() {
                    starts[member].arrival()
                } else {
                    reached
                });
                continue;
            }
            let (stop, start, space) =
                (&job.stops[index], starts[member].departure(job), job.problem.space());
            let refuse = |failure: Failure| {
                let (name, goal) = (team.name(member), job.goal_name(index));
                Ok(Err(failure.after(format_args!("{name} cannot reach {goal}: ")).at(name, Some(index))))
            };
            if let Some(failure) = diagnosis::tilted(job, index, &start.q).filter(Failure::is_proven) {
                return refuse(failure);
            }
            // Where a part lies once it has been moved depends on the plan.
            let pose = stop.pose.as_ref().filter(|_| stop.ties.on.is_none_or(|(_, spell)| spell == 0));
            if let Some(failure) = pose.and_then(|pose| diagnosis::out_of_reach(pose, &stop.goal, start.t)) {
                return refuse(failure);
            }
            // Going there directly and alone is never slower, and a planner bounds that without searching.
            let direct = job.leg(&start, stop.goal.clone())?;
            let outcome = options
                .clone()
                .threads(1)
                .build(direct, &*checkers[member])?
                .solve(&Termination::iterations(0));
            let failure = Failure::of_search(outcome.status()).naming(team.members[member].0.joint_names());
            if failure.is_proven() {
                return refuse(failure);
            }
            let done =
                |(member, index): (usize, usize)| bounds[member][index] + team.job(member).stops[index].dwell;
            let travel = match index.checked_sub(1) {
                Some(before) => least_time(space, &job.stops[before].goal, &stop.goal),
                None => least_time(space, &Goal::configuration(&*start.q), &stop.goal),
            };
            let in_turn = index.checked_sub(1).map(|before| done((member, before)) + travel);
            let bound =
                stop.after.iter().copied().map(done).chain(in_turn).fold(outcome.lower_bound(), f64::max);
            // Each sum on the way here may have rounded, which counts for Unix times.
            let rounding = 1e-9 + 2.0 * f64::EPSILON * bound.abs() * team.stops.len() as f64;
            if bound > stop.goal.latest() + rounding {
                return refuse(Failure::of_search(&Status::Infeasible));
            }
            bounds[member].push(bound);
            // With no way known, a quarter of the space; but its bounds may be huge ones that mean "none".
            let crossing =
                space.time_for(space.coordinates().iter().map(|c| (c.upper() - c.lower()).min(100.0)));
            leg_time += if travel > 0.0 { travel } else { crossing / 4.0 } / open as f64;
        }
        let bounds = bounds.iter().filter_map(|each| each.last().copied()).collect();
        Ok(Ok(Self { bounds, leg_time, begin: team.begin }))
    }

    pub fn lower_bound(&self) -> f64 {
        self.bounds.iter().copied().fold(self.begin, f64::max)
    }

    pub fn meets(&self, arrival: f64, bound: f64) -> bool {
        arrival <= bound + TOLERANCE * (bound - self.begin).max(0.0)
    }
}

/// From rest at one goal to rest at another; 0 unless both are lists of configurations.
fn least_time(space: &Space, from: &Goal, to: &Goal) -> f64 {
    let (Target::Configurations(from), Target::Configurations(to)) = (from.target(), to.target()) else {
        return 0.0;
    };

    from.iter().flat_map(|a| to.iter().map(|b| hop_time(space, a, b))).fold(f64::INFINITY, f64::min)
}

/// Whether a robot is hit before it may leave, or two must end in one place.
fn crowded(team: &Team<'_>) -> Result<Option<Failure>> {
    // A part may be gone by the time that a later robot starts.
    let (cell, is_together) =
        (team.cell, team.members.iter().all(|(_, job)| job.problem.start().t() == team.begin));
    let mut starts = if is_together { &cell.stage } else { &cell.without_parts }.clone();
    let (mut ends, mut parked) = (cell.vacant.clone(), Vec::new());
    let unplanned = team.unplanned();
    for (member, (robot, job)) in team.members.iter().enumerate() {
        let route = &unplanned[member];
        starts.add(robot, route.trajectory().clone(), route.arrival())?;
        if let Target::Configurations(all) = job.problem.goal().target()
            && let ([q], f64::INFINITY) = (&all[..], job.problem.goal().stay())
        {
            ends.add(robot, Trajectory::new([0.0], [q])?, f64::INFINITY)?;
            parked.push((member, q));
        }
    }
    for (robot, job) in team.members.iter().filter(|_| !team.is_under_way()) {
        let (validity, start) = (starts.checker(robot)?.boxed(), job.problem.start());
        if let Some(t) = proven_blocked_at(&*validity, Motion::standing(start.q(), team.begin, start.t())) {
            let failure = Failure::of_search(&Status::StartInCollision(validity.contact(start.q(), t)));
            return Ok(Some(failure.after(format_args!("{}: ", robot.name())).at(robot.name(), None)));
        }
    }
    for (member, q) in parked {
        let validity = ends.checker(team.members[member].0)?.boxed();
        if let Some(contact) = validity.contact(q, validity.settles_at().max(team.begin))
            && let Some(other) = team.culprit(member, &contact)
        {
            let (names, bodies) =
                ([team.name(member), team.name(other)].join(" and "), [contact.body(), contact.other()]);
            let why = format!("{names} cannot both hold their goals: {}", bodies.join(" would touch "));
            let last = team.job(member).stops.len() - 1;
            return Ok(Some(
                Failure::new(Cause::GoalsCollide(contact), true, why).at(team.name(member), Some(last)),
            ));
        }
    }
    Ok(None)
}
