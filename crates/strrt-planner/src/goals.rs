//! Goal configurations, each with the earliest time at which it can be used.
//!
//! That time is a real lower bound on the arrival, and spares the guess at a range of goal times.

use spacetime_core::{Motion, Problem, Target};

use crate::context::Context;
use crate::outcome::Status;
use crate::path::{Knot, Point};
use crate::task::{Task, fits};

/// Goals drawn from a region or a sampler are kept up to this number; then new ones replace them.
const MOST_KEPT: usize = 64;

/// A plan meets the lower bound when it is within this share of its duration.
const TOLERANCE: f64 = 1e-4;

/// The most samples in a search for the earliest meeting with a goal that moves.
const MEETING_TRIES: i32 = 12;
/// That search steps over a time with no goal by this share of the time to cross the space, doubled each round;
/// and past one that is too early by this many times what it lacks, and once more each round.
const MEETING_STEP: f64 = 1.0 / 64.0;
const MEETING_OVERSHOOT: f64 = 1.5;

/// With this many useful goals in hand, half of the draws ask for a new one.
const ENOUGH_GOALS: f64 = 4.0;
/// By how much a sampler's configuration may exceed the limits.
const SAMPLER_SLACK: f64 = 1e-9;

/// The shares of the duration to which a held goal's opening is found: for a first plan, and then.
const FIRST_PRECISION: f64 = 0.05;
const FINAL_PRECISION: f64 = TOLERANCE / 4.0;
/// No more closely than these seconds, and in steps of at most this many times the duration.
const FINEST_OPENING: f64 = 1e-5;
const LONGEST_LEAP: f64 = 4.0;
/// A goal opens just after a blocked span: by these shares of the time to cross the space, and of the clock.
const NUDGE: (f64, f64) = (1e-6, 1e-15);
/// A blocked span that is a smaller share of the duration is not worth stepping over.
const LEAST_SPAN: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Candidate {
    pub q: Vec<f64>,
    v: Vec<f64>,
    a: Vec<f64>,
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
    /// A lower bound for the configurations that are left out because the check could not judge them.
    unjudged: f64,
    /// For a goal that moves: the earliest state at which one edge from the start can meet it.
    meeting: Option<Point>,
}

/// Why a goal configuration is of no use at any time.
enum Fault {
    TooFar,
    Blocked(Vec<f64>, f64),
    /// With the earliest arrival that the limits allow.
    Unproven(f64),
}

impl Goals {
    /// `Err` is why no plan can exist, with a lower bound; or a timeout, after which to try again.
    pub fn new(cx: &mut Context<'_>) -> Result<Self, (Status, f64)> {
        let (task, validity) = (cx.task, cx.call.validity);
        let (start, goal) = (&task.start, &task.goal);
        let arrival_at = |q: &Vec<f64>| {
            let mut state = Point::default();
            task.arrive(q, start.t, &mut state);
            task.arrival_bound(q, q, &state.v)
        };
        let (known, reachable) = match (&task.listed, goal.target()) {
            (Some(all), _) => (all.clone(), all.iter().map(arrival_at).reduce(f64::min).unwrap_or(start.t)),
            (_, Target::Region { lower, upper }) => {
                let nearest = (0..lower.len()).map(|i| start.q[i].clamp(lower[i], upper[i])).collect();
                (vec![nearest], task.arrival_bound(lower, upper, &task.rest))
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
        if let Err(blocked) = cx.check(Motion::standing(&start.q, start.t, start.t)) {
            let contact = || Status::StartInCollision(validity.contact(&start.q, start.t));
            return Err((if blocked.is_unproven() { Status::Unproven } else { contact() }, reachable));
        } else if let Some(coordinate) =
            task.edges.overshoots(start.knot()).filter(|_| task.sampler().is_none() || goal.stay() > 0.0)
        {
            return Err((Status::CannotBrake(coordinate), reachable));
        } else if reachable > goal.latest() {
            return Err((Status::Infeasible, reachable));
        }
        let is_complete = task.listed.is_some();
        let (mut candidates, mut blocked, mut unjudged) = (Vec::new(), None, f64::INFINITY);
        for (index, q) in known.into_iter().enumerate().filter(|_| !task.goal_moves) {
            if index > 0 && cx.is_interrupted() {
                return Err((Status::Timeout, reachable));
            }
            match Candidate::new(cx, q) {
                Ok(candidate) => candidates.push(candidate),
                Err(Fault::TooFar) => {}
                Err(Fault::Blocked(q, t)) => blocked = blocked.or(Some((q, t))),
                Err(Fault::Unproven(t)) => unjudged = unjudged.min(t),
            }
        }
        if is_complete && candidates.is_empty() && unjudged.is_finite() {
            return Err((Status::Unproven, reachable));
        } else if is_complete && candidates.is_empty() {
            return Err((
                Status::GoalNeverFree(blocked.and_then(|(q, t)| validity.contact(&q, t))),
                reachable,
            ));
        }
        candidates.sort_by(|a, b| a.opens.total_cmp(&b.opens));
        let mut goals = Self { candidates, is_complete, reachable, unjudged, meeting: None };
        if task.goal_moves {
            let mut meeting = Point::default();
            goals.meeting =
                goals.meet(cx, start.knot(), goal.latest(), None, &mut meeting).then_some(meeting);
        }
        Ok(goals)
    }

    /// No plan arrives before this time.
    pub fn lower_bound(&self) -> f64 {
        self.least(|candidate| candidate.floor).min(self.unjudged)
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
        self.lower_bound() + (self.lower_bound() - cx.task.start.t) * TOLERANCE + cx.task.edges.overhead()
    }

    /// Narrows down when each held goal opens, from good enough for a first plan to as good as can be.
    pub fn sharpen(&mut self, cx: &Context<'_>) {
        if cx.task.goal.stay() == f64::INFINITY {
            self.candidates.iter_mut().for_each(|candidate| candidate.narrow(cx, FINAL_PRECISION));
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
            task.arrive(&sample(cx, when, None)?, when, into);
            return Some((task.arrival_bound(&into.q, &into.q, &into.v), when));
        }
        let is_useful =
            |candidate: &&Candidate| candidate.opens < bound || candidate.opens == task.goal.latest();
        let useful = self.candidates.iter().filter(is_useful).count();
        if !self.is_complete && cx.random.chance(1.0 / (1.0 + useful as f64 / ENOUGH_GOALS)) {
            let candidate = sample(cx, when, None).and_then(|q| Candidate::new(cx, q).ok())?;
            into.set(candidate.knot());
            let times = (candidate.reachable, candidate.opens);
            if self.candidates.len() >= MOST_KEPT {
                self.candidates.sort_by(|a, b| a.opens.total_cmp(&b.opens));
                self.candidates.remove(MOST_KEPT / 2 + cx.random.index(MOST_KEPT / 2));
            }
            self.candidates.push(candidate);
            return Some(times);
        }
        let candidate = self.candidates.iter().filter(is_useful).nth(cx.random.index(useful))?;
        into.set(candidate.knot());
        Some((candidate.reachable, candidate.opens))
    }

    /// Writes the goal that a robot at `from` could use soonest, at the earliest time worth trying.
    pub fn nearest(&self, cx: &Context<'_>, from: &[f64], t: f64, into: &mut Point) -> bool {
        let task = cx.task;
        if let Target::Region { lower, upper } = task.goal.target() {
            into.set(task.resting(from, self.reachable));
            let clamp = |q: &mut [f64]| (0..q.len()).for_each(|i| q[i] = q[i].clamp(lower[i], upper[i]));
            clamp(&mut into.q);
            task.edges.face(from, &mut into.q);
            clamp(&mut into.q);
            return true;
        }
        if let Some(meeting) = &self.meeting {
            into.set(meeting.knot());
            return true;
        }
        let arrivals = self
            .candidates
            .iter()
            .map(|goal| (goal, goal.opens.max(t + task.space.travel_time(from, &goal.q))));
        let best = arrivals.min_by(|a, b| a.1.total_cmp(&b.1));
        best.map(|(goal, _)| into.set(goal.knot())).is_some()
    }

    /// The seconds of travel from `q` to the nearest goal that is known; none if none is.
    pub fn travel_time(&self, task: &Task, q: &[f64]) -> f64 {
        let known = self.candidates.iter().map(|goal| &goal.q).chain(self.meeting.iter().map(|goal| &goal.q));
        known.map(|goal| task.space.travel_time(q, goal)).reduce(f64::min).unwrap_or(0.0)
    }

    /// The earliest arrival worth trying with any goal that is known.
    pub fn first_chance(&self) -> f64 {
        self.meeting.as_ref().map_or(self.opens(), |meeting| meeting.t)
    }

    /// For a goal that moves: writes the earliest state, by `latest`, at which one edge from `from` meets it.
    pub fn meet(
        &self,
        cx: &mut Context<'_>,
        from: Knot<'_>,
        latest: f64,
        near: Option<&[f64]>,
        into: &mut Point,
    ) -> bool {
        let (task, mut state) = (cx.task, Point::default());
        // The latest time known to be too early and the earliest that will do, each with the time that it lacks.
        let (mut early, mut late) = (None::<(f64, f64)>, None::<(f64, f64)>);
        let mut t = self.opens().max(from.t);
        for round in 0..MEETING_TRIES {
            let near = if state.q.is_empty() { near } else { Some(&state.q[..]) };
            let lack = sample(cx, t, near).and_then(|q| {
                task.arrive(&q, t, &mut state);
                Some(from.t + cx.least_time(from, state.knot(), f64::INFINITY, TOLERANCE)? - t)
            });
            let lack = lack.unwrap_or(MEETING_STEP * task.diameter * 2f64.powi(round));
            if lack <= 0.0 {
                into.set(state.knot());
            }
            *(if lack <= 0.0 { &mut late } else { &mut early }) = Some((t, lack));
            let precision = TOLERANCE * (t - task.start.t) + task.edges.shortest_piece();
            t = match (early, late) {
                (Some((a, lacks)), Some((b, spare))) if b - a > precision && -spare > precision => {
                    (a + (b - a) * lacks / (lacks - spare) + precision / 2.0).min(b - precision / 2.0)
                }
                (Some((a, lacks)), None) if a < latest => {
                    (a + (MEETING_OVERSHOOT + f64::from(round)) * lacks + precision).min(latest)
                }
                _ => break,
            };
        }
        late.is_some_and(|(t, _)| t <= latest)
    }

    /// Whether a robot that arrives at the goal configuration `q` at `t` may stay as the goal asks.
    pub fn is_safe(&self, cx: &Context<'_>, q: &[f64], t: f64) -> bool {
        let goal = &cx.task.goal;
        if !(goal.earliest()..=goal.latest()).contains(&t) {
            return false;
        }
        match self.candidates.iter().find(|candidate| candidate.q == q) {
            Some(known) if goal.stay() == f64::INFINITY || cx.task.is_static() => t >= known.opens,
            _ => cx.sift(Motion::standing(q, t, t + goal.stay())).is_ok(),
        }
    }
}

/// A configuration within the limits from the goal's region or sampler, for an arrival at `t`.
pub fn sample(cx: &mut Context<'_>, t: f64, near: Option<&[f64]>) -> Option<Vec<f64>> {
    let (ranges, random) = (cx.task.space.coordinates(), &mut cx.random);
    let (q, slack): (Vec<f64>, _) = match (&cx.task.listed, cx.task.goal.target()) {
        (None, Target::Region { lower, upper }) => {
            let value = |i: usize| {
                let inside = random.between(lower[i].max(ranges[i].lower()), upper[i].min(ranges[i].upper()));
                inside.clamp(lower[i], upper[i])
            };
            ((0..ranges.len()).map(value).collect(), Problem::POSITION_TOLERANCE)
        }
        (None, Target::Sampled(sampler)) => (sampler.sample(t, near, &mut || random.unit())?, SAMPLER_SLACK),
        _ => return None,
    };
    fits(&cx.task.space, &q, slack).then_some(q)
}

impl Candidate {
    fn knot(&self) -> Knot<'_> {
        Knot { t: self.opens, q: &self.q, v: &self.v, a: &self.a }
    }

    fn new(cx: &Context<'_>, q: Vec<f64>) -> Result<Self, Fault> {
        let (task, validity, mut state) = (cx.task, cx.call.validity, Point::default());
        task.arrive(&q, task.start.t, &mut state);
        let (reachable, latest) =
            (task.arrival_bound(&q, &q, &state.v).max(task.goal.earliest()), task.goal.latest());
        if reachable > latest {
            return Err(Fault::TooFar);
        }
        let mut candidate = Self { q, v: state.v, a: state.a, reachable, floor: reachable, opens: reachable };
        if task.goal.stay() == f64::INFINITY {
            let Err(blocked) = cx.check(Motion::standing(&candidate.q, reachable, f64::INFINITY)) else {
                return Ok(candidate);
            };
            (candidate.floor, candidate.opens) =
                (blocked.time().unwrap_or(reachable), task.settles_at.min(latest).max(reachable));
            if let Err(blocked) = cx.check(Motion::standing(&candidate.q, candidate.opens, f64::INFINITY)) {
                let contact = Fault::Blocked(candidate.q, blocked.time().unwrap_or(candidate.opens));
                return Err(if blocked.is_unproven() { Fault::Unproven(candidate.floor) } else { contact });
            }
            candidate.narrow(cx, FIRST_PRECISION);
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
            let nudge = task.edges.shortest_piece().min(NUDGE.0 * task.diameter).max(NUDGE.1 * until.abs());
            if until > latest || until == f64::INFINITY {
                return Err(Fault::Blocked(candidate.q, time));
            } else if until < candidate.opens + LEAST_SPAN * (until - task.start.t) + nudge {
                break;
            }
            (candidate.floor, candidate.opens) = (until, (until + nudge).min(latest));
        }
        Ok(candidate)
    }

    /// For a held goal: closes in on its last contact, to within a share `precision` of the duration.
    fn narrow(&mut self, cx: &Context<'_>, precision: f64) {
        let (start, shortest) = (cx.task.start.t, cx.task.edges.shortest_piece().min(FINEST_OPENING));
        while self.opens - self.floor > precision * (self.floor - start) + shortest && !cx.is_interrupted() {
            // Cutting near the floor keeps the number of steps low when the world settles very late.
            let middle = ((self.floor + self.opens) / 2.0)
                .min(self.floor + LONGEST_LEAP * (self.floor - start + cx.task.diameter));
            let is_free = cx.check(Motion::standing(&self.q, middle, self.opens));
            match is_free.and_then(|()| cx.check(Motion::standing(&self.q, middle, middle))) {
                Ok(()) if middle < self.opens => self.opens = middle,
                Err(blocked) if middle > self.floor && !blocked.is_unproven() => {
                    self.floor = blocked.time().unwrap_or(middle).max(middle)
                }
                _ => break,
            }
        }
    }
}
