//! Large neighbourhood search: replan a late robot, ahead of some that hold it up, and offer the result.

use rand::RngExt;

use super::draft::Draft;
use super::errand::{Effort, Intent};
use super::members::Routes;
use super::record::Aim;
use super::worker::Worker;
use crate::error::Result;
use crate::job::StopId;

/// The least and the most iterations for a leg. Each order of magnitude between is equally likely.
const POLISH: (f64, f64) = (200.0, 2000.0);
/// How often one step may drop more legs to make way for one that failed.
const REPAIRS: usize = 2;
/// A search that is guided by a floor needs this many times fewer iterations for a good leg, and at most these for any.
const GUIDED_POLISH: u64 = 10;
const GUIDED_SEARCH: u64 = 300;
/// Among walls the bounds are far too low. A robot may then hope for this share of its best time with no teammates, and
/// is given up on within twice that margin.
const HOPE: f64 = 0.98;
/// How often a step is for the sum of arrivals: while the last may gain, and when that is unlikely.
const FOR_SUM: f64 = 0.25;
const MOSTLY_FOR_SUM: f64 = 0.9;
/// At full heat: the mean loss that a step may bring, in robots' shares of the team's delay.
const HOTTEST: f64 = 0.2;
/// At any heat: the share of the team's delay by which a robot that gives way may pass the last arrival.
const OVERSHOOT: f64 = 0.3;
/// How often a step that begins at a pose seeks another posture for it.
const EXPLORING: f64 = 0.6;

impl Worker<'_> {
    /// One step from the routes `old`, at a `heat` from 0 to 1. Any routes returned are complete, but
    /// need not be better.
    pub fn improve(&mut self, old: &Routes, heat: f64) -> Result<Option<(Routes, Aim)>> {
        let team = self.team;
        let last = old.iter().map(|route| route.arrival()).fold(f64::NEG_INFINITY, f64::max);
        let is_settled = self.survey.meets(last, self.survey.lower_bound());
        let hope = (0..team.len()).map(|member| self.hope(member)).fold(team.begin, f64::max);
        let is_unlikely =
            hope > self.survey.lower_bound() && HOPE * HOPE * (last - team.begin) <= hope - team.begin;
        let delay = (last - hope).max(0.0);
        let is_for_sum =
            is_settled || self.random.random_bool(if is_unlikely { MOSTLY_FOR_SUM } else { FOR_SUM });
        let heat = if is_for_sum || team.order.is_some() { 0.0 } else { heat };
        // A step moves few robots, so the scale of its effect is one robot's share of the delay.
        let leeway = HOTTEST * heat * delay / team.len() as f64 * -(1.0 - self.random.random::<f64>()).ln();
        let aim = if is_for_sum { Aim::Sum } else { Aim::Last { leeway } };
        let Some(target) = self.target(old, aim) else { return Ok(None) };
        let polish = (POLISH.0 * (POLISH.1 / POLISH.0).powf(self.random.random())) as u64;
        let (polish, search) =
            if team.floors.serves(target.0) { (polish / GUIDED_POLISH, GUIDED_SEARCH) } else { (polish, 0) };
        let has_choice = team.job(target.0).stops[target.1].pose.is_some();
        let explores = has_choice && self.random.random_bool(EXPLORING);
        let only_mends = explores || (team.has_parts() && self.random.random());
        let effort =
            Effort { polish, search, intent: if only_mends { Intent::Mend } else { Intent::Polish } };

        let mut draft = Draft::new(team, old.clone(), Vec::new(), self.survey.leg_time * self.grace_share());
        draft.deadlines.fill(if heat > 0.0 { last + OVERSHOOT * delay } else { last });
        draft.deadlines[target.0] = old[target.0].arrival();
        draft.cut(target, self.random.random())?;
        if self.random.random_bool(0.9) {
            self.eject(&mut draft, target, effort)?;
        }
        let mut repairs = 0;
        loop {
            if let Some(order) = team.order {
                draft.order = order.to_vec();
            }
            let Some(id @ (member, stop)) = draft.next_leg() else { return Ok(Some((draft.routes, aim))) };
            if self.is_over() {
                return Ok(None);
            }
            self.iterations += 1;
            let own = if explores { Intent::Explore } else { Intent::Polish };
            let (former, intent) =
                (old[member].legs().get(stop), if id == target { own } else { effort.intent });
            match self.plan_leg(draft.errand(id)?, former.map(|leg| &**leg), Effort { intent, ..effort })? {
                Ok(leg) => draft.push(member, leg)?,
                Err(_) if repairs < REPAIRS => {
                    repairs += 1;
                    if !(self.random.random() && self.arrive_later(&mut draft, id)?
                        || self.eject(&mut draft, id, effort)?)
                    {
                        return Ok(None);
                    }
                }
                Err(_) => return Ok(None),
            }
            // Others are not worth replanning unless the target gains by it.
            let route = &draft.routes[target.0];
            let has_lost =
                route.is_complete(team.job(target.0)) && route.trajectory() == old[target.0].trajectory();
            if has_lost {
                return Ok(None);
            }
        }
    }

    /// The earliest arrival that is worth trying for.
    fn hope(&self, member: usize) -> f64 {
        let (bound, begin) = (self.survey.bounds[member], self.team.begin);
        match self.alone[member] {
            alone if alone.is_finite() => bound.max(begin + HOPE * (alone - begin)),
            _ => bound,
        }
    }

    /// The leg from which on to replan: of a late robot, or of one that this waits for.
    fn target(&mut self, routes: &Routes, aim: Aim) -> Option<StopId> {
        let (team, survey) = (self.team, self.survey);
        let delays =
            Vec::from_iter((0..team.len()).map(|member| routes[member].arrival() - self.hope(member)));
        let delay = |member: usize| delays[member].max(0.0);
        let mut late: Vec<_> = (0..team.len()).collect();
        let member = if aim != Aim::Sum {
            late.sort_by(|a, b| routes[*b].arrival().total_cmp(&routes[*a].arrival()));
            late.retain(|member| !survey.meets(routes[*member].arrival(), survey.bounds[*member]));
            late.iter().copied().find(|_| self.random.random_bool(0.4))
        } else {
            let mut left =
                self.random.random::<f64>() * late.iter().map(|member| delay(*member)).sum::<f64>();
            late.iter().copied().find(|member| {
                left -= delay(*member);
                left < 0.0
            })
        };
        let member = member.or(late.first().copied()).unwrap_or(0);
        let open =
            Some(routes[member].fixed()..team.job(member).stops.len()).filter(|open| !open.is_empty())?;
        let mut id = (member, self.random.random_range(open));
        while let waited @ [_, ..] = &team.job(id.0).stops[id.1].after[..]
            && self.random.random()
        {
            let (member, stop) = waited[self.random.random_range(0..waited.len())];
            if stop < routes[member].fixed() {
                break;
            }
            id = (member, self.random.random_range(routes[member].fixed()..=stop));
        }
        Some(id)
    }

    /// Drops the legs of a few teammates that are in the way of a leg, and puts that leg first. False
    /// if there are none.
    fn eject(&mut self, draft: &mut Draft<'_>, id: StopId, effort: Effort) -> Result<bool> {
        if self.team.len() == 1 {
            return Ok(false);
        }
        let quick =
            Effort { polish: effort.polish / 4, search: effort.polish + effort.search, intent: Intent::Mend };
        let Ok(way) = self.plan_alone(draft, id, quick)? else { return Ok(false) };
        let job = self.team.job(id.0);
        if self.team.floors.serves(id.0) && draft.routes[id.0].fixed() + 1 == job.stops.len() {
            self.alone[id.0] = self.alone[id.0].min(way.end_time());
        }
        let mut blockers = self.blockers(draft, id, &way)?;
        let is_blocked = !blockers.is_empty();
        while !blockers.is_empty() {
            let (blocker, t) = blockers.swap_remove(self.random.random_range(0..blockers.len()));
            // It may need more than the leg at that time to get out of the way.
            let t = if self.random.random_bool(0.3) { f64::NEG_INFINITY } else { t };
            draft.cut_at(blocker, t, self.random.random())?;
            if self.random.random_bool(0.4) {
                break;
            }
        }
        draft.promote(id.0);
        Ok(is_blocked)
    }
}
