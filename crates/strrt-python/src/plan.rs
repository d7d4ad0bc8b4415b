//! `strrt.Plan`

use std::path::PathBuf;

use pyo3::prelude::*;
use strrt::Status;
use strrt::scene::RobotPlan;
use strrt::tasks::Cause;

use crate::error::{OrRaise, refuse};
use crate::trajectory::Trajectory;

/// The action, the part, and when it begins and ends.
type Event = (String, String, f64, f64);
/// A robot's name, its joints, its trajectory, its goal times and its events.
pub type Part = (String, Vec<String>, Trajectory, Vec<f64>, Vec<Event>);
/// The cause, the robot, the goal, and whether it is proven.
pub type Failure = (&'static str, Option<String>, Option<usize>, bool);

#[pyclass(frozen, module = "strrt._native")]
pub struct Plan(pub strrt::Plan);

#[pymethods]
impl Plan {
    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Self> {
        strrt::Plan::load(path).map(Self).or_raise()
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        strrt::Plan::parse(text).map(Self).or_raise()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).or_raise()
    }

    fn status(&self) -> String {
        self.0.status().to_string()
    }

    fn reason(&self) -> Option<&str> {
        self.0.reason()
    }

    fn failure(&self) -> Option<Failure> {
        self.0.failure().map(failure)
    }

    fn arrival_time(&self) -> Option<f64> {
        self.0.arrival_time()
    }

    fn lower_bound(&self) -> Option<f64> {
        self.0.lower_bound()
    }

    fn planning_seconds(&self) -> Option<f64> {
        self.0.planning_seconds()
    }

    fn iterations(&self) -> Option<u64> {
        self.0.iterations()
    }

    fn improvements(&self) -> Vec<(f64, f64)> {
        self.0.improvements().iter().map(|step| (step.seconds, step.arrival)).collect()
    }

    fn robots(&self) -> Vec<Part> {
        self.0.robots().iter().map(part).collect()
    }

    /// The text, and its warnings.
    fn export(
        &self,
        format: &str,
        robot: Option<&str>,
        rate: Option<f64>,
        stamp: bool,
    ) -> PyResult<(String, Vec<String>)> {
        let export = self.0.export(robot).or_raise()?;
        let export = rate.into_iter().try_fold(export, |export, hertz| export.at_rate(hertz)).or_raise()?;
        match format {
            "csv" | "events" if stamp => {
                refuse("stamp", "is for the format `ros`; a table has the plan's own times")
            }
            "events" if rate.is_some() => refuse("rate", "is for a trajectory, not for events"),
            "events" => Ok((export.events_to_csv(), Vec::new())),
            "csv" => Ok((export.to_csv(), Vec::new())),
            "ros" => {
                let export = if stamp { export.stamped().or_raise()? } else { export };
                Ok((export.to_ros().or_raise()?, export.ros_warnings()))
            }
            _ => refuse("format", format!("`{format}` is not `csv`, `ros` or `events`")),
        }
    }
}

pub fn part(robot: &RobotPlan) -> Part {
    let trajectory = Trajectory(robot.trajectory().clone());
    let events = robot
        .events()
        .iter()
        .map(|event| (event.action().to_string(), event.part().into(), event.begin(), event.end()));
    (robot.name().into(), robot.joint_names().into(), trajectory, robot.goal_times().into(), events.collect())
}

pub fn failure(failure: &strrt::scene::Failure) -> Failure {
    (cause(failure.cause()), failure.robot().map(str::to_owned), failure.goal(), failure.is_proven())
}

fn cause(cause: &Cause) -> &'static str {
    match cause {
        Cause::Search(status) => word(status),
        Cause::OutOfReach => "out_of_reach",
        Cause::PoseBlocked(_) => "pose_blocked",
        Cause::Teammates(_) => "teammates",
        Cause::GoalsCollide(_) => "goals_collide",
        Cause::ToolMove(_) => "tool_move",
        Cause::Tilt => "tilt",
        _ => "other",
    }
}

/// How a search ended.
pub fn word(status: &Status) -> &'static str {
    match status {
        Status::Solved => "solved",
        Status::Timeout => "timeout",
        Status::Infeasible => "window_too_early",
        Status::StartInCollision(_) => "start_in_collision",
        Status::GoalNeverFree(_) => "goal_never_free",
        Status::TimeBoundTooEarly => "time_bound_too_early",
        Status::CannotBrake(_) => "cannot_brake",
        Status::Unproven => "unproven",
        _ => "other",
    }
}
