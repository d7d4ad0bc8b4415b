use std::f64::consts::{PI, TAU};

use crate::drive::Drive;
use crate::error::Error;
use crate::state::State;

/// The range of one coordinate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coordinate {
    lower: f64,
    upper: f64,
    wraps: bool,
}

impl Coordinate {
    /// A coordinate that stays within `lower..=upper`.
    pub fn bounded(lower: f64, upper: f64) -> Self {
        Self { lower, upper, wraps: false }
    }

    /// An angle without limits: values a full turn apart are the same configuration.
    pub fn wrapping() -> Self {
        Self { lower: -PI, upper: PI, wraps: true }
    }

    /// The least value; −π for a wrapping coordinate, which may pass it.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The greatest value; π for a wrapping coordinate, which may pass it.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// Whether values a full turn apart are the same configuration.
    pub fn wraps(&self) -> bool {
        self.wraps
    }

    /// The shortest signed step from `from` to `to`.
    #[inline]
    pub fn difference(&self, from: f64, to: f64) -> f64 {
        let step = to - from;
        if self.wraps && step.abs() > PI { step - TAU * (step / TAU).round() } else { step }
    }

    /// Whether `value` is in range, or at most `slack` outside.
    #[inline]
    pub fn contains(&self, value: f64, slack: f64) -> bool {
        self.wraps || (self.lower - slack..=self.upper + slack).contains(&value)
    }
}

/// The configurations that a robot can take, and how fast it can move between them.
///
/// Methods that take configurations expect [`Space::dimension`] values.
#[derive(Clone, Debug, PartialEq)]
pub struct Space {
    coordinates: Vec<Coordinate>,
    max_velocity: Vec<f64>,
    max_speed: Option<f64>,
    max_acceleration: Option<Vec<f64>>,
    max_jerk: Option<Vec<f64>>,
    drive: Option<Drive>,
    lambda: f64,
}

/// Collects the limits of a [`Space`]. It needs a velocity limit, a speed limit, or both.
#[derive(Clone, Debug)]
#[must_use]
pub struct SpaceBuilder {
    coordinates: Vec<Coordinate>,
    max_velocity: Option<Vec<f64>>,
    max_speed: Option<f64>,
    max_acceleration: Option<Vec<f64>>,
    max_jerk: Option<Vec<f64>>,
    drive: Option<Drive>,
    lambda: f64,
}

impl SpaceBuilder {
    /// A velocity limit for each coordinate, or one for all.
    pub fn max_velocity(mut self, limits: impl Into<Vec<f64>>) -> Self {
        self.max_velocity = Some(limits.into());
        self
    }

    /// A limit on the Euclidean speed.
    pub fn max_speed(mut self, limit: f64) -> Self {
        self.max_speed = Some(limit);
        self
    }

    /// An acceleration limit for each coordinate, or one for all. Plans in such a space are
    /// continuous in velocity and end at rest.
    pub fn max_acceleration(mut self, limits: impl Into<Vec<f64>>) -> Self {
        self.max_acceleration = Some(limits.into());
        self
    }

    /// A jerk limit for each coordinate, or one for all; it needs an acceleration limit. Plans in such a
    /// space are continuous in acceleration too, and have none at rest.
    pub fn max_jerk(mut self, limits: impl Into<Vec<f64>>) -> Self {
        self.max_jerk = Some(limits.into());
        self
    }

    /// Makes the first three coordinates a base that cannot slide. Where the limits of x and y differ, the
    /// lesser holds for both.
    pub fn drive(mut self, drive: Drive) -> Self {
        self.drive = Some(drive);
        self
    }

    /// The weight λ of configuration distance against time in [`Space::distance`], strictly
    /// between 0 and 1. Default 0.5.
    pub fn lambda(mut self, lambda: f64) -> Self {
        self.lambda = lambda;
        self
    }

    /// The space, or the first limit that is missing, not positive, or of the wrong length.
    pub fn build(self) -> Result<Space, Error> {
        let Self { coordinates, max_velocity, max_speed, max_acceleration, max_jerk, drive, lambda } = self;
        let dimension = coordinates.len();
        if dimension == 0 {
            return Err(Error::new("coordinates", "a space needs at least one"));
        }
        for (i, Coordinate { lower, upper, .. }) in coordinates.iter().enumerate() {
            if !((upper - lower).is_finite() && lower <= upper) {
                let why = format!("{lower} to {upper} is not a finite range");
                return Err(Error::new(format!("coordinates[{i}]"), why));
            }
        }
        if !(lambda > 0.0 && lambda < 1.0) {
            return Err(Error::new("lambda", format!("{lambda} is not between 0 and 1")));
        }
        if let Some(speed) = max_speed {
            per_coordinate("max_speed", vec![speed], 1)?;
        }
        let max_velocity = max_velocity
            .or(max_speed.map(|speed| vec![speed]))
            .ok_or_else(|| Error::new("max_velocity", "is missing; give it, or max_speed, or both"))?;
        let mut max_velocity = per_coordinate("max_velocity", max_velocity, dimension)?;
        max_velocity.iter_mut().for_each(|limit| *limit = limit.min(max_speed.unwrap_or(f64::INFINITY)));
        let mut max_acceleration = max_acceleration
            .map(|limits| per_coordinate("max_acceleration", limits, dimension))
            .transpose()?;
        let mut max_jerk =
            max_jerk.map(|limits| per_coordinate("max_jerk", limits, dimension)).transpose()?;
        if max_jerk.is_some() && max_acceleration.is_none() {
            return Err(Error::new("max_jerk", "needs max_acceleration"));
        }
        if drive.is_some() {
            if dimension < Drive::COORDINATES || coordinates[..Drive::YAW].iter().any(Coordinate::wraps) {
                return Err(Error::new(
                    "drive",
                    "needs a bounded x and y and a yaw as the first coordinates",
                ));
            } else if max_speed.is_some() {
                return Err(Error::new("max_speed", "is not for a drive, whose speed max_velocity limits"));
            }
            for limits in [&mut max_velocity].into_iter().chain(&mut max_acceleration).chain(&mut max_jerk) {
                let lesser = limits[0].min(limits[1]);
                limits[..Drive::YAW].fill(lesser);
            }
        }
        Ok(Space { coordinates, max_velocity, max_speed, max_acceleration, max_jerk, drive, lambda })
    }
}

fn per_coordinate(what: &str, limits: Vec<f64>, dimension: usize) -> Result<Vec<f64>, Error> {
    if let Some(limit) = limits.iter().find(|limit| !(limit.is_finite() && **limit > 0.0)) {
        return Err(Error::new(what, format!("{limit} is not a positive, finite limit")));
    }
    match limits.len() {
        1 => Ok(vec![limits[0]; dimension]),
        length if length == dimension => Ok(limits),
        length => Err(Error::new(what, format!("has {length} values, but needs 1 or {dimension}"))),
    }
}

impl Space {
    /// Starts a space with these coordinates.
    pub fn builder(coordinates: impl IntoIterator<Item = Coordinate>) -> SpaceBuilder {
        SpaceBuilder {
            coordinates: coordinates.into_iter().collect(),
            max_velocity: None,
            max_speed: None,
            max_acceleration: None,
            max_jerk: None,
            drive: None,
            lambda: 0.5,
        }
    }

    /// The number of coordinates, time not counted.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.coordinates.len()
    }

    /// The range of each coordinate.
    #[inline]
    pub fn coordinates(&self) -> &[Coordinate] {
        &self.coordinates
    }

    /// The velocity limit of each coordinate; none exceeds [`Space::max_speed`].
    #[inline]
    pub fn max_velocity(&self) -> &[f64] {
        &self.max_velocity
    }

    /// The limit on the Euclidean speed, if any.
    #[inline]
    pub fn max_speed(&self) -> Option<f64> {
        self.max_speed
    }

    /// The acceleration limit of each coordinate, if any.
    #[inline]
    pub fn max_acceleration(&self) -> Option<&[f64]> {
        self.max_acceleration.as_deref()
    }

    /// The jerk limit of each coordinate, if any.
    #[inline]
    pub fn max_jerk(&self) -> Option<&[f64]> {
        self.max_jerk.as_deref()
    }

    /// The drive of the first three coordinates, if they are a base that cannot slide.
    #[inline]
    pub fn drive(&self) -> Option<Drive> {
        self.drive
    }

    /// The weight λ in [`Space::distance`].
    pub fn lambda(&self) -> f64 {
        self.lambda
    }

    /// The least time in which the velocity and speed limits let the robot go from `from` to `to`.
    #[inline]
    pub fn travel_time(&self, from: &[f64], to: &[f64]) -> f64 {
        self.time_for(self.steps(from, to))
    }

    /// The least time in which the velocity and speed limits allow a literal step in each coordinate.
    #[inline]
    pub fn time_for(&self, steps: impl IntoIterator<Item = f64>) -> f64 {
        if self.drive.is_some() {
            return self.driving_time(steps.into_iter());
        }
        let (mut slowest, mut squared) = (0.0, 0.0);
        for (step, limit) in steps.into_iter().zip(&self.max_velocity) {
            let time = step.abs() / limit;
            slowest = if time > slowest { time } else { slowest };
            squared += step * step;
        }
        self.max_speed.map_or(slowest, |speed| f64::max(slowest, squared.sqrt() / speed))
    }

    /// The Euclidean distance between two configurations.
    pub fn configuration_distance(&self, from: &[f64], to: &[f64]) -> f64 {
        self.steps(from, to).map(|step| step * step).sum::<f64>().sqrt()
    }

    /// The directed pseudometric: λ times the configuration distance plus 1 − λ times the time that
    /// passes, or infinity where `to` cannot be reached from `from` in time.
    pub fn distance(&self, from: &State, to: &State) -> f64 {
        let elapsed = to.t() - from.t();
        if self.travel_time(from.q(), to.q()) > elapsed {
            return f64::INFINITY;
        }
        self.lambda * self.configuration_distance(from.q(), to.q()) + (1.0 - self.lambda) * elapsed
    }

    #[inline]
    fn steps(&self, from: &[f64], to: &[f64]) -> impl Iterator<Item = f64> {
        self.coordinates.iter().zip(from).zip(to).map(|((coordinate, a), b)| coordinate.difference(*a, *b))
    }
}
