//! The bounded part of space-time that a baseline samples, and the goals in it.

use super::settings::BaselineSettings;
use crate::context::Context;
use crate::edges::lines::SLACK;
use crate::goals::Goals;
use crate::neighbours::Side;
use crate::outcome::Status;
use crate::path::{Knot, Path, Point};
use crate::steering::step_towards;
use crate::task::Task;
use crate::tree::Tree;

/// The chance that an iteration samples a goal state.
pub const GOAL_BIAS: f64 = 0.05;

#[derive(Debug)]
pub struct Region {
    pub goals: Goals,
    /// The latest arrival that is sought.
    pub t_max: f64,
    /// The longest step, in the pseudometric.
    range: f64,
}

impl Region {
    /// Offers the plan of standing still, if that is one. `Err` as for [`Goals::new`].
    pub fn new(cx: &mut Context<'_>, settings: &BaselineSettings) -> Result<Self, (Status, f64)> {
        let (task, mut goals) = (cx.task, Goals::new(cx)?);
        if goals.opens() >= settings.time_bound {
            goals.sharpen(cx);
        }
        if goals.lower_bound() > settings.time_bound {
            return Err((Status::TimeBoundTooEarly, goals.lower_bound()));
        }
        let (space, start) = (&task.space, task.start.knot());
        if task.goal.contains(space, start.q, start.t, 0.0) && goals.is_safe(cx, start.q, start.t) {
            let mut standing = Path::default();
            standing.push(start);
            cx.offer(&standing);
        }
        let t_max = settings.time_bound.min(task.goal.latest());
        Ok(Self { goals, t_max, range: settings.step.unwrap_or(task.paper_step) })
    }

    pub fn sample_uniformly(&self, cx: &mut Context<'_>, into: &mut Point) {
        for (q, range) in into.q.iter_mut().zip(cx.task.space.coordinates()) {
            *q = cx.random.between(range.lower(), range.upper());
        }
        cx.project(&mut into.q, &mut []);
        into.t = cx.random.between(cx.task.start.t, self.t_max);
    }

    /// A goal configuration, at a uniform time among those at which it can be reached and has opened.
    /// False unless the robot may arrive there.
    pub fn sample_goal(&mut self, cx: &mut Context<'_>, into: &mut Point) -> bool {
        let when = cx.random.between(self.goals.opens().min(self.t_max), self.t_max);
        let Some((reachable, opens)) = self.goals.draw(cx, self.t_max.next_up(), when, into) else {
            return false;
        };
        if !cx.task.goal_moves {
            into.t = cx.random.between(opens, self.t_max);
        }
        (reachable..=self.t_max).contains(&into.t)
            && into.t > cx.task.start.t
            && self.goals.is_safe(cx, &into.q, into.t)
            && cx.admits(into.knot())
    }

    /// Writes the state one step from `from` towards `to`, and tells whether that is `to`.
    pub fn step(&self, cx: &mut Context<'_>, from: Knot<'_>, to: Knot<'_>, into: &mut Point) -> Option<bool> {
        let arrives = step_towards(cx, from, to, self.range, into)?;
        if arrives {
            // To the last bit, since goals are told by equality.
            into.set(to);
        }
        Some(arrives)
    }

    /// Whether the velocity limits let a plan pass through `state`. It spares collision checks.
    pub fn is_useful(&self, task: &Task, state: Knot<'_>) -> bool {
        let arrives = |goal: &[f64]| can_reach(task, state, task.resting(goal, self.t_max));
        can_reach(task, task.start.knot(), state)
            && match task.listed {
                Some(_) => self.goals.candidates.iter().any(|goal| arrives(&goal.q)),
                _ => state.t <= self.t_max,
            }
    }
}

/// The node nearest to `sample` by the symmetric distance. Moves the sample in time, as little as it
/// takes for the limits to let the tree grow there; in many dimensions few samples would do as drawn.
pub fn steer(task: &Task, tree: &mut Tree, sample: &mut Point) -> Option<u32> {
    let near = tree.index.nearest(&sample.q, sample.t, Side::Either)?;
    let from = tree.knot(near);
    let travel = task.space.travel_time(from.q, &sample.q);
    sample.t = if tree.is_forward { sample.t.max(from.t + travel) } else { sample.t.min(from.t - travel) };
    Some(near)
}

/// Whether the velocity limits allow a straight edge, give or take rounding.
pub fn can_reach(task: &Task, from: Knot<'_>, to: Knot<'_>) -> bool {
    task.space.travel_time(from.q, to.q) <= (to.t - from.t) * (1.0 + SLACK)
}
