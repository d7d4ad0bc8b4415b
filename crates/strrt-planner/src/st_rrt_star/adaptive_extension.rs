//! The default planner's Extend and Connect: each tree learns its own step, most steps run at full
//! speed to keep time in hand, and a connection is one edge.

use super::search::{JOIN_PRECISION, Search, Which};
use crate::context::Context;
use crate::goals::Goals;
use crate::neighbours::Side;
use crate::task::Task;
use crate::tree::NONE;

/// A tree's step grows or shrinks until this share of its steps are free. Long steps that mostly fail
/// gain more ground than short ones that do not, as a refusal is cheap.
const FREE_SHARE: f64 = 0.2;
const LEARNING_RATE: f64 = 0.08;
/// The range of the learnt factor on the first step.
const STRIDES: (f64, f64) = (0.2, 6.0);

impl Search {
    /// A tree's step, in seconds of travel.
    pub(super) fn stride(&self, which: Which) -> f64 {
        self.first_step * self.strides[which as usize]
    }

    /// The node of a tree that is nearest to a state and could be its parent.
    fn nearest(&mut self, which: Which, spare: f64) -> Option<u32> {
        let tree = if which == Which::Start { &mut self.start_tree } else { &mut self.goal_trees };
        let side = if self.is_timeless { Side::Either } else { tree.sides().0 };
        tree.index.nearest(&self.sample.q, self.sample.t - which.sign() * spare, side)
    }

    /// Steps from the nearest node towards the sample. `None` is the paper's *trapped*.
    pub(super) fn extend_adaptively(&mut self, cx: &mut Context<'_>, which: Which) -> Option<u32> {
        let near = self.nearest(which, 0.0)?;
        self.step_towards_sample(cx, which, near)
    }

    fn step_towards_sample(&mut self, cx: &mut Context<'_>, which: Which, near: u32) -> Option<u32> {
        let (task, reach) = (cx.task, self.stride(which) * 1.5 * cx.random.scale(0.6));
        let (from, sample) = (
            if which == Which::Start { &self.start_tree } else { &self.goal_trees }.knot(near),
            &self.sample,
        );
        let (travel, elapsed) = (task.space.travel_time(from.q, &sample.q), (sample.t - from.t).abs());
        let hurries = task.is_static() || cx.random.chance(0.85);
        let share = (reach / if hurries { travel } else { travel.max(0.15 * elapsed) }).min(1.0);
        let duration = share * if hurries { travel } else { elapsed.max(travel) };
        // Nodes at rest are easy to join, and nodes in motion are quick.
        let pace =
            if task.is_smooth() && !cx.random.chance(0.5) { which.sign() * cx.random.unit() } else { 0.0 };
        for (i, coordinate) in task.space.coordinates().iter().enumerate() {
            let step = share * coordinate.difference(from.q[i], sample.q[i]);
            self.step.q[i] = from.q[i] + step;
            if let Some(v) = self.step.v.get_mut(i) {
                *v = pace * step / duration.max(1e-9);
            }
        }
        if task.is_smooth() && cx.random.chance(0.05) {
            // Every velocity keeps a chance, as completeness asks.
            self.step
                .v
                .iter_mut()
                .zip(task.space.max_velocity())
                .for_each(|(v, most)| *v = cx.random.between(-most, *most));
        }
        self.take_step(cx, which, near, duration)
    }

    /// Adds `step` as a child of `near` if the edge is free, taking `duration` or as much longer as the
    /// limits need.
    pub(super) fn take_step(
        &mut self,
        cx: &mut Context<'_>,
        which: Which,
        near: u32,
        duration: f64,
    ) -> Option<u32> {
        let task = cx.task;
        cx.project(&mut self.step.q, &mut self.step.v)?;
        cx.restrain(&self.step.q, &mut self.step.v);
        task.keep_stoppable(&mut self.step, which.sign());
        let (tree, from) = (self.tree(which), self.tree(which).knot(near));
        let (earlier, later) = tree.edge(from, self.step.knot());
        let least = cx.least_time(earlier, later, f64::INFINITY, 0.07)?;
        self.step.t = from.t + which.sign() * least.max(duration);
        if !self.is_useful(task, which) {
            return None;
        }
        let tree = if which == Which::Start { &mut self.start_tree } else { &mut self.goal_trees };
        let (earlier, later) = tree.edge(tree.knot(near), self.step.knot());
        let is_free = cx.check_edge(earlier, later).is_ok();
        let stride = &mut self.strides[which as usize];
        *stride =
            (*stride * (1.0 + LEARNING_RATE * (f64::from(is_free) - FREE_SHARE))).clamp(STRIDES.0, STRIDES.1);
        is_free.then(|| tree.add(self.step.knot(), near))
    }

    /// Whether the new step lies in the cone of the end that it must reach.
    fn is_useful(&self, task: &Task, which: Which) -> bool {
        let (q, t, slack) = (&self.step.q, self.step.t, 1e-9 * task.diameter);
        match which {
            Which::Start => t - slack <= self.deadline(task, q),
            Which::Goal => {
                self.is_timeless || t + slack >= task.start.t + task.space.travel_time(&task.start.q, q)
            }
        }
    }

    /// Tries one edge between `new` and the other tree, and returns that tree's end of it. A tree that
    /// is too far off for that to be likely takes a step towards `new`.
    pub(super) fn connect_adaptively(&mut self, cx: &mut Context<'_>, which: Which, new: u32) -> Option<u32> {
        let (task, other) = (cx.task, which.other());
        self.sample.set(if which == Which::Start { &self.start_tree } else { &self.goal_trees }.knot(new));
        let near = self.nearest(other, self.blend_time)?;
        let (tree, mut target) = (self.tree(other), self.sample.knot());
        let from = tree.knot(near);
        if self.is_timeless {
            let (earlier, later) = tree.edge(from, target);
            target.t =
                from.t + other.sign() * cx.least_time(earlier, later, f64::INFINITY, JOIN_PRECISION)?;
        }
        let way = task.space.travel_time(from.q, target.q).max(0.4 * (target.t - from.t).abs());
        let is_close = way < 11.0 * self.stride(other) || cx.random.chance(0.1);
        let (earlier, later) = tree.edge(from, target);
        if is_close && cx.check_edge(earlier, later).is_ok() {
            return Some(near);
        } else if cx.random.chance(if is_close { 0.2 } else { 0.9 }) {
            self.step_towards_sample(cx, other, near);
        }
        None
    }

    /// Tries the quickest edge from a node of the start tree to a goal, and returns that goal as a root.
    pub(super) fn dash(&mut self, cx: &mut Context<'_>, goals: &Goals, node: u32) -> Option<u32> {
        let from = self.start_tree.knot(node);
        if !goals.nearest(cx, from.q, from.t, &mut self.step) {
            return None;
        }
        let latest = self.t_max.min(cx.task.goal.latest());
        let latest = if cx.task.goal_moves { latest.min(self.step.t) } else { latest };
        let longest = latest - from.t + cx.task.rounding(latest);
        let least = cx.least_time(from, self.step.knot(), longest, JOIN_PRECISION)?;
        self.step.t = self.step.t.max((from.t + least).min(latest));
        let goal = self.step.knot();
        if goal.t >= self.t_max || goal.t == cx.refused {
            return None;
        }
        let is_free = cx.check_edge(from, goal).is_ok();
        // The start tree could be here by now, so this is a good time for a goal tree in any case.
        let is_wanted = is_free || (!self.has_fixed_goals && !self.is_timeless && cx.random.chance(0.12));
        if !(is_wanted && goals.is_safe(cx, goal.q, goal.t)) {
            return None;
        }
        let root = self.goal_trees.add(goal, NONE);
        self.bounds.goals.add(cx.task, goal.q, goal.t);
        is_free.then_some(root)
    }
}
