//! What no motion of one coordinate can beat under a jerk limit.

use spacetime_core::Ramp;

use super::axis::Axis;

/// The share by which a search for the least time may end too high.
const IMPRECISION: f64 = 2e-5;

/// The limits of a coordinate.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub velocity: f64,
    pub acceleration: f64,
    pub jerk: f64,
}

impl Limits {
    pub fn ramp(&self, change: f64, acceleration: f64) -> Ramp {
        Ramp::quickest(change, acceleration, self.acceleration, self.jerk)
    }

    /// The least time for a way from rest to rest.
    pub fn hop_time(&self, way: f64) -> f64 {
        let (ramp, rise) = (self.ramp(self.velocity, 0.0).duration(), self.acceleration / self.jerk);
        if way >= self.velocity * ramp {
            way / self.velocity + ramp
        } else if way >= 2.0 * self.acceleration * rise * rise {
            rise + (rise * rise + 4.0 * way / self.acceleration).sqrt()
        } else {
            4.0 * (way / (2.0 * self.jerk)).cbrt()
        }
    }

    /// No motion from the velocity `v` and the acceleration `a` makes one of `steps` and ends at the velocity `end`
    /// in less time.
    pub fn time_bound(&self, [least, most]: [f64; 2], (v, a): (f64, f64), end: f64) -> f64 {
        // With a run-up from rest before it and a stop after it, any would be a move from rest to rest.
        let (run_up, stop) = (self.ramp(-v, -a), self.ramp(-end, 0.0));
        let added = run_up.way(v) + stop.way(end);
        let way = 0.0f64.clamp(least + added, most + added).abs();
        let limits = Self { velocity: self.velocity.max((v - Ramp::coasting(a, self.jerk)).abs()), ..*self };
        let (ramp, hop) = (self.ramp(end - v, a), limits.hop_time(way) - run_up.duration() - stop.duration());
        if end != 0.0 || (v, a) == (0.0, 0.0) {
            return hop.max(ramp.duration());
        }
        // The quickest motion to rest has two ramps, unless it is little more than the quickest stop.
        let axis = Axis {
            step: ramp.way(v).clamp(least, most),
            velocities: [v, 0.0],
            accelerations: [a, 0.0],
            max_velocity: self.velocity,
            first_peak: self.velocity,
            max_acceleration: self.acceleration,
            max_jerk: self.jerk,
        };
        hop.max(ramp.duration()).max((1.0 - IMPRECISION) * axis.least_time())
    }

    /// The least way that a coordinate goes on in the positive direction before it turns round.
    pub fn overshoot(&self, v: f64, a: f64) -> f64 {
        let discriminant = a * a + 2.0 * self.jerk * v;
        if discriminant < 0.0 || (v <= 0.0 && a <= 0.0) {
            return 0.0;
        }
        let t = (a + discriminant.sqrt().min(self.acceleration)) / self.jerk;
        let left = (v + t * (a - self.jerk * t / 2.0)).max(0.0);
        (t * (v + t * (a / 2.0 - self.jerk * t / 6.0)) + left * left / (2.0 * self.acceleration)).max(0.0)
    }

    /// The greatest speed from which it comes to rest within a way.
    pub fn stoppable(&self, way: f64) -> f64 {
        let gain = self.acceleration * self.acceleration / self.jerk;
        let held = (gain * gain / 4.0 + 2.0 * self.acceleration * way).sqrt() - gain / 2.0;
        if held >= gain { held } else { (way * way * self.jerk).cbrt() }
    }
}
