//! Guided steps: they leave from the most promising node, in a random direction that leans towards the
//! other end of the problem and away from what has blocked that node before.

use super::frontier::Frontier;
use super::stepping::Stepper;
use crate::cell::Cell;
use crate::context::Context;
use crate::goals::Goals;
use crate::st_rrt_star::trees::{Trees, Which};
use crate::task::Task;
use crate::tree::NONE;

/// The share of steps with no pull.
const AIMLESS: f64 = 0.05;

/// The slowest coordinate's share in the way to go.
const SLOWEST_SHARE: f64 = 0.16;
/// A step is this share of the time to full speed longer, to make up for changing its velocity.
const RAMP_SHARE: f64 = 0.55;
/// The share of steps that end in motion, and the share of their velocity that they keep.
const MOVING_ENDS: f64 = 0.8;
const END_SPEED: f64 = 0.8;
/// The share of a node's heading that outlasts a blocked step.
const HEADING_KEPT: f64 = 0.9;

/// The factor by which cells shrink or grow, once the stride has done so.
const CELL_SCALE: f64 = 2.0;
/// The least factor on a node's steps.
const LEAST_REACH: f64 = 0.5;

#[derive(Debug)]
pub struct Guide {
    frontiers: [Frontier; 2],
    /// For each coordinate, its weight in the noise, and per unit in the way to go.
    weights: Vec<(f64, f64)>,
    /// The last step's velocity, as shares of the limits.
    direction: Vec<f64>,
    ramp_time: f64,
    threads: f64,
}

impl Guide {
    pub fn new(task: &Task, stepper: &Stepper, threads: usize) -> Self {
        let (tuning, limits) = (&stepper.tuning, task.space.max_velocity());
        let mut weights = Vec::from_iter(
            task.weights.iter().map(|w| (w.powf(tuning.noise_power), w.powf(tuning.way_power))),
        );
        let norm = weights.iter().map(|(_, way)| way * way).sum::<f64>().sqrt();
        weights.iter_mut().zip(limits).for_each(|((_, way), limit)| *way /= norm * limit);
        Self {
            frontiers: [(); 2].map(|()| Frontier::new(limits.len())),
            weights,
            direction: vec![0.0; limits.len()],
            ramp_time: task.edges.ramp_time(),
            threads: threads as f64,
        }
    }

    /// `None` is the paper's *trapped*.
    pub fn extend(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        stepper: &mut Stepper,
        goals: &Goals,
        which: Which,
    ) -> Option<u32> {
        self.file_new_nodes(cx.task, trees, stepper, goals, which);
        let near = self.frontiers[which as usize].take()?;
        let duration = self.draw_step(cx, trees, stepper, which, near);
        let result = duration.map_or(Err(None), |duration| stepper.step(cx, trees, which, near, duration));
        let (frontier, tuning) = (&mut self.frontiers[which as usize], &stepper.tuning);
        if let Err(Some(_)) = result {
            frontier.reaches[near as usize] =
                (frontier.reaches[near as usize] * tuning.reach_kept).max(LEAST_REACH);
            let heading = &mut frontier.headings[near as usize * self.direction.len()..];
            for ((heading, direction), (weight, _)) in
                heading.iter_mut().zip(&self.direction).zip(&self.weights)
            {
                *heading = HEADING_KEPT * *heading - tuning.repulsion * weight * direction;
            }
            for (heading, normal) in heading.iter_mut().zip(stepper.deflection.normal().unwrap_or_default()) {
                *heading += tuning.normal_repulsion * normal;
            }
        }
        // Until there is a plan, other threads try the same cells as often.
        let users = if trees.t_max.is_finite() { 1.0 } else { self.threads };
        let penalty = if result.is_ok() { tuning.free_penalty } else { tuning.blocked_penalty };
        frontier.sink(users * penalty * stepper.first_stride * stepper.factors[which as usize].sqrt());
        result.ok()
    }

    fn file_new_nodes(&mut self, task: &Task, trees: &Trees, stepper: &Stepper, goals: &Goals, which: Which) {
        let (frontier, tree) = (&mut self.frontiers[which as usize], trees.of(which));
        let (space, tuning) = (&task.space, &stepper.tuning);
        for node in frontier.filed(tree.generation)..tree.len() as u32 {
            // Cells follow the learnt stride loosely.
            let rate = match stepper.factors[which as usize] {
                factor if factor < 1.0 / CELL_SCALE => CELL_SCALE,
                ..CELL_SCALE => 1.0,
                _ => 1.0 / CELL_SCALE,
            } / stepper.first_stride;
            let (knot, root, parent) = (tree.knot(node), tree.node(node).root_time, tree.node(node).parent);
            let aim = trees.aim(task, which, knot.q);
            // Every joint's way counts, not only the slowest's. An alternating sum tells sides apart.
            let home = tree.knot(tree.node(node).root).q;
            let (mut cell, mut squares, mut across, mut away) = (Cell::default(), 0.0, 0.0, 0.0);
            for (i, range) in space.coordinates().iter().enumerate() {
                let way = range.difference(knot.q[i], aim[i]);
                cell.along(
                    0.5 + way / space.max_velocity()[i] * task.weights[i] * tuning.coordinate_cells * rate,
                );
                away += (range.difference(knot.q[i], home[i]) * self.weights[i].1).powi(2);
                let way = way * self.weights[i].1;
                (squares, across) = (squares + way * way, way - across);
            }
            let travel = space.travel_time(knot.q, aim);
            let way = (1.0 - SLOWEST_SHARE) * f64::sqrt(squares) + SLOWEST_SHARE * travel;
            cell.along((knot.t - task.start.t) * tuning.time_cells * rate);
            cell.along(way * tuning.way_cells * rate);
            cell.along(across * tuning.side_cells * rate);
            let late = knot.t + travel - goals.opens();
            let spent = match which {
                Which::Start => f64::max(tuning.lateness * late, -tuning.earliness * late),
                Which::Goal => {
                    tuning.slowness * (root - knot.t + travel) + tuning.late_root * (root - task.start.t)
                }
            };
            frontier
                .add(cell, spent + tuning.greed * way + tuning.escape * (task.diameter - f64::sqrt(away)));

            // After pruning or rewiring, a parent may have a higher number.
            let above = (parent != NONE && parent < node).then(|| tree.knot(parent));
            let made = above.map_or(1.0, |above| {
                space.travel_time(above.q, knot.q) / (tuning.guided_step * stepper.stride(which))
            });
            frontier.reaches.push(made.max(LEAST_REACH).powf(tuning.reach_power));
            for (i, (range, limit)) in space.coordinates().iter().zip(space.max_velocity()).enumerate() {
                let heading = above.map_or(0.0, |above| {
                    let direction =
                        range.difference(above.q[i], knot.q[i]) / (limit * (knot.t - above.t).abs());
                    tuning.momentum * self.weights[i].0 * direction
                        + tuning.inheritance * frontier.headings[parent as usize * knot.q.len() + i]
                });
                frontier.headings.push(heading);
            }
        }
    }

    /// Sets the stepper's target, and returns the least duration for the step. `None` if `near` is of no use.
    fn draw_step(
        &mut self,
        cx: &mut Context<'_>,
        trees: &Trees,
        stepper: &mut Stepper,
        which: Which,
        near: u32,
    ) -> Option<f64> {
        let (task, random, stride) = (cx.task, &mut cx.random, stepper.stride(which));
        let (Stepper { tuning, target, .. }, space, sign) = (stepper, &task.space, which.sign());
        let from = trees.of(which).knot(near);
        let aim = trees.aim(task, which, from.q);
        let duration = tuning.guided_step
            * stride
            * self.frontiers[which as usize].reaches[near as usize]
            * random.scale(tuning.guided_spread)
            + RAMP_SHARE * self.ramp_time;
        let left = trees.time_to_aim(task, which, aim, from.t) - duration;
        if left <= 0.0 || trees.of(which).node(near).is_cut {
            return None;
        }
        let (noise, travel) = (tuning.noise * random.unit(), space.travel_time(from.q, aim).max(duration));
        let pull = if random.chance(AIMLESS) { 0.0 } else { tuning.pull / travel };
        let pace = if random.chance(tuning.crawls) { random.unit().powi(2) } else { 1.0 };
        let kept = if random.chance(MOVING_ENDS) { END_SPEED * sign } else { 0.0 };
        let heading = &self.frontiers[which as usize].headings[near as usize * from.q.len()..];
        target.a.fill(0.0);
        for (i, (range, limit)) in space.coordinates().iter().zip(space.max_velocity()).enumerate() {
            let way = range.difference(from.q[i], aim[i]);
            let pull = if random.chance(tuning.pulled_chance) { pull } else { 0.0 };
            let noise = if random.chance(tuning.noisy_chance) { noise } else { 0.0 };
            let drive =
                pull * way / limit + heading[i] + noise * self.weights[i].0 * random.between(-1.0, 1.0);
            self.direction[i] = pace * drive.clamp(-1.0, 1.0);
            let velocity = self.direction[i] * limit;
            let mut step = velocity * duration;
            if let Some(v) = from.v.get(i) {
                step += task.edges.carry(i, sign * v - velocity, duration);
                target.v[i] = kept * velocity;
            }
            let q = from.q[i] + step.min(way + limit * left).max(way - limit * left);
            target.q[i] = if range.wraps() { q } else { q.clamp(range.lower(), range.upper()) };
        }
        Some(if random.chance(tuning.guided_haste) { 0.0 } else { duration })
    }
}
