//! Single cubics in place of several pieces. Of all curves between two moving states, a cubic has the least
//! squared acceleration.

use spacetime_core::Space;

use super::lines::SLACK;
use crate::path::{Knot, Path};

/// The share of each acceleration limit that is used; the rest absorbs rounding.
const USED: f64 = 1.0 - 1e-5;
/// Positions or velocities that differ by no more are the same.
const ROUNDING: f64 = 1e-11;

/// One coordinate of the cubic between two knots.
#[derive(Clone, Copy)]
pub struct Cubic {
    duration: f64,
    positions: [f64; 2],
    velocities: [f64; 2],
    pub accelerations: [f64; 2],
}

impl Cubic {
    pub fn new(from: Knot<'_>, to: Knot<'_>, i: usize) -> Self {
        let (duration, v0, v1) = (to.t - from.t, from.v[i], to.v[i]);
        let mean = (to.q[i] - from.q[i]) / duration;
        let accelerations =
            [3.0 * mean - 2.0 * v0 - v1, v0 + 2.0 * v1 - 3.0 * mean].map(|v| 2.0 * v / duration);
        Self { duration, positions: [from.q[i], to.q[i]], velocities: [v0, v1], accelerations }
    }

    /// The position and the velocity, some seconds in.
    pub fn at(&self, t: f64) -> (f64, f64) {
        let ([a0, a1], v0) = (self.accelerations, self.velocities[0]);
        let jerk = (a1 - a0) / self.duration;
        (self.positions[0] + t * (v0 + t * (a0 / 2.0 + t * jerk / 6.0)), v0 + t * (a0 + t * jerk / 2.0))
    }

    /// The positions at which it turns round, in order, and then the last.
    pub fn turns(&self) -> impl Iterator<Item = f64> {
        let ([a0, a1], v0, cubic) = (self.accelerations, self.velocities[0], *self);
        let half_jerk = (a1 - a0) / (2.0 * self.duration);
        let stable = -0.5 * (a0 + (a0 * a0 - 4.0 * half_jerk * v0).sqrt().copysign(a0));
        let (a, b) = (stable / half_jerk, v0 / stable);
        let inside =
            if a < b { [a, b] } else { [b, a] }.into_iter().filter(move |t| 0.0 < *t && *t < cubic.duration);
        inside.map(move |t| cubic.at(t).0).chain([self.positions[1]])
    }

    /// The length of its way, there and back.
    pub fn way(&self) -> f64 {
        self.turns().fold((self.positions[0], 0.0), |(last, way), q| (q, way + (q - last).abs())).1
    }

    /// The integral of its squared acceleration.
    pub fn squared_acceleration(&self) -> f64 {
        let [a0, a1] = self.accelerations;
        (a0 * a0 + a0 * a1 + a1 * a1) * self.duration / 3.0
    }

    fn is_within(&self, space: &Space, max_acceleration: f64, i: usize) -> bool {
        let [a0, a1] = self.accelerations;
        let peak = if a0 * a1 < 0.0 { self.at(self.duration * a0 / (a0 - a1)).1 } else { 0.0 };
        a0.abs().max(a1.abs()) <= USED * max_acceleration
            && peak.abs() <= space.max_velocity()[i] * (1.0 + SLACK)
            && self.turns().all(|q| space.coordinates()[i].contains(q, 0.0))
    }
}

/// As [`Edges::ease`](super::Edges::ease).
pub fn ease(space: &Space, limits: &[f64], span: &Path, into: &mut Path, joints: u64) -> bool {
    let (first, last, mut eased) = (span.knot(0), span.last(), 0);
    into.clone_from(span);
    for (i, limit) in limits.iter().enumerate() {
        let cubic = Cubic::new(first, last, i);
        if joints >> (i % 64) & 1 == 1 && cubic.is_within(space, *limit, i) {
            eased += 1;
            for knot in 1..span.len() - 1 {
                let (q, v) = into.values_mut(knot);
                (q[i], v[i]) = cubic.at(span.times[knot] - first.t);
            }
        }
    }
    if eased == limits.len() {
        into.truncate(1);
        into.push(last);
    }
    drop_idle_knots(into);
    eased > 0 && keeps_max_speed(space, into)
}

/// Drops the knots at which no coordinate changes its course.
pub fn drop_idle_knots(curve: &mut Path) {
    for k in (1..curve.len() - 1).rev() {
        let (from, knot, to) = (curve.knot(k - 1), curve.knot(k), curve.knot(k + 1));
        let is_idle = |i: usize| {
            let (q, v) = Cubic::new(from, to, i).at(knot.t - from.t);
            (q - knot.q[i]).abs().max((v - knot.v[i]).abs()) <= ROUNDING
        };
        if (0..knot.q.len()).all(is_idle) {
            curve.remove(k);
        }
    }
}

/// For a curve whose coordinates each keep their own limits.
pub fn keeps_max_speed(space: &Space, curve: &Path) -> bool {
    space.max_speed().is_none()
        || curve.trajectory().is_some_and(|curve| space.first_violation(&curve, SLACK).is_none())
}
