//! Planning one leg, and finding out who is in its way.

use rand::RngExt;
use spacetime_core::{Goal, Problem, State, Target, Trajectory, Validity};
use strrt_planner::Status;

use super::draft::Draft;
use super::route::{end_of, joined};
use super::worker::Worker;
use crate::error::Result;
use crate::job::{Job, StopId};
use crate::stage::blocked_at;

/// A way is searched for teammates in this many stretches.
const STRETCHES: usize = 12;

/// A search may arrive this many times as late as is of use. Shortening a late plan finds a good one far
/// more often than a search in a tight window does.
const LOOSELY: f64 = 4.0;

/// Iterations for one leg.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Spent first, and once more on a plan that took longer to find.
    pub polish: u64,
    /// Spent beyond that while there is no plan.
    pub search: u64,
}

impl Worker<'_> {
    /// The next leg of a member, or why there is none. `former` is a leg to the same goal: if it still
    /// serves, it is the one to beat.
    pub fn plan_leg(
        &mut self,
        draft: &Draft<'_>,
        (member, stop): StopId,
        former: Option<&Trajectory>,
        effort: Effort,
    ) -> Result<std::result::Result<Trajectory, Status>> {
        let job = self.team.job(member);
        let (from, validity) = (draft.routes[member].departure(job), draft.validity(member)?);
        let (earliest, latest) = draft.window((member, stop));
        let mut goal = self.narrowed(&job.stops[stop].goal, former);
        let kept = former.and_then(|leg| resumed(leg, &from, job)).filter(|leg| {
            let stays = leg.motion().during(from.t(), leg.end_time() + goal.stay());
            (earliest..=latest).contains(&leg.end_time()) && validity.check(stays).is_ok()
        });
        let due = latest.min(draft.deadlines[member]);
        let kept = kept.filter(|leg| leg.end_time() <= due);
        let to_beat = kept.as_ref().map_or(due, Trajectory::end_time);
        if to_beat < earliest.max(from.t()) {
            return Ok(Err(Status::Infeasible));
        }
        goal = goal.window(earliest, latest.min(from.t() + LOOSELY * (to_beat - from.t())).max(to_beat));
        let effort = if kept.is_some() { Effort { search: 0, ..effort } } else { effort };
        let found = self.solve(job.leg(stop, from, goal)?, &*validity, effort)?;
        Ok(match (found, kept) {
            (Ok(leg), _) if leg.end_time() <= to_beat => Ok(leg),
            (_, Some(kept)) => Ok(kept),
            (found, None) => found.and(Err(Status::Timeout)),
        })
    }

    /// Now and then one configuration of the goal, since the one that is reached soonest may be a poor
    /// place to go on from, or in a teammate's way.
    fn narrowed(&mut self, goal: &Goal, former: Option<&Trajectory>) -> Goal {
        let q = match (goal.target(), former) {
            (Target::Configurations(all), _)
                if self.has_failed && all.len() > 1 && self.random.random_bool(0.3) =>
            {
                &all[self.random.random_range(0..all.len())][..]
            }
            (Target::Sampled(sampler), Some(former)) if !sampler.moves() && self.random.random_bool(0.5) => {
                end_of(former)
            }
            _ => return goal.clone(),
        };
        Goal::configuration(q).dwell(goal.stay())
    }

    fn solve(
        &mut self,
        problem: Problem,
        validity: &dyn Validity,
        effort: Effort,
    ) -> Result<std::result::Result<Trajectory, Status>> {
        let mut planner =
            self.options.clone().threads(1).seed(self.random.random()).build(problem, validity)?;
        let before = self.iterations;
        let mut outcome = planner.solve(&self.share(effort.polish));
        self.iterations = before + outcome.iterations();
        if *outcome.status() == Status::Timeout && effort.search > 0 {
            outcome = planner.solve(&self.share(effort.search).or_first_solution());
            self.iterations = before + outcome.iterations();
            if *outcome.status() == Status::Solved {
                outcome = planner.solve(&self.share(effort.polish));
                self.iterations = before + outcome.iterations();
            }
        }
        Ok(outcome.trajectory().cloned().ok_or_else(|| outcome.status().clone()))
    }

    /// The next leg of a member if it had no teammates but their fixed links.
    pub fn plan_alone(
        &mut self,
        draft: &Draft<'_>,
        (member, stop): StopId,
        effort: Effort,
    ) -> Result<std::result::Result<Trajectory, Status>> {
        let job = self.team.job(member);
        let (from, (earliest, latest)) = (draft.routes[member].departure(job), draft.window((member, stop)));
        if latest < earliest {
            return Ok(Err(Status::Infeasible));
        }
        let goal = job.stops[stop].goal.clone().window(earliest, latest);
        self.solve(job.leg(stop, from, goal)?, &*self.team.validity(member, [])?, effort)
    }

    /// The teammates that `way` to a goal runs into, each with a time at which it does.
    pub fn blockers(
        &self,
        draft: &Draft<'_>,
        (member, stop): StopId,
        way: &Trajectory,
    ) -> Result<Vec<(usize, f64)>> {
        let (validity, mut found) = (draft.validity(member)?, Vec::<(usize, f64)>::new());
        let (begin, end) = (way.start_time(), way.end_time());
        let at = |k: usize| begin + (end - begin) * k as f64 / STRETCHES as f64;
        let stay = (end, end + self.team.job(member).stops[stop].goal.stay());
        for (from, to) in (0..STRETCHES).map(|k| (at(k), at(k + 1))).chain([stay]) {
            let Some(t) = blocked_at(&*validity, way.motion().during(from, to)) else { continue };
            let culprit =
                validity.contact(&way.sample(t), t).and_then(|contact| self.team.culprit(member, &contact));
            found.extend(
                culprit
                    .filter(|culprit| found.iter().all(|known| known.0 != *culprit))
                    .map(|other| (other, t)),
            );
        }
        Ok(found)
    }
}

/// `leg` after a wait, if it begins at the same place as `from` and no sooner.
fn resumed(leg: &Trajectory, from: &State, job: &Job) -> Option<Trajectory> {
    let wait = Trajectory::new([from.t()], [from.q()]).ok()?;
    match (leg.motion().knot(0) == from.q(), leg.start_time() - from.t()) {
        (true, 0.0) => Some(leg.clone()),
        (true, early) if early > 0.0 => joined(&[wait, leg.clone()], job).ok(),
        _ => None,
    }
}
