//! From a connection between the trees to a plan. Edges enter the trees on a quick screening, and only
//! those of a plan are proven.

use super::trees::{Trees, Which};
use crate::context::Context;
use crate::goals::Goals;
use crate::path::{Knot, Path};
use crate::task::Task;
use crate::tree::Link;

/// Makes `path` the plan through a linked node of the goal trees, if that is better than `t_max`, proves
/// free, and ends at a state that the goal admits. Whatever fails is taken out of the trees.
pub fn update_solution(
    cx: &mut Context<'_>,
    trees: &mut Trees,
    goals: &Goals,
    node: u32,
    path: &mut Path,
) -> bool {
    let Some(link) = trees.goal.node(node).link else { return false };
    let is_whole = !trees.start.node(link.node).is_cut && !trees.goal.node(node).is_cut;
    if !(is_whole && trees.goal.node(node).root_time < trees.t_max && prove(cx, trees, link, node)) {
        return false;
    }
    let (from, to) = (trees.start.knot(link.node), trees.goal.knot(node).at(link.arrives));
    if !(trees.start.path_to(cx, link.node, path)
        && cx.append_edge(path, from, to)
        && trees.goal.path_from(cx, node, path))
    {
        return false;
    }
    let is_on_time = !trees.is_timeless || wait_until(cx.task, path, goals.opens());
    if is_on_time && cx.admits(path.last()) {
        return true;
    } else if trees.is_timeless {
        // The goal minds the time after all.
        trees.goal.clear();
        trees.bounds.forget_goals();
        trees.is_timeless = false;
    } else {
        trees.goal.cut(trees.goal.node(node).root);
    }
    false
}

/// Proves the edges of the way through a link.
fn prove(cx: &mut Context<'_>, trees: &mut Trees, link: Link, node: u32) -> bool {
    let (from, to) = (trees.start.knot(link.node), trees.goal.knot(node).at(link.arrives));
    let is_free = link.is_proven || cx.prove_edge(from, to).is_ok();
    trees.goal.nodes[node as usize].link = is_free.then_some(Link { is_proven: true, ..link });
    let is_free = is_free
        && [(Which::Goal, node), (Which::Start, link.node)]
            .iter()
            .all(|(which, end)| trees.of_mut(*which).prove(cx, *end));
    trees.false_edges += u32::from(!is_free);
    is_free
}

/// Where nothing moves: delays `path` to arrive no sooner than `opens`, by a wait at one of its ends.
fn wait_until(task: &Task, path: &mut Path, opens: f64) -> bool {
    if path.arrival() >= opens {
        return true;
    }
    let (early, arrival) = (path.clone(), opens.max(path.arrival() + task.edges.shortest_piece()));
    if early.last().is_resting() {
        path.push(early.last().at(arrival));
    } else if early.knot(0).is_resting() {
        let delayed = |knot: Knot<'_>| arrival - (early.arrival() - knot.t);
        path.truncate(1);
        early.knots().for_each(|knot| path.push(knot.at(delayed(knot))));
    }
    path.arrival() >= opens
}
