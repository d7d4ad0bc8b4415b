//! A robot's route, cut where it is still free to change.

use std::sync::Arc;

use nalgebra::Isometry3;
use spacetime_core::{Space, Trajectory};

use crate::error::Result;
use crate::job::{Job, Stop};
use crate::pieces::{Knot, joined, quickest_stop};
use crate::team::{Commitment, Leg, Route};

/// A cut leaves no piece shorter than this, in seconds: its acceleration would be lost in rounding.
const SHORTEST: f64 = 1e-3;

/// A robot's motion so far, as a cycle finds it.
pub(super) struct Course<'a> {
    job: &'a Job,
    /// From about the cycle's time on.
    pub motion: Trajectory,
    /// Those that are for the job's goals, each with its seat if that is past.
    legs: Vec<(Arc<Leg>, Option<Isometry3<f64>>)>,
    /// The end of the commitment.
    pub until: f64,
    /// How many of the legs are committed: their tool moves or dwells have begun by then, and are seen through.
    fixed: usize,
    /// Up to when `motion` may be followed with no goal in view.
    pub harmless_until: f64,
}

impl<'a> Course<'a> {
    /// `lasting` has a seat for each of the first legs of `route` that are for the goals of `job`.
    pub fn new(
        job: &'a Job,
        route: &Route,
        lasting: impl Iterator<Item = Option<Isometry3<f64>>>,
        (now, until): (f64, f64),
    ) -> Result<Self> {
        let times = route.trajectory().times();
        let since = times[times.partition_point(|t| *t < now).saturating_sub(1)];
        let motion = route.trajectory().cut(since, f64::INFINITY)?;
        let (legs, until) =
            (Vec::from_iter(route.legs().iter().cloned().zip(lasting)), snapped(times, until));
        let has_begun = |((leg, _), stop): &(&(Arc<Leg>, _), &Stop)| match stop.work.is_straight {
            true => sets_out(&leg.way) < until || leg.marks.begins <= until,
            false => leg.marks.begins <= until,
        };
        let fixed = legs.iter().zip(&job.stops).take_while(has_begun).count();
        let harmless_until = match legs.get(fixed) {
            Some((leg, _)) if !job.stops[fixed].work.is_straight => leg.way.end_time(),
            None if legs.len() == route.legs().len() => f64::INFINITY,
            _ => until,
        };
        Ok(Self { job, motion, legs, until, fixed, harmless_until })
    }

    /// The route that is all commitment.
    pub fn committed(&self) -> Result<Route> {
        let (space, ends) = (self.job.problem.space(), self.free_at());
        let mut motion = self.motion.cut(f64::NEG_INFINITY, ends)?;
        if self.fixed < self.job.stops.len() {
            motion = standing_until(motion, ends, space)?;
        } else if !self.job.end_of(&motion).rests() {
            motion = self.motion_until(self.harmless_until)?;
        }
        Ok(self.route(motion))
    }

    /// A route that follows `motion`, with the committed legs and no others.
    pub fn route(&self, motion: Trajectory) -> Route {
        let (legs, seats) = self.legs[..self.fixed].iter().cloned().unzip();
        Route::committed(legs, Commitment { motion, seats })
    }

    /// `committed`, and then the legs that are left.
    pub fn resumed(&self, committed: &Route) -> Result<Route> {
        let mut legs = Vec::from_iter(self.legs.iter().map(|(leg, _)| leg.clone()));
        if let Some(leg) = legs.get_mut(self.fixed).filter(|leg| leg.way.start_time() < self.free_at()) {
            *leg = Arc::new(leg.after(self.free_at(), self.job.problem.space())?);
        }
        committed.with_legs(self.job, legs)
    }

    /// When the last committed leg is over, if that is after the commitment.
    pub fn free_at(&self) -> f64 {
        let last = self.legs[..self.fixed].last().map(|(leg, _)| leg.end_time().max(leg.marks.leaves));
        last.unwrap_or(self.until).max(self.until)
    }

    /// The motion up to about `t`, but at least the committed one, and then the quickest stop.
    pub fn motion_until(&self, t: f64) -> Result<Trajectory> {
        let (space, free_at) = (self.job.problem.space(), self.free_at());
        let t = if t > free_at { snapped(self.motion.times(), t) } else { free_at };
        let head = standing_until(self.motion.cut(f64::NEG_INFINITY, t)?, free_at, space)?;
        joined([&head, &quickest_stop(&self.job.end_of(&head), space)?], space)
    }

    /// Breaks off the work at a goal that can no longer be seen through, or gives up a last goal that cannot be held.
    /// False if there is none.
    pub fn break_off(&mut self) -> Result<bool> {
        let Some(last) = self.fixed.checked_sub(1) else { return Ok(false) };
        let (leg, stop) = (self.legs[last].0.clone(), &self.job.stops[last]);
        if leg.marks.done > self.until || stop.is_held() {
            self.fixed = last;
        } else if self.free_at() > self.until {
            self.legs[last].0 = Arc::new(leg.over_by(self.until)?);
        } else {
            return Ok(false);
        }
        self.legs.truncate(self.fixed);
        self.harmless_until = self.until;
        Ok(true)
    }
}

/// The first time from `t` on that is a knot's, or well away from all.
fn snapped(times: &[f64], mut t: f64) -> f64 {
    let next = times.partition_point(|time| *time < t);
    if next > 0 {
        t = t.max(times[next - 1] + SHORTEST);
    }
    times.get(next).copied().filter(|next| *next < t + SHORTEST).unwrap_or(t)
}

/// When a way that may begin with a wait leaves its place.
fn sets_out(way: &Trajectory) -> f64 {
    let waits = way.positions().take_while(|q| *q == way.motion().knot(0)).count();
    way.times()[waits - 1]
}

fn standing_until(motion: Trajectory, t: f64, space: &Space) -> Result<Trajectory> {
    match Knot::last(&motion) {
        end if end.t < t => joined([&motion, &Trajectory::new([t], [&end.q])?], space),
        _ => Ok(motion),
    }
}
