//! The nodes from which guided steps leave.
//!
//! Among dense moving obstacles a tree must keep up with time to survive, which samples spread over
//! all of space-time seldom help it do.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};

use crate::cell::Cell;
use crate::tree::FIRST_NODES;

/// A tree's nodes in cells, and those cells by promise. A cell sinks each time that it is used, so a dead
/// end soon gives way to waiting or to a detour.
#[derive(Debug)]
pub struct Frontier {
    /// The [generation](crate::tree::Tree::generation) of the tree whose nodes these are.
    generation: u32,
    numbers: HashMap<u64, u32, BuildHasherDefault<Cell>>,
    /// For each cell, the node that it used last.
    cursors: Vec<u32>,
    /// For each node, the next of its cell; each cell is a ring.
    next: Vec<u32>,
    /// The bits of a cost that is not negative, which order as it does; and the cell.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// For each node and coordinate, the direction that its steps lean to.
    pub headings: Vec<f64>,
    /// For each node, the factor on its steps.
    pub reaches: Vec<f64>,
}

impl Frontier {
    pub fn new(dimension: usize) -> Self {
        Self {
            generation: 0,
            numbers: HashMap::with_capacity_and_hasher(FIRST_NODES, Default::default()),
            cursors: Vec::with_capacity(FIRST_NODES),
            next: Vec::with_capacity(FIRST_NODES),
            queue: BinaryHeap::with_capacity(FIRST_NODES),
            headings: Vec::with_capacity(FIRST_NODES * dimension),
            reaches: Vec::with_capacity(FIRST_NODES),
        }
    }

    /// How many nodes of a tree are filed. It forgets them if they have been renumbered.
    #[inline]
    pub fn filed(&mut self, generation: u32) -> u32 {
        if std::mem::replace(&mut self.generation, generation) != generation {
            self.numbers.clear();
            self.cursors.clear();
            self.next.clear();
            self.queue.clear();
            self.headings.clear();
            self.reaches.clear();
        }
        self.next.len() as u32
    }

    /// Files the tree's next node, which its cell will use first.
    pub fn add(&mut self, cell: Cell, cost: f64) {
        let (node, new_cell) = (self.next.len() as u32, self.cursors.len() as u32);
        let cell = *self.numbers.entry(cell.finish()).or_insert(new_cell);
        self.next.push(node);
        if cell == new_cell {
            self.cursors.push(node);
            self.queue.push(Reverse(((cost.max(0.0) as f32).to_bits(), cell)));
        }
        self.next.swap(self.cursors[cell as usize] as usize, node as usize);
    }

    /// The next node of the most promising cell.
    pub fn take(&mut self) -> Option<u32> {
        let Reverse((_, cell)) = self.queue.peek()?;
        let cursor = &mut self.cursors[*cell as usize];
        *cursor = self.next[*cursor as usize];
        Some(*cursor)
    }

    /// Adds to the cost of the most promising cell.
    pub fn sink(&mut self, penalty: f64) {
        if let Some(mut top) = self.queue.peek_mut() {
            top.0.0 = (f32::from_bits(top.0.0) + penalty as f32).to_bits();
        }
    }
}
