//! Fits a redrawn span to its time.

use crate::context::Context;
use crate::path::Path;
use crate::task::Task;

/// How close to the quickest a curved edge of an edit is made.
pub const PRECISION: f64 = 1e-3;
/// The share of an edge's time that it counts as having in hand, at least.
const LEAST_IN_HAND: f64 = 1e-9;
/// The share by which rounding may leave a span short of time.
const SHORTFALL: f64 = 1e-12;

/// Makes `span` end at `end`: each edge gets the least time that it needs, and a share of the rest in
/// proportion to the time that it had in hand. Its states are then joined by edges.
/// False if the limits do not allow it.
pub fn retime(cx: &Context<'_>, span: &mut Path, scratch: &mut Path, end: f64) -> bool {
    let (begin, count) = (span.times[0], span.len());
    scratch.truncate(0);
    let needs = span.pieces().map(|(from, to)| cx.literal_time(from, to, f64::INFINITY, PRECISION));
    scratch.times.extend(needs.map(|time| time.unwrap_or(f64::INFINITY)));
    let in_hand = |i: usize, span: &Path| {
        (span.times[i + 1] - span.times[i] - scratch.times[i]).max(0.0) + LEAST_IN_HAND * scratch.times[i]
    };
    let spare = end - begin - scratch.times.iter().sum::<f64>();
    if spare.is_nan() || spare < -SHORTFALL * (end - begin) - 2.0 * f64::EPSILON * end.abs() {
        return false;
    }
    let (kept, mut t) = (spare / (0..count - 1).map(|i| in_hand(i, span)).sum::<f64>(), end);
    for i in (0..count - 1).rev() {
        let duration = scratch.times[i] + kept * in_hand(i, span);
        span.times[i + 1] = t;
        t -= duration;
    }
    std::mem::swap(span, scratch);
    span.times.clear();
    span.restart(scratch.knot(0));
    scratch.pieces().all(|(from, to)| cx.task.edges.join(span, from, to))
}

/// Gives the pieces of `span` times in proportion to `share`, which add up to `duration`.
pub fn apportion(span: &mut Path, duration: f64, mut share: impl FnMut(&Path, usize) -> f64) {
    let (begin, mut total) = (span.times[0], 0.0);
    for piece in (0..span.len() - 1).rev() {
        span.times[piece + 1] = share(span, piece);
        total += span.times[piece + 1];
    }
    span.times[0] = begin;
    for knot in 1..span.len() {
        span.times[knot] = span.times[knot - 1] + span.times[knot] * duration / total;
    }
}

/// Moves the inner knots of a polygon as little as it takes for each coordinate to keep its velocity
/// limit at the times that they have. Only coordinates that are in a hurry change.
pub fn squeeze(task: &Task, span: &mut Path, envelope: &mut Vec<[f64; 2]>) {
    let last = span.len() - 1;
    for (i, limit) in task.space.max_velocity().iter().enumerate() {
        // The highest curve within the limit that is nowhere above the knots, and the lowest nowhere below.
        envelope.clear();
        envelope.extend(span.knots().map(|knot| [knot.q[i]; 2]));
        for (from, to) in (0..last).map(|k| (k, k + 1)).chain((0..last).rev().map(|k| (k + 1, k))) {
            let (reach, [low, high]) = (limit * (span.times[to] - span.times[from]).abs(), envelope[from]);
            envelope[to] = [envelope[to][0].min(low + reach), envelope[to][1].max(high - reach)];
        }
        for (k, [low, high]) in envelope.iter().enumerate().take(last).skip(1) {
            let within = |q: f64, end: usize| {
                let (at, reach) = (span.knot(end).q[i], limit * (span.times[end] - span.times[k]).abs());
                q.max(at - reach).min(at + reach)
            };
            span.values_mut(k).0[i] = within(within((low + high) / 2.0, 0), last);
        }
    }
}
