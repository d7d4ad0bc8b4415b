use crate::error::{Error, require_finite};
use crate::excess::{self, require_inside};
use crate::goal::Goal;
use crate::limits::LimitViolation;
use crate::space::Space;
use crate::state::State;
use crate::trajectory::Trajectory;

/// The share by which an acceleration that was sampled from a plan may exceed its limit.
const ACCELERATION_ROUNDING: f64 = 1e-6;

/// A start and a goal in a space, checked to fit it.
#[derive(Clone, Debug)]
pub struct Problem {
    space: Space,
    start: State,
    start_velocity: Vec<f64>,
    start_acceleration: Vec<f64>,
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
        let rest = vec![0.0; space.dimension()];
        Ok(Self { start_velocity: rest.clone(), start_acceleration: rest, space, start, goal })
    }

    /// The same problem for a robot that is already moving. Fails where the velocity exceeds the
    /// limits by more than [`Problem::VELOCITY_TOLERANCE`], or the space has no acceleration limit,
    /// without which it would mean nothing. A [`Drive`](crate::Drive) must drive straight or turn on the
    /// spot; a thousandth of its limits beside that is taken for noise, and dropped.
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
        Self { start_velocity, ..self }.on_wheels()?.unless_carried_too_fast()
    }

    /// The same problem for a robot that is already accelerating; give its velocity first. Fails where the
    /// space has no jerk limit, without which it would mean nothing; where the acceleration exceeds its limit;
    /// or where it must take the velocity more than [`Problem::VELOCITY_TOLERANCE`] past its own.
    pub fn with_start_acceleration(self, acceleration: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let mut start_acceleration = acceleration.into();
        require_finite("start_acceleration", &start_acceleration, self.space.dimension())?;
        let Some(limits) = self.space.max_jerk().and(self.space.max_acceleration()) else {
            return Err(Error::new("start_acceleration", "needs max_jerk"));
        };
        for (i, (value, limit)) in start_acceleration.iter_mut().zip(limits).enumerate() {
            if value.abs() > limit * (1.0 + ACCELERATION_ROUNDING) {
                let why = format!("{value} exceeds the acceleration limit of {limit}");
                return Err(Error::new(format!("start_acceleration[{i}]"), why));
            }
            *value = value.clamp(-limit, *limit);
        }
        Self { start_acceleration, ..self }.on_wheels()?.unless_carried_too_fast()
    }

    fn on_wheels(mut self) -> Result<Self, Error> {
        let rates = [&mut self.start_velocity[..], &mut self.start_acceleration[..]];
        self.space.put_on_wheels(self.start.q(), rates, ["start_velocity", "start_acceleration"])?;
        Ok(self)
    }

    fn unless_carried_too_fast(self) -> Result<Self, Error> {
        let each = self.start_velocity.iter().zip(excess::coasting(&self.space, &self.start_acceleration));
        let share = self.space.time_for(each.map(|(v, gain)| v + gain));
        if share > (1.0 + Self::VELOCITY_TOLERANCE).next_up() {
            let why = format!("takes the velocity to {share:.4} times its limit before max_jerk lets it end");
            return Err(Error::new("start_acceleration", why));
        }
        Ok(self)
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

    /// The acceleration at the start; zero by default.
    pub fn start_acceleration(&self) -> &[f64] {
        &self.start_acceleration
    }

    /// Where and when the robot may arrive.
    pub fn goal(&self) -> &Goal {
        &self.goal
    }

    /// As [`Space::first_violation`], for a plan of this problem. It tolerates the excess that the plan
    /// inherits: from the start while that does not grow, and from the goal while the plan closes in.
    /// Under a jerk limit the plan must begin with the start's acceleration.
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
        let start = (self.start.q(), &self.start_velocity[..]);
        let jump = self.space.jump(motion, 0, Some(&self.start_acceleration));
        jump.or_else(|| self.space.first_violation_from(trajectory, start, stops.as_slice(), slack))
    }
}
