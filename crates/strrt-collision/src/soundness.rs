//! Keeps motions that mean nothing away from the proofs, whose comparisons a NaN could slip through.

use spacetime_core::Motion;

use crate::shape::LARGEST;

/// What such a motion is said to touch.
pub const UNSOUND: &str = "nothing known (the motion is malformed, or too long to prove)";

/// Whether the motion has `dimension` coordinates, a span, and where the span needs them rising
/// times and finite values.
#[inline]
pub fn is_sound(motion: Motion<'_>, dimension: usize) -> bool {
    let (begin, end, times) = (motion.begin(), motion.end(), motion.times());
    if !(motion.dimension() == dimension && begin.is_finite() && begin <= end) {
        return false;
    }
    let first = times.partition_point(|time| *time <= begin).saturating_sub(1);
    let last = times.partition_point(|time| *time < end).clamp(first, times.len() - 1);
    let is_tame = |values: &[f64]| values.iter().all(|value| value.abs() <= LARGEST);
    (first..=last).all(|k| {
        let rises = k == first || times[k - 1] < times[k];
        rises
            && times[k].is_finite()
            && is_tame(motion.knot(k))
            && motion.knot_velocity(k).is_none_or(is_tame)
    })
}
