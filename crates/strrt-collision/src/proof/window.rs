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
    /// line in each interval. The scratch has room for a cubic and three values a coordinate.
    #[inline(always)]
    pub fn sample<S: Simd>(
        &self,
        simd: S,
        motion: Motion<'_>,
        origin: &[f64],
        (cubics, scratch): (&mut [[f64; 4]], &mut [f64]),
        (values, strays): (&mut [Row], &mut [Row]),
    ) {
        let (begin, end) = (self.times[0], self.times[INTERVALS]);
        let passed = motion.times().partition_point(|time| *time <= begin);
        if motion.times().get(passed).is_none_or(|time| *time >= end && motion.is_linear()) {
            let (a, b) = scratch[..2 * origin.len()].split_at_mut(origin.len());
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
        self.trace((motion, passed), origin, (cubics, scratch), (values, strays));
    }

    /// [`Window::sample`] for any curve, of whose knots `passed` lie at or before the window.
    #[inline(never)]
    fn trace(
        &self,
        (motion, mut passed): (Motion<'_>, usize),
        origin: &[f64],
        (cubics, scratch): (&mut [[f64; 4]], &mut [f64]),
        (values, strays): (&mut [Row], &mut [Row]),
    ) {
        let (knots, n) = (motion.times(), origin.len());
        let (cubics, values, strays) = (&mut cubics[..n], &mut values[..n], &mut strays[..n]);
        let (mut here, rest) = scratch.split_at_mut(n);
        let (mut there, bounds) = rest[..2 * n].split_at_mut(n);
        let mut start = piece(motion, passed, cubics);
        evaluate(cubics, self.times[0] - start, here);
        strays.fill(Row::default());
        for k in 0..LANES {
            for i in 0..n {
                values[i].0[k] = (here[i] - origin[i]) as f32;
            }
            let (from, to, first) = (self.times[k], self.times[(k + 1).min(INTERVALS)], passed);
            if to <= from {
                continue;
            }
            passed += knots[passed..].iter().take_while(|time| **time < to).count();
            if passed > first {
                start = piece(motion, passed, cubics);
            }
            evaluate(cubics, to - start, there);
            if motion.is_linear() {
                for (j, time) in (first..passed).zip(&knots[first..]) {
                    let (share, knot) = ((time - from) / (to - from), &motion.knot(j)[..n]);
                    for i in 0..n {
                        let off = (knot[i] - here[i] - share * (there[i] - here[i])).abs() as f32;
                        strays[i].0[k] = strays[i].0[k].max(off);
                    }
                }
            } else if passed == first {
                // The acceleration is greatest at an end, and a curve strays by an eighth of it.
                for (strays, [_, _, c2, c3]) in strays.iter_mut().zip(&*cubics) {
                    let half =
                        (c2 + 1.5 * c3 * (from - start + (to - start))).abs() + 1.5 * c3.abs() * (to - from);
                    strays.0[k] = (half * (to - from) * (to - from) / 4.0) as f32;
                }
            } else {
                motion.deviation(from, to, bounds);
                strays.iter_mut().zip(&*bounds).for_each(|(strays, bound)| strays.0[k] = *bound as f32);
            }
            std::mem::swap(&mut here, &mut there);
        }
    }
}

/// Writes each coordinate of the piece after `passed` knots as a cubic in the time since the one returned.
#[inline(always)]
fn piece(motion: Motion<'_>, passed: usize, cubics: &mut [[f64; 4]]) -> f64 {
    let (knots, first) = (motion.times(), passed.saturating_sub(1));
    if passed == 0 || passed == knots.len() {
        cubics.iter_mut().zip(motion.knot(first)).for_each(|(cubic, q)| *cubic = [*q, 0.0, 0.0, 0.0]);
        return knots[first];
    }
    let rate = 1.0 / (knots[passed] - knots[first]);
    for (cubic, (a, b)) in cubics.iter_mut().zip(motion.knot(first).iter().zip(motion.knot(passed))) {
        *cubic = [*a, (b - a) * rate, 0.0, 0.0];
    }
    if let (Some(leaves), Some(arrives)) = (motion.knot_velocity(first), motion.knot_velocity(passed)) {
        for (cubic, (v0, v1)) in cubics.iter_mut().zip(leaves.iter().zip(arrives)) {
            let [q, mean, ..] = *cubic;
            *cubic = [q, *v0, (3.0 * mean - 2.0 * v0 - v1) * rate, (v0 + v1 - 2.0 * mean) * rate * rate];
        }
    }
    knots[first]
}

#[inline(always)]
fn evaluate(cubics: &[[f64; 4]], elapsed: f64, q: &mut [f64]) {
    for (q, [c0, c1, c2, c3]) in q.iter_mut().zip(cubics) {
        *q = c0 + elapsed * (c1 + elapsed * (c2 + elapsed * c3));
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
