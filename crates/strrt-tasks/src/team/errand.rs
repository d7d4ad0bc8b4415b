//! What is asked of one leg, and how hard it is sought.

use std::sync::Arc;

use spacetime_core::{Goal, Trajectory, Validity};
use strrt_planner::Status;

use super::route::Leg;
use crate::error::Result;
use crate::failure::ToolMove;
use crate::handling::arrival::{Arrival, Site};
use crate::handling::snag::{Snag, Trouble};
use crate::handling::station::Station;
use crate::handling::surroundings::Surroundings;
use crate::job::{Job, Stop, StopId};
use crate::pieces::{Knot, joined, moved};
use crate::robot::CellRobot;

/// A search may arrive this many times as late as is of use. Shortening a late plan finds a good one far
/// more often than a search in a tight window does.
const LOOSELY: f64 = 4.0;
/// How far the velocities of a way and a visit may differ where they meet.
const SEAM: f64 = 1e-8;

pub(super) struct Errand<'a> {
    pub id: StopId,
    pub robot: &'a CellRobot,
    pub job: &'a Job,
    pub from: Knot,
    /// When the goal may be reached, and the latest end of the leg that is of use.
    pub window: (f64, f64),
    pub due: f64,
    pub surroundings: Surroundings,
    /// What is free on the way.
    pub validity: Box<dyn Validity + Send>,
    /// A way that serves, for the search to go on from.
    pub rival: Option<Trajectory>,
}

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Iterations spent on a plan once there is one.
    pub polish: u64,
    /// While there is none, as many and these more.
    pub search: u64,
    pub intent: Intent,
}

/// What to do about a former leg to the same goal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Intent {
    /// Beat it, in the same posture.
    Polish,
    /// Seek a posture that is better for the job as a whole.
    Explore,
    /// Keep it if it still serves.
    Mend,
}

/// Why there is no leg.
#[derive(Clone, Debug)]
pub(super) enum Stuck {
    Search(Status),
    Snag(Snag),
}

pub(super) type Attempt<T = Leg> = std::result::Result<T, Stuck>;

impl From<Snag> for Stuck {
    fn from(snag: Snag) -> Self {
        Self::Snag(snag)
    }
}

impl Errand<'_> {
    pub fn stop(&self) -> &Stop {
        &self.job.stops[self.id.1]
    }

    /// The goal, with a pose on its carrier as that lies by then.
    pub fn goal(&self) -> Goal {
        let pose = self.stop().ties.on.and_then(|_| self.surroundings.history.pose_of(self.stop()));
        pose.map_or_else(
            || self.stop().goal.clone(),
            |pose| Goal::sampled(pose).dwell(self.stop().goal.stay()),
        )
    }

    /// The latest arrival that a search may return.
    pub fn latest(&self) -> f64 {
        self.window.1.min((self.from.t + LOOSELY * (self.due - self.from.t)).max(self.due))
    }

    pub fn site(&self) -> Option<Arc<Site>> {
        let (station, robot) =
            (Station::new(self.job, self.id.1, &self.surroundings.history)?, self.robot.body().urdf().ok()?);
        let (surroundings, robot) = (self.surroundings.clone(), robot.clone());
        Some(Arc::new(Site { station, surroundings, robot, id: self.id, window: self.window }))
    }

    /// The leg of a way that is proven free, and the visit that follows it.
    pub fn completed(&self, way: Trajectory, arrival: &Arrival) -> std::result::Result<Leg, Snag> {
        let end = Knot::last(&way);
        let visit = arrival.proven(&end.q, end.t)?;
        let first = Knot::of(&visit.trajectory, 0);
        if first.velocity.iter().zip(&end.velocity).any(|(a, b)| (a - b).abs() > SEAM) {
            return Err(Trouble::Limits.during(ToolMove::Approach));
        }
        Ok(Leg::visiting(way, arrival.choice.clone(), visit, self.job.problem.space()))
    }

    /// A former leg that still serves: at once, or else at its own time, after a wait.
    pub fn reused(&self, leg: &Leg, site: Option<&Arc<Site>>) -> Result<Option<Leg>> {
        let (first, from, space) = (Knot::of(&leg.way, 0), &self.from, self.job.problem.space());
        if (&first.q, &first.velocity) != (&from.q, &from.velocity) {
            return Ok(None);
        }
        let mut ways = Vec::from_iter((first.t == from.t).then(|| leg.way.clone()));
        if first.t != from.t && !self.stop().ties.follows {
            // Where times round differently, the pieces are not quite the same.
            let sooner = moved(&leg.way, &from.q, from.t, space).ok();
            ways.extend(sooner.filter(|way| space.first_violation(way, 1e-9).is_none()));
        }
        if first.t > from.t && from.rests() {
            ways.push(joined([&Trajectory::new([from.t], [&from.q])?, &leg.way], space)?);
        }
        let arrival =
            leg.visit.as_ref().zip(site).map(|((choice, _), site)| Arrival::new(site, (**choice).clone()));
        let serves = |way: Trajectory| match &arrival {
            Some(arrival) => {
                self.validity.check(way.motion()).ok()?;
                self.completed(way, arrival.as_ref().ok()?).ok()
            }
            None => {
                let (goal, end) = (self.goal(), Knot::last(&way));
                let is_there = goal.contains(space, &end.q, end.t, 1e-9)
                    && (self.window.0..=self.window.1).contains(&end.t);
                let is_free =
                    is_there && self.validity.check(way.motion().during(from.t, end.t + goal.stay())).is_ok();
                is_free.then(|| Leg::plain(way, self.stop().dwell, space))
            }
        };
        Ok(ways.into_iter().filter_map(serves).find(|leg| leg.end_time() <= self.due))
    }
}
