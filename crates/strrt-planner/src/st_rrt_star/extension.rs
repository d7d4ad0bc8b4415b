//! The paper's Extend and Connect: steps of a fixed length in the pseudometric.

use super::search::{Search, Which};
use crate::context::Context;
use crate::path::{Knot, Point};

/// One connection adds no more nodes than this, however long the wait that it spans.
const MOST_STEPS: usize = 1000;

impl Search {
    /// Steps from the nearest node towards the sample. `None` is the paper's *trapped*.
    pub(super) fn extend_fixed(&mut self, cx: &mut Context<'_>, which: Which, range: f64) -> Option<u32> {
        let tree = if which == Which::Start { &mut self.start_tree } else { &mut self.goal_trees };
        let near = tree.index.nearest(&self.sample.q, self.sample.t, tree.sides().0)?;
        step_towards(cx, tree.knot(near), self.sample.knot(), range, &mut self.step)?;
        let (from, to) = tree.edge(tree.knot(near), self.step.knot());
        cx.check_edge(from, to).ok()?;
        Some(tree.add(self.step.knot(), near))
    }

    /// Steps from the nearest node of the other tree towards `new` until trapped. Returns the node of
    /// that tree from which a free edge reaches `new`.
    pub(super) fn connect_fixed(
        &mut self,
        cx: &mut Context<'_>,
        which: Which,
        new: u32,
        range: f64,
    ) -> Option<u32> {
        let (own, tree) = which.own_and_other(&mut self.start_tree, &mut self.goal_trees);
        let target = own.knot(new);
        let mut near = tree.index.nearest(target.q, target.t, tree.sides().0)?;
        for _ in 0..MOST_STEPS {
            if cx.is_over() {
                break;
            }
            let arrives = step_towards(cx, tree.knot(near), target, range, &mut self.step)?;
            let (from, to) = tree.edge(tree.knot(near), if arrives { target } else { self.step.knot() });
            cx.check_edge(from, to).ok()?;
            if arrives {
                return Some(near);
            }
            near = tree.add(self.step.knot(), near);
        }
        None
    }
}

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
    Some(share >= 1.0)
}
