//! Sixteen instants of a motion, one to a lane, and the fifteen intervals between them.

use spacetime_core::Motion;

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
        let knot = |k: usize| first + k.min(live);
        let times =
            std::array::from_fn(|k| if knot(k) < count { begin + knot(k) as f64 * step } else { end });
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

    /// Writes each coordinate, less its `origin`, at the knots, and how far it strays from a straight
    /// line in each interval. `scratch` has room for two configurations.
    #[inline(always)]
    pub fn sample<S: Simd>(
        &self,
        simd: S,
        motion: Motion<'_>,
        origin: &[f64],
        scratch: &mut [f64],
        (values, strays): (&mut [Row], &mut [Row]),
    ) {
        let (begin, end) = (self.times[0], self.times[INTERVALS]);
        let (a, b) = scratch.split_at_mut(origin.len());
        let next_knot = motion.times().get(motion.times().partition_point(|time| *time <= begin));
        if next_knot.is_none_or(|time| *time >= end && motion.is_linear()) {
            motion.position(begin, a);
            motion.position(end, b);
            let (rate, mut shares) =
                (if end - begin > 1e-300 { 1.0 / (end - begin) } else { 0.0 }, Row::default());
            for k in 0..LANES {
                shares.0[k] = ((self.times[k] - begin) * rate) as f32;
            }
            for i in 0..origin.len() {
                values[i] =
                    Row::of(shares.load(simd).mul_add((b[i] - a[i]) as f32, (a[i] - origin[i]) as f32));
                strays[i] = Row::default();
            }
            return;
        }
        let (knots, mut passed) = (motion.times(), 0);
        for k in 0..LANES {
            let (from, to) = (self.times[k], self.times[(k + 1).min(INTERVALS)]);
            passed += knots[passed..].partition_point(|time| *time <= from);
            if motion.is_linear() && (1..knots.len()).contains(&passed) && to <= knots[passed] {
                // Most intervals lie within one straight piece.
                let share = (from - knots[passed - 1]) / (knots[passed] - knots[passed - 1]);
                for (i, (a, b)) in motion.knot(passed - 1).iter().zip(motion.knot(passed)).enumerate() {
                    (values[i].0[k], strays[i].0[k]) = ((a + share * (b - a) - origin[i]) as f32, 0.0);
                }
                continue;
            }
            if k == 0 || from > self.times[k - 1] || motion.is_linear() {
                motion.position(from, a);
            }
            motion.deviation(from, to, b);
            for i in 0..origin.len() {
                (values[i].0[k], strays[i].0[k]) = ((a[i] - origin[i]) as f32, b[i] as f32);
            }
        }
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
