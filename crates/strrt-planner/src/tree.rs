//! A forest of states in an arena, indexed for neighbour searches.

use spacetime_core::State;

use crate::context::Context;
use crate::neighbours::{Metric, Neighbours, Side};
use crate::path::{Knot, Path};
use crate::planner::TreeNode;
use crate::task::Task;

/// In place of a node.
pub const NONE: u32 = u32::MAX;

/// Most searches end before a tree has this many nodes, and so never move it in memory.
pub const FIRST_NODES: usize = 16;

/// A search starts afresh at this many numbers in its trees, which bounds the memory.
const MOST_VALUES: usize = 12_000_000;
/// What a node takes beside its coordinates, in the same measure.
const VALUES_PER_NODE: usize = 8;

pub fn is_full(task: &Task, nodes: usize) -> bool {
    nodes * (task.space.dimension() + VALUES_PER_NODE) > MOST_VALUES
}

/// An edge from the start tree to a node of the goal trees.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// In the start tree.
    pub node: u32,
    /// When the edge ends. Only in timeless trees is that not the other node's own time.
    pub arrives: f64,
    pub is_proven: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub parent: u32,
    first_child: u32,
    next_sibling: u32,
    pub link: Option<Link>,
    /// Whether the edge to its parent is proven free, not only screened.
    pub is_proven: bool,
    pub root: u32,
    /// The time of its root; in a goal tree, the arrival of any plan through it.
    pub root_time: f64,
    /// Whether it has lost its way to the root, and is out of the index.
    pub is_cut: bool,
}

#[derive(Debug)]
pub struct Tree {
    /// Whether children are later than their parents, as in the start tree.
    pub is_forward: bool,
    pub nodes: Vec<Node>,
    /// The nodes' states, in the same order.
    states: Path,
    pub index: Neighbours,
    /// Changes whenever the nodes are renumbered.
    pub generation: u32,
    /// How many nodes are cut.
    cuts: usize,
    /// How many have a parent, cut or not.
    branches: usize,
}

impl Tree {
    pub fn new(task: &Task, metric: &Metric, is_forward: bool) -> Self {
        let index = Neighbours::new(&task.space, metric, (&task.start.q, task.start.t));
        Self {
            is_forward,
            nodes: Vec::with_capacity(FIRST_NODES),
            states: Path::with_capacity(task.start.knot(), FIRST_NODES),
            index,
            generation: 0,
            cuts: 0,
            branches: 0,
        }
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.states.truncate(0);
        self.index.clear();
        (self.generation, self.cuts, self.branches) = (self.generation.wrapping_add(1), 0, 0);
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// How many nodes are not cut.
    pub fn live(&self) -> usize {
        self.nodes.len() - self.cuts
    }

    /// How many edges it has grown.
    pub fn branches(&self) -> usize {
        self.branches
    }

    #[inline]
    pub fn knot(&self, node: u32) -> Knot<'_> {
        self.states.knot(node as usize)
    }

    #[inline]
    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    /// Where the nodes lie that could be a state's parent, and those that could be its children.
    #[inline]
    pub fn sides(&self) -> (Side, Side) {
        if self.is_forward { (Side::Before, Side::After) } else { (Side::After, Side::Before) }
    }

    /// A parent and a child in the order of time.
    #[inline]
    pub fn edge<'a>(&self, parent: Knot<'a>, child: Knot<'a>) -> (Knot<'a>, Knot<'a>) {
        if self.is_forward { (parent, child) } else { (child, parent) }
    }

    /// Adds a root if `parent` is [`NONE`].
    pub fn add(&mut self, knot: Knot<'_>, parent: u32, is_proven: bool) -> u32 {
        let node = self.len() as u32;
        self.nodes.push(Node {
            parent: NONE,
            first_child: NONE,
            next_sibling: NONE,
            link: None,
            is_proven,
            root: node,
            root_time: knot.t,
            is_cut: false,
        });
        self.states.push(knot);
        self.index.insert(node, knot.q, knot.t);
        if parent != NONE {
            self.branches += 1;
            self.attach(node, parent);
            if self.node(parent).is_cut {
                self.cut(node);
            }
        }
        node
    }

    /// Links a node of the goal trees to the start tree, and returns it.
    pub fn link(&mut self, node: u32, link: Link) -> u32 {
        self.nodes[node as usize].link = Some(link);
        node
    }

    /// Proves the edges from `node` to its root. One that fails is cut.
    pub fn prove(&mut self, cx: &mut Context<'_>, mut node: u32) -> bool {
        while let Some(parent) = some(self.node(node).parent) {
            let (from, to) = self.edge(self.knot(parent), self.knot(node));
            if !self.node(node).is_proven && cx.prove_edge(from, to).is_err() {
                self.cut(node);
                return false;
            }
            self.nodes[node as usize].is_proven = true;
            node = parent;
        }
        true
    }

    fn attach(&mut self, node: u32, parent: u32) {
        let above = &mut self.nodes[parent as usize];
        let (next_sibling, Node { root, root_time, .. }) =
            (std::mem::replace(&mut above.first_child, node), *above);
        self.nodes[node as usize] = Node { parent, next_sibling, root, root_time, ..*self.node(node) };
    }

    /// Hangs `node` by a proven edge from another parent, which must not be below it, and hands the new root's time
    /// down. Returns a node among those that has a link, if any.
    pub fn reparent(&mut self, node: u32, parent: u32) -> Option<u32> {
        let Node { parent: old, next_sibling, .. } = *self.node(node);
        if old != NONE {
            let elder = self.children(old).find(|sibling| self.node(*sibling).next_sibling == node);
            match elder {
                Some(elder) => self.nodes[elder as usize].next_sibling = next_sibling,
                None => self.nodes[old as usize].first_child = next_sibling,
            }
        }
        self.attach(node, parent);
        self.nodes[node as usize].is_proven = true;
        let (Node { root, root_time, .. }, mut linked, mut next) = (*self.node(node), None, Some(node));
        while let Some(here) = next {
            self.nodes[here as usize] = Node { root, root_time, ..*self.node(here) };
            linked = linked.or(self.node(here).link.filter(|_| !self.node(here).is_cut).map(|_| here));
            next = self.after(here, node);
        }
        linked
    }

    /// Takes `node` and all below it out of use.
    pub fn cut(&mut self, node: u32) {
        let mut next = Some(node);
        while let Some(here) = next {
            if !std::mem::replace(&mut self.nodes[here as usize].is_cut, true) {
                self.index.remove(here);
                self.cuts += 1;
            }
            next = self.after(here, node);
        }
    }

    pub fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(some(self.node(node).first_child), |child| some(self.node(*child).next_sibling))
    }

    /// The node after `here` in a depth-first walk of everything below `top`.
    fn after(&self, here: u32, top: u32) -> Option<u32> {
        let mut way_up = self.to_root(here).take_while(|node| *node != top);
        some(self.node(here).first_child)
            .or_else(|| way_up.find_map(|node| some(self.node(node).next_sibling)))
    }

    /// A node, its parent, and so on.
    pub fn to_root(&self, node: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(node), |node| some(self.node(*node).parent))
    }

    /// Removes the nodes that fail `keep`, and all below them. Returns each old node's new number.
    pub fn retain(&mut self, mut keep: impl FnMut(Knot<'_>, &Node) -> bool) -> Vec<u32> {
        let (nodes, states) = (std::mem::take(&mut self.nodes), std::mem::take(&mut self.states));
        self.clear();
        let mut renumbered = vec![NONE; nodes.len()];
        let mut open: Vec<_> = (0..nodes.len()).filter(|node| nodes[*node].parent == NONE).collect();
        while let Some(old) = open.pop() {
            let Node { parent, first_child, link, is_proven, .. } = nodes[old];
            if !nodes[old].is_cut && keep(states.knot(old), &nodes[old]) {
                let new = self.add(
                    states.knot(old),
                    some(parent).map_or(NONE, |p| renumbered[p as usize]),
                    is_proven,
                );
                (renumbered[old], self.nodes[new as usize].link) = (new, link);
                open.extend(
                    std::iter::successors(some(first_child), |c| some(nodes[*c as usize].next_sibling))
                        .map(|c| c as usize),
                );
            }
        }
        renumbered
    }

    /// Makes `path` the way from this start tree's root to `node`.
    pub fn path_to(&self, cx: &mut Context<'_>, node: u32, path: &mut Path) -> bool {
        let way: Vec<_> = self.to_root(node).collect();
        path.restart(self.knot(way[way.len() - 1]));
        way.windows(2).rev().all(|pair| cx.append_edge(path, self.knot(pair[1]), self.knot(pair[0])))
    }

    /// Appends the way from `node` to its root in this goal tree to `path`, which ends at `node`.
    pub fn path_from(&self, cx: &mut Context<'_>, node: u32, path: &mut Path) -> bool {
        let mut edges = self.to_root(node).zip(self.to_root(node).skip(1));
        edges.all(|(child, parent)| cx.append_edge(path, self.knot(child), self.knot(parent)))
    }

    /// Appends the nodes to a list for users.
    pub fn export(&self, list: &mut Vec<TreeNode>) {
        let mut next = list.len()..;
        let places =
            Vec::from_iter(self.nodes.iter().map(|node| if node.is_cut { None } else { next.next() }));
        let live = self.nodes.iter().zip(self.states.knots()).filter(|(node, _)| !node.is_cut);
        list.extend(live.map(|(node, knot)| TreeNode {
            state: State::new(knot.q, knot.t),
            parent: some(node.parent).and_then(|parent| places[parent as usize]),
            in_start_tree: self.is_forward,
        }));
    }
}

#[inline]
fn some(node: u32) -> Option<u32> {
    (node != NONE).then_some(node)
}
