//! The robots to plan, and their surroundings.

use std::sync::Arc;

use spacetime_core::{Contact, Validity};

use super::route::Route;
use crate::cell::Cell;
use crate::error::Result;
use crate::job::{Job, StopId};
use crate::robot::CellRobot;
use crate::stage::Stage;

/// A route for each member. Routes are shared between drafts, and told apart by their address.
pub(super) type Routes = Vec<Arc<Route>>;

/// The robots to plan, and their surroundings.
pub(super) struct Team<'a> {
    pub members: Vec<(&'a CellRobot, &'a Job)>,
    /// The order that the cell fixes.
    pub order: Option<&'a [usize]>,
    /// Every goal, each after those that it waits for.
    pub stops: &'a [StopId],
    /// The earliest start. From then on every robot stands at its start.
    pub begin: f64,
    /// With each member's fixed links. A member's own proof leaves those out, so the others must keep
    /// off them even while the rest of that member is not planned.
    stage: Stage,
}

impl<'a> Team<'a> {
    pub fn new(cell: &'a Cell) -> Result<Self> {
        let (members, mut stage) = (cell.members()?, cell.stage.clone());
        members.iter().for_each(|(robot, _)| stage.add_fixed_links(robot));
        let begin = members.iter().map(|(_, job)| job.problem.start().t()).fold(f64::INFINITY, f64::min);
        let schedule = &cell.schedule;
        Ok(Self { members, order: schedule.order.as_deref(), stops: &schedule.stops, begin, stage })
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

    /// Each member at its start.
    pub fn unplanned(&self) -> Routes {
        self.members.iter().map(|(_, job)| Arc::new(Route::new(job))).collect()
    }

    /// What is free for `member` among `others`, each with its route and the time when it is gone.
    pub fn validity<'r>(
        &self,
        member: usize,
        others: impl IntoIterator<Item = (usize, &'r Route, f64)>,
    ) -> Result<Box<dyn Validity + Send>> {
        let mut stage = self.stage.clone();
        for (other, route, gone_at) in others.into_iter().filter(|other| other.0 != member) {
            stage.add(self.members[other].0, route.trajectory().clone(), gone_at)?;
        }
        Ok(stage.checker(self.members[member].0)?.boxed())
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
