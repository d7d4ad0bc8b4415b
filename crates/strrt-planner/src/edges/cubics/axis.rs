//! One coordinate of an edge by itself: a ramp to a cruising velocity, the cruise, and a ramp to the end.

use spacetime_core::Ramp;

use crate::edges::lines::SLACK;

/// The most steps in a search for a cruising velocity.
const MOST_STEPS: usize = 16;
/// That search ends with a step of less than this share of the velocity limit.
const LAST_STEP: f64 = 1e-9;
/// The search for the least time ends this close to the way, as a share of it.
const WAY_PRECISION: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub step: f64,
    /// At the edge's beginning and at its end.
    pub velocities: [f64; 2],
    pub accelerations: [f64; 2],
    pub max_velocity: f64,
    /// What the first ramp may reach: more, from a start that is too fast or cannot help becoming so.
    pub first_peak: f64,
    pub max_acceleration: f64,
    pub max_jerk: f64,
}

impl Axis {
    /// The quickest ramps to and from a cruising velocity, with shares of the acceleration and the jerk limit. The second runs backwards
    /// in time, from the edge's end.
    #[inline]
    pub fn ramps(&self, cruise: f64, share: [f64; 2]) -> [Ramp; 2] {
        let ([v0, v1], [a0, a1]) = (self.velocities, self.accelerations);
        let (acceleration, jerk) = (share[0] * self.max_acceleration, share[1] * self.max_jerk);
        [
            Ramp::quickest(cruise - v0, a0, acceleration, jerk),
            Ramp::quickest(cruise - v1, -a1, acceleration, jerk),
        ]
    }

    /// The seconds that two ramps take, and the way that they leave to cruise.
    #[inline]
    fn left(&self, [first, last]: &[Ramp; 2]) -> (f64, f64) {
        (
            first.duration() + last.duration(),
            self.step - first.way(self.velocities[0]) - last.way(self.velocities[1]),
        )
    }

    /// The lower and the higher of the cruising velocities that need the least of one ramp. Beyond them both
    /// ramps grow; between them the time may be too short for either.
    fn coasts(&self, share: [f64; 2]) -> [f64; 2] {
        let gains = self.accelerations.map(|a| Ramp::coasting(a, share[1] * self.max_jerk));
        let (a, b) = (self.velocities[0] + gains[0], self.velocities[1] - gains[1]);
        [a.min(b), a.max(b)]
    }

    /// The quickest ramps with which the step takes `duration`, by Newton's method on the cruising velocity.
    pub fn solve(&self, duration: f64, share: [f64; 2]) -> Option<[Ramp; 2]> {
        let at = |cruise: f64| {
            let ramps = self.ramps(cruise, share);
            let (seconds, way) = self.left(&ramps);
            (ramps, duration - seconds, way - cruise * (duration - seconds))
        };
        let [low, high] = self.coasts(share);
        let (below, above) = (at(low).2, at(high).2);
        let mut cruise = match (below <= 0.0, above >= 0.0) {
            (_, true) => high,
            (true, _) => low,
            _ => low + (high - low) * below / (below - above),
        };
        for _ in 0..MOST_STEPS {
            let (ramps, cruising, lack) = at(cruise);
            let slope = cruising + (ramps[0].phases[2] + ramps[1].phases[2]) / 2.0;
            if slope <= 0.0 {
                return None;
            } else if lack.abs() <= LAST_STEP * self.max_velocity * slope {
                return (cruising >= 0.0 && cruise.abs() <= self.max_velocity * (1.0 + SLACK))
                    .then_some(ramps);
            }
            cruise += lack / slope;
        }
        None
    }

    /// About the least duration for which [`Axis::solve`] finds ramps. Not every longer one will do.
    pub fn least_time(&self) -> f64 {
        let at = |cruise: f64| self.left(&self.ramps(cruise, [1.0; 2]));
        let [low, high] =
            self.coasts([1.0; 2]).map(|cruise| cruise.clamp(-self.max_velocity, self.max_velocity));
        let (below, above) = (at(low), at(high));
        let (sign, mut near) = match (below.1 < 0.0, above.1 > 0.0) {
            (false, false) => return below.0.min(above.0),
            (true, true) if low + high < 0.0 => (-1.0, (low, below.1)),
            (_, true) => (1.0, (high, above.1)),
            (true, false) => (-1.0, (low, below.1)),
        };
        let (mut seconds, way) = at(sign * self.max_velocity);
        if sign * way >= 0.0 {
            return seconds + way.abs() / self.max_velocity;
        }
        // No room to cruise. The way left changes sign once: regula falsi, halving the end that stays.
        let (mut far, precision) = ((sign * self.max_velocity, way), WAY_PRECISION * near.1.abs());
        for _ in 0..2 * MOST_STEPS {
            let cruise = far.0 + (near.0 - far.0) * far.1 / (far.1 - near.1);
            let (time, way) = at(cruise);
            seconds = time;
            if way.abs() <= precision {
                break;
            }
            near = if way * far.1 < 0.0 { far } else { (near.0, near.1 / 2.0) };
            far = (cruise, way);
        }
        seconds
    }
}
