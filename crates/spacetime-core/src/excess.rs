//! The excess over its limits that a plan inherits from a measured start or a given goal.

use std::fmt::Display;

use crate::drive::Drive;
use crate::error::{Error, require_finite};
use crate::motion::Motion;
use crate::ramp::Ramp;
use crate::space::Space;
use crate::stop::TICK;

/// In metres or radians, with room for the rounding of a value that is written exactly 1e-3 past.
pub(crate) const POSITION_TOLERANCE: f64 = 1e-3 + 1e-12;
/// As a share of the limit.
pub(crate) const VELOCITY_TOLERANCE: f64 = 0.1;

pub(crate) fn require_inside(what: impl Display, q: &[f64], space: &Space) -> Result<(), Error> {
    require_finite(&what, q, space.dimension())?;
    for (i, (value, range)) in q.iter().zip(space.coordinates()).enumerate() {
        if !range.contains(*value, POSITION_TOLERANCE) {
            let why = format!("{value} is outside the limits {} to {}", range.lower(), range.upper());
            return Err(Error::new(format!("{what}[{i}]"), why));
        }
    }
    Ok(())
}

/// What the acceleration at a knot adds to each velocity before a jerk limit lets it be taken back, which a plan
/// may do a tick late. Empty without a jerk limit.
pub(crate) fn carried(space: &Space, motion: Motion<'_>, knot: usize) -> Vec<f64> {
    let Some(jerks) = space.max_jerk() else { return Vec::new() };
    let mut gains = vec![0.0; jerks.len()];
    motion.acceleration(motion.times()[knot], &mut gains);
    Vec::from_iter(coasting(space, &gains).zip(&gains).map(|(gain, a)| gain + a * TICK))
}

/// What an acceleration adds to each velocity while it is taken back as quickly as the jerk limits allow.
pub(crate) fn coasting(space: &Space, acceleration: &[f64]) -> impl Iterator<Item = f64> {
    space.max_jerk().unwrap_or_default().iter().zip(acceleration).enumerate().map(
        |(i, (jerk, a))| match space.drive() {
            Some(_) if i < Drive::YAW => a * acceleration[0].hypot(acceleration[1]) / (2.0 * jerk),
            _ => Ramp::coasting(*a, *jerk),
        },
    )
}

/// The limits that hold for one piece of a plan.
pub(crate) struct Allowed {
    /// The least and the greatest value of each coordinate.
    pub ranges: Vec<[f64; 2]>,
    pub max_velocity: Vec<f64>,
    pub max_speed: Option<f64>,
    /// For x and y together.
    pub max_drive_speed: Option<f64>,
}

/// The signs of the ways out of a range.
const OUTWARDS: [f64; 2] = [-1.0, 1.0];

impl Allowed {
    /// The space's own limits.
    pub fn of(space: &Space) -> Self {
        let ranges = space.coordinates().iter().map(|range| {
            if range.wraps() { [f64::NEG_INFINITY, f64::INFINITY] } else { [range.lower(), range.upper()] }
        });
        Self {
            ranges: ranges.collect(),
            max_velocity: space.max_velocity().to_vec(),
            max_speed: space.max_speed(),
            max_drive_speed: space.drive().map(|_| space.max_velocity()[0]),
        }
    }

    /// The limits, widened within the tolerances to hold a state and what it has [`carried`].
    pub fn around(space: &Space, q: &[f64], velocity: &[f64], carried: &[f64]) -> Self {
        let mut allowed = Self::of(space);
        let coming = |i: usize| velocity[i] + carried.get(i).unwrap_or(&0.0);
        let peaks = (0..velocity.len()).map(|i| velocity[i].abs().max(coming(i).abs()));
        for (i, (range, q)) in allowed.ranges.iter_mut().zip(q).enumerate() {
            for (limit, sign) in range.iter_mut().zip(OUTWARDS) {
                let excess = sign * (q - *limit);
                // One that is at its limit and still moves outwards needs room to brake.
                let brakes = excess >= 0.0
                    && velocity.get(i).is_some_and(|v| sign * v > 0.0 || sign * coming(i) > 0.0);
                *limit +=
                    sign * if brakes { POSITION_TOLERANCE } else { excess.clamp(0.0, POSITION_TOLERANCE) };
            }
        }
        let widen =
            |limit: &mut f64, value: f64| *limit = value.max(*limit).min(*limit * (1.0 + VELOCITY_TOLERANCE));
        allowed.max_velocity.iter_mut().zip(peaks.clone()).for_each(|(limit, v)| widen(limit, v));
        allowed
            .max_speed
            .iter_mut()
            .for_each(|limit| widen(limit, peaks.clone().map(|v| v * v).sum::<f64>().sqrt()));
        if let Some(limit) = &mut allowed.max_drive_speed {
            widen(limit, peaks.take(2).fold(0.0, f64::hypot));
        }
        allowed
    }

    /// Gives up what a plan has shed of its excess by a knot.
    pub fn narrow(&mut self, space: &Space, motion: Motion<'_>, knot: usize) {
        let velocity = motion.knot_velocity(knot).unwrap_or_default();
        let here = Self::around(space, motion.knot(knot), velocity, &carried(space, motion, knot));
        for (own, other) in self.ranges.iter_mut().zip(here.ranges) {
            *own = [own[0].max(other[0]), own[1].min(other[1])];
        }
        self.max_velocity.iter_mut().zip(here.max_velocity).for_each(|(own, other)| *own = own.min(other));
        self.max_speed = self.max_speed.zip(here.max_speed).map(|(own, other)| own.min(other));
        self.max_drive_speed =
            self.max_drive_speed.zip(here.max_drive_speed).map(|(own, other)| own.min(other));
    }

    /// The excess at a stop, for each piece from which the plan closes in on it or leaves it behind.
    pub fn ranges_near(space: &Space, motion: Motion<'_>, stop: f64, ranges: &mut [Vec<[f64; 2]>]) {
        let mut q = vec![0.0; space.dimension()];
        motion.position(stop, &mut q);
        let piece = motion.times().partition_point(|time| *time < stop).saturating_sub(1);
        let (mut before, mut after) = (Self::around(space, &q, &[], &[]), Self::around(space, &q, &[], &[]));
        let mut widen = |piece: usize, allowed: &Self| {
            for (own, other) in ranges[piece].iter_mut().zip(&allowed.ranges) {
                *own = [own[0].min(other[0]), own[1].max(other[1])];
            }
        };
        let pieces = motion.times().len() - 1;
        for piece in (0..pieces.min(piece + 1)).rev() {
            widen(piece, &before);
            before.narrow(space, motion, piece);
        }
        for piece in piece + 1..pieces {
            after.narrow(space, motion, piece);
            widen(piece, &after);
        }
    }
}
