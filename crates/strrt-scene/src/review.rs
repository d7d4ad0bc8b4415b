//! What a user should know of a plan that the proof accepts.

use spacetime_core::Contact;
use strrt_collision::Distance;
use strrt_tasks::error::{Error, Printable};
use strrt_tasks::{Body, CellRobot, RobotPlan};

use crate::plan::Plan;
use crate::scene::Scene;

impl Scene {
    /// What happens during `plan` that [`Scene::check`] does not count as a fault:
    ///
    /// - Two bodies touch, or come within the clearance, which only `allowed_contacts` lets them.
    /// - A link lies wholly inside a closed mesh that is not `solid`.
    /// - A known motion runs through a link that no coordinate moves, which no plan can help.
    pub fn warnings_about(&self, plan: &Plan) -> Vec<String> {
        let parts = plan.solved().unwrap_or_default();
        let warnings = self.robots().iter().filter_map(|robot| self.unseen_contacts(robot, parts)).flatten();
        self.used_allowances(parts)
            .into_iter()
            .chain(warnings)
            .map(|warning| Printable(&warning).to_string())
            .collect()
    }

    /// How close a planned robot, with what it holds, comes to anything else during `plan`, as
    /// [`Cell::least_distance`](strrt_tasks::Cell::least_distance) finds. It fails unless the plan is one for this scene.
    pub fn least_distance(&self, plan: &Plan) -> Result<Option<Distance>, Error> {
        self.cell().least_distance(plan.solved().map_err(Error::new)?)
    }

    /// The plan's lower bound, unless that says only that no robot arrives before it starts, as a pose's may.
    /// For messages; not part of the API.
    #[doc(hidden)]
    pub fn telling_bound(&self, plan: &Plan) -> Option<f64> {
        let mut starts = self.robots().iter().filter_map(|robot| Some(robot.problem()?.start().t()));
        plan.lower_bound()
            .filter(|bound| Some(*bound) == plan.arrival_time() || starts.all(|start| start < *bound))
    }

    fn used_allowances(&self, parts: &[RobotPlan]) -> Vec<String> {
        let has_any = self.recipe().doc.allowed_contacts.as_ref().is_some_and(|pairs| !pairs.is_empty());
        let used = has_any.then(|| self.cell().allowed_contacts(parts).ok()).flatten().unwrap_or_default();
        used.iter().map(|contact| format!("the plan relies on `allowed_contacts`: {contact}")).collect()
    }

    /// `None` unless it is a URDF robot that the plan moves.
    fn unseen_contacts(&self, robot: &CellRobot, parts: &[RobotPlan]) -> Option<Vec<String>> {
        let (Body::Urdf(body), world, problem) = (robot.body(), self.world()?, robot.problem()?) else {
            return None;
        };
        let trajectory = RobotPlan::find(parts, robot.name(), robot.joint_names()).ok()?.trajectory();
        let (begin, end) = (trajectory.start_time(), trajectory.end_time() + problem.goal().stay());
        let inside =
            world.checker(body).enclosures(trajectory.motion().during(begin, end)).into_iter().map(|found| {
                format!(
                    "{} is wholly inside {} at t={:.4}, but a mesh counts only by its triangles; \
                 give it `solid: true` if it is not hollow",
                    found.body(),
                    found.other(),
                    found.time()
                )
            });
        // A part leaves its own motion when it is picked.
        let is_picked = |found: &Contact| {
            parts
                .iter()
                .flat_map(RobotPlan::events)
                .any(|event| event.part() == found.other() && event.end() < found.time())
        };
        let fixed = world.fixed_link_contacts(body, (begin, end)).into_iter().filter(|found| !is_picked(found)).map(|found| {
            let (other, link, time) = (found.other(), found.body(), found.time());
            format!("{other} runs into {link} at t={time:.4}; no coordinate moves that link, so no plan can avoid it")
        });
        Some(inside.chain(fixed).collect())
    }
}
