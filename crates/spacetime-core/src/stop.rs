//! The quickest stop.

use crate::drive::{Drive, along};
use crate::error::{Error, require_finite};
use crate::ramp::Ramp;
use crate::space::Space;
use crate::state::State;
use crate::trajectory::Trajectory;

/// Each phase is a whole number of these seconds: rounding would swamp the jerk of a much shorter piece.
pub(crate) const TICK: f64 = 1.0 / 1024.0;
/// The share of each limit that is used; the rest absorbs rounding.
const USED: f64 = 1.0 - 2e-5;
/// The most ticks that are added to a ramp which rounding to ticks has taken past a limit.
const MOST_ADDED: usize = 64;

impl Space {
    /// The quickest way to rest from a state, its velocity and its acceleration. Each coordinate brakes as
    /// hard as its limits allow, to within a few milliseconds, and so goes the least way; position limits
    /// and obstacles are not heeded.
    ///
    /// Without acceleration limits that is the state alone, and without jerk limits `acceleration` does not
    /// count. Fails unless all three have a finite value for each coordinate. A [`Drive`] brakes along its
    /// heading, and must either drive straight or turn on the spot.
    ///
    /// ```
    /// use spacetime_core::{Coordinate, Space, State};
    ///
    /// let space = Space::builder([Coordinate::bounded(0.0, 9.0)]).max_velocity([2.0]);
    /// let space = space.max_acceleration([1.0]).max_jerk([2.0]).build()?;
    /// let stop = space.quickest_stop(&State::new([0.0], 10.0), &[2.0], &[0.0])?;
    /// assert!((stop.end_time() - 12.5).abs() < 0.01);
    /// # Ok::<(), spacetime_core::Error>(())
    /// ```
    pub fn quickest_stop(
        &self,
        from: &State,
        velocity: &[f64],
        acceleration: &[f64],
    ) -> Result<Trajectory, Error> {
        for (what, values) in [("state", from.q()), ("velocity", velocity), ("acceleration", acceleration)] {
            require_finite(what, values, self.dimension())?;
        }
        let Some(limits) = self.max_acceleration() else { return Trajectory::new([from.t()], [from.q()]) };
        let (mut velocity, mut acceleration) = (velocity.to_vec(), acceleration.to_vec());
        if self.max_jerk().is_none() {
            acceleration.fill(0.0);
        }
        self.put_on_wheels(from.q(), [&mut velocity, &mut acceleration], ["velocity", "acceleration"])?;
        // A drive brakes in its own frame, where it has no velocity in y.
        let yaw = self.drive().map(|_| from.q()[Drive::YAW]);
        if let Some(yaw) = yaw {
            for rate in [&mut velocity, &mut acceleration] {
                (rate[0], rate[1]) = (along(yaw, rate)[0], 0.0);
            }
        }
        let ramps = Vec::from_iter((0..self.dimension()).map(|i| match self.max_jerk() {
            Some(jerks) => braking(velocity[i], acceleration[i], limits[i], jerks[i]),
            None if velocity[i] == 0.0 => Ramp::default(),
            None => {
                Ramp::lasting([0.0, ticks(velocity[i].abs() / (USED * limits[i])), 0.0], -velocity[i], 0.0)
            }
        }));
        let switches = ramps.iter().flat_map(|Ramp { phases: [a, b, c], .. }| [0.0, *a, a + b, a + b + c]);
        let mut times = Vec::from_iter(switches.map(|seconds| from.t() + seconds));
        times.sort_by(f64::total_cmp);
        times.dedup();
        let state = |t: &f64| -> (Vec<f64>, Vec<f64>) {
            let each = ramps.iter().zip(&velocity).map(|(ramp, v)| {
                let (way, v) = ramp.after((t - from.t()).min(ramp.duration()), *v);
                (way, if *t < from.t() + ramp.duration() { v } else { 0.0 })
            });
            let (mut ways, mut velocities): (Vec<_>, Vec<_>) = each.unzip();
            if let Some(yaw) = yaw {
                for own in [&mut ways, &mut velocities] {
                    (own[0], own[1]) = (own[0] * yaw.cos(), own[0] * yaw.sin());
                }
            }
            (ways.iter().zip(from.q()).map(|(way, q)| q + way).collect(), velocities)
        };
        let (positions, velocities): (Vec<_>, Vec<_>) = times.iter().map(state).unzip();
        Trajectory::new(times, positions)?.with_velocities(velocities)
    }
}

fn ticks(seconds: f64) -> f64 {
    (seconds / TICK).ceil() * TICK
}

fn braking(velocity: f64, acceleration: f64, max_acceleration: f64, max_jerk: f64) -> Ramp {
    if velocity == 0.0 && acceleration == 0.0 {
        return Ramp::default();
    }
    let (most, max_jerk) = (USED * max_acceleration, USED * max_jerk);
    let [rise, hold, fall] = Ramp::quickest(-velocity, acceleration, most, max_jerk).phases.map(ticks);
    let mut ramp = Ramp::lasting([rise.max(TICK), hold, fall.max(TICK)], -velocity, acceleration);
    for _ in 0..MOST_ADDED {
        let Ramp { accelerations: [first, peak], mut phases } = ramp;
        let excesses = [
            (peak - first).abs() - max_jerk * phases[0],
            peak.abs() - most,
            peak.abs() - max_jerk * phases[2],
        ];
        let Some(phase) = excesses.iter().position(|excess| *excess > 0.0) else { break };
        phases[phase] += TICK;
        ramp = Ramp::lasting(phases, -velocity, acceleration);
    }
    ramp
}
