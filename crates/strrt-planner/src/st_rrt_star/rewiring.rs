//! Simplified rewiring: only in the goal trees, where a node's cost is its root's time.

use std::f64::consts::E;

use crate::context::Context;
use crate::neighbours::Side;
use crate::path::Point;
use crate::tree::{NONE, Tree};

/// The factor on the count of neighbours that k-nearest RRT* needs for asymptotic optimality.
const NEIGHBOUR_MARGIN: f64 = 1.1;

#[derive(Debug, Default)]
pub struct Rewiring {
    state: Point,
    near: Vec<(f32, u32)>,
}

impl Rewiring {
    /// Hangs `new` from the neighbour with the earliest root, and its later-rooted neighbours from
    /// `new`. Returns a node that now has an earlier root and is linked to the start tree, if any.
    pub fn rewire_tree(&mut self, cx: &mut Context<'_>, trees: &mut Tree, new: u32) -> Option<u32> {
        let per_log = NEIGHBOUR_MARGIN * E * (1.0 + 1.0 / (cx.task.space.dimension() + 1) as f64);
        let count = (per_log * (trees.len() as f64).ln()).ceil() as usize;
        self.state.set(trees.knot(new));
        let (state, near) = (self.state.knot(), &mut self.near);

        trees.index.nearest_k(state.q, state.t, Side::After, count).clone_into(near);
        near.retain(|(_, node)| trees.node(*node).root_time < trees.node(new).root_time);
        near.sort_by(|a, b| trees.node(a.1).root_time.total_cmp(&trees.node(b.1).root_time));
        let parent = near
            .iter()
            .find(|(_, node)| !cx.is_interrupted() && cx.check_edge(state, trees.knot(*node)).is_ok());
        let mut linked = parent.and_then(|(_, parent)| trees.reparent(new, *parent));

        trees.index.nearest_k(state.q, state.t, Side::Before, count).clone_into(near);
        for &(_, node) in near.iter() {
            let gains =
                trees.node(node).root_time > trees.node(new).root_time && trees.node(node).parent != NONE;
            if gains && !cx.is_interrupted() && cx.check_edge(trees.knot(node), state).is_ok() {
                linked = trees.reparent(node, new).or(linked);
            }
        }
        linked
    }
}
