//! One run of ST-RRT*: the paper's Algorithm 1.

use super::extension::Extension;
use super::extension::adaptive::AdaptiveSteps;
use super::extension::fixed::FixedSteps;
use super::goal_expansion::BoundVariables;
use super::pruning::prune_trees;
use super::rewiring::Rewiring;
use super::settings::Settings;
use super::solution::update_solution;
use super::trees::{Trees, Which};
use crate::context::Context;
use crate::goals::Goals;
use crate::path::{Path, Point};
use crate::task::Task;
use crate::tree::{NONE, is_full};

#[derive(Debug)]
pub struct Search {
    pub settings: Settings,
    pub trees: Trees,
    /// The latest solution.
    pub path: Path,
    extension: Box<dyn Extension>,
    rewiring: Rewiring,
    goal: Point,
}

impl Search {
    pub fn new(task: &Task, settings: &Settings, goals: &Goals) -> Self {
        let extension: Box<dyn Extension> = match settings.step.or(settings.variant.step(task)) {
            Some(range) => Box::new(FixedSteps::new(task, settings, range)),
            None => Box::new(AdaptiveSteps::new(task, settings, goals)),
        };
        let trees = Trees::new(task, &extension.metric(task), settings);
        let (path, rewiring, goal) = Default::default();
        let mut search = Self { settings: settings.clone(), trees, path, extension, rewiring, goal };
        search.restart(task, f64::INFINITY);
        search
    }

    /// Forgets both trees, and seeks a plan that arrives before `t_max`.
    pub fn restart(&mut self, task: &Task, t_max: f64) {
        let trees = &mut self.trees;
        trees.start.clear();
        trees.goal.clear();
        trees.start.add(task.start.knot(), NONE, true);
        (trees.bounds, trees.t_max, trees.has_fixed_goals) =
            (BoundVariables::new(&self.settings), t_max, false);
        let is_open = t_max == f64::INFINITY && task.goal.latest() == f64::INFINITY;
        trees.is_timeless = is_open && task.is_static() && self.extension.can_ignore_time();
    }

    /// The body of Algorithm 1's loop. True if `path` is now a proven plan that arrives before `t_max`; the
    /// caller then lowers that bound and prunes.
    pub fn iterate(&mut self, cx: &mut Context<'_>, goals: &mut Goals) -> bool {
        let Self { settings, trees, extension, .. } = self;
        let which = extension.swap(cx, trees, goals);
        trees.bounds.update_goal_region(cx.task, settings, trees.t_max);
        if !trees.has_fixed_goals
            && (trees.bounds.lacks_goal() || cx.random.chance(settings.goal_probability))
            && let Some(is_old) = trees.bounds.sample_goal(cx, goals, trees.t_max, &mut self.goal)
        {
            trees.add_goal(cx.task, self.goal.knot(), is_old);
        }
        trees.bounds.count_sample();
        let Some(new) = extension.extend(cx, trees, goals, which) else { return false };
        let rewires = which == Which::Goal && !trees.has_fixed_goals && settings.rewires(trees.t_max);
        let rewired = rewires.then(|| self.rewiring.rewire_tree(cx, &mut trees.goal, new)).flatten();
        let connected = extension.connect(cx, trees, goals, which, new);
        let arrival = |node: &u32| trees.goal.node(*node).root_time;
        let linked = rewired.into_iter().chain(connected).min_by(|a, b| arrival(a).total_cmp(&arrival(b)));
        linked.is_some_and(|node| update_solution(cx, trees, goals, node, &mut self.path))
    }

    /// As [`Search::iterate`], for the plan that goes from the start straight to a goal.
    pub fn try_directly(&mut self, cx: &mut Context<'_>, goals: &Goals) -> bool {
        let linked = self.extension.connect_to_goal(cx, &mut self.trees, goals, 0);
        linked.is_some_and(|node| update_solution(cx, &mut self.trees, goals, node, &mut self.path))
    }

    pub fn is_full(&self, task: &Task) -> bool {
        is_full(task, self.trees.len())
    }

    /// Bounds the search by the best plan.
    pub fn tighten(&mut self, cx: &Context<'_>, goals: &Goals) {
        let most = self.settings.variant.pruning_time.map(|time| cx.call.stop.steps_in_reserve(time));
        if most.is_some_and(|most| self.trees.len() > most) {
            self.restart(cx.task, cx.bound());
        } else {
            prune_trees(&mut self.trees, cx.task, goals, cx.bound());
        }
    }
}
