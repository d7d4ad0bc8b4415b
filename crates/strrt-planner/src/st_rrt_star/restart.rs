//! Restarts: short searches with fresh trees, beside the main one.

use super::search::Search;
use super::settings::Settings;
use crate::context::Context;
use crate::goals::Goals;
use crate::path::{Knot, Path, Point};

/// The most goal states that a restart aims at.
const MOST_GOALS: usize = 4;
/// A turn of a wrapping joint that is surely the short way round, in radians.
const SHORT_TURN: f64 = 3.0;

#[derive(Debug)]
pub struct Restart {
    pub search: Search,
    goal: Point,
}

impl Restart {
    pub fn new(cx: &Context<'_>, settings: &Settings, goals: &Goals) -> Self {
        Self { search: Search::new(cx.task, settings, goals), goal: Point::default() }
    }

    /// Starts a search for the arrival `aim`, which takes any plan that arrives by `latest`.
    pub fn aim_at(&mut self, cx: &mut Context<'_>, goals: &mut Goals, aim: f64, latest: f64) {
        self.search.restart(cx.task, latest.next_up());
        self.search.trees.has_fixed_goals = true;
        for _ in 0..goals.candidates.len().clamp(1, MOST_GOALS) {
            let times = goals.draw(cx, aim.next_up(), aim, &mut self.goal);
            if times.is_some_and(|(reachable, opens)| reachable.max(opens) <= aim)
                && goals.is_safe(cx, &self.goal.q, aim)
            {
                self.search.trees.add_goal(cx.task, self.goal.knot().at(aim), true);
            }
        }
    }

    /// Starts a search for another way to the state at which `plan` ends.
    pub fn aim_like(&mut self, cx: &Context<'_>, plan: &Path) {
        self.search.restart(cx.task, plan.arrival().next_up());
        self.search.trees.has_fixed_goals = true;
        self.search.trees.add_goal(cx.task, plan.last(), true);
    }

    /// Gives the start tree as much of `plan` as can still reach the goals.
    pub fn seed(&mut self, cx: &Context<'_>, plan: &Path) {
        let (task, trees) = (cx.task, &mut self.search.trees);
        // Tree edges go the short way round, which a plan's pieces need not.
        let is_edge = |from: Knot<'_>, to: Knot<'_>| {
            let mut steps = from.q.iter().zip(to.q).zip(task.space.coordinates());
            task.edges.joins_knots()
                && steps.all(|((a, b), range)| !range.wraps() || (b - a).abs() < SHORT_TURN)
        };
        let useful = plan.pieces().take_while(|(from, to)| {
            is_edge(*from, *to) && to.t <= trees.bounds.goals.max_valid_time(task, to.q)
        });
        useful.fold(0, |parent, (_, knot)| trees.start.add(knot, parent, true));
    }

    /// Searches for at most this many iterations, each of which `goes_on` must allow. True if the search
    /// now has a plan.
    pub fn run(
        &mut self,
        cx: &mut Context<'_>,
        goals: &mut Goals,
        iterations: u64,
        mut goes_on: impl FnMut(&mut Context<'_>) -> bool,
    ) -> bool {
        for _ in 0..iterations {
            let trees = &self.search.trees;
            if (trees.has_fixed_goals && trees.goal.live() == 0)
                || self.search.is_full(cx.task)
                || !goes_on(cx)
            {
                break;
            } else if self.search.iterate(cx, goals) {
                return true;
            }
        }
        false
    }
}

/// Luby's sequence 1, 1, 2, 1, 1, 2, 4, …: budgets of every size, each given the same total.
pub fn luby(mut round: u64) -> u64 {
    while !(round + 1).is_power_of_two() {
        round -= (1 << round.ilog2()) - 1;
    }
    round.div_ceil(2)
}
