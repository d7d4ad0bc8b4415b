//! Adds one edge to a tree, and learns from it how long the next should be.

use spacetime_core::{Blocked, Screened};

use super::deflection::Deflection;
use super::tuning::Tuning;
use crate::context::Context;
use crate::goals::Goals;
use crate::path::{Knot, Point};
use crate::st_rrt_star::trees::{Trees, Which};
use crate::task::Task;

/// The range of the learnt factor on the first stride.
const LEAST_FACTOR: f64 = 0.3;
const MOST_FACTOR: f64 = 6.0;
/// The first stride counts the way to the goal as at least this share of the space, and as this if unknown.
const LEAST_WAY: f64 = 0.125;
const UNKNOWN_WAY: f64 = 0.25;
/// How close to the quickest a curved step is made.
const STEP_PRECISION: f64 = 0.07;
/// Once this many edges have passed the screen and failed their proof, each new one is proven at once.
const MOST_FALSE_EDGES: u32 = 3;
/// The share of the space by which rounding may take a step out of its cone.
const CONE_SLACK: f64 = 1e-9;

#[derive(Debug)]
pub struct Stepper {
    pub tuning: Tuning,
    /// Where the next step is to end; its time is set when it is taken.
    pub target: Point,
    /// Whether a path constraint moved the last step.
    pub was_projected: bool,
    /// In seconds of travel.
    pub first_stride: f64,
    /// For each tree, the factor on that stride which it has learnt.
    pub factors: [f64; 2],
    /// For each tree, its free steps and all that it tried, counted from a prior of one in two.
    tallies: [(f64, f64); 2],
    pub deflection: Deflection,
}

/// Screens an edge, or proves it where the screen has shown itself unreliable.
#[inline]
pub fn try_edge(cx: &mut Context<'_>, trees: &Trees, from: Knot<'_>, to: Knot<'_>) -> Result<bool, Blocked> {
    if trees.false_edges < MOST_FALSE_EDGES {
        cx.screen_edge(from, to).map(|answer| answer == Screened::Proven)
    } else {
        cx.check_edge(from, to).map(|()| true)
    }
}

impl Stepper {
    pub fn new(task: &Task, goals: &Goals, tuning: Tuning) -> Self {
        let way = goals.candidates.first().map(|goal| task.space.travel_time(&task.start.q, &goal.q));
        let way = way.unwrap_or(UNKNOWN_WAY * task.diameter).max(LEAST_WAY * task.diameter);
        let first_stride = tuning.first_stride * way;
        Self {
            tuning,
            target: task.start.clone(),
            was_projected: false,
            first_stride,
            factors: [1.0; 2],
            tallies: [(1.0, 2.0); 2],
            deflection: Deflection::default(),
        }
    }

    /// A tree's step, in seconds of travel.
    #[inline]
    pub fn stride(&self, which: Which) -> f64 {
        self.first_stride * self.factors[which as usize]
    }

    /// How much room a tree has: the share of its steps that are free, by their length.
    pub fn room(&self, which: Which) -> f64 {
        let (free, tried) = self.tallies[which as usize];
        self.factors[which as usize] * free / tried
    }

    /// Adds `target` as a child of `near` if the edge is free, taking `duration` or as much longer as the
    /// limits need; or else a state beside the contact, or short of it. `Err` tells whether the edge was tried.
    pub fn step(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        which: Which,
        near: u32,
        duration: f64,
    ) -> Result<u32, Option<Blocked>> {
        self.deflection.forget();
        let result = match self.step_once(cx, trees, which, near, duration) {
            Err(Some(blocked)) => self.deflect(cx, trees, which, near, blocked),
            other => other,
        };
        if !matches!(result, Err(None)) {
            let (factor, Tuning { learning_rate, free_share, .. }) =
                (&mut self.factors[which as usize], self.tuning);
            *factor *= 1.0 + learning_rate * (f64::from(result.is_ok()) - free_share);
            *factor = factor.clamp(LEAST_FACTOR, MOST_FACTOR);
            let (free, tried) = &mut self.tallies[which as usize];
            (*free, *tried) = (*free + f64::from(result.is_ok()), *tried + 1.0);
        }
        let Err(Some(blocked)) = result else { return result };
        let begin = trees.of(which).knot(near).t;
        let elapsed = blocked.time().map_or(0.0, |t| self.tuning.retry_share * (t - begin));
        if elapsed.abs() < self.tuning.shortest_retry * self.stride(which) {
            return result;
        }
        let edge = cx.last_edge().motion();
        edge.position(begin + elapsed, &mut self.target.q);
        edge.velocity(begin + elapsed, &mut self.target.v);
        edge.acceleration(begin + elapsed, &mut self.target.a);
        self.step_once(cx, trees, which, near, elapsed.abs()).or(result)
    }

    /// After the last edge, from `near`, was blocked: tries it again, bent past each contact in turn.
    pub fn deflect(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        which: Which,
        near: u32,
        mut blocked: Blocked,
    ) -> Result<u32, Option<Blocked>> {
        self.deflection.forget();
        for _ in 0..self.tuning.deflections {
            let stride = self.stride(which);
            let Some(duration) =
                self.deflection.bend(cx, &self.tuning, (trees, which), blocked, stride, &mut self.target)
            else {
                break;
            };
            let duration = if cx.task.is_static() { 0.0 } else { duration };
            match self.step_once(cx, trees, which, near, duration) {
                Ok(node) => return Ok(node),
                Err(Some(again)) => blocked = again,
                Err(None) => return Err(Some(Blocked::somewhere())),
            }
        }
        Err(Some(blocked))
    }

    fn step_once(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        which: Which,
        near: u32,
        duration: f64,
    ) -> Result<u32, Option<Blocked>> {
        let (task, target) = (cx.task, &mut self.target);
        self.was_projected = cx.project(&mut target.q, &mut target.v).ok_or(None)?;
        cx.restrain(&target.q, &mut target.v);
        task.edges.keep_stoppable(target, which.sign());
        let from = trees.of(which).knot(near);
        task.edges.aim(from, target, which.sign(), &mut cx.random);
        let (earlier, later) = which.order(from, target.knot());
        let least = cx.least_time(earlier, later, f64::INFINITY, STEP_PRECISION).ok_or(None)?;
        target.t = from.t + which.sign() * least.max(duration);
        // It must lie in the cone of the end that it is to reach.
        let spare = match which {
            Which::Start => trees.deadline(task, &target.q) - target.t,
            Which::Goal if trees.is_timeless => 0.0,
            Which::Goal => target.t - task.start.t - task.space.travel_time(&task.start.q, &target.q),
        };
        if spare < -CONE_SLACK * task.diameter {
            return Err(None);
        }
        let (earlier, later) = which.order(from, target.knot());
        let is_proven = try_edge(cx, trees, earlier, later)?;
        Ok(trees.of_mut(which).add(target.knot(), near, is_proven))
    }
}
