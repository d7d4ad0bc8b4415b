//! RRT-Connect (Kuffner and LaValle, 2000) in bounded space-time.

use spacetime_core::{Problem, Trajectory, Validity};

use super::baseline::Baseline;
use super::region::{GOAL_BIAS, Region, can_reach, steer};
use super::settings::BaselineSettings;
use crate::context::Context;
use crate::error::Error;
use crate::neighbours::{Metric, Side};
use crate::outcome::{Improvement, Outcome};
use crate::path::{Knot, Path, Point};
use crate::planner::{Planner, Sealed, TreeNode};
use crate::task::Task;
use crate::termination::Termination;
use crate::tree::{NONE, Tree, is_full};

/// The symmetric distance knows nothing of the limits, so the very nearest node is often of no use.
/// A connection looks at this many.
const CANDIDATES: usize = 64;

/// RRT-Connect in space-time up to a fixed time bound, with the symmetric distance for neighbours.
///
/// A baseline to compare [`StRrtStar`](crate::StRrtStar) with. It stops at its first plan, and a
/// later call returns the same one.
///
/// ```
/// use spacetime_core::{Coordinate, Goal, Problem, Space, State, StateCheck};
/// use strrt_planner::{BaselineSettings, Planner, RrtConnect, Termination};
///
/// let space = Space::builder([Coordinate::bounded(0.0, 1.0)]).max_velocity([1.0]).build()?;
/// let problem = Problem::new(space, State::new([0.0], 0.0), Goal::configuration([1.0]))?;
/// let door = StateCheck::new(0.01, 3.0, |q, t| t >= 3.0 || (q[0] - 0.5).abs() > 0.1)?;
///
/// let mut planner = RrtConnect::new(problem, door, BaselineSettings::new(6.0))?;
/// let arrival = planner.solve(&Termination::iterations(5000)).arrival();
/// assert!(arrival.is_some_and(|t| 3.5 < t && t <= 6.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct RrtConnect<V> {
    baseline: Baseline<V>,
    search: Search,
}

impl<V: Validity> RrtConnect<V> {
    /// Fails as [`StRrtStar::new`](crate::StRrtStar::new) does, and under acceleration limits.
    pub fn new(problem: Problem, validity: V, settings: BaselineSettings) -> Result<Self, Error> {
        let baseline = Baseline::new(&problem, validity, settings)?;
        Ok(Self { search: Search::new(&baseline.task), baseline })
    }
}

impl<V: Validity> Sealed for RrtConnect<V> {}

impl<V: Validity> Planner for RrtConnect<V> {
    fn solve_with(
        &mut self,
        stop: &Termination,
        on_plan: &mut dyn FnMut(&Improvement, &Trajectory),
    ) -> Outcome {
        self.baseline.solve(stop, on_plan, |cx, region| {
            while cx.bound() == f64::INFINITY && cx.next_iteration() {
                self.search.iterate(cx, region);
            }
        })
    }

    fn trees(&self) -> Vec<TreeNode> {
        let mut nodes = Vec::new();
        self.search.trees.iter().for_each(|tree| tree.export(&mut nodes));
        nodes
    }
}

#[derive(Debug)]
struct Search {
    /// The start tree, and the forest of goal trees.
    trees: [Tree; 2],
    grows_start: bool,
    sample: Point,
    step: Point,
    near: Vec<(f32, u32)>,
}

impl Search {
    fn new(task: &Task) -> Self {
        let mut trees = [true, false].map(|is_forward| Tree::new(task, &Metric::of(&task.space), is_forward));
        trees[0].add(task.start.knot(), NONE, true);
        let (sample, step) = (task.start.clone(), task.start.clone());
        Self { trees, grows_start: false, sample, step, near: Vec::new() }
    }

    fn iterate(&mut self, cx: &mut Context<'_>, region: &mut Region) -> Option<()> {
        if is_full(cx.task, self.trees[0].len() + self.trees[1].len()) {
            *self = Self::new(cx.task);
        }
        // Goal sampling never ends: the first arrival times drawn may all be out of reach.
        let wants_goal = self.trees[1].len() == 0 || cx.random.chance(GOAL_BIAS);
        let (own, new) = if wants_goal && region.sample_goal(cx, &mut self.sample) {
            (1, self.trees[1].add(self.sample.knot(), NONE, true))
        } else {
            self.grows_start = !self.grows_start;
            let own = usize::from(!self.grows_start);
            region.sample_uniformly(cx, &mut self.sample);
            let near = steer(cx.task, &mut self.trees[own], &mut self.sample)?;
            (own, self.extend(cx, region, own, near)?.0)
        };

        self.sample.set(self.trees[own].knot(new));
        let (mut reached, mut arrives) = (self.nearest(cx.task, 1 - own)?, false);
        while !arrives && !cx.is_interrupted() {
            (reached, arrives) = self.extend(cx, region, 1 - own, reached)?;
        }
        let ([start_tree, goal_trees], mut path) = (&self.trees, Path::default());
        let (from, to) = if own == 0 { (new, reached) } else { (reached, new) };
        let is_plan =
            arrives && start_tree.path_to(cx, from, &mut path) && goal_trees.path_from(cx, to, &mut path);
        (is_plan && cx.offer(&path)).then_some(())
    }

    /// The node nearest to the sample, of those few nearest that the limits let a tree grow from.
    fn nearest(&mut self, task: &Task, tree: usize) -> Option<u32> {
        let (tree, sample) = (&mut self.trees[tree], self.sample.knot());
        tree.index.nearest_k(sample.q, sample.t, Side::Either, CANDIDATES).clone_into(&mut self.near);
        let is_allowed = |(from, to): (Knot<'_>, Knot<'_>)| can_reach(task, from, to);
        self.near.iter().map(|(_, node)| *node).find(|node| is_allowed(tree.edge(tree.knot(*node), sample)))
    }

    /// One step from `near` towards the sample: the new node, and whether it is at the sample.
    fn extend(
        &mut self,
        cx: &mut Context<'_>,
        region: &Region,
        tree: usize,
        near: u32,
    ) -> Option<(u32, bool)> {
        let tree = &mut self.trees[tree];
        let arrives = region.step(cx, tree.knot(near), self.sample.knot(), &mut self.step)?;
        let (from, to) = tree.edge(tree.knot(near), self.step.knot());
        let is_free = region.is_useful(cx.task, self.step.knot()) && cx.check_edge(from, to).is_ok();
        is_free.then(|| (tree.add(self.step.knot(), near, true), arrives))
    }
}
