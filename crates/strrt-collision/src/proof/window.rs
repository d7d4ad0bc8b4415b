//! Sixteen instants of a motion, one to a lane, and the fifteen intervals between them.

use crate::Uncertainty;
use crate::simd::*;

/// Intervals in a window. Interval `k` runs from the knot in lane `k` to the next.
pub const INTERVALS: usize = LANES - 1;

#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// Rising. Knots outside the span repeat its ends.
    pub times: [f64; LANES],
    /// The intervals that make up the span.
    pub live: Mask,
}

impl Window {
    /// Intervals `first..` of `count` equal ones that make up `begin..=end`.
    #[inline]
    pub fn even(begin: f64, end: f64, first: usize, count: usize) -> Self {
        let (step, live) = ((end - begin) / count as f64, (count - first).min(INTERVALS));
        let (first, last) = (first as f64, (first + live) as f64);
        let mut times = [end; LANES];
        for (time, k) in times.iter_mut().zip(0u8..) {
            let knot = if first + f64::from(k) < last { first + f64::from(k) } else { last };
            *time = if knot < count as f64 { begin + knot * step } else { end };
        }
        Self { times, live: (1 << live) - 1 }
    }

    /// The part of `begin..=end` that lies on `grid`; the two must meet.
    #[inline]
    pub fn on_grid(grid: &[f64; LANES], begin: f64, end: f64) -> Self {
        let first = grid[1..INTERVALS].iter().filter(|time| **time <= begin).count();
        let last = grid[1..INTERVALS].iter().filter(|time| **time < end).count().max(first);
        let clamp = |time: f64| {
            if time < begin {
                begin
            } else if time > end {
                end
            } else {
                time
            }
        };
        Self { times: grid.map(clamp), live: (2 << last) - (1 << first) }
    }

    /// The margin at each knot. It never shrinks, so an interval's is greatest at its end.
    #[inline]
    pub fn margins(&self, uncertainty: &Uncertainty) -> Row {
        Row(self.times.map(|t| uncertainty.margin(t) as f32))
    }
}

/// The knots at either end of some intervals.
#[inline(always)]
pub fn knots_of(intervals: Mask) -> Mask {
    intervals | intervals << 1
}

/// For each knot, the greater value of the two intervals that meet there; only `intervals` count.
#[inline(always)]
pub fn at_knots<S: Simd>(simd: S, values: Lanes<S>, intervals: Mask) -> Lanes<S> {
    let values = choose(simd, intervals, values, splat(simd, 0.0));
    values.max(previous(values))
}
