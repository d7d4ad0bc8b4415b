//! How one thread divides its time: the main search, and once there is a plan, improving that plan
//! and sprints for another.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::exchange::{Exchange, Member};
use super::goal_expansion::LEAST_DURATION;
use super::search::Search;
use super::settings::Settings;
use crate::context::Context;
use crate::goals::Goals;
use crate::improve::Improver;
use crate::path::{Knot, Path, Point};
use crate::random::Random;
use crate::task::Task;

/// A search is given up at this many numbers in its trees, which bounds the memory.
const MOST_VALUES: usize = 12_000_000;

/// Iterations in a round of unit size: fruitless tries at improving a plan, a sprint, and the main search.
const PATIENCE: u64 = 12;
const SPRINT: u64 = 55;
const MAIN: u64 = 25;

/// While there is no plan, a sprint for a much later arrival follows this many iterations.
const LATE_LOOKS: u64 = 1500;

/// While there is no plan, the iterations of a fresh search of unit size, and of the main one before it.
const FRESH_LOOKS: u64 = 10_000;

/// Threads trade their nodes after this many iterations.
const TRADES: u64 = 8;

#[derive(Debug)]
pub struct Worker {
    pub random: Random,
    pub goals: Goals,
    pub main: Search,
    /// Made when the first sprint needs it.
    sprint: Option<Search>,
    improver: Improver,
    path: Path,
    goal: Point,
    /// Iterations of the main search before the first plan.
    first_tries: u64,
    /// How many fresh searches there were before it, and the number of first tries at which the next is due.
    fresh_looks: (u64, u64),
    /// Rounds after it, on all threads: together they go through one sequence of budgets.
    rounds: Arc<AtomicU64>,
}

impl Worker {
    pub fn new(cx: &Context<'_>, settings: &Settings, goals: Goals, random: Random) -> Self {
        let main = Search::new(cx.task, settings, &goals);
        Self {
            random,
            goals,
            main,
            sprint: None,
            improver: Improver::default(),
            path: Path::default(),
            goal: Point::default(),
            first_tries: 0,
            fresh_looks: (0, FRESH_LOOKS),
            rounds: Arc::default(),
        }
    }

    /// A worker for another thread.
    pub fn partner(&self, cx: &Context<'_>, random: Random) -> Self {
        Self { rounds: self.rounds.clone(), ..Self::new(cx, &self.main.settings, self.goals.clone(), random) }
    }

    /// The plans that need no search: standing still, and one edge to a goal.
    pub fn try_directly(&mut self, cx: &mut Context<'_>) {
        let (task, start) = (cx.task, cx.task.start.knot());
        let is_there = task.goal.contains(&task.space, start.q, start.t, 0.0) && {
            task.arrive(start.q, start.t, &mut self.goal);
            self.goal.v == start.v
        };
        if is_there && self.goals.is_safe(cx, start.q, start.t) {
            self.path.restart(start);
            cx.offer(&self.path);
        }
        if cx.bound() == f64::INFINITY && self.main.try_directly(cx, &self.goals) {
            cx.offer(&self.main.path);
        }
    }

    pub fn run(&mut self, cx: &mut Context<'_>, exchange: Option<&Exchange>) {
        let Settings { shortcuts, sprints, threads, .. } = self.main.settings;
        cx.good_enough = self.goals.good_enough(cx);
        let mut sharing = exchange.map(|exchange| (exchange, Member::new(&self.main.trees)));
        while cx.bound() == f64::INFINITY && cx.next_iteration() {
            self.search_once(cx);
            self.first_tries += 1;
            if sprints && self.first_tries.is_multiple_of(LATE_LOOKS) && cx.bound() == f64::INFINITY {
                self.look_late(cx);
            }
            if sprints && self.first_tries == self.fresh_looks.1 {
                self.look_afresh(cx);
            }

            if cx.iterations.is_multiple_of(TRADES) && cx.bound() == f64::INFINITY {
                sharing.take_if(|(exchange, member)| !member.trade(exchange, cx.task, &mut self.main.trees));
            }
        }
        if !cx.is_over() {
            self.goals.sharpen(cx);
            cx.good_enough = self.goals.good_enough(cx);
        }
        while !cx.is_over() {
            let round = self.rounds.fetch_add(1, Ordering::Relaxed) + 1;
            let size = luby(round);
            // Threads that edit the same plan at once undo each other's gains.
            if shortcuts && (threads == 1 || round < 3 || cx.random.chance(1.0 / threads as f64)) {
                cx.call.best.copy_to(&mut self.path);
                self.improver.improve(cx, &self.goals, &mut self.path, PATIENCE * size);
            }
            for _ in 0..if sprints { 2 } else { 0 } {
                let aim = self.pick_aim(cx);
                self.sprint(cx, aim, SPRINT * size);
            }
            for _ in 0..MAIN * size {
                if cx.next_iteration() {
                    self.search_once(cx);
                }
            }
        }
    }

    fn search_once(&mut self, cx: &mut Context<'_>) {
        let (task, bound) = (cx.task, cx.bound());
        let worth_pruning = self.main.settings.variant.worth_pruning * (bound - task.start.t);
        if is_full(&self.main, task) {
            self.main.restart(task, bound);
        } else if bound < self.main.trees.t_max - worth_pruning {
            self.main.tighten(cx, &self.goals);
        }
        if self.main.iterate(cx, &mut self.goals) {
            let arrival = self.main.path.arrival();
            let is_first = cx.offer(&self.main.path) && bound == f64::INFINITY;
            if self.main.settings.shortcuts && !is_first {
                self.improver.improve(cx, &self.goals, &mut self.main.path, PATIENCE);
            }
            if cx.bound() <= arrival && !cx.is_over() {
                self.main.tighten(cx, &self.goals);
            }
        }
    }

    /// A sprint beyond the main search's range of goal times, which widens only slowly: the way may open
    /// long after the robot could be there, and at the latest when the world settles.
    fn look_late(&mut self, cx: &mut Context<'_>) {
        let (task, start) = (cx.task, cx.task.start.t);
        let covered = (self.goals.opens() - start).max(LEAST_DURATION * task.diameter)
            * self.main.trees.bounds.new_time_range;
        let last = if task.settles_at.is_finite() {
            task.settles_at - start + 2.0 * task.diameter
        } else {
            1e4 * covered
        };
        let last = last.min(task.goal.latest() - start);
        if last > covered && task.settles_at > start + covered {
            let duration = if cx.random.chance(0.5) { last } else { last * cx.random.scale(covered / last) };
            self.sprint(cx, start + duration, 2 * SPRINT * luby(self.first_tries / LATE_LOOKS));
        }
    }

    /// The whole search again with fresh trees, after which the main search gets as many iterations. If the
    /// only way closes early and is missed, the main search spreads ever more thinly over later times.
    fn look_afresh(&mut self, cx: &mut Context<'_>) {
        let (task, round) = (cx.task, self.fresh_looks.0 + 1);
        let iterations = FRESH_LOOKS * luby(round);
        self.fresh_looks = (round, self.first_tries + iterations);
        let search = self.sprint.get_or_insert_with(|| Search::new(task, &self.main.settings, &self.goals));
        search.restart(task, f64::INFINITY);
        for _ in 0..iterations {
            if cx.bound().is_finite() || is_full(search, task) || !cx.next_iteration() {
                return;
            } else if search.iterate(cx, &mut self.goals) {
                cx.offer(&search.path);
            }
        }
    }

    /// The arrival that a sprint for a better plan should try.
    fn pick_aim(&self, cx: &mut Context<'_>) -> f64 {
        let (task, bound, opens) = (cx.task, cx.bound(), self.goals.opens());
        match cx.random.unit() {
            ..0.05 => opens,
            // A worse plan on another way round may end up better once it is improved.
            ..0.15 if self.main.settings.shortcuts => {
                (bound + (bound - task.start.t) * 0.2 * cx.random.unit()).min(task.goal.latest())
            }
            _ => bound - (bound - opens) * cx.random.scale(0.04),
        }
    }

    /// A short search with fresh trees for the arrival `aim`, whose plan is then improved.
    fn sprint(&mut self, cx: &mut Context<'_>, aim: f64, iterations: u64) {
        let (task, bound) = (cx.task, cx.bound());
        let is_better = aim < bound && bound.is_finite();
        let search = self.sprint.get_or_insert_with(|| Search::new(task, &self.main.settings, &self.goals));
        search.restart(task, if is_better { bound } else { aim }.next_up());
        search.trees.has_fixed_goals = true;
        for _ in 0..self.goals.candidates.len().clamp(1, 4) {
            let times = self.goals.draw(cx, aim.next_up(), aim, &mut self.goal);
            if times.is_some_and(|(reachable, opens)| reachable.max(opens) <= aim)
                && self.goals.is_safe(cx, &self.goal.q, aim)
            {
                search.trees.add_goal(task, self.goal.knot().at(aim), true);
            }
        }
        // The best plan's way from the start is free, and often worth keeping. A curve's pieces are not edges.
        if is_better && task.edges.joins_knots() && cx.random.chance(0.7) {
            cx.call.best.copy_to(&mut self.path);
            // Tree edges go the short way round, which a plan's pieces need not.
            let is_edge = |from: Knot<'_>, to: Knot<'_>| {
                let mut steps = from.q.iter().zip(to.q).zip(task.space.coordinates());
                steps.all(|((a, b), range)| !range.wraps() || (b - a).abs() < 3.0)
            };
            let goals = &search.trees.bounds.goals;
            let useful = self
                .path
                .pieces()
                .take_while(|(from, to)| is_edge(*from, *to) && to.t <= goals.max_valid_time(task, to.q));
            useful.fold(0, |parent, (_, knot)| search.trees.start.add(knot, parent, true));
        }
        for _ in 0..iterations {
            if !cx.next_iteration() || search.trees.goal.live() == 0 {
                return;
            } else if search.iterate(cx, &mut self.goals) {
                cx.offer(&search.path);
                if search.settings.shortcuts {
                    self.improver.improve(cx, &self.goals, &mut search.path, PATIENCE);
                }
                return;
            }
        }
    }

    /// Takes the detours out of the best plan, keeping its arrival.
    pub fn calm(&mut self, cx: &mut Context<'_>) {
        if self.main.settings.shortcuts && cx.bound().is_finite() {
            cx.call.best.copy_to(&mut self.path);
            self.improver.calm(cx, &mut self.path);
            cx.offer(&self.path);
        }
    }
}

fn is_full(search: &Search, task: &Task) -> bool {
    search.trees.len() * (task.space.dimension() + 8) > MOST_VALUES
}

/// Luby's sequence 1, 1, 2, 1, 1, 2, 4, …: budgets of every size, each given the same total.
fn luby(mut round: u64) -> u64 {
    while !(round + 1).is_power_of_two() {
        round -= (1 << round.ilog2()) - 1;
    }
    round.div_ceil(2)
}
