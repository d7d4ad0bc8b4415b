//! What a user should know of a plan that the proof accepts.

use strrt_tasks::error::Printable;
use strrt_tasks::{Body, CellRobot, RobotPlan};

use crate::plan::Plan;
use crate::scene::Scene;

impl Scene {
    /// What happens during `plan` that [`Scene::check`] does not count as a fault:
    ///
    /// - A link lies wholly inside a closed mesh that is not `solid`.
    /// - A known motion runs through a link that no coordinate moves, which no plan can help.
    pub fn warnings_about(&self, plan: &Plan) -> Vec<String> {
        let parts = plan.solved().unwrap_or_default();
        let warnings = self.robots().iter().filter_map(|robot| self.unseen_contacts(robot, parts)).flatten();
        warnings.map(|warning| Printable(&warning).to_string()).collect()
    }

    /// The plan's lower bound, unless that says only that no robot arrives before it starts, as a pose's may.
    /// For messages; not part of the API.
    #[doc(hidden)]
    pub fn telling_bound(&self, plan: &Plan) -> Option<f64> {
        let mut starts = self.robots().iter().filter_map(|robot| Some(robot.problem()?.start().t()));
        plan.lower_bound()
            .filter(|bound| Some(*bound) == plan.arrival_time() || starts.all(|start| start < *bound))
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
        let fixed = world.fixed_link_contacts(body, (begin, end)).into_iter().map(|found| {
            let (other, link, time) = (found.other(), found.body(), found.time());
            format!("{other} runs into {link} at t={time:.4}; no coordinate moves that link, so no plan can avoid it")
        });
        Some(inside.chain(fixed).collect())
    }
}
