//! What a robot to plan is asked to do.

use spacetime_core::{Goal, Problem, Space, State, Trajectory};
use strrt_collision::PoseGoal;
use strrt_collision::tool::{LinkSpeed, Upright};

use crate::body::Body;
use crate::constraints::Constraints;
use crate::error::{Error, Result, Within};
use crate::event::Event;
use crate::pieces::Knot;
use crate::step::Step;
use crate::values::{self, forbid};
use crate::work::Work;

const MAX_GOALS: usize = 1000;

/// A goal of a cell: which of the robots to plan, and which of its goals.
pub(crate) type StopId = (usize, usize);

#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// The start, the limits and the last goal.
    pub problem: Problem,
    /// The goals in turn; there is at least one.
    pub stops: Vec<Stop>,
    pub link_speeds: Vec<LinkSpeed>,
}

#[derive(Clone, Debug)]
pub(crate) struct Stop {
    pub name: Option<String>,
    /// Its stay is the dwell, unless it is the last goal and held.
    pub goal: Goal,
    /// The goal once more, if it is a pose.
    pub pose: Option<PoseGoal>,
    pub work: Work,
    pub upright: Option<Upright>,
    /// Seconds from the arrival until the goal is done.
    pub dwell: f64,
    /// The names of `after`, until the cell has looked them up.
    pub waits: Vec<String>,
    /// The goals that must be done before this one is reached.
    pub after: Vec<StopId>,
    /// The goals that have this one in `after`.
    pub waiters: Vec<StopId>,
    pub ties: Ties,
}

/// A stretch of a part's history: which part, and how often it has changed hands by then.
pub(crate) type SpellId = (usize, usize);

/// What a goal has to do with parts and carriers, as the cell has found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ties {
    /// The spell that its hand-over ends.
    pub ends: Option<SpellId>,
    /// The part that its pose is on, as that lies then.
    pub on: Option<SpellId>,
    /// Whether the tool moves along with its pose.
    pub follows: bool,
    /// The goals whose parts or poses are where this one leaves them.
    pub heirs: Vec<StopId>,
}

impl Stop {
    fn new(step: Step, body: &Body, is_last: bool) -> Result<Self> {
        let Step { name, goal, pose, dwell, hold, after: waits, work, upright } = step;
        work.validate(pose.is_some())?;
        if pose.as_ref().is_some_and(|pose| pose.tool().robot().joint_names() != body.joint_names()) {
            return Err(Error::at("pose", "was made for a robot with other joints"));
        }
        let upright = upright.map(|(link, axis, tolerance)| {
            Upright::new(body.tool(&link).within("upright")?, axis, tolerance).within("upright")
        });
        let upright = upright.transpose()?;
        forbid(&[("hold", hold.is_some() && !is_last)], "is only for the last goal; use `dwell`")?;
        name.as_deref().map(values::require_name).transpose().within("name")?;
        if values::time(dwell).within("dwell")? < 0.0 {
            return Err(Error::at("dwell", format!("{dwell} is not a duration")));
        }
        let is_held = hold.unwrap_or(is_last && goal.stay() == f64::INFINITY);
        let goal = goal.dwell(if is_held { f64::INFINITY } else { dwell });
        let (after, waiters, ties) = Default::default();
        Ok(Self { name, goal, pose, work, upright, dwell, waits, after, waiters, ties })
    }

    /// For a last goal: whether the robot stands at its pose for good, and so never leaves off close work.
    pub fn stays_close(&self) -> bool {
        self.work.retreat.is_none() && !self.ties.follows
    }

    /// Whether it asks only that the robot be there for good, so that one that has left must come back.
    pub fn is_held(&self) -> bool {
        self.goal.stay() == f64::INFINITY && !self.work.is_any()
    }

    /// Whether a posture must be chosen for it before any way there is sought.
    pub fn needs_posture(&self) -> bool {
        self.work.is_any() || (self.pose.is_some() && self.upright.is_some())
    }
}

impl Job {
    pub fn new(body: &Body, space: Space, start: State, steps: Vec<Step>) -> Result<Self> {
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
            stops.push(Stop::new(step, body, i + 1 == count).within(&place)?);
            problem(&stops[i], &place)?;
        }
        Ok(Self { problem: problem(&stops[count - 1], "goal")?, stops, link_speeds: Vec::new() })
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

    pub fn start(&self) -> Knot {
        let start = self.problem.start();
        let acceleration =
            Some(self.problem.start_acceleration()).filter(|all| all.iter().any(|a| *a != 0.0));
        Knot {
            velocity: self.problem.start_velocity().to_vec(),
            acceleration: acceleration.unwrap_or_default().to_vec(),
            ..Knot::resting(start.q(), start.t())
        }
    }

    /// The state at the end of a motion that begins no sooner than the start, and may have been cut short.
    pub fn end_of(&self, motion: &Trajectory) -> Knot {
        match motion.end_time() == self.problem.start().t() {
            true => self.start(),
            false => Knot::cut_off(motion, self.problem.space()),
        }
    }

    /// The problem of a leg from `from` to `goal`.
    pub fn leg(&self, from: &Knot, goal: Goal) -> Result<Problem> {
        let problem = Problem::new(self.problem.space().clone(), from.state(), goal)?;
        if from.rests() {
            return Ok(problem);
        }
        let problem = problem.with_start_velocity(from.velocity.clone())?;
        Ok(if from.acceleration.is_empty() {
            problem
        } else {
            problem.with_start_acceleration(from.acceleration.clone())?
        })
    }

    /// What holds on the way to a goal, or after the last.
    pub fn constraints(&self, stop: usize) -> Constraints {
        let upright = self.stops.get(stop).and_then(|stop| stop.upright.clone());
        Constraints { upright, link_speeds: self.link_speeds.clone() }
    }

    /// The events of a plan that reaches the goals at these times.
    pub fn events(&self, goal_times: &[f64]) -> impl Iterator<Item = Event> {
        self.stops.iter().zip(goal_times).filter_map(|(stop, time)| {
            stop.work.hand_over().map(|(action, part)| Event::new(action, part, *time, time + stop.dwell))
        })
    }

    /// When a robot is gone that reaches its last goal at `arrives`, and stops at `end`; never, if it holds it.
    pub fn gone_at(&self, arrives: f64, end: f64) -> f64 {
        end.max(arrives + self.problem.goal().stay())
    }
}
