//! Planning a scene, and checking a plan against it.

use strrt_planner::{Improvement, Planner, Termination};
use strrt_tasks::{Error, PlanOptions, RobotPlan, Violation};

use crate::plan::Plan;
use crate::scene::Scene;

/// By how many seconds a plan's `arrival_time` may differ from the end of its trajectories.
const ARRIVAL_SLACK: f64 = 1e-6;

impl Scene {
    /// Plans the robots that have goals, as [`Cell::plan`](strrt_tasks::Cell::plan) does.
    ///
    /// Finding no plan is a [`PlanStatus`](crate::PlanStatus), not an error. It fails where no robot has a
    /// goal, or the planner cannot take the problem. The planning clock starts with this call.
    pub fn plan(&self, options: &PlanOptions, stop: &Termination) -> Result<Plan, Error> {
        self.plan_with(options, stop, |_| {})
    }

    /// As [`Scene::plan`], and calls `on_plan` for each plan with an earlier last arrival.
    pub fn plan_with(
        &self,
        options: &PlanOptions,
        stop: &Termination,
        mut on_plan: impl FnMut(Improvement),
    ) -> Result<Plan, Error> {
        let solution =
            self.cell().plan_with(options, stop, &mut on_plan).map_err(|error| self.blame(error))?;
        Ok(Plan::found(solution, self.load_seconds()))
    }

    /// The planner that [`Scene::plan`] runs, to solve in several calls or to read its trees. Fails
    /// unless the scene has exactly one goal.
    pub fn planner(&self, options: &PlanOptions) -> Result<Box<dyn Planner + Send>, Error> {
        self.cell().planner(options).map_err(|error| self.blame(error))
    }

    /// The earliest thing wrong with `plan`, or `None` if it is valid, as
    /// [`Cell::check`](strrt_tasks::Cell::check) judges. It fails where no robot has a goal.
    pub fn check(&self, plan: &Plan) -> Result<Option<Violation>, Error> {
        let first =
            self.cell().check(plan.solved().unwrap_or_default()).map_err(|error| self.blame(error))?;
        Ok(match plan.solved() {
            Ok(_) => first.or_else(|| wrong_arrival_time(plan)),
            Err(why) => first.map(|missing| Violation::mismatch(missing.robot(), why)),
        })
    }
}

fn wrong_arrival_time(plan: &Plan) -> Option<Violation> {
    let (stated, real) = (plan.arrival_time()?, RobotPlan::last_arrival(plan.robots())?);
    let message = format!("arrival_time is {stated}, but the last robot arrives at {real}");
    ((stated - real).abs() > ARRIVAL_SLACK).then(|| Violation::mismatch(None, message))
}
