//! Goal connection: the quickest edge from a node of the start tree to a goal, after a wait if the check
//! knows when the way opens.

use super::stepping::try_edge;
use crate::context::Context;
use crate::goals::Goals;
use crate::path::Point;
use crate::st_rrt_star::trees::Trees;
use crate::tree::Link;

/// How close to the quickest a curved edge to the other tree or a goal is made.
pub const JOIN_PRECISION: f64 = 1e-3;
/// The most waits in one connection.
const MOST_WAITS: usize = 3;
/// A wait ends this share of the edge's duration later than it must.
const WAIT_MARGIN: f64 = 1e-5;

#[derive(Debug, Default)]
pub struct GoalConnection {
    goal: Point,
    waiting: Point,
    /// How often in a row the check knew no time at which a blocked way opens.
    vain_questions: u32,
}

impl GoalConnection {
    /// Returns the root that it linked. If the way is blocked, the goal becomes a root by the chance `spare`.
    pub fn connect(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        goals: &Goals,
        mut node: u32,
        spare: f64,
    ) -> Option<u32> {
        let task = cx.task;
        let mut is_proven = None;
        for waits in 0..=MOST_WAITS {
            self.aim(cx, trees, goals, node)?;
            match try_edge(cx, trees, trees.start.knot(node), self.goal.knot()) {
                Ok(answer) => is_proven = Some(answer),
                Err(blocked) if waits < MOST_WAITS => {
                    if let Some(waited) = blocked.time().and_then(|t| self.wait(cx, trees, node, t, waits)) {
                        node = waited;
                        continue;
                    }
                }
                Err(_) => {}
            }
            break;
        }
        // The start tree could be here by now, so this is a good time for a goal tree in any case.
        let is_wanted =
            is_proven.is_some() || (!trees.has_fixed_goals && !trees.is_timeless && cx.random.chance(spare));
        let goal = self.goal.knot();
        let root =
            (is_wanted && goals.is_safe(cx, goal.q, goal.t)).then(|| trees.add_goal(task, goal, true))?;
        Some(trees.goal.link(root, Link { node, arrives: goal.t, is_proven: is_proven? }))
    }

    /// Makes `goal` the earliest goal state that one edge from `node` could reach, if that is of use.
    fn aim(&mut self, cx: &mut Context<'_>, trees: &Trees, goals: &Goals, node: u32) -> Option<()> {
        let (task, from, goal) = (cx.task, trees.start.knot(node), &mut self.goal);
        goals.nearest(cx, from.q, from.t, goal).then_some(())?;
        let latest = trees.t_max.min(if task.goal_moves { goal.t } else { task.goal.latest() });
        let least =
            cx.least_time(from, goal.knot(), latest - from.t + task.rounding(latest), JOIN_PRECISION)?;
        goal.t = goal.t.max((from.t + least).min(latest));
        (goal.t < trees.t_max && !cx.has_refused(goal.t)).then_some(())
    }

    /// Adds a child that waits at `node` until the last edge, blocked at `t`, would pass that place in time.
    fn wait(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        node: u32,
        t: f64,
        waits: usize,
    ) -> Option<u32> {
        let from = trees.start.knot(node);
        // Where things keep moving the check never knows, so it is asked ever more rarely.
        let asks = t < cx.task.settles_at
            && from.is_resting()
            && cx.random.chance(1.0 / f64::from(1 + self.vain_questions).powi(2));
        self.waiting.set(asks.then_some(from)?);
        cx.last_edge().motion().position(t, &mut self.waiting.q);
        let delay = cx.call.validity.blocked_until(&self.waiting.q, t) - t;
        let is_known = delay > 0.0 && delay.is_finite();
        self.vain_questions = if is_known { 0 } else { self.vain_questions + 1 };
        let margin = (WAIT_MARGIN * (self.goal.t - from.t)).max(cx.task.edges.overhead());
        // The contact need not be the first, so a wait that has proved too short is made longer than it asks.
        let factor = (1 + waits) as f64;
        self.waiting.set(is_known.then_some(from.at(from.t + factor * delay + margin))?);
        let is_proven = try_edge(cx, trees, from, self.waiting.knot()).ok()?;
        Some(trees.start.add(self.waiting.knot(), node, is_proven))
    }
}
