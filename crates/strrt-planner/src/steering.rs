//! A step of fixed length, as the paper's planner and its baselines take it.

use crate::context::Context;
use crate::path::{Knot, Point};

/// Writes the state at most `range` from `from` on the line to `to`, and tells whether that is `to`.
/// Under acceleration limits it moves along that line. `None` if a path constraint leaves no such state.
pub fn step_towards(
    cx: &mut Context<'_>,
    from: Knot<'_>,
    to: Knot<'_>,
    range: f64,
    into: &mut Point,
) -> Option<bool> {
    let (space, elapsed) = (&cx.task.space, to.t - from.t);
    let distance =
        space.lambda() * space.configuration_distance(from.q, to.q) + (1.0 - space.lambda()) * elapsed.abs();
    let share = (range / distance).min(1.0);
    into.t = from.t + share * elapsed;
    into.a.fill(0.0);
    for (i, coordinate) in space.coordinates().iter().enumerate() {
        let step = coordinate.difference(from.q[i], to.q[i]);
        into.q[i] = from.q[i] + share * step;
        if let Some(v) = into.v.get_mut(i) {
            *v = (step / elapsed).clamp(-space.max_velocity()[i], space.max_velocity()[i]);
        }
    }
    if share < 1.0 && cx.project(&mut into.q, &mut into.v)? {
        // A step that the constraint throws back would be taken again and again.
        (space.configuration_distance(&into.q, to.q) < space.configuration_distance(from.q, to.q))
            .then_some(())?;
    }
    if share < 1.0 {
        cx.task.edges.aim(from, into, elapsed.signum(), &mut cx.random);
    }
    Some(share >= 1.0)
}
