//! What the arms of one machine share.

use std::sync::Arc;

/// A robot's share of a machine.
#[derive(Clone, Debug)]
pub struct Arm {
    pub(super) machine: Arc<Machine>,
    pub(super) index: usize,
}

#[derive(Debug)]
pub(super) struct Machine {
    /// The names of the arms, and for each link the one that moves it.
    pub(super) names: Vec<String>,
    pub(super) movers: Vec<Option<usize>>,
    /// Sorted pairs of links that are not tested, in both orders.
    pub(super) skipped: Vec<(String, String)>,
}

impl Arm {
    /// Whether another arm moves the link.
    pub fn is_foreign(&self, link: usize) -> bool {
        self.machine.movers[link].is_some_and(|mover| mover != self.index)
    }
}
