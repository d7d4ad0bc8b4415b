//! Prioritised planning for several robots, and for sequences of goals.
//!
//! The unit of work is a leg: one robot's way to its next goal, planned against all that is planned
//! so far. So of any two robots at any time, the one planned later was proven free of the other, and
//! a set of complete routes is safe as a whole, in whatever order its legs were planned or replanned.

mod construct;
mod draft;
mod failure;
mod improve;
mod leg;
mod record;
mod route;
mod survey;
mod worker;

use std::sync::Arc;

use spacetime_core::{Contact, Validity};

use self::route::Route;
pub(crate) use self::worker::plan;
use crate::error::Result;
use crate::scene::{Job, Stage, StopId};
use crate::{Scene, SceneRobot};

/// A route for each member. Routes are shared between drafts, and told apart by their address.
type Routes = Vec<Arc<Route>>;

/// The robots to plan, and their surroundings.
struct Team<'a> {
    members: Vec<(&'a SceneRobot, &'a Job)>,
    /// The order that the scene fixes.
    order: Option<&'a [usize]>,
    /// Every goal, each after those that it waits for.
    stops: &'a [StopId],
    /// The earliest start. From then on every robot stands at its start.
    begin: f64,
    /// With each member's fixed links. A member's own proof leaves those out, so the others must keep
    /// off them even while the rest of that member is not planned.
    stage: Stage,
}

impl<'a> Team<'a> {
    fn new(scene: &'a Scene) -> Result<Self> {
        let (members, mut stage) = (scene.members()?, scene.stage());
        members.iter().for_each(|(robot, _)| stage.add_fixed_links(robot));
        let begin = members.iter().map(|(_, job)| job.problem.start().t()).fold(f64::INFINITY, f64::min);
        let schedule = scene.schedule();
        Ok(Self { members, order: schedule.order.as_deref(), stops: &schedule.stops, begin, stage })
    }

    fn len(&self) -> usize {
        self.members.len()
    }

    fn name(&self, member: usize) -> &str {
        self.members[member].0.name()
    }

    fn job(&self, member: usize) -> &'a Job {
        self.members[member].1
    }

    /// Each member at its start.
    fn unplanned(&self) -> Routes {
        self.members.iter().map(|(_, job)| Arc::new(Route::new(job))).collect()
    }

    /// What is free for `member` among `others`, each with its route and the time when it is gone.
    fn validity<'r>(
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
    fn culprit(&self, member: usize, contact: &Contact) -> Option<usize> {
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
