//! Which robot found no way, and what blocked it.

use spacetime_core::{Target, Trajectory};
use strrt_planner::Status;

use super::draft::Draft;
use super::errand::{Errand, Stuck};
use super::members::{Routes, Team};
use crate::diagnosis;
use crate::error::Result;
use crate::failure::{Cause, Failure};
use crate::job::StopId;
use crate::stage::blocked_at;

#[derive(Clone, Debug)]
pub(super) struct Setback {
    id: StopId,
    cause: Obstruction,
}

#[derive(Clone, Debug)]
enum Obstruction {
    /// The budget ran out.
    Unfinished,
    /// There is a way, but these teammates are on it.
    Teammates(Vec<usize>),
    /// No way was found after these routes, even without teammates.
    Surroundings(Routes, Stuck),
}

impl Setback {
    pub fn unfinished(id: StopId) -> Self {
        Self { id, cause: Obstruction::Unfinished }
    }

    /// `alone` is why the leg after `routes` also fails without teammates, if it does.
    pub fn blocked(id: StopId, routes: &Routes, alone: Option<Stuck>, blockers: &[(usize, f64)]) -> Self {
        let cause = match alone {
            Some(stuck) => Obstruction::Surroundings(routes.clone(), stuck),
            None if blockers.is_empty() => Obstruction::Unfinished,
            None => Obstruction::Teammates(blockers.iter().map(|blocker| blocker.0).collect()),
        };
        Self { id, cause }
    }

    /// One that names a cause says more than one that does not, and so does one further along a robot's goals.
    pub fn says_more_than(&self, other: &Self) -> bool {
        let tells = |setback: &Self| !matches!(setback.cause, Obstruction::Unfinished);
        tells(self) && (!tells(other) || (self.id.0 == other.id.0 && self.id.1 > other.id.1))
    }

    pub fn explain(&self, team: &Team<'_>) -> Result<Failure> {
        let (member, job) = (self.id.0, team.job(self.id.0));
        let (name, goal) = (team.name(member), job.goal_name(self.id.1));
        let failure = match &self.cause {
            Obstruction::Unfinished => {
                let why = format!("the budget ran out while {name} was seeking {goal}");
                return Ok(Failure::new(Cause::Search(Status::Timeout), false, why).at(name, Some(self.id.1)));
            }
            Obstruction::Teammates(all) => {
                let names: Vec<_> = all.iter().map(|other| team.name(*other).to_owned()).collect();
                let fixed = if team.order.is_some() { "; another `order`, or none, may help" } else { "" };
                let why = format!("it is blocked by {}{fixed}", names.join(", "));
                Failure::new(Cause::Teammates(names), false, why)
            }
            Obstruction::Surroundings(_, Stuck::Snag(snag)) => {
                let failure = snag.explain(
                    &job.stops[self.id.1],
                    team.members[member].0.joint_names(),
                    job.problem.space(),
                );
                return Ok(failure
                    .after(format_args!("{}: ", job.label(name, self.id.1)))
                    .at(name, Some(self.id.1)));
            }
            Obstruction::Surroundings(routes, Stuck::Search(status)) => alone(
                &Draft::new(team, routes.clone(), Vec::new(), 0.0).errand_among(self.id, |_| false)?,
                status,
            ),
        };
        Ok(failure.after(format_args!("{name} found no way to {goal}: ")).at(name, Some(self.id.1)))
    }
}

/// What may have kept a robot with no teammates from finding its way.
fn alone(errand: &Errand<'_>, status: &Status) -> Failure {
    let (Errand { job, from, validity, .. }, stop) = (errand, errand.stop());
    let failure = |why: String| Failure::new(Cause::Search(status.clone()), false, why);
    if let Some(tilted) = diagnosis::tilted(job, errand.id.1, &from.q) {
        return tilted;
    }
    if *status != Status::Timeout {
        return failure(format!("leaving at t={:.4}, {status}", from.t));
    }
    let detail = match (errand.surroundings.history.pose_of(stop), stop.goal.target()) {
        (Some(pose), _) if !stop.work.is_any() => diagnosis::blocked(&pose, &stop.goal, from.t, &**validity),
        (_, Target::Configurations(all)) => {
            let arrival = from.t + job.problem.space().travel_time(&from.q, &all[0]);
            let contact = Trajectory::new([from.t, arrival], [&from.q, &all[0]]).ok().and_then(|line| {
                let t = blocked_at(&**validity, line.motion())?;
                validity.contact(&line.sample(t), t)
            });
            contact.map(|contact| failure(format!("on the straight way, {contact}")))
        }
        _ => None,
    };
    detail.map_or_else(|| failure("not even alone".to_owned()), |detail| detail.after("not even alone; "))
}
