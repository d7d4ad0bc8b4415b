//! The quickest change of velocity under a jerk limit, for one coordinate.

/// The acceleration goes linearly to a peak, holds it, and goes linearly to zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ramp {
    /// The acceleration at first, and the one that is held.
    pub accelerations: [f64; 2],
    /// The seconds of the three phases.
    pub phases: [f64; 3],
}

impl Ramp {
    /// The quickest that changes the velocity by `change`, beginning with `acceleration`.
    #[inline]
    pub fn quickest(change: f64, acceleration: f64, max_acceleration: f64, max_jerk: f64) -> Self {
        let sign = (change - Self::coasting(acceleration, max_jerk)).signum();
        let (change, first, rate) = (sign * change, sign * acceleration, 1.0 / max_jerk);
        let unlimited = (max_jerk * change + first * first / 2.0).max(0.0).sqrt();
        let peak = unlimited.min(max_acceleration);
        let (rise, fall) = ((peak - first).abs() * rate, peak * rate);
        let left = change - ((first + peak) * rise + peak * fall) / 2.0;
        let hold = if unlimited > peak { (left / peak).max(0.0) } else { 0.0 };
        Self { accelerations: [acceleration, sign * peak], phases: [rise, hold, fall] }
    }

    /// The change of velocity while an acceleration is taken back as quickly as can be.
    #[inline]
    pub fn coasting(acceleration: f64, max_jerk: f64) -> f64 {
        acceleration * acceleration.abs() / (2.0 * max_jerk)
    }

    /// The one with these phases that changes the velocity by `change`, whatever the limits.
    #[inline]
    pub fn lasting(phases @ [rise, hold, fall]: [f64; 3], change: f64, acceleration: f64) -> Self {
        let peak = (change - acceleration * rise / 2.0) / (hold + (rise + fall) / 2.0);
        Self { accelerations: [acceleration, peak], phases }
    }

    /// In seconds.
    #[inline]
    pub fn duration(&self) -> f64 {
        self.phases[0] + self.phases[1] + self.phases[2]
    }

    /// The way that it covers from the velocity `v`.
    #[inline]
    pub fn way(&self, v: f64) -> f64 {
        let ([first, peak], [rise, hold, fall]) = (self.accelerations, self.phases);
        let risen = v + (first + peak) * rise / 2.0;
        rise * (v + rise * (2.0 * first + peak) / 6.0)
            + hold * (risen + peak * hold / 2.0)
            + fall * (risen + peak * (hold + fall / 3.0))
    }

    /// The way and the velocity some seconds in, from the velocity `v`. After its end the velocity stays.
    pub fn after(&self, mut seconds: f64, mut v: f64) -> (f64, f64) {
        let ([first, peak], mut way) = (self.accelerations, 0.0);
        for (phase, [a, b]) in self.phases.into_iter().zip([[first, peak], [peak, peak], [peak, 0.0]]) {
            let t = seconds.min(phase);
            let gain = if t > 0.0 { (b - a) * t / phase } else { 0.0 };
            way += t * (v + t * (a / 2.0 + gain / 6.0));
            (v, seconds) = (v + t * (a + gain / 2.0), seconds - t);
        }
        (way + v * seconds, v)
    }
}
