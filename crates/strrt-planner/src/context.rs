//! What one thread works with during one call to a planner.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use spacetime_core::{Blocked, Motion, Screened, Trajectory, Validity};

use crate::incumbent::Incumbent;
use crate::outcome::Improvement;
use crate::path::{Knot, Path, Point};
use crate::random::Random;
use crate::task::{Task, fits};
use crate::termination::Termination;

/// The seconds over which a velocity is followed to find its part along a constraint.
const TANGENT_STEP: f64 = 1e-2;

/// What the threads of one call share.
pub struct Call<'a> {
    pub task: &'a Task,
    pub validity: &'a dyn Validity,
    pub best: &'a Incumbent,
    pub stop: &'a Termination,
    pub began: Instant,
    /// Planning time spent in earlier calls.
    pub seconds_before: f64,
    /// Set by a thread that leaves early, so that a panic in the user's code ends the call.
    pub abandoned: AtomicBool,
}

impl Call<'_> {
    pub fn seconds(&self) -> f64 {
        self.seconds_before + self.began.elapsed().as_secs_f64()
    }
}

pub type OnPlan<'a> = &'a mut dyn FnMut(&Improvement, &Trajectory);

pub struct Context<'a> {
    pub call: &'a Call<'a>,
    pub task: &'a Task,
    pub random: Random,
    /// Done by this thread in this call.
    pub iterations: u64,
    /// A plan that arrives by this time meets the lower bound.
    pub good_enough: f64,
    /// When a search that has a plan ends.
    pub search_stop: Termination,
    /// Only the calling thread has one.
    on_plan: Option<OnPlan<'a>>,
    edge: Path,
    shifted: Path,
    aligned: Point,
    /// The goal state that the goal's sampler was last asked to admit, and its answer.
    asked: (Point, bool),
    /// The latest arrival that it has refused, of those that would have been better.
    refused: f64,
}

impl<'a> Context<'a> {
    pub fn new(call: &'a Call<'a>, random: Random, on_plan: Option<OnPlan<'a>>) -> Self {
        let (edge, shifted, aligned) = Default::default();
        Self {
            call,
            task: call.task,
            random,
            iterations: 0,
            good_enough: f64::NEG_INFINITY,
            search_stop: call.stop.clone(),
            on_plan,
            edge,
            shifted,
            aligned,
            asked: Default::default(),
            refused: f64::NEG_INFINITY,
        }
    }

    /// Whether the call is over. Any loop that may run long asks this, or [`Context::next_iteration`].
    #[inline]
    pub fn is_over(&self) -> bool {
        let (call, arrival) = (self.call, self.call.best.arrival());
        self.iterations >= call.stop.iterations
            || arrival <= self.good_enough
            || if arrival.is_finite() {
                call.stop.first_solution || self.is_late()
            } else {
                self.is_interrupted()
            }
    }

    /// Whether a search that has a plan is out of time, or cancelled.
    #[inline]
    pub fn is_late(&self) -> bool {
        self.search_stop.is_interrupted(self.call.began) || self.call.abandoned.load(Ordering::Relaxed)
    }

    /// Whether the call is out of time, or cancelled.
    #[inline]
    pub fn is_interrupted(&self) -> bool {
        self.call.stop.is_interrupted(self.call.began) || self.call.abandoned.load(Ordering::Relaxed)
    }

    /// Begins an iteration, unless the call is over.
    #[inline]
    pub fn next_iteration(&mut self) -> bool {
        self.announce();
        let goes_on = !self.is_over();
        self.iterations += u64::from(goes_on);
        goes_on
    }

    pub fn announce(&mut self) {
        if let Some(on_plan) = &mut self.on_plan {
            self.call.best.announce(*on_plan);
        }
    }

    /// The best arrival on any thread; infinite while there is no plan.
    #[inline]
    pub fn bound(&self) -> f64 {
        self.call.best.arrival()
    }

    /// As [`Incumbent::offer`], if the goal admits the path's end.
    pub fn offer(&mut self, path: &Path) -> bool {
        path.arrival() <= self.bound()
            && self.admits(path.last())
            && self.call.best.offer(self.task, path, || self.call.seconds())
    }

    /// As [`GoalSampler::admits`](spacetime_core::GoalSampler::admits), which may be costly.
    pub fn admits(&mut self, goal: Knot<'_>) -> bool {
        let Some(sampler) = self.task.sampler() else { return true };
        let (asked, answer) = &mut self.asked;
        if asked.t != goal.t || asked.q != goal.q {
            asked.set(goal);
            *answer = self.call.best.ends_at(goal) || sampler.admits(goal.q, goal.t);
        }
        if !*answer && (goal.t > self.refused || self.refused >= self.call.best.arrival()) {
            self.refused = goal.t;
        }
        *answer
    }

    /// The earliest time to try next, below an arrival that the goal admits. Halving the way to one that it
    /// has refused closes in on the first that will do.
    pub fn floor_below(&self, admitted: f64) -> f64 {
        if self.refused < admitted { (self.refused + admitted) / 2.0 } else { f64::NEG_INFINITY }
    }

    /// Whether the goal has refused an arrival at `t` in the last question that it was asked.
    pub fn has_refused(&self, t: f64) -> bool {
        self.asked.0.t == t && !self.asked.1 && !self.asked.0.q.is_empty()
    }

    /// Moves a state onto the path constraint, if there is one, and turns its velocity along it. Tells
    /// whether it moved; `None` if it is of no use.
    #[inline]
    pub fn project(&mut self, q: &mut [f64], v: &mut [f64]) -> Option<bool> {
        let (space, validity, before) = (&self.task.space, self.call.validity, &mut self.aligned.q);
        (*q).clone_into(before);
        validity.project(q).then_some(())?;
        if q == before {
            return Some(false);
        }
        if v.iter().any(|v| *v != 0.0) {
            let ahead = before;
            (0..q.len()).for_each(|i| ahead[i] = q[i] + TANGENT_STEP * v[i]);
            validity.project(ahead).then_some(())?;
            let excess = (self.task.straight_time(q, ahead) / TANGENT_STEP).max(1.0);
            (0..q.len()).for_each(|i| v[i] = (ahead[i] - q[i]) / (TANGENT_STEP * excess));
        }
        fits(space, q, 0.0).then_some(true)
    }

    /// Slows a state until the validity check's own limits allow its velocity.
    pub fn restrain(&mut self, q: &[f64], v: &mut [f64]) {
        if v.iter().any(|v| *v != 0.0) {
            self.aligned.q.clear();
            self.aligned.q.extend(q.iter().zip(&*v).map(|(q, v)| q + TANGENT_STEP * v));
            let excess = (self.call.validity.least_time(q, &self.aligned.q) / TANGENT_STEP).max(1.0);
            v.iter_mut().for_each(|v| *v /= excess);
        }
    }

    /// As [`Edges::least_time`](crate::edges::Edges::least_time), within the validity check's own limits too.
    #[inline]
    pub fn literal_time(&self, from: Knot<'_>, to: Knot<'_>, longest: f64, precision: f64) -> Option<f64> {
        self.task.edges.least_time(from, to, self.call.validity.least_time(from.q, to.q), longest, precision)
    }

    #[inline]
    pub fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        self.call.validity.check(motion)
    }

    /// As [`Context::check`], for a motion that is likely to be blocked.
    #[inline]
    pub fn sift(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        sift(self.call.validity, motion)
    }

    /// Whether the limits allow the edge between two states, the short way round, and it passes the screen.
    #[inline]
    pub fn screen_edge(&mut self, from: Knot<'_>, to: Knot<'_>) -> Result<Screened, Blocked> {
        self.ask_about_edge(from, to, |validity, motion| validity.screen(motion))
    }

    /// Whether they allow it and it is free, for an edge that has passed the screen.
    pub fn prove_edge(&mut self, from: Knot<'_>, to: Knot<'_>) -> Result<(), Blocked> {
        self.ask_about_edge(from, to, |validity, motion| validity.check(motion))
    }

    /// Both in turn.
    pub fn check_edge(&mut self, from: Knot<'_>, to: Knot<'_>) -> Result<(), Blocked> {
        self.ask_about_edge(from, to, sift)
    }

    #[inline]
    fn ask_about_edge<T>(
        &mut self,
        from: Knot<'_>,
        to: Knot<'_>,
        ask: impl FnOnce(&dyn Validity, Motion<'_>) -> Result<T, Blocked>,
    ) -> Result<T, Blocked> {
        if !self.build_edge(from, to) {
            return Err(Blocked::somewhere());
        }
        // A goal tree that ignores the clock may reach back before the start, when the world had yet to
        // settle. Its edges are only ever used later than that.
        let early = self.task.start.t - from.t;
        if early > 0.0 && from.t < self.task.settles_at && self.task.is_static() {
            self.shifted.clone_from(&self.edge);
            self.shifted.times.iter_mut().for_each(|t| *t = self.task.start.t + (*t - from.t));
            return ask(self.call.validity, self.shifted.motion())
                .map_err(|blocked| blocked.time().map_or(blocked, |t| Blocked::at(t - early)));
        }
        ask(self.call.validity, self.edge.motion())
    }

    #[inline]
    fn build_edge(&mut self, from: Knot<'_>, to: Knot<'_>) -> bool {
        self.edge.restart(from);
        self.task.edges.join(&mut self.edge, from, self.task.align(to, from.q, &mut self.aligned))
    }

    /// The edge that was last asked about.
    pub fn last_edge(&self) -> &Path {
        &self.edge
    }

    /// As [`Context::literal_time`], the short way round.
    #[inline]
    pub fn least_time(&mut self, from: Knot<'_>, to: Knot<'_>, longest: f64, precision: f64) -> Option<f64> {
        let to = self.task.align(to, from.q, &mut self.aligned);
        self.task.edges.least_time(from, to, self.call.validity.least_time(from.q, to.q), longest, precision)
    }

    /// Appends the edge that [`Context::check_edge`] builds to `path`, which ends at `from` but for
    /// whole turns and a shift in time. False if the limits do not allow it.
    pub fn append_edge(&mut self, path: &mut Path, from: Knot<'_>, to: Knot<'_>) -> bool {
        let is_allowed = self.build_edge(from, to);
        let (end, shift) = (path.len() - 1, path.arrival() - from.t);
        for knot in self.edge.knots().skip(1) {
            self.aligned.set(knot.at(knot.t + shift));
            for (i, _) in self.task.space.coordinates().iter().enumerate().filter(|(_, range)| range.wraps())
            {
                self.aligned.q[i] += path.knot(end).q[i] - from.q[i];
            }
            path.push(self.aligned.knot());
        }
        is_allowed
    }
}

#[inline]
fn sift(validity: &dyn Validity, motion: Motion<'_>) -> Result<(), Blocked> {
    if validity.screen(motion)? == Screened::Proven { Ok(()) } else { validity.check(motion) }
}
