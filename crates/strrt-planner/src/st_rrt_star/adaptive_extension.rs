//! The default planner's Extend and Connect: each node learns its own step, most steps run at full
//! speed to keep time in hand, and a connection is one edge.

use super::search::{Search, Which};
use crate::context::Context;
use crate::goals::Goals;
use crate::neighbours::Side;
use crate::tree::NONE;
use crate::tune;

impl Search {
    /// Steps from the nearest node towards the sample. `None` is the paper's *trapped*.
    pub(super) fn extend_adaptively(&mut self, cx: &mut Context<'_>, which: Which) -> Option<u32> {
        let (task, sample) = (cx.task, &self.sample);
        let tree = if which == Which::Start { &mut self.start_tree } else { &mut self.goal_trees };
        let side = if self.is_timeless { Side::Either } else { tree.sides().0 };
        let near = tree.index.nearest(&sample.q, sample.t, side)?;
        let (from, reach) = (tree.knot(near), f64::from(tree.node(near).step));
        let hurries = task.is_static() || cx.random.chance(tune!("hurry", 0.7));
        let (travel, elapsed) = (task.space.travel_time(from.q, &sample.q), (sample.t - from.t).abs());
        let length = if hurries { travel } else { travel.max(tune!("waitw", 0.5) * elapsed) };
        let share = (reach / length).min(1.0);

        let sign = if tree.is_forward { 1.0 } else { -1.0 };
        let pace = if task.is_smooth() {
            // Nodes at rest are easy to join, and nodes in motion are quick.
            let pace = if cx.random.chance(tune!("rest", 0.3)) { 0.0 } else { cx.random.unit() };
            sign * pace / if hurries { travel } else { elapsed.max(travel) }.max(1e-9)
        } else {
            0.0
        };
        for (i, coordinate) in task.space.coordinates().iter().enumerate() {
            let step = coordinate.difference(from.q[i], sample.q[i]);
            self.step.q[i] = from.q[i] + share * step;
            if let Some(v) = self.step.v.get_mut(i) {
                *v = pace * step;
            }
        }
        if task.is_smooth() && cx.random.chance(0.02) {
            // Every velocity keeps a chance, as completeness asks.
            self.step
                .v
                .iter_mut()
                .zip(task.space.max_velocity())
                .for_each(|(v, most)| *v = cx.random.between(-most, *most));
        }
        let (earlier, later) = tree.edge(from, self.step.knot());
        let least = cx.least_time(earlier, later, f64::INFINITY, 0.03)?;
        self.step.t = from.t + sign * if hurries { least } else { least.max(share * elapsed) };
        if task.is_smooth() && !self.is_timeless && !self.is_useful(task, which) {
            return None;
        }

        let tree = if which == Which::Start { &mut self.start_tree } else { &mut self.goal_trees };
        let (earlier, later) = tree.edge(tree.knot(near), self.step.knot());
        if cx.check_edge(earlier, later).is_err() {
            let shorter =
                (share * length * tune!("shrink", 0.7)).max(self.first_step * tune!("minstep", 0.1));
            tree.nodes[near as usize].step = shorter as f32;
            return None;
        }
        let longer = if share < 1.0 { reach * tune!("grow", 1.5) } else { reach };
        tree.nodes[near as usize].step = longer as f32;
        Some(tree.add(self.step.knot(), near, longer))
    }

    /// Whether the new step still lies in the cone of the tree that it must meet.
    fn is_useful(&self, task: &crate::task::Task, which: Which) -> bool {
        let (q, t) = (&self.step.q, self.step.t);
        match which {
            Which::Start => {
                t <= self
                    .bounds
                    .goals
                    .max_valid_time(task, q)
                    .max(self.bounds.new_goals.max_valid_time(task, q))
            }
            Which::Goal => t >= task.start.t + task.space.travel_time(&task.start.q, q),
        }
    }

    /// Tries one edge between `new` and the other tree, and returns that tree's end of it. If the edge
    /// is blocked, the other tree keeps what it can of it.
    pub(super) fn connect_adaptively(&mut self, cx: &mut Context<'_>, which: Which, new: u32) -> Option<u32> {
        let (own, tree) = which.own_and_other(&mut self.start_tree, &mut self.goal_trees);
        let (task, mut target) = (cx.task, own.knot(new));
        let (side, sign) = (
            if self.is_timeless { Side::Either } else { tree.sides().0 },
            if tree.is_forward { 1.0 } else { -1.0 },
        );
        let near = tree.index.nearest(target.q, target.t - sign * self.blend_time, side)?;
        let from = tree.knot(near);
        if self.is_timeless {
            let (earlier, later) = tree.edge(from, target);
            target.t = from.t + sign * cx.least_time(earlier, later, f64::INFINITY, 0.03)?;
        }
        let (earlier, later) = tree.edge(from, target);
        let Err(blocked) = cx.check_edge(earlier, later) else { return Some(near) };

        let mut contact = blocked.time()?;
        for _ in 0..tune!("advances", 2.0) as usize {
            let t = from.t + tune!("advance", 0.6) * (contact - from.t);
            self.path.truncate(0);
            self.path.push_sample(cx.last_edge(), t);
            let end = self.path.last();
            let travel = task.space.travel_time(from.q, end.q).max(if task.is_static() {
                0.0
            } else {
                0.5 * (t - from.t).abs()
            });
            if travel < tune!("minadv", 0.3) * self.first_step {
                break;
            }
            let (earlier, later) = tree.edge(from, end);
            match cx.check_edge(earlier, later) {
                Ok(()) => {
                    tree.add(end, near, self.first_step);
                    break;
                }
                Err(blocked) => contact = blocked.time()?,
            }
        }
        None
    }

    /// Tries the quickest edge from a node of the start tree to a goal, and returns that goal as a root.
    pub(super) fn dash(&mut self, cx: &mut Context<'_>, goals: &Goals, node: u32) -> Option<u32> {
        let from = self.start_tree.knot(node);
        if !goals.nearest(cx, from.q, from.t, &mut self.step) {
            return None;
        }
        let longest = self.t_max.min(cx.task.goal.latest()) - from.t;
        self.step.t = self.step.t.max(from.t + cx.least_time(from, self.step.knot(), longest, 1e-4)?);
        let goal = self.step.knot();
        let is_free =
            goal.t < self.t_max && cx.check_edge(from, goal).is_ok() && goals.admits(cx, goal.q, goal.t);
        is_free.then(|| self.goal_trees.add(goal, NONE, self.first_step))
    }
}
