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
use crate::tune;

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

/// The travel time between two configurations, and the root mean square of each joint's own.
fn remaining(task: &Task, from: &[f64], to: &[f64]) -> (f64, f64) {
    let space = &task.space;
    let times = space.coordinates().iter().zip(space.max_velocity()).zip(from.iter().zip(to));
    let squares: f64 = times.map(|((range, limit), (a, b))| (range.difference(*a, *b) / limit).powi(2)).sum();
    (space.travel_time(from, to), (squares / from.len() as f64).sqrt())
}

impl Search {
    /// The end that a node of this tree should head for.
    fn aim<'a>(&'a self, task: &'a Task, which: Which, q: &[f64]) -> Option<&'a [f64]> {
        if which == Which::Goal {
            return Some(&task.start.q);
        }
        let goals = self.bounds.goals.0.iter().chain(&self.bounds.new_goals.0).map(|(goal, _)| &goal[..]);
        goals.min_by(|a, b| task.space.travel_time(q, a).total_cmp(&task.space.travel_time(q, b)))
    }

    /// `None` is the paper's *trapped*.
    pub(super) fn extend_guided(&mut self, cx: &mut Context<'_>, goals: &Goals, which: Which) -> Option<u32> {
        let (task, side) = (cx.task, which as usize);
        let greed = if self.t_max.is_finite() { tune!("greed2", 1.0) } else { tune!("greed", 4.3) };
        for node in self.frontiers[side].next.len() as u32..self.tree(which).len() as u32 {
            let (tree, knot) = (self.tree(which), self.tree(which).knot(node));
            let (travel, mean) = remaining(task, knot.q, self.aim(task, which, knot.q).unwrap_or(knot.q));
            let root = tree.node(node).root_time;
            let spent = match which {
                Which::Start => {
                    (knot.t + travel - goals.opens()).abs().max(0.0)
                        * if knot.t + travel < goals.opens() {
                            tune!("earlyw", 0.16)
                        } else if self.t_max.is_finite() {
                            tune!("latew2", 0.5)
                        } else {
                            tune!("latew", 1.1)
                        }
                }
                Which::Goal => {
                    tune!("gspent", 0.089) * (root - knot.t + travel)
                        + tune!("rootw", 0.25) * (root - task.start.t)
                }
            };
            let way = mean + tune!("linf", 0.18) * (travel - mean);
            let across: f64 = knot
                .q
                .iter()
                .zip(task.space.max_velocity())
                .enumerate()
                .map(|(i, (q, v))| if i % 2 == 0 { q / v } else { -q / v })
                .sum();
            let across = across / (knot.q.len() as f64).sqrt();
            let key = [
                (knot.t - task.start.t)
                    * if task.is_static() { tune!("cellts", 0.22) } else { tune!("cellt", 0.74) },
                way * tune!("cellh", 1.5),
                across * tune!("cellx", 2.1),
            ]
            .map(|x| {
                (x / (self.first_step
                    * 2f64.powf((tune!("cellstride", 0.43) * self.strides[side].log2()).round())))
                .floor() as i32
            });
            self.frontiers[side].add(key, spent + greed * way);
        }
        let penalty = if self.t_max.is_finite() { tune!("penalty2", 0.3) } else { tune!("penalty", 0.62) };
        let near = self.frontiers[side]
            .take(penalty * self.first_step * self.strides[side].powf(tune!("penstride", 0.56)))?;

        let mut target = std::mem::take(&mut self.step);
        let (from, space, sign) = (self.tree(which).knot(near), &task.space, which.sign());
        let aim = self.aim(task, which, from.q).unwrap_or(from.q);
        let duration = self.stride(which) * tune!("gstep", 1.8) * cx.random.scale(tune!("gjit", 0.44));
        let duration = duration + tune!("gblend", 0.87) * self.blend_time;
        let travel = space.travel_time(from.q, aim).max(duration);
        let noise = tune!("noise0", 0.2) + tune!("noise", 13.0) * cx.random.unit();
        // The time that will be left to reach the aim, which keeps the step within its cone.
        let left = match which {
            Which::Start if self.t_max.is_finite() => {
                self.bounds.goals.max_valid_time(task, aim) - from.t - duration
            }
            Which::Goal if !self.is_timeless => from.t - duration - task.start.t,
            _ => f64::INFINITY,
        };
        let pace = if !task.is_static() && cx.random.chance(tune!("slow", 0.03)) {
            cx.random.unit().powi(2)
        } else {
            1.0
        };
        let pull = if cx.random.chance(tune!("nopull", 0.077)) { 0.0 } else { tune!("gpull", 2.4) };
        let kept = if task.is_smooth() && !cx.random.chance(tune!("p_grest", 0.2)) {
            sign * tune!("p_gkeep", 0.79)
        } else {
            0.0
        };
        for (i, (range, limit)) in space.coordinates().iter().zip(space.max_velocity()).enumerate() {
            let way = range.difference(from.q[i], aim[i]);
            let velocity = pace
                * (pull * way / travel + limit * noise * cx.random.between(-1.0, 1.0)).clamp(-limit, *limit);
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
        let hurries = task.is_static() || cx.random.chance(tune!("ghurry", 0.6));
        (left > 0.0).then(|| self.take_step(cx, which, near, if hurries { 0.0 } else { duration })).flatten()
    }
}
