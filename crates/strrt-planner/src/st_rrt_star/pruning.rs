//! Pruning: drops what can no longer be part of a better plan.

use super::trees::Trees;
use crate::goals::Goals;
use crate::task::Task;
use crate::tree::{Link, NONE};

/// Bounds time by `t_max`. Goal trees rooted at that very time stay, as rewiring can improve them.
pub fn prune_trees(trees: &mut Trees, task: &Task, goals: &Goals, t_max: f64) {
    trees.t_max = t_max;
    if std::mem::take(&mut trees.is_timeless) {
        // Its goal trees were grown with no regard to the start's cone.
        trees.goal.clear();
    }
    let to_go = |q: &[f64]| if task.listed.is_some() { goals.travel_time(task, q) } else { 0.0 };
    let renumbered =
        trees.start.retain(|state, node| node.parent == NONE || state.t + to_go(state.q) <= t_max);
    trees.goal.retain(|_, node| node.root_time <= t_max);

    trees.bounds.batch_probability = 1.0;
    trees.bounds.forget_goals();
    for index in 0..trees.goal.len() {
        let node = &mut trees.goal.nodes[index];
        let link = node.link.map(|link| Link { node: renumbered[link.node as usize], ..link });
        node.link = link.filter(|link| link.node != NONE);
        if node.parent == NONE {
            let root = trees.goal.knot(index as u32);
            trees.bounds.goals.add(task, root.q, root.t);
        }
    }
}
