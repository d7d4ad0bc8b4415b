//! How one thread divides its time: the main search, and once there is a plan, improving that plan
//! and sprints for another.

use super::Settings;
use super::search::Search;
use crate::context::Context;
use crate::goals::Goals;
use crate::improve::Improver;
use crate::path::Path;
use crate::random::Random;
use crate::tune;

/// The main search starts afresh at this many numbers in its trees, which bounds the memory.
const MOST_VALUES: usize = 12_000_000;

#[derive(Debug)]
pub struct Worker {
    pub random: Random,
    pub goals: Goals,
    pub main: Search,
    /// Made when the first sprint needs it.
    sprint: Option<Search>,
    improver: Improver,
    path: Path,
    rounds: u64,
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
            rounds: 0,
        }
    }

    /// The plans that need no search: standing still, and one edge to a goal.
    pub fn try_directly(&mut self, cx: &mut Context<'_>) {
        let (task, start) = (cx.task, cx.task.start.knot());
        let is_there =
            task.goal.contains(&task.space, start.q, start.t, 0.0) && start.v.iter().all(|v| *v == 0.0);
        if is_there && self.goals.admits(cx, start.q, start.t) {
            self.path.restart(start);
            cx.offer(&self.path);
        } else if !self.main.settings.is_paper
            && let Some(goal) = self.main.dash(cx, &self.goals, 0)
        {
            self.main.goal_trees.nodes[goal as usize].link = 0;
            let _ = self.main.update_solution(cx, &self.goals, goal) && cx.offer(&self.main.path);
        }
    }

    pub fn run(&mut self, cx: &mut Context<'_>) {
        let Settings { shortcuts, sprints, .. } = self.main.settings;
        cx.good_enough = self.goals.good_enough(cx);
        while cx.bound() == f64::INFINITY && cx.next_iteration() {
            self.search_once(cx);
        }
        if !cx.is_over() {
            self.goals.sharpen(cx);
            cx.good_enough = self.goals.good_enough(cx);
        }
        while !cx.is_over() {
            self.rounds += 1;
            if shortcuts {
                cx.call.best.copy_to(&mut self.path);
                self.improver.improve(
                    cx,
                    &self.goals,
                    &mut self.path,
                    tune!("patience", 20.0) as u64 * luby(self.rounds),
                );
            }
            for _ in 0..if sprints { (tune!("sprints", 2.0) + cx.random.unit()) as usize } else { 0 } {
                self.sprint(cx);
            }
            for _ in 0..tune!("mainits", 10.0) as u64 * luby(self.rounds) {
                if cx.next_iteration() {
                    self.search_once(cx);
                }
            }
        }
    }

    fn search_once(&mut self, cx: &mut Context<'_>) {
        let (task, bound, main) = (cx.task, cx.bound(), &mut self.main);
        // The default improves its plan in many small steps, too many to prune after each.
        let worth_pruning = if main.settings.is_paper { 0.0 } else { 0.02 * (bound - task.start.t) };
        if main.len() * (task.space.dimension() + 8) > MOST_VALUES {
            main.restart(task, bound);
        } else if bound < main.t_max - worth_pruning {
            main.prune_trees(task, &self.goals, bound);
        }
        if main.iterate(cx, &mut self.goals) {
            let arrival = main.path.arrival();
            if !(cx.offer(&main.path) && bound == f64::INFINITY) && main.settings.shortcuts {
                self.improver.improve(cx, &self.goals, &mut main.path, tune!("patience", 20.0) as u64);
            }
            if cx.bound() <= arrival && !cx.is_over() {
                main.prune_trees(task, &self.goals, cx.bound());
            }
        }
    }

    /// A short search with fresh trees for one arrival time, whose plan is then improved.
    fn sprint(&mut self, cx: &mut Context<'_>) {
        let (task, bound, opens) = (cx.task, cx.bound(), self.goals.opens());
        let search = self.sprint.get_or_insert_with(|| Search::new(task, &self.main.settings, &self.goals));
        let kind = cx.random.unit();
        let aim = if kind < tune!("atlb", 0.25) {
            opens
        } else if kind < 1.0 - tune!("loose", 0.3) {
            bound - (bound - opens) * cx.random.scale(tune!("gainmin", 0.05))
        } else {
            (bound + (bound - task.start.t) * tune!("looseby", 0.3) * cx.random.unit())
                .min(task.goal.latest())
        };
        search.restart(task, aim.max(bound).next_up());
        search.has_fixed_goals = true;
        for _ in 0..self.goals.candidates.len().clamp(1, 4) {
            let mut goal = std::mem::take(&mut search.sample);
            let times = self.goals.draw(cx, aim.next_up(), aim, &mut goal);
            if times.is_some_and(|(reachable, opens)| reachable.max(opens) <= aim)
                && self.goals.admits(cx, &goal.q, aim)
            {
                search.add_goal(task, goal.knot().at(aim), true);
            }
            search.sample = goal;
        }
        if search.goal_trees.len() == 0 {
            cx.next_iteration();
            return;
        }
        if aim < bound && cx.random.chance(tune!("seeded", 0.5)) {
            // The best plan's way from the start is free, and often worth keeping.
            cx.call.best.copy_to(&mut self.path);
            let mut parent = 0;
            for knot in self.path.knots().skip(1).take_while(|knot| {
                !task.is_smooth() && knot.t <= search.bounds.goals.max_valid_time(task, knot.q)
            }) {
                parent = search.start_tree.add(knot, parent);
            }
        }
        for _ in 0..tune!("sprintits", 30.0) as u64 * luby(self.rounds) {
            if !cx.next_iteration() {
                return;
            }
            if search.iterate(cx, &mut self.goals) {
                cx.offer(&search.path);
                if self.main.settings.shortcuts {
                    self.improver.improve(cx, &self.goals, &mut search.path, tune!("patience2", 20.0) as u64);
                }
                return;
            }
        }
    }

    /// Takes the detours out of the best plan, keeping its arrival.
    pub fn calm(&mut self, cx: &mut Context<'_>) {
        if self.main.settings.shortcuts && cx.bound().is_finite() && tune!("calm", 1.0) > 0.0 {
            cx.call.best.copy_to(&mut self.path);
            self.improver.calm(cx, &mut self.path);
            cx.offer(&self.path);
        }
    }
}

/// Luby's sequence 1, 1, 2, 1, 1, 2, 4, …: budgets of every size, each given the same total.
fn luby(mut round: u64) -> u64 {
    while !(round + 1).is_power_of_two() {
        round -= (1 << round.ilog2()) - 1;
    }
    round.div_ceil(2)
}
