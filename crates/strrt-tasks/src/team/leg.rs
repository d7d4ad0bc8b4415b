//! Planning one leg.

use rand::RngExt;
use spacetime_core::{Goal, Problem, Target, Trajectory, Validity};
use strrt_planner::{Planner, Status};

use super::errand::{Attempt, Effort, Errand, Intent, Stuck};
use super::record::MOTION;
use super::route::Leg;
use super::worker::Worker;
use crate::error::Result;
use crate::handling::arrival::Site;
use crate::pieces::Knot;

/// After a failure: how often a goal is narrowed to one of its configurations, and a pose is left to the planner.
const NARROWING: f64 = 0.3;
const UNCHOSEN: f64 = 0.3;
/// How often a pose that the planner chooses for is kept where the former leg met it.
const SAME_POSTURE: f64 = 0.5;
/// How often a search for a better leg goes on from the former, and not from nothing.
const GOING_ON: f64 = 0.5;

impl Worker<'_> {
    /// A leg, or why there is none. `former` is a leg to the same goal.
    pub fn plan_leg(
        &mut self,
        mut errand: Errand<'_>,
        former: Option<&Leg>,
        mut effort: Effort,
    ) -> Result<Attempt> {
        let site = errand.site();
        let rival = former.filter(|_| effort.intent != Intent::Explore);
        let kept = rival.map(|leg| errand.reused(leg, site.as_ref())).transpose()?.flatten();
        if let Some(kept) = &kept {
            if effort.intent == Intent::Mend {
                return Ok(Ok(kept.clone()));
            }
            (errand.due, effort.search) = (kept.end_time(), 0);
            errand.rival = self.random.random_bool(GOING_ON).then(|| kept.way.clone());
        }
        let found = match &site {
            _ if errand.due.min(errand.window.1) < errand.window.0.max(errand.from.t) => {
                Err(Stuck::Search(Status::Infeasible))
            }
            Some(site) if errand.stop().work.is_any() => self.plan_visit(&errand, site, former, effort)?,
            _ => self.plan_plain(&errand, site.as_deref(), former, effort)?,
        };
        let cost = |leg: &Leg| leg.end_time() - errand.from.t + MOTION * leg.motion;
        Ok(match (found, kept) {
            (Ok(leg), kept)
                if leg.end_time() <= errand.due
                    && kept.as_ref().is_none_or(|kept| cost(&leg) <= cost(kept)) =>
            {
                Ok(leg)
            }
            (_, Some(kept)) => Ok(kept),
            (found, None) => found.and(Err(Stuck::Search(Status::Timeout))),
        })
    }

    /// To a goal at which the tool does nothing.
    fn plan_plain(
        &mut self,
        errand: &Errand<'_>,
        site: Option<&Site>,
        former: Option<&Leg>,
        effort: Effort,
    ) -> Result<Attempt> {
        let (stop, goal) = (errand.stop(), errand.goal());
        let is_free_to_choose =
            !stop.needs_posture() && (site.is_none_or(|site| site.station.is_last) || self.gambles(UNCHOSEN));
        let mut goals = vec![self.narrowed(&goal, former)];
        if let Some(site) = site.filter(|_| !is_free_to_choose) {
            let chosen =
                former.filter(|_| effort.intent != Intent::Explore).map(|former| Knot::last(&former.way).q);
            let chosen = chosen.filter(|q| goal.contains(&site.station.space, q, errand.from.t, 0.0));
            match chosen.map_or_else(|| self.best_posture(errand, site, effort), Ok) {
                Ok(q) => goals.insert(0, Goal::configuration(q).dwell(goal.stay())),
                Err(snag) if stop.needs_posture() => return Ok(Err(snag.into())),
                Err(_) => {}
            }
        }
        let mut found = Err(Stuck::Search(Status::Timeout));
        for goal in goals.into_iter().take(if effort.search > 0 { 2 } else { 1 }) {
            if found.is_err() {
                found = self.solve(errand, goal.window(errand.window.0, errand.latest()), effort)?;
            }
        }
        Ok(found.map(|way| Leg::plain(way, stop.dwell, errand.job.problem.space())))
    }

    /// True this often, once the obvious choices have been tried.
    pub fn gambles(&mut self, chance: f64) -> bool {
        self.has_failed && self.random.random_bool(chance)
    }

    /// Now and then one configuration of the goal, since the one that is reached soonest may be a poor
    /// place to go on from, or in a teammate's way.
    fn narrowed(&mut self, goal: &Goal, former: Option<&Leg>) -> Goal {
        let q = match (goal.target(), former) {
            (Target::Configurations(all), _) if all.len() > 1 && self.gambles(NARROWING) => {
                all[self.random.random_range(0..all.len())].clone()
            }
            (Target::Sampled(sampler), Some(former))
                if !sampler.moves() && self.random.random_bool(SAME_POSTURE) =>
            {
                let end = Knot::last(&former.way);
                if !sampler.contains(&end.q, end.t) {
                    return goal.clone();
                }
                end.q
            }
            _ => return goal.clone(),
        };
        Goal::configuration(q).dwell(goal.stay())
    }

    /// The planner's way to `goal`.
    pub fn solve(&mut self, errand: &Errand<'_>, goal: Goal, effort: Effort) -> Result<Attempt<Trajectory>> {
        let mut planner = self.planner(errand.job.leg(&errand.from, goal)?, &*errand.validity)?;
        errand.rival.iter().for_each(|way| planner.go_on_from(way));
        self.team.floors.of(errand.id.0).into_iter().for_each(|floor| planner.use_floor(floor.clone()));
        Ok(self.search(&mut *planner, effort))
    }

    pub fn planner<'v>(
        &mut self,
        problem: Problem,
        validity: &'v dyn Validity,
    ) -> Result<Box<dyn Planner + Send + 'v>> {
        self.options.clone().threads(1).seed(self.random.random()).build(problem, validity)
    }

    pub fn search(&mut self, planner: &mut dyn Planner, effort: Effort) -> Attempt<Trajectory> {
        let before = self.iterations;
        let mut outcome = planner.solve(&self.share(effort.polish + effort.search).or_first_solution());
        self.iterations = before + outcome.iterations();
        if *outcome.status() == Status::Solved && effort.polish > 0 {
            outcome = planner.solve(&self.share(effort.polish));
            self.iterations = before + outcome.iterations();
        }
        outcome.trajectory().cloned().ok_or_else(|| Stuck::Search(outcome.status().clone()))
    }
}
