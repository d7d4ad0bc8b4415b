//! Fits a redrawn span to its time, and measures how much moving it takes.

use crate::context::Context;
use crate::path::{Knot, Path};
use crate::task::Task;

/// Makes `span` end at `end`: each edge gets the least time that it needs, and a share of the rest in
/// proportion to the time that it had in hand. Under acceleration limits the edges become curves.
/// False if the limits do not allow it.
pub fn retime(cx: &Context<'_>, span: &mut Path, scratch: &mut Path, end: f64) -> bool {
    let (begin, count) = (span.times[0], span.len());
    scratch.truncate(0);
    let needs = span
        .pieces()
        .map(|(from, to)| cx.literal_time(from, to, f64::INFINITY, 1e-3).unwrap_or(f64::INFINITY));
    scratch.times.extend(needs);
    let in_hand = |i: usize, span: &Path| {
        (span.times[i + 1] - span.times[i] - scratch.times[i]).max(0.0) + 1e-9 * scratch.times[i]
    };
    let spare = end - begin - scratch.times.iter().sum::<f64>();
    if spare.is_nan() || spare < -1e-12 * (end - begin) - 4e-16 * end.abs() {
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

/// The length of a span's way in seconds of travel, by three measures at once: the slowest joint,
/// which is the time it needs; all joints together; and each for itself, which shows wiggles.
pub fn effort(task: &Task, span: &Path) -> f64 {
    let space = &task.space;
    let of_piece = |(from, to): (Knot<'_>, Knot<'_>)| {
        let steps =
            || from.q.iter().zip(to.q).zip(space.max_velocity()).map(|((a, b), limit)| (b - a).abs() / limit);
        let ramps = task.edges.ramps(from, to);
        let (squares, sum) =
            steps().fold((0.0, 0.1 * ramps), |(squares, sum), step| (squares + step * step, sum + step));
        task.straight_time(from.q, to.q) + 0.3 * f64::sqrt(squares) + 0.2 * sum
    };
    span.pieces().map(of_piece).sum()
}
