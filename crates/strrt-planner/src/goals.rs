//! Goal configurations, each with the earliest time at which it can be used.
//!
//! That time is a real lower bound on the arrival, and spares the guess at a range of goal times.

use spacetime_core::{Motion, Target};

use crate::Status;
use crate::context::Context;
use crate::path::Point;

/// Goals drawn from a region or a sampler are kept up to this number; then new ones replace them.
const MOST_KEPT: usize = 64;

/// A plan meets the lower bound when it is within this share of its duration.
const TOLERANCE: f64 = 1e-4;

#[derive(Clone, Debug)]
pub struct Candidate {
    pub q: Vec<f64>,
    /// The earliest arrival that the limits and the window allow.
    pub reachable: f64,
    /// No plan arrives here before this time.
    pub floor: f64,
    /// The earliest arrival worth trying. A held goal is proven safe from then on.
    pub opens: f64,
}

#[derive(Clone, Debug)]
pub struct Goals {
    /// Soonest first, for a goal given as configurations.
    pub candidates: Vec<Candidate>,
    /// Whether they are all there is.
    is_complete: bool,
    /// A lower bound that holds for every goal configuration, known or not.
    reachable: f64,
}

impl Goals {
    /// `Err` is why no plan can exist, with a lower bound; or a timeout, after which to try again.
    pub fn new(cx: &mut Context<'_>) -> Result<Self, (Status, f64)> {
        let (task, validity) = (cx.task, cx.call.validity);
        let (start, goal) = (&task.start, &task.goal);
        let (known, reachable) = match goal.target() {
            Target::Configurations(all) => {
                (all.clone(), all.iter().map(|q| task.arrival_bound(q, q)).fold(f64::INFINITY, f64::min))
            }
            Target::Region { lower, upper } => {
                let nearest = (0..lower.len()).map(|i| start.q[i].clamp(lower[i], upper[i])).collect();
                (vec![nearest], task.arrival_bound(lower, upper))
            }
            _ => (
                goal.contains(&task.space, &start.q, start.t, 0.0)
                    .then(|| start.q.clone())
                    .into_iter()
                    .collect(),
                start.t,
            ),
        };
        let reachable = reachable.max(goal.earliest());
        if !validity.is_free(&start.q, start.t) {
            return Err((Status::StartInCollision(validity.contact(&start.q, start.t)), reachable));
        } else if reachable > goal.latest() {
            return Err((Status::Infeasible, reachable));
        }
        let is_complete = matches!(goal.target(), Target::Configurations(_));
        let (mut candidates, mut blocked) = (Vec::new(), None);
        for (index, q) in known.into_iter().enumerate().filter(|_| !task.goal_moves) {
            if index > 0 && cx.is_interrupted() {
                return Err((Status::Timeout, reachable));
            }
            match Candidate::new(cx, q) {
                Ok(candidate) => candidates.push(candidate),
                Err(fault) => blocked = blocked.or(fault),
            }
        }
        if is_complete && candidates.is_empty() {
            return Err((
                Status::GoalNeverFree(blocked.and_then(|(q, t)| validity.contact(&q, t))),
                reachable,
            ));
        }
        candidates.sort_by(|a, b| a.opens.total_cmp(&b.opens));
        Ok(Self { candidates, is_complete, reachable })
    }

    /// No plan arrives before this time.
    pub fn lower_bound(&self) -> f64 {
        self.least(|candidate| candidate.floor)
    }

    /// The earliest arrival worth trying.
    pub fn opens(&self) -> f64 {
        self.least(|candidate| candidate.opens)
    }

    fn least(&self, of: impl Fn(&Candidate) -> f64) -> f64 {
        if self.is_complete {
            self.candidates.iter().map(of).fold(f64::INFINITY, f64::min)
        } else {
            self.reachable
        }
    }

    /// A plan that arrives by this time meets the lower bound.
    pub fn good_enough(&self, cx: &Context<'_>) -> f64 {
        let tolerance = (self.lower_bound() - cx.task.start.t) * TOLERANCE + cx.task.shortest_piece();
        self.lower_bound() + tolerance * if cx.task.is_smooth() { 3.0 } else { 1.0 }
    }

    /// Narrows down when each held goal opens, from good enough for a first plan to as good as can be.
    pub fn sharpen(&mut self, cx: &Context<'_>) {
        if cx.task.goal.stay() == f64::INFINITY {
            self.candidates.iter_mut().for_each(|candidate| candidate.narrow(cx, TOLERANCE / 4.0));
        }
    }

    /// Draws a goal configuration that may be reached before `bound`, and tells the earliest times
    /// that the limits allow and that are worth trying. `when` picks a time for a goal that moves.
    pub fn draw(
        &mut self,
        cx: &mut Context<'_>,
        bound: f64,
        when: f64,
        into: &mut Point,
    ) -> Option<(f64, f64)> {
        let task = cx.task;
        if task.goal_moves {
            let q = sample(cx, when, None)?;
            into.set(task.resting(&q, when));
            return Some((task.arrival_bound(&q, &q), when));
        }
        let is_useful =
            |candidate: &&Candidate| candidate.opens < bound || candidate.opens == task.goal.latest();
        let useful = self.candidates.iter().filter(is_useful).count();
        if !self.is_complete && cx.random.chance(1.0 / (1.0 + useful as f64 / 4.0)) {
            let candidate = sample(cx, when, None).and_then(|q| Candidate::new(cx, q).ok())?;
            into.set(task.resting(&candidate.q, candidate.opens));
            let times = (candidate.reachable, candidate.opens);
            if self.candidates.len() >= MOST_KEPT {
                self.candidates.sort_by(|a, b| a.opens.total_cmp(&b.opens));
                self.candidates.remove(MOST_KEPT / 2 + cx.random.index(MOST_KEPT / 2));
            }
            self.candidates.push(candidate);
            return Some(times);
        }
        let candidate = self.candidates.iter().filter(is_useful).nth(cx.random.index(useful))?;
        into.set(task.resting(&candidate.q, candidate.opens));
        Some((candidate.reachable, candidate.opens))
    }

    /// Writes the goal that a robot at `from` could use soonest, at the earliest time worth trying.
    pub fn nearest(&self, cx: &Context<'_>, from: &[f64], t: f64, into: &mut Point) -> bool {
        let task = cx.task;
        if let Target::Region { lower, upper } = task.goal.target() {
            into.set(task.resting(from, self.reachable));
            into.q.iter_mut().enumerate().for_each(|(i, q)| *q = q.clamp(lower[i], upper[i]));
            return true;
        }
        let arrivals = self
            .candidates
            .iter()
            .map(|goal| (goal, goal.opens.max(t + task.space.travel_time(from, &goal.q))));
        let best = arrivals.min_by(|a, b| a.1.total_cmp(&b.1));
        best.map(|(goal, _)| into.set(task.resting(&goal.q, goal.opens))).is_some()
    }

    /// Whether a robot that arrives at the goal configuration `q` at `t` may stay as the goal asks.
    pub fn admits(&self, cx: &Context<'_>, q: &[f64], t: f64) -> bool {
        let goal = &cx.task.goal;
        if !(goal.earliest()..=goal.latest()).contains(&t) {
            return false;
        }
        match self.candidates.iter().find(|candidate| candidate.q == q) {
            Some(known) if goal.stay() == f64::INFINITY || cx.task.is_static() => t >= known.opens,
            _ => cx.check(Motion::standing(q, t, t + goal.stay())).is_ok(),
        }
    }
}

/// A configuration within the limits from the goal's region or sampler, for an arrival at `t`.
pub fn sample(cx: &mut Context<'_>, t: f64, near: Option<&[f64]>) -> Option<Vec<f64>> {
    let (ranges, random) = (cx.task.space.coordinates(), &mut cx.random);
    let q: Vec<f64> = match cx.task.goal.target() {
        Target::Region { lower, upper } => {
            let value =
                |i: usize| random.between(lower[i].max(ranges[i].lower()), upper[i].min(ranges[i].upper()));
            (0..ranges.len()).map(value).collect()
        }
        Target::Sampled(sampler) => sampler.sample(t, near, &mut || random.unit())?,
        _ => return None,
    };
    let fits = q.len() == ranges.len()
        && q.iter().zip(ranges).all(|(q, range)| q.is_finite() && range.contains(*q, 1e-9));
    fits.then_some(q)
}

impl Candidate {
    /// `Err` if `q` is of no use at any time, with a time at which it is blocked unless it is too far.
    fn new(cx: &Context<'_>, q: Vec<f64>) -> Result<Self, Option<(Vec<f64>, f64)>> {
        let (task, validity) = (cx.task, cx.call.validity);
        let (reachable, latest) = (task.arrival_bound(&q, &q).max(task.goal.earliest()), task.goal.latest());
        if reachable > latest {
            return Err(None);
        }
        let mut candidate = Self { q, reachable, floor: reachable, opens: reachable };
        if task.goal.stay() == f64::INFINITY {
            let Err(blocked) = cx.check(Motion::standing(&candidate.q, reachable, f64::INFINITY)) else {
                return Ok(candidate);
            };
            (candidate.floor, candidate.opens) =
                (blocked.time().unwrap_or(reachable), task.settles_at.min(latest).max(reachable));
            if let Err(blocked) = cx.check(Motion::standing(&candidate.q, candidate.opens, f64::INFINITY)) {
                return Err(Some((candidate.q, blocked.time().unwrap_or(candidate.opens))));
            }
            candidate.narrow(cx, 0.05);
            return Ok(candidate);
        }
        // Step over the spans in which it is certainly blocked; the gaps left between are too short to use.
        while !cx.is_interrupted() {
            let Err(blocked) =
                cx.check(Motion::standing(&candidate.q, candidate.opens, candidate.opens + task.goal.stay()))
            else {
                break;
            };
            let Some(time) = blocked.time() else { break };
            let until = validity.blocked_until(&candidate.q, time);
            let nudge = task.shortest_piece().min(1e-6 * task.diameter).max(1e-15 * until.abs());
            if until > latest || until == f64::INFINITY {
                return Err(Some((candidate.q, time)));
            } else if until < candidate.opens + 1e-3 * (until - task.start.t) + nudge {
                break;
            }
            (candidate.floor, candidate.opens) = (until, (until + nudge).min(latest));
        }
        Ok(candidate)
    }

    /// For a held goal: closes in on its last contact, to within a share `precision` of the duration.
    fn narrow(&mut self, cx: &Context<'_>, precision: f64) {
        let (start, shortest) = (cx.task.start.t, cx.task.shortest_piece().min(1e-5));
        while self.opens - self.floor > precision * (self.floor - start) + shortest && !cx.is_interrupted() {
            // Cutting near the floor keeps the number of steps low when the world settles very late.
            let middle = ((self.floor + self.opens) / 2.0)
                .min(self.floor + 4.0 * (self.floor - start + cx.task.diameter));
            let is_free = cx.check(Motion::standing(&self.q, middle, self.opens));
            match is_free.and_then(|()| cx.check(Motion::standing(&self.q, middle, middle))) {
                Ok(()) if middle < self.opens => self.opens = middle,
                Err(blocked) if middle > self.floor => {
                    self.floor = blocked.time().unwrap_or(middle).max(middle)
                }
                _ => break,
            }
        }
    }
}
