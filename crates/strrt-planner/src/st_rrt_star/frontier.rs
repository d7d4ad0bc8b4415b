//! Guided steps: a share of the default planner's extensions leave from the most promising node, in a
//! random direction that leans towards the other end of the problem.
//!
//! Among dense moving obstacles a tree must keep up with time to survive, which samples spread over
//! all of space-time seldom help it do.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::search::{Search, Which};
use crate::context::Context;
use crate::goals::Goals;
use crate::task::Task;

/// A tree's nodes in cells of time and of distance to go, and those cells by promise. A cell sinks
/// each time that it is used, so a dead end soon gives way to waiting or to a detour.
#[derive(Debug, Default)]
pub struct Frontier {
    numbers: BTreeMap<[i32; 3], u32>,
    /// For each cell, the node that it used last.
    cursors: Vec<u32>,
    /// For each node, the next of its cell; each cell is a ring.
    next: Vec<u32>,
    /// The bits of a cost that is not negative, which order as it does; and the cell.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Frontier {
    pub fn clear(&mut self) {
        self.numbers.clear();
        self.cursors.clear();
        self.next.clear();
        self.queue.clear();
    }

    /// Adds the tree's next node, which its cell will use first.
    fn add(&mut self, key: [i32; 3], cost: f64) {
        let (node, new_cell) = (self.next.len() as u32, self.cursors.len() as u32);
        let cell = *self.numbers.entry(key).or_insert(new_cell);
        self.next.push(node);
        if cell == new_cell {
            self.cursors.push(node);
            self.queue.push(Reverse(((cost.max(0.0) as f32).to_bits(), cell)));
        }
        self.next.swap(self.cursors[cell as usize] as usize, node as usize);
    }

    fn take(&mut self, penalty: f64) -> Option<u32> {
        let Reverse((cost, cell)) = &mut *self.queue.peek_mut()?;
        *cost = (f32::from_bits(*cost) + penalty as f32).to_bits();
        let cursor = &mut self.cursors[*cell as usize];
        *cursor = self.next[*cursor as usize];
        Some(*cursor)
    }
}

/// How a node's promise is weighed, in seconds. Lower is better.
struct Weights {
    /// On the way still to go.
    greed: f64,
    /// On an arrival later than the goal opens.
    lateness: f64,
    /// Added to a cell with each use, in steps.
    penalty: f64,
}

/// Any plan will do for a first; after that only a better one.
const FIRST: Weights = Weights { greed: 4.0, lateness: 1.1, penalty: 0.6 };
const BETTER: Weights = Weights { greed: 1.8, lateness: 0.35, penalty: 0.17 };

impl Search {
    /// The end that a node of this tree should head for.
    fn aim<'a>(&'a self, task: &'a Task, which: Which, q: &[f64]) -> Option<&'a [f64]> {
        if which == Which::Goal {
            return Some(&task.start.q);
        }
        let goals = self.bounds.goals.0.iter().chain(&self.bounds.new_goals.0).map(|(goal, _)| &goal[..]);
        goals.min_by(|a, b| task.space.travel_time(q, a).total_cmp(&task.space.travel_time(q, b)))
    }

    /// Files the tree's new nodes in their cells, and picks the node to step from.
    fn most_promising(&mut self, task: &Task, goals: &Goals, which: Which) -> Option<u32> {
        let (side, space) = (which as usize, &task.space);
        let Weights { greed, lateness, penalty } = if self.t_max.is_finite() { BETTER } else { FIRST };
        // Cells follow the learnt step loosely, and only by powers of two.
        let factor = self.strides[side].sqrt();
        let cell = self.first_step * factor.log2().round().exp2();
        for node in self.frontiers[side].next.len() as u32..self.tree(which).len() as u32 {
            let (knot, root) = (self.tree(which).knot(node), self.tree(which).node(node).root_time);
            let aim = self.aim(task, which, knot.q).unwrap_or(knot.q);
            // Every joint's way counts, not only the slowest's. An alternating sum tells sides apart.
            let (mut squares, mut across) = (0.0, 0.0);
            for (i, (range, limit)) in space.coordinates().iter().zip(space.max_velocity()).enumerate() {
                let way = range.difference(knot.q[i], aim[i]) / limit;
                (squares, across) = (squares + way * way, way - across);
            }
            let (travel, root_of_count) = (space.travel_time(knot.q, aim), (aim.len() as f64).sqrt());
            let way = 0.8 * squares.sqrt() / root_of_count + 0.2 * travel;
            let late = knot.t + travel - goals.opens();
            let spent = match which {
                Which::Start => f64::max(lateness * late, -0.16 * late),
                Which::Goal => 0.1 * (root - knot.t + travel) + 0.25 * (root - task.start.t),
            };
            let time = (knot.t - task.start.t) * if task.is_static() { 0.2 } else { 0.75 };
            let key = [time, 1.5 * way, 2.0 * across / root_of_count].map(|x| (x / cell).floor() as i32);
            self.frontiers[side].add(key, spent + greed * way);
        }
        // Until there is a plan, other threads try the same cells as often.
        let users = if self.t_max.is_finite() { 1.0 } else { self.settings.threads as f64 };
        self.frontiers[side]
            .take(users * penalty * self.first_step * factor)
            .filter(|node| !self.tree(which).node(*node).is_cut)
    }

    /// `None` is the paper's *trapped*.
    pub(super) fn extend_guided(&mut self, cx: &mut Context<'_>, goals: &Goals, which: Which) -> Option<u32> {
        let (task, random) = (cx.task, &mut cx.random);
        let near = self.most_promising(task, goals, which)?;
        let mut target = std::mem::take(&mut self.step);
        let (from, space, sign) = (self.tree(which).knot(near), &task.space, which.sign());
        let aim = self.aim(task, which, from.q).unwrap_or(from.q);
        let duration = 1.8 * self.stride(which) * random.scale(0.45) + 0.85 * self.blend_time;
        // The time that will be left to reach the aim, which keeps the step within its cone.
        let left = match which {
            Which::Start => self.deadline(task, aim) - from.t - duration,
            Which::Goal if self.is_timeless => f64::INFINITY,
            Which::Goal => from.t - duration - task.start.t,
        };
        // Noise well beyond the limits puts most joints at full speed, which dodges best.
        let (noise, travel) = (random.between(0.2, 13.0), space.travel_time(from.q, aim).max(duration));
        let pull = if random.chance(0.1) { 0.0 } else { 2.4 / travel };
        let pace = if !task.is_static() && random.chance(0.03) { random.unit().powi(2) } else { 1.0 };
        let kept = if task.is_smooth() && random.chance(0.8) { 0.8 * sign } else { 0.0 };
        for (i, (range, limit)) in space.coordinates().iter().zip(space.max_velocity()).enumerate() {
            let way = range.difference(from.q[i], aim[i]);
            let velocity =
                pace * (pull * way + limit * noise * random.between(-1.0, 1.0)).clamp(-limit, *limit);
            let mut step = velocity * duration;
            if let (Some(v), Some(limits)) = (from.v.get(i), space.max_acceleration()) {
                // The way that is lost or gained while the velocity changes.
                step += (sign * v - velocity) * ((sign * v - velocity).abs() / limits[i]).min(duration) / 2.0;
                target.v[i] = kept * velocity;
            }
            let q = from.q[i] + step.min(way + limit * left).max(way - limit * left);
            target.q[i] = if range.wraps() { q } else { q.clamp(range.lower(), range.upper()) };
        }
        self.step = target;
        let hurries = task.is_static() || random.chance(0.6);
        (left > 0.0).then(|| self.take_step(cx, which, near, if hurries { 0.0 } else { duration })).flatten()
    }
}
