//! Planning a scene in one call.

use std::time::Instant;

use strrt_planner::{Improvement, Planner, Status, Termination};

use crate::scene::Job;
use crate::{Error, Plan, PlanOptions, PlanStatus, RobotPlan, Scene, diagnosis, team};

impl Scene {
    /// Plans the robots that have goals.
    ///
    /// Several robots, or several goals, are planned one leg after another, and then replanned in small
    /// groups. That is neither complete nor optimal for the team. The iterations of all legs count
    /// towards `stop`.
    ///
    /// Finding no plan is a [`PlanStatus`], not an error. It fails where no robot has a goal, or the
    /// planner cannot take the problem. The planning clock starts with this call.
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
        if self.schedule().stops.len() > 1 {
            return team::plan(self, options, stop, &mut on_plan).map_err(|error| self.blame(error));
        }
        let began = Instant::now();
        let (robot, Job { problem, stops }) = self.planned()?;
        let mut planner = self.planner(options)?;
        let (pose, start_time) = (stops[0].pose.as_ref(), problem.start().t());
        if let Some((status, reason)) =
            pose.and_then(|pose| diagnosis::out_of_reach(pose, problem.goal(), start_time))
        {
            return Ok(self.refusal(status, reason, began));
        }
        // The planner's own clock misses the making of the checker and of itself.
        let set_up = began.elapsed().as_secs_f64();
        let progress = |step: &Improvement| Improvement::new(set_up + step.seconds, step.arrival);
        let outcome = planner.solve_with(stop, &mut |step, _| on_plan(progress(step)));
        let planning_seconds = began.elapsed().as_secs_f64();

        let status = match outcome.status() {
            Status::Solved => PlanStatus::Solved,
            Status::Infeasible | Status::StartInCollision(_) | Status::GoalNeverFree(_) => {
                PlanStatus::Infeasible
            }
            _ => PlanStatus::Timeout,
        };
        let cause = match pose.filter(|_| *outcome.status() == Status::Timeout) {
            Some(pose) => diagnosis::blocked(pose, problem.goal(), start_time, &self.validity()?),
            None => None,
        };
        let robots = outcome
            .trajectory()
            .map(|found| RobotPlan::new(robot.name(), robot.joint_names(), found.clone()));
        Ok(Plan {
            status,
            reason: (status != PlanStatus::Solved)
                .then(|| cause.unwrap_or_else(|| outcome.status().to_string())),
            lower_bound: Some(outcome.lower_bound()).filter(|bound| bound.is_finite()),
            load_seconds: Some(self.load_seconds()),
            planning_seconds: Some(planning_seconds),
            iterations: Some(outcome.iterations()),
            improvements: outcome.improvements().iter().map(progress).collect(),
            ..Plan::new(robots)
        })
    }

    /// The answer of a call that began at `began` and saw no use in searching.
    pub(crate) fn refusal(&self, status: PlanStatus, reason: String, began: Instant) -> Plan {
        Plan {
            status,
            reason: Some(reason),
            load_seconds: Some(self.load_seconds()),
            planning_seconds: Some(began.elapsed().as_secs_f64()),
            ..Plan::new([])
        }
    }

    /// The planner that [`Scene::plan`] runs, to solve in several calls or to read its trees. Fails
    /// unless the scene has exactly one goal.
    pub fn planner(&self, options: &PlanOptions) -> Result<Box<dyn Planner + Send>, Error> {
        options.build(self.problem()?.clone(), self.validity()?).map_err(|error| self.blame(error))
    }
}
