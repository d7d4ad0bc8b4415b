//! Planning a cell in one call.

use std::time::Instant;

use strrt_planner::{Improvement, Planner, Status, Termination};

use crate::calm::{before_calming, calmed};
use crate::cell::Cell;
use crate::error::Result;
use crate::failure::Failure;
use crate::floors::Floors;
use crate::job::Job;
use crate::planners::PlanOptions;
use crate::robot_plan::RobotPlan;
use crate::solution::Solution;
use crate::{diagnosis, team};

impl Cell {
    /// Plans the robots that have goals.
    ///
    /// Several robots, several goals, or a goal with tool moves are planned one leg after another, and then
    /// replanned in small groups. Robots that must each give way to the other are planned at once, in their joint
    /// space. The result need not be optimal for the team. The iterations of all legs count
    /// towards `stop`.
    ///
    /// Finding no plan is a [`Solution::failure`], not an error. It fails where no robot has a goal, or the
    /// planner cannot take the problem. The planning clock starts with this call.
    pub fn plan(&self, options: &PlanOptions, stop: &Termination) -> Result<Solution> {
        self.plan_with(options, stop, &mut |_| {})
    }

    /// As [`Cell::plan`], and calls `on_plan` for each plan with an earlier last arrival.
    pub fn plan_with(
        &self,
        options: &PlanOptions,
        stop: &Termination,
        on_plan: &mut dyn FnMut(Improvement),
    ) -> Result<Solution> {
        if self.schedule.stops.len() > 1 || self.members()?[0].1.stops[0].needs_posture() {
            return team::plan(self, options, stop, on_plan);
        }
        let began = Instant::now();
        let (robot, job @ Job { problem, stops, .. }) = self.planned()?;
        if let Some(failure) = diagnosis::tilted(job, 0, &job.start().q) {
            return Ok(Solution::refusal(failure.at(robot.name(), Some(0)), began));
        }
        let mut planner = self.planner(options)?;
        let (pose, start_time) = (stops[0].pose.as_ref(), problem.start().t());
        if let Some(failure) = pose.and_then(|pose| diagnosis::out_of_reach(pose, problem.goal(), start_time))
        {
            return Ok(Solution::refusal(failure.at(robot.name(), Some(0)), began));
        }
        // The planner's own clock misses the making of the checker and of itself.
        let set_up = began.elapsed().as_secs_f64();
        let progress = |step: &Improvement| Improvement::new(set_up + step.seconds, step.arrival);
        let (searching, calms) = (Instant::now(), options.calms(stop));
        let mut search =
            |stop: &Termination| planner.solve_with(stop, &mut |step, _| on_plan(progress(step)));
        let mut outcome = if calms { search(&before_calming(stop, 1)) } else { search(stop) };
        if calms && *outcome.status() == Status::Timeout && !stop.is_met(outcome.iterations(), false) {
            outcome = search(&stop.remainder(searching, outcome.iterations()));
        }
        let (checker, left) = (|| self.stage.checker(robot), stop.remainder(searching, 0));
        let calm = outcome
            .trajectory()
            .filter(|_| calms)
            .map(|way| calmed((job, 0), way, &checker, (options.seed, &left)));
        let trajectory = calm.transpose()?.flatten().or_else(|| outcome.trajectory().cloned());
        let seconds = began.elapsed().as_secs_f64();

        let failure = match (outcome.status(), pose) {
            (Status::Solved, _) => None,
            (Status::Timeout, Some(pose)) => {
                diagnosis::blocked(pose, problem.goal(), start_time, &self.validity()?)
                    .or_else(|| Some(Failure::of_search(&Status::Timeout)))
            }
            (status, _) => Some(Failure::of_search(status).naming(robot.joint_names())),
        };
        let goal = (!matches!(outcome.status(), Status::StartInCollision(_))).then_some(0);
        let robots = trajectory.map(|found| RobotPlan::new(robot.name(), robot.joint_names(), found));
        Ok(Solution {
            robots: robots.into_iter().collect(),
            failure: failure.map(|failure| failure.at(robot.name(), goal)),
            lower_bound: Some(outcome.lower_bound()).filter(|bound| bound.is_finite()),
            seconds,
            iterations: Some(outcome.iterations()),
            improvements: outcome.improvements().iter().map(progress).collect(),
        })
    }

    /// The planner that [`Cell::plan`] runs, to solve in several calls or to read its trees. Fails
    /// unless the cell has exactly one goal.
    pub fn planner(&self, options: &PlanOptions) -> Result<Box<dyn Planner + Send>> {
        let mut planner = options.build(self.problem()?.clone(), self.validity()?)?;
        Floors::new(self)?.of(0).into_iter().for_each(|floor| planner.use_floor(floor.clone()));
        Ok(planner)
    }
}
