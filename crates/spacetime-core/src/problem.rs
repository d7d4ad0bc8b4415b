use std::fmt::Display;

use crate::error::require_finite;
use crate::{Error, Goal, Space, State};

/// How far outside its limits a given start or goal may lie: rounding in a file, no more.
const SLACK: f64 = 1e-7;

/// A start and a goal in a space, checked to fit it.
#[derive(Clone, Debug)]
pub struct Problem {
    space: Space,
    start: State,
    start_velocity: Vec<f64>,
    goal: Goal,
}

impl Problem {
    /// Fails where the start or the goal has the wrong length, is not finite, or is outside the
    /// position limits.
    pub fn new(space: Space, start: State, goal: Goal) -> Result<Self, Error> {
        require_inside("start", start.q(), &space)?;
        if !start.t().is_finite() {
            return Err(Error::new("start_time", format!("{} is not a finite number", start.t())));
        }
        goal.validate(&space)?;
        Ok(Self { start_velocity: vec![0.0; space.dimension()], space, start, goal })
    }

    /// The same problem for a robot that is already moving. Fails where the velocity exceeds the
    /// limits, or the space has no acceleration limit, without which it would mean nothing.
    pub fn with_start_velocity(self, velocity: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let start_velocity = velocity.into();
        require_finite("start_velocity", &start_velocity, self.space.dimension())?;
        if self.space.max_acceleration().is_none() {
            return Err(Error::new("start_velocity", "needs max_acceleration"));
        }
        let share = self.space.time_for(start_velocity.iter().copied());
        if share > 1.0 + SLACK {
            return Err(Error::new("start_velocity", format!("is {share:.4} times the velocity limit")));
        }
        Ok(Self { start_velocity, ..self })
    }

    /// The space and its limits.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// Where and when the robot starts.
    pub fn start(&self) -> &State {
        &self.start
    }

    /// The velocity at the start; zero by default.
    pub fn start_velocity(&self) -> &[f64] {
        &self.start_velocity
    }

    /// Where and when the robot may arrive.
    pub fn goal(&self) -> &Goal {
        &self.goal
    }
}

pub(crate) fn require_inside(what: impl Display, q: &[f64], space: &Space) -> Result<(), Error> {
    require_finite(&what, q, space.dimension())?;
    for (i, (value, range)) in q.iter().zip(space.coordinates()).enumerate() {
        if !range.contains(*value, SLACK) {
            let why = format!("{value} is outside the limits {} to {}", range.lower(), range.upper());
            return Err(Error::new(format!("{what}[{i}]"), why));
        }
    }
    Ok(())
}
