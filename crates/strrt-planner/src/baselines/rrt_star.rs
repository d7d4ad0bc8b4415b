//! RRT* (Karaman and Frazzoli, 2011) in bounded space-time.
//!
//! Every way to a state arrives at the same time, so no choice of parent changes an arrival. Earlier
//! plans come from new states; parents are chosen and rewired for the shortest way.

use std::f64::consts::E;

use spacetime_core::{Problem, Trajectory, Validity};

use super::baseline::Baseline;
use super::region::{GOAL_BIAS, Region, steer};
use super::settings::BaselineSettings;
use crate::context::Context;
use crate::error::Error;
use crate::neighbours::{Metric, Side};
use crate::outcome::{Improvement, Outcome};
use crate::path::{Path, Point};
use crate::planner::{Planner, Sealed, TreeNode};
use crate::task::Task;
use crate::termination::Termination;
use crate::tree::{NONE, Tree, is_full};

/// The tree is pruned when the time bound has dropped by this share of the duration.
const WORTH_PRUNING: f64 = 0.02;

/// A way must be this share of another's length to count as shorter; rounding alone gains nothing.
const SHORTER: f64 = 1.0 - 1e-9;

/// RRT* in space-time up to a fixed time bound, which each plan lowers to its own arrival.
///
/// A baseline to compare [`StRrtStar`](crate::StRrtStar) with. It grows one tree from the start, and
/// tries the goal from each new node.
///
/// ```
/// use spacetime_core::{Coordinate, Goal, MotionCheck, Problem, Space, State};
/// use strrt_planner::{BaselineSettings, Planner, RrtStar, Termination};
///
/// let space = Space::builder([Coordinate::bounded(0.0, 4.0); 2]).max_velocity([2.0]).build()?;
/// let problem = Problem::new(space, State::new([0.0, 0.0], 0.0), Goal::configuration([4.0, 1.0]))?;
/// let open = MotionCheck::new(0.0, |_| true);
///
/// let mut planner = RrtStar::new(problem, open, BaselineSettings::new(10.0))?;
/// assert_eq!(planner.solve(&Termination::iterations(100)).arrival(), Some(2.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct RrtStar<V> {
    baseline: Baseline<V>,
    search: Search,
}

impl<V: Validity> RrtStar<V> {
    /// Fails as [`RrtConnect::new`](crate::RrtConnect::new) does.
    pub fn new(problem: Problem, validity: V, settings: BaselineSettings) -> Result<Self, Error> {
        Baseline::new(&problem, validity, settings)
            .map(|baseline| Self { search: Search::new(&baseline.task), baseline })
    }
}

impl<V: Validity> Sealed for RrtStar<V> {}

impl<V: Validity> Planner for RrtStar<V> {
    fn solve_with(
        &mut self,
        stop: &Termination,
        on_plan: &mut dyn FnMut(&Improvement, &Trajectory),
    ) -> Outcome {
        self.baseline.solve(stop, on_plan, |cx, region| {
            while cx.next_iteration() {
                self.search.iterate(cx, region);
            }
        })
    }

    fn trees(&self) -> Vec<TreeNode> {
        let mut nodes = Vec::new();
        self.search.tree.export(&mut nodes);
        nodes
    }
}

#[derive(Debug)]
struct Search {
    tree: Tree,
    /// For each node, the length in configuration of its way from the start.
    lengths: Vec<f64>,
    /// The time bound when the tree was last pruned.
    pruned_at: f64,
    has_tried_start: bool,
    sample: Point,
    step: Point,
    near: Vec<(f32, u32)>,
}

impl Search {
    fn new(task: &Task) -> Self {
        let mut tree = Tree::new(task, &Metric::of(&task.space), true);
        tree.add(task.start.knot(), NONE, true);
        Self {
            tree,
            lengths: vec![0.0],
            pruned_at: f64::INFINITY,
            has_tried_start: false,
            sample: task.start.clone(),
            step: task.start.clone(),
            near: Vec::new(),
        }
    }

    fn iterate(&mut self, cx: &mut Context<'_>, region: &mut Region) {
        if !std::mem::replace(&mut self.has_tried_start, true) {
            return self.try_goal(cx, region, 0);
        }
        self.tighten(cx, region);
        let is_goal = cx.random.chance(GOAL_BIAS) && region.sample_goal(cx, &mut self.sample);
        if !is_goal {
            region.sample_uniformly(cx, &mut self.sample);
        }
        let mut near = self.tree.index.nearest(&self.sample.q, self.sample.t, Side::Before);
        if near.is_none() && !is_goal {
            near = steer(cx.task, &mut self.tree, &mut self.sample);
        }
        let Some(near) = near else { return };
        let Some(arrives) = region.step(cx, self.tree.knot(near), self.sample.knot(), &mut self.step) else {
            return;
        };
        if !region.is_useful(cx.task, self.step.knot())
            || cx.check_edge(self.tree.knot(near), self.step.knot()).is_err()
        {
            return;
        }
        self.lengths.push(self.length_via(cx.task, near, &self.step.q));
        let new = self.tree.add(self.step.knot(), near, true);
        // Rewiring brings no first plan nearer, so it waits for one.
        if cx.bound().is_finite() {
            self.rewire(cx, new);
        }
        let mut path = Path::default();
        if !(is_goal && arrives) {
            self.try_goal(cx, region, new);
        } else if self.tree.path_to(cx, new, &mut path) {
            cx.offer(&path);
        }
    }

    /// Lowers the time bound to the best arrival, and drops the nodes that can no longer meet it.
    fn tighten(&mut self, cx: &mut Context<'_>, region: &mut Region) {
        let (task, bound) = (cx.task, cx.bound());
        region.t_max = region.t_max.min(bound);
        if is_full(task, self.tree.len()) {
            *self = Self::new(task);
        } else if bound < self.pruned_at - WORTH_PRUNING * (bound - task.start.t) {
            region.goals.sharpen(cx);
            (cx.good_enough, self.pruned_at) = (region.goals.good_enough(cx), bound);
            self.tree.retain(|state, node| node.parent == NONE || region.is_useful(task, state));
            // Each parent now comes before its children.
            self.lengths.truncate(1);
            for node in 1..self.tree.len() as u32 {
                self.lengths.push(self.length_via(task, self.tree.node(node).parent, self.tree.knot(node).q));
            }
        }
    }

    /// Offers the plan that goes on from `node` straight to a goal, as early as can be.
    fn try_goal(&mut self, cx: &mut Context<'_>, region: &Region, node: u32) {
        let (from, goal) = (self.tree.knot(node), &mut self.sample);
        if !region.goals.nearest(cx, from.q, from.t, goal) {
            return;
        }
        let Some(travel) = cx.least_time(from, goal.knot(), f64::INFINITY, 0.0) else { return };
        if !cx.task.goal_moves {
            goal.t = goal.t.max(from.t + travel);
        }
        let mut path = Path::default();
        if goal.t <= region.t_max
            && goal.t < cx.bound()
            && region.goals.is_safe(cx, &goal.q, goal.t)
            && cx.check_edge(from, goal.knot()).is_ok()
            && self.tree.path_to(cx, node, &mut path)
            && cx.append_edge(&mut path, from, goal.knot())
        {
            cx.offer(&path);
        }
    }

    fn length_via(&self, task: &Task, parent: u32, q: &[f64]) -> f64 {
        self.lengths[parent as usize] + task.space.configuration_distance(self.tree.knot(parent).q, q)
    }

    /// Hangs `new`, which is at `step`, from its best neighbour, and the neighbours that gain from it.
    fn rewire(&mut self, cx: &mut Context<'_>, new: u32) {
        let (task, mut near) = (cx.task, std::mem::take(&mut self.near));
        let count = (E * (1.0 + 1.0 / (task.space.dimension() + 1) as f64) * (self.tree.len() as f64).ln())
            as usize
            + 1;
        self.tree.index.nearest_k(&self.step.q, self.step.t, Side::Before, count).clone_into(&mut near);
        // Shortest first, so that the first free edge is the last to be checked.
        near.iter_mut().for_each(|(key, node)| *key = self.length_via(task, *node, &self.step.q) as f32);
        near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        near.iter().any(|(_, parent)| self.shorten(cx, *parent, new));

        self.tree.index.nearest_k(&self.step.q, self.step.t, Side::After, count).clone_into(&mut near);
        for (_, child) in &near {
            self.shorten(cx, new, *child);
        }
        self.near = near;
    }

    /// Hangs `child` from `parent` if that is shorter and free. Edges go forward in time, so no cycle
    /// can form.
    fn shorten(&mut self, cx: &mut Context<'_>, parent: u32, child: u32) -> bool {
        let (from, to) = (self.tree.knot(parent), self.tree.knot(child));
        let (length, old) = (self.length_via(cx.task, parent, to.q), self.lengths[child as usize]);
        if length >= SHORTER * old || cx.is_interrupted() || cx.check_edge(from, to).is_err() {
            return false;
        }
        self.tree.reparent(child, parent);
        let mut open = vec![child];
        while let Some(node) = open.pop() {
            self.lengths[node as usize] -= old - length;
            open.extend(self.tree.children(node));
        }
        true
    }
}
