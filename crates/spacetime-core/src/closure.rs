use crate::error::Error;
use crate::motion::Motion;
use crate::validity::{Blocked, Validity};

/// A [`Validity`] from a closure that tells whether a configuration is free at a time.
///
/// Motions are only sampled, so this proves nothing about the time between two samples.
///
/// ```
/// use spacetime_core::{Motion, StateCheck, Validity};
///
/// // A door at 0.4..0.6 that opens at t = 3, looked at every 10 ms.
/// let door = StateCheck::new(0.01, 3.0, |q, t| t >= 3.0 || (q[0] - 0.5).abs() > 0.1)?;
/// assert!(door.check(Motion::linear(&[0.0, 1.0], &[0.0, 1.0])).is_err());
/// assert!(door.check(Motion::linear(&[3.0, 4.0], &[0.0, 1.0])).is_ok());
/// # Ok::<(), spacetime_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct StateCheck<F> {
    step: f64,
    settles_at: f64,
    is_free: F,
}

impl<F: Fn(&[f64], f64) -> bool + Sync> StateCheck<F> {
    /// Samples motions at most `step` seconds apart. `settles_at` is as in
    /// [`Validity::settles_at`]; if it is infinite, no goal can be shown safe to hold.
    pub fn new(step: f64, settles_at: f64, is_free: F) -> Result<Self, Error> {
        if !(step > 0.0 && step.is_finite()) {
            return Err(Error::new("step", format!("{step} is not a positive number of seconds")));
        }
        if settles_at.is_nan() {
            return Err(Error::new("settles_at", "is not a number"));
        }
        Ok(Self { step, settles_at, is_free })
    }
}

impl<F: Fn(&[f64], f64) -> bool + Sync> Validity for StateCheck<F> {
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        let (begin, end) = (motion.begin(), motion.last_change(self.settles_at));
        if !(end - begin).is_finite() {
            return Err(Blocked::unproven());
        }
        let mut q = vec![0.0; motion.dimension()];
        let mut look = |t: f64| {
            motion.position(t, &mut q);
            if (self.is_free)(&q, t) { Ok(()) } else { Err(Blocked::at(t)) }
        };
        // On one grid of times, a part of a motion gets the same answer whichever span it is asked in.
        let first = (begin / self.step).floor();
        let steps = (((end / self.step).ceil() - first) as u64).min(1 << 62);
        look(end)?;
        // Coarse to fine finds a collision soonest.
        let mut stride = steps.next_power_of_two();
        while stride > 1 {
            for i in (stride / 2..steps).step_by(stride as usize) {
                look(((first + i as f64) * self.step).clamp(begin, end))?;
            }
            stride /= 2;
        }
        if begin < end { look(begin) } else { Ok(()) }
    }

    fn settles_at(&self) -> f64 {
        self.settles_at
    }
}

/// A [`Validity`] from a closure that tells whether a whole motion is free.
#[derive(Clone, Copy, Debug)]
pub struct MotionCheck<F> {
    settles_at: f64,
    is_free: F,
}

impl<F: Fn(Motion<'_>) -> bool + Sync> MotionCheck<F> {
    /// `settles_at` is as in [`Validity::settles_at`]. If it is finite, so is every span that the
    /// closure sees.
    pub fn new(settles_at: f64, is_free: F) -> Self {
        Self { settles_at: if settles_at.is_nan() { f64::INFINITY } else { settles_at }, is_free }
    }
}

impl<F: Fn(Motion<'_>) -> bool + Sync> Validity for MotionCheck<F> {
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        let cut = motion.during(motion.begin(), motion.last_change(self.settles_at));
        if (self.is_free)(cut) { Ok(()) } else { Err(Blocked::somewhere()) }
    }

    fn settles_at(&self) -> f64 {
        self.settles_at
    }
}
