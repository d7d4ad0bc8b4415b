//! The start and the goal of a robot to plan.

use spacetime_core::{Goal, Space, State};
use strrt_collision::{Obstacle, Robot};

use super::document::RobotDoc;
use super::files::Files;
use super::goal::{self, document::GoalDoc};
use super::urdf;
use super::values::{self, needed};
use strrt_tasks::error::{Error, Result, Within};
use strrt_tasks::{Body, CellRobot as SceneRobot, Step};

pub(super) const DEGREES: &str = "these values look like degrees, but angles are in radians";

/// Reads the start and the goals of one robot.
pub(super) struct Reader<'a> {
    pub body: &'a Body,
    pub names: &'a [String],
    pub obstacles: &'a [Obstacle],
    pub files: &'a mut Files,
}

impl Reader<'_> {
    pub fn planned(&mut self, doc: &RobotDoc, space: Space) -> Result<SceneRobot> {
        let start = match &doc.start_state {
            Some(name) => {
                let state =
                    urdf::named_state(self.robot().within("start_state")?, name).within("start_state")?;
                self.completed(&state, doc.start.as_deref().unwrap_or_default()).within("start")?
            }
            None => needed(doc.start.clone(), "start")?,
        };
        self.require_inside(&start).within(if doc.start.is_some() { "start" } else { "start_state" })?;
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
        let robot = SceneRobot::planned(&doc.name, self.body.clone(), space, start, steps)?;
        match &doc.start_velocity {
            Some(velocity) => robot.with_start_velocity(velocity.clone()),
            None => Ok(robot),
        }
    }

    fn step(&mut self, doc: &GoalDoc, start: &[f64]) -> Result<Step> {
        let mut step = self.target(doc, start)?.dwell(doc.dwell.unwrap_or(0.0));
        if let Some(window) = &doc.window {
            let (earliest, latest) = values::span(window).within("window")?;
            step = step.window(earliest, latest);
        }
        step = doc.name.iter().fold(step, Step::name);
        step = doc.hold.into_iter().fold(step, Step::hold);
        Ok(doc.after.iter().flatten().fold(step, Step::after))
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
        } else if let Some(region) = &doc.region {
            values::require_values(&region.lower, self.names.len()).within("region.lower")?;
            values::require_values(&region.upper, self.names.len()).within("region.upper")?;
            Step::new(Goal::region(region.lower.clone(), region.upper.clone()))
        } else {
            Step::new(Goal::configurations(self.configurations(doc, start)?))
        })
    }

    fn configurations(&self, doc: &GoalDoc, start: &[f64]) -> Result<Vec<Vec<f64>>> {
        let state = match &doc.state {
            Some(name) => self.robot().and_then(|robot| urdf::named_state(robot, name)).within("state")?,
            None => vec![None; self.names.len()],
        };
        let Some(all) = &doc.configurations else {
            let q: Vec<_> = state.iter().zip(start).map(|(set, start)| set.unwrap_or(*start)).collect();
            return self.require_inside(&q).map(|()| vec![q]).within("state");
        };
        let each = all.iter().enumerate().map(|(i, rest)| {
            let q = self.completed(&state, rest).and_then(|q| self.require_inside(&q).map(|()| q));
            q.within(format_args!("configurations[{i}]"))
        });
        each.collect()
    }

    /// `state` with its gaps filled from `rest`.
    fn completed(&self, state: &[Option<f64>], rest: &[f64]) -> Result<Vec<f64>> {
        let gaps: Vec<_> =
            self.names.iter().zip(state).filter(|gap| gap.1.is_none()).map(|gap| &**gap.0).collect();
        values::require_length(rest, gaps.len()).map_err(|error| match gaps.len() {
            0 => error.hint("the named state sets every coordinate"),
            all if all == state.len() => error.hint(format_args!("they are {}", gaps.join(", "))),
            _ => error.hint(format_args!("the named state leaves {} to be given", gaps.join(", "))),
        })?;
        let mut rest = rest.iter().copied();
        Ok(state.iter().filter_map(|set| set.or_else(|| rest.next())).collect())
    }

    /// As a problem requires, but with the names of the joints in the message.
    fn require_inside(&self, q: &[f64]) -> Result<()> {
        let (names, ranges) = (self.names, self.body.coordinates());
        values::require_length(q, names.len())
            .map_err(|error| error.hint(format_args!("they are {}", names.join(", "))))?;
        values::require_values(q, names.len())?;
        let Some(i) = (0..q.len()).find(|&i| !ranges[i].contains(q[i], 1e-7)) else { return Ok(()) };
        let (lower, upper) = (ranges[i].lower(), ranges[i].upper());
        let why = format!("{} is outside the limits of {}, {lower} to {upper}", q[i], names[i]);
        let error = Error::at(format!("[{i}]"), why);
        Err(if urdf::looks_like_degrees(self.body, q) { error.hint(DEGREES) } else { error })
    }
}
