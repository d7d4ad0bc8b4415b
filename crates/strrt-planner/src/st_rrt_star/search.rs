//! One run of ST-RRT*: a start tree, a forest of goal trees, and the paper's Algorithm 1.

use super::Settings;
use super::conditional_sampling::sample_cones;
use super::frontier::Frontier;
use super::goal_expansion::BoundVariables;
use crate::context::Context;
use crate::goals::Goals;
use crate::neighbours::Metric;
use crate::path::{Knot, Path, Point};
use crate::task::Task;
use crate::tree::{NONE, Tree};

/// Under acceleration limits, how close to the quickest an edge to the other tree or a goal is made.
pub const JOIN_PRECISION: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Which {
    Start,
    Goal,
}

impl Which {
    /// The direction of time in which the tree grows.
    pub fn sign(self) -> f64 {
        if self == Self::Start { 1.0 } else { -1.0 }
    }

    pub fn other(self) -> Self {
        if self == Self::Start { Self::Goal } else { Self::Start }
    }

    pub fn own_and_other<'a>(self, start: &'a mut Tree, goal: &'a mut Tree) -> (&'a mut Tree, &'a mut Tree) {
        if self == Self::Start { (start, goal) } else { (goal, start) }
    }
}

#[derive(Debug)]
pub struct Search {
    pub(super) settings: Settings,
    pub(super) start_tree: Tree,
    pub(super) goal_trees: Tree,
    pub(super) frontiers: [Frontier; 2],
    pub(super) bounds: BoundVariables,
    /// Only plans that arrive before this time are sought.
    pub(super) t_max: f64,
    /// While nothing moves and time is unbounded, any two nodes can be joined, and the way through
    /// the goal tree is shifted in time to fit.
    pub(super) is_timeless: bool,
    /// Whether the goal trees keep the roots that they have.
    pub(super) has_fixed_goals: bool,
    /// The paper's `T_a`.
    turn: Which,
    /// The fixed length of a step in the pseudometric, unless steps adapt.
    range: Option<f64>,
    /// What each tree's step starts at, in seconds of travel.
    pub(super) first_step: f64,
    /// For each tree, the factor on that step which it has learnt.
    pub(super) strides: [f64; 2],
    /// Seconds that a connection needs beyond its travel time, for changes of velocity.
    pub(super) blend_time: f64,
    /// The latest solution. The rest is scratch.
    pub(super) path: Path,
    pub(super) sample: Point,
    pub(super) step: Point,
    pub(super) near: Vec<(f32, u32)>,
}

impl Search {
    pub fn new(task: &Task, settings: &Settings, goals: &Goals) -> Self {
        let space = &task.space;
        let range = settings.step.or(settings.is_paper.then_some(task.paper_step));
        let metric =
            if range.is_some() { Metric::of(space) } else { Metric::of_travel(space, task.is_static()) };
        let nearest = goals
            .candidates
            .first()
            .map_or(task.diameter / 4.0, |goal| space.travel_time(&task.start.q, &goal.q));
        let ramps = space.max_acceleration().unwrap_or_default().iter().zip(space.max_velocity());
        let mut search = Self {
            settings: settings.clone(),
            start_tree: Tree::new(task, &metric, true),
            goal_trees: Tree::new(task, &metric, false),
            frontiers: Default::default(),
            strides: [1.0; 2],
            bounds: BoundVariables::new(settings),
            t_max: f64::INFINITY,
            is_timeless: false,
            has_fixed_goals: false,
            turn: Which::Start,
            range,
            first_step: if task.is_static() { 0.2 } else { 0.33 } * nearest.max(task.diameter / 8.0),
            blend_time: 0.65 * ramps.map(|(a, v)| v / a).fold(0.0, f64::max),
            path: Path::default(),
            sample: task.start.clone(),
            step: task.start.clone(),
            near: Vec::new(),
        };
        search.restart(task, f64::INFINITY);
        search
    }

    /// Forgets both trees, and seeks a plan that arrives before `t_max`.
    pub fn restart(&mut self, task: &Task, t_max: f64) {
        self.start_tree.clear();
        self.goal_trees.clear();
        self.frontiers.iter_mut().for_each(Frontier::clear);
        self.start_tree.add(task.start.knot(), NONE);
        (self.bounds, self.t_max, self.has_fixed_goals) = (BoundVariables::new(&self.settings), t_max, false);
        let is_open = t_max == f64::INFINITY && task.goal.latest() == f64::INFINITY;
        self.is_timeless = is_open && task.is_static() && self.range.is_none();
    }

    pub fn len(&self) -> usize {
        self.start_tree.len() + self.goal_trees.len()
    }

    /// The latest time at which `q` can be of use to the start tree.
    pub(super) fn deadline(&self, task: &Task, q: &[f64]) -> f64 {
        if self.t_max.is_finite() { self.bounds.goals.max_valid_time(task, q) } else { task.goal.latest() }
    }

    /// Whether goal times are drawn up to a fixed bound, not from a growing range.
    pub(super) fn is_bounded(&self, task: &Task) -> bool {
        self.t_max.is_finite() || (self.settings.is_paper && task.goal.latest().is_finite())
    }

    /// The body of Algorithm 1's loop. True if `path` is now a plan that arrives before `t_max`; the
    /// caller then lowers that bound and prunes.
    pub fn iterate(&mut self, cx: &mut Context<'_>, goals: &mut Goals) -> bool {
        let which = self.swap(cx);
        if !self.is_bounded(cx.task) {
            self.bounds.update_goal_region(cx.task, &self.settings);
        }
        if !self.has_fixed_goals
            && (self.bounds.lacks_goal() || cx.random.chance(self.settings.goal_probability))
        {
            self.sample_goal(cx, goals);
        }
        self.bounds.count_sample();
        let Some(new) = self.extend(cx, goals, which) else { return false };
        let mut linked = None;
        if which == Which::Goal && self.rewires() {
            linked = self.rewire_tree(cx, new);
        }
        if let Some(reached) = self.connect(cx, goals, which, new) {
            let (from, to) = if which == Which::Start { (new, reached) } else { (reached, new) };
            self.goal_trees.nodes[to as usize].link = from;
            linked = linked
                .into_iter()
                .chain([to])
                .min_by(|a, b| self.arrival_through(*a).total_cmp(&self.arrival_through(*b)));
        }
        linked.is_some_and(|node| self.update_solution(cx, goals, node))
    }

    /// The paper's trees take turns. The default favours the smaller, which is the more hemmed in.
    fn swap(&mut self, cx: &mut Context<'_>) -> Which {
        self.turn = if self.settings.is_paper || cx.random.chance(0.1) {
            self.turn.other()
        } else if self.start_tree.len() <= self.goal_trees.len() {
            Which::Start
        } else {
            Which::Goal
        };
        self.turn
    }

    /// Rewiring only improves plans, so the default leaves it until there is one.
    fn rewires(&self) -> bool {
        self.settings.rewiring && !self.has_fixed_goals && (self.settings.is_paper || self.t_max.is_finite())
    }

    fn sample_state(&mut self, cx: &mut Context<'_>, which: Which) -> bool {
        let (task, random) = (cx.task, &mut cx.random);
        if !self.settings.conditional_sampling {
            return self.bounds.sample_uniformly(task, random, &mut self.sample);
        } else if self.settings.is_paper {
            return self.bounds.sample_conditionally(task, random, &mut self.sample);
        }
        let Some((goals, _)) = self.bounds.pick_batch(random) else { return false };
        let (goal, t) = &goals.0[random.index(goals.0.len())];
        sample_cones(task, (&task.start.q, task.start.t), (goal, *t), random, &mut self.sample);
        if task.is_static() && self.range.is_none() {
            // Where nothing moves, the time that admits the most parents is the best.
            let (earliest, latest) = (
                task.start.t + task.space.travel_time(&task.start.q, &self.sample.q),
                t - task.space.travel_time(&self.sample.q, goal),
            );
            self.sample.t = if which == Which::Start { latest } else { earliest };
        }
        true
    }

    fn extend(&mut self, cx: &mut Context<'_>, goals: &Goals, which: Which) -> Option<u32> {
        // Guided steps find easy ways fast. As the trees grow, more is left to samples, which find any way.
        let guided = 0.5 + 0.35 / (1.0 + self.len() as f64 / 1000.0);
        if self.settings.guided_steps && self.range.is_none() && cx.random.chance(guided) {
            return self.extend_guided(cx, goals, which);
        }
        self.sample_state(cx, which).then_some(())?;
        cx.project(&mut self.sample.q, &mut [])?;
        match self.range {
            Some(range) => self.extend_fixed(cx, which, range),
            None => self.extend_adaptively(cx, which),
        }
    }

    pub(super) fn tree(&self, which: Which) -> &Tree {
        if which == Which::Start { &self.start_tree } else { &self.goal_trees }
    }

    fn connect(&mut self, cx: &mut Context<'_>, goals: &Goals, which: Which, new: u32) -> Option<u32> {
        match self.range {
            Some(range) => self.connect_fixed(cx, which, new, range),
            None => self.connect_adaptively(cx, which, new).or_else(|| {
                // Where nothing moves, the goal trees already tell what a dash would.
                let dashes =
                    which == Which::Start && cx.random.chance(if cx.task.is_static() { 0.1 } else { 0.9 });
                dashes.then(|| self.dash(cx, goals, new)).flatten()
            }),
        }
    }

    fn arrival_through(&self, node: u32) -> f64 {
        self.goal_trees.node(node).root_time
    }

    /// Makes `path` the plan through a linked node of the goal trees, if that is better than `t_max`.
    pub(super) fn update_solution(&mut self, cx: &mut Context<'_>, goals: &Goals, node: u32) -> bool {
        let link = self.goal_trees.node(node).link;
        let (from, mut to) = (self.start_tree.knot(link), self.goal_trees.knot(node));
        if self.is_timeless {
            let Some(least) = cx.least_time(from, to, f64::INFINITY, JOIN_PRECISION) else { return false };
            to.t = from.t + least;
            // A line is the same at any pace, but a curve is not.
            if cx.task.is_smooth() && cx.check_edge(from, to).is_err() {
                return false;
            }
        }
        let is_whole = self.arrival_through(node) < self.t_max
            && self.start_tree.path_to(cx, link, &mut self.path)
            && cx.append_edge(&mut self.path, from, to)
            && self.goal_trees.path_from(cx, node, &mut self.path);
        if !is_whole {
            return false;
        }
        let is_on_time = !self.is_timeless || self.wait_until(cx.task, goals.opens());
        if is_on_time && cx.admits(self.path.last()) {
            return true;
        } else if self.is_timeless {
            // The goal minds the time after all.
            self.goal_trees.clear();
            self.frontiers[Which::Goal as usize].clear();
            (self.bounds, self.is_timeless) = (BoundVariables::new(&self.settings), false);
        } else if let Some(root) = self.goal_trees.to_root(node).last() {
            self.goal_trees.cut(root);
        }
        false
    }

    /// Where nothing moves: delays `path` to arrive no sooner than `opens`, by a wait at one of its ends.
    fn wait_until(&mut self, task: &Task, opens: f64) -> bool {
        let (path, is_resting) = (&mut self.path, |knot: Knot<'_>| knot.v.iter().all(|v| *v == 0.0));
        if path.arrival() >= opens {
            return true;
        }
        let arrival = opens.max(path.arrival() + task.shortest_piece());
        if is_resting(path.last()) {
            self.step.set(path.last().at(arrival));
            path.push(self.step.knot());
        } else if is_resting(path.knot(0)) {
            let (early, delay) = (path.clone(), arrival - path.arrival());
            path.truncate(1);
            early.knots().for_each(|knot| {
                path.push(knot.at(if knot.t == early.arrival() { arrival } else { knot.t + delay }))
            });
        }
        path.arrival() >= opens
    }
}
