use crate::error::require_finite;
use crate::excess::{self, require_inside};
use crate::{Error, Goal, LimitViolation, Space, State, Trajectory};

/// A start and a goal in a space, checked to fit it.
#[derive(Clone, Debug)]
pub struct Problem {
    space: Space,
    start: State,
    start_velocity: Vec<f64>,
    goal: Goal,
}

impl Problem {
    /// How far past a position limit a start or a goal may lie, as an encoder's reading does.
    pub const POSITION_TOLERANCE: f64 = excess::POSITION_TOLERANCE;

    /// The share by which a start's velocity may exceed the limits.
    pub const VELOCITY_TOLERANCE: f64 = excess::VELOCITY_TOLERANCE;

    /// Fails where the start or the goal has the wrong length, is not finite, or is more than
    /// [`Problem::POSITION_TOLERANCE`] outside the position limits.
    pub fn new(space: Space, start: State, goal: Goal) -> Result<Self, Error> {
        require_inside("start", start.q(), &space)?;
        if !start.t().is_finite() {
            return Err(Error::new("start_time", format!("{} is not a finite number", start.t())));
        }
        goal.validate(&space)?;
        Ok(Self { start_velocity: vec![0.0; space.dimension()], space, start, goal })
    }

    /// The same problem for a robot that is already moving. Fails where the velocity exceeds the
    /// limits by more than [`Problem::VELOCITY_TOLERANCE`], or the space has no acceleration limit,
    /// without which it would mean nothing.
    pub fn with_start_velocity(self, velocity: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let start_velocity = velocity.into();
        require_finite("start_velocity", &start_velocity, self.space.dimension())?;
        if self.space.max_acceleration().is_none() {
            return Err(Error::new("start_velocity", "needs max_acceleration"));
        }
        let share = self.space.time_for(start_velocity.iter().copied());
        if share > (1.0 + Self::VELOCITY_TOLERANCE).next_up() {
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

    /// As [`Space::first_violation`], for a plan of this problem. It tolerates the excess that the plan
    /// inherits: from the start while that does not grow, and from the goal while the plan closes in.
    ///
    /// ```
    /// use spacetime_core::{Coordinate, Goal, Problem, Space, State, Trajectory};
    ///
    /// let space = Space::builder([Coordinate::bounded(0.0, 1.0)]).max_velocity([1.0]).build()?;
    /// let problem = Problem::new(space, State::new([-1e-4], 0.0), Goal::configuration([0.5]))?;
    /// let inwards = Trajectory::new([0.0, 1.0], [[-1e-4], [0.5]])?;
    /// let out_again = Trajectory::new([0.0, 1.0, 2.0, 3.0], [[-1e-4], [0.5], [-1e-4], [0.5]])?;
    /// assert!(problem.first_violation(&inwards, 1e-6).is_none());
    /// assert!(problem.first_violation(&out_again, 1e-6).is_some());
    /// # Ok::<(), spacetime_core::Error>(())
    /// ```
    pub fn first_violation(&self, trajectory: &Trajectory, slack: f64) -> Option<LimitViolation> {
        let motion = trajectory.motion();
        let end = motion.knot(motion.times().len() - 1);
        let ends_at_goal = || self.goal.contains(&self.space, end, motion.end(), slack);
        let is_past = self.space.coordinates().iter().zip(end).any(|(range, q)| !range.contains(*q, slack));
        let stops = (is_past && ends_at_goal()).then_some(motion.end());
        self.space.first_violation_from(
            trajectory,
            (self.start.q(), &self.start_velocity),
            stops.as_slice(),
            slack,
        )
    }
}
