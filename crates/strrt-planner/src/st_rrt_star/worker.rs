//! How one thread divides its time: the main search, and once there is a plan, improving that plan
//! and restarts for another.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use spacetime_core::Trajectory;

use super::exchange::{Exchange, Member};
use super::goal_expansion::LEAST_DURATION;
use super::least_motion::LeastMotion;
use super::restart::{Restart, luby};
use super::search::Search;
use super::settings::Settings;
use crate::context::Context;
use crate::floor::Pilot;
use crate::goals::Goals;
use crate::improve::shortening::Shortener;
use crate::path::{Path, Point};
use crate::random::Random;

/// Iterations in a round of unit size: vain tries at improving a plan, each restart, and the main search.
const PATIENCE: u64 = 12;
const RESTART: u64 = 55;
const MAIN: u64 = 25;
/// A better plan is seldom easier to find than the first, so each gets one more for this many that the first took.
const FIRST_TRIES_PER_RESTART: u64 = 16;
const FIRST_TRIES_PER_MAIN: u64 = 2;
/// Those of a search of the floor; and the vain tries at improving what it finds, which has many corners.
const FLOOR: u64 = 100;
const FLOOR_PATIENCE: u64 = 24;
const RESTARTS_PER_ROUND: u64 = 2;
/// Every thread edits the plan in this many first rounds.
const SHARED_ROUNDS: u64 = 2;

/// The chances that a restart aims at the lower bound, and at an arrival later than the best by up to a
/// share of its duration: a worse plan on another way round may end up better once it is improved.
const BOUND_CHANCE: f64 = 0.05;
const LATER_CHANCE: f64 = 0.1;
const LATER: f64 = 0.2;
/// Any other restart aims to gain at least this share of the way to the lower bound.
const LEAST_GAIN: f64 = 0.04;
/// The chance that it begins with the best plan's way from the start, which is free.
const SEEDED_CHANCE: f64 = 0.7;
/// The most aims that are drawn in search of a time at which the goal is free.
const MOST_AIMS: usize = 24;
/// The chance that it keeps above an arrival that the goal has refused.
const HEEDING_CHANCE: f64 = 0.9;

/// While there is no plan, a restart for a much later arrival follows this many iterations. In a world that
/// never settles it looks up to this many times as far as the main search.
const LATE_LOOKS: u64 = 1500;
const FURTHEST_LOOK: f64 = 1e4;
/// While there is no plan, the iterations of a fresh search of unit size, and of the main one before it.
const FRESH_LOOKS: u64 = 10_000;
/// Threads trade their nodes after this many iterations.
const TRADES: u64 = 8;

#[derive(Debug)]
pub struct Worker {
    pub random: Random,
    pub goals: Goals,
    pub main: Search,
    /// Only for a robot on a floor, and on one thread.
    pub pilot: Option<Pilot>,
    /// Made when it is first needed.
    restart: Option<Restart>,
    shortener: Shortener,
    least_motion: LeastMotion,
    path: Path,
    /// Iterations of the main search before the first plan.
    first_tries: u64,
    /// How many fresh searches there were before it, and the number of first tries at which the next is due.
    fresh_looks: (u64, u64),
    /// Rounds after it, on all threads: together they go through one sequence of budgets.
    rounds: Arc<AtomicU64>,
}

impl Worker {
    pub fn new(cx: &Context<'_>, settings: &Settings, goals: Goals, random: Random) -> Self {
        Self {
            random,
            main: Search::new(cx.task, settings, &goals),
            goals,
            pilot: None,
            restart: None,
            shortener: Shortener::default(),
            least_motion: LeastMotion::default(),
            path: Path::default(),
            first_tries: 0,
            fresh_looks: (0, FRESH_LOOKS),
            rounds: Arc::default(),
        }
    }

    /// A worker for another thread.
    pub fn partner(&self, cx: &Context<'_>, random: Random) -> Self {
        Self { rounds: self.rounds.clone(), ..Self::new(cx, &self.main.settings, self.goals.clone(), random) }
    }

    /// Takes the caller's plan, if it leads from the start to the goal and is free.
    pub fn try_given(&mut self, cx: &mut Context<'_>, plan: &Trajectory) {
        let (task, motion, mut goal) = (cx.task, plan.motion(), Point::default());
        if plan.dimension() != task.start.q.len() || motion.is_linear() != task.start.v.is_empty() {
            return;
        }
        self.path.follow(plan, &task.start.a);
        let (first, last) = (self.path.knot(0), self.path.last());
        task.arrive(last.q, last.t, &mut goal);
        if (first.t, first.q, first.v) == (task.start.t, &task.start.q[..], &task.start.v[..])
            && last.v == goal.v
            && cx.call.validity.check(motion.during(first.t, last.t + task.goal.stay())).is_ok()
        {
            cx.offer(&self.path);
        }
    }

    /// The plans that need no search: standing still, and one edge to a goal.
    pub fn try_directly(&mut self, cx: &mut Context<'_>) {
        let (task, start, mut goal) = (cx.task, cx.task.start.knot(), Point::default());
        if task.goal.contains(&task.space, start.q, start.t, 0.0) && self.goals.is_safe(cx, start.q, start.t)
        {
            task.arrive(start.q, start.t, &mut goal);
            self.path.restart(start);
            if goal.v == start.v && goal.a == start.a && cx.offer(&self.path) {
                return;
            }
        }
        if self.main.try_directly(cx, &self.goals) {
            cx.offer(&self.main.path);
        }
    }

    pub fn run(&mut self, cx: &mut Context<'_>, exchange: Option<&Exchange>) {
        cx.good_enough = self.goals.good_enough(cx);
        if self.main.settings.shortcuts {
            cx.search_stop = cx.call.stop.before_reserve();
        }
        self.find_first_plan(cx, exchange);
        if !cx.is_over() {
            self.goals.sharpen(cx);
            cx.good_enough = self.goals.good_enough(cx);
        }
        while !cx.is_over() {
            self.improve_for_a_round(cx);
        }
    }

    /// Takes the needless motion out of the best plan, keeping its arrival.
    pub fn finish(&mut self, cx: &mut Context<'_>) {
        if self.main.settings.shortcuts && cx.bound().is_finite() {
            self.least_motion.run(cx, &self.main.settings, &mut self.goals, &mut self.restart);
        }
    }

    fn find_first_plan(&mut self, cx: &mut Context<'_>, exchange: Option<&Exchange>) {
        let mut sharing = exchange.map(|exchange| (exchange, Member::new(&self.main.trees)));
        while cx.bound() == f64::INFINITY && cx.next_iteration() {
            if let Some(pilot) = &mut self.pilot
                && pilot.seek_first(cx, &mut self.goals, self.first_tries)
                && cx.offer(&pilot.path)
            {
                return;
            }
            self.search_once(cx);
            self.first_tries += 1;
            if cx.bound().is_finite() {
                return;
            }
            if self.main.settings.sprints && self.first_tries.is_multiple_of(LATE_LOOKS) {
                self.look_late(cx);
            }
            if self.main.settings.sprints && self.first_tries == self.fresh_looks.1 {
                self.look_afresh(cx);
            }
            if cx.iterations.is_multiple_of(TRADES) {
                sharing.take_if(|(exchange, member)| !member.trade(exchange, cx.task, &mut self.main.trees));
            }
        }
    }

    fn improve_for_a_round(&mut self, cx: &mut Context<'_>) {
        let Settings { shortcuts, sprints, threads, .. } = self.main.settings;
        let round = self.rounds.fetch_add(1, Ordering::Relaxed) + 1;
        let size = luby(round);
        // Threads that edit the same plan at once undo each other's gains.
        if shortcuts && (round <= SHARED_ROUNDS || cx.random.chance(1.0 / threads as f64)) {
            cx.call.best.copy_to(&mut self.path);
            self.shortener.shorten(cx, &self.goals, &mut self.path, PATIENCE * size);
        }
        if let Some(pilot) = &mut self.pilot
            && pilot.seek(cx, &mut self.goals, FLOOR * size)
        {
            cx.offer(&pilot.path);
            if shortcuts {
                self.shortener.shorten(cx, &self.goals, &mut pilot.path, FLOOR_PATIENCE);
            }
        }
        for _ in 0..RESTARTS_PER_ROUND {
            if sprints && !cx.is_over() {
                let aim = self.pick_safe_aim(cx);
                self.restart(cx, aim, (RESTART + self.first_tries / FIRST_TRIES_PER_RESTART) * size);
            }
        }
        for _ in 0..(MAIN + self.first_tries / FIRST_TRIES_PER_MAIN) * size {
            if cx.next_iteration() {
                self.search_once(cx);
            }
        }
    }

    fn search_once(&mut self, cx: &mut Context<'_>) {
        let (task, bound) = (cx.task, cx.bound());
        let worth_pruning = self.main.settings.variant.worth_pruning * (bound - task.start.t);
        if self.main.is_full(task) {
            self.main.restart(task, bound);
        } else if bound < self.main.trees.t_max - worth_pruning {
            self.main.tighten(cx, &self.goals);
        }
        if self.main.iterate(cx, &mut self.goals) {
            let arrival = self.main.path.arrival();
            cx.offer(&self.main.path);
            if self.main.settings.shortcuts && !cx.is_over() {
                self.shortener.shorten(cx, &self.goals, &mut self.main.path, PATIENCE);
            }
            if cx.bound() <= arrival && !cx.is_over() {
                self.main.tighten(cx, &self.goals);
            }
        }
    }

    /// A restart beyond the main search's range of goal times, which widens only slowly: the way may open
    /// long after the robot could be there, and at the latest when the world settles.
    fn look_late(&mut self, cx: &mut Context<'_>) {
        let (task, start) = (cx.task, cx.task.start.t);
        let covered = (self.goals.opens() - start).max(LEAST_DURATION * task.diameter)
            * self.main.trees.bounds.new_time_range;
        let last = if task.settles_at.is_finite() {
            task.settles_at - start + 2.0 * task.diameter
        } else {
            FURTHEST_LOOK * covered
        };
        let last = last.min(task.goal.latest() - start);
        if last > covered && task.settles_at > start + covered {
            let duration = if cx.random.flip() { last } else { last * cx.random.scale(covered / last) };
            self.restart(
                cx,
                start + duration,
                RESTARTS_PER_ROUND * RESTART * luby(self.first_tries / LATE_LOOKS),
            );
        }
    }

    /// The whole search again with fresh trees, after which the main search gets as many iterations. If the
    /// only way closes early and is missed, the main search spreads ever more thinly over later times.
    fn look_afresh(&mut self, cx: &mut Context<'_>) {
        let round = self.fresh_looks.0 + 1;
        let iterations = FRESH_LOOKS * luby(round);
        self.fresh_looks = (round, self.first_tries + iterations);
        let restart = self.restart.get_or_insert_with(|| Restart::new(cx, &self.main.settings, &self.goals));
        restart.search.restart(cx.task, f64::INFINITY);
        if restart
            .run(cx, &mut self.goals, iterations, |cx| cx.bound() == f64::INFINITY && cx.next_iteration())
        {
            cx.offer(&restart.search.path);
        }
    }

    /// As [`Worker::pick_aim`], at a time when a known goal is free if that is soon found.
    fn pick_safe_aim(&self, cx: &mut Context<'_>) -> f64 {
        let (mut aim, known) = (self.pick_aim(cx), &self.goals.candidates);
        for _ in 1..if known.is_empty() { 0 } else { MOST_AIMS } {
            let goal = &known[cx.random.index(known.len())];
            if cx.is_over() || self.goals.is_safe(cx, &goal.q, aim) {
                break;
            }
            aim = self.pick_aim(cx);
        }
        aim
    }

    /// The arrival that a restart for a better plan should try.
    fn pick_aim(&self, cx: &mut Context<'_>) -> f64 {
        let (task, bound, mut opens) = (cx.task, cx.bound(), self.goals.opens());
        if cx.random.chance(HEEDING_CHANCE) {
            opens = opens.max(cx.floor_below(bound));
        }
        if cx.random.chance(BOUND_CHANCE) {
            opens
        } else if self.main.settings.shortcuts && cx.random.chance(LATER_CHANCE) {
            (bound + (bound - task.start.t) * LATER * cx.random.unit()).min(task.goal.latest())
        } else {
            bound - (bound - opens) * cx.random.scale(LEAST_GAIN)
        }
    }

    /// A short search with fresh trees for the arrival `aim`, whose plan is then improved.
    fn restart(&mut self, cx: &mut Context<'_>, aim: f64, iterations: u64) {
        let is_better = aim < cx.bound() && cx.bound().is_finite();
        let restart = self.restart.get_or_insert_with(|| Restart::new(cx, &self.main.settings, &self.goals));
        restart.aim_at(cx, &mut self.goals, aim, if is_better { cx.bound() } else { aim });
        if is_better && cx.random.chance(SEEDED_CHANCE) {
            cx.call.best.copy_to(&mut self.path);
            restart.seed(cx, &self.path);
        }
        if restart.run(cx, &mut self.goals, iterations, |cx| cx.next_iteration()) {
            cx.offer(&restart.search.path);
            if restart.search.settings.shortcuts {
                self.shortener.shorten(cx, &self.goals, &mut restart.search.path, PATIENCE);
            }
        }
    }
}
