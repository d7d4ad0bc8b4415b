//! What a robot to plan is asked to do.

use spacetime_core::{Goal, Problem, Space, State};
use strrt_collision::PoseGoal;

use crate::error::{Error, Result, Within};
use crate::step::Step;
use crate::values::{self, forbid};

const MAX_GOALS: usize = 1000;

/// A goal of a cell: which of the robots to plan, and which of its goals.
pub(crate) type StopId = (usize, usize);

#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// The start, the limits and the last goal.
    pub problem: Problem,
    /// The goals in turn; there is at least one.
    pub stops: Vec<Stop>,
}

#[derive(Clone, Debug)]
pub(crate) struct Stop {
    pub name: Option<String>,
    /// Its stay is the dwell, unless it is the last goal and held.
    pub goal: Goal,
    /// The goal once more, if it is a pose, for messages about it.
    pub pose: Option<PoseGoal>,
    /// Seconds from the arrival until the goal is done.
    pub dwell: f64,
    /// The names of `after`, until the cell has looked them up.
    pub waits: Vec<String>,
    /// The goals that must be done before this one is reached.
    pub after: Vec<StopId>,
    /// The goals that have this one in `after`.
    pub waiters: Vec<StopId>,
}

impl Stop {
    fn new(step: Step, is_last: bool) -> Result<Self> {
        let Step { name, goal, pose, dwell, hold, after: waits } = step;
        forbid(&[("hold", hold.is_some() && !is_last)], "is only for the last goal; use `dwell`")?;
        name.as_deref().map(values::require_name).transpose().within("name")?;
        if values::time(dwell).within("dwell")? < 0.0 {
            return Err(Error::at("dwell", format!("{dwell} is not a duration")));
        }
        let is_held = hold.unwrap_or(is_last && goal.stay() == f64::INFINITY);
        let goal = goal.dwell(if is_held { f64::INFINITY } else { dwell });
        Ok(Self { name, goal, pose, dwell, waits, after: Vec::new(), waiters: Vec::new() })
    }
}

impl Job {
    pub fn new(space: Space, start: State, steps: Vec<Step>) -> Result<Self> {
        let (count, mut stops) = (steps.len(), Vec::<Stop>::new());
        if !(1..=MAX_GOALS).contains(&count) {
            return Err(Error::at("goals", format!("has {count} entries, but needs 1 to {MAX_GOALS}")));
        }
        let problem = |stop: &Stop, place: &str| {
            Problem::new(space.clone(), start.clone(), stop.goal.clone())
                .map_err(|error| Error::at(error.what().replacen("goal", place, 1), error.why()))
        };
        for (i, step) in steps.into_iter().enumerate() {
            let place = format!("goals[{i}]");
            if let Some(name) =
                step.name.as_ref().filter(|_| stops.iter().any(|other| other.name == step.name))
            {
                return Err(Error::at(format!("{place}.name"), format!("`{name}` comes twice")));
            }
            stops.push(Stop::new(step, i + 1 == count).within(&place)?);
            problem(&stops[i], &place)?;
        }
        Ok(Self { problem: problem(&stops[count - 1], "goal")?, stops })
    }

    /// A goal in a sentence about its robot.
    pub fn goal_name(&self, stop: usize) -> String {
        match &self.stops[stop].name {
            Some(name) => format!("its goal `{name}`"),
            None if self.stops.len() > 1 => format!("its goals[{stop}]"),
            None => "its goal".to_owned(),
        }
    }

    /// A goal as another robot refers to it.
    pub fn label(&self, robot: &str, stop: usize) -> String {
        match &self.stops[stop].name {
            Some(name) => format!("{robot}/{name}"),
            None if stop + 1 < self.stops.len() => format!("{robot}/goals[{stop}]"),
            None => robot.to_owned(),
        }
    }
}

impl Job {
    /// The problem of the leg from `from` to the goal `stop`, given as `goal`.
    pub fn leg(&self, stop: usize, from: State, goal: Goal) -> Result<Problem> {
        let (space, velocity) = (self.problem.space(), self.problem.start_velocity());
        let problem = Problem::new(space.clone(), from, goal)?;
        let is_under_way = stop == 0 && space.max_acceleration().is_some();
        Ok(if is_under_way { problem.with_start_velocity(velocity)? } else { problem })
    }
}
