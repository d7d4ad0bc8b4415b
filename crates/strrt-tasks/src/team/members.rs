//! The robots to plan, and their surroundings.

use std::collections::BTreeMap;
use std::sync::Arc;

use spacetime_core::Contact;

use super::route::{Leg, Route};
use crate::cell::Cell;
use crate::check::play::Play;
use crate::check::upkeep::first_miss;
use crate::error::Result;
use crate::floors::Floors;
use crate::handling::history::{History, Track};
use crate::handling::surroundings::Surroundings;
use crate::job::{Job, StopId};
use crate::robot::CellRobot;
use crate::robot_plan::RobotPlan;
use crate::stage::Stage;

/// A route for each member. Routes are shared between drafts, and told apart by their address.
pub(crate) type Routes = Vec<Arc<Route>>;

/// Legs that may serve again, by their goals.
pub(crate) type Legs = BTreeMap<StopId, Arc<Leg>>;

/// The robots to plan, and their surroundings.
pub(crate) struct Team<'a> {
    pub cell: &'a Cell,
    pub members: Vec<(&'a CellRobot, &'a Job)>,
    /// The order that the cell fixes.
    pub order: Option<&'a [usize]>,
    /// Every goal, each after those that it waits for.
    pub stops: &'a [StopId],
    /// The earliest start. From then on every robot stands at its start.
    pub begin: f64,
    /// Without the parts, but with each member's fixed links. A member's own proof leaves those out, so the others must keep
    /// off them even while the rest of that member is not planned.
    stage: Stage,
    /// What each member is committed to, if they are under way.
    commitments: Option<Routes>,
    pub floors: Floors,
}

impl<'a> Team<'a> {
    pub fn new(cell: &'a Cell, floors: Floors) -> Result<Self> {
        let (members, mut stage) = (cell.members()?, cell.without_parts.clone());
        members.iter().for_each(|(robot, _)| stage.add_fixed_links(robot));
        let begin = members.iter().map(|(_, job)| job.problem.start().t()).fold(f64::INFINITY, f64::min);
        let schedule = &cell.schedule;
        Ok(Self {
            cell,
            members,
            order: schedule.order.as_deref(),
            stops: &schedule.stops,
            begin,
            stage,
            commitments: None,
            floors,
        })
    }

    /// The members at the time `now`, each with a route that is all commitment.
    pub fn under_way(cell: &'a Cell, floors: Floors, now: f64, commitments: Routes) -> Result<Self> {
        Ok(Self { begin: now, commitments: Some(commitments), ..Self::new(cell, floors)? })
    }

    pub fn is_under_way(&self) -> bool {
        self.commitments.is_some()
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn name(&self, member: usize) -> &str {
        self.members[member].0.name()
    }

    pub fn job(&self, member: usize) -> &'a Job {
        self.members[member].1
    }

    /// Each member at its start, or at the end of its commitment.
    pub fn unplanned(&self) -> Routes {
        let at_starts = || self.members.iter().map(|(_, job)| Arc::new(Route::new(job))).collect();
        self.commitments.clone().unwrap_or_else(at_starts)
    }

    /// Routes as the caller gets them.
    pub fn plans(&self, routes: &Routes) -> Vec<RobotPlan> {
        let each = self.members.iter().zip(routes).map(|((robot, job), route)| {
            let times = Vec::from_iter(route.marks().iter().map(|marks| marks.arrives));
            let part = RobotPlan::new(robot.name(), robot.joint_names(), route.trajectory().clone())
                .with_events(job.events(&times));
            if job.stops.len() > 1 || job.stops[0].work.is_any() { part.with_goal_times(times) } else { part }
        });
        each.collect()
    }

    pub fn has_parts(&self) -> bool {
        !self.cell.inventory.parts.is_empty()
    }

    /// A member whose route is not complete is gone this many seconds after its next leg would begin.
    pub fn tracks<'r>(&'r self, routes: &'r Routes, grace: impl Fn(usize) -> f64) -> Vec<Track<'r>> {
        let tracks = self.members.iter().zip(routes).enumerate().map(|(member, ((robot, job), route))| {
            let gone_at =
                if route.is_complete(job) { route.gone_at(job) } else { route.departs() + grace(member) };
            Track {
                robot,
                stops: &job.stops,
                trajectory: route.trajectory(),
                marks: route.marks(),
                seats: route.seats(),
                gone_at,
            }
        });
        tracks.collect()
    }

    /// The obstacles, the parts where `tracks` let them lie, and the members that are `shown`.
    pub fn surroundings(&self, tracks: &[Track<'_>], shown: impl Fn(usize) -> bool) -> Result<Surroundings> {
        let mut surroundings = self.teammates(self.stage.clone(), tracks, shown)?;
        surroundings.history.add_lying(&mut surroundings.stage)?;
        Ok(surroundings)
    }

    /// `stage` with the members that are `shown`, and what they hold.
    pub fn teammates(
        &self,
        mut stage: Stage,
        tracks: &[Track<'_>],
        shown: impl Fn(usize) -> bool,
    ) -> Result<Surroundings> {
        let history = History::new(&self.cell.inventory, self.stops, tracks)?;
        for (member, track) in tracks.iter().enumerate().filter(|(member, _)| shown(*member)) {
            history.add_robot(&mut stage, member, track)?;
        }
        Ok(Surroundings { stage, history })
    }

    /// A member of complete routes that collides or misses a pose, and when. A leg is proven against all that was
    /// planned before it, but it also decides how long its part lies where, and that may be in the way of an
    /// earlier one. And a team that is under way has legs from a world that has changed since.
    pub fn audit(&self, routes: &Routes) -> Result<Option<(usize, f64)>> {
        if !self.is_under_way() && (self.len() == 1 || !self.has_parts()) {
            return Ok(None);
        }
        self.first_fault(routes, |_| f64::INFINITY)
    }

    /// As [`Team::audit`], up to a time for each member. One whose route is not complete is gone at its end.
    pub fn first_fault(&self, routes: &Routes, until: impl Fn(usize) -> f64) -> Result<Option<(usize, f64)>> {
        let tracks = self.tracks(routes, |_| 0.0);
        let play = Play::new(self.cell, &tracks, self.begin)?;
        let fault = |member: usize| {
            let contact = play.first_contact(member, until(member))?.map(|contact| contact.time());
            let miss = self.is_under_way().then(|| first_miss(&tracks[member], play.history(), self.begin));
            Ok(contact.into_iter().chain(miss.flatten()).reduce(f64::min).map(|t| (member, t)))
        };
        (0..self.len()).map(fault).find_map(Result::transpose).transpose()
    }

    /// The teammate that a contact of `member` is with, if it is with one.
    pub fn culprit(&self, member: usize, contact: &Contact) -> Option<usize> {
        let owns = |other: &usize| {
            let rest = contact.other().strip_prefix(self.name(*other));
            rest.is_some_and(|link| link.is_empty() || link.starts_with('/'))
        };
        (0..self.len())
            .filter(owns)
            .max_by_key(|other| self.name(*other).len())
            .filter(|other| *other != member)
    }
}
