//! A cell's obstacles, sorted into parts and the rest.

use strrt_collision::Obstacle;

use crate::job::StopId;

#[derive(Debug)]
pub(crate) struct Inventory {
    pub parts: Vec<Part>,
    pub others: Vec<Obstacle>,
}

/// An obstacle that a robot picks.
#[derive(Debug)]
pub(crate) struct Part {
    /// As it is until then.
    pub obstacle: Obstacle,
    /// The goals that attach and release it, in turn.
    pub handlers: Vec<StopId>,
}
