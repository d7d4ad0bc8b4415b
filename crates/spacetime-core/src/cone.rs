use std::ops::RangeInclusive;

use crate::space::Space;
use crate::state::State;

/// The states that the velocity limits let a robot reach from an apex, or reach the apex from.
///
/// Every state of a plan lies in both the start's cone and its goal's.
///
/// ```
/// use spacetime_core::{Cone, Coordinate, Space, State};
///
/// let space = Space::builder([Coordinate::bounded(0.0, 10.0)]).max_velocity([2.0]).build()?;
/// let cone = Cone::of_start(&space, &[1.0], 0.0);
/// assert_eq!(cone.time_at(&[5.0]), 2.0);
/// assert_eq!(cone.range_at(0, 1.0), 0.0..=3.0);
/// assert!(!cone.contains(&State::new([5.0], 1.9)));
/// # Ok::<(), spacetime_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Cone<'a> {
    space: &'a Space,
    q: &'a [f64],
    t: f64,
    /// 1 where the cone opens towards the future, −1 towards the past.
    sign: f64,
}

impl<'a> Cone<'a> {
    /// The states that can be reached from `q` at `t`.
    pub fn of_start(space: &'a Space, q: &'a [f64], t: f64) -> Self {
        Self { space, q, t, sign: 1.0 }
    }

    /// The states from which `q` can be reached by `t`.
    pub fn of_goal(space: &'a Space, q: &'a [f64], t: f64) -> Self {
        Self { space, q, t, sign: -1.0 }
    }

    /// The earliest time at which a start cone holds `q`, or the latest at which a goal cone does.
    #[inline]
    pub fn time_at(&self, q: &[f64]) -> f64 {
        self.t + self.sign * self.space.travel_time(self.q, q)
    }

    /// Whether the state is in the cone; its surface is.
    pub fn contains(&self, state: &State) -> bool {
        self.sign * (state.t() - self.time_at(state.q())) >= 0.0
    }

    /// The values that one coordinate takes in the cone at `t`; empty on the far side of the apex.
    /// The range of a wrapping coordinate is centred on the apex, and may exceed a turn.
    #[inline]
    pub fn range_at(&self, coordinate: usize, t: f64) -> RangeInclusive<f64> {
        let reach = self.sign * (t - self.t) * self.space.max_velocity()[coordinate];
        let (lower, upper) = (self.q[coordinate] - reach, self.q[coordinate] + reach);
        let range = self.space.coordinates()[coordinate];
        if range.wraps() { lower..=upper } else { lower.max(range.lower())..=upper.min(range.upper()) }
    }
}
