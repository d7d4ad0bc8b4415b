//! Which robot found no way, and what blocked it.

use spacetime_core::{State, Target, Trajectory};
use strrt_planner::Status;

use super::Team;
use super::leg::blocked_at;
use crate::diagnosis;
use crate::error::Result;
use crate::scene::StopId;

#[derive(Clone, Debug)]
pub(super) struct Failure {
    id: StopId,
    cause: Cause,
}

#[derive(Clone, Debug)]
enum Cause {
    /// The budget ran out.
    Unfinished,
    /// There is a way, but these teammates are on it.
    Teammates(Vec<usize>),
    /// No way was found from here even without teammates.
    Surroundings(State, Status),
}

impl Failure {
    pub fn unfinished(id: StopId) -> Self {
        Self { id, cause: Cause::Unfinished }
    }

    /// `alone` is why the leg from `from` also fails without teammates, if it does.
    pub fn blocked(id: StopId, from: State, alone: Option<Status>, blockers: &[(usize, f64)]) -> Self {
        let cause = match alone {
            Some(status) => Cause::Surroundings(from, status),
            None if blockers.is_empty() => Cause::Unfinished,
            None => Cause::Teammates(blockers.iter().map(|blocker| blocker.0).collect()),
        };
        Self { id, cause }
    }

    /// Whether it names a cause.
    pub fn is_telling(&self) -> bool {
        !matches!(self.cause, Cause::Unfinished)
    }

    pub fn describe(&self, team: &Team<'_>) -> Result<String> {
        let (member, job) = (self.id.0, team.job(self.id.0));
        let (name, goal, stop) = (team.name(member), job.goal_name(self.id.1), &job.stops[self.id.1]);
        let cause = match &self.cause {
            Cause::Unfinished => return Ok(format!("the budget ran out while {name} was seeking {goal}")),
            Cause::Teammates(all) => {
                let names: Vec<_> = all.iter().map(|other| team.name(*other)).collect();
                let fixed = if team.order.is_some() { "; another `order`, or none, may help" } else { "" };
                format!("it is blocked by {}{fixed}", names.join(", "))
            }
            Cause::Surroundings(from, Status::Timeout) => {
                let validity = team.validity(member, [])?;
                let detail = match (&stop.pose, stop.goal.target()) {
                    (Some(pose), _) => diagnosis::blocked(pose, &stop.goal, from.t(), &*validity),
                    (_, Target::Configurations(all)) => {
                        let arrival = from.t() + job.problem.space().travel_time(from.q(), &all[0]);
                        let line = Trajectory::new([from.t(), arrival], [from.q(), &all[0]]).ok();
                        let contact = line.and_then(|line| {
                            let t = blocked_at(&*validity, line.motion())?;
                            validity.contact(&line.sample(t), t)
                        });
                        contact.map(|contact| format!("on the straight way, {contact}"))
                    }
                    _ => None,
                };
                format!("not even alone{}", detail.map(|detail| format!("; {detail}")).unwrap_or_default())
            }
            Cause::Surroundings(from, status) => format!("leaving at t={:.4}, {status}", from.t()),
        };
        Ok(format!("{name} found no way to {goal}: {cause}"))
    }
}
