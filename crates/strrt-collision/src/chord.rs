//! A motion over a span as a straight line, and how far it strays from that.

use spacetime_core::Motion;

/// Writes the positions at both ends of the span, and [`Motion::deviation`] between them. Straight pieces take
/// one search of the knots in place of four.
#[inline]
pub fn chord(motion: Motion<'_>, (from, to): (f64, f64), [start, end, strays]: [&mut [f64]; 3]) {
    if !motion.is_linear() {
        motion.position(from, start);
        motion.position(to, end);
        return motion.deviation(from, to, strays);
    }
    // Most motions are in the plane or in space, and loops of a known length are unrolled.
    match start.len() {
        2 => straight(motion, (from, to), [start, end, strays], 2),
        3 => straight(motion, (from, to), [start, end, strays], 3),
        n => straight(motion, (from, to), [start, end, strays], n),
    }
}

#[inline(always)]
fn straight(motion: Motion<'_>, (from, to): (f64, f64), [start, end, strays]: [&mut [f64]; 3], n: usize) {
    let (times, knot) = (motion.times(), |k: usize| &motion.knot(k)[..n]);
    let (start, end, strays) = (&mut start[..n], &mut end[..n], &mut strays[..n]);
    let first = times.partition_point(|time| *time <= from);
    let last = first + times[first..].iter().take_while(|time| **time <= to).count();
    for (t, passed, q) in [(from, first, &mut *start), (to, last, &mut *end)] {
        let (before, after) = (passed.saturating_sub(1), passed.min(times.len() - 1));
        let share = if before < after { (t - times[before]) / (times[after] - times[before]) } else { 0.0 };
        for (q, (a, b)) in q.iter_mut().zip(knot(before).iter().zip(knot(after))) {
            *q = a + share * (b - a);
        }
    }
    strays.fill(0.0);
    for (k, time) in (first..last).zip(&times[first..]) {
        let share = (time - from) / (to - from);
        for ((stray, q), (a, b)) in strays.iter_mut().zip(knot(k)).zip(start.iter().zip(&*end)) {
            let off = (q - a - share * (b - a)).abs();
            *stray = if off > *stray { off } else { *stray };
        }
    }
}
