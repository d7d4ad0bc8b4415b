//! Narrows any contact of a motion down to its first.

use spacetime_core::Motion;

/// Seconds. Enough to name the moment, and coarse enough to tell apart at any time stamp.
const PRECISION: f64 = 1e-6;

/// `find` returns the time of some contact in a span, and what touches.
pub fn earliest<T>(motion: Motion<'_>, find: impl Fn(Motion<'_>) -> Option<(f64, T)>) -> Option<(f64, T)> {
    let (begin, end) = (motion.begin(), motion.end());
    let inner = || motion.times().iter().copied().filter(move |time| begin < *time && *time < end);
    let mut pieces = std::iter::once(begin).chain(inner()).zip(inner().chain([end]));
    let (mut free, mut found) = pieces.find_map(|(from, to)| Some((from, find(motion.during(from, to))?)))?;
    if let Some(at_once) = find(motion.during(free, free)) {
        return Some(at_once);
    }
    loop {
        let half_way = free + (found.0 - free) / 2.0;
        if !(found.0 - free > PRECISION && free < half_way && half_way < found.0) {
            return Some(found);
        }
        match find(motion.during(free, half_way)) {
            Some(sooner) => found = sooner,
            None => free = half_way,
        }
    }
}
