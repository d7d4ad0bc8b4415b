//! A leg to a goal at which the tool works: the choice of a visit, its time, and the way there.

use std::sync::Arc;

use rand::RngExt;
use spacetime_core::{Goal, Trajectory};

use super::errand::{Attempt, Effort, Errand, Intent};
use super::route::Leg;
use super::worker::Worker;
use crate::error::Result;
use crate::failure::ToolMove;
use crate::handling::arrival::{Arrival, Choice, Site, require_free};
use crate::handling::outlook::Outlook;
use crate::handling::snag::{Snag, Trouble};
use crate::handling::station::Posture;
use crate::pieces::{Knot, joined, least_time, moved};
use crate::stage::is_walled_off;

/// Postures to rate for a first leg; and the least and the most when exploring.
const FIRST_TRIES: usize = 2;
const TRIES: (f64, f64) = (4.0, 32.0);
/// How many of the best are tried out.
const TRIED: usize = 8;
/// After a failure: how often the estimate is ignored for the posture, and for the speeds on the lines.
const WILD_POSTURE: f64 = 0.25;
const WILD_SPEEDS: f64 = 0.3;
/// How often a leg that must be mended gets a new posture too.
const RECHOSEN: f64 = 0.4;
/// The search for a free time: its first step in seconds, at most; the growth of its steps; and their number.
const FIRST_STEP: f64 = 0.08;
const GROWTH: f64 = 1.25;
const MOST_STEPS: usize = 60;
const BISECTIONS: usize = 5;

/// A visit, with the first time at which it was found to be free.
type Opening = (Arrival, f64);

impl Worker<'_> {
    pub fn plan_visit(
        &mut self,
        errand: &Errand<'_>,
        site: &Arc<Site>,
        former: Option<&Leg>,
        effort: Effort,
    ) -> Result<Attempt> {
        let former = former.and_then(|leg| Some(&*leg.visit.as_ref()?.0));
        let keeps = match effort.intent {
            Intent::Polish => true,
            Intent::Explore => false,
            Intent::Mend => !site.station.follows() && !self.random.random_bool(RECHOSEN),
        };
        let kept = former.filter(|_| keeps && !errand.stop().work.is_straight);
        let kept = kept.and_then(|choice| self.opening(errand, site, choice.clone()).ok());
        let (arrival, opens) = match kept {
            Some(opening) => opening,
            None if errand.stop().work.is_straight => {
                let leg = self.best_of(errand, site, former, effort, |worker, choice| {
                    worker.straight(errand, site, choice)
                });
                return Ok(leg.map_err(Into::into));
            }
            None => match self
                .best_of(errand, site, former, effort, |worker, choice| worker.opening(errand, site, choice))
            {
                Ok(opening) => opening,
                Err(snag) => return Ok(Err(snag.into())),
            },
        };
        let latest =
            errand.latest().min(errand.window.1 - if site.station.follows() { 0.0 } else { arrival.lead() });
        let goal = Goal::sampled(arrival.clone()).window(opens, latest.max(opens)).hold(false);
        Ok(self.solve(errand, goal, effort)?.and_then(|way| Ok(errand.completed(way, &arrival)?)))
    }

    /// Rates postures, and hands them to `then`, best first.
    fn with_outlook<T>(
        &mut self,
        (errand, site): (&Errand<'_>, &Site),
        known: Option<&Posture>,
        effort: Effort,
        then: impl FnOnce(&mut Self, &mut Outlook<'_>) -> T,
    ) -> T {
        let spread = (TRIES.0 * (TRIES.1 / TRIES.0).powf(self.random.random())) as usize;
        let tries = if self.has_failed && effort.intent != Intent::Mend { spread } else { FIRST_TRIES };
        let mut dice = self.fork();
        let (mut random, history) = (|| dice.random::<f64>(), &errand.surroundings.history);
        let (stop, start) = ((errand.job, errand.id.1), (&errand.from, errand.window));
        let mut outlook = Outlook::new(stop, (&site.station, history), start, &*errand.validity, &mut random);
        outlook.search(known, tries);
        self.iterations += tries as u64;
        // Before there is a plan, a failure may lie with any choice.
        if effort.intent != Intent::Mend
            && self.gambles(if self.record.has_plan() { WILD_POSTURE } else { 0.5 })
        {
            outlook.gamble();
        }
        then(self, &mut outlook)
    }

    /// For a pose at which the tool does nothing.
    pub fn best_posture(
        &mut self,
        errand: &Errand<'_>,
        site: &Site,
        effort: Effort,
    ) -> std::result::Result<Vec<f64>, Snag> {
        self.with_outlook((errand, site), None, effort, |_, outlook| {
            outlook.candidates.first().map(|best| best.posture.q.clone()).ok_or_else(|| outlook.snag())
        })
    }

    /// What `attempt` makes of the best choice that serves.
    fn best_of<T>(
        &mut self,
        errand: &Errand<'_>,
        site: &Site,
        former: Option<&Choice>,
        effort: Effort,
        attempt: impl Fn(&mut Self, Choice) -> std::result::Result<T, Snag>,
    ) -> std::result::Result<T, Snag> {
        self.with_outlook((errand, site), former.map(|choice| &choice.posture), effort, |worker, outlook| {
            let mut first_snag = None;
            for rank in 0..TRIED {
                let Some(candidate) = outlook.take_best(rank > 1) else { break };
                let mut speeds = outlook.speeds(&candidate);
                for speed in &mut speeds {
                    *speed = if worker.gambles(WILD_SPEEDS) {
                        (1.4 * worker.random.random::<f64>() - 0.3).clamp(0.0, 1.0)
                    } else {
                        *speed
                    };
                }
                for speeds in [speeds, [0.0; 2]].into_iter().take(if speeds == [0.0; 2] { 1 } else { 2 }) {
                    worker.iterations += 1;
                    match attempt(worker, Choice { posture: candidate.posture.clone(), speeds }) {
                        Ok(found) => return Ok(found),
                        Err(snag) if speeds == [0.0; 2] => first_snag = first_snag.or(Some(snag)),
                        Err(_) => {}
                    }
                }
            }
            Err(first_snag.unwrap_or_else(|| outlook.snag()))
        })
    }

    fn opening(
        &mut self,
        errand: &Errand<'_>,
        site: &Arc<Site>,
        choice: Choice,
    ) -> std::result::Result<Opening, Snag> {
        let (arrival, station, from) = (Arrival::new(site, choice)?, &site.station, &errand.from);
        let entry = Knot::of(&arrival.model.trajectory, 0);
        let there = from.t
            + least_time(&station.space, [&from.q, &entry.q], |i| (from.velocity[i], entry.velocity[i]));
        let soonest = if station.follows() { entry.t.max(from.t) } else { there };
        let attempt = |t: f64| {
            let visit = arrival.proven(&arrival.entry(t)?, t)?;
            // A robot that comes in fast needs room to gather its speed.
            let run_up = station
                .braked(&Knot::of(&visit.trajectory, 0), -1.0)
                .filter(|_| arrival.choice.speeds[0] > 0.0);
            match run_up.filter(|rest| is_walled_off(&*errand.validity, &rest.q, t)) {
                Some(_) => Err(Trouble::Blocked(None, f64::INFINITY).during(ToolMove::Approach)),
                None => Ok(()),
            }
        };
        let (opens, ()) =
            self.first_free(errand, soonest.max(begins_in_window(errand, arrival.lead())), attempt)?;
        Ok((arrival, opens))
    }

    /// The robot waits, and then goes along the line.
    fn straight(
        &mut self,
        errand: &Errand<'_>,
        site: &Arc<Site>,
        mut choice: Choice,
    ) -> std::result::Result<Leg, Snag> {
        let (from, space) = (&errand.from, &site.station.space);
        if !from.rests() {
            return Err(Trouble::Limits.during(ToolMove::Straight));
        }
        let line = site.station.straight_way(&choice.posture.anchor, &from.q)?;
        (choice.posture.entry, choice.speeds[0]) = (Knot::last(&line).q, 0.0);
        let arrival = Arrival::new(site, choice)?;
        let attempt = |t: f64| {
            let wait = Trajectory::new([from.t], [&from.q]).map_err(Into::into);
            let way = wait.and_then(|wait| joined([&wait, &moved(&line, &from.q, t, space)?], space));
            let way = way.map_err(|_| Trouble::Limits.during(ToolMove::Straight))?;
            require_free(&*errand.validity, way.motion().during(t, way.end_time()), ToolMove::Straight)?;
            errand.completed(way, &arrival)
        };
        let soonest = from.t.max(begins_in_window(errand, line.end_time() + arrival.lead()));
        let (t, leg) = self.first_free(errand, soonest, attempt)?;
        require_free(&*errand.validity, leg.way.motion().during(from.t, t), ToolMove::Straight).map(|()| leg)
    }

    /// About the first time from `t` on at which `attempt` succeeds, with what it gives; or else its first snag.
    fn first_free<T>(
        &mut self,
        errand: &Errand<'_>,
        mut t: f64,
        attempt: impl Fn(f64) -> std::result::Result<T, Snag>,
    ) -> std::result::Result<(f64, T), Snag> {
        let mut snag = match attempt(t) {
            Ok(found) => return Ok((t, found)),
            Err(snag) => snag,
        };
        let (first_snag, follows) = (snag.clone(), errand.stop().ties.follows);
        let mut step = FIRST_STEP * self.random.random_range(0.25..1.0);
        let ends = errand.window.1.min(errand.due);
        for _ in 0..MOST_STEPS {
            // A visit that follows its pose is another one at each time.
            let mut blocked = t + if follows { 0.0 } else { snag.lasts() };
            let has_settled =
                !follows && matches!(snag.trouble, Trouble::Blocked(..)) && t > errand.validity.settles_at();
            if blocked >= ends || has_settled || self.is_over() {
                break;
            }
            (t, step, self.iterations) = ((blocked + step).min(ends), step * GROWTH, self.iterations + 1);
            let mut found = match attempt(t) {
                Ok(found) => found,
                Err(next) => {
                    snag = next;
                    continue;
                }
            };
            for _ in 0..BISECTIONS {
                let middle = blocked.midpoint(t);
                match attempt(middle) {
                    Ok(sooner) => (t, found) = (middle, sooner),
                    Err(_) => blocked = middle,
                }
            }
            return Ok((t, found));
        }
        Err(if snag.lasts() == f64::INFINITY && !follows { snag } else { first_snag })
    }
}

/// The first time to begin something that reaches the goal this many seconds later.
fn begins_in_window(errand: &Errand<'_>, seconds: f64) -> f64 {
    let begins = errand.window.0 - seconds;
    if begins.is_finite() { (begins + 1e-12).next_up() } else { begins }
}
