//! The start and the goal of a robot to plan.

use spacetime_core::{Goal, Space, State};
use strrt_collision::{Obstacle, Robot};

use super::configuration::Partial;
use super::document::RobotDoc;
use super::files::Files;
use super::goal::{self, document::GoalDoc};

use super::values::{self, needed};
use strrt_tasks::error::{Error, Result, Within};
use strrt_tasks::{Body, CellRobot as SceneRobot, Step};

/// Reads the start and the goals of one robot.
pub(super) struct Reader<'a, 'f> {
    pub body: &'a Body,
    pub names: &'a [String],
    pub obstacles: &'a [Obstacle],
    pub files: &'a mut Files<'f>,
}

impl Reader<'_, '_> {
    pub fn planned(&mut self, doc: &RobotDoc, space: Space) -> Result<SceneRobot> {
        let state = Partial::new(self.body, doc.start_state.as_deref(), self.files).within("start_state")?;
        let given = if doc.start_state.is_some() {
            doc.start.as_ref()
        } else {
            Some(needed(doc.start.as_ref(), "start")?)
        };
        let start = state.configuration(given, self.files).within("start")?;
        let steps = match &doc.goals {
            Some(_) if doc.goal.is_some() => {
                return Err(Error::at("goals", "give `goal` or `goals`, not both"));
            }
            Some(goals) => {
                let step = |(i, goal)| self.step(goal, &start).within(format_args!("goals[{i}]"));
                goals.iter().enumerate().map(step).collect::<Result<_>>()?
            }
            None => vec![self.step(needed(doc.goal.as_ref(), "goal")?, &start).within("goal")?],
        };
        let start = State::new(start, values::time(doc.start_time.unwrap_or(0.0)).within("start_time")?);
        let mut robot = SceneRobot::planned(&doc.name, self.body.clone(), space, start, steps)?;
        let mut rates = |given| Partial::new(self.body, None, self.files)?.completed(Some(given), self.files);
        if let Some(velocity) = &doc.start_velocity {
            robot = robot.with_start_velocity(rates(velocity).within("start_velocity")?)?;
        }
        if let Some(acceleration) = &doc.start_acceleration {
            robot = robot.with_start_acceleration(rates(acceleration).within("start_acceleration")?)?;
        }
        Ok(robot)
    }

    fn step(&mut self, doc: &GoalDoc, start: &[f64]) -> Result<Step> {
        let mut step = self.target(doc, start)?.dwell(doc.dwell.unwrap_or(0.0));
        if let Some(window) = &doc.window {
            let (earliest, latest) = values::span(window).within("window")?;
            step = step.window(earliest, latest);
        }
        step = doc.name.iter().fold(step, Step::name);
        step = doc.hold.into_iter().fold(step, Step::hold);
        goal::work::read(doc, doc.after.iter().flatten().fold(step, Step::after))
    }

    fn robot(&self) -> Result<&Robot> {
        match self.body {
            Body::Urdf(robot) => Ok(robot),
            _ => Err(Error::new("is only for a robot with a `urdf`")),
        }
    }

    fn target(&mut self, doc: &GoalDoc, start: &[f64]) -> Result<Step> {
        let kinds = [
            ("configurations", doc.configurations.is_some() || doc.state.is_some()),
            ("region", doc.region.is_some()),
            ("pose", doc.pose.is_some()),
            ("poses", doc.poses.is_some()),
        ];
        let mut given = kinds.iter().filter(|kind| kind.1).map(|kind| kind.0);
        match (given.next(), given.next()) {
            (Some(first), Some(second)) => {
                let first = if doc.state.is_some() { "state" } else { first };
                return Err(Error::at(second, format!("give `{first}` or `{second}`, not both")));
            }
            (None, _) => {
                return Err(Error::new("needs the key `configurations` or `region`, `pose` or `state`"));
            }
            _ => {}
        }
        Ok(if let Some(pose) = &doc.pose {
            let robot = self.robot().within("pose")?.clone();
            Step::pose(goal::pose::read(pose, &robot, start, self.obstacles, self.files).within("pose")?)
        } else if let Some(poses) = &doc.poses {
            let robot = self.robot().within("poses")?.clone();
            Step::pose(
                goal::pose::read_all(poses, &robot, start, self.obstacles, self.files).within("poses")?,
            )
        } else if let Some(region) = &doc.region {
            values::require_values(&region.lower, self.names.len()).within("region.lower")?;
            values::require_values(&region.upper, self.names.len()).within("region.upper")?;
            Step::new(Goal::region(region.lower.clone(), region.upper.clone()))
        } else {
            Step::new(Goal::configurations(self.configurations(doc, start)?))
        })
    }

    fn configurations(&mut self, doc: &GoalDoc, start: &[f64]) -> Result<Vec<Vec<f64>>> {
        let state = Partial::new(self.body, doc.state.as_deref(), self.files).within("state")?;
        let Some(all) = &doc.configurations else { return Ok(vec![state.over(start).within("state")?]) };
        let each = all.iter().enumerate();
        each.map(|(i, given)| {
            state.configuration(Some(given), self.files).within(format_args!("configurations[{i}]"))
        })
        .collect()
    }
}
