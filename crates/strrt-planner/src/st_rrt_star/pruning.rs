//! Pruning: drops what can no longer be part of a better plan.

use super::goal_expansion::Apexes;
use super::search::Search;
use crate::goals::Goals;
use crate::task::Task;
use crate::tree::NONE;

impl Search {
    /// Bounds time by `t_max`. Goal trees rooted at that very time stay, as rewiring can improve them.
    pub(super) fn prune_trees(&mut self, task: &Task, goals: &Goals, t_max: f64) {
        self.t_max = t_max;
        self.frontiers.iter_mut().for_each(super::frontier::Frontier::clear);
        if std::mem::take(&mut self.is_timeless) {
            // Its goal trees were grown with no regard to the start's cone.
            self.goal_trees.clear();
        }
        let is_listed = task.listed.is_some();
        let can_arrive = |q: &[f64], t: f64| {
            if is_listed {
                goals.candidates.iter().any(|goal| t + task.space.travel_time(q, &goal.q) <= t_max)
            } else {
                t <= t_max
            }
        };
        let renumbered =
            self.start_tree.retain(|state, node| node.parent == NONE || can_arrive(state.q, state.t));
        self.goal_trees.retain(|_, node| node.root_time <= t_max);

        self.bounds.batch_probability = 1.0;
        (self.bounds.goals, self.bounds.new_goals) = (Apexes::default(), Apexes::default());
        for index in 0..self.goal_trees.len() {
            let node = &mut self.goal_trees.nodes[index];
            node.link = renumbered.get(node.link as usize).copied().unwrap_or(NONE);
            if node.parent == NONE {
                let root = self.goal_trees.knot(index as u32);
                self.bounds.goals.add(task, root.q, root.t);
            }
        }
    }
}
