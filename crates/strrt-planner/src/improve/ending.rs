//! Edits that change which goal state a plan ends at.

use spacetime_core::Screened;

use super::draft::Draft;
use super::timing::PRECISION;
use crate::context::Context;
use crate::goals::{Goals, sample};
use crate::path::Path;

/// The chance that another goal is sampled afresh, not taken from those known.
const FRESH_GOAL_CHANCE: f64 = 0.3;
/// The least share of the time since the span's beginning that such a goal is to save.
const LEAST_SAVING: f64 = 0.003;
/// The most knots that a plan loses for its last edge to meet a goal that moves.
const MOST_DROPPED: usize = 3;

impl Draft {
    /// Makes `whole`, which has moved up in time, end at a goal that moves, and takes it for `path` if that
    /// is free and sooner.
    pub fn meet_again(
        &mut self,
        cx: &mut Context<'_>,
        goals: &Goals,
        path: &mut Path,
        screened: Screened,
    ) -> Option<()> {
        let whole = &mut self.whole;
        whole.truncate(whole.len().saturating_sub(1 + cx.random.index(MOST_DROPPED)).max(1));
        let (from, goal) = (whole.last(), &mut self.point);
        let is_free = goals.meet(cx, from, path.arrival().next_down(), Some(path.last().q), goal)
            && cx.check_edge(from, goal.knot()).is_ok()
            && goals.is_safe(cx, &goal.q, goal.t);
        let moved_until = is_free.then_some(from.t)?;
        cx.last_edge().knots().skip(1).for_each(|knot| whole.push(knot));
        self.commit(cx, path, screened, moved_until)
    }

    /// Replaces the plan's tail, `old`, by one edge to another goal state, if that is free and sooner.
    pub fn try_another_goal(&mut self, cx: &mut Context<'_>, goals: &Goals, path: &mut Path) -> Option<()> {
        let (task, from, arrival, goal) = (cx.task, self.old.knot(0), path.arrival(), &mut self.point);
        if task.goal_moves && cx.random.flip() {
            goals.meet(cx, from, arrival, Some(path.last().q), goal).then_some(())?;
        } else if task.goal_moves || cx.random.chance(FRESH_GOAL_CHANCE) {
            let when = arrival - (arrival - from.t.max(goals.opens())) * cx.random.scale(LEAST_SAVING);
            let near = if cx.random.flip() { from.q } else { path.last().q };
            task.arrive(
                &sample(cx, when, Some(near))?,
                if task.goal_moves { when } else { goals.opens() },
                goal,
            );
        } else {
            goals.nearest(cx, from.q, from.t, goal).then_some(())?;
        }
        let least = cx.least_time(from, goal.knot(), arrival - from.t, PRECISION)?;
        if !task.goal_moves {
            let earliest = goal.t.max(from.t + least);
            goal.t = if cx.random.flip() { earliest } else { cx.random.between(earliest, arrival) };
        }
        (goal.t < arrival && cx.check_edge(from, goal.knot()).is_ok() && goals.is_safe(cx, &goal.q, goal.t))
            .then_some(())?;
        path.truncate(path.times.partition_point(|t| *t < from.t));
        cx.last_edge().knots().for_each(|knot| path.push(knot));
        Some(())
    }
}
