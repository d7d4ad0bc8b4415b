//! A cell whose parts are known to fit each other.

use std::sync::Arc;

use spacetime_core::{Problem, Validity};
use strrt_collision::{BallObstacle, BallWorld, Obstacle, World};

use super::schedule::Schedule;
use crate::error::{Error, Result};
use crate::handling::inventory::Inventory;
use crate::job::Job;
use crate::robot::CellRobot;
use crate::stage::Stage;

/// Robots with their goals, among obstacles: checked and ready to plan.
///
/// See the [crate documentation](crate) for an example.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(super) robots: Vec<CellRobot>,
    pub(super) obstacles: Vec<Obstacle>,
    pub(super) ball_obstacles: Vec<BallObstacle>,
    pub(crate) schedule: Schedule,
    /// The obstacles, and the robots whose motion is known.
    pub(crate) stage: Stage,
    /// The same but for the parts, whose places depend on the plan; and with nothing but the cell's rules.
    pub(crate) without_parts: Stage,
    pub(crate) vacant: Stage,
    pub(crate) inventory: Arc<Inventory>,
}

impl Cell {
    /// The robots, in the order given; there is at least one.
    pub fn robots(&self) -> &[CellRobot] {
        &self.robots
    }

    /// The obstacles among URDF robots; empty for balls.
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.obstacles
    }

    /// The obstacles among balls; empty for URDF robots.
    pub fn ball_obstacles(&self) -> &[BallObstacle] {
        &self.ball_obstacles
    }

    /// For URDF robots: the obstacles, and the robots whose motion is known.
    pub fn world(&self) -> Option<&World> {
        match &self.stage {
            Stage::Solids(world) => Some(world),
            Stage::Balls(_) => None,
        }
    }

    /// For balls: the obstacles, and the robots whose motion is known.
    pub fn ball_world(&self) -> Option<&BallWorld> {
        match &self.stage {
            Stage::Solids(_) => None,
            Stage::Balls(world) => Some(world),
        }
    }

    /// The problem of the robot to plan. Fails unless the cell has exactly one goal, with no tool moves.
    pub fn problem(&self) -> Result<&Problem> {
        self.planned().map(|(_, job)| &job.problem)
    }

    /// What is free for the robot to plan, and keeps its tilt and its link speeds. Fails as [`Cell::problem`] does.
    pub fn validity(&self) -> Result<Box<dyn Validity + Send>> {
        let (robot, job) = self.planned()?;
        Ok(job.constraints(0).over(self.stage.checker(robot)?.boxed()))
    }

    /// The robots to plan; there is at least one.
    pub(crate) fn members(&self) -> Result<Vec<(&CellRobot, &Job)>> {
        let members: Vec<_> = self.robots.iter().filter_map(|robot| Some((robot, robot.job()?))).collect();
        if members.is_empty() {
            let why = "no robot has a `start` and a `goal`, so there is nothing to plan or check";
            return Err(Error::at("robots", why));
        }
        Ok(members)
    }

    /// The robot with the cell's only goal.
    pub(crate) fn planned(&self) -> Result<(&CellRobot, &Job)> {
        match (self.members()?[0], self.schedule.stops.len()) {
            ((_, job), 1) if job.stops[0].work.is_any() => Err(Error::at(
                "robots",
                "the goal has straight moves or a part, but this is only for a plain goal",
            )),
            (only, 1) => Ok(only),
            (_, goals) => {
                let why = format!("there are {goals} goals, but this is only for one robot with one goal");
                Err(Error::at("robots", why))
            }
        }
    }
}
