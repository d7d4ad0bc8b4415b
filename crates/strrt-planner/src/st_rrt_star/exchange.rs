//! Until there is a plan, threads pass each other their new nodes, and so grow one pair of trees.
//!
//! A hard first plan takes a fairly steady amount of search, which separate trees would only repeat.

use std::sync::{Mutex, PoisonError};

use super::trees::{Trees, Which};
use crate::path::Path;
use crate::task::Task;
use crate::tree::NONE;

/// In place of an entry: the start, which every thread has.
const START: u32 = NONE - 1;

/// Threads stop sharing at this many nodes, long before a search would start afresh for its size.
const MOST_ENTRIES: usize = 100_000;

/// The nodes shared during one call.
#[derive(Default)]
pub struct Exchange(Mutex<Log>);

#[derive(Default)]
struct Log {
    states: Path,
    /// For each state, its tree, its parent's entry, and whether the edge to that is proven.
    entries: Vec<(Which, u32, bool)>,
}

/// One thread's place in an [`Exchange`].
pub struct Member {
    /// For each entry read so far, the node here.
    nodes: Vec<u32>,
    /// For each tree's nodes, the entry, or [`NONE`] if it is not shared.
    entries: [Vec<u32>; 2],
    /// Those of the trees when it joined.
    generations: [u32; 2],
}

impl Member {
    pub fn new(trees: &Trees) -> Self {
        let mut entries = [Which::Start, Which::Goal].map(|which| vec![NONE; trees.of(which).len()]);
        entries[0][0] = START;
        Self { nodes: Vec::new(), entries, generations: [trees.start.generation, trees.goal.generation] }
    }

    /// Offers the search's new nodes and takes the other threads'. False once the exchange is full,
    /// or the nodes have been renumbered.
    pub fn trade(&mut self, exchange: &Exchange, task: &Task, trees: &mut Trees) -> bool {
        if self.generations != [trees.start.generation, trees.goal.generation] {
            return false;
        }
        let log = &mut *exchange.0.lock().unwrap_or_else(PoisonError::into_inner);
        let theirs = self.nodes.len()..log.entries.len();
        self.nodes.resize(theirs.end, NONE);
        for which in [Which::Start, Which::Goal] {
            let (tree, entries) = (trees.of(which), &mut self.entries[which as usize]);
            for node in entries.len() as u32..tree.len() as u32 {
                let parent = tree.node(node).parent;
                let above = entries.get(parent as usize).copied().unwrap_or(NONE);
                let is_shared = parent == NONE || above != NONE;
                entries.push(if is_shared { log.entries.len() as u32 } else { NONE });
                if is_shared {
                    log.entries.push((which, above, tree.node(node).is_proven));
                    log.states.push(tree.knot(node));
                    self.nodes.push(node);
                }
            }
        }
        for entry in theirs {
            let ((which, above, is_proven), state) = (log.entries[entry], log.states.knot(entry));
            let parent = match above {
                START => 0,
                NONE => NONE,
                above => self.nodes[above as usize],
            };
            if parent == NONE {
                trees.bounds.goals.add(task, state.q, state.t);
            }
            self.nodes[entry] = trees.of_mut(which).add(state, parent, is_proven);
            self.entries[which as usize].push(entry as u32);
        }
        log.entries.len() < MOST_ENTRIES
    }
}
