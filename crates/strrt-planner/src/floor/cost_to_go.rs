//! The seconds from each node of a lattice to one goal: a search from the goal, which goes on as far as it is asked.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lattice::{Footprint, Lattice, Place};

/// In place of the next node, for one from which the goal comes next.
const LAST: u32 = u32::MAX;
/// The most nodes that one straight move passes.
const FURTHEST: usize = 96;

#[derive(Clone, Copy)]
struct Entry {
    seconds: f32,
    next: u32,
    is_final: bool,
    /// How many nodes of its way on are in a straight line of sight; 0 until that is asked.
    sight: u8,
}

pub struct CostToGo {
    pub goal: Place,
    /// The search heads for this place.
    aim: Place,
    entries: Vec<Entry>,
    /// By the bits of a positive number, which are in its order.
    open: BinaryHeap<Reverse<(u32, u32)>>,
}

impl CostToGo {
    pub fn new(lattice: &Lattice, robot: &Footprint, goal: Place, aim: Place) -> Self {
        let unknown = Entry { seconds: f32::INFINITY, next: LAST, is_final: false, sight: 0 };
        let mut field = Self { goal, aim, entries: vec![unknown; lattice.len()], open: BinaryHeap::new() };
        for (node, place) in lattice.near(robot, goal) {
            field.reach(lattice, (node, place), lattice.cost(place, goal) as f32, LAST);
        }
        field
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    fn reach(&mut self, lattice: &Lattice, (node, place): (u32, Place), seconds: f32, next: u32) {
        self.entries[node as usize] = Entry { seconds, next, is_final: false, sight: 0 };
        self.open.push(Reverse(((seconds + lattice.cost(place, self.aim) as f32).to_bits(), node)));
    }

    /// Settles one more node. False if none is left.
    pub fn advance(&mut self, lattice: &Lattice, robot: &Footprint) -> bool {
        let node = loop {
            match self.open.pop() {
                Some(Reverse((_, node))) if self.entries[node as usize].is_final => {}
                Some(Reverse((_, node))) => break node,
                None => return false,
            }
        };
        self.entries[node as usize].is_final = true;
        let (Some(place), seconds) = (lattice.place(robot, node), self.entries[node as usize].seconds) else {
            return true;
        };
        for (way, other, there) in lattice.around(robot, node, |_, _| true) {
            let (known, through) =
                (self.entries[other as usize], seconds + lattice.cost(there, place) as f32);
            if !known.is_final
                && through < known.seconds
                && lattice.is_open(robot, way, (node, place), (other, there))
            {
                self.reach(lattice, (other, there), through, node);
            }
        }
        true
    }

    #[inline]
    pub fn known(&self, node: u32) -> Option<f64> {
        let entry = &self.entries[node as usize];
        entry.is_final.then_some(f64::from(entry.seconds))
    }

    /// The seconds from a node by the best way known so far, if any is.
    #[inline]
    pub fn guessed(&self, node: u32) -> Option<f64> {
        Some(f64::from(self.entries[node as usize].seconds)).filter(|seconds| seconds.is_finite())
    }

    /// The nodes after `node` on its way to the goal.
    pub fn way_on(&self, node: u32) -> impl Iterator<Item = u32> + Clone {
        let next = |node: &u32| Some(self.entries[*node as usize].next).filter(|next| *next != LAST);
        std::iter::successors(next(&node), next).take(FURTHEST)
    }

    /// About how many of those are in sight. One more, if the goal is.
    pub fn sight(&mut self, lattice: &Lattice, robot: &Footprint, node: u32) -> usize {
        if self.entries[node as usize].sight == 0
            && let Some(from) = lattice.place(robot, node)
        {
            let places = self.way_on(node).filter_map(|node| lattice.place(robot, node));
            let places = Vec::from_iter(places.chain([self.goal]).take(FURTHEST));
            let (mut seen, mut hidden) = (1, places.len() + 1);
            while seen + 1 < hidden {
                // Ever further until one is hidden, and then by halves.
                let count = if hidden > places.len() {
                    (2 * seen + 1).min(places.len())
                } else {
                    seen.midpoint(hidden)
                };
                *(if robot.sees(from, places[count - 1]) { &mut seen } else { &mut hidden }) = count;
            }
            self.entries[node as usize].sight = seen as u8;
        }
        usize::from(self.entries[node as usize].sight)
    }
}
