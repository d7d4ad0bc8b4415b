//! Late departures: for as long as the robot can stay at its start, the start tree may leave from there at any
//! time, just as the goal trees have roots at many times.

use spacetime_core::Motion;

use crate::context::Context;
use crate::st_rrt_star::trees::Trees;

#[derive(Debug)]
pub struct Departures {
    /// Standing at the start has passed the screen up to the first time, and is blocked by the second.
    free_until: f64,
    blocked_by: f64,
}

impl Departures {
    pub fn new(start: f64) -> Self {
        Self { free_until: start, blocked_by: f64::INFINITY }
    }

    /// Adds a node to the start tree that has waited at the start until `t`, if it can.
    pub fn add(&mut self, cx: &Context<'_>, trees: &mut Trees, t: f64) -> Option<u32> {
        let (task, start) = (cx.task, cx.task.start.knot());
        (start.is_resting() && start.t + task.edges.overhead() < t && t < self.blocked_by).then_some(())?;
        if t > self.free_until {
            if let Err(blocked) = cx.call.validity.screen(Motion::standing(start.q, self.free_until, t)) {
                self.blocked_by = blocked.time().unwrap_or(t);
                return None;
            }
            self.free_until = t;
        }
        Some(trees.start.add(start.at(t), 0, false))
    }
}
