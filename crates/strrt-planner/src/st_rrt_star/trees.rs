//! What one search has built: a start tree, a forest of goal trees, and the bounds on time.

use super::goal_expansion::BoundVariables;
use super::settings::Settings;
use crate::neighbours::{Metric, Side};
use crate::path::Knot;
use crate::task::Task;
use crate::tree::{NONE, Tree};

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

    /// A node of this tree and one of the other, with the start tree's first.
    pub fn order<T>(self, own: T, other: T) -> (T, T) {
        if self == Self::Start { (own, other) } else { (other, own) }
    }
}

#[derive(Debug)]
pub struct Trees {
    pub start: Tree,
    pub goal: Tree,
    pub bounds: BoundVariables,
    /// Only plans that arrive before this time are sought.
    pub t_max: f64,
    /// While nothing moves and time is unbounded, any two nodes can be joined, and the way through
    /// the goal tree is shifted in time to fit.
    pub is_timeless: bool,
    /// Whether the goal trees keep the roots that they have.
    pub has_fixed_goals: bool,
    /// How many edges that had passed the screen have failed their proof.
    pub false_edges: u32,
}

impl Trees {
    pub fn new(task: &Task, metric: &Metric, settings: &Settings) -> Self {
        Self {
            start: Tree::new(task, metric, true),
            goal: Tree::new(task, metric, false),
            bounds: BoundVariables::new(settings),
            t_max: f64::INFINITY,
            is_timeless: false,
            has_fixed_goals: false,
            false_edges: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.start.len() + self.goal.len()
    }

    #[inline]
    pub fn of(&self, which: Which) -> &Tree {
        if which == Which::Start { &self.start } else { &self.goal }
    }

    #[inline]
    pub fn of_mut(&mut self, which: Which) -> &mut Tree {
        if which == Which::Start { &mut self.start } else { &mut self.goal }
    }

    /// The latest time at which `q` can be of use to the start tree.
    pub fn deadline(&self, task: &Task, q: &[f64]) -> f64 {
        if self.t_max.is_finite() { self.bounds.goals.max_valid_time(task, q) } else { task.goal.latest() }
    }

    /// The end that a tree's node at `q` should head for.
    pub fn aim<'a>(&'a self, task: &'a Task, which: Which, q: &'a [f64]) -> &'a [f64] {
        if which == Which::Goal {
            return &task.start.q;
        }
        let goals = self.bounds.goals.0.iter().chain(&self.bounds.new_goals.0).map(|(goal, _)| &goal[..]);
        let is_nearer =
            |a: &[f64], b: &[f64]| a == b || task.space.travel_time(q, a) <= task.space.travel_time(q, b);
        goals.reduce(|a, b| if is_nearer(a, b) { a } else { b }).unwrap_or(q)
    }

    /// The seconds that a node at `t` has for reaching that end, and so staying in its cone.
    pub fn time_to_aim(&self, task: &Task, which: Which, aim: &[f64], t: f64) -> f64 {
        match which {
            Which::Start => self.deadline(task, aim) - t,
            Which::Goal if self.is_timeless => f64::INFINITY,
            Which::Goal => t - task.start.t,
        }
    }

    /// The node of a tree that is nearest to a state and could be its parent, with `spare` seconds in hand.
    pub fn nearest(&mut self, which: Which, state: Knot<'_>, spare: f64) -> Option<u32> {
        let side = if self.is_timeless { Side::Either } else { self.of(which).sides().0 };
        self.of_mut(which).index.nearest(state.q, state.t - which.sign() * spare, side)
    }

    /// Roots a goal tree at a goal state that is known to be safe.
    pub fn add_goal(&mut self, task: &Task, goal: Knot<'_>, is_old: bool) -> u32 {
        if is_old { &mut self.bounds.goals } else { &mut self.bounds.new_goals }.add(task, goal.q, goal.t);
        let nearest = self.is_timeless.then(|| self.nearest(Which::Goal, goal, 0.0)).flatten();
        let is_known = |root: &u32| self.goal.node(*root).parent == NONE && self.goal.knot(*root).q == goal.q;
        nearest.filter(is_known).unwrap_or_else(|| self.goal.add(goal, NONE, true))
    }
}
