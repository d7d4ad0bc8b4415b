//! Which robot found no way, and what blocked it.

use spacetime_core::{State, Target, Trajectory};
use strrt_planner::Status;

use super::members::Team;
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
    /// No way was found from here even without teammates.
    Surroundings(State, Status),
}

impl Setback {
    pub fn unfinished(id: StopId) -> Self {
        Self { id, cause: Obstruction::Unfinished }
    }

    /// `alone` is why the leg from `from` also fails without teammates, if it does.
    pub fn blocked(id: StopId, from: State, alone: Option<Status>, blockers: &[(usize, f64)]) -> Self {
        let cause = match alone {
            Some(status) => Obstruction::Surroundings(from, status),
            None if blockers.is_empty() => Obstruction::Unfinished,
            None => Obstruction::Teammates(blockers.iter().map(|blocker| blocker.0).collect()),
        };
        Self { id, cause }
    }

    /// Whether it names a cause.
    pub fn is_telling(&self) -> bool {
        !matches!(self.cause, Obstruction::Unfinished)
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
            Obstruction::Surroundings(from, Status::Timeout) => match self.detail(team, from)? {
                Some(detail) => detail.after("not even alone; "),
                None => Failure::new(Cause::Search(Status::Timeout), false, "not even alone"),
            },
            Obstruction::Surroundings(from, status) => Failure::new(
                Cause::Search(status.clone()),
                false,
                format!("leaving at t={:.4}, {status}", from.t()),
            ),
        };
        Ok(failure.after(format_args!("{name} found no way to {goal}: ")).at(name, Some(self.id.1)))
    }

    /// What may have kept a robot with no teammates from finding its way.
    fn detail(&self, team: &Team<'_>, from: &State) -> Result<Option<Failure>> {
        let (job, validity) = (team.job(self.id.0), team.validity(self.id.0, [])?);
        let stop = &job.stops[self.id.1];
        Ok(match (&stop.pose, stop.goal.target()) {
            (Some(pose), _) => diagnosis::blocked(pose, &stop.goal, from.t(), &*validity),
            (_, Target::Configurations(all)) => {
                let arrival = from.t() + job.problem.space().travel_time(from.q(), &all[0]);
                let line = Trajectory::new([from.t(), arrival], [from.q(), &all[0]]).ok();
                let contact = line.and_then(|line| {
                    let t = blocked_at(&*validity, line.motion())?;
                    validity.contact(&line.sample(t), t)
                });
                let cause = Cause::Search(Status::Timeout);
                contact.map(|contact| Failure::new(cause, false, format!("on the straight way, {contact}")))
            }
            _ => None,
        })
    }
}
